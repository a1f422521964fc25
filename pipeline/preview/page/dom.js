// Text only ever reaches the page through textContent, so a name or a message cannot become markup.

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} type @returns {T}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Partial<HTMLElementTagNameMap[K]>} [properties] @param {Node[]} [children]
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, children = []) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Sets an element's text, and hides it when there is none. @param {string} id @param {string} text @returns {void} */
export function say(id, text) {
  const element = byId(id, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
  element.hidden = text === "";
}

/** Clears a canvas, and gives a pen that counts in the page's pixels. @param {HTMLCanvasElement} canvas @returns {CanvasRenderingContext2D} */
export function penFor(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

/** Replaces an element's children, and gives the focus back to the one that takes the place of its holder. @param {HTMLElement} parent @param {Node[]} children @returns {void} */
export function refill(parent, children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.id : "";
  parent.replaceChildren(...children);
  if (focused) document.getElementById(focused)?.focus();
}

/** @param {string} label @param {HTMLElement} input @param {Node[]} [more] @returns {HTMLElement} */
export const field = (label, input, more = []) =>
  make("div", { className: "field" }, [
    make("label", { htmlFor: input.id, textContent: label.replaceAll("_", " ") }),
    input,
    ...more,
  ]);
