// The shelf's own fields, and the table of several shelves.

import { button, cell, labelled } from "../cells.js";
import { byId, make } from "../dom.js";
import { ITEM_FIELDS, PROBLEM_FIELDS, SHELF_FIELDS } from "../fields.js";
import { valueFor } from "../shop/department.js";
import { counted, precise } from "../words.js";

const TIDY = ["min_fill", "category_order"];
const REFILLS = ITEM_FIELDS.find(({ name }) => name === "max_refills");

export function showShelves(problem) {
  const kinds = PROBLEM_FIELDS.filter((kind) => kind.name !== "shelf_width" || !problem.shelves);
  const fields = (tidy) => kinds.filter(({ name }) => TIDY.includes(name) === tidy).map((kind) => labelled(problem, kind, hint(problem, kind)));
  byId("shelf-fields").replaceChildren(...fields(false), labelled(problem.defaults, REFILLS, refillsHint(problem)));
  byId("tidy-fields").replaceChildren(...fields(true));
  byId("keep-together").checked = problem.keep_together === true;
  byId("keep-together").onchange = ({ target }) => {
    if (target.checked) problem.keep_together = true;
    else delete problem.keep_together;
    document.dispatchEvent(new Event("edited"));
  };
  byId("shelf-table").hidden = !problem.shelves;
  byId("shelf-table").replaceChildren(problem.shelves ? table(problem) : "");
  byId("add-shelf").textContent = problem.shelves ? "Add a shelf" : "I have several shelves";
  byId("add-shelf").onclick = () => addShelf(problem);
}

function hint(problem, kind) {
  if (kind.name !== "shelf_width") return kind.hint;
  const today = problem.items.reduce((sum, item) => sum + valueFor(item, "facing_width") * valueFor(item, "current_facings"), 0);
  return today > 0 ? `${kind.hint}. Today's facings take ${precise(today)}.` : kind.hint;
}

function refillsHint({ items }) {
  const own = items.filter((item) => REFILLS.name in item).length;
  return `Such as 3. Best sellers then get enough facings.${own ? ` Not for the ${counted(own, "item")} with a limit in the item list.` : ""}`;
}

function table(problem) {
  const row = (shelf, index) =>
    make(
      "tr",
      {},
      SHELF_FIELDS.map((kind) => make("td", {}, cell(shelf, kind, `${kind.label} of shelf ${index + 1}`))),
      make("td", {}, button(`Remove shelf ${index + 1}`, "Remove", () => removeShelf(problem, index))),
    );
  const head = make("tr", {}, SHELF_FIELDS.map((kind) => make("th", { scope: "col" }, kind.label)));
  return make("table", { class: "editor" }, make("thead", {}, head), make("tbody", {}, problem.shelves.map(row)));
}

function addShelf(problem) {
  problem.shelves ??= [{ id: "shelf-1", width: problem.shelf_width }];
  delete problem.shelf_width;
  let number = problem.shelves.length + 1;
  while (problem.shelves.some((shelf) => shelf.id === `shelf-${number}`)) number++;
  problem.shelves.push({ id: `shelf-${number}`, width: problem.shelves.at(-1).width });
  showShelves(problem);
  document.dispatchEvent(new Event("edited"));
}

function removeShelf(problem, index) {
  const [removed] = problem.shelves.splice(index, 1);
  if (!problem.shelves.length) {
    problem.shelf_width = removed.width;
    delete problem.shelves;
  }
  showShelves(problem);
  byId("add-shelf").focus();
}
