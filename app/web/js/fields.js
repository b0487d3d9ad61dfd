// The fields that can be edited, in a shopkeeper's words.

const field = (name, label, options = {}) => ({ name, label, ...options });
const text = true;
const basic = true;

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const WEEKDAY = /^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?$/;

/** `Mon, Thu`, `mon-sat` or `daily` as a list. A date, or any other word, stays as it is. */
function daysOf(entry) {
  const words = entry.toLowerCase().replace(/\s*[-–]\s*/g, "-").split(/[\s,;]+/).filter(Boolean);
  return words.flatMap((word) => {
    const ends = word.split("-");
    if (word === "daily") return WEEKDAYS;
    if (ends.length > 2 || !ends.every((end) => WEEKDAY.test(end))) return [word];
    const [first, last = first] = ends.map((end) => WEEKDAYS.indexOf(end.slice(0, 3)));
    return [...WEEKDAYS, ...WEEKDAYS].slice(first, first + ((last - first + 7) % 7) + 1);
  });
}

const namesOf = (entry) => entry.split(/\s*[,;]\s*/).filter(Boolean);

export const ITEM_FIELDS = [
  field("id", "Id", { text, basic, own: true }),
  field("name", "Name", { text, basic, own: true }),
  field("category", "Category", { text }),
  field("price", "Price", { basic }),
  field("unit_cost", "Cost", { basic }),
  field("shelf_life", "Shelf life (days)", { basic }),
  field("daily_sales", "Sales a day", { basic }),
  field("case_size", "Case size", { basic, fallback: 1 }),
  field("supplier", "Supplier", { text, basic }),
  field("delivery_days", "Delivery days", { text, basic, parse: daysOf }),
  field("lead_time", "Days from order to delivery", { basic, fallback: 1 }),
  field("discount_price", "Marked-down price", { fallback: 0 }),
  field("facing_width", "Facing width", { basic }),
  field("current_facings", "Facings today", { basic }),
  field("current_shelf", "Shelf today", { text }),
  field("min_facings", "Fewest facings", { fallback: 1 }),
  field("max_facings", "Most facings", { fallback: 12 }),
  field("units_per_facing", "Units behind a facing", { fallback: 1 }),
  field("max_refills", "Most refills a day"),
  field("refill_cost", "Cost of a refill", { fallback: 0 }),
  field("sold_by", "Sold by (unit or weight)", { text, parse: (entry) => entry.toLowerCase() }),
  field("min_order", "Smallest order"),
  field("max_order", "Largest order"),
  field("delivery_interval", "Days between deliveries", { basic }),
  field("order_cost", "Cost of an order", { basic, fallback: 0 }),
  field("holding_cost", "Holding cost a day", { fallback: 0 }),
  field("min_fill_rate", "Least demand to serve (0 to 1)"),
  field("freshest_share", "Shoppers who take the newest (0 to 1)", { fallback: 0.4 }),
  field("markdown_share", "Markdowns that sell (0 to 1)", { fallback: 0.5 }),
  field("height", "Height"),
  field("allowed_shelves", "Allowed shelves", { text, parse: namesOf }),
  field("demand_cv", "Demand's variation"),
  field("demand_scale", "Demand scale (α)"),
  field("space_elasticity", "Space elasticity (β)", { fallback: 0.17 }),
  field("decay_rate", "Decay rate (σ)"),
];

export const STORE_FIELDS = [
  field("closed_days", "Closed days", { text, parse: daysOf, hint: "Such as Sun, 2025-12-25. The sales show the usual ones" }),
  field("country", "Country", { text, hint: "For its public holidays, such as GB or DE-BY" }),
];

export const SHELF_FIELDS = [
  field("id", "Shelf", { text }),
  field("width", "Width"),
  field("height", "Clear height"),
  field("demand_factor", "Sales factor", { fallback: 1 }),
];

export const PROBLEM_FIELDS = [
  field("shelf_width", "Shelf width", { hint: "In the unit of the facing widths" }),
  field("shelf_cost", "Cost of the shelf", { hint: "A day, for each unit of width", fallback: 0 }),
  field("change_cost", "Least gain worth a change", { hint: "A day, for each item", fallback: 0 }),
  field("max_changes", "Most items to change", { hint: "Empty for no limit" }),
  field("min_fill", "Fill each shelf to at least", { hint: "Such as 0.95. Empty to allow gaps" }),
  field("category_order", "Categories from the left", { text, parse: namesOf, hint: "With commas. Empty for any order" }),
];

/** What was typed, as a value. Anything doubtful stays text, for the service to explain. */
export function valueOf(kind, typed) {
  const entry = typed.trim();
  if (entry === "") return undefined;
  if (kind.parse) return kind.parse(entry);
  if (kind.text || /^[1-9]\d{0,2},\d{3}$/.test(entry)) return entry;
  const number = Number(entry.replace(",", "."));
  return /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(entry) && Number.isFinite(number) ? number : entry;
}

export const typedForm = (value) => (Array.isArray(value) ? value.join(", ") : String(value ?? ""));

const LABELS = new Map([...ITEM_FIELDS, ...PROBLEM_FIELDS, ...STORE_FIELDS].map(({ name, label }) => [name, label]));
LABELS.set("keep_together", "Keep each category together").set("on_order", "On its way").set("chosen_order", "Your order").set("days_left", "Days left");

export const labelOf = (name) => LABELS.get(name) ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
export const withoutSubject = (message) => message.replace(/^(Item|Shelf) .*?: /, "");

/** A message of the service, with this page's labels for its fields, and names for its ids. */
export function inPageWords(message, items) {
  const nameFor = (id) => items.find((item) => String(item.id) === id)?.name;
  return message.replace(" or in defaults", " or for all items").replace(/'([^']*)'|\b[a-z]+(?:_[a-z]+)+\b/g, (word, quoted) => {
    if (quoted !== undefined) return nameFor(quoted) || word;
    return LABELS.has(word) ? `“${LABELS.get(word)}”` : word;
  });
}
