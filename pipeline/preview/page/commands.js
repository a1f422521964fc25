// Everything that can be done, each once: its label, its key, where its button stands and when it is possible.
import { valueOf } from "./controls.js";
import { chooseParts, openDelivery } from "./dialogs.js";
import { byId } from "./dom.js";
import { canHear, hear } from "./hearing.js";
import { addHit, correct, cueOver, direct, items, move, remove, setPoint, snap, toggleLock } from "./items.js";
import { player } from "./player.js";
import { ask, duration, edit, goBack, now, select } from "./store.js";
import { view } from "./view.js";

/**
 * @typedef {import("./api.js").Span} Span
 * @typedef {{id: string, help: string, keys: string[], run: () => unknown, bar?: string, text?: string,
 *   when?: () => unknown, pressed?: () => boolean}} Command
 */

const canDirect = () => now.plan !== null && now.source !== "previous" && !now.isAdrift;
const here = () => snap(now.frames.times.length > 1 ? now.frames.step(player.time, 0) : player.time, 0);

/** @param {string} id @param {string} text @param {string} key @param {string} help @param {(span: Span) => void} act @returns {Command} */
const forSpan = (id, text, key, help, act) => ({
  id,
  text,
  help,
  keys: [key],
  bar: "span-bar",
  when: () => canDirect() && now.span,
  run: () => now.span && act(now.span),
});

/** @param {string} id @param {string} text @param {string} key @param {string} help @param {(time: number) => void} act @returns {Command} */
const forMoment = (id, text, key, help, act) => ({
  id,
  text,
  help,
  keys: [key],
  bar: "moment-bar",
  when: canDirect,
  run: () => act(here()),
});

/** @param {string} source @param {string} text @param {string} key @returns {Command} */
const forSource = (source, text, key) => ({
  id: `hear-${source}`,
  text,
  help: `Hear: ${text.toLowerCase()}`,
  keys: [key],
  bar: "compare",
  when: () => canHear(source),
  pressed: () => now.source === source,
  run: () => hear(source),
});

/** @param {string} name @param {string} text @param {string} key @returns {Command} */
const forView = (name, text, key) => ({
  id: `view-${name}`,
  text,
  help: `The ${text.toLowerCase()} view`,
  keys: [key],
  bar: "views",
  pressed: () => document.body.dataset.view === name,
  run() {
    document.body.dataset.view = name;
    view.look(view.start, view.length);
  },
});

/** @param {Span} span @param {number} by @returns {void} */
function shiftIntensity(span, by) {
  const levels = now.plan?.intensity.slice(Math.floor(10 * span.start), Math.ceil(10 * span.end)) ?? [];
  const mean = levels.reduce((sum, level) => sum + level, 0) / (levels.length || 1);
  direct(span, { intensity: Number(Math.max(0, Math.min(mean + by, 1)).toFixed(2)) });
}

/** @param {number} way @returns {void} */
function jumpToCut(way) {
  const starts = now.plan?.report.shots.map((shot) => shot.start) ?? [];
  // While playing, going back passes over a cut that has only just gone by.
  const target =
    way > 0
      ? starts.find((time) => time > player.time + 1e-3)
      : starts.findLast((time) => time < player.time - (player.speed ? 0.5 : 1e-3));
  if (target !== undefined) player.seek(target);
}

/** @param {number} way @returns {void} */
function pickItem(way) {
  const all = items();
  const own = all.findIndex(({ kind, start }) => kind === now.item?.kind && Math.abs(start - now.item.start) < 1e-3);
  const item =
    own >= 0
      ? all[own + way]
      : way > 0
        ? all.find(({ start }) => start >= player.time)
        : all.findLast(({ start }) => start <= player.time);
  if (!item) return;
  select(item.end > item.start ? { start: item.start, end: item.end } : null, item);
  player.seek(item.start);
}

/** @param {number} frames @returns {void} */
function nudge(frames) {
  const { item } = now;
  if (item === null) return;
  const start = now.frames.step(item.start, frames);
  move(item, { start, end: Math.min(item.end + start - item.start, duration()) });
}

/** @param {"start" | "end"} edge @returns {void} */
function markSpan(edge) {
  const span = { ...(now.span ?? { start: 0, end: duration() }), [edge]: here() };
  if (span.end <= span.start) Object.assign(span, edge === "start" ? { end: duration() } : { start: 0 });
  if (span.end <= span.start) return;
  if (now.item !== null && now.item.end > now.item.start) move(now.item, span);
  else select(span);
}

