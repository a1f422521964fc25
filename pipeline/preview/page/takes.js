// The list of takes, and the offer to carry on from the last time.
import { byId, make, refill } from "./dom.js";
import { ask, goBack, now, on } from "./store.js";

/** @typedef {import("./api.js").Entry} Entry */

let shown = "";
let hasDeclined = false;

/** @param {Entry} entry @returns {HTMLElement} */
function rowOf({ id, summary, name, starred, made }) {
  const label = make("input", {
    id: `name-${id}`,
    type: "text",
    value: name,
    placeholder: summary,
    maxLength: 60,
    ariaLabel: `Name of take ${id}`,
    title: `${summary}\n${new Date(1000 * made).toLocaleString()}`,
  });
  label.addEventListener("change", () => ask("mark", { id, name: label.value.trim() }));
  return make("li", { ariaCurrent: `${id === now.state?.entry}` }, [
    make("button", {
      id: `return-${id}`,
      textContent: `${id}`,
      ariaLabel: `Go back to take ${id}`,
      title: "Go back to this take",
      onclick: () => goBack("return", { id }),
    }),
    label,
    make("button", {
      id: `star-${id}`,
      className: "star",
      textContent: starred ? "★" : "☆",
      ariaLabel: `Star take ${id}`,
      ariaPressed: `${starred}`,
      onclick: () => ask("mark", { id, starred: !starred }),
    }),
  ]);
}

/** @returns {void} */
function show() {
  if (now.state === null) return;
  const { list, entry, left_off } = now.state;
  const earlier = list.find(({ id }) => id === left_off);
  byId("resume", HTMLElement).hidden = !earlier || hasDeclined;
  byId("left-off", HTMLElement).textContent =
    `Last time you stopped at take ${left_off}: ${earlier?.name || earlier?.summary}.`;
  // Not while a name is being typed.
  if (JSON.stringify([list, entry]) === shown || document.activeElement?.id.startsWith("name-")) return;
  shown = JSON.stringify([list, entry]);
  refill(
    byId("takes", HTMLElement),
    list.toSorted((a, b) => Number(b.starred) - Number(a.starred) || b.id - a.id).map(rowOf),
  );
}

on(["state"], show);
byId("carry-on", HTMLElement).addEventListener("click", () => goBack("return", { id: now.state?.left_off }));
byId("start-afresh", HTMLElement).addEventListener("click", () => {
  hasDeclined = true;
  show();
});
