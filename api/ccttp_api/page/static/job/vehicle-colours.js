// A colour for each vehicle, the same on the map and in the tables.
import { el } from "../dom.js";
import { colour } from "../theme.js";

const THEMED = 5;
// Steps of the golden angle keep any number of hues apart.
const spun = (index) => `oklch(0.64 0.14 ${(index * 137.5 + 160) % 360})`;

export const vehicleColour = (index) => (index < THEMED ? colour(`series-${index}`) : spun(index));

/** A vehicle's name after a patch of its colour. */
export const vehicleLabel = (index, name) =>
  el("span", el("span.swatch", { style: `background: ${index < THEMED ? `var(--series-${index})` : spun(index)}` }), name);
