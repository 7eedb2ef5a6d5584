// The list of jobs.
import { get } from "../api.js";
import { el, fill } from "../dom.js";
import { duration, moment, scenariosLabel, score } from "../format.js";
import { field, select } from "../forms/fields.js";
import { showListing } from "../listing.js";
import { badge, empty, heading } from "../parts.js";

const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];
// Choosing a status shows the view anew, which must not take the keyboard away from the filter.
let filtering = false;

export function jobsView(root, context) {
  const { query, signal } = context;
  const status = select("status", [["", "Any"], ...STATUSES.map((each) => [each, each])], query.get("status"));
  status.addEventListener("change", () => {
    filtering = true;
    query.delete("cursor");
    if (status.value) query.set("status", status.value);
    else query.delete("status");
    location.hash = `#/jobs?${query}`;
  });
  const experiment = query.get("experiment_id");
  const about = experiment
    ? ["The runs of ", el("a", { href: `#/experiments/${experiment}` }, "one experiment"), "."]
    : "Newest first. Each has an address that you can share.";
  fill(root, heading("Jobs", about, field("Status", status)));
  if (filtering) status.focus();
  filtering = false;

  const instances = {};
  async function row({ id, instance_id, spec, ...job }) {
    instances[instance_id] ??= get(`v1/instances/${instance_id}`, signal);
    const instance = await instances[instance_id].catch((error) => {
      delete instances[instance_id];
      throw error;
    });
    return [
      el("a", { href: `#/jobs/${id}` }, instance.name),
      badge(job.status),
      score(job.best_objective),
      spec.algorithm.name,
      scenariosLabel(spec.scenarios),
      spec.alpha,
      duration(spec.time_limit_s),
      moment(job.created_at),
    ];
  }

  return showListing(root, context, {
    resource: "jobs",
    titles: ["Instance", "Status", "#Objective", "Algorithm", "Scenarios", "#α", "#Limit", "Submitted"],
    row,
    nothing: query.size
      ? empty("No such jobs", "None matches this filter.", el("a", { href: "#/jobs" }, "See all jobs"))
      : empty("No jobs yet", "A job is one run on one instance.", el("a.button.primary", { href: "#/" }, "Solve an instance")),
  });
}
