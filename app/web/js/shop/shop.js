// The shop that all views share. The example has a slot of its own, so it never touches a user's.

import { Refusal } from "../api.js";
import { today } from "../days.js";
import { byId } from "../dom.js";
import { emptyShop, opened, PARTS, VERSION } from "./format.js";
import { isBehind, store, stored, whenStoredElsewhere } from "./storage.js";

/** `isFollowing` while the last change came from another tab. */
export const shop = { slot: "own", isFollowing: false, ...emptyShop() };

const listeners = [];
const unsaved = new Set();
/** What is stored but cannot be opened is never written over, unless the user replaces the shop. */
let unreadable = null;

/** `what` is "shop" for another shop, "data" for new parts, "edit" for a typed cell, or "round" from another tab. */
export const whenChanged = (listener) => listeners.push(listener);
export const announce = (what) => listeners.forEach((listener) => listener(what));

function warn() {
  const cause = unreadable ?? "This browser's storage is full or switched off.";
  byId("unsaved").hidden = !unreadable && !unsaved.size;
  byId("unsaved").textContent = `${cause} What you enter now is not being kept: save it to a file under “My shop” before you leave.`;
}

export async function keep(...parts) {
  const one = async (part) => {
    try {
      await store(shop.slot, part, { version: VERSION, [part]: shop[part] });
      unsaved.delete(part);
    } catch {
      unsaved.add(part);
    }
  };
  shop.isFollowing = false;
  if (!unreadable) await Promise.all(parts.map(one));
  warn();
}

async function partsOf(slot, parts) {
  const found = emptyShop();
  try {
    for (const part of parts) {
      const record = await stored(slot, part);
      if (record) found[part] = opened(record, part, "The shop in this browser");
    }
  } catch (error) {
    unreadable = error instanceof Refusal ? error.message : "This browser's storage cannot be read.";
  }
  warn();
  return Object.fromEntries(parts.map((part) => [part, found[part]]));
}

/** On a new day the round moves on to it, unless it was set ahead. The example keeps its own date. */
function turnTheDay() {
  const { round } = shop;
  if (shop.slot !== "own" || round.opened_on === today()) return false;
  if (round.date < today()) round.date = today();
  round.opened_on = today();
  return true;
}

export async function openSlot(slot) {
  unreadable = null;
  Object.assign(shop, await partsOf(slot, PARTS), { slot });
  turnTheDay();
  announce("shop");
}

export async function replaceShop(slot, parts) {
  unreadable = null;
  Object.assign(shop, parts, { slot });
  turnTheDay();
  await keep(...PARTS);
  announce("shop");
}

export async function clearShop() {
  await Promise.all(["own", "example"].flatMap((slot) => PARTS.map((part) => store(slot, part, null).catch(() => {}))));
  await openSlot("own");
}

document.addEventListener("edited", () => {
  keep("goods");
  announce("edit");
});

async function follow(parts) {
  Object.assign(shop, await partsOf(shop.slot, parts), { isFollowing: true });
  turnTheDay();
  announce(parts.every((part) => part === "round") ? "round" : "data");
}

whenStoredElsewhere((slot, part) => slot === shop.slot && follow([part]));
// A phone freezes the tabs that are out of sight, and they hear nothing of the others.
document.addEventListener("visibilitychange", () => {
  if (document.hidden) return;
  if (!unreadable && !unsaved.size && isBehind(shop.slot)) follow(PARTS);
  else if (turnTheDay()) announce("data");
});
