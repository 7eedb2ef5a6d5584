// A result in figures. They are the service's own, only rounded.
import { el } from "../dom.js";
import { amount, count, duration, moment, percent, score } from "../format.js";
import { figures, table } from "../parts.js";

const MAX_ROWS = 1000;
const ENDINGS = {
  time_limit: "Time limit",
  max_iterations: "Iteration limit",
  patience: "No more gain",
  stopped: "Stopped",
  optimal: "Proven optimal",
  finished: "Algorithm finished",
};

const ROWS = { cases: "scenario", distribution: "sampled draw", history: "past day" };

/** A share as a percentage, rounded down so that the page never promises more than the result does. */
const atLeast = (share, digits = 7) => percent(Math.floor(share * 10 ** digits + 1e-5) / 10 ** digits);

function meaning({ promise, future_fit: future, warnings }) {
  const estimate = future && percent(Math.round(1000 * future.estimate) / 1000);
  const outlook =
    promise.about === "history"
      ? ` The best estimate of how often it fits is ${estimate}.`
      : future &&
        ` It fits ${estimate} of ${count(future.rows, "fresh draw")}: at least ${atLeast(future.lower, 3)}, at ${percent(future.confidence)} confidence.`;
  return [el("p.muted", promise.text, outlook), warnings.map((each) => el("p.notice.warn", each))];
}

export const keyFigures = (result, instance, spec, ended) => [
  figures(
    [ended ? "Objective" : "Best objective so far", score(result.objective), spec.objective],
    ["Probability of fitting", atLeast(result.feasible_probability, result.promise.about === "history" ? 4 : 7), `at least ${percent(spec.alpha)} required`],
    ["Profit", amount(result.profit), `${amount(result.items.length)} of ${count(instance.item_count, "item")}`],
    ["Tour length", amount(result.distance), `rent ${instance.rent} per unit of time`],
    ["Best found after", duration(result.statistics.time_to_best_s), `limit ${duration(spec.time_limit_s)}`],
  ),
  meaning(result),
];

export function scenarioTable({ scenarios, promise }, { capacity }) {
  const fitting = scenarios.filter((each) => each.fits).length;
  const weight = scenarios.every((each) => Number.isInteger(each.weight)) ? amount : score;
  const rows = scenarios.slice(0, MAX_ROWS).map((each, index) => [
    each.name ?? index + 1,
    each.fits ? el("span.good", "✓ fits") : el("span.bad", "✕ overflows"),
    percent(each.probability),
    weight(each.weight),
    score(each.travel_time),
    score(each.score),
  ]);
  const outcome =
    promise.about === "distribution" && scenarios.length === 1
      ? `This is at the mean weights. With probability α the load stays within ${amount(promise.load)}.`
      : `The load fits in ${amount(fitting)} of ${count(scenarios.length, ROWS[promise.about])}.`;
  return [
    el("p.muted", `${outcome} The capacity is ${amount(capacity)}.`),
    table("Outcome in each scenario", [scenarios[0]?.name ? "Name" : "No.", "Load", "#Probability", "#Weight", "#Travel time", "#Score"], rows),
    scenarios.length > MAX_ROWS && el("small", `These are the first ${amount(MAX_ROWS)}. The result as JSON has all.`),
  ];
}

export const runFacts = ({ progress, ...job }, { statistics }) =>
  figures(
    ["Seed", statistics.seed],
    ["Run time", duration(progress.elapsed_s)],
    ["Iterations", amount(progress.iterations)],
    ["Evaluations", amount(progress.evaluations)],
    ["Ended by", ENDINGS[statistics.stop_reason] ?? "–"],
    ["Attempts", job.attempts],
    ["Version", statistics.version],
    ["Submitted", moment(job.created_at)],
  );
