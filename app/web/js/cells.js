// An input that edits one field of an object in place, and shows that field's fault.

import { make } from "./dom.js";
import { typedForm, valueOf } from "./fields.js";

let faults = new Map();
let serial = 0;

export const clearFaults = () => (faults = new Map());
export const faultsOf = (owner) => faults.get(owner) ?? {};

export function markFault(owner, name, message) {
  faults.set(owner, { ...faultsOf(owner), [name]: message });
}

export function cell(owner, kind, label, fallback = kind.fallback) {
  const message = faultsOf(owner)[kind.name];
  const note = message && make("span", { class: "fault", id: `fault-${serial++}` }, message);
  const input = make("input", {
    name: kind.name,
    value: typedForm(owner[kind.name]),
    placeholder: typedForm(fallback),
    class: kind.text && "text",
    inputmode: !kind.text && "decimal",
    autocomplete: "off",
    "aria-label": label,
    "aria-invalid": Boolean(message),
    "aria-describedby": note?.id,
    input() {
      const value = valueOf(kind, input.value);
      if (value === undefined) delete owner[kind.name];
      else owner[kind.name] = value;
      delete faultsOf(owner)[kind.name];
      input.removeAttribute("aria-invalid");
      note?.remove();
      document.dispatchEvent(new Event("edited"));
    },
  });
  return [input, note];
}

export const labelled = (owner, kind, hint = kind.hint) => make("label", {}, kind.label, cell(owner, kind, kind.label), make("small", {}, hint));

export function button(label, text, action) {
  const click = () => {
    action();
    document.dispatchEvent(new Event("edited"));
  };
  return make("button", { type: "button", class: "link", "aria-label": label, click }, text);
}
