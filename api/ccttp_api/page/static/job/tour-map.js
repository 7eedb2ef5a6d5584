// The card with the map of the tour. While the view moves, the last picture is only shifted, which is smooth at any size.
import { el } from "../dom.js";
import { amount, count } from "../format.js";
import { card } from "../parts.js";
import { printing } from "../theme.js";
import { paintTour } from "./tour-painter.js";
import { viewport } from "./viewport.js";

const PADDING = 16;
const SETTLE_MS = 100;
const REACH = 14;
// The map's size in print.css. It cannot be measured, since it is painted before the page is laid out for paper.
const ON_PAPER = { width: 756, height: 350, density: 3 };
const WHOLE = { zoom: 1, x: 0, y: 0 };

/** Each group's coordinates in pixels, at one scale on both axes, with north up. */
function project(groups, { width, height }, view) {
  const extent = (axis) => [Math.min, Math.max].map((pick) => groups.flatMap((group) => group[axis]).reduce((a, b) => pick(a, b)));
  const [[left, right], [bottom, top]] = [extent("x"), extent("y")];
  const scale = 1 / (Math.max((right - left) / (width - 2 * PADDING), (top - bottom) / (height - 2 * PADDING)) || 1);
  return groups.map((group) => ({
    x: group.x.map((x) => (width / 2 + (x - (left + right) / 2) * scale) * view.zoom + view.x),
    y: group.y.map((y) => (height / 2 - (y - (bottom + top) / 2) * scale) * view.zoom + view.y),
  }));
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
  let drawing, points, others, painted, timer;

  function paint() {
    if (!drawing || !frame.clientWidth) return;
    painted = { ...view };
    const size = printing() ? ON_PAPER : { width: frame.clientWidth, height: frame.clientHeight, density: devicePixelRatio };
    [points, others] = project([drawing.route, drawing.unvisited], size, printing() ? WHOLE : view);
    canvas.style.transform = readout.textContent = "";
    paintTour(canvas, size, points, others, drawing, capacity);
  }

  const { view, zoomBy, reset, place } = viewport(frame, () => {
    if (!painted) return;
    const scale = view.zoom / painted.zoom;
    canvas.style.transform = `translate(${view.x - painted.x * scale}px, ${view.y - painted.y * scale}px) scale(${scale})`;
    clearTimeout(timer);
    timer = setTimeout(paint, SETTLE_MS);
  });

  function cityAt(x, y) {
    const { result, route, unvisited } = drawing;
    const at = nearestStop({ x: points.x.concat(others.x), y: points.y.concat(others.y) }, x, y);
    const other = at - points.x.length;
    if (at < 0) return "";
    if (other >= 0) return `${unvisited.names?.[other] ?? `City ${unvisited.cities[other]}`} · not visited`;
    const name = result.tour_names?.[at] ?? `City ${result.tour[at]}`;
    return `${name} · ${at ? `stop ${at}` : "start"} · ${count(route.taken[at], "item")} taken · expected load ${amount(route.load[at])}`;
  }

  frame.addEventListener("pointermove", (event) => {
    readout.textContent = points && !canvas.style.transform ? cityAt(...place(event)) : "";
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
  const passed = el("span", el("span.faint", "●"), " not visited");
  const legend = el(
    "small.legend",
    el("span", "Expected load: empty", el("span.ramp"), "full"),
    ["◆ start", "➤ direction", "● items taken"].map((entry) => el("span", entry)),
    passed,
  );
  const node = card("Tour", tools, frame, legend);
  node.classList.add("map-card");
  return {
    node,
    show(next) {
      drawing = next;
      passed.hidden = !next.unvisited.x.length;
      paint();
    },
  };
}
