// Keeping a view up to date.
import { ApiError, get } from "./api.js";
import { callbackLine } from "./parts.js";

const PAUSE_MS = 500;
const RETRY_MS = 2000;

/** Repeats `step` until it returns true or the view is left. It outlasts an outage, and tells of it in `alert`. */
export async function follow(signal, alert, step) {
  let outage = false;
  while (!signal.aborted) {
    const start = performance.now();
    try {
      const done = await step();
      if (outage) alert.textContent = "";
      outage = false;
      if (done) return;
    } catch (error) {
      if (!(error instanceof ApiError && (error.status === 0 || error.status >= 502))) throw error;
      outage = true;
      alert.textContent = `${error.message} (Trying again.)`;
    }
    // No shorter than the step, so that watching something large leaves the service time for its work.
    const pause = outage ? RETRY_MS : Math.max(PAUSE_MS, performance.now() - start);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** Keeps a callback's status in `line` up to date, since its attempts go on after its job or experiment has ended. */
export const followCallback = (path, signal, alert, line) =>
  line.textContent &&
  follow(signal, alert, async () => {
    const { callback } = await get(path, signal);
    line.textContent = callbackLine(callback);
    return callback.status === "delivered" || callback.status === "failed";
  });
