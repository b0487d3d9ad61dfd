// The shop as POST /orders and POST /backtest take it.

import { WrittenJson } from "../api.js";
import { daysBetween } from "../days.js";
import { historyJson, lastDay, pricesById, rowsById } from "./sales.js";
import { shop } from "./shop.js";

const USUAL_VARIATION = 0.3;

/** Whether the recent sales are weekly or monthly totals, spread over their days. */
export const hasTotals = () => Boolean(shop.sales?.totals_until) && daysBetween(shop.sales.totals_until, lastDay(shop.sales)) < 56;

/** A row that was just added is no item until it has an id. */
export const namedItems = () => shop.goods.problem.items.filter(({ id }) => id);

export const valueFor = (item, name) => item[name] ?? shop.goods.problem.defaults[name];

/** What an applied plan took off the shelf, for as long as it has no facings. */
export function droppedItems() {
  const dropped = new Set(shop.goods.dropped);
  return namedItems().filter((item) => dropped.has(String(item.id)) && item.current_facings === 0);
}

export function orderedItems() {
  const dropped = new Set(droppedItems());
  return namedItems().filter((item) => !dropped.has(item));
}

/** With what the history can add, as the routes do for files. */
export function completed(item) {
  const { sales, goods } = shop;
  const hasDemand = item.daily_sales || item.demand_scale || (sales && rowsById(sales).has(item.id));
  const unsold = !hasDemand && goods.unsold.includes(item.id) && { forecast: [0] };
  return { ...(sales && pricesById(sales).get(item.id)), ...unsold, ...item };
}

/** The history is by far the largest part, and is not written anew for each request. */
export function bodyWith(fields) {
  // Totals hide how much the days differ, and would be taken for a perfectly steady demand.
  const defaults = { ...(hasTotals() && { demand_cv: USUAL_VARIATION }), ...shop.goods.problem.defaults };
  const { suppliers, shop: sender } = shop.goods.problem;
  const head = JSON.stringify({ ...shop.goods.calendar, suppliers, shop: sender, defaults, ...fields });
  if (!shop.sales) return new WrittenJson(new Blob([head]));
  return new WrittenJson(new Blob([head.slice(0, -1), ',"history":']), historyJson(shop.sales), new Blob(["}"]));
}
