// Painting on a sonograph, as Lesbros composes: time runs to the right, and each row is a step of its scale.
import { get } from "./api.js";
import { byId, make, penFor, refill } from "./dom.js";
import { onDrag } from "./drag.js";
import { freeName, onDraft } from "./draft.js";
import { player } from "./player.js";
import { complain, edit, now, on } from "./store.js";
import { view } from "./view.js";

const NOTES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
const MOST_POINTS = 500;

const canvas = byId("board", HTMLCanvasElement);
const layers = byId("brush-layer", HTMLSelectElement);
const notes = byId("brush-note", HTMLSelectElement);
/** The frequency of each step of each sonograph's scale. @type {Record<string, number[]>} */
let scales = {};
/** @type {HTMLImageElement | null} */
let picture = null;
/** The stroke that has not come back from the server yet, as times and heights. @type {[number, number][]} */
let wet = [];
let wanted = "";
let turn = 0;

const steps = () => scales[layers.value] ?? [];
const thickness = () => Number(byId("brush-size", HTMLInputElement).value);
const level = () =>
  byId("brush-tool", HTMLSelectElement).value === "erase" ? 0 : Number(byId("brush-level", HTMLInputElement).value);

/** With its cents, if it lies between two notes. @param {number} hz @returns {string} */
function noteName(hz) {
  const exact = 69 + 12 * Math.log2(hz / 440);
  const [note, cents] = [Math.round(exact), Math.round(100 * (exact - Math.round(exact)))];
  return `${NOTES[((note % 12) + 12) % 12]}${Math.floor(note / 12) - 1}${Math.abs(cents) > 4 ? ` ${cents > 0 ? "+" : "−"}${Math.abs(cents)}` : ""}`;
}

/** @returns {void} */
function draw() {
  const pen = penFor(canvas);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const row = height / steps().length;
  pen.imageSmoothingEnabled = false;
  if (picture && steps().length > 0) pen.drawImage(picture, 0, 0, width, height);
  pen.font = "10px system-ui, sans-serif";
  pen.textBaseline = "middle";
  const every = Math.ceil(11 / row);
  steps().forEach((hz, step) => {
    const [y, name] = [height - (step + 0.5) * row, noteName(hz)];
    pen.fillStyle = /^C\d/.test(name) ? "#ffffff30" : /[♯♭]/.test(name) ? "#00000038" : "#ffffff0c";
    if (row > 2 || step % every === 0) pen.fillRect(0, y - row / 2, width, Math.max(row - 1, 1));
    pen.fillStyle = "#c5cbd6";
    if (step % every === 0) pen.fillText(name, 4, y);
  });
  Object.assign(pen, {
    strokeStyle: level() > 0 ? "#f0b45a" : "#101216",
    lineWidth: Math.max(2, thickness() * row),
    lineCap: "round",
    lineJoin: "round",
  });
  pen.beginPath();
  for (const [time, y] of wet) pen.lineTo(view.x(time, canvas), (1 - y) * height);
  pen.stroke();
}

/** @returns {Promise<void>} */
async function refresh() {
  if (document.body.dataset.view !== "draw" || now.plan === null) return;
  const own = ++turn;
  const { number, layers: all } = now.plan;
  scales = await get(`steps/${number}`);
  const choice = wanted in scales ? wanted : layers.value;
  refill(
    layers,
    Object.keys(scales).map((name) => new Option(name, name, false, name === choice)),
  );
  refill(
    notes,
    steps().map((hz, step) => new Option(noteName(hz), `${step}`, false, `${step}` === notes.value)),
  );
  if (steps().length === 0) return draw();
  const size = `width=${Math.min(Math.max(canvas.clientWidth, 1), 4096)}&height=${Math.min(steps().length, 512)}`;
  const image = make("img", { src: `lane/${number}/${all.indexOf(layers.value)}?${view.query}&${size}` });
  await image.decode();
  if (own !== turn) return;
  [picture, wet] = [image, []];
  canvas.dataset.take = `${number}`;
  draw();
}

