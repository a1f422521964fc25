// The lanes under the player: which there are, their heads, and the pictures that the server draws for the stretch in view.
import { controlsOfLayer } from "./controls.js";
import { byId, make, penFor } from "./dom.js";
import { Painter } from "./paint.js";
import { duration, now, on } from "./store.js";
import { view } from "./view.js";

/**
 * @typedef {import("./paint.js").Lane} Lane
 * @typedef {import("./api.js").Span} Span
 */

class Timeline {
  constructor() {
    this.area = byId("lanes", HTMLElement);
    this.scroll = byId("scroll", HTMLInputElement);
    /** @type {Lane[]} */
    this.lanes = [];
    /** @type {Map<string, Span & {image: HTMLImageElement, address: string}>} */
    this.pictures = new Map();
    /** The curve that is being drawn. @type {{span: Span, levels: number[]} | null} */
    this.sketch = null;
    this.time = 0;
    this.timer = 0;
    this.turn = 0;

    view.followWheel(this.area);
    this.scroll.addEventListener("input", () =>
      view.look(Number(this.scroll.value) * (duration() - view.length), view.length),
    );
    new ResizeObserver(() => this.refresh()).observe(this.area);
    on(["plan"], () => this.layOut());
    on(["plan", "view"], () => this.refresh());
    on(["state"], () => now.state?.whole === now.plan?.number && this.refresh());
    on(["selection", "timed"], () => this.draw());
  }

  /** @returns {void} */
  layOut() {
    if (now.plan === null) return;
    const { lanes: layers, report } = now.plan;
    const narrow = matchMedia("(max-width: 800px)").matches;
    /** @type {[string, string, number, unknown][]} */
    const fixed = [
      ["ruler", "", narrow ? 42 : 28, true],
      ["frames", "Picture, cuts, impacts", 42, true],
      ["speech", "Speech", 18, report.speech.length > 0],
      ["changes", "Since the earlier take", 18, report.take],
      ["pieces", "In, out, pieces, locks", 20, true],
      ["cues", "Cues and hits", 22, true],
      ["intensity", "Intensity (draw here)", 38, report.composed],
      ["sections", "Sections", 20, report.composed],
      ["chords", "Chords", 20, report.composed],
    ];
    const height = narrow ? 42 : Math.max(23, Math.min(84, Math.floor(190 / layers.length)));
    const before = JSON.stringify(this.lanes);
    let top = 0;
    this.lanes = [
      ...fixed.filter((lane) => lane[3]).map(([id, label, height]) => ({ id, label, height })),
      ...layers.map((label, index) => ({ id: `${index}`, label, height, layer: true })),
      { id: "summary", label: "Summary image", height: 36 },
      { id: "spectrogram", label: "Spectrogram", height: 84 },
    ].map((lane) => ({ ...lane, top: (top += lane.height) - lane.height }));

    const heads = byId("heads", HTMLElement);
    // Rebuilding the rows would take the focus from a fader that is being moved.
    if (JSON.stringify(this.lanes) !== before) {
      const headOf = (/** @type {Lane} */ { label, layer }) =>
        make("div", { className: layer ? "head layer" : "head" }, [
          make("span", { className: "name", textContent: label, title: label }),
          ...(layer ? controlsOfLayer(label) : []),
        ]);
      heads.replaceChildren(byId("zoom", HTMLElement), ...this.lanes.slice(1).map(headOf));
    }
    this.lanes.forEach((lane, index) => {
      const head = /** @type {HTMLElement} */ (heads.children[index]);
      head.style.height = `${lane.height}px`;
      head.classList.toggle("silent", this.isSilent(lane));
    });
    this.area.ariaValueMax = `${duration()}`;
  }

  /** @param {Lane} lane @returns {boolean} */
  isSilent(lane) {
    return lane.layer === true && !now.plan?.report.layers.includes(lane.label);
  }

  /** Until sharp pictures arrive, the old ones are stretched into place. @returns {void} */
  refresh() {
    this.scroll.hidden = view.length >= duration() - 1e-6;
    this.scroll.value = `${view.start / Math.max(duration() - view.length, 1e-9)}`;
    this.draw();
    this.area.ariaBusy = "true";
    clearTimeout(this.timer);
    const turn = ++this.turn;
    this.timer = window.setTimeout(() => this.fetchPictures(turn), 150);
  }

  /** One at a time, which leaves the cores to the sound. @param {number} turn @returns {Promise<void>} */
  async fetchPictures(turn) {
    if (now.plan === null || this.area.clientWidth === 0) return;
    const { number } = now.plan;
    const span = { start: view.start, end: view.start + view.length };
    const scale = Math.min(devicePixelRatio, 2, 4096 / this.area.clientWidth);
    const isWhole = now.state?.whole === number;
    const served = ["frames", "summary", ...(isWhole ? ["spectrogram"] : [])];
    for (const { id, label, height } of this.lanes.filter((lane) => lane.layer || served.includes(lane.id))) {
      const size = `width=${Math.floor(this.area.clientWidth * scale)}&height=${Math.floor((height - 1) * scale)}`;
      const address = `lane/${number}/${id}?${view.query}&${size}&idle=1`;
      if (this.pictures.get(label)?.address === address) continue;
      const image = make("img", { src: address });
      const loaded = await image.decode().then(
        () => true,
        () => false,
      );
      if (turn !== this.turn) return;
      if (loaded) this.pictures.set(label, { ...span, image, address });
      this.draw();
    }
    this.area.ariaBusy = `${!isWhole && now.source !== "previous"}`;
  }

  /** @param {number} seconds @returns {void} */
  movePlayhead(seconds) {
    const moved = seconds !== this.time;
    this.time = seconds;
    if (moved && (seconds < view.start || seconds > view.start + view.length))
      view.look(seconds - 0.1 * view.length, view.length);
    const x = Math.min(view.x(seconds, this.area), this.area.clientWidth - 1);
    byId("playhead", HTMLElement).style.transform = `translateX(${x}px)`;
    if (moved) this.area.ariaValueNow = seconds.toFixed(2);
  }

  /** @returns {void} */
  draw() {
    if (now.plan === null) return;
    const pen = penFor(byId("canvas", HTMLCanvasElement));
    const painter = new Painter(pen, this.area, now.plan);
    for (const lane of this.lanes) {
      const picture = this.pictures.get(lane.label);
      const isStale = lane.id === "spectrogram" && !picture?.address.startsWith(`lane/${now.plan.number}/`);
      pen.globalAlpha = this.isSilent(lane) || isStale ? 0.22 : 1;
      if (picture) {
        const left = painter.x(picture.start);
        pen.drawImage(picture.image, left, lane.top, painter.x(picture.end) - left, lane.height - 1);
      }
      pen.globalAlpha = 1;
      painter.lane(lane);
      if (lane.id === "intensity" && this.sketch) painter.curve(lane, this.sketch.span, this.sketch.levels, "#ffffff");
    }
    painter.selection(this.lanes);
  }
}

export const timeline = new Timeline();
