// How weights vary, for sampled scenarios and for the risk check.
import { field, numberInput, numberOf, select } from "./fields.js";

export function distributionFields({ distribution = "uniform", spread = 20, relative = false } = {}) {
  const shape = select("distribution", [["uniform", "Uniform, ± spread"], ["normal", "Normal, σ = spread"]], distribution);
  const size = numberInput("spread", spread);
  const unit = select("relative", [["no", "Units of weight"], ["yes", "Fraction of each weight"]], relative ? "yes" : "no");
  return {
    nodes: [field("Distribution", shape), field("Spread", size), field("Spread is in", unit)],
    value: () => ({ distribution: shape.value, spread: numberOf(size), relative: unit.value === "yes" }),
  };
}
