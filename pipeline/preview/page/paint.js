// Draws the lanes that the server does not: the ruler, what was found, what was directed and what was written.
import { items } from "./items.js";
import { now } from "./store.js";
import { view } from "./view.js";

/**
 * @typedef {import("./api.js").Span} Span
 * @typedef {import("./api.js").Plan} Plan
 * @typedef {import("./items.js").Item} Item
 * @typedef {{id: string, label: string, height: number, top: number, layer?: boolean}} Lane
 */

const MATERIALS = ["#2f4a6b", "#4d3f6b", "#2f5c53", "#6b5130", "#6b3a44", "#3f5a33", "#38566b"];
/** @type {Record<string, string>} */
const COLOURS = { piece: "#3d4f73", silence: "#3a3f48", lock: "#2d6655", cue: "#5b4a86" };
/** @type {Record<import("./items.js").Kind, string>} */
export const LANE_OF = {
  cue: "cues",
  hit: "cues",
  piece: "pieces",
  lock: "pieces",
  from: "pieces",
  to: "pieces",
  cut: "frames",
  impact: "frames",
};

export class Painter {
  /** @param {CanvasRenderingContext2D} pen @param {HTMLElement} area @param {Plan} plan */
  constructor(pen, area, plan) {
    this.pen = pen;
    this.plan = plan;
    this.width = area.clientWidth;
    this.height = area.clientHeight;
    this.items = items();
    pen.font = "11.5px system-ui, sans-serif";
    pen.textBaseline = "middle";
  }

  /** @param {number} seconds @returns {number} */
  x(seconds) {
    return ((seconds - view.start) / view.length) * this.width;
  }

  /** @param {Lane} lane @returns {void} */
  lane(lane) {
    const { report } = this.plan;
    if (lane.id === "ruler") this.ruler(lane);
    if (lane.id === "frames") this.findings(lane);
    if (lane.id === "speech") report.speech.forEach((span) => this.box(lane, span, ["speech"], "#2d6a8a"));
    if (lane.id === "intensity")
      this.curve(lane, { start: 0.05, end: (this.plan.intensity.length - 0.5) / 10 }, this.plan.intensity, "#f0b45a");
    if (lane.id === "chords") report.chords.forEach((chord) => this.box(lane, chord, [chord.name], "#20252e"));
    if (lane.id === "changes") {
      report.take?.kept.forEach((span) => this.box(lane, span, ["kept"], "#27503f"));
      report.take?.moved.forEach((span) => this.box(lane, span, ["moved"], "#2f4a6b"));
      report.take?.written.forEach((span) => this.box(lane, span, ["written anew", "new"], "#8a5a1c"));
    }
    if (lane.id === "sections") {
      for (const { role, material, ...span } of report.sections) {
        const letter = String.fromCharCode(65 + (material % 26));
        if (role !== "rest")
          this.box(lane, span, [`${letter} · ${role}`, letter], MATERIALS[material % MATERIALS.length]);
      }
    }
    if (lane.id === "cues" || lane.id === "pieces") {
      const own = this.items.filter((item) => LANE_OF[item.kind] === lane.id);
      own.sort((a, b) => b.end - b.start - (a.end - a.start)).forEach((item) => this.item(lane, item));
    }
    this.pen.fillStyle = "#2a303b";
    this.pen.fillRect(0, lane.top + lane.height - 1, this.width, 1);
  }

  /** @param {Lane} lane @returns {void} */
  ruler({ height }) {
    const { frames } = now;
    const perSecond = Math.round(frames.rate) || 1;
    const steps = [1, 2, 5, 10].filter((n) => 2 * n < perSecond);
    steps.push(...[1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 14400].map((n) => n * perSecond));
    const step = (steps.find((n) => (n / frames.rate / view.length) * this.width > 96) ?? 1e9) / frames.rate;
    this.pen.fillStyle = "#98a1b0";
    for (let n = Math.floor(view.start / step); n * step < view.start + view.length; ++n) {
      const x = Math.round(this.x(n * step));
      this.pen.fillRect(x, height - 21, 1, 12);
      this.pen.fillText(frames.label(n * step), x + 4, height - 15);
    }
  }

