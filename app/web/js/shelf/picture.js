// The planogram, drawn by the service for the width that this screen has.

import { byId } from "../dom.js";
import { guarded } from "../faults.js";

const [NARROWEST, WIDEST] = [320, 1200];
const holder = byId("planogram");
let shown = null;
let timer;

const wanted = () => Math.min(Math.max(Math.round(holder.clientWidth), NARROWEST), WIDEST);

export async function showPicture(solved) {
  if (shown?.solved !== solved) holder.replaceChildren();
  const mine = (shown = { solved, width: wanted() });
  const picture = await solved.as({ format: "svg", picture_width: mine.width });
  const drawing = new DOMParser().parseFromString(await picture.text(), "image/svg+xml");
  if (shown === mine) holder.replaceChildren(drawing.documentElement);
}

// As when a phone is turned. A small change only scales the picture.
new ResizeObserver(() => {
  clearTimeout(timer);
  const redraw = () => shown && holder.clientWidth && Math.abs(wanted() / shown.width - 1) > 0.1 && showPicture(shown.solved);
  timer = setTimeout(guarded(redraw), 200);
}).observe(holder);
