// One line in full: its reasons, its recent sales and forecast, and the means to change it.

import { addDays, isDay, weekdayName } from "../days.js";
import { action, byId, fill, make, tableOf, write } from "../dom.js";
import { typedForm, valueOf } from "../fields.js";
import { valueFor } from "../shop/department.js";
import { soldOn } from "../shop/sales.js";
import { keep, shop } from "../shop/shop.js";
import { amount, counted, money, nameOf, plain } from "../words.js";
import { refresh, states, whenUpdated } from "./live.js";
import { enter, isOnItsWay, morning, totalOf } from "./round.js";
import { looksOf, whyNone } from "./wording.js";

const NUMBER = { inputmode: "decimal", autocomplete: "off" };
const tidy = (number) => Number(number.toFixed(6));

export function countField(item, attributes = {}) {
  const input = make("input", { ...NUMBER, class: "large", "aria-label": `Count of ${nameOf(item)}`, ...attributes });
  input.addEventListener("focus", () => input.select());
  input.addEventListener("input", () => {
    enter("counts", item.id, valueOf({}, input.value));
    refresh();
  });
  return input;
}

/** Never while it is being typed in, where "1." would turn into "1". */
function showValue(input, value) {
  if (input !== document.activeElement && input.value !== typedForm(value)) input.value = typedForm(value);
  if (typeof value === "string") input.setAttribute("aria-invalid", "true");
  else input.removeAttribute("aria-invalid");
}

export const showCount = (input, id) => showValue(input, totalOf(morning().counts[id]));

/** The last two weeks above the coming one, so that each weekday stands over its own kind. */
function weeks(id, forecast) {
  const days = [0, 1, 2, 3, 4, 5, 6].map((ahead) => addDays(shop.round.date, ahead));
  const past = (back) => days.map((day) => soldOn(shop.sales, id, addDays(day, -back)));
  const rows = [["Week before", past(14)], ["Last 7 days", past(7)], ["Forecast", forecast.map((quantity) => ({ quantity }))]].filter(([, cells]) => cells.some(Boolean));
  const most = Math.max(...rows.flatMap(([, cells]) => cells.map((cell) => cell?.quantity ?? 0)), 1e-9);
  const bar = (cell) => {
    const element = make("span", { class: "bar" }, cell ? `${amount(cell.quantity)}${cell.soldOut ? "*" : ""}` : "–");
    element.style.setProperty("--part", `${(100 * Math.max(cell?.quantity ?? 0, 0)) / most}%`);
    return element;
  };
  const soldOut = rows.some(([, cells]) => cells.some((cell) => cell?.soldOut));
  return [
    rows.length > 0 && tableOf(["", ...days.map(weekdayName)], rows.map(([label, cells]) => [label, ...cells.map(bar)])),
    soldOut && make("small", {}, "* Sold out that day"),
  ];
}

/** `step` is the units in a case. */
function costOf({ choice_costs: cost, best_quantity: best, order_quantity: chosen }, step) {
  if (best === chosen) return "That is the advised order.";
  const advice = `the advised ${step === 1 ? plain(best) : counted(tidy(best / step), "case")}`;
  if (Math.abs(cost) < 0.005) return `Your order should earn the same as ${advice}.`;
  return `Your order should earn ${money(Math.abs(cost))} ${cost > 0 ? "less" : "more"} than ${advice}.`;
}

function unitsIn(text) {
  const value = valueOf({}, text) ?? 0;
  return typeof value === "number" && value >= 0 ? value : null;
}

