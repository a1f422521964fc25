// Widgets, built from the score keys' own declarations.
import { make } from "./dom.js";

/**
 * @typedef {import("./api.js").Control} Control
 * @typedef {import("./api.js").Value} Value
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
  const show = (/** @type {Control} */ now) => {
    if (!input.matches(":active")) input.value = `${now.value}`;
    input.classList.toggle("changed", now.changed);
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
  const show = (/** @type {Control} */ now) => {
    if (!typing) input.value = now.value === "auto" ? "" : `${now.value}`;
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
  return { nodes: [select], show: (now) => void (select.value = `${now.value}`.toLowerCase()) };
}

/** @param {Control} control @param {Send} send @returns {Widget} */
function toggle(control, send) {
  const button = make("button", { textContent: control.path[control.path.length - 1][0].toUpperCase() });
  button.addEventListener("click", () => send(control.path, button.ariaPressed !== "true"));
  return { nodes: [button], show: (now) => void (button.ariaPressed = `${now.value === true}`) };
}

/** @param {Control} control @param {Send} send @returns {Widget} */
function widgetFor(control, send) {
  if (control.type === "flag") return toggle(control, send);
  if (control.type === "choice") return menu(control, send);
  const typed = control.type === "text" || control.choices.length > 0 || control.high - control.low > 1000;
  return typed ? entry(control, send) : slider(control, send);
}

export class Controls {
  /** @param {HTMLElement} main @param {HTMLElement} more @param {Send} send */
  constructor(main, more, send) {
    this.panels = { main, more };
    this.send = send;
    /** @type {Map<string, Widget>} */
    this.widgets = new Map();
    this.seed = 0;
  }

  /** @returns {void} */
  anotherTake() {
    this.send(["seed"], ++this.seed);
  }

  /** @param {Control[]} controls @returns {void} */
  show(controls) {
    for (const control of controls) {
      const id = JSON.stringify(control.path);
      const widget = this.widgets.get(id) ?? this.add(control);
      this.widgets.set(id, widget);
      widget.show(control);
      if (control.path[0] === "seed") this.seed = Number(control.value);
    }
  }

  /** @param {Control} control @returns {Widget} */
  add(control) {
    const widget = widgetFor(control, this.send);
    const [input] = widget.nodes;
    const [table, ...rest] = control.path;
    const name = (table === "compose" || table === "output" ? rest : control.path).join(" ").replaceAll("_", " ");
    input.title = control.help;
    if (table === "layer") {
      input.ariaLabel = `${rest[1]} ${rest[0]}`;
      input.title = `${input.ariaLabel}: ${control.help}`;
      return widget;
    }
    input.id = control.path.join("-");
    const row = make("div", { className: "field" }, [
      make("label", { htmlFor: input.id, textContent: name }),
      ...widget.nodes,
    ]);
    if (table === "seed") {
      row.append(
        make("button", {
          id: "another",
          textContent: "Another take",
          title: "Another take (N)",
          onclick: () => this.anotherTake(),
        }),
      );
    }
    (control.main ? this.panels.main : this.panels.more).append(row);
    return widget;
  }

  /** A layer's mute, solo and trim. @param {string} layer @returns {HTMLElement[]} */
  ofLayer(layer) {
    return ["mute", "solo", "trim"].flatMap(
      (key) => this.widgets.get(JSON.stringify(["layer", layer, key]))?.nodes ?? [],
    );
  }
}
