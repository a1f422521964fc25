// The stretch of the film that the timeline and the drawing board show.
import { duration, tell } from "./store.js";

export const view = {
  start: 0,
  length: Infinity,

  /** @param {number} start @param {number} length @returns {void} */
  look(start, length) {
    this.length = Math.min(length, duration() || 1);
    this.start = Math.max(0, Math.min(start, duration() - this.length));
    tell("view");
  },

  /** 0 shows all. @param {number} factor @param {number} about @returns {void} */
  zoom(factor, about) {
    const still = Math.max(this.start, Math.min(about, this.start + this.length));
    const length = Math.min(duration(), Math.max(0.5, this.length / factor));
    this.look(still - ((still - this.start) / this.length) * length, length);
  },

  /** @param {number} seconds @param {HTMLElement} area @returns {number} */
  x(seconds, area) {
    return ((seconds - this.start) / this.length) * area.clientWidth;
  },

  /** @param {{clientX: number}} event @param {HTMLElement} area @returns {number} */
  timeAt(event, area) {
    const box = area.getBoundingClientRect();
    return Math.max(0, Math.min(this.start + ((event.clientX - box.left) / box.width) * this.length, duration()));
  },

  /** Ctrl and the wheel zoom, and Shift and the wheel scroll. @param {HTMLElement} area @returns {void} */
  followWheel(area) {
    const turn = (/** @type {WheelEvent} */ event) => {
      const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
      if (event.ctrlKey) this.zoom(Math.exp(-event.deltaY / 300), this.timeAt(event, area));
      else if (sideways !== 0) this.look(this.start + (sideways / area.clientWidth) * this.length, this.length);
      if (event.ctrlKey || sideways !== 0) event.preventDefault();
    };
    area.addEventListener("wheel", turn, { passive: false });
  },

  /** @returns {string} */
  get query() {
    return `from=${this.start.toFixed(6)}&to=${(this.start + this.length).toFixed(6)}`;
  },
};
