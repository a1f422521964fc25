// Plays a take a second at a time, as the server renders it, and crossfades to another without stopping.
import { request } from "./api.js";

const FADE = 0.02;
const AHEAD = 3; // seconds
const MOST_KEPT = 90;

export class Sound {
  /** @param {number} sampleRate @param {(route: string) => void} onHeard @param {(error: unknown) => void} onFault */
  constructor(sampleRate, onHeard, onFault) {
    this.context = new AudioContext({ sampleRate, latencyHint: "interactive" });
    this.output = new GainNode(this.context);
    this.output.connect(this.context.destination);
    this.onHeard = onHeard;
    this.onFault = onFault;
    this.route = "";
    this.duration = Infinity;
    /** The context's time at the film's start, while it plays. @type {number | null} */
    this.origin = null;
    /** Rises whenever what has been scheduled is no longer wanted. */
    this.turn = 0;
    /** What the latest turn plays through. */
    this.bus = new GainNode(this.context);
    /** @type {Map<string, Promise<AudioBuffer>>} */
    this.chunks = new Map();
  }

  /** The film's time that is reaching the ears. @returns {number | null} */
  get position() {
    return this.origin === null ? null : this.context.currentTime - (this.context.outputLatency || 0) - this.origin;
  }

  /** @param {number} second @returns {Promise<AudioBuffer>} */
  chunk(second) {
    const address = `${this.route}?from=${second}&to=${second + 1 + FADE}`;
    const chunk =
      this.chunks.get(address) ??
      request(address).then(async (response) => this.context.decodeAudioData(await response.arrayBuffer()));
    chunk.catch(() => this.chunks.delete(address));
    this.chunks.set(address, chunk);
    if (this.chunks.size > MOST_KEPT) this.chunks.delete(this.chunks.keys().next().value ?? "");
    return chunk;
  }

  /** The old sound carries on until the new one has come. @param {string} route @param {number} time @returns {Promise<void>} */
  async load(route, time) {
    if (route === this.route) return;
    this.route = route;
    const { origin } = this;
    if (origin !== null) this.pump(origin);
    await this.chunk(Math.floor(Math.min(time + 0.05, Math.max(0, this.duration - 0.01)))).catch(() => {});
    if (origin === null && route === this.route) this.onHeard(route);
  }

  /** @param {number} time @returns {void} */
  start(time) {
    const rate = this.context.sampleRate;
    this.origin = Math.round((this.context.currentTime - (this.context.outputLatency || 0) - time) * rate) / rate;
    this.pump(this.origin);
  }

  /** @returns {void} */
  stop() {
    this.origin = null;
    ++this.turn;
    this.close(this.context.currentTime);
  }

  /** @param {number} when @returns {void} */
  close(when) {
    const old = this.bus;
    old.gain.setValueAtTime(1, when).linearRampToValueAtTime(0, when + FADE);
    setTimeout(() => old.disconnect(), 1000);
    this.bus = new GainNode(this.context);
    this.bus.connect(this.output);
  }

  /** @param {number} origin @returns {Promise<void>} */
  async pump(origin) {
    const turn = ++this.turn;
    const playing = () => this.context.currentTime - origin;
    for (let second = 0, isFirst = true; turn === this.turn; ++second) {
      second = Math.max(second, Math.floor(playing() + 0.05));
      while (second > playing() + AHEAD && turn === this.turn) await new Promise((wake) => setTimeout(wake, 100));
      if (second >= this.duration || turn !== this.turn) return;
      const buffer = await this.chunk(second).catch((error) => void (turn === this.turn && this.onFault(error)));
      if (!buffer || turn !== this.turn) return;
      const rate = this.context.sampleRate;
      const late = Math.max(0, Math.ceil((playing() + 0.03 - second) * rate) / rate);
      if (late > 1 - FADE) continue;
      if (isFirst) {
        this.close(origin + second + late);
        this.onHeard(this.route);
      }
      isFirst = false;
      this.schedule(buffer, origin + second, late);
    }
  }

  /** Neighbours overlap by a fade, so a small step of gain between them is no click. @param {AudioBuffer} buffer @param {number} start @param {number} late @returns {void} */
  schedule(buffer, start, late) {
    const source = new AudioBufferSourceNode(this.context, { buffer });
    const envelope = new GainNode(this.context, { gain: 0 });
    envelope.gain.setValueAtTime(0, start + late).linearRampToValueAtTime(1, start + late + FADE);
    envelope.gain.setValueAtTime(1, start + 1).linearRampToValueAtTime(0, start + 1 + FADE);
    source.connect(envelope).connect(this.bus);
    source.start(start + late, late);
  }
}
