// The film's frames and their timecodes.

/** The index of the last of some rising times that is not after `time`; 0 if none is. @param {number[]} times @param {number} time @returns {number} */
export function indexAt(times, time) {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time + 1e-4) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {number[]} times @param {number} time @returns {number} */
export function nearest(times, time) {
  const index = indexAt(times, time);
  return index + 1 < times.length && times[index + 1] - time < time - times[index] ? times[index + 1] : times[index];
}

export class Frames {
  /** @param {number[]} times @param {number} rate @param {{first: number, drops: boolean}} timecode */
  constructor(times, rate, timecode) {
    this.times = times;
    this.rate = rate;
    this.timecode = timecode;
  }

  /** The start of the frame so many after the one shown at `time`. @param {number} time @param {number} frames @returns {number} */
  step(time, frames) {
    return this.times[Math.max(0, Math.min(indexAt(this.times, time) + frames, this.times.length - 1))];
  }

  /** @param {number} time @returns {string} */
  label(time) {
    const perSecond = Math.max(1, Math.round(this.rate));
    let frame = this.timecode.first + Math.floor(time * this.rate + 0.25);
    const skipped = this.timecode.drops && perSecond % 30 === 0 ? perSecond / 15 : 0;
    // Of every ten minutes, the last nine each skip their first labels.
    const tenMinutes = 600 * perSecond - 9 * skipped;
    const within = Math.max((frame % tenMinutes) - skipped, 0);
    frame += skipped * (9 * Math.floor(frame / tenMinutes) + Math.floor(within / (60 * perSecond - skipped)));
    const seconds = Math.floor(frame / perSecond);
    const [h, m, s, f] = [(seconds / 3600) % 24, (seconds / 60) % 60, seconds % 60, frame % perSecond].map((field) =>
      `${Math.floor(field)}`.padStart(2, "0"),
    );
    return `${h}:${m}:${s}${skipped > 0 ? ";" : ":"}${f}`;
  }
}
