// The route as a list for the driver, with its downloads.
import { download } from "../api.js";
import { el, refill } from "../dom.js";
import { amount, count, fixed } from "../format.js";
import { actionButton, alertBox, card, table } from "../parts.js";

// The number of rows that fit in one column under the map, on a printed sheet.
const ROWS_A_COLUMN = 52;

export function stopsCard(id, { geographic }, { alpha, visit }) {
  const alert = alertBox();
  const formats = geographic ? ["CSV", "GPX", "GeoJSON"] : ["CSV"];
  const save = (format) => download(`v1/jobs/${id}/route?format=${format}`, `route-${id.slice(0, 8)}.${format}`);
  const buttons = formats.map((name) => actionButton(name, alert, () => save(name.toLowerCase())));
  buttons.push(el("button", { type: "button", onclick: () => print() }, "Print"));
  const list = el("div.stack");
  const node = card("Stops", el("div.row", buttons), alert, list);
  node.classList.add("stops");

  function show({ stops, result }) {
    // Where each stop is its one item, the name says it all.
    const saysMore = visit !== "packed" || stops.some(({ take, name }) => take.some((item) => item !== name));
    const column = (...keys) => fixed(stops.flatMap((stop) => keys.map((key) => stop[key])));
    const [leg, time, load] = [column("leg"), column("arrival"), column("expected_load", "quantile_load")];
    const taken = (stop) => (result.item_names ? stop.take : stop.items).join(", ");
    const rows = stops.map((stop) => [
      stop.stop,
      stop.name,
      ...(saysMore ? [taken(stop)] : []),
      leg(stop.leg),
      time(stop.arrival),
      load(stop.expected_load),
      `${stop.interpolated ? "≈" : ""}${load(stop.quantile_load)}`,
    ]);
    const titles = ["#No.", "Stop", ...(saysMore ? ["Take"] : []), "#Leg", "#Arrival", "#Load", "#At most"];
    refill(
      list,
      result.tour.length === 1 && el("p.notice", "This solution stays at home: it has no stop to make."),
      table("The stops in order", titles, rows),
      el(
        "small",
        `Arrival is the driving time since the start. Load is the expected load on leaving the stop. The actual load stays within “At most” with probability ${alpha}.`,
        stops.length <= result.tour.length &&
          ` These are the first ${amount(stops.length)} of ${count(result.tour.length + 1, "row")}; the CSV has all.`,
      ),
    );
    const columns = rows.length > ROWS_A_COLUMN ? 2 : 1;
    node.style.setProperty("--columns", columns);
    node.style.setProperty("--rows", Math.ceil(rows.length / columns) + 2);
  }

  return { node, show };
}
