// The card with the map of the tour. While the view moves, the last picture is only shifted, which is smooth at any size.
import { el, refill } from "../dom.js";
import { card } from "../parts.js";
import { printing } from "../theme.js";
import { fleetPicture } from "./fleet-painter.js";
import { tourPicture } from "./tour-painter.js";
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

/** The group and the index of the nearest point within reach, or null. Of points in one place it is the first. */
function nearestPoint(groups, x, y) {
  let [nearest, least] = [null, REACH ** 2];
  groups.forEach((points, group) => {
    for (let at = 0; at < points.x.length; at++) {
      const gap = (points.x[at] - x) ** 2 + (points.y[at] - y) ** 2;
      if (gap < least) [nearest, least] = [[group, at], gap];
    }
  });
  return nearest;
}

/** The map shows a picture, which has `groups` of points, a `legend`, and functions to `paint` them all and to `describe` one. */
export function tourMap({ capacity }, signal) {
  const canvas = el("canvas");
  const readout = el("span");
  const label = "Map of the tour. Plus and minus zoom, the arrow keys pan, and 0 shows all.";
  const frame = el("div.map", { tabindex: 0, role: "img", "aria-label": label }, canvas, readout);
  let picture, points, painted, timer;

  function paint() {
    if (!picture || !frame.clientWidth) return;
    painted = { ...view };
    const size = printing() ? ON_PAPER : { width: frame.clientWidth, height: frame.clientHeight, density: devicePixelRatio };
    points = project(picture.groups, size, printing() ? WHOLE : view);
    canvas.style.transform = readout.textContent = "";
    picture.paint(canvas, size, points);
  }

  const { view, zoomBy, reset, place } = viewport(frame, () => {
    if (!painted) return;
    const scale = view.zoom / painted.zoom;
    canvas.style.transform = `translate(${view.x - painted.x * scale}px, ${view.y - painted.y * scale}px) scale(${scale})`;
    clearTimeout(timer);
    timer = setTimeout(paint, SETTLE_MS);
  });

  frame.addEventListener("pointermove", (event) => {
    const nearest = points && !canvas.style.transform && nearestPoint(points, ...place(event));
    readout.textContent = nearest ? picture.describe(...nearest) : "";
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
  const legend = el("small.legend");
  const node = card("Tour", tools, frame, legend);
  node.classList.add("map-card");
  return {
    node,
    show(drawing) {
      picture = drawing.fleet ? fleetPicture(drawing) : tourPicture(drawing, capacity);
      refill(legend, picture.legend);
      paint();
    },
  };
}
