// Today's order in three steps: count, check, send.

import { addDays, dateName, dayName, fullDayName, fullWeekdayName, isDay } from "../days.js";
import { action, byId, fill, write } from "../dom.js";
import { on } from "../faults.js";
import { inPageWords } from "../fields.js";
import { hasTotals } from "../shop/department.js";
import { daysMissing, lastDay } from "../shop/sales.js";
import { announce, keep, shop, whenChanged } from "../shop/shop.js";
import { counted, listed, nameOf } from "../words.js";
import { needsLook, resetChecks, showChecks } from "./checking.js";
import { forgetOrder, live, refresh, states, whenUpdated } from "./live.js";
import { morning, settleUnconfirmed, unconfirmed } from "./round.js";
import { drawCounts, showCounts } from "./rows.js";
import { isAllPlaced, showSending } from "./sending.js";
import { lacksOnlyCount, whyNone } from "./wording.js";

const STEPS = { count: showCounts, check: showChecks, send: showSending };
let step = "count";

export function show(wanted) {
  step = Object.hasOwn(STEPS, wanted) ? wanted : "count";
  for (const name of Object.keys(STEPS)) {
    byId(name).hidden = name !== step;
    byId(`step-${name}`).setAttribute("aria-current", name === step && "step");
  }
  byId("line-dialog").close();
  byId("order-date").value = shop.round.date;
  byId("order-day").textContent = `Order of ${fullDayName(shop.round.date)}`;
  byId("order-weekday").textContent = fullWeekdayName(shop.round.date);
  byId("send-status").textContent = "";
  byId("delivery-counted").checked = morning().delivery_counted;
  showSales();
  showQuestion();
  if (step === "count") drawCounts();
  resetChecks();
  if (!states().every(({ current }) => current)) refresh(0);
  update();
}

function setDate(date) {
  shop.round.date = date;
  keep("round");
  announce("data");
}

function showSales() {
  const last = shop.sales && lastDay(shop.sales);
  const behind = last ? daysMissing(shop.sales, shop.round.date) : 0;
  const next = behind > 7 && addDays(last, 1);
  const named = next ? dateName : dayName;
  byId("sales-state").className = behind > 0 ? "late" : "";
  fill(
    byId("sales-state"),
    last ? `Sales up to ${named(last)}${behind > 0 ? `: ${counted(behind, "day")} behind` : ""}. ` : "No sales yet: the item list's sales a day are used. ",
    hasTotals() && "They are totals for weeks or months, so the weekdays are not known. ",
    next && action(`Order for ${named(next)} instead`, () => setDate(next), { class: "link" }),
  );
}

function showQuestion() {
  const orders = unconfirmed();
  byId("unconfirmed").hidden = !orders.length;
  const ids = new Set(orders.map(({ id }) => id));
  const names = shop.goods.problem.items.filter(({ id }) => ids.has(id)).map(nameOf);
  const days = listed([...new Set(orders.map(({ placed }) => placed))].sort().map(dayName));
  write(byId("unconfirmed-text"), `Did you place the order of ${days} for ${listed(names, 3)}? It was not marked as ordered, so it does not count as on its way.`);
}

function progress() {
  const { trouble, busy } = live;
  if (trouble?.status === 0) return "No connection. Your counts are kept, and the order will catch up.";
  if (trouble?.passing) return "The service is busy. Your counts are kept, and the order will catch up.";
  if (trouble) return `There is no order: ${trouble.errors.slice(0, 3).map(({ message }) => inPageWords(message, [])).join(" ")}`;
  return busy ? "Updating…" : "Up to date";
}

function update() {
  if (byId("order").hidden) return;
  const all = states();
  const { counts } = morning();
  const looks = all.filter((state) => needsLook(state) || (whyNone(state) && !lacksOnlyCount(state))).length;
  const arriving = all.filter(({ orders }) => orders.some(({ date, quantity }) => quantity && date === shop.round.date)).length;
  write(byId("count-progress"), `${all.filter(({ item }) => item.id in counts).length} of ${all.length}`);
  write(byId("check-progress"), !live.answers.size ? "…" : looks ? `⚠ ${looks} to look at` : "none flagged");
  write(byId("send-progress"), isAllPlaced() ? "✓ ordered" : live.sheet ? counted(live.sheet.totals.items_ordered, "line") : "…");
  write(byId("order-status"), live.trouble ? "" : progress());
  write(byId("order-trouble"), live.trouble ? progress() : "");
  byId("arriving").hidden = !arriving;
  STEPS[step](all);
}

function answer(werePlaced) {
  settleUnconfirmed(werePlaced);
  show(step);
  byId(`step-${step}`).focus();
}

on("order-date", "change", ({ target }) => isDay(target.value) && setDate(target.value));
on("unconfirmed-yes", "click", () => answer(true));
on("unconfirmed-no", "click", () => answer(false));
on("delivery-counted", "change", ({ target }) => {
  morning().delivery_counted = target.checked;
  keep("round");
  refresh(0);
});
document.addEventListener("placed", update);
whenUpdated(update);
whenChanged((what) => {
  if (what !== "round" || live.sheet?.date !== shop.round.date) forgetOrder();
});
