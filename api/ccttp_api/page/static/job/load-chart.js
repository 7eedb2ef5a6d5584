// The load along the tour in each scenario, against the capacity.
import { chart, seriesColour } from "../charts/chart.js";
import { el, fill } from "../dom.js";
import { amount } from "../format.js";
import { select } from "../forms/fields.js";
import { card } from "../parts.js";
import { colour } from "../theme.js";

const MAX_NAMED = 6;

/** Escapes text, in which Plotly would read tags, entities and %{…}. */
const asPlotText = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function loadChart(instance, signal) {
  const plot = chart("Load along the tour", signal);
  plot.node.classList.add("tall");
  const remark = el("small");

  const vehicle = select("vehicle", []);
  Object.assign(vehicle, { ariaLabel: "Vehicle", hidden: true, onchange: draw });
  let drawing;

  function show(next) {
    drawing = next;
    const names = drawing.result.tours?.map((tour) => tour.vehicle) ?? [];
    if (JSON.stringify(names) !== JSON.stringify([...vehicle.options].map((option) => option.value))) {
      const chosen = vehicle.value;
      fill(vehicle, names.map((name) => el("option", { value: name, selected: name === chosen }, name)));
    }
    vehicle.hidden = names.length < 2;
    node.hidden = Boolean(drawing.fleet) && !names.length;
    if (!node.hidden) draw();
  }

  function draw() {
    const { result, fleet } = drawing;
    const { loads } = fleet?.tours[vehicle.selectedIndex] ?? drawing;
    const { capacity } = result.tours?.[vehicle.selectedIndex] ?? instance;
    // Where another vehicle overflows, this one may still fit.
    const fitsIn = (number) => result.scenarios[number - 1].fits || (Boolean(fleet) && loads.curves[number].every((load) => load <= capacity));
    const curves = Object.entries(loads.curves);
    const named = curves.length <= MAX_NAMED;
    const total = result.scenarios.length;
    const all = { cases: "A line for each scenario", distribution: "At the mean weights", history: "A line for each past day" };
    const some = curves.length < total ? `${curves.length} of ${amount(total)} scenarios, lightest to heaviest` : all[result.promise.about];
    remark.textContent = curves.every(([number]) => fitsIn(number)) ? some : `${some}; dotted red ones overflow`;

    const trace = ([number, y], index) => {
      const [fits, { name }] = [fitsIn(number), result.scenarios[number - 1]];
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

  const node = card("Load along the tour", el("div.row", remark, vehicle), plot.node);
  return { node, show };
}
