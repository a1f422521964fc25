// The server's routes and what they carry. Every address is relative to the page's own, which holds the token.

/**
 * @typedef {string | number | boolean | null} Value
 * @typedef {{path: string[], type: string, help: string, low: number, high: number, unit: string,
 *   choices: string[], value: Value, changed: boolean, main: boolean}} Control
 * @typedef {{stage: string, done: number} | null} Progress
 * @typedef {{revision: number, film: string, has_sound: boolean, config: string, preset: string,
 *   presets: {name: string, summary: string}[], controls: Control[], take: number, previous: number,
 *   scoring: Progress, exporting: Progress, error: string, notice: string}} State
 * @typedef {{start: number, end: number}} Span
 * @typedef {{duration: number, key: string, composed: boolean, layers: string[], warnings: string[],
 *   tempo: {bpm: number}, loudness: {integrated: number | null},
 *   shots: (Span & {start_frame: number, transition: string, weight: number})[],
 *   impacts: {time: number, strength: number, x: number, y: number}[],
 *   sections: (Span & {role: string, material: number})[], chords: (Span & {name: string})[]}} Report
 * @typedef {{number: number, report: Report, layers: string[], frame_times: number[], proxy: boolean}} Take
 */

/** @param {string} route @param {RequestInit} [options] @returns {Promise<unknown>} */
async function request(route, options) {
  const response = await fetch(route, options);
  if (response.ok) return response.json();
  const failure = await response.json().catch(() => ({}));
  throw new Error(failure.error ?? `the server answered ${response.status}`);
}

/** @param {number} known @returns {Promise<State>} */
export const getState = async (known) => /** @type {State} */ (await request(`state?known=${known}`));

/** @param {number} number @returns {Promise<Take>} */
export const getTake = async (number) => ({ .../** @type {Take} */ (await request(`take/${number}`)), number });

/** @param {string} route @param {object} [body] @returns {Promise<unknown>} */
export const post = (route, body = {}) =>
  request(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
