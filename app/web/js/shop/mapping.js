// Shows a file's first rows, and lets the person say what each column is.

import { post, Refusal } from "../api.js";
import { action, byId, fill, make } from "../dom.js";
import { labelOf } from "../fields.js";

const TITLES = { items: "item list", history: "sales", counts: "counts" };
const LABELS = { id: "Item id", quantity: "Quantity sold", stock: "Count" };
const CHOICES = {
  decimal: ["Decimal mark", { point: "Point: 1.99", comma: "Comma: 1,99" }],
  date_order: ["Dates", { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day", ydm: "Day and month swapped" }],
  repeated_rows: ["Equal rows", { once: "Count once", add: "Add up" }],
  period: ["A row covers", { day: "A day", week: "A week, from its date", week_ending: "A week, up to its date", month: "A month" }],
};
const ROWS_SHOWN = 4;

/** POST /import/read or /import/preview. `options` are one table's part of a saved mapping. */
export function read(route, { table, file, options = {}, catalogue, date }) {
  const form = new FormData();
  form.append("file", file);
  if (catalogue) form.append("catalogue", new Blob([JSON.stringify(catalogue)]));
  const query = new URLSearchParams({ table, mapping: JSON.stringify({ version: 1, [table]: options }), ...(date && { date }) });
  return post(`import/${route}?${query}`, form);
}

/** An item list with bad cells can be corrected in the page. */
export const hasOnlyBadCells = ({ item_rows: rows, errors }) =>
  Boolean(rows) && errors.every(({ path, code }) => /^items:\d+:\w/.test(path) && code !== "ambiguous");

const select = (label, entries, chosen, change) =>
  make("select", { "aria-label": label, change: ({ target }) => change(target.value) }, entries.map(([value, text]) => make("option", { value, selected: value === (chosen ?? "") }, text)));

class Question {
  turn = 0;

  constructor(asked, preview) {
    [this.asked, this.preview, this.options] = [asked, preview, structuredClone(asked.options ?? {})];
  }

  async set(name, value) {
    if (value === "" || value === false) delete this.options[name];
    else this.options[name] = value;
    const mine = ++this.turn;
    byId("mapping-use").disabled = true;
    const preview = await read("preview", { ...this.asked, options: this.options }).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
      return { ...this.preview, item_rows: null, questions: [], errors: error.errors };
    });
    if (mine !== this.turn) return;
    this.preview = preview;
    this.draw();
  }

  /** By its header where that is clear, since tomorrow's file may have the columns in another order. */
  keyOf({ letter, header }) {
    const alike = this.preview.columns.filter((other) => other.header.toLowerCase() === header.toLowerCase());
    return this.preview.header_row && alike.length === 1 && /^[^=]{3,199}$/.test(header) ? header : letter;
  }

  said(column) {
    return this.options.column?.find((entry) => entry.startsWith(`${this.keyOf(column)}=`))?.split("=").at(-1);
  }

  readAs(key, field) {
    const others = (this.options.column ?? []).filter((entry) => !entry.startsWith(`${key}=`) && !(field && entry.endsWith(`=${field}`)));
    this.set("column", [...others, `${key}=${field}`]);
  }

  answer({ option, value }) {
    if (option === "column") this.readAs(...value.split("="));
    else this.set(option, ["where", "means"].includes(option) ? [...(this.options[option] ?? []), value] : value);
  }

  /** One at a time, with a button for each answer. */
  question() {
    const { questions = [], warnings } = this.preview;
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    const ofZone = warnings.some(({ code }) => code === "utc_times") && {
      message: "The times are in UTC, so a sale may land on the wrong day.",
      answers: [{ label: `the shop is in ${zone}`, option: "time_zone", value: zone }],
    };
    const asked = questions[0] ?? ofZone;
    const button = (answer) => action(answer.label[0].toUpperCase() + answer.label.slice(1), () => this.answer(answer));
    return asked && make("div", { class: "notice", role: "group", "aria-label": "Question" }, asked.message, make("p", { class: "actions" }, asked.answers.map(button)));
  }

  column(column, at) {
    const { fields, rows, header_row: header } = this.preview;
    const key = this.keyOf(column);
    const change = (field) => this.readAs(key, field);
    const offered = fields.map(({ name }) => [name, LABELS[name] ?? labelOf(name)]);
    const title = header && column.header ? column.header : `Column ${column.letter}`;
    const cells = rows.filter(({ row }) => row > (header ?? 0)).slice(0, ROWS_SHOWN).map((row) => make("li", {}, row.cells[at] || "\u00a0"));
    const chooser = select(`Column ${column.letter}, ${title}`, [["", "Ignore it"], ...offered], this.said(column) ?? column.field, change);
    return make("div", { class: chooser.value && "taken" }, make("strong", {}, title), make("ul", {}, cells), chooser);
  }

  choice(name, label, entries, blank = "Detect") {
    return make("label", {}, label, select(label, [["", blank], ...entries], this.options[name], (value) => this.set(name, value)));
  }

  typed(name, label, hint, parse = (text) => text) {
    const value = [this.options[name] ?? []].flat().join("; ");
    const change = ({ target }) => this.set(name, target.value.trim() && parse(target.value.trim()));
    return make("label", {}, label, make("input", { value, change, "aria-label": label }), make("small", {}, hint));
  }

  otherOptions() {
    const ofSales = this.asked.table === "history";
    const several = (text) => text.split(/\s*;\s*/).filter(Boolean);
    const choices = Object.entries(CHOICES).filter(([name]) => ofSales || name !== "period");
    return [
      ...choices.map(([name, [label, values]]) => this.choice(name, label, Object.entries(values))),
      ofSales && make("label", {}, "Quantities", select("Quantities", [["", "Are in a column"], ["rows", "Each row is one unit"]], this.options.count_rows ? "rows" : "", (value) => this.set("count_rows", Boolean(value)))),
      this.typed("tax_rate", "Tax in the prices (%)", "If they include it", (text) => Number(text.replace(",", ".").replace("%", "")) || text),
      this.typed("where", "Only the rows where", "Such as Type=Sale; Till!=9", several),
      this.typed("means", "What cells mean", "Such as Type=RTN=return", several),
      ofSales && this.typed("time_zone", "The shop's time zone", "Such as Europe/Paris"),
      this.typed("keep", "Items to keep in any case", "Their names, with ; between", several),
      this.typed("encoding", "Encoding", "Such as windows-1252"),
    ];
  }

  draw() {
    const { sheets, stores, columns, errors } = this.preview;
    const focused = document.activeElement.getAttribute("aria-label");
    const named = (names) => names.map((name) => [name, name]);
    fill(
      byId("mapping-choices"),
      this.question(),
      (sheets.length > 1 || this.options.sheet) && this.choice("sheet", "Sheet", named(sheets)),
      (stores.length > 1 || this.options.store) && this.choice("store", "Store", named(stores), "Choose one"),
    );
    fill(byId("mapping-columns"), columns.map((column, at) => this.column(column, at)));
    fill(byId("mapping-options"), this.otherOptions());
    fill(byId("mapping-errors"), this.complaints().map((text) => make("li", {}, text)));
    byId("mapping-more").open ||= errors.some(({ message }) => /decimal|date_order|period|count_rows|tax_rate|encoding/.test(message));
    byId("mapping-use").disabled = errors.length > 0 && !hasOnlyBadCells(this.preview);
    [...byId("mapping").querySelectorAll("[aria-label]")].find((control) => control.getAttribute("aria-label") === focused)?.focus();
  }

  /** The service's advice on a missing column is for a command line, so that is said anew. */
  complaints() {
    const { errors, fields, columns, stores } = this.preview;
    const isLack = ({ code, path }) => code === "no_header" || (code.startsWith("missing") && path.includes("::"));
    const taken = columns.map((column) => this.said(column) ?? column.field);
    const lacking = fields.filter(({ name, required }) => required && name !== "facing_width" && !taken.includes(name) && !(name === "id" && taken.includes("name")));
    if (errors.some(isLack) && lacking.length && columns.length) {
      return [`Still to find: ${lacking.map(({ name }) => LABELS[name] ?? labelOf(name)).join(", ")}.`];
    }
    if (errors.length && stores.length > 1 && !this.options.store) return ["The file holds several stores. Choose yours."];
    const isAsked = ({ message }) => this.preview.questions?.some((question) => message.startsWith(question.message));
    if (errors.length && errors.every(isAsked)) return ["Answer the question above."];
    return errors.filter((error) => !isAsked(error)).slice(0, 4).map(({ message }) => message);
  }
}

/** Resolves to the options that were settled on, or to null. */
export function askAbout(asked, preview) {
  const [dialog, question] = [byId("mapping"), new Question(asked, preview)];
  byId("mapping-title").textContent = `What is in ${asked.file.name}?`;
  byId("mapping-hint").textContent = `Say what each column of the ${TITLES[asked.table]} is. This is remembered for the next file.`;
  byId("mapping-more").open = false;
  dialog.returnValue = "";
  question.draw();
  dialog.showModal();
  return new Promise((resolve) => {
    const closed = () => {
      question.turn++;
      resolve(dialog.returnValue === "use" ? question.options : null);
    };
    dialog.addEventListener("close", closed, { once: true });
  });
}

for (const [id, value] of [["mapping-use", "use"], ["mapping-cancel", ""]]) {
  byId(id).addEventListener("click", () => byId("mapping").close(value));
}
