// Line charts, by Chart.js. Series differ in dashes and markers as well as in colour.

import { byId } from "./dom.js";
import { money, precise } from "./words.js";

const COLOURS = ["#1f6b43", "#0072b2", "#c2570c", "#8b4a9e", "#8a6d00", "#b0306a"];
const MARKERS = ["circle", "triangle", "rect", "rectRot", "crossRot", "star"];
const INK = "#1c2621";

export function line(label, data, index = 0, options = {}) {
  const colour = COLOURS[index % COLOURS.length];
  const pointStyle = MARKERS[(index + Math.floor(index / COLOURS.length)) % MARKERS.length];
  return { label, data, pointStyle, borderColor: colour, backgroundColor: colour, borderWidth: 2, showLine: true, order: 1, ...options };
}

export const level = (label, y, from, to) =>
  line(label, [{ x: from, y }, { x: to, y }], 0, { borderColor: INK, borderDash: [6, 4], borderWidth: 1.5, pointRadius: 0, pointStyle: "line" });

export const marker = (label, point, pointStyle, backgroundColor) =>
  ({ label, data: [point], pointStyle, backgroundColor, borderColor: INK, borderWidth: 2, pointRadius: 8, pointHoverRadius: 9, order: 0 });

export function draw(id, series, x, y, description) {
  const canvas = byId(id);
  const datasets = series.filter((each) => each && each.data[0]);
  const axis = ({ title, format, ...options }) => ({ title: { display: true, text: title }, ...options });
  if (description) canvas.setAttribute("aria-label", description);
  const label = ({ dataset, parsed }) => `${dataset.label}: ${(y.format ?? money)(parsed.y)} at ${(x.format ?? precise)(parsed.x)}`;
  const chart = Chart.getChart(canvas) ?? new Chart(canvas, { type: "scatter" });
  chart.data = { datasets };
  chart.options = {
    animation: false,
    color: INK,
    maintainAspectRatio: false,
    interaction: { mode: "nearest", intersect: false },
    scales: { x: axis(x), y: axis(y) },
    plugins: { legend: { labels: { usePointStyle: true } }, tooltip: { callbacks: { label } } },
  };
  chart.update();
  chart.resize();
}
