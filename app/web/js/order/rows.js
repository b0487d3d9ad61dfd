// The list of items, in the order in which they stand, each with its count and its order.

import { byId, fill, make, write } from "../dom.js";
import { droppedItems, orderedItems, valueFor } from "../shop/department.js";
import { shop } from "../shop/shop.js";
import { amount, listed, matches, nameOf } from "../words.js";
import { countField, openLine, showCount } from "./line.js";
import { morning } from "./round.js";
import { briefly, comingOf, lacksOnlyCount, looksOf, whyNone } from "./wording.js";

let rows = new Map();

/** By heading: as in the plan that was put up, or else by shelf or category, in the item list's order. */
function inShelfOrder() {
  const walk = new Map(shop.goods.walk.map(({ id, shelf }, at) => [id, { shelf, at }]));
  const place = (item) => walk.get(item.id)?.at ?? walk.size;
  const groups = new Map();
  for (const item of orderedItems().sort((a, b) => place(a) - place(b))) {
    const shelf = walk.size ? walk.get(item.id)?.shelf : valueFor(item, "current_shelf");
    const heading = walk.size && !walk.has(item.id) ? "Not in the shelf plan" : shelf ? `Shelf ${shelf}` : (valueFor(item, "category") ?? "");
    (groups.get(heading) ?? groups.set(heading, []).get(heading)).push(item);
  }
  return groups;
}

export class Row {
  constructor(item, counting) {
    [this.item, this.count] = [item, counting && countField(item, { enterkeyhint: "next" })];
    [this.note, this.quantity, this.when] = [make("small"), make("strong"), make("small")];
    const about = make("span", { class: "unseen" }, `Order of ${nameOf(item)}: `);
    this.button = make("button", { type: "button", class: "answer", click: () => openLine(item) }, about, this.quantity, " ", this.when);
    this.element = make("li", {}, make("div", {}, make("span", { class: "name" }, nameOf(item)), this.note), this.count, this.button);
  }

  show(state) {
    const { id } = this.item;
    // Each keystroke comes here for every row, and changes only one.
    const basis = [state.line, state.fault, state.current, morning().counts[id], morning().chosen[id]];
    if (basis.every((part, at) => part === this.basis?.[at]) && this.basis) return;
    this.basis = basis;
    const [quantity, when] = briefly(state);
    const looks = looksOf(state).length > 0 || (whyNone(state) !== "" && !lacksOnlyCount(state));
    const stock = state.line?.stock ?? null;
    const byBooks = !(id in morning().counts) && stock !== null && `about ${amount(stock)} by the books`;
    const inStock = !this.count && !byBooks && stock !== null && `${amount(stock)} in stock`;
    if (this.count) showCount(this.count, id);
    write(this.note, [byBooks, inStock, comingOf(state)].filter(Boolean).join(", "));
    write(this.quantity, quantity);
    write(this.when, looks ? "⚠ have a look" : id in morning().chosen ? "your choice" : when);
    this.button.classList.toggle("looks", looks);
    this.button.classList.toggle("stale", !state.current);
  }
}

export function drawCounts() {
  rows = new Map();
  const groups = [...inShelfOrder()].map(([heading, items], _, all) => {
    for (const item of items) rows.set(item, new Row(item, true));
    const title = heading || (all.length > 1 && "Other items");
    return make("div", {}, title && make("h3", {}, title), make("ul", { class: "rows" }, items.map((item) => rows.get(item).element)));
  });
  fill(byId("count-list"), groups);
  const dropped = droppedItems().map(nameOf);
  byId("count-dropped").textContent = dropped.length ? `Not ordered, since the shelf plan dropped them: ${listed(dropped)}. To order one again, give it “Facings today” under “My shop”.` : "";
  filter();
}

export const showCounts = (states) => states.forEach((state) => rows.get(state.item)?.show(state));

function filter() {
  for (const [item, { element }] of rows) element.hidden = !matches(byId("count-search").value, item.id, item.name, item.category);
  for (const group of byId("count-list").children) group.hidden = !group.querySelector("li:not([hidden])");
}

function moveOn(event) {
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  const fields = [...byId("count-list").querySelectorAll("li:not([hidden]) input")];
  const next = fields[fields.indexOf(event.target) + step] ?? (step > 0 ? byId("to-check") : byId("count-search"));
  next.focus({ preventScroll: true });
  // The middle of a phone's screen is just above its keyboard.
  next.scrollIntoView({ block: "center" });
}

byId("count-search").addEventListener("input", filter);
for (const id of ["count-list", "count-search"]) byId(id).addEventListener("keydown", moveOn);
