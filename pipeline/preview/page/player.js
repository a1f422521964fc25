// The transport. The sound keeps the time, and the picture, which has none of its own, is steered to follow it.
import { byId } from "./dom.js";
import { Sound } from "./sound.js";
import { complain, duration, now } from "./store.js";

const FASTEST = 8;
const PATIENCE = 1500; // milliseconds
// A browser may round a frame's start down into the frame before.
const INSIDE = 0.002;

/** @param {HTMLVideoElement} video @param {string} name @returns {Promise<void>} */
const once = (video, name) =>
  new Promise((resolve) => {
    video.addEventListener(name, () => resolve(), { once: true });
    setTimeout(resolve, PATIENCE);
  });

class Player {
  constructor() {
    this.video = byId("video", HTMLVideoElement);
    /** @type {Sound | null} */
    this.sound = null;
    /** Where it is, while the sound is not running. */
    this.at = 0;
    /** 0 is paused and 1 is playing. At any other it shuttles, in silence. */
    this.speed = 0;
    this.loops = false;
    this.turn = 0;
    this.lastTick = performance.now();
    this.video.addEventListener("loadedmetadata", () => this.seek(this.time));
  }

  /** @returns {number} */
  get time() {
    return Math.max(0, this.sound?.position ?? this.at);
  }

  /** @returns {number} */
  get end() {
    return duration() || this.video.duration || 0;
  }

  /** @param {string} address @returns {void} */
  showPicture(address) {
    if (this.video.getAttribute("src") !== address) this.video.src = address;
  }

  /** Call it once the sound's rate is known. @param {number} sampleRate @returns {Sound} */
  prepareSound(sampleRate) {
    this.sound ??= new Sound(sampleRate, (route) => (document.body.dataset.heard = route), complain);
    return this.sound;
  }

  /** @param {number} speed @returns {Promise<void>} */
  async run(speed) {
    const turn = ++this.turn;
    this.at = speed === 1 && this.time >= this.end - 0.01 ? 0 : this.time;
    this.speed = speed;
    this.sound?.stop();
    this.video.pause();
    this.video.playbackRate = 1;
    const hasPicture = this.video.readyState > 0;
    if (hasPicture) this.video.currentTime = this.at + INSIDE;
    if (speed !== 1) return;
    const sound = this.sound;
    await Promise.all([
      hasPicture && once(this.video, "seeked"),
      Promise.race([sound?.context.resume(), new Promise((wake) => setTimeout(wake, PATIENCE))]),
      sound?.chunk(Math.floor(this.at)).catch(complain),
    ]);
    if (turn !== this.turn) return;
    if (hasPicture) await this.video.play().catch(() => {});
    if (turn !== this.turn || sound === null) return;
    // The picture plays alone until the browser has a device for the sound.
    if (sound.context.state !== "running") {
      complain("The browser has no device to play the sound on.");
      await sound.context.resume();
      complain("");
    }
    if (turn === this.turn) sound.start(hasPicture ? this.video.currentTime : this.at);
  }

  /** @returns {void} */
  toggle() {
    this.run(this.speed === 0 ? 1 : 0);
  }

  /** As J and L do: the same way again doubles the speed. @param {number} way @returns {void} */
  shuttle(way) {
    this.run(this.speed * way > 0 ? way * Math.min(2 * Math.abs(this.speed), FASTEST) : way);
  }

  /** @param {number} seconds @returns {void} */
  seek(seconds) {
    this.sound?.stop();
    this.at = Math.max(0, Math.min(seconds, this.end));
    this.run(this.at >= this.end - 0.01 && this.speed === 1 ? 0 : this.speed);
  }

  /** @param {number} frames @returns {void} */
  step(frames) {
    this.speed = 0;
    this.seek(now.frames.step(this.time, frames));
  }

  /** @returns {void} */
  tick() {
    const passed = (-this.lastTick + (this.lastTick = performance.now())) / 1000;
    if (this.speed === 0) return;
    if (this.speed !== 1) {
      this.at = Math.max(0, Math.min(this.at + this.speed * passed, this.end));
      if (!this.video.seeking) this.video.currentTime = this.at + INSIDE;
    } else if (this.sound !== null && this.sound.position !== null) {
      this.steer(this.sound.position);
    } else if (this.video.readyState > 0) {
      this.at = this.video.currentTime;
    }
    const round = (this.loops && now.span) || { start: 0, end: this.end };
    if (this.loops && this.speed > 0 && this.time >= round.end) this.seek(round.start);
    else if (this.speed > 0 ? this.time >= this.end : this.time <= 0) this.run(0);
  }

  /** @param {number} time @returns {void} */
  steer(time) {
    if (this.video.readyState < 2 || this.video.seeking) return;
    const behind = time - this.video.currentTime;
    if (Math.abs(behind) > 0.5) this.video.currentTime = time + 0.1;
    const rate = Math.abs(behind) < 0.012 ? 1 : 1 + Math.max(-0.3, Math.min(5 * behind, 0.3));
    if (Math.abs(rate - this.video.playbackRate) > 0.03) this.video.playbackRate = rate;
    if (this.video.paused && !this.video.ended) this.video.play().catch(() => {});
  }
}

export const player = new Player();
