// Makes a plan the shop's display of today, so that the next order and the next plan start from it.

import { ITEM_FIELDS } from "../fields.js";
import { valueFor } from "../shop/department.js";
import { shop } from "../shop/shop.js";

const USUAL_ELASTICITY = ITEM_FIELDS.find(({ name }) => name === "space_elasticity").fallback;
const APPLIED = ["current_facings", "current_shelf", "daily_sales"];

/** The plan's items as they stand: shelf by shelf, from the left. */
export function walkOf({ items, shelves }) {
  const level = (item) => (shelves ?? []).findIndex(({ id }) => id === item.shelf);
  const standing = items.filter(({ facings }) => facings).sort((a, b) => level(a) - level(b) || a.position - b.position);
  return standing.map(({ id, shelf }) => ({ id, shelf }));
}

/** What the item sells where it stands, over what it would with one facing on an ordinary shelf. */
function exposure(item) {
  const shelf = shop.goods.problem.shelves?.find(({ id }) => String(id) === String(valueFor(item, "current_shelf")));
  const facings = Math.max(valueFor(item, "current_facings") ?? 1, 1);
  return facings ** (valueFor(item, "space_elasticity") ?? USUAL_ELASTICITY) * (shelf?.demand_factor ?? 1);
}

function place(item, { facings, shelf }, hasShelves) {
  const before = exposure(item);
  item.current_facings = facings;
  if (shelf !== null) item.current_shelf = shelf;
  else if (hasShelves) delete item.current_shelf;
  // "Sales a day" are those with today's facings. Left alone, they would now mean another demand.
  const sales = valueFor(item, "daily_sales") * (exposure(item) / before);
  if (sales > 0 && !item.demand_scale && exposure(item) !== before) item.daily_sales = Number(sales.toPrecision(6));
}

/** Returns a function that takes it back. That leaves alone what has been edited since. */
export function apply(plan) {
  const { goods } = shop;
  const rows = new Map(plan.items.map((row) => [row.id, row]));
  const items = goods.problem.items.filter(({ id }) => rows.has(String(id)));
  const [before, { walk, dropped = [] }] = [structuredClone(items), goods];
  for (const item of items) place(item, rows.get(String(item.id)), plan.shelves !== null);
  const after = structuredClone(items);
  goods.walk = walkOf(plan);
  goods.dropped = [...dropped.filter((id) => !rows.has(id)), ...plan.items.filter(({ facings }) => !facings).map(({ id }) => id)];
  return () => {
    Object.assign(goods, { walk, dropped });
    items.forEach((item, at) => {
      for (const name of APPLIED.filter((each) => item[each] === after[at][each])) {
        if (name in before[at]) item[name] = before[at][name];
        else delete item[name];
      }
    });
  };
}
