// Lists the service's errors at the top of the page, and marks each at its cell.

import { Refusal } from "./api.js";
import { clearFaults, markFault } from "./cells.js";
import { byId, make } from "./dom.js";
import { inPageWords, PROBLEM_FIELDS, STORE_FIELDS, withoutSubject } from "./fields.js";
import { shop } from "./shop/shop.js";
import { counted } from "./words.js";

const MOST_LISTED = 6;

/** The object and the field that an error means. One about an item has it as its `item`. */
function locate({ path, item }) {
  const { problem, calendar } = shop.goods;
  const [, head, index, name] = /^(\w*)[[:]?(\d*)\]?[.:]?(\w*)/.exec(path);
  if (item) return [item, name];
  if (head === "shelves" && index) return [problem.shelves?.[index], name];
  if (head === "max_refills") return [problem.defaults, head];
  if (head === "defaults" || (head === "items" && !index && name)) return [problem.defaults, name];
  if (STORE_FIELDS.some((kind) => kind.name === head)) return [calendar, head];
  return PROBLEM_FIELDS.some((kind) => kind.name === head) ? [problem, head] : [];
}

/** Gives each error its item. `items` were sent in this order, and `rows` are their rows in a table. */
export function withItems(errors, items, rows = items.map((_, index) => index + 2)) {
  return errors.map((error) => {
    const [, index, row] = /^items(?:\[(\d+)\]|:(\d+))/.exec(error.path) ?? [];
    return { ...error, item: error.item ?? items[index ?? rows.indexOf(Number(row))] };
  });
}

/** For `catch`: throws a refusal again, `withItems`. */
export const blaming = (items) => (error) => {
  if (error instanceof Refusal) error.errors = withItems(error.errors, items);
  throw error;
};

export function markFaults(errors) {
  clearFaults();
  for (const error of errors) {
    const [owner, name] = locate(error);
    if (owner) markFault(owner, name, inPageWords(withoutSubject(error.message), []));
  }
  document.dispatchEvent(new Event("marked"));
}

export function showFaults(errors) {
  const box = byId("faults");
  if (errors.length || !box.hidden) markFaults(errors);
  box.hidden = !errors.length;
  if (!errors.length) return;
  const { problem, calendar } = shop.goods;
  const ofItems = errors.some((error) => error.item || [problem.defaults, calendar].includes(locate(error)[0]));
  const worded = ({ message }) => make("li", {}, inPageWords(message, problem.items));
  box.replaceChildren(
    make("h2", {}, `${counted(errors.length, "thing")} to put right`),
    make("ul", { class: "notes" }, errors.slice(0, MOST_LISTED).map(worded)),
    make("p", { class: "hint" }, errors.length > MOST_LISTED && `${errors.length - MOST_LISTED} more are not listed here.`),
    make("p", {}, ofItems && make("a", { href: "#/shop/items" }, "Go to the items")),
  );
  box.focus();
}

/** A handler that shows a refusal, where an uncaught one would be lost in the console. */
export function guarded(action) {
  return async (...given) => {
    if (given[0]?.type === "submit") given[0].preventDefault();
    try {
      await action(...given);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      showFaults(error.errors);
    }
  };
}

export const on = (id, type, action) => byId(id).addEventListener(type, guarded(action));
