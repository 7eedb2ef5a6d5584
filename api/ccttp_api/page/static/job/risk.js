// The risk check of a job's solution.
import { post } from "../api.js";
import { el, fill } from "../dom.js";
import { count, percent, score } from "../format.js";
import { distributionFields } from "../forms/distribution.js";
import { field, form, numberOf, wholeInput } from "../forms/fields.js";
import { card, figures, table } from "../parts.js";

const LEVELS = ["0.01", "0.05", "0.5", "0.95", "0.99"];

function verdict([low, high], alpha) {
  if (low >= alpha) return el("p.notice.good", `Under these weights the solution meets α = ${alpha}.`);
  if (high < alpha) return el("p.notice.bad", `Under these weights the solution falls short of α = ${alpha}.`);
  return el("p.notice.warn", `The interval contains α = ${alpha}, so these samples do not settle it.`);
}

function outcome(risk, alpha, objective) {
  const interval = (ends, format) => ends && `${percent(risk.confidence)} interval: ${ends.map(format).join(" to ")}`;
  const quantiles = (name, summary) => [name, ...LEVELS.map((level) => score(summary?.quantiles[level]))];
  return [
    verdict(risk.feasible_interval, alpha),
    figures(
      ["Probability of fitting", percent(risk.feasible_probability), interval(risk.feasible_interval, percent)],
      ["Mean score where it fits", score(risk.score?.mean), interval(risk.score?.mean_interval, score)],
    ),
    table(
      "Quantiles",
      ["Quantile", ...LEVELS.map((level) => `#${percent(Number(level))}`)],
      [quantiles("Score", risk.score), quantiles("Weight", risk.weight)],
    ),
    el("small", `${count(risk.samples, "sample")} with seed ${risk.seed}, of the solution with objective ${score(objective)}.`),
  ];
}

/** `shown` gives the result on show. The fields start from the job's own uncertainty. */
export function riskCard(instance, { scenarios, alpha }, shown) {
  const distribution = distributionFields(scenarios?.kind === "sampled" ? scenarios : { spread: scenarios?.delta });
  const samples = wholeInput("samples", instance.item_count > 10_000 ? 1000 : 10_000, { min: 1 });
  const answer = el("div.stack", { role: "status" });

  async function check() {
    const { tour, items, objective } = shown();
    fill(answer);
    const body = { instance_id: instance.id, solution: { tour, items }, samples: numberOf(samples), ...distribution.value() };
    const risk = await post("v1/risk-checks", body);
    fill(answer, outcome(risk, alpha, objective));
  }

  return card(
    "Risk",
    null,
    el("p.muted", "Try this solution on fresh weights, each drawn on its own."),
    form(el("div.fields.pairs", distribution.nodes, field("Samples", samples)), el("button", "Check risk"), null, check),
    answer,
  );
}
