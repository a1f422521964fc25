// Gives each command its button, its key and its line in the list of keys.
import { COMMANDS } from "./commands.js";
import { byId, make } from "./dom.js";
import { on } from "./store.js";

/** @typedef {import("./commands.js").Command} Command */

/** @type {Record<string, string>} */
const SIGNS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

/** @param {Command} command @returns {string} */
const keyOf = ({ keys }) => keys[0].replace(/Arrow\w+/, (name) => SIGNS[name]);

/** @returns {void} */
function refresh() {
  for (const { id, bar, when, pressed } of COMMANDS) {
    if (!bar) continue;
    byId(id, HTMLButtonElement).disabled = when !== undefined && !when();
    if (pressed) byId(id, HTMLButtonElement).ariaPressed = `${pressed()}`;
  }
}

/** @param {Command} command @returns {void} */
function run(command) {
  if (command.when === undefined || command.when()) command.run();
  refresh();
}

/** Shift is named only where it does not choose the character. @param {KeyboardEvent} event @returns {string} */
function chordOf({ key, ctrlKey, metaKey, shiftKey }) {
  const name = key === " " ? "Space" : key.length === 1 ? key.toUpperCase() : key;
  return `${ctrlKey || metaKey ? "Ctrl+" : ""}${shiftKey && /^[A-Z]/.test(name) ? "Shift+" : ""}${name}`;
}

for (const command of COMMANDS) {
  const { id, bar, text, help } = command;
  byId("key-list", HTMLElement).append(
    make("div", {}, [make("dt", { textContent: keyOf(command) }), make("dd", { textContent: help })]),
  );
  if (!bar) continue;
  const button = make("button", {
    id,
    textContent: text,
    title: `${help} (${keyOf(command)})`,
    onclick: () => run(command),
  });
  if (!/^[A-Z]/.test(text ?? "")) button.ariaLabel = help;
  byId(bar, HTMLElement).append(button);
}
refresh();
on(["state", "plan", "selection", "timed"], refresh);

document.addEventListener("keydown", (event) => {
  const target = event.target instanceof HTMLElement ? event.target : document.body;
  if (target.closest("dialog")) return;
  // Enter and Escape hand the keys back from a field.
  if (target.matches("input[type=text]") && ["Enter", "Escape"].includes(event.key)) return target.blur();
  // A focused control keeps the keys that it has a use for.
  const taken =
    target.matches("input[type=text]") ||
    (target.matches("select, input") && /^(Arrow|Home|End|Page)/.test(event.key)) ||
    (event.key === " " && target.matches("button, summary, input[type=checkbox]"));
  const command = COMMANDS.find(({ keys }) => keys.includes(chordOf(event)));
  if (taken || !command || event.altKey) return;
  event.preventDefault();
  run(command);
});

// After a click with the mouse, the space bar should play and not press the same control again.
document.addEventListener("click", ({ detail, target }) => {
  if (detail > 0 && target instanceof HTMLElement && target.matches("button, summary, input[type=checkbox]"))
    target.blur();
});
