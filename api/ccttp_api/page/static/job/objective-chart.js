// A job's best objective over time.
import { seriesColour } from "../charts/chart.js";
import { timeChart } from "../charts/time-chart.js";

export function objectiveChart(signal) {
  const plot = timeChart("Objective over time", signal);
  return {
    node: plot.node,
    show(points, elapsed) {
      if (!points.length) return;
      const last = points.at(-1);
      const held = [...points, { ...last, time_s: Math.max(elapsed, last.time_s) }];
      plot.draw(() => ({
        traces: [
          {
            x: held.map((point) => point.time_s),
            y: held.map((point) => point.objective),
            mode: "lines",
            line: { shape: "hv", width: 2, color: seriesColour(0) },
            hovertemplate: "%{y} after %{x} s<extra></extra>",
          },
        ],
      }));
    },
  };
}
