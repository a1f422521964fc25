// A form for any table of a score, made from its keys' declarations alone.
import { field, make } from "./dom.js";
import { namesOf } from "./draft.js";
import { referenceOf } from "./graph.js";
import { complain, edit, now } from "./store.js";

/**
 * @typedef {import("./draft.js").Key} Key
 * @typedef {import("./draft.js").Table} Table
 * @typedef {(string | number)[]} Path
 */

const MOST_SHOWN = 12;

/** @param {unknown} value @returns {string} */
const typed = (value) =>
  value === undefined || value === null ? "" : typeof value === "string" ? value : JSON.stringify(value);

/** Nothing takes the setting out. @param {string} text @param {Key} key @returns {unknown} */
function parsed(text, key) {
  if (text === "") return null;
  if (key.type === "text" || key.type === "choice") return text;
  if (/^[[{]/.test(text)) return JSON.parse(text);
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

/** What a new table needs: each required key, with the first value that might do. @param {Key[]} keys @returns {Table} */
export function starterFor(keys) {
  /** @type {(key: Key) => unknown} */
  const first = (key) => {
    const names = namesOf(referenceOf(key) ?? "");
    if (referenceOf(key)) return key.type === "text" ? (names.at(-1) ?? "") : names.slice(-1);
    if (key.type === "tables") return [starterFor(key.members)];
    return key.type === "choice" ? key.choices[0] : key.type === "text" ? "" : key.form.includes("list") ? [] : 0;
  };
  return Object.fromEntries(keys.filter((key) => key.required).map((key) => [key.name, first(key)]));
}

/** @param {Key} key @param {unknown} value @param {Path} path @returns {HTMLElement} */
function inputFor(key, value, path) {
  if (key.type === "flag") {
    const box = make("input", { type: "checkbox", checked: Boolean(value ?? key.fallback) });
    box.addEventListener("change", () => edit({ path, value: box.checked }));
    return box;
  }
  const choices =
    key.type === "choice"
      ? key.choices
      : key.type === "text" && referenceOf(key)
        ? namesOf(referenceOf(key) ?? "")
        : null;
  const input = choices
    ? make("select", {}, [
        new Option(key.fallback ? `(${key.fallback})` : "", ""),
        ...choices.map((name) => new Option(name)),
      ])
    : make("input", { type: "text", spellcheck: false, placeholder: typed(key.fallback) });
  input.value = typed(value);
  // The page cannot name a file.
  input.disabled = key.form === "a path";
  input.addEventListener("change", () => {
    try {
      edit({ path, value: parsed(input.value.trim(), key) });
    } catch {
      complain(`${path.join(".")}: write a list as JSON, like [1, 2] or ["Am", "F"]`);
    }
  });
  return input;
}

/** @param {Key} key @param {unknown} value @param {Path} path @returns {HTMLElement} */
function groupFor(key, value, path) {
  /** @type {(textContent: string, place: Path, change: unknown) => HTMLElement} */
  const button = (textContent, place, change) =>
    make("button", {
      textContent,
      ariaLabel: `${textContent}: ${place.join(".")}`,
      onclick: () => edit({ path: place, value: change }),
    });
  const tables = /** @type {Table[]} */ (Array.isArray(value) ? value : []);
  const rows =
    key.type === "table"
      ? [
          ...formFor(key.members, /** @type {Table} */ (value ?? {}), path),
          ...(value ? [button("Remove", path, null)] : []),
        ]
      : [
          ...tables
            .slice(0, MOST_SHOWN)
            .map((table, i) =>
              make("fieldset", {}, [
                ...formFor(key.members, table, [...path, i]),
                button("Remove", [...path, i], null),
              ]),
            ),
          ...(tables.length > MOST_SHOWN ? [make("p", { textContent: `and ${tables.length - MOST_SHOWN} more` })] : []),
          button("Add one", [...path, "+"], starterFor(key.members)),
        ];
  return make("details", { open: value !== undefined && tables.length < 4 }, [
    make("summary", { textContent: key.name, title: key.help }),
    ...rows,
  ]);
}

/** The cause, if the last fault was in this setting. @param {Path} path @returns {string} */
export const faultAt = (path) =>
  (now.fault || now.state?.error || "")
    .split(`${path.join(".")}: `)
    .slice(1)
    .join("");

/** Those that are set come first. @param {Key[]} keys @param {Table} table @param {Path} path @returns {HTMLElement[]} */
export function formFor(keys, table, path) {
  const rank = (/** @type {Key} */ key) => (key.required ? 0 : key.name in table ? 1 : 2);
  return keys
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap((key) => {
      const place = [...path, key.name];
      const fault = make("p", {
        className: "fault",
        role: "alert",
        textContent: faultAt(place),
        hidden: faultAt(place) === "",
      });
      if (key.type === "table" || key.type === "tables") return [groupFor(key, table[key.name], place), fault];
      const input = inputFor(key, table[key.name], place);
      Object.assign(input, {
        id: `form-${place.join(".")}`,
        title: `${key.help}\nTakes ${key.takes}.`,
        ariaInvalid: `${!fault.hidden}`,
      });
      return [field(key.name, input), fault];
    });
}
