// The sales history: the columns of a `History`, with a row for each item and day, oldest first.

import { addDays, daysBetween } from "../days.js";

/** No forecast looks further back. */
const KEPT_DAYS = 7 * 104;

export const firstDay = (sales) => sales.columns.date[0];
export const lastDay = (sales) => sales.columns.date.at(-1);

const weekdayOf = (day) => (new Date(day).getUTCDay() + 6) % 7;

/** The days after the history and before `day`, but for weekdays on which the shop never sells. */
export function daysMissing(sales, day) {
  const open = new Set([...new Set(sales.columns.date)].slice(-28).map(weekdayOf));
  const isKnown = daysBetween(firstDay(sales), lastDay(sales)) >= 13;
  const length = Math.max(daysBetween(lastDay(sales), day) - 1, 0);
  return Array.from({ length }, (_, at) => (weekdayOf(lastDay(sales)) + at + 1) % 7).filter((weekday) => !isKnown || open.has(weekday)).length;
}

/** `read` is an answer of POST /import/read. Its rows replace those of the same item and day. */
export function merged(sales, read) {
  const [old, fresh] = [sales?.columns ?? { date: [] }, read.history];
  const rows = new Map();
  for (const columns of [old, fresh]) columns.date.forEach((date, at) => rows.set(date + columns.id[at], { date, columns, at }));
  // Daily sales replace spread totals, also on the days on which an item has no row.
  const ousts = !(read.period_days > 1) && fresh.date[0] <= sales?.totals_until && fresh.date.at(-1) >= sales.totals_until;
  const ids = new Set(fresh.id);
  for (const [key, { date, columns, at }] of ousts ? rows : []) {
    if (columns === old && date >= fresh.date[0] && date <= sales.totals_until && ids.has(old.id[at])) rows.delete(key);
  }
  const earlier = ousts ? fresh.date[0] > firstDay(sales) && addDays(fresh.date[0], -1) : sales?.totals_until;
  const isNewest = !sales || fresh.date.at(-1) >= lastDay(sales);
  const start = addDays(isNewest ? fresh.date.at(-1) : lastDay(sales), 1 - KEPT_DAYS);
  const kept = [...rows.values()].filter(({ date }) => date >= start).sort((a, b) => (a.date > b.date) - (a.date < b.date));
  const names = [...new Set([...Object.keys(old), ...Object.keys(fresh)])];
  const [had, given] = [new Set(old.date), new Set(fresh.date)];
  const replaced = [...given].filter((date) => had.has(date)).length;
  const totals = [earlier, read.period_days > 1 && fresh.date.at(-1)].filter(Boolean);
  return {
    sales: {
      columns: Object.fromEntries(names.map((name) => [name, kept.map(({ columns, at }) => columns[name]?.[at] ?? null)])),
      has_deliveries: isNewest ? "delivered" in fresh : sales.has_deliveries,
      totals_until: totals.sort().at(-1) ?? null,
    },
    added: given.size - replaced,
    replaced,
    skipped: sales ? daysMissing(sales, fresh.date[0]) : 0,
    droppedBefore: kept.length < rows.size ? start : null,
  };
}

/** Computes once for each history, which is replaced and never changed. */
function remembered(compute) {
  const known = new WeakMap();
  return (sales) => known.get(sales) ?? known.set(sales, compute(sales)).get(sales);
}

/** As JSON. Deliveries that stopped being recorded would read as a shop that gets none. */
export const historyJson = remembered((sales) => {
  const { name, delivered, ...columns } = sales.columns;
  return new Blob([JSON.stringify(sales.has_deliveries ? { ...columns, delivered } : columns)]);
});

/** By id, the places of its rows. */
export const rowsById = remembered(({ columns }) => {
  const rows = new Map();
  columns.id.forEach((id, at) => (rows.get(id) ?? rows.set(id, []).get(id)).push(at));
  return rows;
});

/** By id, the middle price, cost and marked-down price of its last four weeks with one. */
export const pricesById = remembered((sales) => {
  const { columns } = sales;
  const middle = (name, rows) => {
    const given = rows.filter((at) => columns[name][at] > 0);
    if (!given.length) return [];
    const start = addDays(columns.date[given.at(-1)], -27);
    const recent = given.filter((at) => columns.date[at] >= start).map((at) => columns[name][at]);
    return [[name, recent.sort((a, b) => a - b)[recent.length >> 1]]];
  };
  const names = ["price", "unit_cost", "discount_price"].filter((name) => name in columns);
  return new Map([...rowsById(sales)].map(([id, rows]) => [id, Object.fromEntries(names.flatMap((name) => middle(name, rows)))]));
});

/** What an item sold on a day, and whether it ran out. Null outside the history. */
export function soldOn(sales, id, day) {
  if (!sales || day < firstDay(sales) || day > lastDay(sales)) return null;
  const { date, quantity, sold_out, sold_out_hours } = sales.columns;
  const at = rowsById(sales).get(id)?.findLast((row) => date[row] === day);
  return { quantity: quantity[at] ?? 0, soldOut: sold_out?.[at] > 0 || sold_out_hours?.[at] > 0 };
}

/** Seven factors from Monday, from up to eight whole weeks. Null with under two. */
export function weekdayPattern(sales) {
  const weeks = Math.min(Math.floor((daysBetween(firstDay(sales), lastDay(sales)) + 1) / 7), 8);
  const start = addDays(lastDay(sales), 1 - 7 * weeks);
  const totals = [0, 0, 0, 0, 0, 0, 0];
  sales.columns.date.forEach((date, at) => {
    if (date >= start) totals[weekdayOf(date)] += Math.max(sales.columns.quantity[at], 0);
  });
  const most = Math.max(...totals);
  return weeks >= 2 && most > 0 ? totals.map((total) => total / most) : null;
}
