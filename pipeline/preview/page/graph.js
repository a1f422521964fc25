// The score's elements as nodes, and their references to each other as edges.
import { draft, namesOf } from "./draft.js";

/**
 * @typedef {import("./draft.js").Key} Key
 * @typedef {import("./draft.js").Table} Table
 * @typedef {{id: string, sort: string, name: string, kind: string, help: string, path: (string | number)[], table: Table, keys: Key[]}} Node
 */

/** The sort of element that a key names, by the words of its declaration. @param {Key} key @returns {string | undefined} */
export const referenceOf = (key) => /\b(scale|image|path|layer) names?$/.exec(key.form)?.[1];

/** @param {string} sort @param {(string | number)[]} path @param {Table} table @returns {Node} */
function nodeOf(sort, path, table) {
  const { selector, common, kinds } = draft.sorts[sort];
  const kind = kinds.find(({ name }) => name === `${table[selector]}`.toLowerCase());
  const name = sort === "filter" ? `${table[selector]}` : `${path[1]}`;
  return {
    id: path.join("."),
    sort,
    name,
    kind: kind?.name ?? "?",
    help: kind?.help ?? "",
    path,
    table,
    keys: [...(kind?.keys ?? []), ...common],
  };
}

/** @param {Table} layer @returns {Table[]} */
const filtersOf = (layer) => (Array.isArray(layer.filters) ? layer.filters : []);

/** @returns {Node[]} */
export function nodes() {
  return ["scale", "path", "image", "layer"].flatMap((sort) =>
    Object.entries(draft.score[sort] ?? {}).flatMap(([name, table]) => [
      ...filtersOf(table).map((filter, i) => nodeOf("filter", [sort, name, "filters", i], filter)),
      nodeOf(sort, [sort, name], table),
    ]),
  );
}

/** The elements that a table's settings name, outright or in a formula. @param {Table} table @param {Key[]} keys @returns {string[]} */
function sourcesOf(table, keys) {
  return keys.flatMap((key) =>
    [table[key.name]].flat().flatMap((value) => {
      if (typeof value === "object" && value !== null) return sourcesOf(/** @type {Table} */ (value), key.members);
      if (typeof value !== "string" || key.type === "choice") return [];
      if (referenceOf(key)) return [`${referenceOf(key)}.${value}`];
      /** @type {string[]} */
      const words = value.match(/[A-Za-z_][\w.]*/g) ?? [];
      return [
        ...namesOf("path")
          .filter((name) => words.some((word) => word.startsWith(`${name}.`)))
          .map((name) => `path.${name}`),
        ...namesOf("image")
          .filter((name) => key.form === "a formula" && words.includes(name))
          .map((name) => `image.${name}`),
      ];
    }),
  );
}

/** From what is used to what uses it. A layer's image passes through its filters. @param {Node[]} all @returns {[string, string][]} */
export function edges(all) {
  return all.flatMap(({ id, table, keys }) => {
    const chain = filtersOf(table).map((_, i) => `${id}.filters.${i}`);
    const stops = chain.length > 0 ? [`image.${table.image}`, ...chain, id] : [];
    const sources = new Set(sourcesOf(chain.length > 0 ? { ...table, image: undefined } : table, keys));
    return [
      ...[...sources].map((source) => /** @type {[string, string]} */ ([source, id])),
      ...stops.slice(1).map((stop, i) => /** @type {[string, string]} */ ([stops[i], stop])),
    ];
  });
}
