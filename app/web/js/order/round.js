// The morning's counts and overrides, and the orders that are on their way.

import { addDays, isDay, today } from "../days.js";
import { emptyMorning } from "../shop/format.js";
import { keep, shop } from "../shop/shop.js";

const KEPT_DAYS = 14;

/** Each date has its own, so that changing the date loses no count. */
export const morning = (round = shop.round) => (round.mornings[round.date] ??= emptyMorning());

/** `part` is "counts" or "chosen". */
export function enter(part, id, value) {
  if (value === undefined) delete morning()[part][id];
  else morning()[part][id] = value;
  keep("round");
}

export const totalOf = (count) => (Array.isArray(count) ? count.reduce((sum, lot) => sum + lot?.quantity, 0) : count);

/** Takes the `stock` and `on_order` of a file's entries. Returns how many had a count. */
export function takeSupply(entries, round = shop.round) {
  const told = entries.filter(({ id, on_order: orders }) => id && Array.isArray(orders));
  const ids = new Set(told.map(({ id }) => id));
  const sound = (order) => isDay(order?.date) && order.quantity > 0;
  round.orders = [
    ...round.orders.filter(({ id, placed }) => !ids.has(id) || placed >= round.date),
    ...told.flatMap(({ id, on_order: orders }) => orders.filter(sound).map(({ quantity, date }) => ({ id, quantity, date, placed: null }))),
  ];
  const counts = entries.filter(({ id, stock }) => id && stock !== undefined && stock !== null);
  for (const { id, stock } of counts) morning(round).counts[id] = stock;
  return counts.length;
}

/** What this morning places is its answer, and not yet part of its question. */
export const isOnItsWay = ({ date, placed }) => date >= shop.round.date && !(placed >= shop.round.date);

/** By id. */
export function onItsWay() {
  const coming = new Map();
  for (const order of shop.round.orders.filter(isOnItsWay)) coming.set(order.id, [...(coming.get(order.id) ?? []), order]);
  return coming;
}

/** What the round adds to an item in a request. `orders` are its own that are on their way. */
export function supplyOf(id, orders = []) {
  const { counts, chosen, delivery_counted: counted } = morning();
  const isCounted = ({ date }) => counted && id in counts && date === shop.round.date;
  const coming = orders.filter((order) => order.quantity && !isCounted(order)).map(({ quantity, date }) => ({ quantity, date }));
  // An empty list says that nothing is coming, which only a shop that records its orders knows.
  return { stock: counts[id], chosen_order: chosen[id], on_order: shop.round.orders.length ? coming : undefined };
}

export const asOrders = (lines) =>
  lines.filter((line) => line.order_quantity).map(({ id, order_quantity: quantity, delivery_date: date }) => ({ id, quantity, date }));

export const placedToday = (ids) => shop.round.orders.filter(({ id, placed }) => placed === shop.round.date && ids.has(id));

/** Replaces what this morning placed for the items `ids`. */
export function place(ids, orders) {
  const { round } = shop;
  const others = round.orders.filter(({ id, placed }) => placed !== round.date || !ids.has(id));
  round.orders = [...others, ...orders.map((order) => ({ ...order, placed: round.date }))];
  keep("round");
}

/** Notes what must be ordered today, for tomorrow to ask about. Forgets what is long past. */
export function noteDue(lines) {
  const { round } = shop;
  const due = asOrders(lines.filter((line) => line.order_by === round.date));
  // Only the tab that is in use writes, or one might write over the other's newest count.
  if (shop.isFollowing || JSON.stringify(due) === JSON.stringify(morning().due)) return;
  morning().due = due;
  const start = addDays([round.date, today()].sort()[0], -KEPT_DAYS);
  round.orders = round.orders.filter(({ date }) => date >= start);
  for (const day of Object.keys(round.mornings)) if (day < start) delete round.mornings[day];
  keep("round");
}

/** What an earlier morning said to order, would not have come yet, and was never marked as ordered. */
export function unconfirmed() {
  const { date, mornings, orders } = shop.round;
  const keyOf = (order, placed) => `${placed} ${order.date} ${order.id}`;
  const known = new Set(orders.map((order) => keyOf(order, order.placed)));
  // An order from a file or typed in has no day of placing, and stands for any with its delivery.
  const isOpen = (order) => order.date >= date && !known.has(keyOf(order, order.placed)) && !known.has(keyOf(order, null));
  return Object.entries(mornings).filter(([day]) => day < date).flatMap(([placed, { due }]) => due.map((order) => ({ ...order, placed })).filter(isOpen));
}

export function settleUnconfirmed(werePlaced) {
  const { round } = shop;
  if (werePlaced) round.orders.push(...unconfirmed());
  for (const [day, earlier] of Object.entries(round.mornings)) if (day < round.date) earlier.due = [];
  keep("round");
}
