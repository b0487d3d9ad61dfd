// Turns the user's files into a problem, through POST /import.

import { post, Refusal } from "./api.js";
import { byId, listIn, make } from "./dom.js";
import { ITEM_FIELDS, typedForm } from "./fields.js";
import { sheetRows } from "./item-editor.js";

const DECIMALS = { point: "Point: 1.99", comma: "Comma: 1,99" };
const DATES = { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day" };
const OPTIONS = [
  ["decimal", "Item list: decimal mark", DECIMALS],
  ["sheet", "Item list: sheet"],
  ["encoding", "Item list: encoding"],
  ["history_decimal", "History: decimal mark", DECIMALS],
  ["history_sheet", "History: sheet"],
  ["history_encoding", "History: encoding"],
  ["date_order", "History: dates", DATES],
];
const mapping = new Map();

const choices = (entries, chosen) =>
  entries.map(([value, label]) => make("option", { value, selected: value === chosen }, label));

byId("reading-options").append(
  ...OPTIONS.map(([name, label, values]) => {
    const control = values
      ? make("select", { name }, choices([["", "Detect"], ...Object.entries(values)]))
      : make("input", { name, placeholder: "Detect" });
    return make("label", {}, label, control);
  }),
);

const isOfHistory = (name) => /^(history_|date_)/.test(name);

function options(ofHistory) {
  const controls = [...byId("reading-options").querySelectorAll("[name]")];
  return controls.filter(({ name, value }) => value && isOfHistory(name) === ofHistory).map(({ name, value }) => [name, value]);
}

export function forgetReading() {
  mapping.clear();
  for (const control of byId("reading-options").querySelectorAll("[name]")) control.value = "";
  byId("reading-columns").replaceChildren();
  byId("reading").hidden = true;
  listIn(byId("file-notes"), []);
}

async function imported(files, query) {
  const form = new FormData();
  for (const [name, content] of Object.entries(files)) form.append(name, content);
  byId("reading").hidden = false;
  try {
    // The shelf is set in the page, so any width will do here.
    return await post(`import?${new URLSearchParams([...query, ["shelf_width", "1"]])}`, form);
  } catch (error) {
    byId("reading").open ||= !error.errors?.every(({ path }) => /^items:\d/.test(path));
    throw error;
  }
}

/** The file's problem, bad cells included, and the faults in it. */
export async function readItems(file) {
  if (/\.json$/i.test(file.name)) return { problem: await readJson(file), errors: [] };
  const columns = [...mapping].map(([header, field]) => ["column", `${header}=${field}`]);
  const { preview, warnings } = await imported({ items: file }, [...options(false), ...columns, ["preview", "true"]]);
  for (const { row, cells } of preview.rows) sheetRows.set(cells, row);
  showColumns(preview.columns);
  listIn(byId("file-notes"), warnings.map(({ message }) => message));
  byId("reading").open ||= preview.errors.some(({ path }) => !/^items:\d/.test(path));
  return { problem: { items: preview.rows.map(({ cells }) => cells) }, errors: preview.errors };
}

async function readJson(file) {
  const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  const isTable = (value) => Array.isArray(value) && value.every(isRecord);
  let problem;
  try {
    problem = JSON.parse(await file.text());
  } catch (error) {
    throw Refusal.saying(`${file.name} is not valid JSON: ${error.message}.`);
  }
  if (!isTable(problem?.items) || !isTable(problem.shelves ?? []) || !isRecord(problem.defaults ?? {})) {
    throw Refusal.saying(`${file.name} is not a problem for POST /solve, with a list of items.`);
  }
  return problem;
}

function showColumns(columns) {
  const fields = [["", "Ignore it"], ...ITEM_FIELDS.map(({ name, label }) => [name, label])];
  byId("reading-columns").replaceChildren(
    ...columns.map(({ letter, header, field }) => {
      const change = ({ target }) => mapping.set(header, target.value);
      return make("label", {}, `Column ${letter}, “${header}”`, make("select", { change }, choices(fields, field ?? "")));
    }),
  );
}

/** Gives the items their demand from a history. The table goes up as edited, not as it was saved. */
export async function joinHistory(problem, history) {
  const names = ITEM_FIELDS.map(({ name }) => name).filter((name) => problem.items.some((item) => name in item));
  const quoted = (value) => `"${typedForm(value).replaceAll('"', '""')}"`;
  const lines = [names, ...problem.items.map((item) => names.map((name) => item[name]))];
  const table = new File(["\ufeff", lines.map((line) => line.map(quoted).join(",")).join("\n")], "items.csv");
  const defaults = Object.entries(problem.defaults).map(([name, value]) => ["default", `${name}=${typedForm(value)}`]);
  problem.items.forEach((item, index) => sheetRows.set(item, index + 2));
  const answer = await imported({ items: table, history }, [...options(true), ...defaults, ["decimal", "point"]]);
  problem.items = answer.problem.items;
  listIn(byId("file-notes"), answer.warnings.map(({ message }) => message));
}
