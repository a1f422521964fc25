import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import {
  awaitLanes,
  awaitSource,
  awaitTake,
  launchBrowser,
  openPreview,
  ROOT,
  SONOREEL,
  soundOf,
  video,
} from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "sonoreel-"));
const inFolder = (name) => join(folder, name);
const ffmpeg = (...args) => execFileSync("ffmpeg", ["-v", "error", ...args], { cwd: folder });
let browser;

before(async () => {
  copyFileSync(join(ROOT, "samples/demo.mp4"), inFolder("demo.mp4"));
  browser = await launchBrowser();
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function withPreview(args, body, viewport) {
  const preview = await openPreview(browser, folder, args, viewport);
  try {
    await body(preview.page);
    assert.deepEqual(preview.faults, []);
  } finally {
    assert.equal(await preview.close(), 0);
  }
}

async function clickTimeline(page, share) {
  const box = await page.locator("#lanes").boundingBox();
  await page.mouse.click(box.x + share * box.width, box.y + 50);
}

// What the player is really playing.
async function heard(page) {
  writeFileSync(inFolder("heard.mp4"), Buffer.from(await (await fetch(await video(page, "currentSrc"))).arrayBuffer()));
  return soundOf(inFolder("heard.mp4"));
}

const awaitFrame = (page, frame) =>
  page
    .locator("#time")
    .filter({ hasText: new RegExp(`frame ${frame}$`) })
    .waitFor();

test("plays, seeks, steps and zooms", () =>
  withPreview(["demo.mp4"], async (page) => {
    await page.click("#play");
    await awaitFrame(page, "[12]\\d");
    assert.ok((await video(page, "webkitAudioDecodedByteCount")) > 0);
    assert.equal(await video(page, "videoWidth"), 640);
    await page.keyboard.press("Space");
    assert.equal(await video(page, "paused"), true);

    await clickTimeline(page, 0.5);
    assert.ok(Math.abs((await video(page, "currentTime")) - 14) < 0.1);
    await page.keyboard.press("ArrowDown");
    await awaitFrame(page, 384);
    await page.keyboard.press("ArrowLeft");
    await awaitFrame(page, 383);
    await awaitLanes(page);
    if (process.env.SONOREEL_SCREENSHOT) await page.screenshot({ path: resolve(process.env.SONOREEL_SCREENSHOT) });

    await page.keyboard.press("+");
    await clickTimeline(page, 0.002);
    assert.ok(Math.abs((await video(page, "currentTime")) - 8) < 0.2);
  }));

test("a change gives another sound at the same place, and the previous take comes back", () =>
  withPreview(["demo.mp4"], async (page) => {
    const first = await heard(page);
    await clickTimeline(page, 0.25);
    await page.fill("#compose-key", "d Dorian");
    await page.keyboard.press("Enter");
    await awaitTake(page, 2);
    await page.locator("#facts", { hasText: "D dorian" }).waitFor();
    assert.notEqual(await heard(page), first);
    assert.ok(Math.abs((await video(page, "currentTime")) - 7) < 0.1);

    await page.click("[data-source=previous]");
    await awaitTake(page, 1);
    assert.equal(await heard(page), first);
    assert.ok(Math.abs((await video(page, "currentTime")) - 7) < 0.1);

    await page.click("#play");
    await page.getByLabel("solo bass").click();
    await awaitTake(page, 3);
    await page.locator(".head.silent", { hasText: "pad" }).waitFor();
    assert.equal(await video(page, "paused"), false);
    await page.selectOption("#preset", "risset");
    await page.locator(".head", { hasText: "glissando" }).waitFor();
  }));

test("a broken score shows its line while the last take plays on, and names stay text", () => {
  const score = 'extends = "default"\n[layer."<img src=x id=injected>"]\ntype = "endless"\n';
  writeFileSync(inFolder("mine.toml"), score);
  return withPreview(["demo.mp4", "--config", "mine.toml"], async (page) => {
    await page.click("#play");
    writeFileSync(inFolder("mine.toml"), `${score}gian = 3\n`);
    await page.locator("#error", { hasText: "mine.toml:4" }).waitFor();
    assert.match(await page.textContent("#error"), /<img src=x id=injected>\.gian.*"gain"/);
    assert.equal(await page.locator("#injected").count(), 0);
    assert.equal(await video(page, "paused"), false);

    writeFileSync(inFolder("mine.toml"), `${score}gain = -30\n`);
    await awaitTake(page, 2);
    await page.locator("#error").waitFor({ state: "hidden" });
  });
});

test("the saved score gives the exported sound from the command line", () =>
  withPreview(["demo.mp4", "-o", "saved"], async (page) => {
    await page.click("#another");
    await awaitTake(page, 2);
    await page.getByLabel("trim lead").fill("-6");
    await awaitTake(page, 3);
    await page.click("#save");
    await page.locator("#notice", { hasText: "demo.score.toml" }).waitFor();
    await page.click("#export");
    await page.locator("#notice", { hasText: "demo.scored.mp4" }).waitFor();

    for (const output of ["again.mp4", "again.wav"]) {
      execFileSync(SONOREEL, ["score", "demo.mp4", "--config", "saved/demo.score.toml", "--no-cache", "-o", output], {
        cwd: folder,
      });
    }
    assert.equal(soundOf(inFolder("again.mp4")), soundOf(inFolder("saved/demo.scored.mp4")));
    assert.equal(soundOf(inFolder("again.wav")), await heard(page));
  }));

test("ProRes plays through a proxy, with its own sound to compare, on a narrow screen", () => {
  ffmpeg(
    "-ss",
    "6",
    "-i",
    "demo.mp4",
    "-f",
    "lavfi",
    "-i",
    "sine",
    "-t",
    "3",
    "-c:v",
    "prores",
    "-c:a",
    "pcm_s16le",
    "edit.mov",
  );
  const check = async (page) => {
    await page.locator("#proxy").waitFor();
    assert.equal(await video(page, "videoWidth"), 640);
    await page.keyboard.press("3");
    await awaitSource(page, "original");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 400);
  };
  return withPreview(["edit.mov"], check, { width: 400, height: 800 });
});
