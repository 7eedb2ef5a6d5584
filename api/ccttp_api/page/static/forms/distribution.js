// How weights vary: for a distribution, for sampled scenarios and for the risk check.
import { el } from "../dom.js";
import { field, numberInput, numberOf, reveal, select } from "./fields.js";

const SHAPES = [["uniform", "Uniform, ± spread"], ["normal", "Normal, σ = spread"], ["lognormal", "Lognormal, σ = spread"]];

/** The fields of a distribution. A `spread` that is a list stays as it is, unless the user types one for all items. */
export function distributionFields({ distribution = "uniform", spread = 20, relative = false, correlation = 0 } = {}) {
  const byItem = Array.isArray(spread) ? spread : null;
  const shape = select("distribution", SHAPES, distribution);
  const size = numberInput("spread", byItem || spread === "instance" ? null : spread, { required: !byItem, placeholder: byItem && "Each item's own" });
  const unit = select("relative", [["no", "Units of weight"], ["yes", "Fraction of each weight"]], relative ? "yes" : "no");
  const rho = numberInput("correlation", correlation, { max: 1 });
  const together = field("Correlation", rho, "0 if each weight varies on its own; 1 if all move together.");
  const own = el("option", { value: "own" }, "The sheet's deviations");
  const sizeField = field("Spread", size);
  const showSize = () => {
    sizeField.hidden = unit.value === "own";
    size.required = !byItem && !sizeField.hidden;
  };
  unit.addEventListener("change", showSize);
  return {
    nodes: [field("Distribution", shape), sizeField, field("Spread is in", unit), together],
    /** Offers the instance's own deviations as the spread, or withdraws that choice. */
    offerOwnSpread(isOffered, isChosen = true) {
      if (isOffered && !own.parentNode) unit.append(Object.assign(own, { selected: isChosen }));
      if (!isOffered) own.remove();
      showSize();
    },
    /** If `only`, offers just what sampled scenarios allow: uniform or normal weights, with no correlation. */
    keepToSampled(only) {
      reveal(together, !only);
      shape.lastChild.disabled = only;
      if (only && shape.value === "lognormal") shape.value = "normal";
    },
    value: () => ({
      distribution: shape.value,
      spread: unit.value === "own" ? "instance" : (numberOf(size) ?? byItem),
      relative: unit.value === "yes",
      ...(together.hidden ? {} : { correlation: numberOf(rho) }),
    }),
  };
}
