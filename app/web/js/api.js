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

/** JSON that is already written, as Blobs to send one after the other. */
export class WrittenJson {
  constructor(...pieces) {
    this.pieces = pieces;
  }
}

const zips = new WeakMap();

/** Zipped pieces in a row are one valid gzip file, so a piece that is sent again is zipped only once. */
function zipped(piece) {
  if (!zips.has(piece)) zips.set(piece, new Response(piece.stream().pipeThrough(new CompressionStream("gzip"))).blob());
  return zips.get(piece);
}

async function encoded(given) {
  if (given === undefined || given instanceof FormData) return { body: given, headers: {} };
  const pieces = given instanceof WrittenJson ? given.pieces : [new Blob([JSON.stringify(given)])];
  const [body, headers] = [new Blob(pieces), { "Content-Type": "application/json" }];
  if (body.size < ZIPPED_FROM || !window.CompressionStream) return { body, headers };
  return { body: new Blob(await Promise.all(pieces.map(zipped))), headers: { ...headers, "Content-Encoding": "gzip" } };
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
