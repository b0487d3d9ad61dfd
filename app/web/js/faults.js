// Puts each of the service's errors at its cell, and lists them at the top.

import { Refusal } from "./api.js";
import { clearFaults, markFault } from "./cells.js";
import { byId, make } from "./dom.js";
import { inPageWords, ITEM_FIELDS, PROBLEM_FIELDS } from "./fields.js";
import { sheetRows, showItems } from "./item-editor.js";
import { showShelves } from "./shelf-editor.js";
import { counted } from "./words.js";

const MOST_LISTED = 6;

/** The object and the field that a path such as `items[3].price` or `items:7:price` means. */
function locate(problem, path) {
  let match;
  if ((match = /^(items|shelves)\[(\d+)\]\.(\w+)/.exec(path))) return [problem[match[1]]?.[match[2]], match[3]];
  if ((match = /^items:(\d+):(\w+)/.exec(path))) {
    return [problem.items.find((item) => sheetRows.get(item) === Number(match[1])), match[2]];
  }
  if ((match = /^(?:items::|defaults\.)(\w+)/.exec(path))) return [problem.defaults, match[1]];
  return PROBLEM_FIELDS.some(({ name }) => name === path) ? [problem, path] : [];
}

export function showFaults(problem, errors) {
  clearFaults();
  for (const { path, message } of problem ? errors : []) {
    const [owner, name] = locate(problem, path);
    if (!owner) continue;
    markFault(owner, name, inPageWords(message.replace(/^(Item|Shelf) .*?: /, ""), []));
    if (/^(items|defaults)/.test(path) && ITEM_FIELDS.some((kind) => kind.name === name)) byId("items").open = true;
  }
  if (problem) {
    showShelves(problem);
    showItems(problem);
  }
  const box = byId("faults");
  const more = errors.length > MOST_LISTED && `${errors.length - MOST_LISTED} more are not listed here.`;
  box.hidden = !errors.length;
  box.replaceChildren(
    make("h2", {}, `${counted(errors.length, "thing")} to put right`),
    make("ul", { class: "notes" }, errors.slice(0, MOST_LISTED).map(({ message }) => make("li", {}, inPageWords(message, problem?.items ?? [])))),
    make("p", { class: "hint" }, more),
  );
  if (!errors.length) return;
  byId("item-table").querySelector(".fault")?.scrollIntoView({ block: "nearest", inline: "center" });
  box.focus();
}

/** A handler that shows a refusal, where an uncaught one would be lost in the console. */
export function guarded(problemNow, action) {
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    try {
      await action(event);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      showFaults(problemNow(), error.errors);
    }
  };
}
