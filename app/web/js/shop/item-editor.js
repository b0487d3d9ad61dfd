// The table of items. Rows with a fault come first.

import { button, cell, faultsOf } from "../cells.js";
import { byId, make, Pager } from "../dom.js";
import { ITEM_FIELDS } from "../fields.js";
import { counted, matches, nameOf } from "../words.js";
import { shop } from "./shop.js";

/** Each imported item's row in its spreadsheet. */
export const sheetRows = new WeakMap();

const pager = new Pager(byId("item-pages"), 25, draw);
let problem;

export function showItems() {
  problem = shop.goods.problem;
  pager.page = 0;
  byId("item-search").value = "";
  draw();
}

const isFaulty = (item) => Object.keys(faultsOf(item)).length > 0;
const field = (kind, content) => make("td", { "data-field": kind.name, "data-label": content && kind.label }, content);

/** On a phone a row is folded away behind its name. */
function rowHead(number, name, isOpen) {
  const click = () => toggle.setAttribute("aria-expanded", toggle.getAttribute("aria-expanded") !== "true");
  const toggle = make("button", { type: "button", class: "fold", "aria-expanded": String(isOpen), click }, name);
  return make("th", { scope: "row" }, make("span", { class: "wide" }, number), toggle);
}

function columns() {
  const owners = [...problem.items, problem.defaults];
  const used = ({ name }) => owners.some((owner) => name in owner || name in faultsOf(owner));
  return ITEM_FIELDS.filter((kind) => kind.basic || byId("all-columns").checked || used(kind));
}

function draw() {
  const kinds = columns();
  const query = byId("item-search").value;
  const found = problem.items
    .map((item, index) => ({ item, index }))
    .filter(({ item }) => matches(query, item.id, item.name, item.category))
    .sort((a, b) => isFaulty(b.item) - isFaulty(a.item));
  const heading = (kind) => make("th", { scope: "col", "data-field": kind.name }, kind.label);
  const head = [{ label: "Row" }, ...kinds].map(heading);
  byId("item-table").dataset.knownBy = problem.items.some((item) => item.name) ? "name" : "id";
  byId("items-title").textContent = counted(problem.items.length, "item");
  byId("item-table").replaceChildren(
    make("thead", {}, make("tr", {}, head)),
    make("tbody", {}, defaultsRow(kinds), pager.slice(found).map((entry) => row(entry, kinds))),
  );
}

function row({ item, index }, kinds) {
  const number = sheetRows.get(item) ?? index + 1;
  const fallback = (kind) => problem.defaults[kind.name] ?? kind.fallback;
  const remove = () => {
    problem.items.splice(index, 1);
    draw();
    byId("add-item").focus();
  };
  return make(
    "tr",
    {},
    rowHead(number, item.id || item.name ? nameOf(item) : "New item", !item.id || isFaulty(item)),
    kinds.map((kind) => field(kind, cell(item, kind, `${kind.label}, row ${number}`, fallback(kind)))),
    make("td", {}, button(`Remove row ${number}`, "Remove", remove)),
  );
}

function defaultsRow(kinds) {
  const change = ({ target }) => {
    const kind = kinds.find(({ name }) => name === target.name);
    for (const input of byId("item-table").querySelectorAll(`tbody tr + tr [name="${kind.name}"]`)) {
      input.placeholder = target.value || (kind.fallback ?? "");
    }
  };
  const cells = kinds.map((kind) => field(kind, !kind.own && cell(problem.defaults, kind, `${kind.label}, for all items`)));
  return make("tr", { class: "defaults", input: change }, rowHead("All", "All items", isFaulty(problem.defaults)), cells);
}

byId("all-columns").addEventListener("change", draw);
byId("item-search").addEventListener("input", draw);
byId("add-item").addEventListener("click", () => {
  problem.items.push({});
  byId("item-search").value = "";
  pager.page = Infinity;
  draw();
  byId("item-table").querySelector("tbody tr:last-child input").focus();
  document.dispatchEvent(new Event("edited"));
});
