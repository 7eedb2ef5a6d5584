// A card for objectives over time. Searches start far below where they end, so at first only values near the last are shown.
import { el } from "../dom.js";
import { checkbox } from "../forms/fields.js";
import { card } from "../parts.js";
import { chart } from "./chart.js";

// Values within this share of a curve's last value are in view.
const NEAR = 0.25;
// How far the time axis starts before the first point in view, in powers of ten.
const LEAD = 0.15;

/** The axes for traces that rise. Times are given to Plotly as their logarithms. */
function axes(traces, whole) {
  const isInView = (value, last) => whole || last - value <= NEAR * Math.abs(last);
  const firsts = traces.map(({ y }) => y.findIndex((value) => isInView(value, y.at(-1))));
  const least = (key) => Math.min(...traces.map((trace, index) => trace[key][firsts[index]]));
  const most = (key) => Math.max(...traces.map((trace) => trace[key].at(-1)));
  const end = Math.log10(most("x"));
  const start = Math.min(Math.log10(Math.max(least("x"), 1e-6)) - LEAD, end - 1);
  const margin = (most("y") - least("y")) / 12 || Math.abs(most("y")) / 100 || 1;
  const dtick = end - start > 2.5 ? 1 : "D2";
  return {
    x: { title: "Seconds (logarithmic)", type: "log", range: [start, end], dtick, tickformat: "~g", hoverformat: ".3~r" },
    y: { title: "Objective", range: [least("y") - margin, most("y") + margin] },
  };
}

export function timeChart(title, signal, ...remarks) {
  const plot = chart(title, signal);
  const whole = checkbox(el("small", "Whole range"));
  let figure;

  const draw = () =>
    plot.draw(() => {
      const { traces, ...layout } = figure();
      const { checked } = whole.firstChild;
      return { traces, ...axes(traces, checked), ...layout, uirevision: `${layout.uirevision} ${checked}` };
    });

  whole.addEventListener("change", draw);
  return {
    node: card(title, whole, plot.node, remarks),
    draw(next) {
      figure = next;
      draw();
    },
  };
}
