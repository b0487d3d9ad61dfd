// The reasons: one item's curves, and what more shelf is worth.

import { post } from "../api.js";
import { draw, level, line, marker } from "../charts.js";
import { byId } from "../dom.js";
import { counted, money, nameOf, plain, precise, rough, signedMoney, tenths } from "../words.js";

const MOST_CURVES = 2000;
const PROFIT = { title: "Profit a day" };
let current = null;

/** Starts to fetch the curves of a new plan. `free` is its problem without pins. */
export async function showInsight(problem, free, plan) {
  const quick = { ...problem, time_limit: Math.min(problem.time_limit ?? 10, 10) };
  const first = new URLSearchParams({ item: plan.items[0].id });
  const items = post(`curves?widths=false${plan.items.length > MOST_CURVES ? `&${first}` : ""}`, quick);
  const mine = (current = { problem: quick, free, plan, curves: items });
  byId("width-story").textContent = "Working it out…";
  Chart.getChart(byId("width-chart"))?.destroy();
  try {
    const { profit_by_width: points } = await post(`curves?${first}`, quick);
    if (current === mine) showWidths(plan, points);
  } catch (error) {
    if (current === mine) byId("width-story").textContent = error.message;
  }
}

function showWidths(plan, points) {
  const own = points.find(({ width }) => Math.abs(width / plan.space_available - 1) < 1e-9);
  const near = (part) => points.find(({ width }) => Math.abs(width / own.width - part) < 1e-6);
  const [more, less] = [near(1.1), near(0.9)];
  const story = [
    `At the margin, one more unit of width${plan.shelves ? " on the best shelf" : ""} is worth ${rough(plan.space_price)} a day.`,
    more && `A tenth more width (${precise(more.width - own.width)}) would add ${money(more.profit - own.profit)} a day.`,
    less ? `A tenth less would cost ${money(own.profit - less.profit)}.` : "With a tenth less, no plan was found.",
  ].filter(Boolean).join(" ");
  byId("width-story").textContent = story;
  const series = [
    line("Best profit", points.map(({ width, profit }) => ({ x: width, y: profit }))),
    marker("Your shelf", { x: own.width, y: own.profit }, "rectRot", "#f8cf8b"),
  ];
  draw("width-chart", series, { title: plan.shelves ? "Width of all shelves" : "Shelf width" }, PROFIT, `Best profit by width. ${story}`);
}

function story(item) {
  const next = item.next_facing_gain === null ? "" : ` One more facing would make a difference of ${signedMoney(item.next_facing_gain)} a day, before counting the space that it takes from others.`;
  if (!item.facings) return `Not stocked. ${item.drop_reason}`;
  const empty = item.empty_shelf_days >= 0.05 ? ` The shelf is empty for the last ${tenths(item.empty_shelf_days)} days.` : "";
  return (
    `Give it ${counted(item.facings, "facing")}, and order ${counted(item.order_quantity, "unit")} every ` +
    `${item.cycle_length === 1 ? "day" : counted(item.cycle_length, "day")}. It sells ${tenths(item.sales_per_day)} a day, ` +
    `needs ${tenths(item.refills_per_day)} refills a day, and earns ${money(item.profit)} a day.${empty}${next}`
  );
}

async function curvesOf(state, id, pinned) {
  const alone = async (problem) => (await post(`curves?${new URLSearchParams({ item: id, widths: false })}`, problem)).items[0];
  const curves = (await state.curves).items.find((each) => each.id === id) ?? (await alone(state.problem));
  if (!pinned) return curves;
  // A pin is a bound on facings, and would cut the curve short.
  const wider = (await alone({ ...state.free, time_limit: state.problem.time_limit })).profit_by_facings;
  return wider.length > curves.profit_by_facings.length ? { ...curves, profit_by_facings: wider } : curves;
}

export async function showItem(id, pinned) {
  const state = current;
  const item = state.plan.items.find((each) => each.id === id);
  state.shown = id;
  byId("item-title").textContent = nameOf(item);
  byId("item-story").textContent = story(item);
  byId("pin-facings").value = item.facings;
  const curves = await curvesOf(state, id, pinned).catch(() => null);
  if (state !== current || state.shown !== id) return;
  const profits = (curves?.profit_by_facings ?? []).map(({ facings, profit }) => ({ x: facings, y: profit }));
  const today = item.facings - item.facings_change;
  const byFacings = [
    line("Profit", profits),
    marker("Plan", { x: item.facings, y: item.profit }, "rectRot", "#f8cf8b"),
    item.facings_change && marker("Today", { x: today, y: item.profit - item.gain }, "circle", "#fff"),
  ];
  const listed = profits.map(({ x, y }) => `${x}: ${money(y)}`).join("; ");
  draw("facings-chart", byFacings, { title: "Facings", ticks: { precision: 0 } }, PROFIT, `Profit by facings. ${listed}`);
  const stock = (curves?.stock_over_cycle ?? []).map(({ day, stock: units }) => ({ x: day, y: units }));
  const overCycle = [
    line("Stock", stock, 0, { pointRadius: 0, pointStyle: "line" }),
    stock.length && level("What the display holds", curves.display, 0, stock.at(-1).x),
  ];
  const falls = `Stock falls from ${plain(item.order_quantity)} to ${plain(item.surplus)}.`;
  draw("stock-chart", overCycle, { title: "Days since the delivery" }, { title: "Units", min: 0 }, falls);
}
