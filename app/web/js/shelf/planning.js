// Gets a plan, and later the same plan as files.

import { file, follow, forget, post, Refusal } from "../api.js";
import { byId } from "../dom.js";
import { money, share } from "../words.js";

// A small, tight fixture would use all the time that it is given, to gain a few cents.
const COUPLED_SECONDS = 10;

/** Returns the plan, a function that fetches it as a file, and perhaps one that forgets it. */
export async function planFor(problem) {
  const coupled = problem.shelves?.length > 1 || Number.isFinite(problem.max_changes) || problem.min_fill > 0;
  if (!coupled && problem.items.length <= 5000 && !(problem.time_limit > 30)) {
    const plan = await post("solve", problem);
    // A proven plan takes milliseconds and never varies, so each file is simply solved again.
    if (!["time_limit", "memory_limit"].includes(plan.stop_reason)) return { plan, as: (query) => file(`solve?${new URLSearchParams(query)}`, problem) };
  }
  const job = await asJob(coupled ? { time_limit: COUPLED_SECONDS, ...problem } : problem);
  return { plan: job.result, as: (query) => file(`jobs/${job.id}?${new URLSearchParams(query)}`), release: () => forget(job) };
}

async function asJob(problem) {
  const accepted = await post("jobs", problem);
  byId("stop").onclick = () => post(`jobs/${accepted.id}/cancel`).catch(() => {});
  byId("stop").hidden = false;
  const job = await follow(accepted, ({ status, progress }) => {
    const best = progress.profit === null ? "" : ` Best so far ${money(progress.profit)} a day, within ${share(progress.gap)}.`;
    byId("status").textContent = status === "queued" ? "Waiting for its turn…" : `Planning…${best}`;
  }).finally(() => (byId("stop").hidden = true));
  if (!job.result) throw job.error ? new Refusal(job.error.errors) : Refusal.saying("It was stopped before there was a plan.");
  return job;
}
