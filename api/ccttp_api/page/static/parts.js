// The pieces that views are made of.
import { el } from "./dom.js";

export const heading = (title, about, ...actions) =>
  el("div.heading", el("div", el("h1", title), el("p.muted", about)), el("div.row", actions));

export const card = (title, tools, ...content) =>
  el("section.card", { "aria-label": title }, el("header", el("h2", title), tools), content);

export const empty = (title, about, ...rest) => el("div.card.empty", el("h2", title), el("p.muted", about), rest);

export const badge = (status) => el(`span.badge.${status}`, status);

/** A job's status. A plan that leaves something unserved is no plain success, so that is said beside it. */
export const jobBadges = ({ status, unserved }) => [badge(status), unserved > 0 && [" ", el("span.badge.failed", `${unserved} unserved`)]];

export function callbackLine(callback) {
  if (!callback) return "";
  const { url, status, attempts, error } = callback;
  return `Callback to ${url}: ${status}${error ? ` (attempt ${attempts}: ${error})` : ""}.`;
}

export const alertBox = () => el("p.notice.bad", { role: "alert" });

/** A row of key figures. Each entry is a name, a value and a remark. */
export const figures = (...entries) =>
  el(
    "dl.figures",
    entries.map(([name, value, remark]) => el("div", el("dt", name), el("dd", el("b", value), el("small", remark)))),
  );

/** A table that scrolls. A title that starts with # heads numbers, and a row that is no array heads a group of rows. */
export function table(label, titles, rows) {
  const cell = (tag, column, content) => el(titles[column].startsWith("#") ? `${tag}.number` : tag, content);
  const head = el("tr", titles.map((title, column) => cell("th", column, title.replace(/^#/, ""))));
  const body = rows.map((row) =>
    Array.isArray(row)
      ? el("tr", row.map((content, column) => cell("td", column, content)))
      : el("tr.group", el("td", { colspan: titles.length }, row)),
  );
  return el(
    "div.scroll",
    { tabindex: 0, role: "group", "aria-label": label },
    el("table", el("thead", head), el("tbody", body)),
  );
}

/** Runs a button's action unless it is still running, and puts its failure in `alert`. The button keeps its focus meanwhile. */
export async function attempt(button, alert, action) {
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = "true";
  alert.textContent = "";
  try {
    await action();
  } catch (error) {
    alert.textContent = error.message;
    alert.scrollIntoView({ block: "nearest" });
  } finally {
    button.ariaDisabled = "false";
  }
}

export function actionButton(label, alert, action) {
  const button = el("button", { type: "button", onclick: () => attempt(button, alert, action) }, label);
  return button;
}
