// Uploading instances: dropped, chosen, or the example.
import { request, upload } from "../api.js";
import { el, fill } from "../dom.js";
import { instanceSize } from "../format.js";
import { actionButton, alertBox, attempt } from "../parts.js";

/** Calls `onStored` with each instance that the service has taken. */
export function instanceDrop(onStored) {
  const alert = alertBox();
  const status = el("div.stack", { role: "status" });

  async function store(files) {
    const notes = [];
    try {
      for (const file of files) {
        fill(status, el("small", `Reading ${file.name}…`));
        const instance = await upload("v1/instances", file).catch((error) => {
          throw new Error(`${file.name}: ${error.message}`);
        });
        notes.push(el("small.good", `✓ ${file.name}: ${instanceSize(instance)}`));
        notes.push(...instance.warnings.map((warning) => el("p.notice.warn", `${file.name}: ${warning}`)));
        onStored(instance);
      }
    } finally {
      fill(status, notes);
    }
  }

  const take = (files) => attempt(choose, alert, () => store([...files]));
  const input = el("input", { type: "file", multiple: true, hidden: true });
  input.addEventListener("change", () => take(input.files).then(() => (input.value = "")));
  const choose = el("button", { type: "button", onclick: () => input.click() }, "Choose a file");
  const example = actionButton("Use the example", alert, async () => {
    const response = await request("page/static/example.ttp");
    await store([new File([await response.blob()], "example.ttp")]);
  });
  const zone = el("div.drop", el("p", "Drop a .ttp file here, gzipped or not"), el("div.row", choose, example), input);
  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, () => zone.classList.toggle("over", name === "dragover"));
  }
  zone.addEventListener("drop", (event) => take(event.dataTransfer.files));
  return [zone, alert, status];
}
