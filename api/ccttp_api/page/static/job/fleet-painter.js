// Paints a fleet's tours on a canvas, and says what is at a point of it.
import { el } from "../dom.js";
import { amount } from "../format.js";
import { colour } from "../theme.js";
import { paintLabels } from "./labels.js";
import { inView, paintArrows, paintCities, paintStart, penFor } from "./tour-painter.js";
import { vehicleColour, vehicleLabel } from "./vehicle-colours.js";

const MAX_IN_LEGEND = 12;
const ARROWS = 48;
const DEEDS = { start: "starts", unload: "unloads", end: "ends" };

export const cityName = ({ names, cities }, at) => names?.[at] ?? `City ${cities[at]}`;

/** Paints a tour. Every other trip is dashed, so that a vehicle's trips can be told apart. */
function paintTrips(pen, { x, y }, trips, width) {
  Object.assign(pen, { lineWidth: width, lineJoin: "round" });
  for (let visit = 1; visit < x.length; ) {
    const trip = trips[visit];
    pen.beginPath();
    pen.moveTo(x[visit - 1], y[visit - 1]);
    for (; trips[visit] === trip; visit++) pen.lineTo(x[visit], y[visit]);
    pen.setLineDash(trip % 2 ? [] : [3 * width, 2 * width]);
    pen.stroke();
  }
  pen.setLineDash([]);
}

/** Paints a shape, given as a path from its middle, at each point. */
function paintMarks(pen, points, shape, strokes) {
  for (const [name, lineWidth] of strokes) {
    Object.assign(pen, { strokeStyle: colour(name), lineWidth, lineCap: "round" });
    points.x.forEach((x, at) => pen.stroke(new Path2D(`M${x} ${points.y[at]}${shape}`)));
  }
}

/** The picture of a fleet's solution, as `tourMap` needs it. */
export function fleetPicture({ fleet, result, unvisited }) {
  const { bases, unloading_places: tips, unserved, tours } = fleet;
  const marked = new Set([bases, tips, unserved].flatMap((group) => group.cities));
  const groups = [bases, tips, unserved, unvisited, ...tours];

  function paint(canvas, size, [basePoints, tipPoints, unservedPoints, others, ...lines]) {
    const pen = penFor(canvas, size);
    const passed = inView(others, size).filter((at) => !marked.has(unvisited.cities[at]));
    const visible = lines.map((points) => inView(points, size));
    const spacing = Math.sqrt((size.width * size.height) / (visible.flat().length + passed.length + 1));
    const radius = Math.min(3.2, spacing / 7);
    const sites = visible.map((visits, index) => visits.filter((visit) => tours[index].actions[visit] === "serve"));
    paintCities(pen, others, passed, radius, colour("edge", 0.45));
    lines.forEach((points, index) => {
      pen.strokeStyle = vehicleColour(index);
      paintTrips(pen, points, tours[index].trips, spacing > 12 ? 2 : 1);
    });
    lines.forEach((points, index) => {
      paintCities(pen, points, sites[index], radius, vehicleColour(index));
      const legs = visible[index].filter((visit) => visit + 1 < points.x.length);
      paintArrows(pen, points, legs, () => vehicleColour(index), Math.floor(ARROWS / Math.max(lines.length, 2)));
    });
    const arm = Math.max(2, 1.5 * radius);
    paintMarks(pen, unservedPoints, `m${-arm} ${-arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`, [["card", arm], ["bad", arm / 2]]);
    paintMarks(pen, tipPoints, "m-8 -8h16v16h-16Z", [["card", 5], ["text", 2]]);
    basePoints.x.forEach((x, at) => paintStart(pen, x, basePoints.y[at]));

    const label = (group, points, at, more) => ({ x: points.x[at], y: points.y[at], name: cityName(group, at), ...more });
    const leg = ({ x, y }, from, to) => [x[from], y[from], x[to] ?? x[from], y[to] ?? y[from]];
    const places = [
      ...inView(basePoints, size).map((at) => label(bases, basePoints, at, { stop: 0 })),
      ...inView(tipPoints, size).filter((at) => !bases.cities.includes(tips.cities[at])).map((at) => label(tips, tipPoints, at, { stop: 0 })),
    ];
    const named = () => [
      ...inView(unservedPoints, size).map((at) => label(unserved, unservedPoints, at, { ink: "bad" })),
      ...lines.flatMap((points, index) =>
        sites[index].map((stop) => label(tours[index], points, stop, { stop, legs: [leg(points, stop, stop - 1), leg(points, stop, stop + 1)] })),
      ),
      ...passed.map((at) => label(unvisited, others, at)),
    ];
    paintLabels(pen, [...places, ...(bases.names ? named() : [])], size.width, size.height);
  }

  function describe(group, at) {
    const name = cityName(groups[group], at);
    const tour = tours[group - (groups.length - tours.length)];
    if (groups[group] === bases) return `${name} · start or end${tips.cities.includes(bases.cities[at]) ? ", and a place to unload" : ""}`;
    if (!tour) return `${name} · ${groups[group] === tips ? "a place to unload" : groups[group] === unserved ? "required, but not served" : "not visited"}`;
    const { vehicle } = result.tours[tours.indexOf(tour)];
    return `${name} · ${vehicle}, trip ${tour.trips[at]} · ${DEEDS[tour.actions[at]] ?? `stop ${at}`} · expected load ${amount(tour.load[at])}`;
  }

  const legend = [
    result.tours.slice(0, MAX_IN_LEGEND).map((tour, index) => vehicleLabel(index, tour.vehicle)),
    tours.length > MAX_IN_LEGEND && el("span", `and ${amount(tours.length - MAX_IN_LEGEND)} more`),
    ["◆ start or end", "□ place to unload"].map((entry) => el("span", entry)),
    result.tours.some((tour) => tour.trips.length > 1) && el("span", "╌ every other trip"),
    unserved.x.length > 0 && el("span.bad", "✕ unserved"),
    unvisited.cities.some((city) => !marked.has(city)) && el("span", el("span.faint", "●"), " not visited"),
  ];
  return { groups, paint, describe, legend };
}
