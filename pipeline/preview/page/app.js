// Joins the player, the timeline and the controls to the server's state.
import { getState, getTake, post } from "./api.js";
import { Controls } from "./controls.js";
import { byId, clockTime, make, say } from "./dom.js";
import { Player } from "./player.js";
import { Timeline } from "./timeline.js";

/** @typedef {import("./api.js").State} State */

/** @type {Record<string, string>} */
const STAGES = {
  look: "Reading the picture",
  picture: "Encoding the picture",
  overlay: "Drawing the overlay",
  render: "Playing the score",
  encode: "Mastering",
  write: "Muxing",
};

/** @type {State | null} */
let state = null;
/** @type {import("./api.js").Take | null} */
let take = null;
let source = "take";
let fault = "";

/** @param {unknown} error @returns {void} */
function complain(error) {
  fault = error instanceof Error ? error.message : `${error}`;
  say("error", fault);
}

/** @param {string} route @param {object} [body] @returns {void} */
function ask(route, body) {
  fault = "";
  post(route, body).catch(complain);
}

const player = new Player([...document.querySelectorAll("video")]);
const controls = new Controls(byId("main-controls", HTMLElement), byId("more-controls", HTMLElement), (path, value) =>
  ask("set", { path, value }),
);
const timeline = new Timeline(
  (seconds) => player.seek(seconds),
  (layer) => controls.ofLayer(layer),
);
const presets = byId("preset", HTMLSelectElement);
const sources = [...byId("compare", HTMLElement).querySelectorAll("button")];

/** @param {import("./api.js").Take} shown @returns {void} */
function showTake(shown) {
  take = shown;
  const { key, tempo, loudness, shots, composed, warnings } = take.report;
  const level = loudness.integrated === null ? "silent" : `${loudness.integrated.toFixed(1)} LUFS`;
  const bpm = `${Math.round(tempo.bpm)} bpm`;
  say(
    "facts",
    [...(composed ? [key, bpm] : []), `${shots.length} shot${shots.length === 1 ? "" : "s"}`, level].join(" · "),
  );
  byId("compose-key", HTMLInputElement).placeholder = composed ? `auto: ${key}` : "auto";
  byId("compose-tempo", HTMLInputElement).placeholder = composed ? `auto: ${bpm}` : "auto";
  byId("warnings", HTMLElement).replaceChildren(...warnings.map((textContent) => make("li", { textContent })));
  byId("uncomposed", HTMLElement).hidden = composed;
  byId("proxy", HTMLElement).hidden = !take.proxy;
  player.frameTimes = take.frame_times;
  timeline.show(take);
}

/** @param {string} wanted @returns {Promise<void>} */
async function hear(wanted) {
  if (state === null || sources.some((button) => button.dataset.source === wanted && button.disabled)) return;
  source = wanted;
  for (const button of sources) button.ariaPressed = `${button.dataset.source === source}`;
  const number = source === "previous" ? state.previous : state.take;
  const playing = player.load(source === "original" ? `film/${number}/original` : `film/${number}`);
  const [shown] = await Promise.all([take?.number === number ? null : getTake(number), playing]);
  if (shown !== null && number === (source === "previous" ? state.previous : state.take)) showTake(shown);
}

/** @param {State} now @returns {void} */
function showProgress(now) {
  const work = now.scoring ?? now.exporting;
  const progress = byId("progress", HTMLProgressElement);
  progress.hidden = work === null;
  progress.value = work?.done ?? 0;
  const doing = work === null ? "" : `${STAGES[work.stage] ?? "Composing"}…`;
  say("doing", work === null ? (now.take > 0 ? `Take ${now.take}` : "") : now.scoring ? doing : `Exporting: ${doing}`);
}

