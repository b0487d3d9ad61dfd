// The shop as a body for POST /solve.

import { post } from "../api.js";
import { blaming } from "../faults.js";
import { ITEM_FIELDS, typedForm } from "../fields.js";
import { shop } from "../shop/shop.js";
import { listed, nameOf } from "../words.js";

// The join knows no shelves, and has no use for what only orders read.
const NOT_JOINED = ["allowed_shelves", "current_shelf", "delivery_days", "supplier", "lead_time"];
const JOINED = ITEM_FIELDS.map(({ name }) => name).filter((name) => !NOT_JOINED.includes(name));

function csvOf(rows) {
  const quoted = (value) => `"${typedForm(value).replaceAll('"', '""')}"`;
  return new Blob(["\ufeff", rows.map((row) => row.map(quoted).join(",")).join("\n")]);
}

/** Gives the items their demand from the history, through POST /import. */
async function joined({ items, defaults }) {
  const names = JOINED.filter((name) => items.some((item) => name in item));
  const columns = Object.entries(shop.sales.columns).filter(([name]) => name !== "delivered" || shop.sales.has_deliveries);
  const form = new FormData();
  form.append("items", csvOf([names, ...items.map((item) => names.map((name) => item[name]))]));
  form.append("history", csvOf([columns.map(([name]) => name), ...shop.sales.columns.date.map((_, at) => columns.map(([, cells]) => cells[at]))]));
  const given = JOINED.filter((name) => name in defaults).map((name) => ["default", `${name}=${typedForm(defaults[name])}`]);
  // The shelf is set in the page, so any width will do here.
  const query = new URLSearchParams([...given, ["decimal", "point"], ["history_decimal", "point"], ["period", "day"], ["shelf_width", "1"]]);
  const { problem, warnings } = await post(`import?${query}`, form).catch(blaming(items));
  const own = new Map(items.map((item) => [item.id, item]));
  const whole = (item) => {
    const { daily_sales, demand_scale, ...rest } = own.get(item.id) ?? {};
    return { ...rest, ...item };
  };
  return { items: problem.items.map(whole), owners: problem.items.map(({ id }) => own.get(id)), warnings };
}

function asListed({ items }) {
  const unsold = new Set(shop.goods.unsold);
  const isLeftOut = (item) => unsold.has(item.id) && !item.daily_sales && !item.demand_scale;
  const [owners, left] = [items.filter((item) => !isLeftOut(item)), items.filter(isLeftOut)];
  const message = `The plan leaves out ${listed(left.map(nameOf))}, with no sales on record.`;
  return { items: owners, owners, warnings: left.length ? [{ code: "no_demand", message }] : [] };
}

/** The problem, the shop's own item for each of its items, and the warnings of making it. */
export async function problemNow() {
  const { algorithm, parameters, iterations, ...problem } = shop.goods.problem;
  const { items, owners, warnings } = shop.sales && shop.goods.plan_from_sales ? await joined(problem) : asListed(problem);
  return { free: structuredClone({ ...problem, items }), owners, warnings };
}
