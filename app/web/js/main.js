// The way through the page: a problem comes in, is edited, and becomes a plan.

import { file, get } from "./api.js";
import { offerComparison } from "./compare.js";
import { byId, save } from "./dom.js";
import { guarded, showFaults } from "./faults.js";
import { forgetReading, joinHistory, readItems } from "./files.js";
import { showInsight, showItem } from "./insight.js";
import { highlight, showOrders } from "./order-sheet.js";
import { planFor } from "./planning.js";
import { showPins, showPlanogram, showSummary } from "./summary.js";

const FROM_HISTORY = /:(daily_sales|demand_scale|price|unit_cost)$/;

let problem = null;
let pins = new Map();
let historyIsNew = false;
let solved = null;
let chosen = null;
let turn = 0;

const guard = (action) => guarded(() => problem, action);
const on = (target, type, action) => target.addEventListener(type, guard(action));

function open(given, errors = []) {
  problem = given && { ...given, defaults: given.defaults ?? {} };
  [pins, chosen] = [new Map(), null];
  turn++;
  byId("problem").hidden = !problem;
  byId("result").hidden = true;
  showFaults(problem, errors);
}

async function openFile() {
  const [chosenFile] = byId("items-file").files;
  if (!chosenFile) return;
  const { items, defaults, ...shelf } = problem ?? {};
  const again = chosenFile === openFile.last;
  openFile.last = chosenFile;
  if (!again) open(null);
  const read = await readItems(chosenFile);
  historyIsNew = byId("history-file").files.length > 0;
  const errors = read.errors.filter(({ code, path }) => !(historyIsNew && code.startsWith("missing") && FROM_HISTORY.test(path)));
  open(again ? { ...shelf, defaults, ...read.problem } : read.problem, errors);
  byId("items").open = true;
  if (!errors.length && !again) byId("shelf-fields").querySelector("input").focus();
}

function pinned(free, wanted) {
  const pin = (item) => {
    const facings = wanted.get(String(item.id));
    return facings === undefined ? item : { ...item, min_facings: facings, max_facings: facings };
  };
  return { ...free, items: free.items.map(pin) };
}

/** A pin that leaves no plan is not kept. */
async function solve(wanted = pins) {
  const mine = ++turn;
  byId("status").textContent = "Planning…";
  try {
    if (historyIsNew) await joinHistory(problem, byId("history-file").files[0]);
    historyIsNew = false;
    const { algorithm, parameters, iterations, ...free } = structuredClone(problem);
    const ids = new Set(free.items.map(({ id }) => String(id)));
    wanted = new Map([...wanted].filter(([id]) => ids.has(id)));
    const unpinned = await planFor(free);
    const asked = pinned(free, wanted);
    const answer = wanted.size ? await planFor(asked) : unpinned;
    const picture = await answer.as("svg");
    if (mine !== turn) return;
    solved?.release?.();
    if (answer !== unpinned) unpinned.release?.();
    [pins, solved] = [wanted, answer];
    await present(asked, free, unpinned.plan, picture);
  } finally {
    if (mine === turn) byId("status").textContent = "";
  }
}

async function present(asked, free, freePlan, picture) {
  const { plan } = solved;
  showFaults(problem, []);
  showSummary(plan);
  showPins(plan, freePlan, pins, guard((id) => solve(new Map([...pins].filter(([other]) => other !== id)))));
  showOrders(plan, visit);
  await showPlanogram(picture);
  offerComparison(asked, plan);
  byId("result").hidden = false;
  byId("stale").hidden = true;
  showInsight(asked, free, plan);
  choose((plan.items.find(({ id }) => id === chosen) ?? plan.items.find(({ facings }) => facings) ?? plan.items[0]).id);
  moveTo(byId("result-title"));
}

function moveTo(heading) {
  heading.focus({ preventScroll: true });
  heading.scrollIntoView();
}

function choose(id) {
  chosen = id;
  highlight(id);
  showItem(id, pins.has(id));
}

function visit(id) {
  choose(id);
  moveTo(byId("item-title"));
}

for (const button of document.querySelectorAll("[data-example]")) {
  on(button, "click", async () => {
    forgetReading();
    byId("items-file").value = byId("history-file").value = "";
    byId("items").open = historyIsNew = false;
    open(await get(`examples/${button.dataset.example}`));
    await solve();
  });
}
for (const button of document.querySelectorAll("[data-format]")) {
  on(button, "click", async () => save(await solved.as(button.dataset.format), `plan.${button.dataset.format}`));
}
on(byId("items-file"), "change", () => {
  forgetReading();
  return openFile();
});
on(byId("history-file"), "change", () => {
  historyIsNew = byId("history-file").files.length > 0;
  document.dispatchEvent(new Event("edited"));
});
on(byId("reading"), "change", ({ target }) => {
  if (!/^(history_|date_)/.test(target.name)) return openFile();
  historyIsNew = byId("history-file").files.length > 0;
});
on(byId("template"), "click", async () => save(await file("import/template?format=xlsx"), "items.xlsx"));
on(byId("problem"), "submit", () => solve());
on(byId("pin-form"), "submit", () => solve(new Map(pins).set(chosen, byId("pin-facings").valueAsNumber)));
on(byId("print"), "click", () => print());
on(byId("planogram"), "click", ({ target }) => {
  const id = target.closest("[data-item]")?.dataset.item;
  if (solved.plan.items.some((item) => item.id === id)) visit(id);
});
document.addEventListener("edited", () => (byId("stale").hidden = false));

// A file dropped on the history's field is the history. Anywhere else it is the item list.
addEventListener("dragover", (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
});
addEventListener("dragleave", () => byId("drop").classList.remove("over"));
addEventListener("drop", (event) => {
  event.preventDefault();
  byId("drop").classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  const input = event.target.closest?.("#drop label")?.control ?? byId("items-file");
  input.files = event.dataTransfer.files;
  input.dispatchEvent(new Event("change"));
});
