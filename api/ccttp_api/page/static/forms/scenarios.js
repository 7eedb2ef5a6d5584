// The kinds of scenarios, and the fields that each needs.
import { el } from "../dom.js";
import { distributionFields } from "./distribution.js";
import { field, numberInput, numberOf, reveal, select, wholeInput } from "./fields.js";

const SETS = { A: "Set A: all equally likely", B: "Set B: heavy more likely", C: "Set C: light more likely" };
export const KINDS = [
  ...Object.entries(SETS),
  ["distribution", "A known distribution"],
  ["sampled", "Sampled at random"],
  ["none", "Certain weights"],
];
const BOUNDS = [["exact", "Exact"], ["chebyshev", "Chebyshev: any shape"], ["hoeffding", "Hoeffding: any within the spread"]];
const ASSUMPTIONS = [["", "Nothing"], ["normal", "Normal totals"], ["lognormal", "Lognormal totals"]];

export function scenarioFields() {
  const delta = numberInput("delta", 20);
  const count = wholeInput("count", 100, { min: 1 });
  const bound = select("bound", BOUNDS);
  const distribution = distributionFields();
  const shifted = field("Shift δ", delta, "All weights move by −δ, −δ/2, 0, δ/2 or δ.");
  const [counted, bounded] = [field("Number of scenarios", count), field("Bound", bound, "How the probability of fitting is found.")];
  let hasDeviations = false;
  const random = el("div.fields", distribution.nodes, counted, bounded);
  return {
    shifted,
    random,
    offerOwnSpread: (isOffered) => (hasDeviations = isOffered),
    showFor(kinds) {
      const [isSampled, isKnown] = [kinds.includes("sampled"), kinds.includes("distribution")];
      reveal(shifted, kinds.some((kind) => kind in SETS));
      reveal(random, isSampled || isKnown);
      reveal(counted, isSampled);
      reveal(bounded, isKnown);
      distribution.offerOwnSpread(hasDeviations && isKnown && !isSampled);
      distribution.keepToSampled(isSampled || !isKnown);
    },
    value(kind) {
      if (kind in SETS) return { kind: "shifted", set: kind, delta: numberOf(delta) };
      if (kind === "distribution") return { kind, bound: bound.value, ...distribution.value() };
      return kind === "sampled" ? { kind, count: numberOf(count), ...distribution.value() } : null;
    },
  };
}

/** The fields that a history needs besides its table. */
export function historyFields() {
  const confidence = numberInput("confidence", 0.9, { min: 0.5, max: 0.999999 });
  const assume = select("assume", ASSUMPTIONS);
  return {
    node: el(
      "div.fields",
      field("Confidence", confidence, "How sure you must be, from these past days, that future loads fit with probability α."),
      field("Assume", assume, "If you assume how total weights are distributed, fewer past days will do."),
    ),
    value: () => ({ kind: "history", confidence: numberOf(confidence), assume: assume.value || null }),
  };
}