/** Sends a stroke, and plays from its start. @param {[number, number][]} points @returns {void} */
function paint(points) {
  const kept = points.filter((_, i) => i % Math.ceil(points.length / MOST_POINTS) === 0 || i === points.length - 1);
  const value = {
    points: kept.flatMap(([time, y]) => [Number(time.toFixed(3)), Number(y.toFixed(5))]),
    thickness: thickness(),
    level: level(),
  };
  edit({ path: ["layer", layers.value, "strokes", "+"], value });
  if (player.speed === 0) player.seek(Math.min(...points.map(([time]) => time)));
}

/** The step under the brush sounds while it is down. @returns {{tune: (hz: number) => void, stop: () => void}} */
function monitor() {
  const sound = player.sound;
  if (sound === null || level() === 0) return { tune() {}, stop() {} };
  const { context } = sound;
  const [tone, gain] = [new OscillatorNode(context, { type: "triangle" }), new GainNode(context, { gain: 0 })];
  context.resume();
  tone.connect(gain).connect(sound.output);
  tone.start();
  gain.gain.setTargetAtTime(0.12 * level(), context.currentTime, 0.01);
  return {
    tune: (hz) => void tone.frequency.setTargetAtTime(Math.min(hz, context.sampleRate / 2), context.currentTime, 0.004),
    stop() {
      gain.gain.setTargetAtTime(0, context.currentTime, 0.02);
      tone.stop(context.currentTime + 0.2);
    },
  };
}

onDrag(canvas, (down) => {
  if (steps().length === 0) return {};
  const voice = monitor();
  /** @type {[number, number][]} */
  const points = [];
  const move = (/** @type {import("./drag.js").Spot} */ event) => {
    const box = canvas.getBoundingClientRect();
    const y = Math.max(0, Math.min((box.bottom - event.clientY) / box.height, 0.99999));
    points.push([view.timeAt(event, canvas), y]);
    wet = points;
    voice.tune(steps()[Math.floor(y * steps().length)]);
    draw();
  };
  move(down);
  return {
    move,
    end: voice.stop,
    drop: () => paint(points),
    click: () => paint([points[0], [points[0][0] + 0.25, points[0][1]]]),
  };
});

/** @param {boolean} isBlank @returns {void} */
function addSonograph(isBlank) {
  const [layer, image, scale] = ["layer", "image", "scale"].map((sort) => freeName(sort, "drawing"));
  wanted = layer;
  edit(
    { path: ["scale", scale], value: { type: "chromatic-harmonic", base: 65.406, semitones: 60, harmonics: 8 } },
    {
      path: ["image", image],
      value: isBlank ? { source: "formula", formula: "0" } : { source: "summary", crop_bars: true, gamma: 3 },
    },
    {
      path: ["layer", layer],
      value: {
        type: "sonograph",
        image,
        scale,
        filters: isBlank
          ? []
          : [
              { type: "harmonic", rolloff: 1.5 },
              { type: "brightest", notes: 3 },
            ],
        release: 0.2,
        gain: -20,
        reverb: 0.4,
      },
    },
  );
}

/** @param {number} seconds @returns {void} */
export function showPlayhead(seconds) {
  if (document.body.dataset.view === "draw")
    byId("board-playhead", HTMLElement).style.transform = `translateX(${view.x(seconds, canvas)}px)`;
}

const renew = () => void refresh().catch(() => {});
byId("new-blank", HTMLElement).addEventListener("click", () => addSonograph(true));
byId("new-summary", HTMLElement).addEventListener("click", () => addSonograph(false));
byId("paint-span", HTMLElement).addEventListener("click", () => {
  if (now.span === null || steps().length === 0) return complain("Mark a span first, with [ and ].");
  const y = (Number(notes.value) + 0.5) / steps().length;
  paint([
    [now.span.start, y],
    [now.span.end, y],
  ]);
});
layers.addEventListener("change", () => ((wanted = ""), renew()));
view.followWheel(canvas);
new ResizeObserver(renew).observe(canvas);
on(["view"], renew);
onDraft(renew);
