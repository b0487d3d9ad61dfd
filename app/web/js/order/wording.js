// A line of the order in a few words.

import { dayName } from "../days.js";
import { inPageWords } from "../fields.js";
import { shop } from "../shop/shop.js";
import { counted, plain } from "../words.js";
import { morning } from "./round.js";

export const isInCases = (line) => line.cases !== null && line.cases !== line.order_quantity;
const quantityOf = (line) => (isInCases(line) ? counted(line.cases, "case") : plain(line.order_quantity));

export const lacksOnlyCount = ({ item, line }) => Boolean(line?.reason) && line.forecast.length > 0 && !(item.id in morning().counts);

/** Why it has no order, or "". */
export function whyNone(state) {
  if (lacksOnlyCount(state)) return "Not counted yet.";
  return state.fault ?? inPageWords(state.line?.reason ?? "", []);
}

export const looksOf = ({ line }) => (line?.flags ?? []).map(({ message }) => inPageWords(message, []));

/** Two short lines, for a row of a list. */
export function briefly(state) {
  const { line, fault } = state;
  if (!line && !fault) return ["…", ""];
  if (lacksOnlyCount(state)) return ["–", "not counted"];
  if (fault || line.reason) return ["No order", "see why"];
  return [line.order_quantity ? quantityOf(line) : "None", `for ${dayName(line.delivery_date).replace(",", "")}`];
}

export function comingOf({ orders }) {
  const when = (date) => (date === shop.round.date ? "today" : dayName(date));
  return orders.filter(({ quantity }) => quantity).map(({ quantity, date }) => `${plain(quantity)} due ${when(date)}`).join(", ");
}
