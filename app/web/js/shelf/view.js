// The shelf plan: the shop becomes a problem, and the problem a plan.

import { byId, moveTo, save } from "../dom.js";
import { blaming, guarded, on, showFaults } from "../faults.js";
import { keep, shop, whenChanged } from "../shop/shop.js";
import { listed, nameOf } from "../words.js";
import { apply, walkOf } from "./applying.js";
import { offerComparison } from "./compare.js";
import { showShelves } from "./editor.js";
import { showInsight, showItem } from "./insight.js";
import { showMoves } from "./moves.js";
import { showPicture } from "./picture.js";
import { planFor } from "./planning.js";
import { problemNow } from "./problem.js";
import { showRealDays } from "./real-days.js";
import { showPins, showSummary } from "./summary.js";
import { highlight, showTable } from "./table.js";

let pins = new Map();
let solved = null;
let chosen = null;
let turn = 0;

export function show() {
  showShelves(shop.goods.problem);
  byId("from-sales").checked = shop.goods.plan_from_sales;
  byId("from-sales").closest("p").hidden = !shop.sales;
}

export const start = () => solve();

function pinned(free, wanted) {
  const pin = (item) => {
    const facings = wanted.get(item.id);
    return facings === undefined ? item : { ...item, min_facings: facings, max_facings: facings };
  };
  return { ...free, items: free.items.map(pin) };
}

/** A pin that leaves no plan is not kept. */
async function solve(wanted = pins) {
  const mine = ++turn;
  byId("status").textContent = "Planning…";
  try {
    const { free, owners, warnings } = await problemNow();
    wanted = new Map([...wanted].filter(([id]) => free.items.some((item) => item.id === id)));
    const unpinned = await planFor(free).catch(blaming(owners));
    const asked = pinned(free, wanted);
    const answer = wanted.size ? await planFor(asked) : unpinned;
    if (mine !== turn) return;
    solved?.release?.();
    if (answer !== unpinned) unpinned.release?.();
    [pins, solved] = [wanted, answer];
    await present(asked, free, unpinned.plan, warnings);
  } finally {
    if (mine === turn) byId("status").textContent = "";
  }
}

async function present(asked, free, freePlan, warnings) {
  const { plan } = solved;
  showFaults([]);
  showSummary(plan, warnings);
  showPins(plan, freePlan, pins, guarded((id) => solve(new Map([...pins].filter(([other]) => other !== id)))));
  showMoves(plan);
  showTable(plan, visit);
  offerComparison(asked, plan);
  byId("result").hidden = false;
  byId("stale").hidden = true;
  offerApplying();
  moveTo(byId("result-title"));
  const picture = showPicture(solved);
  showRealDays(asked, plan);
  showInsight(asked, free, plan);
  choose((plan.items.find(({ id }) => id === chosen) ?? plan.items.find(({ facings }) => facings) ?? plan.items[0]).id);
  await picture;
}

function choose(id) {
  chosen = id;
  highlight(id);
  showItem(id, pins.has(id));
}

function visit(id) {
  choose(id);
  moveTo(byId("item-title"));
}

function countInThisOrder() {
  shop.goods.walk = walkOf(solved.plan);
  keep("goods");
  byId("walk-status").textContent = "Today's order now lists the items as they stand here.";
}

/** The plan on the screen is no more out of date for this change than it was. */
function edited(status, undo) {
  const wasFresh = byId("stale").hidden;
  document.dispatchEvent(new Event("edited"));
  byId("stale").hidden = wasFresh;
  showShelves(shop.goods.problem);
  offerApplying(status, undo);
  byId(undo ? "unapply" : "apply").focus();
}

function offerApplying(status = "", undo = null) {
  byId("walk-status").textContent = status;
  [byId("apply").hidden, byId("unapply").hidden] = [Boolean(undo), !undo];
  byId("unapply").onclick = () => {
    undo();
    edited("The shop has its earlier facings again.", null);
  };
}

function applyPlan() {
  const dropped = solved.plan.items.filter(({ facings }) => !facings).map(nameOf);
  const gone = dropped.length ? ` No longer ordered: ${listed(dropped)}.` : "";
  edited(`These are now your facings today, and orders follow them.${gone}`, apply(solved.plan));
}

for (const button of byId("downloads").querySelectorAll("[data-format]")) {
  const { format } = button.dataset;
  button.addEventListener("click", guarded(async () => save(await solved.as({ format }), `plan.${format}`)));
}
on("problem", "submit", () => solve());
on("pin-form", "submit", () => solve(new Map(pins).set(chosen, byId("pin-facings").valueAsNumber)));
on("print", "click", () => print());
on("apply", "click", applyPlan);
on("walk", "click", countInThisOrder);
on("from-sales", "change", ({ target }) => {
  shop.goods.plan_from_sales = target.checked;
  document.dispatchEvent(new Event("edited"));
});
on("planogram", "click", ({ target }) => {
  const id = target.closest("[data-item]")?.dataset.item;
  if (solved.plan.items.some((item) => item.id === id)) visit(id);
});
document.addEventListener("marked", () => showShelves(shop.goods.problem));
whenChanged((what) => {
  if (what !== "round") byId("stale").hidden = false;
  // The items are other objects now, which an undo would not reach.
  if (what === "data") offerApplying();
  if (what !== "shop") return;
  [pins, chosen] = [new Map(), null];
  turn++;
  byId("status").textContent = "";
  byId("result").hidden = true;
});
