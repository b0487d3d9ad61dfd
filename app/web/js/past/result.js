// A replay's result: freshshelf against the par level, in all, over time and by item.

import { draw, line } from "../charts.js";
import { addDays, dateName, daysBetween, shortDateName } from "../days.js";
import { byId, figure, fill, make, tableOf } from "../dom.js";
import { notesOf } from "../notes.js";
import { counted, money, nameOf, percent, plain, signedMoney } from "../words.js";

const MOST_ITEMS = 8;
const RULES = { freshshelf: "freshshelf", par_level: "Par level", standing: "A fixed order", store: "Your own orders" };

function verdict({ freshshelf: ours, par_level: par }) {
  const gain = ours.profit - par.profit;
  if (Math.abs(gain) < 0.005) return "freshshelf would have earned the same as a par level";
  const part = par.profit > 0 ? ` (${percent(Math.abs(gain) / par.profit)})` : "";
  return `freshshelf would have earned ${money(Math.abs(gain))} a day ${gain > 0 ? "more" : "less"} than a par level${part}`;
}

function causes(gain) {
  const names = { sales: "sales", waste: "waste", order_costs: "order costs", holding_costs: "holding costs" };
  const parts = Object.entries(names).filter(([field]) => Math.abs(gain?.[field]) >= 0.005);
  return parts.length ? ` The difference a day: ${parts.map(([field, name]) => `${name} ${signedMoney(gain[field])}`).join(", ")}.` : "";
}

/** Each day's figure is the mean of the week up to it, which takes the weekdays out. */
function chart(id, result, field, title, format) {
  const span = result.freshshelf.days.length >= 21 ? 7 : 1;
  const mean = (days) => days.reduce((sum, day) => sum + day[field], 0) / days.length;
  const points = ({ days }) => days.slice(span - 1).map((day, at) => ({ x: daysBetween(result.start, day.date), y: mean(days.slice(at, at + span)) }));
  const series = [
    line(RULES.freshshelf, points(result.freshshelf), 0, { pointRadius: 0, pointStyle: "line", borderWidth: 3 }),
    line(RULES.par_level, points(result.par_level), 2, { pointRadius: 0, pointStyle: "line", borderDash: [6, 4] }),
  ];
  const day = (offset) => shortDateName(addDays(result.start, Math.round(offset)));
  const x = { title: span > 1 ? "The week up to" : "Day", format: day, min: span - 1, max: daysBetween(result.start, result.end), ticks: { callback: day, precision: 0, maxTicksLimit: 5 } };
  const y = { title, format, beginAtZero: field !== "profit", ticks: field === "sold_out_share" ? { callback: format } : {} };
  const means = ["freshshelf", "par_level"].map((rule) => `${RULES[rule]}: ${format(mean(result[rule].days))}`);
  draw(id, series, x, y, `${title}, over time. On average, ${means.join("; ")}.`);
}

function itemTables({ freshshelf: ours, par_level: par }) {
  const pairs = ours.items.map((item, at) => ({ item, other: par.items[at], gain: item.profit - par.items[at].profit }));
  const both = (format, field, { item, other }) => [format(item[field]), make("small", {}, `par ${format(other[field])}`)];
  const row = (pair) => [nameOf(pair.item), signedMoney(pair.gain), both(money, "waste_cost", pair), both(percent, "sold_out_share", pair)];
  const table = (some) => tableOf(["Item", "Gain a day", "Waste a day", "Days sold out"], some.map(row));
  pairs.sort((a, b) => Math.abs(b.gain) - Math.abs(a.gain));
  const rest = pairs.slice(MOST_ITEMS);
  const summary = `The other ${counted(rest.length, "item")}: ${signedMoney(rest.reduce((sum, { gain }) => sum + gain, 0))} a day`;
  return [table(pairs.slice(0, MOST_ITEMS)), rest.length > 0 && make("details", {}, make("summary", {}, summary), table(rest))];
}

export function showResult(result) {
  const { freshshelf: ours, par_level: par } = result;
  const basis = result.par_basis === "weekday" ? "the same weekdays' sales" : "recent sales";
  byId("verdict").textContent = verdict(result);
  byId("past-story").textContent =
    `From ${dateName(result.start)} to ${dateName(result.end)}${result.complete ? "" : ", where it was stopped"}. ` +
    `The par level tops each item up to ${plain(result.par_factor)} times ${basis} until the delivery after next` +
    (result.par_extra_days ? `, and adds ${counted(result.par_extra_days, "day")} where an order costs money.` : ".") +
    (result.par_skip_below ? ` It skips any order below ${percent(result.par_skip_below)} of a supplier's minimum.` : "") +
    causes(result.gain);
  const against = (title, format, field) => figure(title, format(ours[field]), `Par level: ${format(par[field])}`);
  fill(byId("past-figures"), against("Profit a day", money, "profit"), against("Waste a day", money, "waste_cost"), against("Days sold out", percent, "sold_out_share"), against("Demand served", percent, "fill_rate"));
  chart("profit-chart", result, "profit", "Profit a day", money);
  chart("waste-chart", result, "waste_cost", "Waste a day, at cost", money);
  chart("sold-out-chart", result, "sold_out_share", "Items sold out", percent);
  fill(byId("past-items"), itemTables(result));
  const rules = Object.entries(RULES).filter(([rule]) => result[rule]);
  const row = ([rule, name]) => [name, money(result[rule].profit), money(result[rule].waste_cost), percent(result[rule].sold_out_share)];
  fill(byId("past-rules"), tableOf(["Ordered by", "Profit a day", "Waste a day", "Days sold out"], rules.map(row)));
  fill(byId("past-notes"), make("ul", { class: "notes" }, result.notes.map((note) => make("li", {}, note))), notesOf(result.warnings, result.assumptions, ours.items));
}
