// Builds elements. Text only ever becomes a text node, so a name cannot become markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== null && value !== undefined && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

/** `replaceChildren`, which like `make` takes lists and skips what is false. */
export const fill = (element, ...children) => element.replaceChildren(...children.flat().filter(Boolean));

/** Leaves unchanged text alone, so that neither the layout nor a screen reader is disturbed. */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const action = (text, click, attributes = {}) => make("button", { type: "button", click, ...attributes }, text);
export const figure = (title, value, note) => make("div", {}, make("dt", {}, title), make("dd", {}, value), make("dd", {}, note));

/** The first cell of a row names it. `kinds` are the columns' classes. */
export function tableOf(headings, rows, kinds = ["text"]) {
  const cell = (content, at) => make(at ? "td" : "th", { scope: !at && "row", class: kinds[at] }, content);
  const head = headings.map((text, at) => make(text ? "th" : "td", { scope: Boolean(text) && "col", class: kinds[at] }, text));
  return make("table", {}, make("thead", {}, make("tr", {}, head)), make("tbody", {}, rows.map((row) => make("tr", {}, row.map(cell)))));
}

export function moveTo(heading) {
  heading.focus({ preventScroll: true });
  heading.scrollIntoView();
}

export function save(blob, name) {
  const address = URL.createObjectURL(blob);
  make("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** Shows a long list a page at a time, which keeps a table quick at any length. */
export class Pager {
  page = 0;

  constructor(holder, size, redraw) {
    const turn = (step) => () => {
      this.page += step;
      redraw();
    };
    this.size = size;
    this.count = make("span", { role: "status" });
    this.back = action("Previous", turn(-1));
    this.on = action("Next", turn(1));
    holder.replaceChildren(this.count, this.back, this.on);
  }

  slice(rows) {
    const last = Math.max(Math.ceil(rows.length / this.size) - 1, 0);
    this.page = Math.min(Math.max(this.page, 0), last);
    const first = this.page * this.size;
    const shown = rows.slice(first, first + this.size);
    const range = last ? `${first + 1}–${first + shown.length} of ` : "";
    this.count.textContent = `${range}${rows.length.toLocaleString()} shown`;
    this.back.hidden = this.on.hidden = last === 0;
    this.back.disabled = this.page === 0;
    this.on.disabled = this.page === last;
    return shown;
  }
}
