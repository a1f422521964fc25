// The lanes under the player. The server draws their pictures for the stretch in view; the rest is drawn here.
import { byId, clockTime, make } from "./dom.js";

/**
 * @typedef {import("./api.js").Take} Take
 * @typedef {import("./api.js").Span} Span
 * @typedef {{id: string, label: string, height: number, layer?: boolean, top?: number}} Lane
 * @typedef {Span & {image: HTMLImageElement}} Picture
 */

const MATERIAL_COLOURS = ["#2f4a6b", "#4d3f6b", "#2f5c53", "#6b5130", "#6b3a44", "#3f5a33", "#38566b"];
const DRAWN_HERE = ["ruler", "sections", "chords"];

export class Timeline {
  /** @param {(seconds: number) => void} seek @param {(layer: string) => HTMLElement[]} layerControls */
  constructor(seek, layerControls) {
    this.layerControls = layerControls;
    this.area = byId("lanes", HTMLElement);
    this.canvas = byId("canvas", HTMLCanvasElement);
    this.scroll = byId("scroll", HTMLInputElement);
    /** @type {Take | null} */
    this.take = null;
    /** @type {Lane[]} */
    this.lanes = [];
    /** @type {Map<string, Picture>} */
    this.pictures = new Map();
    /** @type {Span} */
    this.view = { start: 0, end: 1 };
    this.time = 0;
    this.timer = 0;
    this.fetches = 0;

    const timeAt = (/** @type {MouseEvent} */ event) => {
      const box = this.area.getBoundingClientRect();
      return this.view.start + ((event.clientX - box.left) / box.width) * this.span;
    };
    this.area.addEventListener("pointerdown", (event) => {
      this.area.setPointerCapture(event.pointerId);
      seek(timeAt(event));
    });
    this.area.addEventListener("pointermove", (event) => event.buttons === 1 && seek(timeAt(event)));
    this.area.addEventListener(
      "wheel",
      (event) => {
        const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
        if (event.ctrlKey) this.zoom(Math.exp(-event.deltaY / 300), timeAt(event));
        else if (sideways !== 0) this.look(this.view.start + (sideways / this.area.clientWidth) * this.span, this.span);
        if (event.ctrlKey || sideways !== 0) event.preventDefault();
      },
      { passive: false },
    );
    this.scroll.addEventListener("input", () =>
      this.look(Number(this.scroll.value) * (this.duration - this.span), this.span),
    );
    new ResizeObserver(() => {
      this.layOut();
      this.look(this.view.start, this.span);
    }).observe(this.area);
  }

  /** @returns {number} */
  get span() {
    return this.view.end - this.view.start;
  }

  /** @returns {number} */
  get duration() {
    return this.take?.report.duration ?? 1;
  }

  /** @param {Take} take @returns {void} */
  show(take) {
    const first = this.take === null;
    if (JSON.stringify(take.layers) !== JSON.stringify(this.take?.layers)) this.pictures.clear();
    this.take = take;
    this.area.ariaValueMax = `${this.duration}`;
    this.layOut();
    this.look(this.view.start, first ? this.duration : this.span);
  }

  /** @returns {void} */
  layOut() {
    if (this.take === null) return;
    const { layers, report } = this.take;
    const narrow = matchMedia("(max-width: 800px)").matches;
    const height = narrow ? 42 : Math.max(30, Math.min(84, Math.floor(190 / layers.length)));
    const before = JSON.stringify(this.lanes);
    this.lanes = [
      { id: "ruler", label: "", height: narrow ? 42 : 28 },
      { id: "frames", label: "Picture, cuts, impacts", height: 48 },
      ...(report.composed
        ? [
            { id: "sections", label: "Sections", height: 24 },
            { id: "chords", label: "Chords", height: 24 },
          ]
        : []),
      { id: "summary", label: "Summary image", height: 40 },
      ...layers.map((label, index) => ({ id: `${index}`, label, height, layer: true })),
      { id: "spectrogram", label: "Spectrogram", height: 92 },
    ];
    this.lanes.reduce((top, lane) => (lane.top = top) + lane.height, 0);
    const heads = byId("heads", HTMLElement);
    // Rebuilding the rows would take the focus from a fader that is being moved.
    if (JSON.stringify(this.lanes) !== before) {
      heads.replaceChildren(
        byId("zoom", HTMLElement),
        ...this.lanes.slice(1).map((lane) => {
          const name = make("span", { className: "name", textContent: lane.label, title: lane.label });
          return make("div", { className: lane.layer ? "head layer" : "head" }, [
            name,
            ...(lane.layer ? this.layerControls(lane.label) : []),
          ]);
        }),
      );
    }
    this.lanes.forEach((lane, index) => {
      const head = /** @type {HTMLElement} */ (heads.children[index]);
      head.style.height = `${lane.height}px`;
      head.classList.toggle("silent", this.isSilent(lane));
    });
  }

  /** @param {Lane} lane @returns {boolean} */
  isSilent(lane) {
    return lane.layer === true && !this.take?.report.layers.includes(lane.label);
  }

  /** @param {number} factor @param {number} [about] @returns {void} */
  zoom(factor, about = Math.max(this.view.start, Math.min(this.time, this.view.end))) {
    const span = Math.min(this.duration, Math.max(0.5, this.span / factor));
    this.look(about - ((about - this.view.start) / this.span) * span, span);
  }

