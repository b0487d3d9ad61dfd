// Opens the shop, and shows the view that the address names, such as #/order/check.

import { byId } from "./dom.js";
import { guarded, on, showFaults } from "./faults.js";
import * as order from "./order/view.js";
import * as past from "./past/view.js";
import * as shelf from "./shelf/view.js";
import { openExample } from "./shop/example.js";
import { openSlot, shop, whenChanged } from "./shop/shop.js";
import { say } from "./shop/taking.js";
import * as own from "./shop/view.js";

const VIEWS = { order, shelf, past, shop: own };
const TITLES = { order: "Today's order", shelf: "Shelf plan", past: "Check on past sales", shop: "My shop" };

function address() {
  const [, name, step] = location.hash.split("/");
  return Object.hasOwn(VIEWS, name) ? [name, step] : ["order"];
}

function show() {
  const [name, step] = address();
  const isEmpty = name !== "shop" && !shop.goods.problem.items.length;
  document.title = `${TITLES[name]} · freshshelf`;
  sessionStorage.setItem("slot", shop.slot);
  byId("example-note").hidden = shop.slot !== "example";
  byId("start").hidden = !isEmpty;
  for (const part of byId("start").querySelectorAll("[data-view]")) part.hidden = part.dataset.view !== name;
  for (const other of Object.keys(VIEWS)) {
    byId(other).hidden = other !== name || isEmpty;
    byId(`to-${other}`).setAttribute("aria-current", other === name && "page");
  }
  if (!isEmpty) VIEWS[name].show(step);
}

const focusTitle = () => document.querySelector("main > :not([hidden]) .title:not([hidden] *)")?.focus({ preventScroll: true });

for (const button of document.querySelectorAll("[data-example]")) {
  const open = async () => {
    showFaults([]);
    say();
    await openExample(button.dataset.example);
    focusTitle();
    await VIEWS[address()[0]].start?.();
  };
  button.addEventListener("click", guarded(open));
}
on("leave-example", "click", async () => {
  await openSlot("own");
  focusTitle();
});
addEventListener("hashchange", () => {
  // The marks at the cells stay, for whoever came to put them right.
  byId("faults").hidden = true;
  say();
  scrollTo(0, 0);
  const wasOnStep = document.activeElement.closest(".steps");
  show();
  if (!wasOnStep && address()[1] !== "items") focusTitle();
});
whenChanged((what) => what !== "edit" && show());

await openSlot(sessionStorage.getItem("slot") === "example" ? "example" : "own");
