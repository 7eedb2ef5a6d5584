// The cities' names on the map, as many as have room.
import { colour } from "../theme.js";

const MAX_IN_VIEW = 400;
const MAX_LETTERS = 24;
const [HEIGHT, GAP] = [13, 5];

const shortened = (name) => ([...name].length > MAX_LETTERS ? `${[...name].slice(0, MAX_LETTERS - 1).join("")}…` : name);
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** Whether a leg passes through a box: their extents overlap, and the box has corners on both sides of the leg. */
function crosses([x0, y0, x1, y1], box) {
  const span = { left: Math.min(x0, x1), right: Math.max(x0, x1), top: Math.min(y0, y1), bottom: Math.max(y0, y1) };
  if (!overlap(span, box)) return false;
  const sides = [box.left, box.right].flatMap((x) => [box.top, box.bottom].map((y) => (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)));
  return sides.includes(true) && sides.includes(false);
}

/** The boxes that a label may take, best first: right and left of its point, then its corners, then above and below it. */
function boxesAround(x, y, width, gap) {
  const [right, left, middle] = [x + gap, x - gap - width, x - width / 2];
  const [level, above, below] = [y - HEIGHT / 2, y - HEIGHT - gap + 2, y + gap - 2];
  const corners = [[right, level], [left, level], [right, above], [left, above], [right, below], [left, below]];
  return [...corners, [middle, above - 2], [middle, below + 2]].map(([left, top]) => ({ left, top, right: left + width, bottom: top + HEIGHT }));
}

/** Paints the labels that have room, earlier ones first. Each has `x`, `y`, `name`, if visited `stop` and `legs`, and perhaps an `ink`. */
export function paintLabels(pen, labels, width, height) {
  if (labels.length > MAX_IN_VIEW) labels = labels.filter(({ stop }) => stop === 0);
  const legs = labels.flatMap((label) => label.legs ?? []);
  const reach = ({ stop }) => (stop === 0 ? 2 * GAP : GAP);
  const taken = labels.map(({ x, y }) => ({ left: x - 3, right: x + 3, top: y - 3, bottom: y + 3 }));
  const isFree = (box) =>
    box.left >= 0 && box.top >= 0 && box.right <= width && box.bottom <= height && !taken.some((other) => overlap(box, other));
  Object.assign(pen, { strokeStyle: colour("card"), lineWidth: 3, lineJoin: "round", textAlign: "left", textBaseline: "middle" });
  for (const label of labels) {
    const { x, y, stop } = label;
    const name = shortened(label.name);
    pen.font = `${stop === 0 ? "600 12" : stop ? "11" : "10"}px system-ui, sans-serif`;
    pen.fillStyle = colour(label.ink ?? (stop == null ? "edge" : "text"));
    for (const text of stop ? [`${stop} ${name}`, `${stop}`] : [name]) {
      const boxes = boxesAround(x, y, pen.measureText(text).width, reach(label));
      const free = boxes.filter(isFree);
      const box = free.find((each) => !legs.some((leg) => crosses(leg, each))) ?? free[0] ?? (stop === 0 && boxes[x > width / 2 ? 1 : 0]);
      if (!box) continue;
      taken.push(box);
      pen.strokeText(text, box.left, box.top + HEIGHT / 2);
      pen.fillText(text, box.left, box.top + HEIGHT / 2);
      break;
    }
  }
}
