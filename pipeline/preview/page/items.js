// What can be picked up on the timeline, and the edits of the score that add, move and remove each.
import { byId } from "./dom.js";
import { nearest } from "./frames.js";
import { ask, complain, duration, edit, foresee, now, select } from "./store.js";

/**
 * @typedef {import("./api.js").Span} Span
 * @typedef {import("./api.js").Timed} Timed
 * @typedef {"cue" | "lock" | "hit" | "piece" | "from" | "to" | "cut" | "impact"} Kind
 * @typedef {Span & {kind: Kind, index: number, label: string}} Item
 */

const SAME = 1e-3;
// The keys of a cue that ask for nothing by themselves.
const FRAME = ["at", "until", "revise"];

/** @param {Timed} cue @returns {string} */
function labelOf(cue) {
  const { intensity, ...rest } = cue;
  const words = Object.entries(rest)
    .filter(([key]) => !FRAME.includes(key))
    .map(([key, value]) => {
      if (key === "seed") return `variation ${value}`;
      if (key === "lock") return "locked";
      return value === true ? key : Array.isArray(value) ? value.join(" ") || "no layers" : `${key} ${value}`;
    });
  if (Array.isArray(intensity)) words.unshift("curve");
  else if (intensity !== undefined) words.unshift(`intensity ${intensity}`);
  return words.join(", ");
}

/** In order of time. @returns {Item[]} */
export function items() {
  if (now.plan === null) return [];
  const {
    timed,
    plan: { report },
  } = now;
  /** @type {(kind: Kind, label: string, start: number, end?: number, index?: number) => Item} */
  const item = (kind, label, start, end = start, index = 0) => ({ kind, label, start, end, index });
  return [
    ...(timed.cue ?? []).map((cue, i) =>
      cue.until === undefined
        ? item("hit", "hit", cue.at, cue.at, i)
        : item(cue.lock ? "lock" : "cue", labelOf(cue), cue.at, cue.until, i),
    ),
    ...(timed.piece ?? []).map((piece, i) =>
      item("piece", `piece ${labelOf(piece)}`.trim(), piece.at, piece.until ?? duration(), i),
    ),
    ...(timed.from === undefined ? [] : [item("from", "in point", timed.from)]),
    ...(timed.to === undefined ? [] : [item("to", "out point", timed.to)]),
    ...report.shots.slice(1).map((shot) => item("cut", shot.transition, shot.start)),
    ...report.impacts.map((impact) => item("impact", "impact", impact.time)),
  ].sort((a, b) => a.start - b.start);
}

/** To a frame; or by the page's setting to a beat, or to a cut within `reach` seconds. @param {number} time @param {number} reach @returns {number} */
export function snap(time, reach) {
  const report = now.plan?.report;
  const to = byId("snap", HTMLSelectElement).value;
  if (!report || time >= duration() - 0.5 / now.frames.rate) return duration();
  if (to === "beats") return nearest(report.tempo.beats, time);
  const cut = nearest(
    report.shots.map((shot) => shot.start),
    time,
  );
  if (to === "cuts" && Math.abs(cut - time) <= reach) return cut;
  return now.frames.times.length > 1 ? nearest(now.frames.times, time) : time;
}

/** Takes a cut or an impact out, puts one in, or both. @param {"cut" | "impact"} kind @param {number | null} gone @param {number | null} added @returns {void} */
export function correct(kind, gone, added) {
  const picture = now.timed.picture ?? {};
  let [more, fewer] = [picture[`${kind}s`] ?? [], picture[`not_${kind}s`] ?? []];
  const others = more.filter((time) => gone === null || Math.abs(time - gone) > SAME);
  if (gone !== null && others.length === more.length) fewer = [...fewer, gone];
  more = added === null ? others : [...others, added];
  edit({ path: ["picture", `${kind}s`], value: more }, { path: ["picture", `not_${kind}s`], value: fewer });
}

/** @param {Item} item @returns {(string | number)[]} */
export const pathOf = (item) =>
  item.kind === "from" || item.kind === "to" ? [item.kind] : [item.kind === "piece" ? "piece" : "cue", item.index];

/** One that passes the other clears it, as in an editor. @param {"from" | "to"} point @param {number} value @returns {void} */
export function setPoint(point, value) {
  const passes = point === "from" ? value >= (now.timed.to ?? Infinity) : value <= (now.timed.from ?? -Infinity);
  edit({ path: [point], value }, ...(passes ? [{ path: [point === "from" ? "to" : "from"], value: null }] : []));
}

/** @param {Item} item @param {Span} to @returns {void} */
export function move(item, to) {
  const path = pathOf(item);
  if (item.kind === "cut" || item.kind === "impact") correct(item.kind, item.start, to.start);
  else if (item.kind === "from" || item.kind === "to") setPoint(item.kind, to.start);
  else if (item.kind === "hit") edit({ path: [...path, "at"], value: to.start });
  else edit({ path: [...path, "at"], value: to.start }, { path: [...path, "until"], value: to.end });
  select(to.end > to.start ? to : null, { ...item, start: to.start, end: to.end });
}

/** @param {Item} item @returns {void} */
export function remove(item) {
  if (item.kind === "cut" || item.kind === "impact") correct(item.kind, item.start, null);
  else edit({ path: pathOf(item), value: null });
  select(null);
}

/** The cue, or else the lock, that has just this span. @param {Span} span @returns {[number, Timed | undefined]} */
export function cueOver(span, isLock = false) {
  const cues = now.timed.cue ?? [];
  const fits = (/** @type {Timed} */ cue) =>
    Boolean(cue.lock) === isLock &&
    Math.abs(cue.at - span.start) < SAME &&
    Math.abs((cue.until ?? -1) - span.end) < SAME;
  const index = cues.findLastIndex(fits);
  return [index, cues[index]];
}

/** Says so, if a lock would leave new notes there unheard. @param {Span} span @returns {boolean} */
function isLocked({ start, end }) {
  const holds = items().some(
    (item) => item.kind === "lock" && item.start < start + SAME && start < item.end && end < item.end + SAME,
  );
  if (holds) complain("That is locked. Delete the lock first.");
  return holds;
}

/** @param {Span} span @returns {void} */
export function toggleLock(span) {
  const [index] = cueOver(span, true);
  if (index >= 0) return edit({ path: ["cue", index], value: null }), select(span);
  foresee({ path: ["cue", "+"], value: { at: span.start, until: span.end, lock: true } });
  ask("lock", { take: now.plan?.number, from: span.start, to: span.end });
}

/** @param {number} at @returns {void} */
export function addHit(at) {
  if (!isLocked({ start: at, end: at })) edit({ path: ["cue", "+"], value: { at, hit: true, revise: true } });
}

/** Gives a span's cue these settings. It is made if there is none, and goes if it is left with none. @param {Span} span @param {Record<string, unknown>} settings @returns {void} */
export function direct(span, settings) {
  if (("intensity" in settings || "seed" in settings) && isLocked(span)) return;
  const [index, cue] = cueOver(span);
  const isBare = Object.entries({ ...cue, ...settings }).every(([key, value]) => value === null || FRAME.includes(key));
  if (!cue) edit({ path: ["cue", "+"], value: { at: span.start, until: span.end, revise: true, ...settings } });
  else if (isBare) edit({ path: ["cue", index], value: null }), select(span);
  else edit(...Object.entries(settings).map(([key, value]) => ({ path: ["cue", index, key], value })));
}
