// Runs the paper's algorithms as jobs, and plots them against the proven optimum.

import { follow, forget, post, Refusal } from "../api.js";
import { draw, level, line } from "../charts.js";
import { byId, make } from "../dom.js";
import { money, share } from "../words.js";

const METHODS = [
  ["gh1", "Greedy 1"],
  ["gh2", "Greedy 2"],
  ["gh3", "Greedy 3", true],
  ["gh4", "Greedy 4"],
  ["grasp", "GRASP", true],
  ["sa", "Annealing", true],
  ["sahh", "Annealing hyper-heuristic"],
  ["tshh", "Tabu hyper-heuristic"],
  ["tssahh", "Tabu and annealing", true],
  ["grg", "Gradient (GRG)"],
];
const STATES = { queued: "Waiting", running: "Running", succeeded: "Done", cancelled: "Cancelled", failed: "Failed" };
const HEADINGS = ["Method", "State", "Progress", "Best profit a day", "Short of the best by", ""];

let runs = [];
let subject = null;

byId("methods").append(
  ...METHODS.map(([value, label, checked]) => make("label", {}, make("input", { type: "checkbox", value, checked }), ` ${label}`)),
);

function clear() {
  for (const run of runs) {
    run.dropped = true;
    if (run.job) post(`jobs/${run.job.id}/cancel`).catch(() => {}).then(() => run.followed).then(() => forget(run.job));
  }
  runs = [];
  byId("race").hidden = true;
}

export function offerComparison(problem, plan) {
  clear();
  subject = { problem, plan };
}

class Run {
  constructor(algorithm, index) {
    this.index = index;
    [this.algorithm, this.label] = METHODS.find(([name]) => name === algorithm);
    this.state = make("td", { class: "text" }, "Starting");
    this.bar = make("progress", { value: 0, "aria-label": `Progress of ${this.label}` });
    [this.profit, this.short] = [make("td"), make("td")];
    const click = () => post(`jobs/${this.job.id}/cancel`).catch(() => {});
    this.cancel = make("button", { hidden: true, "aria-label": `Cancel ${this.label}`, click }, "Cancel");
    const name = make("th", { scope: "row", class: "text" }, this.label);
    this.row = make("tr", {}, name, this.state, make("td", {}, this.bar), this.profit, this.short, make("td", {}, this.cancel));
  }

  async start(moves) {
    const iterations = this.algorithm === "grg" ? null : moves;
    try {
      this.job = await post("jobs", { ...subject.problem, algorithm: this.algorithm, iterations });
      if (this.dropped) await forget(this.job);
      else await follow(this.job, (job) => this.show(job));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.state.replaceChildren(make("span", { class: "fault" }, error.message));
    }
  }

  show(job) {
    this.job = job;
    if (this.dropped) return;
    const { profit, done } = job.progress;
    const best = subject.plan.profit;
    this.state.textContent = job.error?.detail ?? STATES[job.status];
    this.bar.value = done;
    this.cancel.hidden = job.finished_at !== null;
    if (profit === null) return;
    const behind = (best - profit) / Math.max(Math.abs(best), Math.abs(profit));
    this.profit.textContent = money(profit);
    this.short.textContent = behind > 1e-9 ? `${money(best - profit)} (${share(behind)})` : "Nothing";
    this.firstSeen ??= performance.now();
    plot();
  }

  series() {
    const points = (this.job?.progress.history ?? []).map(({ seconds, profit }) => ({ x: seconds, y: profit }));
    const last = points.at(-1);
    if (last) points.push({ x: this.job.result?.seconds ?? Math.max((performance.now() - this.firstSeen) / 1000, last.x), y: last.y });
    return line(this.label, points, this.index, { stepped: "before", pointRadius: 4 });
  }
}

function plot() {
  const { plan } = subject;
  const series = runs.map((run) => run.series());
  const times = series.flatMap(({ data }) => data.map(({ x }) => x));
  const goal = plan.status === "optimal" ? "Proven optimum" : "Proven bound";
  const top = level(goal, plan.upper_bound, Math.min(...times) / 1.5, Math.max(...times) * 1.5);
  const seconds = { title: "Seconds", type: "logarithmic", ticks: { maxTicksLimit: 10 } };
  draw("race-chart", [top, ...series], seconds, { title: "Best profit a day", grace: "8%" });
}

byId("compare-form").addEventListener("submit", (event) => {
  event.preventDefault();
  clear();
  runs = [...byId("methods").querySelectorAll(":checked")].map(({ value }, index) => new Run(value, index));
  const head = HEADINGS.map((text, index) => make(text ? "th" : "td", { scope: text && "col", class: index < 2 && "text" }, text));
  byId("race-table").replaceChildren(make("thead", {}, make("tr", {}, head)), make("tbody", {}, runs.map(({ row }) => row)));
  byId("race").hidden = !runs.length;
  Chart.getChart(byId("race-chart"))?.destroy();
  for (const run of runs) run.followed = run.start(byId("moves").valueAsNumber);
});
