// The browser's two stores. The round is small and must survive a tab that is closed at once, so it
// goes to localStorage, which is synchronous. The items and the sales are too large for that.

const TABLE = "parts";
let database = null;
/** The round as this tab last read or wrote it. */
let seen = null;

const outcome = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

async function table(mode) {
  if (!database) {
    const request = indexedDB.open("freshshelf", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
    database = outcome(request);
  }
  return (await database).transaction(TABLE, mode).objectStore(TABLE);
}

const keyOf = (slot, part) => `freshshelf.${slot}.${part}`;

/** Null if nothing is stored. */
export async function stored(slot, part) {
  const key = keyOf(slot, part);
  return JSON.parse(part === "round" ? (seen = localStorage.getItem(key)) : ((await outcome((await table("readonly")).get(key))) ?? null));
}

/** A record of null removes the part. */
export async function store(slot, part, record) {
  const [key, text] = [keyOf(slot, part), JSON.stringify(record)];
  if (part === "round") {
    if (record) localStorage.setItem(key, text);
    else localStorage.removeItem(key);
    seen = record && text;
    return;
  }
  const parts = await table("readwrite");
  await outcome((record ? parts.put(text, key) : parts.delete(key)).transaction);
  // IndexedDB tells other tabs nothing, but localStorage does.
  localStorage.setItem(key, "changed");
  localStorage.removeItem(key);
}

export const isBehind = (slot) => localStorage.getItem(keyOf(slot, "round")) !== seen;

/** Calls `listener` with the slot and the part that another tab has stored. */
export function whenStoredElsewhere(listener) {
  addEventListener("storage", ({ key, newValue }) => {
    const [, slot, part] = /^freshshelf\.(\w+)\.(\w+)$/.exec(key) ?? [];
    if (part && newValue !== "changed") listener(slot, part);
  });
}
