// What the plan earns with real shoppers. It takes seconds, so the plan does not wait for it.

import { post, Refusal } from "../api.js";
import { action, byId, fill, make, tableOf } from "../dom.js";
import { inPageWords } from "../fields.js";
import { notesOf } from "../notes.js";
import { hasTotals } from "../shop/department.js";
import { weekdayPattern } from "../shop/sales.js";
import { shop } from "../shop/shop.js";
import { money, percent, plain } from "../words.js";

const MOST_UNASKED = 300;
let current = null;

function headline(value, ...note) {
  const [, figure, words] = byId("real-days").children;
  figure.textContent = value;
  fill(words, ...note);
}

function present(result, pattern, items) {
  const { daily, standing, current: today } = result;
  const ways = [
    ["This plan, ordered each morning", daily],
    ["This plan, with a fixed order", standing],
    ...(today ? [["Today's facings, ordered each morning", today.daily], ["Today's facings, with a fixed order", today.standing]] : []),
  ];
  const row = ([name, way]) => [name, money(way.profit), `${money(way.low)} to ${money(way.high)}`, percent(way.sold_out_share), percent(way.markdown_share), percent(way.waste_share)];
  const week = pattern ? "with the busy and quiet weekdays of your sales" : "with all weekdays alike";
  headline(money(daily.profit), `If you count and order each morning. With a fixed order it is ${money(standing.profit)}.`);
  fill(
    byId("days-result"),
    make("p", {}, `Shoppers never come as on an average day. These are ${plain(result.days)} random days, ${week}.`),
    tableOf(["Facings and orders", "Profit a day", "Likely range", "Days sold out", "Marked down", "Thrown away"], ways.map(row), ["text", "", "wide", "", "wide"]),
    notesOf(result.warnings, result.assumptions, items),
  );
  byId("days").hidden = false;
}

async function play(problem, plan) {
  const pattern = shop.sales && !hasTotals() ? weekdayPattern(shop.sales) : null;
  // Beyond this, the service's own choice of days is the shorter.
  const days = plan.items.length <= 100 ? 91 : null;
  headline("…", "Playing the plan through random days.");
  try {
    const result = await post("simulate", { problem, plan, days, weekday_pattern: pattern });
    if (current === plan) present(result, pattern, plan.items);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (current === plan) headline("Not known", inPageWords(error.message, plan.items), " ", action("Try again", () => play(problem, plan), { class: "link" }));
  }
}

export function showRealDays(problem, plan) {
  current = plan;
  byId("days").hidden = true;
  if (plan.items.length <= MOST_UNASKED) play(problem, plan);
  else headline("Not yet known", "It takes a while for this many items. ", action("Work it out", () => play(problem, plan), { class: "link" }));
}
