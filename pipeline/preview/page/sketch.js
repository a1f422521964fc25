// Drawing on the picture: it shows where trajectories and scanlines read, takes a new trajectory, and lets a scanline be dragged.
import { get } from "./api.js";
import { byId, penFor } from "./dom.js";
import { onDrag } from "./drag.js";
import { draft, freeName, onDraft } from "./draft.js";
import { player } from "./player.js";
import { edit, now } from "./store.js";

/**
 * @typedef {[number, number]} Point as shares of the frame, from its bottom left
 * @typedef {{layer: string, lines: Point[][]}} Marks
 */

const GRIP = 10; // pixels
const MOST_KEYFRAMES = 60;

const canvas = byId("sketch", HTMLCanvasElement);
/** @type {Marks[]} */
let marks = [];
/** What is being drawn or dragged. @type {Point[] | null} */
let held = null;
let asked = "";
let isAsking = false;

/** Where the picture lies in the canvas. @returns {{left: number, top: number, width: number, height: number}} */
function frame() {
  const { videoWidth, videoHeight } = player.video;
  const shape = videoWidth / videoHeight || 16 / 9;
  const width = Math.min(canvas.clientWidth, canvas.clientHeight * shape);
  return {
    left: (canvas.clientWidth - width) / 2,
    top: (canvas.clientHeight - width / shape) / 2,
    width,
    height: width / shape,
  };
}

/** @param {import("./drag.js").Spot} event @returns {Point} */
function pointAt(event) {
  const [box, { left, top, width, height }] = [canvas.getBoundingClientRect(), frame()];
  return [(event.clientX - box.left - left) / width, 1 - (event.clientY - box.top - top) / height];
}

/** @param {string} layer @returns {boolean} */
const isScanline = (layer) => draft.score.layer?.[layer]?.type === "scanline";

/** @returns {void} */
function draw() {
  const pen = penFor(canvas);
  const { left, top, width, height } = frame();
  /** @type {(points: Point[], colour: string, hasGrips: boolean) => void} */
  const stroke = (points, colour, hasGrips) => {
    const line = new Path2D();
    const places = points.map(([x, y]) => [left + x * width, top + (1 - y) * height]);
    for (const [x, y] of places) line.lineTo(x, y);
    for (const [x, y] of hasGrips ? places : []) line.rect(x - 3, y - 3, 6, 6);
    for (const [strokeStyle, lineWidth] of [
      ["#000", 4],
      [colour, 2],
    ])
      Object.assign(pen, { strokeStyle, lineWidth }).stroke(line);
  };
  for (const { layer, lines } of marks)
    lines.forEach((line) => stroke(line, isScanline(layer) ? "#66d9ff" : "#f0b45a", isScanline(layer)));
  if (held) stroke(held, "#fff", false);
  canvas.dataset.scanlines = `${marks.filter(({ layer }) => isScanline(layer)).length}`;
}

/** @param {number} seconds @returns {void} */
export function followMarks(seconds) {
  const route = `marks/${now.plan?.number}?at=${seconds.toFixed(2)}`;
  if (document.body.dataset.view !== "draw" || now.plan === null || route === asked || isAsking) return;
  [asked, isAsking] = [route, true];
  get(route)
    .then(
      (found) => ((marks = /** @type {Marks[]} */ (found)), draw()),
      () => {},
    )
    .finally(() => setTimeout(() => (isAsking = false), 40));
}

/** @param {number} value @returns {number} */
const rounded = (value) => Number(value.toFixed(3));

/** @param {string} layer @param {number} index @param {Point[]} ends @returns {void} */
function placeScanline(layer, index, ends) {
  const bars = draft.score.layer?.[layer].crop_bars ? now.plan?.report.crop : undefined;
  const { left, right, top, bottom } = bars ?? { left: 0, right: 0, top: 0, bottom: 0 };
  const [[x1, y1], [x2, y2]] = ends.map(([x, y]) => [
    (x - left) / (1 - left - right),
    (y - bottom) / (1 - top - bottom),
  ]);
  const settings = {
    x: (x1 + x2) / 2,
    y: (y1 + y2) / 2,
    angle: (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI,
    length: Math.max(Math.hypot(x2 - x1, y2 - y1), 0.01),
  };
  edit(
    ...Object.entries(settings).map(([key, value]) => ({
      path: ["layer", layer, "lines", index, key],
      value: rounded(value),
    })),
  );
}

/** A scanline is moved by its middle, and turned by either end. @param {Point} at @returns {import("./drag.js").Gesture | undefined} */
function dragScanline(at) {
  const { width, height } = frame();
  const apart = (/** @type {Point} */ [x, y]) => Math.hypot((x - at[0]) * width, (y - at[1]) * height);
  for (const { layer, lines } of marks.filter((own) => isScanline(own.layer))) {
    for (const [index, [a, b]] of lines.entries()) {
      const along =
        ((at[0] - a[0]) * (b[0] - a[0]) + (at[1] - a[1]) * (b[1] - a[1])) / ((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2);
      const share = Math.max(0, Math.min(along, 1));
      if (apart([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]) > GRIP) continue;
      const end = [a, b].findIndex((point) => apart(point) < 1.5 * GRIP);
      return {
        move(event) {
          const [x, y] = pointAt(event);
          held = [a, b].map((point, i) =>
            end < 0 || end === i ? [point[0] + x - at[0], point[1] + y - at[1]] : point,
          );
          draw();
        },
        drop: () => (held && placeScanline(layer, index, held), (held = null)),
      };
    }
  }
  return undefined;
}

/** It goes round and round at the pace at which it was drawn. @param {import("./drag.js").Spot} down @returns {import("./drag.js").Gesture} */
function drawTrajectory(down) {
  const start = player.time;
  /** @type {{at: number, x: number, y: number}[]} */
  const points = [];
  const move = (/** @type {import("./drag.js").Spot} */ event) => {
    const [x, y] = pointAt(event).map((value) => rounded(Math.max(0, Math.min(value, 1))));
    const at = rounded(Math.max(start + (event.timeStamp - down.timeStamp) / 1000, (points.at(-1)?.at ?? 0) + 0.02));
    points.push({ at, x, y });
    held = points.map((point) => [point.x, point.y]);
    draw();
  };
  move(down);
  return {
    move,
    drop() {
      const [path, layer] = ["path", "layer"].map((sort) => freeName(sort, "stroke"));
      const kept = points.filter((_, i) => i % Math.ceil(points.length / MOST_KEYFRAMES) === 0);
      kept.push({ ...kept[0], at: rounded((points.at(-1)?.at ?? 0) + 0.3) });
      held = null;
      edit(
        { path: ["path", path], value: { type: "keyframes", spline: true, loop: true, frame_width: 96, points: kept } },
        {
          path: ["layer", layer],
          value: {
            type: "trajectory",
            path,
            low: 196,
            high: 1568,
            snap: "chord",
            glide: 0.012,
            gain: -20,
            reverb: 0.5,
          },
        },
      );
    },
    click: () => ((held = null), draw()),
  };
}

onDrag(canvas, (down) => dragScanline(pointAt(down)) ?? drawTrajectory(down));
byId("new-scanline", HTMLElement).addEventListener("click", () =>
  edit({
    path: ["layer", freeName("layer", "scanline")],
    value: {
      type: "scanline",
      frame_width: 96,
      palindrome: true,
      lowpass: 3000,
      gain: -20,
      reverb: 0.4,
      lines: [{ frequency: "hz(48 + tonic)", length: 0.6 }],
    },
  }),
);
new ResizeObserver(draw).observe(canvas);
onDraft(draw);
