// The kinds of scenarios, and the fields that each needs.
import { el } from "../dom.js";
import { distributionFields } from "./distribution.js";
import { field, numberInput, numberOf, reveal, wholeInput } from "./fields.js";

const SETS = { A: "Set A: all equally likely", B: "Set B: heavy more likely", C: "Set C: light more likely" };
export const KINDS = [...Object.entries(SETS), ["sampled", "Sampled at random"], ["none", "Certain weights"]];

export function scenarioFields() {
  const delta = numberInput("delta", 20);
  const count = wholeInput("count", 100, { min: 1 });
  const distribution = distributionFields();
  const shifted = field("Shift δ", delta, "All weights move by −δ, −δ/2, 0, δ/2 or δ.");
  const sampled = el("div.fields", distribution.nodes, field("Number of scenarios", count));
  return {
    shifted,
    sampled,
    showFor(kinds) {
      reveal(shifted, kinds.some((kind) => kind in SETS));
      reveal(sampled, kinds.includes("sampled"));
    },
    value(kind) {
      if (kind in SETS) return { kind: "shifted", set: kind, delta: numberOf(delta) };
      return kind === "sampled" ? { kind, count: numberOf(count), ...distribution.value() } : null;
    },
  };
}
