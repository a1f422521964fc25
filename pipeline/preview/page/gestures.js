// What a drag does on the timeline: it seeks, drags out a span, moves an item or draws the intensity.
import { onDrag } from "./drag.js";
import { direct, items, move, snap } from "./items.js";
import { LANE_OF } from "./paint.js";
import { player } from "./player.js";
import { duration, now, select } from "./store.js";
import { timeline } from "./timeline.js";
import { view } from "./view.js";

/**
 * @typedef {import("./drag.js").Gesture} Gesture
 * @typedef {import("./drag.js").Spot} Spot
 * @typedef {import("./items.js").Item} Item
 */

const GRIP = 7; // pixels
const MOST_LEVELS = 100;
const { area } = timeline;

/** @returns {number} */
const reach = () => (GRIP / area.clientWidth) * view.length;
/** @param {Spot} event @returns {number} */
const snapped = (event) => snap(view.timeAt(event, area), reach());
/** @param {Spot} event @returns {number} */
const heightAt = (event) => event.clientY - area.getBoundingClientRect().top;

/** @param {Spot} down @returns {Gesture} */
function scrub(down) {
  player.seek(snapped(down));
  return { move: (event) => player.seek(snapped(event)) };
}

/** @param {Spot} down @returns {Gesture} */
function dragSpan(down) {
  const anchor = snapped(down);
  return {
    move(event) {
      const [start, end] = [Math.min(anchor, snapped(event)), Math.max(anchor, snapped(event))];
      select(end > start ? { start, end } : null);
    },
    click() {
      select(null);
      player.seek(anchor);
    },
  };
}

/** A span is moved by its middle, and trimmed by either end. @param {Spot} down @param {Item} item @returns {Gesture} */
function dragItem(down, item) {
  const held = view.timeAt(down, area);
  const isSpan = item.end > item.start;
  const grip = Math.min(reach(), (item.end - item.start) / 3);
  const edge = !isSpan ? "" : held - item.start < grip ? "start" : item.end - held < grip ? "end" : "";
  let to = { start: item.start, end: item.end };
  select(isSpan ? to : null, item);
  return {
    move(event) {
      const length = item.end - item.start;
      const wanted = Math.max(0, Math.min(item.start + view.timeAt(event, area) - held, duration() - length));
      // A cut would snap back to itself.
      const start = snap(wanted, item.kind === "cut" ? 0 : reach());
      const next =
        edge === "" ? { start, end: isSpan ? snap(start + length, 0) : start } : { ...to, [edge]: snapped(event) };
      if (!isSpan || next.end > next.start) to = next;
      select(isSpan ? to : null, { ...item, ...to });
    },
    drop: () => (to.start !== item.start || to.end !== item.end) && move(item, to),
  };
}

/** @param {Spot} down @param {import("./paint.js").Lane} lane @returns {Gesture} */
function drawCurve(down, lane) {
  /** @type {(event: Spot) => [number, number]} */
  const pointAt = (event) => [
    view.timeAt(event, area),
    Math.max(0, Math.min((lane.top + lane.height - 3 - heightAt(event)) / (lane.height - 6), 1)),
  ];
  let points = [pointAt(down)];
  return {
    move(event) {
      const [last, point] = [points[points.length - 1][0], pointAt(event)];
      // Going back over a stretch draws it again.
      points = [...points.filter(([time]) => (time - last) * (time - point[0]) > 0 || time === last), point];
      const sorted = points.toSorted((a, b) => a[0] - b[0]);
      const span = { start: snap(sorted[0][0], 0), end: snap(sorted[sorted.length - 1][0], 0) };
      const count = Math.max(2, Math.min(Math.round(4 * (span.end - span.start)), MOST_LEVELS));
      const levels = Array.from({ length: count }, (_, i) => {
        const time = span.start + ((span.end - span.start) * i) / (count - 1);
        const [a, b] = [
          sorted.findLast((p) => p[0] <= time) ?? sorted[0],
          sorted.find((p) => p[0] >= time) ?? sorted[sorted.length - 1],
        ];
        return Number((a[1] + (b[1] - a[1]) * (b[0] > a[0] ? (time - a[0]) / (b[0] - a[0]) : 0)).toFixed(2));
      });
      timeline.sketch = span.end > span.start ? { span, levels } : null;
      timeline.draw();
    },
    drop() {
      if (timeline.sketch) direct(timeline.sketch.span, { intensity: timeline.sketch.levels });
      timeline.sketch = null;
    },
    click: () => player.seek(snapped(down)),
  };
}

onDrag(area, (down) => {
  const lane = timeline.lanes.findLast(({ top }) => top <= heightAt(down));
  if (!lane || lane.id === "ruler" || now.source === "previous" || now.isAdrift) return scrub(down);
  if (lane.id === "intensity") return drawCurve(down, lane);
  const time = view.timeAt(down, area);
  const distance = (/** @type {Item} */ item) => Math.max(item.start - time, time - item.end, 0);
  const [item] = items()
    .filter((one) => LANE_OF[one.kind] === lane.id && distance(one) <= (one.end > one.start ? 0 : reach()))
    .sort((a, b) => a.end - a.start - (b.end - b.start) || distance(a) - distance(b));
  return item ? dragItem(down, item) : dragSpan(down);
});
