// The form that starts a job.
import { get, post } from "../api.js";
import { el, fill } from "../dom.js";
import { instanceLabel } from "../format.js";
import { algorithmFields } from "../forms/algorithm.js";
import { field, form, numberInput, numberOf, reveal, select } from "../forms/fields.js";
import { instanceDrop } from "../forms/instance-drop.js";
import { runFields } from "../forms/run.js";
import { formOf, scenarioTableFields } from "../forms/scenario-table.js";
import { KINDS, historyFields, scenarioFields } from "../forms/scenarios.js";
import { sitesFields } from "../forms/sites.js";
import { vehicleFields } from "../forms/vehicles.js";
import { card, heading } from "../parts.js";

const ABOUT =
  "Choose a tour and the items to pack along it, when weights are uncertain and the load must fit with probability α.";
const PINS = "Names or numbers, with commas between.";
// A shorter table is taken for a list of all possible scenarios, and not for a history.
const LEAST_DAYS = 10;

export async function solveView(root, { signal }) {
  const [algorithms, stored] = await Promise.all([get("v1/algorithms", signal), get("v1/instances?limit=500", signal)]);

  const known = new Map(stored.items.map((each) => [each.id, each]));
  const instance = select("instance_id", stored.items.map((each) => [each.id, instanceLabel(each)]));
  const instanceField = field("Instance to solve", instance);
  const vehicles = vehicleFields(() => sites.refresh());
  const sites = sitesFields(showInstance, vehicles.readingOptions);
  const described = () => (sites.isPending() ? sites.described() : known.get(instance.value)) ?? {};
  const drop = instanceDrop(
    (added) => {
      if (!known.has(added.id)) instance.prepend(el("option", { value: added.id }, instanceLabel(added)));
      known.set(added.id, added);
      instance.value = added.id;
      showInstance();
    },
    sites,
    takeTable,
  );

  const kind = select("scenarios", [...KINDS, ["history", "My past weights"], ["table", "My table of all possible cases"]]);
  const scenarios = scenarioFields();
  const target = () => ({
    form: sites.isPending() ? sites.body() : instance.value && formOf(instance.value),
    isHistory: kind.value === "history",
  });
  const table = scenarioTableFields("Solve", target, () => showInstance());
  const history = historyFields();
  const run = runFields(10);
  const hasTable = () => kind.value === "table" || kind.value === "history";
  let isKindChosen = false;

  function showKind(value = kind.value) {
    kind.value = value;
    scenarios.showFor([kind.value]);
    reveal(table.node, hasTable());
    reveal(history.node, kind.value === "history");
    run.proposeFor([kind.value], vehicles.fleetWith([described()]));
  }

  /** Until the user chooses, the kind of uncertainty follows what the files hold. */
  async function showInstance() {
    instanceField.hidden = !known.size || sites.isPending();
    const { weights_known: hasWeights = true, has_deviations: hasDeviations = false } = described();
    scenarios.offerOwnSpread(hasDeviations);
    const withWeights = hasDeviations ? "distribution" : sites.isPending() || described().vehicle_count ? "none" : "A";
    showKind(isKindChosen ? kind.value : hasWeights && !table.hasFile() ? withWeights : "history");
    const reading = await table.refresh();
    if (!isKindChosen && reading && (reading.probabilities_from || reading.scenario_count < LEAST_DAYS)) {
      showKind("table");
      await table.refresh();
    }
  }

  function takeTable(file) {
    table.take(file);
    isKindChosen &&= hasTable();
    return showInstance();
  }

  kind.addEventListener("change", () => {
    isKindChosen = true;
    showKind();
    table.refresh();
  });
  instance.addEventListener("change", () => showInstance());
  showInstance();

  const alpha = numberInput("alpha", 0.8, { max: 1 });
  const name = el("input", { name: "name", maxlength: 200, placeholder: "Optional" });
  const pins = ["required_items", "excluded_items"].map((name) => el("input", { name, placeholder: "Optional" }));
  const algorithm = algorithmFields(algorithms.items, algorithms.unusable);

  async function submit() {
    const fleet = await vehicles.value();
    const instanceId = sites.isPending() ? (await sites.store()).id : instance.value;
    if (!instanceId) throw new Error("Choose an instance first: drop a file, or use the example.");
    const own = hasTable() ? await table.store(instanceId) : undefined;
    if (own === null) return;
    const job = await post("v1/jobs", {
      instance_id: instanceId,
      name: name.value.trim(),
      scenarios: kind.value === "history" ? { ...own, ...history.value() } : (own ?? scenarios.value(kind.value)),
      alpha: numberOf(alpha),
      ...Object.fromEntries(pins.map(({ name, value }) => [name, value.trim() ? [value] : []])),
      algorithm: algorithm.value(),
      ...fleet,
      ...run.value(),
    });
    location.hash = `#/jobs/${job.id}`;
  }

  const cards = [
    card(
      "1. Instance",
      null,
      drop,
      instanceField,
      el("div.fields", run.visit, field("Must be taken", pins[0], PINS), field("Must be left", pins[1], PINS)),
    ),
    card("2. Vehicles", null, vehicles.nodes),
    card(
      "3. Uncertainty",
      null,
      el("div.fields", field("Scenarios", kind), scenarios.shifted),
      scenarios.random,
      table.node,
      history.node,
      el("div.fields", field("α", alpha, "The least probability that the load fits."), run.objective),
    ),
    card("4. Search", null, el("div.fields", algorithm.node, run.time, field("Name", name)), run.more(algorithm.parameters)),
  ];
  root.classList.add("narrow");
  fill(root, heading("Solve a travelling thief problem", ABOUT), form(cards, el("button.primary.large", "Solve"), null, submit));
}
