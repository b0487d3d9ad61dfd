// The top of the result: the four figures, the pins, the warnings and the picture.

import { byId, listIn, make } from "./dom.js";
import { inPageWords } from "./fields.js";
import { counted, money, nameOf, share, signedMoney, tenths } from "./words.js";

const figure = (title, value, note) => make("div", {}, make("dt", {}, title), make("dd", {}, value), make("dd", {}, note));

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

export function showSummary(plan) {
  const { totals } = plan;
  const worded = ({ message }) => inPageWords(message, plan.items);
  const charged = totals.change_cost_per_day ? `, after ${money(totals.change_cost_per_day)} for the changes` : "";
  const loss = `of what you order is marked down: ${tenths(totals.surplus_per_day)} units a day, at a loss of ${money(totals.surplus_loss_per_day)}.`;
  byId("headline").replaceChildren(
    figure("Profit a day", money(plan.profit), `From ${counted(totals.items_stocked, "item")}${charged}.`),
    figure("Gain over today's facings", ...gain(plan)),
    figure("Surplus", share(totals.surplus_share), loss),
    figure("Could it be better?", ...proof(plan)),
  );
  listIn(byId("warnings"), plan.warnings.map(worded));
  listIn(byId("assumed").querySelector("ul"), plan.assumptions.map(worded));
  byId("assumed").hidden = !plan.assumptions.length;
}

/** `free` is the plan without any pin. */
export function showPins(plan, free, pins, unpin) {
  byId("pins").hidden = !pins.size;
  if (!pins.size) return;
  const cost = Math.max(free.profit - plan.profit, 0);
  const about = plan.status === "optimal" && free.status === "optimal" ? "" : "about ";
  const pinned = plan.items.filter(({ id }) => pins.has(id)).map((item) =>
    make("li", {}, `${nameOf(item)} at ${counted(item.facings, "facing")}. `,
      make("button", { class: "link", "aria-label": `Unpin ${nameOf(item)}`, click: () => unpin(item.id) }, "Unpin")),
  );
  byId("pins").replaceChildren(
    make("strong", {}, `Your ${pins.size > 1 ? "pins cost" : "pin costs"} ${about}${money(cost)} a day.`),
    ` Without ${pins.size > 1 ? "them" : "it"} the profit is ${money(free.profit)}.`,
    make("ul", { class: "notes" }, pinned),
  );
}

export async function showPlanogram(picture) {
  const drawing = new DOMParser().parseFromString(await picture.text(), "image/svg+xml");
  byId("planogram").replaceChildren(drawing.documentElement);
}
