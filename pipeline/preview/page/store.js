// What the page knows, and who is told when that changes.
import { get, post } from "./api.js";
import { Frames } from "./frames.js";

/** @typedef {"state" | "plan" | "view" | "selection" | "timed" | "fault"} Topic */

const TIMED = ["cue", "piece", "from", "to", "picture"];

export const now = {
  /** @type {import("./api.js").State | null} */
  state: null,
  /** The take that is being heard. @type {import("./api.js").Plan | null} */
  plan: null,
  /** Its cues, pieces and the like, with any edits that have yet to come back in a take. @type {import("./api.js").Times} */
  timed: {},
  /** Whether those are unknown for now, since another take has been asked for from the list. */
  isAdrift: false,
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
/** The server's count of edits once it has all of the page's; 0 if none is on its way. */
let awaited = 0;
let stepsUnderWay = 0;

/** Call it with each new plan. One that lags behind the page's edits would renumber what the next edit names. @returns {void} */
export function settleTimes() {
  const { state, plan } = now;
  if (state === null || plan === null) return;
  const lags = awaited > 0 && (state.edits < awaited || state.scoring !== null || state.take !== plan.number);
  if (lags && now.source !== "previous") return;
  awaited = 0;
  now.isAdrift = false;
  now.timed = structuredClone(plan.timed);
  tell("timed");
}

/** Does here what one request is about to do to the times. @param {import("./api.js").Edit[]} edits @returns {void} */
export function foresee(...edits) {
  awaited = Math.max(awaited, now.state?.edits ?? 0) + 1;
  for (const { path, value } of edits.filter(({ path }) => TIMED.includes(`${path[0]}`))) {
    let table = /** @type {Record<string, unknown>} */ (now.timed);
    for (const step of path.slice(0, -1))
      table = /** @type {Record<string, unknown>} */ (table[step] ??= step === "picture" ? {} : []);
    const key = path[path.length - 1];
    if (Array.isArray(table))
      table.splice(key === "+" ? table.length : Number(key), 1, ...(value === null ? [] : [value]));
    else if (value === null) delete table[key];
    else table[key] = value;
  }
  tell("timed");
}

/** Requests reach the server in the order in which they were made. @param {string} route @param {object} [body] @returns {void} */
export function ask(route, body = {}) {
  complain("");
  queue = queue
    .then(() => post(route, body))
    .catch((error) => {
      awaited = 0;
      settleTimes();
      complain(error);
    });
}

/** @param {"undo" | "redo" | "return"} route @param {object} [body] @returns {void} */
export function goBack(route, body) {
  [awaited, now.isAdrift] = [Infinity, true];
  select(null);
  ask(route, body);
  ++stepsUnderWay;
  // The server counts a step as an edit only if there was a take to go to.
  const count = async () => {
    /** @type {import("./api.js").State} */
    const { edits } = await get("state");
    if (--stepsUnderWay === 0) awaited = edits;
    settleTimes();
  };
  queue = queue.then(count).catch(complain);
}

/** @param {import("./api.js").Edit[]} edits @returns {void} */
export function edit(...edits) {
  foresee(...structuredClone(edits));
  ask("edit", { edits: edits.map(({ path, value }) => ({ path: path.map(String), value })) });
}

/** @param {import("./api.js").Span | null} span @param {import("./items.js").Item | null} [item] @returns {void} */
export function select(span, item = null) {
  Object.assign(now, { span, item });
  tell("selection");
}

on(["state"], () => now.isAdrift && settleTimes());

/** @returns {number} */
export const duration = () => now.plan?.report.duration ?? 0;
