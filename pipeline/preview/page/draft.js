// The score as it stands on the server, even if it is wrong just now, and what its elements may be.
import { get } from "./api.js";
import { complain, now, on } from "./store.js";

/**
 * @typedef {import("./api.js").Declared & {name: string, form: string, takes: string, required: boolean,
 *   fallback: unknown, members: Key[]}} Key
 * @typedef {{selector: string, common: Key[], kinds: {name: string, help: string, keys: Key[]}[]}} Sort
 * @typedef {Record<string, unknown>} Table
 */

export const draft = {
  /** @type {Record<string, Record<string, Table> | undefined>} */
  score: {},
  /** @type {Record<string, Sort>} */
  sorts: {},
};

/** @type {(() => void)[]} */
const listeners = [];
let known = "";
let turn = 0;

/** @param {() => void} listener @returns {void} */
export const onDraft = (listener) => void listeners.push(listener);

/** @param {string} sort @returns {string[]} */
export const namesOf = (sort) => Object.keys(draft.score[sort] ?? {});

/** A name that no element of that sort has. @param {string} sort @param {string} stem @returns {string} */
export function freeName(sort, stem) {
  let name = stem;
  for (let n = 2; namesOf(sort).includes(name); ++n) name = `${stem}${n}`;
  return name;
}

/** @returns {Promise<void>} */
async function refresh() {
  const wanted = JSON.stringify([now.plan?.number, now.state?.error, now.state?.edits, document.body.dataset.view]);
  if (document.body.dataset.view === "direct" || now.plan === null || wanted === known) return;
  known = wanted;
  const own = ++turn;
  if (!draft.sorts.layer) draft.sorts = await get("kinds");
  /** @type {typeof draft.score} */
  const score = await get("draft");
  if (own !== turn) return;
  draft.score = score;
  listeners.forEach((listener) => listener());
}

on(["state", "plan", "view"], () => void refresh().catch((error) => now.state?.error || complain(error)));
