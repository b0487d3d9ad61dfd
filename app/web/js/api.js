// The public API. It asks for a key when the service wants one, and keeps it for this tab only.

import { byId } from "./dom.js";

export class Refusal extends Error {
  constructor(errors) {
    super(errors[0].message);
    this.errors = errors;
  }

  static saying(message, path = "") {
    return new Refusal([{ code: "page", path, message }]);
  }
}

let question = null;

function askForKey(wasWrong) {
  question ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
    byId("key-message").textContent = wasWrong
      ? "That key was not accepted."
      : "Ask whoever runs the service for one. It is kept until you close this tab.";
    dialog.returnValue = byId("key").value = "";
    const closed = () => {
      question = null;
      if (dialog.returnValue === "use") sessionStorage.setItem("key", byId("key").value.trim());
      resolve(dialog.returnValue === "use");
    };
    dialog.addEventListener("close", closed, { once: true });
    dialog.showModal();
  });
  return question;
}

async function send(method, path, body) {
  const key = sessionStorage.getItem("key");
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  const isJson = body !== undefined && !(body instanceof FormData);
  if (isJson) headers["Content-Type"] = "application/json";
  const response = await fetch(path, { method, headers, body: isJson ? JSON.stringify(body) : body }).catch(() => {
    throw Refusal.saying("The service cannot be reached, or a chosen file has changed. Try again.");
  });
  if (response.ok) return response;
  if (response.status === 401 && (await askForKey(key !== null))) return send(method, path, body);
  const report = await response.json().catch(() => null);
  throw report?.errors ? new Refusal(report.errors) : Refusal.saying(`The service answered ${response.status}.`);
}

export const get = async (path) => (await send("GET", path)).json();
export const post = async (path, body) => (await send("POST", path, body)).json();
export const file = async (path, body) => (await send(body ? "POST" : "GET", path, body)).blob();
export const forget = (job) => send("DELETE", `jobs/${job.id}`).catch(() => {});

/** Calls `onChange` with the job until it ends, and returns it then. */
export async function follow(job, onChange) {
  for (onChange(job); !job.finished_at; onChange(job)) job = await get(`jobs/${job.id}?wait=0.25`);
  return job;
}
