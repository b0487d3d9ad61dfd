// Calendar days, as ISO text. They have no time zone, so the arithmetic is done in UTC.

const DAY = 86_400_000;
const named = (options) => {
  const { format } = new Intl.DateTimeFormat(undefined, { ...options, timeZone: "UTC" });
  return (day) => format(Date.parse(day));
};

export const dayName = named({ weekday: "short", day: "numeric", month: "short" });
export const fullDayName = named({ weekday: "long", day: "numeric", month: "long", year: "numeric" });
export const dateName = named({ day: "numeric", month: "short", year: "numeric" });
export const shortDateName = named({ day: "numeric", month: "short" });
export const fullWeekdayName = named({ weekday: "long" });
export const weekdayName = named({ weekday: "short" });

export const isDay = (text) => typeof text === "string" && /^(19|2\d)\d\d-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text));
export const addDays = (day, count) => new Date(Date.parse(day) + count * DAY).toISOString().slice(0, 10);
export const daysBetween = (first, last) => Math.round((Date.parse(last) - Date.parse(first)) / DAY);

/** By this device's clock. */
export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
