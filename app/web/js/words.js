// Numbers and names as a reader sees them.

const format = (options) => new Intl.NumberFormat(undefined, options).format;
const cents = { minimumFractionDigits: 2, maximumFractionDigits: 2, signDisplay: "negative" };

export const money = format(cents);
export const signedMoney = format({ ...cents, signDisplay: "exceptZero" });
export const signed = format({ signDisplay: "exceptZero" });
export const tenths = format({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
export const plain = format({ maximumFractionDigits: 2 });
export const precise = format({ maximumSignificantDigits: 6 });
export const rough = format({ maximumSignificantDigits: 3 });
export const share = format({ style: "percent", maximumSignificantDigits: 2 });
export const percent = format({ style: "percent", maximumFractionDigits: 1 });

export const counted = (count, noun) => `${plain(count)} ${noun}${count === 1 ? "" : "s"}`;
export const nameOf = (item) => item.name || String(item.id);
export const amount = (value) => (Math.abs(value) < 9.95 ? plain(Math.round(value * 10) / 10) : plain(Math.round(value)));

export function listed(texts, most = 5) {
  const rest = texts.length - most;
  return new Intl.ListFormat("en-GB").format(rest > 1 ? [...texts.slice(0, most), `${plain(rest)} more`] : texts);
}

export function matches(query, ...texts) {
  const wanted = query.trim().toLowerCase();
  return texts.some((text) => String(text ?? "").toLowerCase().includes(wanted));
}
