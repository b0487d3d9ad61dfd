// Takes what a file holds into the shop, and says what that changed.

import { Refusal } from "../api.js";
import { addDays, dateName } from "../days.js";
import { action, byId, fill, make } from "../dom.js";
import { guarded, showFaults, withItems } from "../faults.js";
import { labelOf } from "../fields.js";
import { notesOf } from "../notes.js";
import { takeSupply } from "../order/round.js";
import { counted, listed } from "../words.js";
import { asFile, fromFile, PARTS } from "./format.js";
import { sheetRows } from "./item-editor.js";
import { problemIn, tableIn } from "./reading.js";
import { firstDay, lastDay, merged } from "./sales.js";
import { announce, keep, openSlot, shop } from "./shop.js";

const PRICED = ["price", "unit_cost", "discount_price", "shelf_life", "case_size"];

const warning = (message) => ({ code: "page", message });

/** These belong to one morning's request, and would be wrong on every later one. */
function dropFleeting(problem) {
  const ofItems = [...problem.items.map((item) => [item, ["forecast", "chosen_order"]]), [problem.defaults ?? {}, ["forecast", "stock", "on_order"]]];
  const dropped = new Set();
  for (const [owner, names] of [[problem, ["date", "history", "weekday_pattern"]], ...ofItems]) {
    for (const name of names.filter((each) => each in owner)) {
      dropped.add(`“${name}”`);
      delete owner[name];
    }
  }
  return dropped.size ? [warning(`The file's ${listed([...dropped])} cannot be kept from day to day, and went unused.`)] : [];
}

