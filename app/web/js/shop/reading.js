// Reads one of the user's files, and asks about it only if it is unclear.

import { Refusal } from "../api.js";
import { isProblem, isShopFile } from "./format.js";
import { askAbout, hasOnlyBadCells, read } from "./mapping.js";
import { shop } from "./shop.js";

export async function jsonIn(file) {
  try {
    return JSON.parse(await file.text());
  } catch (error) {
    throw Refusal.saying(`${file.name} is not valid JSON: ${error.message}.`);
  }
}

export async function problemIn(file) {
  const problem = await jsonIn(file);
  if (isShopFile(problem)) throw Refusal.saying(`${file.name} is a whole shop. Open it with “Load a saved shop”.`);
  if (!isProblem(problem)) throw Refusal.saying(`${file.name} is not a problem for POST /solve, with a list of items.`);
  return problem;
}

/** The item list's ids and units, with the items as they have been edited since. */
function catalogueNow() {
  const { problem, catalogue } = shop.goods;
  const known = new Map(catalogue?.items.map((entry) => [entry.id, entry]));
  const entry = ({ id, name, case_size: size = problem.defaults.case_size }) => ({
    ...known.get(id),
    id,
    names: [...(known.get(id)?.names ?? []), ...(typeof name === "string" ? [name] : [])],
    case_size: typeof size === "number" && size >= 1e-9 && size <= 1e12 ? size : null,
  });
  return { version: 1, ...catalogue, items: problem.items.filter(({ id }) => id).map(entry) };
}

/** An item needs no field but its id, so a list can be read while its price goes unrecognised. */
function mayHideFields({ columns }) {
  const lacks = (name) => !columns.some(({ field }) => field === name);
  const lacksCost = ["unit_cost", "cost_per_case", "margin", "markup", "unit_margin"].every(lacks);
  const lacksPrice = ["price", "price_with_tax", "price_without_tax"].every(lacks);
  return columns.some(({ field, header }) => header && !field) && (lacksPrice || lacksCost || lacks("shelf_life"));
}

const unlessUnclear = (error) => {
  if (error.status !== 422) throw error;
  return null;
};

/** What was remembered may be for another kind of export, and is then left aside. */
async function firstLook(asked) {
  const preview = await read("preview", asked);
  if (!asked.options || !preview.errors.some(({ code }) => /^unknown_(column|sheet|store)/.test(code))) return [asked, preview];
  const plain = { ...asked, options: undefined };
  return [plain, await read("preview", plain)];
}

/** An answer of POST /import/read, with `rows` and `errors` for an item list with bad cells. Null if cancelled. */
export async function tableIn(table, file, alwaysAsk) {
  const remembered = shop.goods.mapping?.[table] ?? undefined;
  const given = { table, file, options: remembered, date: shop.round.date, catalogue: table !== "items" && catalogueNow() };
  const clear = !alwaysAsk && table !== "items" && (await read("read", given).catch(unlessUnclear));
  if (clear) return clear;
  let [asked, preview] = await firstLook(given);
  if (!preview.columns.length && !preview.sheets.length && !preview.errors.some(({ code }) => code === "encoding")) {
    if (preview.errors.length) throw new Refusal(preview.errors.map((error) => ({ ...error, path: "" })));
  }
  const isUsable = !preview.errors.length || hasOnlyBadCells(preview);
  if (alwaysAsk || !isUsable || asked.options !== remembered || (table === "items" && !remembered && mayHideFields(preview))) {
    const options = await askAbout(asked, preview);
    if (!options) return null;
    asked = { ...asked, options };
    if (table === "items") preview = await read("preview", asked);
  }
  if (!hasOnlyBadCells(preview)) return read("read", asked);
  return { ...preview, items: preview.item_rows.map(({ cells }) => cells), rows: preview.item_rows.map(({ row }) => row) };
}
