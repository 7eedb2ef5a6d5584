// The card with the map. While the view moves, the last picture is only shifted, which is smooth at any size.
import { el } from "../dom.js";
import { amount, count } from "../format.js";
import { card } from "../parts.js";
import { paintTour } from "./tour-painter.js";
import { viewport } from "./viewport.js";

const PADDING = 16;
const SETTLE_MS = 100;
const REACH = 14;

/** Pixels for the cities, at one scale on both axes, with north up. */
function project(route, width, height, view) {
  const extent = (values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const [[left, right], [bottom, top]] = [extent(route.x), extent(route.y)];
  const scale = 1 / (Math.max((right - left) / (width - 2 * PADDING), (top - bottom) / (height - 2 * PADDING)) || 1);
  return {
    x: route.x.map((x) => (width / 2 + (x - (left + right) / 2) * scale) * view.zoom + view.x),
    y: route.y.map((y) => (height / 2 - (y - (bottom + top) / 2) * scale) * view.zoom + view.y),
  };
}

function nearestStop(points, x, y) {
  let [nearest, least] = [-1, REACH ** 2];
  for (let stop = 0; stop < points.x.length; stop++) {
    const gap = (points.x[stop] - x) ** 2 + (points.y[stop] - y) ** 2;
    if (gap < least) [nearest, least] = [stop, gap];
  }
  return nearest;
}

export function tourMap({ capacity }, signal) {
  const canvas = el("canvas");
  const readout = el("span");
  const label = "Map of the tour. Plus and minus zoom, the arrow keys pan, and 0 shows all.";
  const frame = el("div.map", { tabindex: 0, role: "img", "aria-label": label }, canvas, readout);
  let drawing, points, painted, timer;

  function paint() {
    if (!drawing || !frame.clientWidth) return;
    painted = { ...view };
    points = project(drawing.route, frame.clientWidth, frame.clientHeight, view);
    canvas.style.transform = readout.textContent = "";
    paintTour(canvas, points, drawing.route, capacity);
  }

  const { view, zoomBy, reset, place } = viewport(frame, () => {
    if (!painted) return;
    const scale = view.zoom / painted.zoom;
    canvas.style.transform = `translate(${view.x - painted.x * scale}px, ${view.y - painted.y * scale}px) scale(${scale})`;
    clearTimeout(timer);
    timer = setTimeout(paint, SETTLE_MS);
  });

  frame.addEventListener("pointermove", (event) => {
    const stop = points && !canvas.style.transform ? nearestStop(points, ...place(event)) : -1;
    readout.textContent =
      stop < 0
        ? ""
        : `City ${drawing.result.tour[stop]} · stop ${stop + 1} · ${count(drawing.route.taken[stop], "item")} taken` +
          ` · expected load ${amount(drawing.route.load[stop])}`;
  });
  frame.addEventListener("pointerleave", () => (readout.textContent = ""));
  const observer = new ResizeObserver(paint);
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  addEventListener("themechange", paint, { signal });

  const tools = el(
    "div",
    el("button.quiet", { "aria-label": "Zoom in", onclick: () => zoomBy(2) }, "+"),
    el("button.quiet", { "aria-label": "Zoom out", onclick: () => zoomBy(0.5) }, "−"),
    el("button.quiet", { onclick: reset }, "Show all"),
  );
  const legend = el(
    "small.legend",
    el("span", "Expected load: empty", el("span.ramp"), "full"),
    ["◆ start", "➤ direction", "● items taken"].map((entry) => el("span", entry)),
  );
  const node = card("Tour", tools, frame, legend);
  node.classList.add("map-card");
  return {
    node,
    show(next) {
      drawing = next;
      paint();
    },
  };
}