/** The new list decides which items there are. A field that it lacks altogether stays as it was. */
function takeItems({ items, rows, catalogue = null, unsold = [] }, problem) {
  const { goods } = shop;
  const warnings = problem ? dropFleeting(problem) : [];
  for (const name of ["closed_days", "country", "special_dates"].filter((each) => problem && each in problem)) {
    goods.calendar[name] = problem[name];
    delete problem[name];
  }
  const named = items.map((item) => (Number.isInteger(item.id) ? { ...item, id: String(item.id) } : item));
  const given = new Set(named.flatMap(Object.keys));
  if (given.has("daily_sales") || given.has("demand_scale")) given.add("daily_sales").add("demand_scale");
  const before = new Map(problem ? [] : goods.problem.items.map((item) => [item.id, item]));
  const kept = ({ id }) => Object.fromEntries(Object.entries(before.get(id) ?? {}).filter(([name]) => !given.has(name)));
  const fresh = named.map(({ stock, on_order, ...item }) => ({ ...kept(item), ...item }));
  const stale = PRICED.filter((name) => !given.has(name) && fresh.some((item) => name in item));
  if (stale.length) warnings.push(warning(`The file gave no ${listed(stale.map((name) => `“${labelOf(name)}”`))}, so the figures from before stay. If it has them, choose “Change how it is read”.`));
  rows?.forEach((row, at) => sheetRows.set(fresh[at], row));
  Object.assign(goods, { catalogue, unsold, problem: { ...(problem ?? goods.problem), items: fresh } });
  goods.problem.defaults ??= {};
  const counts = takeSupply(named);
  return [`${counted(items.length, "item")}${counts ? `, and the stock of ${counts} as this morning's counts` : ""}.`, warnings];
}

function strangers(ids, what) {
  const known = new Set(shop.goods.problem.items.map(({ id }) => id));
  const unknown = [...new Set(ids)].filter((id) => !known.has(id));
  if (!unknown.length) return [];
  if (!ids.some((id) => known.has(id))) {
    const whose = shop.slot === "own" ? "the" : "the example's";
    throw Refusal.saying(`None of the ids in the ${what}, such as “${ids[0]}”, is among ${whose} items, which have ids such as “${[...known][0]}”.`);
  }
  return [warning(`The item list lacks ${listed(unknown)}, from the ${what}.`)];
}

function takeSales(answer) {
  // The service's account names the sales that match no item.
  strangers(answer.history.id, "sales");
  const warnings = [];
  const { sales, added, replaced, skipped, droppedBefore } = merged(shop.sales, answer);
  if (skipped) warnings.push(warning(`The sales skip ${counted(skipped, "day")} from ${dateName(addDays(lastDay(shop.sales), 1))}. If the shop was open, add those too.`));
  if (droppedBefore) warnings.push(warning(`Sales from before ${dateName(droppedBefore)} are too old to matter, and were not kept.`));
  shop.sales = sales;
  // The example has no clock to follow.
  if (shop.slot !== "own") shop.round.date = addDays(lastDay(sales), 1);
  const again = replaced ? `, and ${counted(replaced, "day")} replaced` : "";
  return [`${counted(added, "new day")}${again}. The sales now run from ${dateName(firstDay(sales))} to ${dateName(lastDay(sales))}.`, warnings];
}

function takeCounts({ counts }) {
  const warnings = strangers(counts.map(({ id }) => id), "counts");
  return [`${counted(takeSupply(counts), "count")} for ${dateName(shop.round.date)}.`, warnings];
}

const TAKE = { items: takeItems, history: takeSales, counts: takeCounts };

export function say(...content) {
  byId("news").hidden = !content.length;
  fill(byId("news"), ...content);
  if (content.length) byId("news").scrollIntoView({ block: "nearest" });
}

/** `table` is "items", "history" or "counts". */
export async function takeFile(table, file, alwaysAsk = false) {
  if (table === "items" && shop.slot !== "own") await openSlot("own");
  if (table !== "items" && !shop.goods.problem.items.length) throw Refusal.saying("Give the item list first, so that this file can be matched to it.");
  showFaults([]);
  say(make("p", {}, `Reading ${file.name}…`));
  const problem = table === "items" && /\.json$/i.test(file.name) ? await problemIn(file).finally(say) : null;
  const answer = problem ? { items: problem.items } : await tableIn(table, file, alwaysAsk).finally(say);
  if (!answer) return;
  const before = asFile(shop);
  const [summary, warnings = []] = TAKE[table](answer, problem);
  if (answer.mapping) shop.goods.mapping = { ...shop.goods.mapping, version: 1, [table]: answer.mapping[table] };
  await keep(...PARTS);
  announce(table === "items" ? "shop" : "data");
  report(table, file, summary, [...warnings, ...(answer.warnings ?? [])], answer, before);
  if (answer.rows) showFaults(withItems(answer.errors, shop.goods.problem.items, answer.rows));
  // Otherwise a browser that is short of room may delete the shop unasked.
  navigator.storage?.persist?.();
}

function report(table, file, summary, warnings, answer, before) {
  const after = JSON.stringify(shop.round.mornings[shop.round.date]?.counts);
  const account = answer.notes?.find(({ code }) => code === "account");
  const undo = async () => {
    const { round, ...parts } = fromFile(JSON.parse(before), "");
    // Counts that were typed since the file was read are not the file's to take back.
    const untouched = table !== "history" && after === JSON.stringify(shop.round.mornings[shop.round.date]?.counts);
    Object.assign(shop, table === "history" ? { sales: parts.sales } : parts, untouched && { round });
    shop.goods.mapping = parts.goods.mapping;
    await keep(...PARTS);
    say();
    showFaults([]);
    announce("data");
  };
  const again = async () => {
    await undo();
    await takeFile(table, file, true);
  };
  say(
    make("p", {}, make("strong", {}, `Read ${file.name}: `), summary),
    account && make("p", {}, account.message.replace("History: ", "")),
    notesOf(warnings, answer.notes?.filter((note) => note !== account) ?? [], shop.goods.problem.items, "How it was read"),
    make("p", { class: "actions" }, answer.mapping && action("Change how it is read", guarded(again), { class: "link" }), action("Undo", undo, { class: "link" }), action("Close", () => say(), { class: "link" })),
  );
}
