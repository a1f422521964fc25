// Widgets, built from the score keys' own declarations.
import { byId, field, make } from "./dom.js";
import { ask, now, on } from "./store.js";

/**
 * @typedef {import("./api.js").Control} Control
 * @typedef {import("./api.js").Plain} Value
 * @typedef {(path: string[], value: Value) => void} Send
 * @typedef {{nodes: HTMLElement[], show: (control: Control) => void}} Widget
 */

/** @param {Control} control @param {Send} send @returns {Widget} */
function slider(control, send) {
  const span = control.high - control.low;
  const step = control.type === "integer" ? 1 : span > 30 ? (control.unit === "s" ? 0.1 : 0.5) : 0.05;
  const input = make("input", { type: "range", min: `${control.low}`, max: `${control.high}`, step: `${step}` });
  const output = make("output");
  const label = () => (output.textContent = `${input.value} ${control.unit}`.trim());
  input.addEventListener("input", label);
  input.addEventListener("change", () => send(control.path, Number(input.value)));
  input.addEventListener("dblclick", () => send(control.path, null));
  const show = (/** @type {Control} */ shown) => {
    if (!input.matches(":active")) input.value = `${shown.value}`;
    input.classList.toggle("changed", shown.changed);
    label();
  };
  return { nodes: [input, output], show };
}

/** For text, and for numbers that may be a word instead. @param {Control} control @param {Send} send @returns {Widget} */
function entry(control, send) {
  const input = make("input", { type: "text", spellcheck: false, maxLength: 60 });
  let typing = false;
  input.addEventListener("input", () => (typing = true));
  input.addEventListener("change", () => {
    const text = input.value.trim();
    typing = false;
    const number = control.type !== "text" && Number.isFinite(Number(text));
    send(control.path, text === "" ? null : number ? Number(text) : text);
  });
  const show = (/** @type {Control} */ shown) => {
    if (!typing) input.value = shown.value === "auto" ? "" : `${shown.value}`;
  };
  return { nodes: [input], show };
}

/** @param {Control} control @param {Send} send @returns {Widget} */
function menu(control, send) {
  const select = make(
    "select",
    {},
    control.choices.map((choice) => new Option(choice)),
  );
  select.addEventListener("change", () => send(control.path, select.value));
  return { nodes: [select], show: (shown) => void (select.value = `${shown.value}`.toLowerCase()) };
}

/** @param {Control} control @param {Send} send @returns {Widget} */
function toggle(control, send) {
  const button = make("button", { textContent: control.path[control.path.length - 1][0].toUpperCase() });
  button.addEventListener("click", () => send(control.path, button.ariaPressed !== "true"));
  return { nodes: [button], show: (shown) => void (button.ariaPressed = `${shown.value === true}`) };
}

/** @param {Control} control @param {Send} send @returns {Widget} */
function widgetFor(control, send) {
  if (control.type === "flag") return toggle(control, send);
  if (control.type === "choice") return menu(control, send);
  const typed = control.type === "text" || control.choices.length > 0 || control.high - control.low > 1000;
  return typed ? entry(control, send) : slider(control, send);
}

/** @type {Map<string, Widget>} */
const widgets = new Map();

/** @param {Control} control @returns {string} */
function panelFor({ path, main }) {
  if (path[0] === "output") return path[1] === "loudness" ? "" : "own-controls";
  return main && path[0] !== "seed" ? "main-controls" : "more-controls";
}

/** @param {Control} control @returns {Widget} */
function add(control) {
  const widget = widgetFor(control, (path, value) => ask("set", { path, value }));
  const [input, ...beside] = widget.nodes;
  const [table, ...rest] = control.path;
  input.title = control.help;
  if (table === "layer") {
    input.ariaLabel = `${rest[1]} ${rest[0]}`;
    input.title = `${input.ariaLabel}: ${control.help}`;
  } else if (panelFor(control) !== "") {
    input.id = control.path.join("-");
    const name = (table === "compose" || table === "output" ? rest : control.path).join(" ");
    byId(panelFor(control), HTMLElement).append(field(name === "original" ? "treat it" : name, input, beside));
  }
  return widget;
}

/** A layer's mute, solo and trim. @param {string} layer @returns {HTMLElement[]} */
export const controlsOfLayer = (layer) =>
  ["mute", "solo", "trim"].flatMap((key) => widgets.get(JSON.stringify(["layer", layer, key]))?.nodes ?? []);

/** @param {string} name like "output.original" @returns {Value | undefined} */
export const valueOf = (name) => now.state?.controls.find(({ path }) => path.join(".") === name)?.value;

on(["state"], () => {
  for (const control of now.state?.controls ?? []) {
    const id = JSON.stringify(control.path);
    const widget = widgets.get(id) ?? add(control);
    widgets.set(id, widget);
    widget.show(control);
  }
  const original = valueOf("output.original");
  const ducks = original === "duck";
  for (const [key, matters] of Object.entries({ balance: ducks || original === "mix", duck: ducks, duck_for: ducks }))
    document.getElementById(`output-${key}`)?.parentElement?.toggleAttribute("hidden", !matters);
  byId("own", HTMLElement).hidden = !now.state?.has_sound;
});
