// What to do at the shelf, as a list to tick off.

import { byId, fill, make } from "../dom.js";
import { counted, nameOf } from "../words.js";

function task({ action, facings, current_facings: before, current_shelf: from }) {
  if (action === "remove") return "take it off; it is no longer stocked";
  if (action === "add") return `add it, with ${counted(facings, "facing")}`;
  if (action === "move") return `bring it from shelf ${from}, with ${counted(facings, "facing")}`;
  return `${action === "grow" ? "widen" : "narrow"} from ${before} to ${counted(facings, "facing")}`;
}

export function showMoves({ moves }) {
  byId("changes").hidden = !moves?.length;
  const shelves = new Map();
  for (const move of moves ?? []) {
    const shelf = move.shelf ?? move.current_shelf;
    if (!shelves.has(shelf)) shelves.set(shelf, []);
    const words = make("span", {}, make("strong", {}, nameOf(move)), `: ${task(move)}`);
    shelves.get(shelf).push(make("li", {}, make("label", {}, make("input", { type: "checkbox" }), words)));
  }
  const lists = [...shelves].flatMap(([shelf, steps]) => [shelf !== null && make("h3", {}, `Shelf ${shelf}`), make("ul", { class: "ticks" }, steps)]);
  fill(byId("change-list"), lists);
}
