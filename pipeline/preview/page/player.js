// Two video elements take turns, so that another sound can come in without losing the place or the picture.

/** @param {HTMLVideoElement} video @param {string} name @returns {Promise<void>} */
function once(video, name) {
  return new Promise((resolve, reject) => {
    video.addEventListener(name, () => resolve(), { once: true });
    video.addEventListener("error", () => reject(new Error("This browser cannot play the film.")), { once: true });
  });
}

export class Player {
  /** @param {HTMLVideoElement[]} videos */
  constructor(videos) {
    this.shown = videos[0];
    this.spare = videos[1];
    this.address = "";
    /** When each frame starts. @type {number[]} */
    this.frameTimes = [0];
  }

  /** @returns {number} */
  get time() {
    return this.shown.currentTime;
  }

  /** @returns {boolean} */
  get playing() {
    return !this.shown.paused && !this.shown.ended;
  }

  /** @returns {number} */
  get frame() {
    let [low, high] = [0, this.frameTimes.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.frameTimes[middle] <= this.time + 1e-4) low = middle;
      else high = middle;
    }
    return low;
  }

  /** @param {string} address @returns {Promise<void>} */
  async load(address) {
    if (address === this.address) return;
    this.address = address;
    const next = this.spare;
    next.src = address;
    await once(next, "loadeddata");
    // While playing, the seek aims a little ahead, at where the old one will be when it is done.
    for (let lead = 0.05, tries = 0; this.time > 0 && tries < 3 && this.address === address; ++tries) {
      const began = performance.now();
      next.currentTime = this.time + (this.playing ? lead : 0);
      await once(next, "seeked");
      lead = (performance.now() - began) / 1000;
      if (Math.abs(next.currentTime - this.time) < (this.playing ? 0.12 : 1e-3)) break;
    }
    if (this.address !== address || next !== this.spare) return;
    const old = this.shown;
    [this.shown, this.spare] = [next, old];
    if (!old.paused && !old.ended) this.play();
    next.hidden = false;
    old.hidden = true;
    old.removeAttribute("src");
    old.load();
  }

  /** @returns {void} */
  play() {
    // A newer take, or a pause, may interrupt it.
    this.shown.play().catch(() => {});
  }

  /** @returns {void} */
  toggle() {
    if (this.playing) this.shown.pause();
    else this.play();
  }

  /** @param {number} seconds @returns {void} */
  seek(seconds) {
    this.shown.currentTime = Math.max(0, seconds);
  }

  /** @param {number} frame @returns {void} */
  showFrame(frame) {
    // Just inside the frame, since a browser may round its start down into the one before.
    this.seek(this.frameTimes[Math.max(0, Math.min(frame, this.frameTimes.length - 1))] + 0.002);
  }

  /** @param {number} frames @returns {void} */
  step(frames) {
    this.shown.pause();
    this.showFrame(this.frame + frames);
  }
}
