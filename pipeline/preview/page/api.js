// The server's routes and what they carry. Every address is relative to the page's own, which holds the token.

/**
 * @typedef {string | number | boolean | null} Plain
 * @typedef {{type: string, help: string, low: number, high: number, unit: string, choices: string[]}} Declared
 * @typedef {Declared & {path: string[], value: Plain, changed: boolean, main: boolean}} Control
 * @typedef {{stage: string, done: number} | null} Progress
 * @typedef {{name: string, summary: string}} Named
 * @typedef {{id: number, summary: string, name: string, starred: boolean, made: number}} Entry
 * @typedef {{revision: number, film: string, has_sound: boolean, config: string, preset: string, presets: Named[],
 *   styles: Named[], controls: Control[], take: number, previous: number, whole: number, cut: number, edits: number,
 *   scoring: Progress, finishing: Progress, exporting: Progress, error: string, notice: string, warnings: string[],
 *   list: Entry[], entry: number, left_off: number, can_undo: boolean, can_redo: boolean}} State
 * @typedef {{start: number, end: number}} Span
 * @typedef {{duration: number, frame_rate: number, sample_rate: number, key: string, style: string, seed: number,
 *   composed: boolean, layers: string[], tempo: {bpm: number, beats: number[]}, loudness: {integrated: number | null},
 *   crop: {left: number, right: number, top: number, bottom: number},
 *   shots: (Span & {start_frame: number, transition: string, weight: number})[], speech: Span[],
 *   impacts: {time: number, strength: number, x: number, y: number}[],
 *   take: {kept: Span[], moved: Span[], written: Span[]} | null,
 *   sections: (Span & {role: string, material: number})[], chords: (Span & {name: string})[]}} Report
 * @typedef {{at: number, until?: number, [key: string]: unknown}} Timed
 * @typedef {{cue?: Timed[], piece?: Timed[], from?: number, to?: number, picture?: Record<string, number[]>}} Times
 * @typedef {{number: number, report: Report, layers: string[], lanes: string[], parts: string[], images: string[],
 *   proxy: boolean, timed: Times, intensity: number[],
 *   auto_style: string, has_style: boolean, overlay: boolean, timecode: {first: number, drops: boolean}}} Plan
 * @typedef {{path: (string | number)[], value: unknown}} Edit
 */

/** @param {string} route @param {RequestInit} [options] @returns {Promise<Response>} */
export async function request(route, options) {
  const response = await fetch(route, options);
  if (response.ok) return response;
  const failure = await response.json().catch(() => ({}));
  const cause = response.status === 413 ? "that is too much to send at once" : `the server answered ${response.status}`;
  throw new Error(failure.error ?? cause);
}

/** @template T @param {string} route @returns {Promise<T>} */
export const get = async (route) => (await request(route)).json();

/** @param {string} route @param {object} body @returns {Promise<Response>} */
export const post = (route, body) =>
  request(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
