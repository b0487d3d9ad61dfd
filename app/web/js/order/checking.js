// The lines that need a look, in full, and then the rest.

import { byId, fill, make } from "../dom.js";
import { notesOf } from "../notes.js";
import { shop } from "../shop/shop.js";
import { counted, listed, nameOf } from "../words.js";
import { LineCard } from "./line.js";
import { live } from "./live.js";
import { Row } from "./rows.js";
import { lacksOnlyCount, looksOf, whyNone } from "./wording.js";

let shown = new Map();
let notesShown = null;

export const needsLook = (state) => looksOf(state).length > 0 && !whyNone(state);

/** One notice for each reason that leaves items without an order. */
export function withoutOrder(states) {
  const reasons = new Map();
  for (const state of states.filter(whyNone)) (reasons.get(whyNone(state)) ?? reasons.set(whyNone(state), []).get(whyNone(state))).push(state);
  return [...reasons].map(([reason, own]) => {
    const ofCount = lacksOnlyCount(own[0]) || reason.includes("count is");
    const link = make("a", { href: ofCount ? "#/order" : "#/shop/items", class: "screen" }, ofCount ? "Go to the counts" : "Go to the items");
    const names = listed(own.map(({ item }) => nameOf(item)));
    return make("p", { class: "notice" }, make("strong", {}, `No order for ${own.length > 1 ? `${counted(own.length, "item")}: ` : ""}${names}. `), `${reason} `, link);
  });
}

export function resetChecks() {
  shown = new Map();
  for (const id of ["look-list", "other-list"]) fill(byId(id));
}

/** A card stays once it is there, so that it does not vanish under the hand that is mending it. */
export function showChecks(states) {
  for (const state of states) {
    const old = shown.get(state.item);
    const isCard = old instanceof LineCard || needsLook(state);
    if (!isCard && !old && (!state.line || whyNone(state))) continue;
    if (!old || isCard !== old instanceof LineCard) {
      old?.element.remove();
      shown.set(state.item, isCard ? new LineCard(state.item) : new Row(state.item, false));
      byId(isCard ? "look-list" : "other-list").append(shown.get(state.item).element);
    }
    shown.get(state.item).show(state);
  }
  const looks = states.filter(needsLook).length;
  const title = looks ? `${counted(looks, "line")} ${looks > 1 ? "need" : "needs"} a look` : "No line needs a look";
  byId("look-title").textContent = live.answers.size ? title : "Working out the order…";
  byId("other-title").hidden = !byId("other-list").children.length;
  if (notesShown === live.answers) return;
  notesShown = live.answers;
  fill(byId("check-missing"), withoutOrder(states));
  fill(byId("order-notes"), notesOf(live.sheet?.warnings ?? [], live.sheet?.assumptions ?? [], shop.goods.problem.items));
}
