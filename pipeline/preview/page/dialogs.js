// The two questions that the page asks: who plays in a span, and what to deliver.
import { valueOf } from "./controls.js";
import { byId, make } from "./dom.js";
import { cueOver, direct } from "./items.js";
import { ask, now } from "./store.js";

/** Shows a dialog, and calls `accept` with its form's answers unless it is dismissed. @param {string} id @param {(answers: FormData) => void} accept @returns {void} */
function put(id, accept) {
  const dialog = byId(id, HTMLDialogElement);
  const form = /** @type {HTMLFormElement} */ (dialog.querySelector("form"));
  form.onsubmit = ({ submitter }) => {
    if (submitter?.getAttribute("value") === "yes") accept(new FormData(form));
  };
  dialog.showModal();
}

/** @param {import("./api.js").Span} span @returns {void} */
export function chooseParts(span) {
  const layers = now.plan?.parts ?? [];
  const chosen = /** @type {string[]} */ (cueOver(span)[1]?.layers ?? layers);
  const box = (/** @type {string} */ name) =>
    make("label", {}, [
      make("input", { type: "checkbox", name: "layer", value: name, checked: chosen.includes(name) }),
      new Text(name),
    ]);
  byId("part-list", HTMLElement).replaceChildren(...layers.map(box));
  put("parts-dialog", (answers) => direct(span, { layers: answers.getAll("layer") }));
}

/** @returns {void} */
export function openDelivery() {
  const take = now.plan?.number;
  byId("loudness", HTMLSelectElement).options[0].text = `As heard: ${valueOf("output.loudness")}`;
  put("deliver", (answers) => ask("export", { take, what: answers.getAll("what"), loudness: answers.get("loudness") }));
}
