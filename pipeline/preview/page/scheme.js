// The scheme editor, after Lesbros's Figures 2, 3, 13 and 14: the score as a graph, from its sources to its layers.
import { byId, make, refill } from "./dom.js";
import { draft, freeName, namesOf, onDraft } from "./draft.js";
import { faultAt, formFor, starterFor } from "./forms.js";
import { edges, nodes, referenceOf } from "./graph.js";
import { complain, duration, edit, now, on } from "./store.js";

/** @typedef {import("./graph.js").Node} Node */

const board = byId("graph", HTMLElement);
const kinds = byId("new-kind", HTMLSelectElement);
let chosen = "";

/** Plugs one element into the first key of another that takes its sort, an empty one if there is any. @param {Node} source @param {Node} user @returns {void} */
function connect(source, user) {
  const sockets = user.keys.filter((key) => referenceOf(key) === source.sort);
  const key =
    sockets.find(({ required }) => required) ?? sockets.find(({ name }) => !(name in user.table)) ?? sockets[0];
  if (!key) return complain(`${user.id} takes no ${source.sort}`);
  const path = [...user.path, key.name];
  edit({ path: key.type === "text" ? path : [...path, "+"], value: source.name });
}

/** @param {Node} node @returns {HTMLElement[]} */
function thumbnailOf({ sort, name }) {
  const index =
    sort === "image" ? now.plan?.images.indexOf(name) : sort === "layer" ? now.plan?.layers.indexOf(name) : -1;
  if (index === undefined || index < 0) return [];
  const src = `lane/${now.plan?.number}/${sort === "image" ? "image-" : ""}${index}?from=0&to=${duration()}&width=160&height=${sort === "image" ? 60 : 28}&idle=1`;
  return [make("img", { src, alt: "", draggable: false })];
}

/** @param {Node} node @param {Node[]} all @returns {HTMLElement} */
function cardOf(node, all) {
  const error = now.state?.error ?? "";
  const card = make(
    "button",
    {
      id: `node-${node.id}`,
      className: `node ${node.sort}`,
      draggable: true,
      title: node.help,
      ariaLabel: `${node.sort} ${node.id.replace(/^\w+\./, "")}`,
      ariaPressed: `${node.id === chosen}`,
    },
    [
      make("b", { textContent: node.name }),
      make("small", { textContent: node.sort === "filter" ? `of ${node.path[1]}` : node.kind }),
      ...thumbnailOf(node),
    ],
  );
  card.classList.toggle("wrong", error.includes(` ${node.id}.`) || error.includes(` ${node.id}:`));
  card.onclick = () => ((chosen = node.id), show());
  card.ondragstart = ({ dataTransfer }) => dataTransfer?.setData("text/plain", node.id);
  card.ondragover = (event) => event.preventDefault();
  card.ondrop = (event) => {
    event.preventDefault();
    const source = all.find(({ id }) => id === event.dataTransfer?.getData("text/plain"));
    if (source && source !== node) connect(source, node);
  };
  return card;
}

/** @returns {void} */
function drawEdges() {
  const origin = board.getBoundingClientRect();
  const wires = edges(nodes()).flatMap(([from, to]) => {
    const [a, b] = [from, to].map((id) => document.getElementById(`node-${id}`)?.getBoundingClientRect());
    if (!a || !b) return [];
    // Within one column a wire leaves and arrives on the right.
    const isBack = b.left < a.right;
    const [x1, y1] = [a.right - origin.left, a.top + 14 - origin.top];
    const [x2, y2] = [(isBack ? b.right : b.left) - origin.left, b.top + 14 - origin.top];
    const pull = isBack ? 24 : (x2 - x1) / 2;
    const wire = document.createElementNS("http://www.w3.org/2000/svg", "path");
    wire.setAttribute("d", `M${x1} ${y1}C${x1 + pull} ${y1} ${x2 + (isBack ? pull : -pull)} ${y2} ${x2} ${y2}`);
    wire.classList.toggle("lit", from === chosen || to === chosen);
    return [wire];
  });
  board.querySelector("svg")?.replaceChildren(...wires);
}

/** @param {Node | undefined} node @returns {void} */
function showForm(node) {
  const form = byId("form", HTMLElement);
  if (!node)
    return refill(form, [
      make("p", { textContent: "Choose an element to edit it. Drag one onto another to connect them." }),
    ]);
  // What has been typed into another field stays.
  const typing =
    form.contains(document.activeElement) && document.activeElement instanceof HTMLInputElement
      ? document.activeElement
      : null;
  refill(form, [
    make("h2", { textContent: node.id }),
    make("p", { textContent: node.help }),
    make("button", {
      id: "remove-node",
      textContent: `Remove this ${node.sort}`,
      onclick: () => edit({ path: node.path, value: null }),
    }),
    make("p", { className: "fault", textContent: faultAt(node.path), hidden: faultAt(node.path) === "" }),
    ...formFor(
      node.keys.filter(({ name }) => name !== "filters"),
      node.table,
      node.path,
    ),
  ]);
  const again = typing && document.getElementById(typing.id);
  if (again instanceof HTMLInputElement && typing?.type === "text") again.value = typing.value;
}

/** @returns {void} */
function show() {
  if (document.body.dataset.view !== "scheme" || !draft.sorts.layer) return;
  const all = nodes();
  for (const column of board.querySelectorAll("ol")) {
    const own = all.filter(({ sort }) => column.dataset.sorts?.includes(sort));
    refill(
      column,
      own.map((node) => make("li", {}, [cardOf(node, all)])),
    );
  }
  if (kinds.options.length === 0) {
    for (const [sort, { kinds: known }] of Object.entries(draft.sorts))
      kinds.append(
        make(
          "optgroup",
          { label: sort },
          known
            .filter(({ keys }) => !keys.some(({ form, required }) => required && form === "a path"))
            .map(({ name }) => new Option(`${sort}: ${name}`, `${sort} ${name}`)),
        ),
      );
  }
  showForm(all.find(({ id }) => id === chosen));
  drawEdges();
}

/** @returns {void} */
function add() {
  const [sort, kind] = kinds.value.split(" ");
  const { selector, kinds: known } = draft.sorts[sort];
  const value = { [selector]: kind, ...starterFor(known.find(({ name }) => name === kind)?.keys ?? []) };
  if (sort === "filter") {
    const layer = nodes().find(
      ({ id, keys }) => `${chosen}.`.startsWith(`${id}.`) && keys.some(({ name }) => name === "filters"),
    );
    if (!layer) return complain("Choose the sonograph that the filter is for.");
    chosen = `${layer.id}.filters.${Array.isArray(layer.table.filters) ? layer.table.filters.length : 0}`;
    return edit({ path: [...layer.path, "filters", "+"], value });
  }
  const name = freeName(sort, byId("new-name", HTMLInputElement).value.trim() || kind.replace("-", "_"));
  byId("new-name", HTMLInputElement).value = "";
  chosen = `${sort}.${name}`;
  edit({ path: [sort, name], value });
}

byId("add-node", HTMLElement).addEventListener("click", add);
byId("clear-scheme", HTMLElement).addEventListener("click", () =>
  edit(
    ...["layer", "image", "path", "scale"].flatMap((sort) =>
      namesOf(sort).map((name) => ({ path: [sort, name], value: null })),
    ),
  ),
);
new ResizeObserver(() => draft.sorts.layer && drawEdges()).observe(board);
onDraft(show);
on(["fault"], () => now.fault !== "" && show());
