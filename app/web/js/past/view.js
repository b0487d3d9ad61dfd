// The check on past sales. It is a job, which the page finds again after a reload.

import { file, follow, forget, post, Refusal } from "../api.js";
import { dateName } from "../days.js";
import { byId, moveTo, save } from "../dom.js";
import { blaming, guarded, on, showFaults } from "../faults.js";
import { bodyWith, completed, namedItems } from "../shop/department.js";
import { firstDay, lastDay } from "../shop/sales.js";
import { keep, shop, whenChanged } from "../shop/shop.js";
import { percent } from "../words.js";
import { showResult } from "./result.js";

/** The id of the job that is being followed, or whose result is shown. */
let watched = null;

export function show() {
  const { sales, round } = shop;
  byId("past-lacks").hidden = Boolean(sales);
  byId("past-form").hidden = !sales;
  if (sales) {
    byId("past-span").textContent = `Your sales run from ${dateName(firstDay(sales))} to ${dateName(lastDay(sales))}.`;
    Object.assign(byId("past-start"), { min: firstDay(sales), max: lastDay(sales) });
  }
  if (round.backtest !== watched) guarded(resume)(round.backtest);
}

function remember(id) {
  shop.round.backtest = id;
  keep("round");
}

function showProgress(job) {
  const isRunning = Boolean(job) && !job.finished_at;
  byId("replay").disabled = isRunning;
  byId("past-stop").hidden = byId("past-progress").hidden = !isRunning;
  byId("past-progress").value = job?.progress?.done ?? 0;
  byId("past-status").textContent = !isRunning ? "" : job.status === "running" ? `Replaying… ${percent(job.progress.done)}` : "Waiting for its turn…";
}

/** Returns whether there is a result to show. */
async function watch(id) {
  watched = id;
  byId("past-result").hidden = true;
  showProgress(null);
  if (!id) return false;
  try {
    const job = await follow({ id }, (latest) => watched === id && showProgress(latest));
    if (watched !== id) return false;
    if (!job.result) {
      remember((watched = null));
      throw job.error ? new Refusal(job.error.errors) : Refusal.saying("It was stopped before the first day was replayed.");
    }
    byId("past-result").hidden = false;
    showResult(job.result);
    return true;
  } catch (error) {
    if (watched === id) watched = null;
    if (!watched) showProgress(null);
    throw error;
  }
}

/** The service forgets a job after some days. */
const resume = (id) =>
  watch(id).catch((error) => {
    if (error.status !== 404) throw error;
    remember(null);
  });

export async function start() {
  showFaults([]);
  const { totals_until: totals } = shop.sales;
  const first = byId("past-start").value || undefined;
  if (totals && !(first > totals)) {
    throw Refusal.saying(`Up to ${dateName(totals)} the sales are totals for weeks or months, and a replay needs each day's. Choose a later first day, or add daily sales.`);
  }
  const items = namedItems();
  showProgress({});
  const job = await post("backtest", bodyWith({ items: items.map(completed), start: first })).catch(blaming(items)).finally(() => showProgress(null));
  if (shop.round.backtest) forget({ id: shop.round.backtest });
  remember(job.id);
  byId("past-stale").hidden = true;
  if (await watch(job.id)) moveTo(byId("verdict"));
}

on("past-form", "submit", start);
on("past-stop", "click", () => watched && post(`jobs/${watched}/cancel`));
for (const format of ["xlsx", "svg"]) {
  on(`past-${format}`, "click", async () => save(await file(`jobs/${watched}?format=${format}`), `past-sales.${format}`));
}
whenChanged((what) => {
  if (what !== "round" && watched) byId("past-stale").hidden = watched !== shop.round.backtest;
});
