// Which take is heard, and bringing its sound, its plan and its picture onto the page.
import { get } from "./api.js";
import { Frames } from "./frames.js";
import { player } from "./player.js";
import { complain, now, select, settleTimes, tell } from "./store.js";
import { view } from "./view.js";

let turn = 0;
let shownCut = 0;

/** @param {string} source @returns {boolean} */
export const canHear = (source) =>
  now.state !== null &&
  now.state.take > 0 &&
  (source === "previous" ? now.state.previous > 0 : source === "take" || now.state.has_sound);

/** @param {string} source "take", "previous" or "original" @returns {Promise<void>} */
async function bring(source) {
  if (now.state === null) return;
  const own = ++turn;
  const { cut, take, previous } = now.state;
  const number = source === "previous" ? previous : take;
  const route = `sound/${number}${source === "original" ? "/original" : ""}`;
  now.source = source;
  // The sound goes first, unless the film is new and its length not yet known.
  if (cut === shownCut) await player.sound?.load(route, player.time);
  /** @type {import("./api.js").Plan} */
  const plan = now.plan?.number === number ? now.plan : { ...(await get(`plan/${number}`)), number };
  /** @type {number[] | null} */
  const times = cut === shownCut ? null : await get(`frames/${number}`);
  if (own !== turn) return;

  const hadOverlay = now.plan?.overlay;
  now.plan = plan;
  settleTimes();
  const sound = player.prepareSound(plan.report.sample_rate);
  sound.duration = plan.report.duration;
  sound.load(route, player.time);
  if (times !== null || plan.overlay || hadOverlay) player.showPicture(`picture/${number}`);
  if (times !== null) {
    shownCut = cut;
    now.frames = new Frames(times, plan.report.frame_rate, plan.timecode);
    select(null);
    view.look(0, Infinity);
    player.seek(player.time);
  }
  tell("plan");
}

/** @param {string} source @returns {void} */
export const hear = (source) => void bring(source).catch(complain);

// A picture that was asked for by an old take's number may be gone by the time that the browser wants more of it.
player.video.addEventListener("error", () => {
  if (now.plan === null) return player.video.removeAttribute("src");
  const address = `picture/${now.plan.number}`;
  if (player.video.getAttribute("src") !== address) player.showPicture(address);
  else complain("This browser cannot play the picture.");
});
