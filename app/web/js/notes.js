// Warnings: the few that need a look stand out, and the routine ones go behind one line.

import { make } from "./dom.js";
import { inPageWords } from "./fields.js";

/** The same as in app/importing/notes.py. */
export const ROUTINE = new Set([
  "absences", "account", "blank_cells", "closed_days", "column_for_each_date", "counted_stock", "date_order", "decay_rate_assumed",
  "discounted_sales", "filtered_rows", "from_totals", "ids_matched", "ids_trimmed", "ignored_columns", "later_rows",
  "names_as_ids", "old_rows", "renamed_columns", "replaced", "returns", "rows_added_up", "skipped_rows",
  "sold_out_days", "space_elasticity_assumed",
]);

export function notesOf(warnings, assumptions, items, title = "What was assumed") {
  const list = (notes, kind) => {
    const texts = new Set(notes.map(({ message }) => inPageWords(message, items)));
    return make("ul", { class: kind }, [...texts].map((text) => make("li", {}, text)));
  };
  const pressing = warnings.filter(({ code }) => !ROUTINE.has(code));
  const routine = [...assumptions, ...warnings.filter(({ code }) => ROUTINE.has(code))];
  return [
    pressing.length > 0 && list(pressing, "notes notice"),
    routine.length > 0 && make("details", {}, make("summary", {}, title), list(routine, "notes")),
  ].filter(Boolean);
}
