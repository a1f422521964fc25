// Drags, by the pointer or by a pen that the keyboard moves.
import { make } from "./dom.js";

/**
 * @typedef {{clientX: number, clientY: number, timeStamp: number}} Spot
 * @typedef {{move?: (spot: Spot) => void, drop?: () => unknown, click?: () => void, end?: () => void}} Gesture
 * @typedef {(down: Spot) => Gesture} Begin
 */

/** @type {Record<string, [number, number]>} */
const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STRIDE = 12; // pixels

/** A press that hardly moves is a click. @param {Begin} begin @param {Spot} down @returns {{move: (spot: Spot) => void, lift: () => void, end: () => void}} */
function press(begin, down) {
  const gesture = begin(down);
  let moved = false;
  return {
    move(spot) {
      moved ||= Math.hypot(spot.clientX - down.clientX, spot.clientY - down.clientY) > 3;
      if (moved) gesture.move?.(spot);
    },
    lift: () => void (moved ? gesture.drop?.() : gesture.click?.()),
    end: () => gesture.end?.(),
  };
}

/** @param {HTMLElement} area @param {Begin} begin @returns {void} */
function followPointer(area, begin) {
  area.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const held = press(begin, down);
    const over = new AbortController();
    const { signal } = over;
    area.setPointerCapture(down.pointerId);
    area.addEventListener("pointermove", held.move, { signal });
    area.addEventListener("pointerup", held.lift, { signal });
    area.addEventListener("lostpointercapture", () => (held.end(), over.abort()), { signal });
  });
}

/** Enter takes the pen out, puts it down and lifts it. @param {HTMLElement} area @param {Begin} begin @returns {void} */
function followKeys(area, begin) {
  const pen = make("div", { className: "pen" });
  let [x, y] = [0.5, 0.5]; // shares of the area
  /** @type {ReturnType<typeof press> | null} */
  let held = null;

  /** @type {(across: number, down: number) => Spot} */
  const moveBy = (across, down) => {
    const { left, top, width, height } = area.getBoundingClientRect();
    x = Math.max(0, Math.min(x + across / width, 1));
    y = Math.max(0, Math.min(y + down / height, 1));
    const spot = { clientX: left + x * width, clientY: top + y * height, timeStamp: performance.now() };
    pen.style.translate = `${spot.clientX}px ${spot.clientY}px`;
    return spot;
  };
  const lift = () => {
    held?.lift();
    held?.end();
    held = null;
    pen.classList.remove("down");
  };
  const putAway = () => (lift(), pen.remove());

  area.addEventListener("blur", putAway);
  area.addEventListener("pointerdown", putAway);
  area.addEventListener("keydown", (event) => {
    const { key, shiftKey } = event;
    if (key !== "Enter" && !(pen.isConnected && (key === "Escape" || key in WAYS))) return;
    event.preventDefault();
    event.stopPropagation();
    const [across, down] = (WAYS[key] ?? [0, 0]).map((way) => way * (shiftKey ? 1 : STRIDE));
    const spot = moveBy(across, down);
    if (key === "Escape") putAway();
    else if (key in WAYS) held?.move(spot);
    else if (!pen.isConnected) document.body.append(pen);
    else if (held) lift();
    else {
      held = press(begin, spot);
      pen.classList.add("down");
    }
  });
}

/** `begin` says what a press starts. @param {HTMLElement} area @param {Begin} begin @returns {void} */
export function onDrag(area, begin) {
  followPointer(area, begin);
  followKeys(area, begin);
}
