// A live list, a page at a time. The page's cursor is in the address.
import { get } from "./api.js";
import { el, refill } from "./dom.js";
import { follow } from "./follow.js";
import { alertBox, table } from "./parts.js";

const PAGE_SIZE = 25;

/** `resource` names both the API's list and the view. `row` may be asynchronous. */
export function showListing(root, { query, signal }, { resource, titles, row, nothing }) {
  const alert = alertBox();
  const list = el("div.stack.list");
  root.append(alert, list);

  function link(label, cursor) {
    const target = new URLSearchParams(query);
    if (cursor) target.set("cursor", cursor);
    else target.delete("cursor");
    return el("a.button", { href: `#/${resource}?${target}` }, label);
  }

  return follow(signal, alert, async () => {
    const page = await get(`v1/${resource}?limit=${PAGE_SIZE}&${query}`, signal);
    const rows = await Promise.all(page.items.map(row));
    refill(
      list,
      rows.length ? el("div.card", table(resource, titles, rows)) : nothing,
      el("div.row", query.has("cursor") && link("Newest"), page.next_cursor && link("Older", page.next_cursor)),
    );
    return page.items.every((entry) => entry.finished_at);
  });
}
