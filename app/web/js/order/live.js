// Keeps the order up with the counts. Nothing waits for it: one request is under way at a time, and
// a line counts as current only while its item still has what that request gave it.

import { file, post, Refusal } from "../api.js";
import { markFaults, withItems } from "../faults.js";
import { inPageWords, withoutSubject } from "../fields.js";
import { bodyWith, completed, orderedItems } from "../shop/department.js";
import { shop } from "../shop/shop.js";
import { morning, noteDue, onItsWay, supplyOf } from "./round.js";

const [PAUSE, RETRY, PATIENCE] = [300, 4000, 60_000];

/** `answers` has, by item, the supply that was `asked` about, and its `line` or its `fault`. */
export const live = { sheet: null, answers: new Map(), body: null, busy: false, trouble: null };

const listeners = [];
let timer;
let wanted = false;
let running = false;
let era = 0;

export const whenUpdated = (listener) => listeners.push(listener);
const tell = () => listeners.forEach((listener) => listener());

/** Each item with its `orders` on their way, its `line` or `fault`, and whether those are `current`. */
export function states() {
  const coming = onItsWay();
  return orderedItems().map((item) => {
    const { asked, line, fault } = live.answers.get(item) ?? {};
    const orders = coming.get(item.id) ?? [];
    return { item, orders, line, fault, current: asked === JSON.stringify(supplyOf(item.id, orders)) };
  });
}

/** For a change that no line survives, such as another date. */
export function forgetOrder() {
  era++;
  Object.assign(live, { sheet: null, answers: new Map(), body: null, trouble: null });
}

export function refresh(pause = PAUSE) {
  wanted = live.busy = true;
  clearTimeout(timer);
  timer = setTimeout(run, pause);
  requestAnimationFrame(tell);
}

function typingFault({ id }) {
  const isBad = (value) => typeof value === "string" || value < 0;
  const { counts, chosen } = morning();
  if (typeof counts[id] === "string") return "Its count is not a number.";
  return isBad(chosen[id]) ? "Your own order is not a number of 0 or more." : undefined;
}

/** An item that the service refuses is set aside, so that the others still get their order. */
async function ask() {
  const coming = onItsWay();
  const supplies = new Map(orderedItems().map((item) => [item, supplyOf(item.id, coming.get(item.id))]));
  const answers = new Map([...supplies].map(([item, supply]) => [item, { asked: JSON.stringify(supply), fault: typingFault(item) }]));
  const { date } = shop.round;
  const faults = [];
  for (;;) {
    const items = [...answers.keys()].filter((item) => !answers.get(item).fault);
    if (!items.length) return { answers, faults, sheet: null, body: null };
    const body = bodyWith({ date, items: items.map((item) => ({ ...completed(item), ...supplies.get(item) })) });
    try {
      const sheet = await post("orders", body, AbortSignal.timeout(PATIENCE));
      items.forEach((item, at) => (answers.get(item).line = sheet.items[at]));
      return { answers, faults, sheet, body };
    } catch (error) {
      const own = error.status === 422 ? withItems(error.errors, items).filter(({ item }) => item) : [];
      if (!own.length) throw error;
      faults.push(...own);
      for (const { item, message } of own) answers.get(item).fault ??= inPageWords(withoutSubject(message), []);
    }
  }
}

async function run() {
  if (running || !wanted) return;
  [running, wanted] = [true, false];
  const mine = era;
  try {
    const { faults, ...result } = await ask();
    if (mine !== era) return;
    Object.assign(live, result, { trouble: null });
    if (faults.length && location.hash.startsWith("#/order")) markFaults(faults);
    noteDue(result.sheet?.items ?? []);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (mine === era) live.trouble = error;
    if (error.passing) timer = setTimeout(() => refresh(0), RETRY);
  } finally {
    running = false;
    live.busy = wanted;
    tell();
    run();
  }
}

export const orderAs = (format) => file(`orders?format=${format}`, live.body);

addEventListener("online", () => live.trouble && refresh(0));
