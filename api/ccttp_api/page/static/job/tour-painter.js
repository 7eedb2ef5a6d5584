// Paints a tour on a canvas. A chart library cannot colour tens of thousands of legs at this speed.
import { el } from "../dom.js";
import { amount, count } from "../format.js";
import { channels, colour } from "../theme.js";
import { paintLabels } from "./labels.js";

const SHADES = 48;
const RAMP_STOPS = 4;
const ARROWS = 24;

function shadeColour(shade) {
  const place = (shade / SHADES) * (RAMP_STOPS - 1);
  const stop = Math.min(Math.floor(place), RAMP_STOPS - 2);
  const [from, to] = [channels(`load-${stop}`), channels(`load-${stop + 1}`)];
  return `rgb(${from.map((value, index) => Math.round(value + (to[index] - value) * (place - stop)))})`;
}

/** Paints the legs, shaded by load. The load never falls, so the legs of one shade make one line. */
function paintLegs(pen, { x, y }, shadeAt, width) {
  pen.lineWidth = width;
  pen.lineJoin = width > 1 ? "round" : "bevel";
  for (let stop = 0; stop < x.length; ) {
    const shade = shadeAt(stop);
    pen.beginPath();
    pen.moveTo(x[stop], y[stop]);
    while (stop < x.length && shadeAt(stop) === shade) {
      stop++;
      pen.lineTo(x[stop % x.length], y[stop % x.length]);
    }
    pen.strokeStyle = shadeColour(shade);
    pen.stroke();
  }
}

export function paintCities(pen, { x, y }, stops, radius, fill) {
  pen.fillStyle = fill;
  for (const stop of stops) {
    if (radius < 1.5) {
      pen.fillRect(x[stop] - radius, y[stop] - radius, 2 * radius, 2 * radius);
    } else {
      pen.beginPath();
      pen.arc(x[stop], y[stop], radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

/** Paints an arrow on the longest leg of each stretch of the visible tour. */
export function paintArrows(pen, { x, y }, stops, colourAt, most = ARROWS) {
  const leg = (stop) => [x[(stop + 1) % x.length] - x[stop], y[(stop + 1) % x.length] - y[stop]];
  const length = (stop) => Math.hypot(...leg(stop));
  const stretch = Math.ceil(stops.length / most);
  Object.assign(pen, { strokeStyle: colour("card"), lineWidth: 2 });
  for (let first = 0; most && first < stops.length; first += stretch) {
    const stop = stops.slice(first, first + stretch).reduce((best, each) => (length(each) > length(best) ? each : best));
    // Among few stops, an arrow on a short leg would hide its ends.
    if (length(stop) <= (stretch === 1 ? 18 : 0)) continue;
    const [dx, dy] = leg(stop);
    pen.save();
    pen.translate(x[stop] + dx / 2, y[stop] + dy / 2);
    pen.rotate(Math.atan2(dy, dx));
    pen.fillStyle = colourAt(stop);
    const head = new Path2D("M6 0L-5 5L-3 0L-5 -5Z");
    pen.stroke(head);
    pen.fill(head);
    pen.restore();
  }
}

export function paintStart(pen, x, y) {
  Object.assign(pen, { fillStyle: colour("text"), strokeStyle: colour("card"), lineWidth: 4, lineJoin: "round" });
  const diamond = new Path2D(`M${x} ${y - 8}l8 8l-8 8l-8 -8Z`);
  pen.stroke(diamond);
  pen.fill(diamond);
}

/** Clears the canvas, and gives a pen that draws in CSS pixels. */
export function penFor(canvas, { width, height, density }) {
  Object.assign(canvas, { width: width * density, height: height * density });
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  return pen;
}

export const inView = ({ x, y }, { width, height }) => [...x.keys()].filter((at) => x[at] >= 0 && x[at] <= width && y[at] >= 0 && y[at] <= height);

/** Paints the whole map. `points` holds each stop's place in CSS pixels, and `others` each unvisited city's. */
function paintTour(canvas, size, [points, others], { route, result, unvisited }, capacity) {
  const [pen, { width, height }] = [penFor(canvas, size), size];
  const [visible, passed] = [inView(points, size), inView(others, size)];
  const spacing = Math.sqrt((width * height) / (visible.length + passed.length + 1));
  const radius = Math.min(3.2, spacing / 7);
  const shadeAt = (stop) => Math.round(SHADES * Math.min(route.load[stop] / capacity, 1));
  paintCities(pen, others, passed, radius, colour("edge", 0.45));
  paintLegs(pen, points, shadeAt, spacing > 12 ? 2.2 : 1);
  if (spacing > 12) paintCities(pen, points, visible.filter((stop) => !route.taken[stop]), radius * 0.6, colour("edge"));
  paintCities(pen, points, visible.filter((stop) => route.taken[stop]), radius, colour("text"));
  paintArrows(pen, points, visible, (stop) => shadeColour(shadeAt(stop)));
  paintStart(pen, points.x[0], points.y[0]);

  const names = result.tour_names ?? ["Start"];
  const at = (stop) => [points.x.at(stop % points.x.length), points.y.at(stop % points.x.length)];
  const legs = (stop) => [-1, 1].map((step) => [...at(stop), ...at(stop + step)]);
  const labels = [
    ...visible.filter((stop) => names[stop]).map((stop) => ({ x: points.x[stop], y: points.y[stop], name: names[stop], stop, legs: legs(stop) })),
    ...(unvisited.names ? passed.map((each) => ({ x: others.x[each], y: others.y[each], name: unvisited.names[each] })) : []),
  ];
  paintLabels(pen, labels, width, height);
}

/** The picture of one vehicle's round, as `tourMap` needs it. */
export function tourPicture(drawing, capacity) {
  const { result, route, unvisited } = drawing;
  return {
    groups: [route, unvisited],
    paint: (canvas, size, points) => paintTour(canvas, size, points, drawing, capacity),
    describe(group, at) {
      if (group) return `${unvisited.names?.[at] ?? `City ${unvisited.cities[at]}`} · not visited`;
      const name = result.tour_names?.[at] ?? `City ${result.tour[at]}`;
      return `${name} · ${at ? `stop ${at}` : "start"} · ${count(route.taken[at], "item")} taken · expected load ${amount(route.load[at])}`;
    },
    legend: [
      el("span", "Expected load: empty", el("span.ramp"), "full"),
      ["◆ start", "➤ direction", "● items taken"].map((entry) => el("span", entry)),
      unvisited.x.length > 0 && el("span", el("span.faint", "●"), " not visited"),
    ],
  };
}
