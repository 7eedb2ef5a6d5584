// The API key: asked for when the service wants one, and kept for as long as the tab is open.
import { el } from "./dom.js";
import { field } from "./forms/fields.js";

const NAME = "ccttp-key";
const forget = document.getElementById("forget-key");
let asking = null;

export const currentKey = () => sessionStorage.getItem(NAME);

/** Asks for an API key, and resolves to whether one was given. Requests that are refused together share one dialog. */
export function askForKey(wasWrong) {
  asking ??= new Promise((resolve) => {
    const input = el("input", { type: "password", required: true, pattern: "[ -~]+", autocomplete: "off" });
    const dialog = el(
      "dialog",
      { "aria-label": "This service needs an API key" },
      el(
        "form.stack",
        { method: "dialog" },
        el("h2", "This service needs an API key"),
        wasWrong && el("p.notice.bad", { role: "alert" }, "That key is not known."),
        field("API key", input, "One of the service's CCTTP_API_KEYS. It is kept until you close this tab."),
        el("button.primary", { value: "given" }, "Use key"),
      ),
    );
    dialog.addEventListener("close", () => {
      const given = dialog.returnValue === "given";
      if (given) sessionStorage.setItem(NAME, input.value.trim());
      forget.hidden = !currentKey();
      dialog.remove();
      asking = null;
      resolve(given);
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}

forget.hidden = !currentKey();
forget.addEventListener("click", () => {
  sessionStorage.removeItem(NAME);
  location.reload();
});
