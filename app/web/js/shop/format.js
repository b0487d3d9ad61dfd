// What the browser stores, and the file that it saves. docs/page.md describes it.
// Every later release must open version 1: a change needs a new version, and a migration here.

import { Refusal } from "../api.js";
import { isDay, today } from "../days.js";

export const VERSION = 1;
export const PARTS = ["goods", "sales", "round"];
const FORMAT = "freshshelf-shop";

const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const listOf = (value, test) => Array.isArray(value) && value.every(test);
const isText = (value) => typeof value === "string";
const isOrder = (order) => isRecord(order) && isText(order.id) && isDay(order.date) && order.quantity >= 0;
/** An object for keys that are users' ids, which may be any word, even `constructor`. */
const dictionary = (entries = {}) => Object.assign(Object.create(null), entries);

export const isProblem = (problem) =>
  listOf(problem?.items, isRecord) && listOf(problem.shelves ?? [], isRecord) && isRecord(problem.defaults ?? {});

export const emptyMorning = () => ({ counts: dictionary(), chosen: dictionary(), delivery_counted: false, due: [] });

export const emptyShop = () => ({
  goods: { problem: { items: [], defaults: {} }, calendar: {}, catalogue: null, unsold: [], mapping: null, walk: [], plan_from_sales: true },
  sales: null,
  round: { date: today(), opened_on: today(), mornings: {}, orders: [], backtest: null },
});

const isMorning = (morning) => isRecord(morning?.counts) && isRecord(morning.chosen) && listOf(morning.due, isOrder);
const isHistory = (columns) =>
  isRecord(columns) && listOf(columns.date, isDay) && columns.date.length > 0 && listOf(columns.id, isText) &&
  listOf(columns.quantity, Number.isFinite) && Object.values(columns).every((cells) => Array.isArray(cells) && cells.length === columns.date.length);

const IS_SOUND = {
  goods: (goods) =>
    isProblem(goods?.problem) && isRecord(goods.problem.defaults) && isRecord(goods.calendar) && listOf(goods.unsold, isText) &&
    listOf(goods.walk, isRecord) && listOf(goods.dropped ?? [], isText) && listOf(goods.catalogue?.items ?? [], isRecord),
  sales: (sales) => sales === null || isHistory(sales?.columns),
  round: (round) =>
    isDay(round?.date) && listOf(round.orders, isOrder) && isRecord(round.mornings) &&
    Object.entries(round.mornings).every(([day, morning]) => isDay(day) && isMorning(morning)),
};

/** One part of a stored record or a file, which `source` names. */
export function opened(record, part, source) {
  if (record.version > VERSION) throw Refusal.saying(`${source} was saved by a later release. Upgrade freshshelf to open it.`);
  const content = record[part];
  if (record.version !== VERSION || !IS_SOUND[part](content)) throw Refusal.saying(`${source} is damaged in its “${part}”.`);
  for (const morning of Object.values(content?.mornings ?? {})) {
    Object.assign(morning, { counts: dictionary(morning.counts), chosen: dictionary(morning.chosen) });
  }
  return content;
}

export const asFile = ({ goods, sales, round }) => JSON.stringify({ format: FORMAT, version: VERSION, goods, sales, round });
export const isShopFile = (record) => record?.format === FORMAT;

export function fromFile(record, name) {
  if (!isShopFile(record)) throw Refusal.saying(`${name} is not a shop that this page has saved.`);
  return Object.fromEntries(PARTS.map((part) => [part, opened(record, part, name)]));
}
