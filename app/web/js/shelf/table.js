// The plan's rows, sorted and filtered.

import { byId, make, Pager } from "../dom.js";
import { inPageWords } from "../fields.js";
import { matches, money, nameOf, plain, signed, signedMoney, tenths } from "../words.js";

const column = (label, value, format, needed = () => true) => ({ label, value, format, needed });
const given = (name) => (item) => item[name] !== null;
const COLUMNS = [
  column("Item", nameOf),
  column("Category", (item) => item.category, null, given("category")),
  column("Shelf", (item) => item.shelf, null, given("shelf")),
  column("Facings", (item) => item.facings, plain),
  column("Change", (item) => item.facings_change, (change) => (change ? signed(change) : ""), given("facings_change")),
  column("Usual order", (item) => item.order_quantity, plain),
  column("In cases", (item) => item.cases, plain, (item) => item.cases !== item.order_quantity),
  column("Every (days)", (item) => item.cycle_length, plain),
  column("Left to mark down", (item) => item.surplus, tenths),
  column("Sales a day", (item) => item.sales_per_day, tenths),
  column("Refills a day", (item) => item.refills_per_day, tenths),
  column("Profit a day", (item) => item.profit, money),
  column("Gain a day", (item) => item.gain, signedMoney, given("gain")),
];
const ORDER = COLUMNS.findIndex(({ label }) => label === "Usual order");
const ON_A_PHONE = ["Item", "Facings", "Change", "Profit a day"];
const classOf = ({ label, format }) => `${format ? "" : "text"} ${ON_A_PHONE.includes(label) ? "" : "wide"}`;
const FILTERS = {
  all: () => true,
  changed: (item) => item.facings_change,
  dropped: (item) => item.facings === 0,
  surplus: (item) => item.surplus >= 0.05,
};

const collator = new Intl.Collator(undefined, { numeric: true });
const pager = new Pager(byId("plan-pages"), 100, () => drawRows());
const sorting = { column: null, direction: 1 };
let items = [];
let columns = [];
let chosen = null;
let choose;

export function showTable(plan, onChoose) {
  [items, choose] = [plan.items, onChoose];
  columns = COLUMNS.filter(({ needed }) => items.some(needed));
  byId("plan-table").replaceChildren(make("thead", {}, make("tr", {}, columns.map(heading))), make("tbody"));
  drawRows();
}

export function highlight(id) {
  chosen = id;
  for (const row of byId("plan-table").tBodies[0].rows) row.setAttribute("aria-current", row.dataset.item === id);
}

function heading(each) {
  const click = () => {
    sorting.direction = sorting.column === each ? -sorting.direction : each.format ? -1 : 1;
    sorting.column = each;
    pager.page = 0;
    drawRows();
  };
  return make("th", { scope: "col", class: classOf(each) }, make("button", { class: "link", click }, each.label));
}

function compare(a, b) {
  const { value, format } = sorting.column;
  return sorting.direction * (format ? value(a) - value(b) : collator.compare(value(a) ?? "", value(b) ?? ""));
}

function drawRows(everyPage = false) {
  const table = byId("plan-table");
  const query = byId("plan-search").value;
  const found = items
    .filter(FILTERS[byId("plan-filter").value])
    .filter((item) => matches(query, item.id, item.name, item.category, item.shelf));
  if (sorting.column) found.sort(compare);
  const order = sorting.direction > 0 ? "ascending" : "descending";
  columns.forEach((each, index) => table.rows[0].cells[index].setAttribute("aria-sort", each === sorting.column ? order : "none"));
  table.tBodies[0].replaceChildren(...(everyPage ? found : pager.slice(found)).map(row));
}

function row(item) {
  const shown = columns.slice(1).filter((each) => item.facings || COLUMNS.indexOf(each) < ORDER);
  const cells = shown.map((each) =>
    make("td", { class: classOf(each) }, each.value(item) !== null && (each.format ?? String)(each.value(item))),
  );
  const name = make("button", { class: "link", click: () => choose(item.id) }, nameOf(item));
  const reason = !item.facings && make("td", { class: "text hint wide", colspan: columns.length - shown.length - 1 }, inPageWords(item.drop_reason ?? "", []));
  return make("tr", { "data-item": item.id, "aria-current": item.id === chosen }, make("th", { scope: "row", class: "text" }, name), cells, reason, reason && make("td", { class: "narrow" }, "–"));
}

for (const id of ["plan-search", "plan-filter"]) {
  byId(id).addEventListener("input", () => {
    pager.page = 0;
    drawRows();
  });
}
addEventListener("beforeprint", () => items.length && drawRows(true));
addEventListener("afterprint", () => items.length && drawRows());