  /** Cuts are sized by their weight. An impact is as large as it is strong, and as high as it is in the frame. @param {Lane} lane @returns {void} */
  findings({ top, height }) {
    const { pen } = this;
    const { shots, impacts, duration } = this.plan.report;
    const isSparse = shots.length * view.length < 200 * duration;
    for (const shot of shots.slice(1)) {
      const x = Math.round(this.x(shot.start));
      const size = 2.5 + 3.5 * shot.weight;
      pen.fillStyle = shot.transition === "cut" ? "#f0b45a" : "#8fb8e8";
      if (isSparse) pen.fillRect(x, top, 1, height);
      if (isSparse || shot.weight >= 0.7)
        pen.fill(new Path2D(`M${x + 0.5 - size} ${top - size * 1.3}h${2 * size}l${-size} ${size * 1.3}z`));
    }
    pen.fillStyle = "#ff6b6b";
    pen.strokeStyle = "#14171c";
    for (const { time, strength, y } of isSparse ? impacts : []) {
      pen.beginPath();
      pen.arc(this.x(time), top + 6 + (1 - y) * (height - 12), 2 + 3 * strength, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** @param {Lane} lane @param {Item} item @returns {void} */
  item(lane, item) {
    if (item.end > item.start) {
      const colour = COLOURS[item.label.includes("silence") ? "silence" : item.kind];
      return this.box(lane, item, [item.label, item.label.split(" ")[0]], colour);
    }
    const [x, y, r] = [this.x(item.start), lane.top + lane.height / 2, lane.height / 2 - 2];
    const side = item.kind === "from" ? r : -r;
    this.pen.fillStyle = item.kind === "hit" ? "#ff9d5c" : "#7fd6b4";
    this.pen.fill(
      new Path2D(
        item.kind === "hit"
          ? `M${x} ${y - r}l${r * 0.7} ${r}l${-r * 0.7} ${r}l${-r * 0.7} ${-r}z`
          : `M${x} ${y - r}l${side * 1.3} ${r}l${-side * 1.3} ${r}z`,
      ),
    );
  }

  /** @param {Lane} lane @param {Span} span @param {number[]} levels @param {string} colour @returns {void} */
  curve({ top, height }, span, levels, colour) {
    const line = new Path2D();
    const [left, right] = [Math.max(0, this.x(span.start)), Math.min(this.width, this.x(span.end))];
    for (let x = left; x <= right; ++x) {
      const place = ((x - this.x(span.start)) / (this.x(span.end) - this.x(span.start) || 1)) * (levels.length - 1);
      const [below, above] = [levels[Math.floor(place)], levels[Math.min(Math.ceil(place), levels.length - 1)]];
      line.lineTo(x, top + height - 3 - (height - 6) * (below + (above - below) * (place % 1)));
    }
    this.pen.strokeStyle = colour;
    this.pen.stroke(line);
    line.lineTo(right, top + height);
    line.lineTo(left, top + height);
    this.pen.fillStyle = `${colour}22`;
    this.pen.fill(line);
  }

  /** A span with the first of its labels that fits. @param {Lane} lane @param {Span} span @param {string[]} labels @param {string} colour @returns {void} */
  box({ top, height }, span, labels, colour) {
    const left = Math.max(this.x(span.start), 0);
    const width = Math.min(this.x(span.end), this.width) - left;
    if (width <= 0) return;
    this.pen.fillStyle = colour;
    this.pen.fillRect(left, top + 1, Math.max(width - 1, 1), height - 3);
    this.pen.fillStyle = "#e6e9ef";
    const label = width > 12 && labels.find((text) => this.pen.measureText(text).width < width - 7);
    if (label) this.pen.fillText(label, left + 4, top + height / 2);
  }

  /** @param {Lane[]} lanes @returns {void} */
  selection(lanes) {
    const { pen } = this;
    if (now.span !== null) {
      const [left, right] = [this.x(now.span.start), this.x(now.span.end)];
      pen.fillStyle = "#8fb8e826";
      pen.fillRect(left, 0, right - left, this.height);
      pen.fillStyle = "#8fb8e8";
      for (const x of [left, right - 1]) pen.fillRect(x, 0, 1, this.height);
    }
    const lane = lanes.find(({ id }) => now.item !== null && id === LANE_OF[now.item.kind]);
    if (!lane || now.item === null) return;
    const margin = now.item.end > now.item.start ? 0 : 8;
    const [left, right] = [this.x(now.item.start) - margin, this.x(now.item.end) + margin];
    pen.strokeStyle = "#fff";
    pen.strokeRect(left + 0.5, lane.top + 0.5, right - left - 1, lane.height - 2);
  }
}
