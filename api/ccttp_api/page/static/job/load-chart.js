// The load along the tour in each scenario, against the capacity.
import { chart, seriesColour } from "../charts/chart.js";
import { el } from "../dom.js";
import { amount } from "../format.js";
import { card } from "../parts.js";
import { colour } from "../theme.js";

const MAX_NAMED = 6;

/** Escapes text, in which Plotly would read tags, entities and %{…}. */
const asPlotText = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function loadChart({ capacity }, signal) {
  const plot = chart("Load along the tour", signal);
  plot.node.classList.add("tall");
  const remark = el("small");

  function show({ loads, result }) {
    const curves = Object.entries(loads.curves);
    const named = curves.length <= MAX_NAMED;
    const total = result.scenarios.length;
    const all = { cases: "A line for each scenario", distribution: "At the mean weights", history: "A line for each past day" };
    const some = curves.length < total ? `${curves.length} of ${amount(total)} scenarios, lightest to heaviest` : all[result.promise.about];
    remark.textContent = result.scenarios.every((each) => each.fits) ? some : `${some}; dotted red ones overflow`;

    const trace = ([number, y], index) => {
      const { fits, name } = result.scenarios[number - 1];
      const label = name && asPlotText(name);
      const color = !fits ? colour("bad") : named ? seriesColour(index) : seriesColour(0, 0.35);
      return {
        x: loads.distance,
        y,
        name: label ?? number,
        mode: "lines",
        line: { shape: "hv", width: named ? 1.5 : 1, color, dash: fits ? "solid" : "dot" },
        hovertemplate: `${label ?? `Scenario ${number}`}: %{y} at %{x}<extra></extra>`,
      };
    };
    plot.draw(() => ({
      traces: curves.map(trace),
      x: { title: "Distance travelled" },
      y: { title: "Load", rangemode: "tozero" },
      showlegend: named && total > 1,
      shapes: [
        { type: "line", xref: "paper", x0: 0, x1: 1, y0: capacity, y1: capacity, line: { width: 1, dash: "dash", color: colour("text") } },
      ],
      annotations: [
        { text: `Capacity ${amount(capacity)}`, xref: "paper", x: 0, y: capacity, xanchor: "left", yanchor: "top", showarrow: false },
      ],
    }));
  }

  return { node: card("Load along the tour", remark, plot.node), show };
}
