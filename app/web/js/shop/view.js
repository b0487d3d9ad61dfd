// My shop: the files that come in, the items, and the copy that goes to another device.

import { file, forget } from "../api.js";
import { labelled } from "../cells.js";
import { dateName, today } from "../days.js";
import { byId, fill, make, moveTo, save } from "../dom.js";
import { guarded, on, showFaults } from "../faults.js";
import { STORE_FIELDS } from "../fields.js";
import { counted } from "../words.js";
import { asFile, fromFile } from "./format.js";
import { showItems } from "./item-editor.js";
import { jsonIn } from "./reading.js";
import { firstDay, lastDay } from "./sales.js";
import { announce, clearShop, keep, replaceShop, shop } from "./shop.js";
import { stored } from "./storage.js";
import { say, takeFile } from "./taking.js";

export function show(step) {
  const { sales, goods } = shop;
  const count = goods.problem.items.length;
  const isOwn = shop.slot === "own";
  byId("clear-shop").hidden = byId("to-example").hidden = !isOwn;
  byId("items-held").textContent = count && isOwn ? `${counted(count, "item")} so far. A new list replaces them.` : "An id or name, price, cost and shelf life for each.";
  byId("sales-held").textContent = sales
    ? `From ${dateName(firstDay(sales))} to ${dateName(lastDay(sales))}. A new file is added to them.`
    : "A date, an item and a quantity in each row.";
  byId("forget-sales").hidden = !sales;
  byId("next-steps").hidden = !count;
  showEditors();
  if (step === "items") moveTo(byId("items-title"));
}

function showEditors() {
  if (byId("shop").hidden) return;
  fill(byId("store-fields"), STORE_FIELDS.map((kind) => labelled(shop.goods.calendar, kind)));
  showItems();
  const fault = byId("item-table").querySelector(".fault")?.closest("td");
  if (fault) byId("item-table").parentElement.scrollLeft = fault.offsetLeft - innerWidth / 3;
}

/** Emptied, so that choosing the same file again is a change too. */
function chosenIn(input) {
  const [chosen] = input.files;
  input.value = "";
  return chosen;
}

async function load(chosen) {
  const parts = fromFile(await jsonIn(chosen), chosen.name);
  const held = await stored("own", "goods").catch(() => null);
  if (held && !confirm(`Replace the shop in this browser with ${chosen.name}?`)) return;
  showFaults([]);
  await replaceShop("own", parts);
  say(make("p", {}, `Loaded ${chosen.name}, with ${counted(parts.goods.problem.items.length, "item")}.`));
}

for (const input of document.querySelectorAll("[data-table]")) {
  input.addEventListener("change", guarded(() => input.files.length && takeFile(input.dataset.table, chosenIn(input))));
}
on("template", "click", async () => save(await file("import/template?format=xlsx"), "items.xlsx"));
on("save-shop", "click", () => save(new Blob([asFile(shop)], { type: "application/json" }), `freshshelf-${today()}.json`));
on("load-shop", "change", ({ target }) => target.files.length && load(chosenIn(target)));
on("forget-sales", "click", async () => {
  if (!confirm("Remove all sales from this browser?")) return;
  shop.sales = null;
  await keep("sales");
  announce("data");
});
on("clear-shop", "click", async () => {
  if (!confirm("Remove the items, sales, counts and orders from this browser?")) return;
  showFaults([]);
  say();
  if (shop.round.backtest) forget({ id: shop.round.backtest });
  await clearShop();
});
document.addEventListener("marked", showEditors);

// A file is taken for what the box that it is dropped on asks for. Elsewhere it must not open as a page.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const [dropped] = event.dataTransfer.files;
  if (!dropped) return;
  event.preventDefault();
  const table = event.target.closest?.(".drop")?.querySelector("[data-table]").dataset.table;
  if (table) guarded(takeFile)(table, dropped);
});