/** @type {Command[]} */
export const COMMANDS = [
  {
    id: "reverse",
    text: "◀◀",
    help: "Shuttle backwards",
    keys: ["J"],
    bar: "buttons",
    run: () => player.shuttle(-1),
  },
  { id: "back", text: "−1", help: "Previous frame", keys: ["ArrowLeft"], bar: "buttons", run: () => player.step(-1) },
  { id: "play", text: "Play", help: "Play or pause", keys: ["Space"], bar: "buttons", run: () => player.toggle() },
  { id: "forward", text: "+1", help: "Next frame", keys: ["ArrowRight"], bar: "buttons", run: () => player.step(1) },
  {
    id: "faster",
    text: "▶▶",
    help: "Play, and then shuttle forwards",
    keys: ["L"],
    bar: "buttons",
    run: () => player.shuttle(1),
  },
  {
    id: "loop",
    text: "Loop",
    help: "Loop the span, or the film",
    keys: ["/"],
    bar: "buttons",
    pressed: () => player.loops,
    run: () => (player.loops = !player.loops),
  },
  { id: "stop", help: "Stop", keys: ["K"], run: () => player.run(0) },
  { id: "second-back", help: "Back a second", keys: ["Shift+ArrowLeft"], run: () => player.seek(player.time - 1) },
  { id: "second-on", help: "On a second", keys: ["Shift+ArrowRight"], run: () => player.seek(player.time + 1) },
  { id: "cut-back", help: "Previous cut", keys: ["ArrowUp"], run: () => jumpToCut(-1) },
  { id: "cut-on", help: "Next cut", keys: ["ArrowDown"], run: () => jumpToCut(1) },
  { id: "start", help: "First frame", keys: ["Home"], run: () => player.seek(0) },
  { id: "end", help: "Last frame", keys: ["End"], run: () => player.step(Infinity) },
  forSource("take", "This take", "1"),
  forSource("previous", "Previous", "2"),
  forSource("original", "Original", "3"),
  {
    id: "another",
    text: "More",
    help: "The next variation",
    keys: ["N"],
    bar: "variation-bar",
    when: () => now.plan,
    run: () => ask("set", { path: ["seed"], value: Number(valueOf("seed")) + 1 }),
  },
  {
    id: "earlier",
    help: "The variation before",
    keys: ["Shift+N"],
    when: () => Number(valueOf("seed")) > 0,
    run: () => ask("set", { path: ["seed"], value: Number(valueOf("seed")) - 1 }),
  },

  { id: "span-start", help: "Start the span here", keys: ["["], when: canDirect, run: () => markSpan("start") },
  { id: "span-end", help: "End the span here", keys: ["]"], when: canDirect, run: () => markSpan("end") },
  { id: "deselect", help: "Select nothing", keys: ["Escape"], run: () => select(null) },
  forSpan("calmer", "Calmer", "C", "Make the span calmer", (span) => shiftIntensity(span, -0.25)),
  forSpan("fuller", "Fuller", "F", "Make the span fuller", (span) => shiftIntensity(span, 0.25)),
  forSpan("silent", "Silent", "M", "Silence the span, or let it sound", (span) =>
    direct(span, { silence: cueOver(span)[1]?.silence ? null : true }),
  ),
  forSpan("parts", "Parts…", "P", "Choose who plays in the span", chooseParts),
  forSpan("again", "Again", "R", "Compose the span again", (span) =>
    direct(span, { seed: Number(cueOver(span)[1]?.seed ?? 0) + 1 }),
  ),
  forSpan("lock", "Lock", "B", "Keep the span's music whatever else changes, or let it go", toggleLock),
  forSpan("piece", "Piece", "G", "Make the span a piece of its own", ({ start, end }) =>
    edit({ path: ["piece", "+"], value: { at: start, until: end } }),
  ),
  forMoment("in", "In", "I", "Start the music here", (time) => setPoint("from", time)),
  forMoment("out", "Out", "O", "Bring the music home here", (time) => setPoint("to", time)),
  forMoment("hit", "Hit", "H", "Strike here", addHit),
  forMoment("cut", "Cut", "X", "There is a cut here", (time) => correct("cut", null, time)),
  forMoment("impact", "Impact", "V", "There is an impact here", (time) => correct("impact", null, time)),
  { id: "pick-back", help: "Select the previous item", keys: [","], when: canDirect, run: () => pickItem(-1) },
  { id: "pick-on", help: "Select the next item", keys: ["."], when: canDirect, run: () => pickItem(1) },
  {
    id: "nudge-back",
    text: "−1",
    help: "Move the item a frame earlier",
    keys: ["<"],
    bar: "item-bar",
    when: () => canDirect() && now.item,
    run: () => nudge(-1),
  },
  {
    id: "nudge-on",
    text: "+1",
    help: "Move the item a frame later",
    keys: [">"],
    bar: "item-bar",
    when: () => canDirect() && now.item,
    run: () => nudge(1),
  },
  {
    id: "delete",
    text: "Delete",
    help: "Delete the item",
    keys: ["Delete", "Backspace"],
    bar: "item-bar",
    when: () => canDirect() && now.item,
    run: () => now.item && remove(now.item),
  },

  { id: "zoom-out", text: "−", help: "Zoom out", keys: ["-"], bar: "zoom-bar", run: () => view.zoom(0.5, player.time) },
  {
    id: "zoom-in",
    text: "+",
    help: "Zoom in",
    keys: ["+", "="],
    bar: "zoom-bar",
    run: () => view.zoom(2, player.time),
  },
  {
    id: "zoom-fit",
    text: "Fit",
    help: "Show the whole film",
    keys: ["0"],
    bar: "zoom-bar",
    run: () => view.zoom(0, 0),
  },
  forView("direct", "Direct", "7"),
  forView("draw", "Draw", "8"),
  forView("scheme", "Scheme", "9"),
  {
    id: "undo",
    text: "Undo",
    help: "Undo",
    keys: ["Ctrl+Z"],
    bar: "actions",
    when: () => now.state?.can_undo,
    run: () => goBack("undo"),
  },
  {
    id: "redo",
    text: "Redo",
    help: "Redo",
    keys: ["Ctrl+Shift+Z", "Ctrl+Y"],
    bar: "actions",
    when: () => now.state?.can_redo,
    run: () => goBack("redo"),
  },
  {
    id: "help",
    text: "Keys",
    help: "List the keys",
    keys: ["?"],
    bar: "actions",
    run: () => byId("keys", HTMLDialogElement).showModal(),
  },
  {
    id: "save",
    text: "Save score",
    help: "Write the score file of what is heard",
    keys: ["Ctrl+S"],
    bar: "actions",
    when: () => now.plan,
    run: () => ask("save", { take: now.plan?.number }),
  },
  {
    id: "export",
    text: "Export…",
    help: "Deliver what is heard",
    keys: ["Ctrl+E"],
    bar: "actions",
    when: () => now.plan && !now.state?.exporting,
    run: openDelivery,
  },
];
