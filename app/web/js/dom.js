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

export function listIn(list, texts) {
  list.replaceChildren(...texts.map((text) => make("li", {}, text)));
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
    this.back = make("button", { type: "button", click: turn(-1) }, "Previous");
    this.on = make("button", { type: "button", click: turn(1) }, "Next");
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
