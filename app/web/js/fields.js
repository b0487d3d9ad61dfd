// The fields that can be edited, in a shopkeeper's words.

const field = (name, label, options = {}) => ({ name, label, ...options });
const text = true;
const basic = true;

export const ITEM_FIELDS = [
  field("id", "Id", { text, basic, own: true }),
  field("name", "Name", { text, basic, own: true }),
  field("category", "Category", { text }),
  field("facing_width", "Facing width", { basic }),
  field("price", "Price", { basic }),
  field("unit_cost", "Cost", { basic }),
  field("discount_price", "Marked-down price", { fallback: 0 }),
  field("daily_sales", "Sales a day", { basic }),
  field("shelf_life", "Shelf life (days)", { basic }),
  field("current_facings", "Facings today", { basic }),
  field("min_facings", "Fewest facings", { fallback: 1 }),
  field("max_facings", "Most facings", { fallback: 12 }),
  field("units_per_facing", "Units behind a facing", { fallback: 1 }),
  field("case_size", "Case size", { fallback: 1 }),
  field("min_order", "Smallest order"),
  field("max_order", "Largest order"),
  field("delivery_interval", "Days between deliveries", { basic }),
  field("order_cost", "Cost of an order", { basic, fallback: 0 }),
  field("holding_cost", "Holding cost a day", { fallback: 0 }),
  field("height", "Height"),
  field("allowed_shelves", "Allowed shelves", { text, list: true }),
  field("demand_scale", "Demand scale (α)"),
  field("space_elasticity", "Space elasticity (β)", { fallback: 0.17 }),
  field("decay_rate", "Decay rate (σ)"),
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
];

/** What was typed, as a value. Anything doubtful stays text, for the service to explain. */
export function valueOf(kind, typed) {
  const entry = typed.trim();
  if (entry === "") return undefined;
  if (kind.list) return entry.split(/\s*[,;]\s*/).filter(Boolean);
  if (kind.text || /^[1-9]\d{0,2},\d{3}$/.test(entry)) return entry;
  const number = Number(entry.replace(",", "."));
  return /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(entry) && Number.isFinite(number) ? number : entry;
}

export const typedForm = (value) => (Array.isArray(value) ? value.join(", ") : String(value ?? ""));

const LABELS = new Map([...ITEM_FIELDS, ...PROBLEM_FIELDS].map(({ name, label }) => [name, label]));

/** A message of the service, with this page's labels for its fields, and names for its ids. */
export function inPageWords(message, items) {
  const nameFor = (id) => items.find((item) => String(item.id) === id)?.name;
  return message.replace(/'([^']*)'|\b[a-z]+(?:_[a-z]+)+\b/g, (word, quoted) => {
    if (quoted !== undefined) return nameFor(quoted) || word;
    return LABELS.has(word) ? `“${LABELS.get(word)}”` : word;
  });
}
