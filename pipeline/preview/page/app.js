// Follows the server's state, and shows its progress and its messages. The other modules join in as they load.
import { get } from "./api.js";
import { showPlayhead } from "./brush.js";
import "./chooser.js";
import { byId, make, say } from "./dom.js";
import { indexAt } from "./frames.js";
import "./gestures.js";
import { hear } from "./hearing.js";
import "./inspector.js";
import "./keyboard.js";
import { player } from "./player.js";
import "./scheme.js";
import { followMarks } from "./sketch.js";
import { complain, now, on, tell } from "./store.js";
import "./takes.js";
import { timeline } from "./timeline.js";

/** @typedef {import("./api.js").State} State */

/** @type {Record<string, string>} */
const STAGES = {
  look: "Reading the picture",
  picture: "Encoding the picture",
  overlay: "Drawing the overlay",
  render: "Rendering the rest",
  encode: "Mastering",
  write: "Muxing",
};

/** @param {State} state @returns {void} */
function showProgress({ scoring, exporting, finishing, entry }) {
  const work = scoring ?? exporting ?? finishing;
  const progress = byId("progress", HTMLProgressElement);
  progress.hidden = work === null;
  progress.value = work?.done ?? 0;
  const doing =
    work === exporting ? "Exporting" : (STAGES[work?.stage ?? ""] ?? (work === scoring ? "Composing" : STAGES.render));
  say("doing", work !== null ? `${doing}…` : entry > 0 ? `Take ${entry}` : "");
}

/** @returns {void} */
function showMessages() {
  const { error = "", notice = "", warnings = [], take = 0 } = now.state ?? {};
  const fault =
    error.replace(/^the page: /, "") +
    (error && take > 0 ? "\nThe last good take plays on. Mend this, or undo it." : "");
  say("error", now.fault || fault);
  say("notice", notice);
  const list = byId("warnings", HTMLElement);
  list.replaceChildren(...[...new Set(warnings)].map((textContent) => make("li", { textContent })));
  list.hidden = warnings.length === 0;
}

/** @returns {void} */
function showFacts() {
  if (now.plan === null) return;
  const { key, tempo, shots, composed } = now.plan.report;
  const bpm = `${Math.round(tempo.bpm)} bpm`;
  say("facts", [...(composed ? [key, bpm] : []), `${shots.length} shot${shots.length === 1 ? "" : "s"}`].join(" · "));
  byId("compose-key", HTMLInputElement).placeholder = composed ? `auto: ${key}` : "auto";
  byId("compose-tempo", HTMLInputElement).placeholder = composed ? `auto: ${bpm}` : "auto";
  byId("uncomposed", HTMLElement).hidden = composed;
  byId("proxy", HTMLElement).hidden = !now.plan.proxy;
  byId("whole-film", HTMLAnchorElement).href = `film/${now.plan.number}`;
}

/** @param {State} state @returns {void} */
function accept(state) {
  const before = now.state;
  now.state = state;
  document.title = `${state.film} – Sonoreel`;
  say("film", state.film);
  if (state.take !== (before?.take ?? 0)) {
    now.fault = "";
    hear("take");
  }
  if (before === null && state.take === 0) {
    player.video.poster = "poster";
    player.showPicture("source");
  }
  tell("state");
}

/** @returns {void} */
function animate() {
  const { time, speed } = player;
  timeline.movePlayhead(time);
  showPlayhead(time);
  followMarks(time);
  say("play", speed === 0 ? "Play" : speed === 1 ? "Pause" : `${speed}×`);
  say("timecode", now.frames.label(time));
  say("time", now.plan === null ? "" : `frame ${indexAt(now.frames.times, time)}`);
  requestAnimationFrame(animate);
}

on(["state", "fault"], showMessages);
on(["plan"], showFacts);
// On a timer, since a hidden page is not animated but is still heard.
setInterval(() => player.tick(), 20);
animate();

for (;;) {
  /** @type {State | null} */
  const state = await get(`state?known=${now.state?.revision ?? -1}`).catch(() => null);
  if (state === null) break;
  if (state.revision !== now.state?.revision) accept(state);
  showProgress(state);
}
complain("Sonoreel has stopped. Start the preview again, and it will offer to carry on from here.");
