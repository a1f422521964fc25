// The styles, the variations and the presets, each one click away.
import { valueOf } from "./controls.js";
import { byId, make, refill } from "./dom.js";
import { ask, edit, now, on } from "./store.js";

const SHOWN = 5;
const presets = byId("preset", HTMLSelectElement);

/** @returns {void} */
function showStyles() {
  const buttonFor = (/** @type {import("./api.js").Named} */ { name, summary }) => {
    const isAuto = name === now.plan?.auto_style;
    return make(
      "button",
      {
        id: `style-${name}`,
        title: isAuto ? `${summary}\nThis is the film's own choice.` : summary,
        ariaPressed: `${now.plan !== null && now.plan.has_style && now.plan.report.style === name}`,
        disabled: now.plan === null,
        onclick: () => edit({ path: ["style"], value: name }),
      },
      [new Text(name), ...(isAuto ? [make("small", { textContent: " auto" })] : [])],
    );
  };
  refill(byId("styles", HTMLElement), now.state?.styles.map(buttonFor) ?? []);
}

/** @returns {void} */
function showVariations() {
  const seed = now.plan?.report.seed ?? Number(valueOf("seed") ?? 0);
  const buttons = Array.from({ length: SHOWN }, (_, i) => {
    const value = seed - (seed % SHOWN) + i;
    return make("button", {
      id: `variation-${i}`,
      textContent: `${value + 1}`,
      ariaLabel: `Variation ${value + 1}`,
      ariaPressed: `${value === seed}`,
      disabled: now.plan === null,
      onclick: () => ask("set", { path: ["seed"], value }),
    });
  });
  refill(byId("variations", HTMLElement), buttons);
}

on(["state"], () => {
  if (now.state === null) return;
  if (presets.options.length === 0) {
    if (now.state.config !== "") presets.append(new Option(now.state.config, ""));
    presets.append(
      ...now.state.presets.map(({ name, summary }) => Object.assign(new Option(name), { title: summary })),
    );
    showStyles();
    showVariations();
  }
  presets.value = now.state.preset;
});
on(["plan"], showStyles);
on(["plan"], showVariations);
presets.addEventListener("change", () => ask("preset", { name: presets.value }));
