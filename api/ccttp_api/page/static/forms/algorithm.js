// An algorithm and its parameters, as the service describes them.
import { el, fill } from "../dom.js";
import { field, numberInput, numberOf, select } from "./fields.js";

export function algorithmFields(algorithms) {
  const options = algorithms.map((each) => [each.name, each.default ? `${each.name} (default)` : each.name]);
  const name = select("algorithm", options, algorithms.find((each) => each.default).name);
  const about = el("span");
  const parameters = el("div.fields");

  function describe() {
    const algorithm = algorithms[name.selectedIndex];
    about.textContent = algorithm.description.split("\n\n")[0];
    const numeric = Object.entries(algorithm.parameters).filter(([, { type }]) => ["number", "integer"].includes(type));
    const input = (key, schema) => numberInput(key, null, { min: schema.minimum, placeholder: schema.default });
    fill(parameters, numeric.map(([key, schema]) => field(key, input(key, schema), schema.description)));
  }

  name.addEventListener("change", describe);
  describe();
  return {
    node: field("Algorithm", name, about),
    parameters,
    value() {
      const given = [...parameters.querySelectorAll("input")].filter((input) => input.value !== "");
      return { name: name.value, ...Object.fromEntries(given.map((input) => [input.name, numberOf(input)])) };
    },
  };
}
