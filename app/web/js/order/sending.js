// The order by supplier, the markdowns, and the record of what was ordered.

import { dayName } from "../days.js";
import { action, byId, figure, fill, make, save, tableOf } from "../dom.js";
import { on } from "../faults.js";
import { inPageWords } from "../fields.js";
import { shop } from "../shop/shop.js";
import { counted, listed, money, nameOf, plain } from "../words.js";
import { withoutOrder } from "./checking.js";
import { live, orderAs, states } from "./live.js";
import { asOrders, place, placedToday } from "./round.js";
import { isInCases } from "./wording.js";

let printed = null;

/** One for each supplier and day that has something to order, or had when it was marked. */
function deliveries() {
  const groups = new Map();
  for (const line of (live.sheet?.items ?? []).filter(({ reason }) => !reason)) {
    const key = `${line.supplier ?? ""}\n${line.delivery_date}`;
    (groups.get(key) ?? groups.set(key, []).get(key)).push(line);
  }
  const all = [...groups].map(([key, lines]) => {
    const [ids, orders] = [new Set(lines.map(({ id }) => id)), asOrders(lines)];
    const placed = placedToday(ids);
    const isSame = placed.length === orders.length && orders.every(({ id, quantity }) => placed.some((old) => old.id === id && old.quantity === quantity));
    const wanted = lines.filter((line) => line.order_quantity);
    const deadline = (wanted.length ? wanted : lines).map((line) => line.order_by).sort()[0];
    const whole = live.sheet.suppliers.find(({ id, delivery_date: date }) => id === lines[0].supplier && date === lines[0].delivery_date);
    const name = whole?.name ?? lines[0].supplier ?? "No supplier given";
    return { key, name, whole, date: lines[0].delivery_date, deadline, lines: wanted, ids, orders, isPlaced: placed.length > 0, isSame };
  });
  return all.filter(({ lines, isPlaced }) => lines.length || isPlaced).sort((a, b) => a.deadline.localeCompare(b.deadline) || a.key.localeCompare(b.key));
}

const isDue = ({ deadline }) => deadline === shop.round.date;

export function isAllPlaced() {
  const due = deliveries().filter(isDue);
  return due.length > 0 && due.every(({ isSame }) => isSame);
}

function mark(groups, placed = true) {
  for (const { ids, orders } of groups) place(ids, placed ? orders : []);
  const names = listed([...new Set(groups.map(({ name }) => name))]);
  byId("send-status").textContent = placed && groups.length ? `Marked as ordered: ${names}. The next mornings will count on it.` : "";
  document.dispatchEvent(new Event("placed"));
}

/** `key` is that of the one delivery to print, or null for all. */
function chooseForPrint(key) {
  printed = key;
  showSending(states());
}

/** What a listed supplier's terms did to its order. It is for the buyer, and is not printed. */
const termsOf = ({ explanation, flags }) => inPageWords([explanation, ...flags.map(({ message }) => message)].join(" "), []);

/** The listed suppliers from whom nothing is ordered, each with the cause. */
const idle = ({ suppliers }) =>
  suppliers.filter(({ lines }) => !lines).map((whole) => make("p", { class: "hint screen" }, `${whole.name ?? whole.id}: ${termsOf(whole)}`));

function delivery(group) {
  const { key, name, whole, date, deadline, lines, isPlaced, isSame } = group;
  const inCases = lines.some(isInCases);
  const rows = lines.map((line) => [nameOf(line), line.id, ...(inCases ? [isInCases(line) ? plain(line.cases) : ""] : []), plain(line.order_quantity)]);
  const tick = make("input", { type: "checkbox", checked: isPlaced && isSame, "data-key": key, "aria-label": `Ordered from ${name} for ${dayName(date)}`, change: () => mark([group], tick.checked) });
  const printIt = () => {
    chooseForPrint(key);
    print();
    mark([group]);
  };
  return make(
    "article",
    { class: key === printed ? "delivery printed" : "delivery" },
    make("h3", {}, `${name}, for ${dayName(date)}`),
    whole && make("p", { class: whole.flags.length ? "notice screen" : "hint screen" }, termsOf(whole)),
    !isDue(group) && make("p", { class: "hint" }, `This can wait until ${dayName(deadline)}, when you will know more.`),
    isPlaced && !isSame && make("p", { class: "notice screen" }, "This has changed since you ordered it. The earlier amounts count as ordered until you tick it again."),
    tableOf(["Item", "Id", ...(inCases ? ["Cases"] : []), "Units"], rows, ["text", "text wide"]),
    make("p", { class: "actions screen" }, make("label", { class: "tick" }, tick, " Ordered"), action("Print this one", printIt, { class: "link", "aria-label": `Print this one: ${name}`, "data-key": `print ${key}` })),
  );
}

function markdowns(lines) {
  const lastDay = (left) => (left === 1 ? "Today" : left === 2 ? "Tomorrow" : `In ${left - 1} days`);
  const lots = lines.flatMap((line) => line.markdowns.map((lot) => ({ ...lot, line }))).sort((a, b) => a.days_left - b.days_left);
  const row = ({ line, quantity, days_left: left }) => [nameOf(line), plain(quantity), lastDay(left)];
  const priced = lots.filter(({ price }) => price).map((lot) => [...row(lot), money(lot.price)]);
  const waste = lots.filter(({ price }) => !price).map(row);
  return [
    priced.length ? tableOf(["Item", "Units", "Last day", "Price"], priced) : make("p", {}, "Nothing needs marking down today."),
    ...(waste.length ? [make("p", {}, "These will probably expire, and have no marked-down price:"), tableOf(["Item", "Units", "Last day"], waste)] : []),
  ];
}

/** An order that is behind the counts cannot be sent. */
export function showSending(all) {
  const { sheet } = live;
  const focused = document.activeElement.dataset.key;
  byId("sendable").disabled = !sheet || !all.every(({ current }) => current);
  byId("sendable").hidden = !sheet;
  fill(byId("send-missing"), withoutOrder(all));
  if (!sheet) return;
  const { totals } = sheet;
  const fees = totals.delivery_fees;
  fill(
    byId("order-totals"),
    figure("To pay", money(totals.purchase_cost + fees), `For ${counted(totals.items_ordered, "item")}${fees ? `, and ${money(fees)} for delivery` : ""}.`),
    figure("Should earn", money(totals.expected_profit - fees), `After waste of ${money(totals.expected_waste_cost)}.`),
  );
  const groups = deliveries();
  fill(byId("deliveries"), groups.length ? groups.map(delivery) : make("p", {}, "Nothing needs ordering today."), idle(sheet));
  fill(byId("markdowns"), markdowns(sheet.items));
  if (focused) [...byId("deliveries").querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === focused)?.focus();
}

const markDue = () => mark(deliveries().filter(isDue));

for (const format of ["xlsx", "csv"]) {
  on(`order-${format}`, "click", async () => {
    save(await orderAs(format), `order-${shop.round.date}.${format}`);
    markDue();
  });
}
on("order-print", "click", () => {
  chooseForPrint(null);
  print();
  markDue();
});
on("order-placed", "click", markDue);
addEventListener("afterprint", () => printed !== null && chooseForPrint(null));
