// What the page knows, and who is told when that changes.
import { post } from "./api.js";
import { Frames } from "./frames.js";

/** @typedef {"state" | "plan" | "view" | "selection" | "fault"} Topic */

export const now = {
  /** @type {import("./api.js").State | null} */
  state: null,
  /** The take that is being heard. @type {import("./api.js").Plan | null} */
  plan: null,
  /** "take", "previous" or "original". */
  source: "take",
  frames: new Frames([0], 25, { first: 0, drops: false }),
  /** The span that has been dragged. @type {import("./api.js").Span | null} */
  span: null,
  /** @type {import("./items.js").Item | null} */
  item: null,
  /** What went wrong with the page's own last request. */
  fault: "",
};

const events = new EventTarget();

/** @param {Topic[]} topics @param {() => void} listener @returns {void} */
export const on = (topics, listener) => topics.forEach((topic) => events.addEventListener(topic, listener));

/** @param {Topic} topic @returns {void} */
export const tell = (topic) => void events.dispatchEvent(new Event(topic));

/** @param {unknown} error @returns {void} */
export function complain(error) {
  now.fault = error instanceof Error ? error.message : `${error}`;
  tell("fault");
}

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** Requests reach the server in the order in which they were made. @param {string} route @param {object} [body] @returns {void} */
export function ask(route, body = {}) {
  complain("");
  queue = queue.then(() => post(route, body)).catch(complain);
}

/** @param {import("./api.js").Edit[]} edits @returns {void} */
export const edit = (...edits) =>
  ask("edit", { edits: edits.map(({ path, value }) => ({ path: path.map(String), value })) });

/** @param {import("./api.js").Span | null} span @param {import("./items.js").Item | null} [item] @returns {void} */
export function select(span, item = null) {
  Object.assign(now, { span, item });
  tell("selection");
}

/** @returns {number} */
export const duration = () => now.plan?.report.duration ?? 0;
