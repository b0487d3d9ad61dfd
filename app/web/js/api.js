// The public API. It asks for a key when the service wants one, and keeps it for this tab only.

import { byId } from "./dom.js";

export class Refusal extends Error {
  /** `status` is 0 if the service was not reached. */
  constructor(errors, status) {
    super(errors[0].message);
    Object.assign(this, { errors, status });
  }

  /** Whether the same request may well succeed later. */
  get passing() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }

  static saying(message, status) {
    return new Refusal([{ code: "page", path: "", message }], status);
  }
}

// A history goes up with each order, and a shop's wifi is slow.
const ZIPPED_FROM = 200_000;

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

function unreached() {
  throw Refusal.saying("The service cannot be reached. Try again.", 0);
}

/** A body is a form, JSON that is already written as a Blob, or else a value to write as JSON. */
async function encoded(body) {
  if (body === undefined || body instanceof FormData) return { body, headers: {} };
  const json = body instanceof Blob ? body : new Blob([JSON.stringify(body)]);
  const headers = { "Content-Type": "application/json" };
  if (json.size < ZIPPED_FROM || !window.CompressionStream) return { body: json, headers };
  const zipped = await new Response(json.stream().pipeThrough(new CompressionStream("gzip"))).blob();
  return { body: zipped, headers: { ...headers, "Content-Encoding": "gzip" } };
}

async function send(method, path, given, signal) {
  const key = sessionStorage.getItem("key");
  const { body, headers } = await encoded(given);
  if (key) headers.Authorization = `Bearer ${key}`;
  const response = await fetch(path, { method, headers, body, signal }).catch(unreached);
  if (response.ok) return response;
  const { status } = response;
  if (status === 401 && (await askForKey(key !== null))) return send(method, path, given);
  const report = await response.json().catch(() => null);
  throw report?.errors ? new Refusal(report.errors, status) : Refusal.saying(`The service answered ${status}.`, status);
}

export const get = async (path) => (await send("GET", path)).json().catch(unreached);
export const post = async (path, body, signal) => (await send("POST", path, body, signal)).json().catch(unreached);
export const file = async (path, body) => (await send(body ? "POST" : "GET", path, body)).blob().catch(unreached);
export const forget = (job) => send("DELETE", `jobs/${job.id}`).catch(() => {});

/** Calls `onChange` with the job until it ends, and returns it then. */
export async function follow(job, onChange) {
  for (onChange(job); !job.finished_at; onChange(job)) job = await get(`jobs/${job.id}?wait=0.25`);
  return job;
}