/** @param {State} now @returns {void} */
function showState(now) {
  const before = state;
  state = now;
  if (before === null) {
    document.title = `${now.film} – Sonoreel`;
    say("film", now.film);
    if (now.config !== "") presets.append(new Option(now.config, ""));
    presets.append(...now.presets.map(({ name }) => new Option(name)));
  }
  presets.value = now.preset;
  say(
    "about",
    now.presets.find(({ name }) => name === now.preset)?.summary ?? "Save this file in any editor to hear the change.",
  );
  say(
    "error",
    now.error === ""
      ? fault
      : `${now.error.replace(/^the page: /, "")}${now.take > 0 ? `\nTake ${now.take}, the last good one, is still in the player.` : ""}`,
  );
  say("notice", now.notice);
  controls.show(now.controls);
  byId("save", HTMLButtonElement).disabled = now.take === 0;
  byId("export", HTMLButtonElement).disabled = now.take === 0 || now.exporting !== null;
  sources[1].disabled = now.previous === 0;
  sources[2].disabled = now.take === 0 || !now.has_sound;
  if (now.take !== (before?.take ?? 0)) hear("take").catch(complain);
}

/** @param {number} direction @returns {void} */
function jumpToCut(direction) {
  const starts = take?.report.shots.map((shot) => shot.start_frame) ?? [];
  // While playing, going back passes over a cut that has only just gone by.
  const target =
    direction > 0
      ? starts.find((frame) => frame > player.frame)
      : starts.findLast((frame) => frame < player.frame - (player.playing ? 12 : 0));
  if (target !== undefined) player.showFrame(target);
}

/** @type {Record<string, (event: KeyboardEvent) => void>} */
const KEYS = {
  " ": () => player.toggle(),
  ArrowLeft: (event) => (event.shiftKey ? player.seek(player.time - 1) : player.step(-1)),
  ArrowRight: (event) => (event.shiftKey ? player.seek(player.time + 1) : player.step(1)),
  ArrowUp: () => jumpToCut(-1),
  ArrowDown: () => jumpToCut(1),
  Home: () => player.seek(0),
  End: () => player.showFrame(Infinity),
  1: () => void hear("take").catch(complain),
  2: () => void hear("previous").catch(complain),
  3: () => void hear("original").catch(complain),
  n: () => controls.anotherTake(),
  "+": () => timeline.zoom(2),
  "=": () => timeline.zoom(2),
  "-": () => timeline.zoom(0.5),
  0: () => timeline.zoom(0),
};

document.addEventListener("keydown", (event) => {
  const target = event.target instanceof Element ? event.target : document.body;
  // A focused control keeps the keys that it has a use for.
  const taken =
    target.matches("select, input[type=text]") ||
    (target.matches("input") && event.key.length > 1) ||
    (event.key === " " && target.matches("button, summary"));
  const act = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
  if (taken || !act || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act(event);
});
// After a click with the mouse, the space bar should play and not press the same button again.
document.addEventListener(
  "click",
  (event) => event.detail > 0 && event.target instanceof HTMLButtonElement && event.target.blur(),
);

/** @type {Record<string, () => void>} */
const BUTTONS = {
  play: () => player.toggle(),
  back: () => player.step(-1),
  forward: () => player.step(1),
  "zoom-in": () => timeline.zoom(2),
  "zoom-out": () => timeline.zoom(0.5),
  "zoom-fit": () => timeline.zoom(0),
  save: () => ask("save"),
  export: () => ask("export"),
};
for (const [id, act] of Object.entries(BUTTONS)) byId(id, HTMLButtonElement).addEventListener("click", act);
for (const button of sources)
  button.addEventListener("click", () => hear(button.dataset.source ?? "take").catch(complain));
presets.addEventListener("change", () => ask("preset", { name: presets.value }));
byId("screen", HTMLElement).addEventListener("click", () => player.toggle());

/** @returns {void} */
function animate() {
  timeline.movePlayhead(player.time);
  say("play", player.playing ? "Pause" : "Play");
  say("time", `${clockTime(player.time, 2)} / ${clockTime(take?.report.duration ?? 0, 2)} · frame ${player.frame}`);
  requestAnimationFrame(animate);
}

/** @returns {Promise<void>} */
async function follow() {
  for (;;) {
    const now = await getState(state?.revision ?? -1).catch(() => null);
    if (now === null) return complain("Sonoreel has stopped. Start the preview again to go on.");
    if (now.revision !== state?.revision) showState(now);
    showProgress(now);
  }
}

animate();
await follow();
