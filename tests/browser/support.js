// Starts a preview and a headless Chromium on it, and does what a hand would do there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SONOREEL = join(ROOT, "build/sonoreel");
const LAPTOP = { width: 1440, height: 900 };
export const PATIENCE = Number(process.env.PATIENCE ?? 90000); // milliseconds

// Makes the page's frames and the server's answers late by up to `most` milliseconds. A test that looks before it has
// waited then fails here, and not once in a while on a busy machine.
function lag(most) {
  const { fetch, requestAnimationFrame } = globalThis;
  const pause = () => new Promise((wake) => setTimeout(wake, most * Math.random()));
  globalThis.fetch = (...call) => fetch(...call).finally(pause);
  globalThis.requestAnimationFrame = (draw) => pause().then(() => requestAnimationFrame(draw));
}

export const installed = (...names) =>
  process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);

// A folder that holds the demo film, and the programs that are run in it.
export class Studio {
  constructor() {
    this.folder = mkdtempSync(join(tmpdir(), "sonoreel-"));
    const env = { ...process.env, XDG_CACHE_HOME: this.path("cache"), XDG_STATE_HOME: this.path("state") };
    this.options = { cwd: this.folder, env, maxBuffer: 1 << 28 };
    copyFileSync(join(ROOT, "samples/demo.mp4"), this.path("demo.mp4"));
  }

  path = (name) => join(this.folder, name);
  ffmpeg = (line) => execFileSync("ffmpeg", ["-v", "error", "-y", ...line.split(" ")], this.options);
  sonoreel = (line) => execFileSync(SONOREEL, line.split(" "), this.options);

  // The left channel, at 48 kHz.
  soundOf = (name) => new Float32Array(new Uint8Array(this.ffmpeg(`-i ${name} -af pan=mono|c0=c0 -f f32le -`)).buffer);

  // Returns the address.
  async serve(line) {
    this.server = spawn(SONOREEL, ["preview", "--no-open", ...line.split(" ")], {
      ...this.options,
      stdio: ["ignore", "pipe", "ignore"],
    });
    return (await once(createInterface(this.server.stdout), "line"))[0];
  }

  async stop(signal) {
    if (!this.server || this.server.exitCode !== null) return this.server?.exitCode ?? 0;
    this.server.kill(signal);
    return (await once(this.server, "exit"))[0];
  }

  // The page, once its first take is in the player.
  async open(line, viewport = LAPTOP) {
    const args = ["--disable-quic", "--autoplay-policy=no-user-gesture-required"];
    this.browser ??= await chromium.launch({ executablePath: process.env.CHROMIUM ?? installed("chromium"), args });
    const page = await this.browser.newPage({ viewport });
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => (this.fault = error));
    if (process.env.LAG) await page.addInitScript(lag, Number(process.env.LAG));
    await page.goto(await this.serve(line));
    await awaitTake(page, 1);
    return page;
  }
}

export async function inStudio(body) {
  const studio = new Studio();
  try {
    await body(studio);
    assert.ifError(studio.fault);
  } finally {
    await studio.browser?.close();
    assert.equal(await studio.stop(), 0);
    rmSync(studio.folder, { recursive: true });
  }
}

// Calls `read` in the page, with its player and what it knows.
export const peek = (page, read, argument) =>
  page.evaluate(
    `Promise.all([import("./player.js"), import("./store.js")]).then(([{player}, {now}]) =>
      (${read})({player, now}, ${JSON.stringify(argument)}))`,
  );

export async function until(page, holds, argument) {
  for (const began = Date.now(); !(await peek(page, holds, argument)); await page.waitForTimeout(25))
    assert.ok(Date.now() - began < PATIENCE, `${holds} ${argument}: ${await page.textContent("#error")}`);
}

export const awaitTake = (page, number) =>
  until(
    page,
    ({ now }, n) => now.plan?.number === n && globalThis.document.body.dataset.heard === `sound/${n}`,
    number,
  );

// Does something that makes a take, and returns that take's plan once it is heard.
export async function taking(page, action) {
  const before = await peek(page, ({ now }) => now.state.take);
  await action();
  await awaitTake(page, before + 1);
  return peek(page, ({ now }) => now.plan);
}

export const awaitFrame = (page, frame) => page.locator("#time", { hasText: new RegExp(`frame ${frame}$`) }).waitFor();

export async function awaitLanes(page) {
  await page.waitForTimeout(200);
  await page.locator('#lanes[aria-busy="false"]').waitFor();
}

// Presses at the first of some points and lets go at the last.
export async function drag(page, points) {
  await page.mouse.move(...points[0]);
  await page.mouse.down();
  for (const point of points.slice(1)) await page.mouse.move(...point, { steps: 6 });
  await page.mouse.up();
}

// The same across a lane of the timeline, from one time to another.
export async function dragLane(page, label, ...times) {
  const [area, head] = await Promise.all([
    page.locator("#lanes").boundingBox(),
    page.locator(".head", { hasText: label }).first().boundingBox(),
  ]);
  const duration = await peek(page, ({ now }) => now.plan.report.duration);
  await drag(
    page,
    times.map((time, i) => [area.x + (time / duration) * area.width, head.y + head.height * (0.7 - 0.4 * i)]),
  );
}

// And over an element, with places as shares of it from its top left.
export async function dragOver(page, selector, ...places) {
  const box = await page.locator(selector).boundingBox();
  await drag(
    page,
    places.map(([x, y]) => [box.x + x * box.width, box.y + y * box.height]),
  );
}

export const peakOf = (sound, from, to) =>
  sound.subarray(Math.round(48000 * from), Math.round(48000 * to)).reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);

// Exports these from the page, and waits until `name` is among what was written.
export async function deliver(page, kinds, name) {
  await page.click("#export");
  for (const box of await page.locator("#deliver input").all())
    await box.setChecked(kinds.includes(await box.inputValue()));
  await page.click("#deliver-now");
  await page.locator("#notice", { hasText: name }).waitFor();
}