  /** @param {number} start @param {number} span @returns {void} */
  look(start, span) {
    span = Math.min(span, this.duration);
    start = Math.max(0, Math.min(start, this.duration - span));
    this.view = { start, end: start + span };
    this.scroll.hidden = span >= this.duration - 1e-6;
    this.scroll.value = `${start / Math.max(this.duration - span, 1e-9)}`;
    this.draw();
    // Until sharp pictures arrive, the old ones are stretched into place.
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.fetchPictures(), 80);
  }

  /** One at a time, which leaves the cores to a take that is being made. @returns {Promise<void>} */
  async fetchPictures() {
    const turn = ++this.fetches;
    const { start, end } = this.view;
    const scale = Math.min(devicePixelRatio, 2, 4096 / this.area.clientWidth);
    this.area.ariaBusy = "true";
    for (const lane of this.lanes.filter(({ id }) => !DRAWN_HERE.includes(id))) {
      const size = `width=${Math.floor(this.area.clientWidth * scale)}&height=${Math.floor((lane.height - 1) * scale)}`;
      const image = make("img", {
        src: `lane/${this.take?.number}/${lane.id}?from=${start.toFixed(6)}&to=${end.toFixed(6)}&${size}`,
      });
      const loaded = await image.decode().then(
        () => true,
        () => false,
      );
      if (turn !== this.fetches) return;
      if (loaded) this.pictures.set(lane.id, { start, end, image });
      this.draw();
    }
    this.area.ariaBusy = "false";
  }

  /** @param {number} seconds @returns {number} */
  x(seconds) {
    return ((seconds - this.view.start) / this.span) * this.area.clientWidth;
  }

  /** @param {number} seconds @returns {void} */
  movePlayhead(seconds) {
    const moved = seconds !== this.time;
    this.time = seconds;
    if (moved && (seconds < this.view.start || seconds > this.view.end))
      this.look(seconds - 0.1 * this.span, this.span);
    byId("playhead", HTMLElement).style.transform =
      `translateX(${Math.min(this.x(seconds), this.area.clientWidth - 1)}px)`;
    if (moved) this.area.ariaValueNow = seconds.toFixed(1);
  }

  /** @returns {void} */
  draw() {
    const pen = this.canvas.getContext("2d");
    if (this.take === null || pen === null) return;
    const { sections, chords, shots, impacts } = this.take.report;
    const width = this.area.clientWidth;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = this.area.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    for (const lane of this.lanes) {
      const top = lane.top ?? 0;
      const picture = this.pictures.get(lane.id);
      pen.globalAlpha = this.isSilent(lane) ? 0.22 : 1;
      if (picture)
        pen.drawImage(
          picture.image,
          this.x(picture.start),
          top,
          this.x(picture.end) - this.x(picture.start),
          lane.height - 1,
        );
      pen.globalAlpha = 1;
      if (lane.id === "ruler") this.drawRuler(pen, lane.height);
      if (lane.id === "chords") chords.forEach((chord) => this.drawBox(pen, lane, chord, [chord.name], "#20252e"));
      if (lane.id === "sections") {
        for (const section of sections) {
          const letter = String.fromCharCode(65 + (section.material % 26));
          this.drawBox(
            pen,
            lane,
            section,
            [`${letter} · ${section.role}`, letter],
            MATERIAL_COLOURS[section.material % MATERIAL_COLOURS.length],
          );
        }
      }
      pen.fillStyle = "#2e3440";
      pen.fillRect(0, top + lane.height - 1, width, 1);
    }
    const [ruler, frames] = this.lanes;
    for (const shot of shots.slice(1)) {
      const x = Math.round(this.x(shot.start));
      const size = 2.5 + 3.5 * shot.weight;
      pen.fillStyle = shot.transition === "cut" ? "#f0b45a" : "#8fb8e8";
      pen.fillRect(x, ruler.height, 1, frames.height);
      pen.fill(new Path2D(`M${x + 0.5 - size} ${ruler.height - size * 1.3}h${2 * size}l${-size} ${size * 1.3}z`));
      pen.globalAlpha = shots.length * this.span < 80 * this.duration ? 0.16 : 0;
      pen.fillRect(x, ruler.height + frames.height, 1, this.area.clientHeight);
      pen.globalAlpha = 1;
    }
    // Each impact is a dot, as large as it is strong and as high as it is in the frame.
    pen.fillStyle = "#ff6b6b";
    pen.strokeStyle = "#14171c";
    for (const { time, strength, y } of impacts) {
      pen.beginPath();
      pen.arc(this.x(time), ruler.height + 6 + (1 - y) * (frames.height - 12), 2 + 3 * strength, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {number} height @returns {void} */
  drawRuler(pen, height) {
    const steps = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
    const step = steps.find((seconds) => (seconds / this.span) * this.area.clientWidth > 64) ?? 14400;
    pen.fillStyle = "#98a1b0";
    for (let n = Math.floor(this.view.start / step); n * step < this.view.end; ++n) {
      const x = Math.round(this.x(n * step));
      pen.fillRect(x, height - 23, 1, 12);
      if (x < this.area.clientWidth - 36) pen.fillText(clockTime(n * step, step < 1 ? 1 : 0), x + 4, height - 17);
    }
  }

  /**
   * A span with the first of its labels that fits.
   * @param {CanvasRenderingContext2D} pen @param {Lane} lane @param {Span} span @param {string[]} labels
   * @param {string} colour @returns {void}
   */
  drawBox(pen, lane, span, labels, colour) {
    const left = Math.max(this.x(span.start), 0);
    const width = Math.min(this.x(span.end), this.area.clientWidth) - left - 1;
    if (width <= 0) return;
    pen.fillStyle = colour;
    pen.fillRect(left, (lane.top ?? 0) + 1, width, lane.height - 3);
    pen.fillStyle = "#dfe3ea";
    const label = labels.find((text) => pen.measureText(text).width < width - 6);
    if (label) pen.fillText(label, left + 4, (lane.top ?? 0) + lane.height / 2);
  }
}