/** The orders on their way, to correct for a short or late delivery, or to add to. */
function deliveries(item) {
  const list = make("div");
  const changed = () => {
    keep("round");
    refresh();
  };
  const row = (order) => {
    const set = (name, read) => ({ target }) => {
      const value = read(target.value);
      target.setAttribute("aria-invalid", value === null);
      if (value !== null) order[name] = value;
      changed();
    };
    return make(
      "p",
      { class: "actions" },
      make("input", { ...NUMBER, class: "short", value: order.quantity, "aria-label": "Units on their way", input: set("quantity", unitsIn) }),
      "due on",
      make("input", { type: "date", value: order.date, min: shop.round.date, "aria-label": "Day of the delivery", input: set("date", (day) => (isDay(day) ? day : null)) }),
    );
  };
  const draw = () => fill(list, shop.round.orders.filter((order) => order.id === item.id && isOnItsWay(order)).map(row));
  const add = () => {
    shop.round.orders.push({ id: item.id, quantity: 0, date: shop.round.date, placed: null });
    draw();
    list.lastChild.firstChild.select();
  };
  draw();
  const hint = make("small", {}, "In units. Correct a short or late delivery here; 0 cancels it.");
  return make("details", {}, make("summary", {}, "On its way"), hint, list, action("Add a delivery", add, { class: "link" }));
}

export class LineCard {
  constructor(item) {
    const size = valueFor(item, "case_size");
    [this.item, this.step] = [item, size > 0 ? size : 1];
    const unit = this.step === 1 ? "" : `, in cases of ${plain(size)}`;
    this.count = countField(item);
    this.order = make("input", { ...NUMBER, class: "large", "aria-label": `Order of ${nameOf(item)}${unit}`, input: () => this.choose(valueOf({}, this.order.value)) });
    this.order.addEventListener("focus", () => this.order.select());
    this.order.addEventListener("blur", () => this.show(this.state));
    const nudge = (text, label, by) => action(text, () => this.choose(Math.max(tidy((Number(this.order.value) || 0) + by), 0)), { class: "large", "aria-label": `${label} of ${nameOf(item)}` });
    this.stepper = make("fieldset", { class: "stepper" }, make("legend", {}, `Order${unit}`), nudge("−", "One fewer", -1), this.order, nudge("+", "One more", 1));
    this.back = action("Back to the advised order", () => this.restore(), { class: "link" });
    [this.looks, this.cost, this.story, this.weeks] = [make("ul", { class: "notes notice" }), make("strong", { role: "status" }), make("p"), make("div", { class: "weeks" })];
    const fields = make("div", { class: "entries" }, make("label", {}, "Count", this.count), this.stepper);
    this.element = make("article", { class: "line" }, make("h3", {}, nameOf(item)), this.looks, fields, make("p", { class: "cost" }, this.cost, " ", this.back), this.weeks, this.story, deliveries(item));
  }

  choose(cases) {
    enter("chosen", this.item.id, typeof cases === "number" ? tidy(cases * this.step) : cases);
    if (typeof cases === "number") showValue(this.order, cases);
    refresh();
  }

  /** Its button is about to vanish, so the focus needs another place. */
  restore() {
    this.choose(undefined);
    this.stepper.lastChild.focus();
  }

  show(state) {
    const { line, current } = (this.state = state);
    const [chosen, none] = [morning().chosen[this.item.id], whyNone(state)];
    const units = chosen ?? line?.best_quantity;
    showCount(this.count, this.item.id);
    showValue(this.order, typeof units === "number" ? tidy(units / this.step) : units);
    this.stepper.disabled = Boolean(none) && chosen === undefined;
    this.back.hidden = chosen === undefined;
    this.element.classList.toggle("stale", !current);
    write(this.cost, chosen === undefined || none ? "" : current ? costOf(line, this.step) : "Working out what that costs…");
    if (line === this.drawn && !none) return;
    this.drawn = line;
    fill(this.looks, [none, ...looksOf(state)].filter(Boolean).map((text) => make("li", {}, text)));
    fill(this.weeks, weeks(this.item.id, line?.forecast ?? []));
    write(this.story, none ? "" : (line?.explanation ?? ""));
  }
}

let opened = null;

function update() {
  const state = byId("line-dialog").open && states().find(({ item }) => item === opened.item);
  if (state) opened.show(state);
}

export function openLine(item) {
  opened = new LineCard(item);
  fill(byId("line-holder"), opened.element);
  byId("line-dialog").setAttribute("aria-label", nameOf(item));
  byId("line-dialog").showModal();
  update();
}

whenUpdated(update);
