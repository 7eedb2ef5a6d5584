// Deleting, once the user has seen a dry run. The exported functions return a sentence that says what was deleted.
import { request } from "./api.js";
import { el } from "./dom.js";
import { amount, count } from "./format.js";

// Few enough for a proxy's limit on the length of a URL.
const IDS_AT_ONCE = 100;
const NAMES_SHOWN = 8;

const send = async (path, query) => (await request(`${path}?${query}`, { method: "DELETE" })).json();

export const deleteOne = (kind, { id }) => deleteMatches(kind, { id });

export async function deleteMatches(kind, wanted) {
  const query = new URLSearchParams(wanted);
  query.delete("cursor");
  query.set("dry_run", true);
  const { deleted, kept } = await send(kind.path, query);
  if (!(await confirmed(kind, deleted, kept))) return "";
  // By id, so that nothing goes that has come to match since the user looked.
  for (let start = 0; start < deleted.length; start += IDS_AT_ONCE) {
    await send(kind.path, new URLSearchParams(deleted.slice(start, start + IDS_AT_ONCE).map(({ id }) => ["id", id])));
  }
  return `Deleted ${count(deleted.length, kind.noun)}.`;
}

function confirmed({ noun, loss }, deleted, kept) {
  const title = deleted.length ? `Delete ${count(deleted.length, noun)}?` : `No such ${noun} can be deleted`;
  const names = deleted.slice(0, NAMES_SHOWN).map(({ id, name }) => el("li", name || id));
  const more = deleted.length > NAMES_SHOWN && el("li.muted", `and ${amount(deleted.length - NAMES_SHOWN)} more`);
  const reasons = Object.entries(kept).map(([reason, number]) =>
    el("p.notice.warn", `${amount(number)} will stay: ${number === 1 ? "it" : "each"} ${reason}.`),
  );
  const any = deleted.length > 0;
  const buttons = [el("button", { autofocus: true }, "Cancel"), any && el("button.bad", { value: "yes" }, "Delete")];
  const dialog = el(
    "dialog",
    { "aria-label": title },
    el(
      "form.stack",
      { method: "dialog" },
      el("h2", title),
      any && [el("ul", names, more), el("p", loss, " This cannot be undone.")],
      reasons,
      el("div.row", buttons),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}
