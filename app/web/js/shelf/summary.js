// The top of the result: its figures, the pins and the warnings.

import { byId, figure, fill, make } from "../dom.js";
import { notesOf } from "../notes.js";
import { counted, money, nameOf, share, signedMoney } from "../words.js";

const CENT = 0.005;

function gain({ current, totals }) {
  if (!current) return ["Not known", "Give every item its facings today to see it."];
  const part = current.profit > 0 ? `${share(Math.abs(current.gain) / current.profit)} ${current.gain < 0 ? "less" : "more"}, ` : "";
  const misfit = current.fits ? "" : " Today's facings do not fit this shelf.";
  const changes = `${part}by changing ${counted(totals.changes, "item")}.`;
  return [`${signedMoney(current.gain)} a day`, totals.changes ? changes + misfit : "Nothing changes."];
}

function proof(plan) {
  if (plan.status === "optimal") return ["Proven optimal", "With these figures, no plan earns more."];
  return [`Within ${share(plan.gap)}`, `No plan can earn more than ${money(plan.upper_bound)} a day.`];
}

function rulesCost({ display_rules: rules }) {
  if (!rules) return "";
  if (rules.cost_at_most < CENT) return "The tidy-shelf rules cost nothing.";
  const doubt = rules.cost_at_most - rules.cost >= CENT ? `, and ${money(rules.cost_at_most)} at most` : "";
  return `The tidy-shelf rules cost ${money(rules.cost)} a day${doubt}.`;
}

function filling({ current }) {
  const gained = current?.gain_from_filling;
  return gained >= CENT ? `Of the gain, ${money(gained)} comes just from filling the width that is empty today.` : "";
}

/** `warnings` are those of joining the history. */
export function showSummary(plan, warnings) {
  const { totals } = plan;
  const charged = totals.change_cost_per_day ? `, after ${money(totals.change_cost_per_day)} for the changes` : "";
  const surplus = `${share(totals.surplus_share)} of what is ordered is marked down.`;
  const realDays = figure("Profit on real days", "…", "Playing the plan through random days.");
  realDays.id = "real-days";
  byId("headline").replaceChildren(
    figure("Profit on an average day", money(plan.profit), `From ${counted(totals.items_stocked, "item")}${charged}. ${surplus}`),
    realDays,
    figure("Gain over today's facings", ...gain(plan)),
    figure("Could it be better?", ...proof(plan)),
  );
  byId("plan-story").textContent = `${rulesCost(plan)} ${filling(plan)}`.trim();
  fill(byId("plan-notes"), notesOf([...plan.warnings, ...warnings], plan.assumptions, plan.items));
}

/** `free` is the plan without any pin. */
export function showPins(plan, free, pins, unpin) {
  byId("pins").hidden = !pins.size;
  if (!pins.size) return;
  const cost = free.profit - plan.profit;
  const [yours, s] = pins.size > 1 ? ["Your pins", ""] : ["Your pin", "s"];
  const about = plan.status === "optimal" && free.status === "optimal" ? "" : "about ";
  const pinned = plan.items.filter(({ id }) => pins.has(id)).map((item) =>
    make("li", {}, `${nameOf(item)} at ${counted(item.facings, "facing")}. `,
      make("button", { class: "link", "aria-label": `Unpin ${nameOf(item)}`, click: () => unpin(item.id) }, "Unpin")),
  );
  byId("pins").replaceChildren(
    make("strong", {}, `${yours} ${cost <= -CENT ? "gain" : "cost"}${s} ${about}${money(Math.abs(cost))} a day.`),
    ` Without ${pins.size > 1 ? "them" : "it"} the profit is ${money(free.profit)}.`,
    " A pin overrules the item's fewest and most facings, and its most refills.",
    make("ul", { class: "notes" }, pinned),
  );
}
