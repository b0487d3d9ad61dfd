// What to do at the shelf, as a list to tick off. Following it gives the picture.

import { byId, fill, make } from "../dom.js";
import { counted, nameOf } from "../words.js";

const isFromAnother = ({ action, shelf, current_shelf: from }) => action === "move" && from !== null && from !== shelf;

function task(move) {
  const { action, current_facings: before } = move;
  const facings = counted(move.facings, "facing");
  if (action === "remove") return "take it off; it is no longer stocked";
  if (action === "add") return `add it, with ${facings}`;
  if (action !== "move") return `${action === "grow" ? "widen" : "narrow"} from ${before} to ${facings}`;
  const had = before === null || before === move.facings ? "" : ` (had ${before})`;
  return `${isFromAnother(move) ? `bring it from shelf ${move.current_shelf}` : "put it here"}, with ${facings}${had}`;
}

const tick = (move, words) =>
  make("li", {}, make("label", {}, make("input", { type: "checkbox" }), make("span", {}, make("strong", {}, nameOf(move)), `: ${words}`)));

/** What comes off, what goes on, and the whole row: how its other items stand today is not known. */
function shelfList(shelf, { items, moves, shelves }) {
  const off = moves.filter((move) => move.current_shelf === shelf && (move.action === "remove" || isFromAnother(move)));
  const on = moves.filter((move) => move.facings && move.shelf === shelf);
  const row = items.filter((item) => item.facings && item.shelf === shelf).sort((a, b) => a.position - b.position);
  if (!off.length && !row.length) return [];
  const leaving = off.map((move) => tick(move, move.facings ? `take it off, for shelf ${move.shelf}` : task(move)));
  const whole = row.map((item) => `${nameOf(item)} × ${item.facings}`).join(", ");
  return [
    shelves && make("h3", {}, shelf === null ? "First, wherever they stand" : `Shelf ${shelf}`),
    make("ul", { class: "ticks" }, leaving, on.map((move) => tick(move, task(move)))),
    row.length > on.length && make("p", {}, make("strong", {}, "It ends up, from the left: "), `${whole}.`),
  ];
}

export function showMoves(plan) {
  // The tidy-shelf rules may regroup a shelf on which no item changes.
  const isNeeded = plan.moves !== null && (plan.moves.length > 0 || plan.display_rules !== null);
  const shelves = plan.shelves?.map(({ id }) => id) ?? [];
  const isUnknown = shelves.length > 1 && plan.moves.some((move) => move.action === "move" && move.current_shelf === null);
  byId("changes").hidden = !isNeeded;
  byId("places-unknown").hidden = !isUnknown;
  fill(byId("change-list"), isNeeded ? [null, ...shelves].flatMap((shelf) => shelfList(shelf, plan)) : []);
}
