import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { awaitFrame, awaitTake, deliver, dragLane, inStudio, peek, taking, until } from "./support.js";

const timeOf = (page) => peek(page, ({ player }) => player.time);

test("plays, shuttles, steps and loops by the film's own timecode, with the picture in step", () =>
  inStudio(async (studio) => {
    studio.ffmpeg("-i demo.mp4 -c copy -timecode 01:00:00:00 cut.mov");
    const page = await studio.open("cut.mov");
    await dragLane(page, "Sections", 14);
    await page.keyboard.press("ArrowDown");
    await awaitFrame(page, 384);
    await page.keyboard.press("ArrowLeft");
    await awaitFrame(page, 383);
    assert.equal(await page.textContent("#timecode"), "01:00:15:23");

    await page.keyboard.press("j");
    await until(page, ({ player }) => player.time < 15.5);
    await page.keyboard.press("k");
    await page.keyboard.press("l");
    for (const time of [20, 3]) {
      await dragLane(page, "Sections", time);
      await until(
        page,
        ({ player }, t) =>
          player.time > t + 0.3 && player.time < t + 6 && Math.abs(player.video.currentTime - player.time) < 1 / 24,
        time,
      );
    }

    await dragLane(page, "Sections", 9, 10);
    await page.keyboard.press("/");
    await until(page, ({ player }) => player.time > 9.7);
    await until(page, ({ player }) => player.time < 9.5 && player.speed === 1);
  }));

test("a change comes in without a gap or a click", () =>
  inStudio(async (studio) => {
    const tone = `output.loudness = "off"
scale.s = { type = "list", frequencies = [110] }
image.i = { source = "formula", formula = "0.5" }
layer.tone = { type = "sonograph", image = "i", scale = "s" }`;
    writeFileSync(studio.path("tone.toml"), tone);
    const page = await studio.open("demo.mp4 -c tone.toml");
    await peek(page, async ({ player }) => {
      const { context, output } = player.sound;
      const tap = new globalThis.AnalyserNode(context, { fftSize: 32768 });
      const wave = new Float32Array(tap.fftSize);
      output.connect(tap);
      globalThis.seen = { step: 0, level: 0 };
      setInterval(() => {
        tap.getFloatTimeDomainData(wave);
        const { seen } = globalThis;
        seen.step = wave.reduce((most, x, n) => Math.max(most, Math.abs(x - (wave[n - 1] ?? x))), seen.step);
        seen.level = Math.max(...wave.subarray(-1000));
      }, 100);
    });
    await page.keyboard.press("Space");
    await until(page, () => Math.abs(globalThis.seen.level - 0.354) < 0.01);
    await taking(page, () => page.getByLabel("trim tone").fill("-12"));
    await until(page, () => Math.abs(globalThis.seen.level - 0.089) < 0.01);
    // The tone's own steepest step is 0.0051.
    assert.ok((await peek(page, () => globalThis.seen.step)) < 0.007);
    assert.equal(await peek(page, ({ player }) => player.video.paused), false);
  }));

test("what is exported is what is heard, and Space plays after Enter in a field", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4");
    await dragLane(page, "Sections", 7);
    await page.fill("#compose-key", "d Dorian");
    await taking(page, () => page.keyboard.press("Enter"));
    assert.match(await page.textContent("#facts"), /D dorian/);
    await page.click("#hear-previous");
    await awaitTake(page, 1);
    assert.ok(Math.abs((await timeOf(page)) - 7) < 0.2);
    await deliver(page, ["wav"], "demo.scored.wav");
    studio.sonoreel("score demo.mp4 -o first.wav");
    assert.deepEqual(studio.soundOf("demo.scored.wav"), studio.soundOf("first.wav"));

    await page.fill("#compose-tempo", "90");
    await taking(page, () => page.keyboard.press("Enter"));
    await page.keyboard.press("Space");
    await until(page, ({ player }) => player.time > 7.5);
  }));

test("a broken score shows its line while the last take plays on, and names stay text", () =>
  inStudio(async (studio) => {
    const score = 'extends = "default"\n[layer."<img src=x id=injected>"]\ntype = "endless"\n';
    writeFileSync(studio.path("mine.toml"), score);
    const page = await studio.open("demo.mp4 --config mine.toml --original duck");
    await page.locator("#warnings li").first().waitFor();
    await page.fill("#name-1", "<img src=x id=injected>");
    await page.keyboard.press("Enter");
    await page.click("#play");
    writeFileSync(studio.path("mine.toml"), `${score}gian = 3\n`);
    await page.locator("#error", { hasText: "mine.toml:4" }).waitFor();
    assert.match(await page.textContent("#error"), /<img src=x id=injected>\.gian.*"gain"/);
    assert.equal(await peek(page, ({ player }) => player.speed), 1);

    await taking(page, () => writeFileSync(studio.path("mine.toml"), `${score}gain = -30\n`));
    await page.locator("#error").waitFor({ state: "hidden" });
    await page.click("#view-scheme");
    await page.locator(".node", { hasText: "injected" }).click();
    assert.equal(await page.locator("#injected").count(), 0);
  }));

test("ProRes plays through a proxy, with its own sound to compare and to duck under, on a narrow screen", () =>
  inStudio(async (studio) => {
    studio.ffmpeg("-ss 6 -i demo.mp4 -f lavfi -i sine -t 3 -c:v prores -c:a pcm_s16le edit.mov");
    const page = await studio.open("edit.mov", { width: 400, height: 800 });
    await page.locator("#proxy").waitFor();
    await until(page, ({ player }) => player.video.videoWidth === 640);
    await page.keyboard.press("3");
    await page.locator('body[data-heard="sound/1/original"]').waitFor();
    await taking(page, () => page.selectOption("#output-original", "duck"));
    assert.ok(await page.isVisible("#output-balance"));
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 400);
  }));
