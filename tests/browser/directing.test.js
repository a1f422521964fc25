import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";
import { awaitFrame, awaitLanes, deliver, dragLane, inStudio, peakOf, peek, taking, until } from "./support.js";

const near = (value, wanted) => assert.ok(Math.abs(value - wanted) < 0.06, `${value} is not ${wanted}`);

test("a whole job: a style, a silence, a hit moved and put back, a new cut, and delivery", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4");
    assert.equal(await page.locator("#styles button", { hasText: "auto" }).getAttribute("aria-pressed"), "true");
    assert.equal((await taking(page, () => page.click("#style-electronic"))).report.style, "electronic");

    await dragLane(page, "Sections", 17, 18.5);
    await taking(page, () => page.click("#silent"));
    await dragLane(page, "Sections", 13);
    await taking(page, () => page.keyboard.press("h"));
    near((await taking(page, () => dragLane(page, "Cues and hits", 13, 14))).timed.cue[1].at, 14);
    near((await taking(page, () => page.keyboard.press("Control+z"))).timed.cue[1].at, 13);

    studio.ffmpeg("-ss 2 -i demo.mp4 -preset ultrafast next.mp4");
    const { timed, report } = await taking(page, () => renameSync(studio.path("next.mp4"), studio.path("demo.mp4")));
    assert.ok(report.take.moved.length > 0);
    near(timed.cue[1].at, 11);
    await page.locator(".head", { hasText: "Since the earlier take" }).waitFor();

    await deliver(page, ["film", "wav", "score"], "demo.scored.mp4");
    const sound = studio.soundOf("demo.scored.wav");
    assert.equal(peakOf(sound, 15.1, 16.4), 0);
    assert.ok(peakOf(sound, 17, 18) > 0.02);
    studio.sonoreel("score demo.mp4 -c demo.score.toml -o again.wav");
    assert.deepEqual(studio.soundOf("again.wav"), sound);
  }));

test("spans, points, pieces, the curve and corrections become cues and settings", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4");
    const press = (key) => taking(page, () => page.keyboard.press(key));
    await dragLane(page, "Sections", 6, 10);
    const calm = (await press("c")).timed.cue[0].intensity;
    assert.ok((await press("f")).timed.cue[0].intensity > calm);
    assert.equal((await press("r")).timed.cue[0].seed, 1);
    const curve = (await taking(page, () => dragLane(page, "Intensity", 12, 15.5))).timed.cue[1].intensity;
    assert.ok(curve.at(-1) > curve[0] + 0.3);
    await dragLane(page, "Sections", 25);
    near((await press("o")).timed.to, 25);
    await dragLane(page, "Sections", 18);
    await taking(page, () => page.click("#hit"));
    await dragLane(page, "Sections", 19.5, 23);
    assert.equal((await press("b")).timed.cue[3].lock, true);
    await dragLane(page, "Sections", 16);
    await dragLane(page, "Sections", 6, 10);
    await awaitLanes(page);
    if (process.env.SONOREEL_SCREENSHOT) await page.screenshot({ path: resolve(process.env.SONOREEL_SCREENSHOT) });

    const chordsOf = ({ report }) => report.chords.filter(({ start }) => start > 19.6 && start < 22.5);
    const locked = chordsOf(await peek(page, ({ now }) => now.plan));
    assert.deepEqual(chordsOf(await taking(page, () => page.click("#variation-3"))), locked);

    await page.keyboard.press("p");
    await page.locator("#part-list").getByLabel("lead").uncheck();
    const { timed, layers } = await taking(page, () => page.getByText("Only these").click());
    assert.equal(timed.cue[0].layers.length, layers.length - 1);

    await dragLane(page, "Picture", 16);
    const startsAt = ({ report }, time) => report.shots.some(({ start }) => Math.abs(start - time) < 0.01);
    assert.ok(startsAt(await press(">"), 16 + 1 / 24));
    assert.ok(!startsAt(await press("Delete"), 16 + 1 / 24));

    await dragLane(page, "Sections", 1, 12);
    await press("g");
    await dragLane(page, "In, out", 6);
    assert.equal((await taking(page, () => page.selectOption("#piece-style", "drone"))).timed.piece[0].style, "drone");

    const unnamed = (controls) =>
      controls
        .filter((one) => !(one.ariaLabel || one.labels[0]?.textContent || (one.matches("button") && one.textContent)))
        .map((one) => one.outerHTML);
    assert.deepEqual(await page.locator("button, input, select").evaluateAll(unnamed), []);
  }));

test("after the program is killed, the page offers to carry on", () =>
  inStudio(async (studio) => {
    let page = await studio.open("demo.mp4");
    const { report } = await taking(page, () => page.click("#variation-2"));
    await page.click("#star-2");
    await page.locator('#star-2[aria-pressed="true"]').waitFor();
    await studio.stop("SIGKILL");
    await page.locator("#error", { hasText: "carry on" }).waitFor();

    page = await studio.open("demo.mp4");
    assert.deepEqual((await taking(page, () => page.click("#carry-on"))).report.chords, report.chords);
    assert.equal(await page.getAttribute("#star-2", "aria-pressed"), "true");
    assert.equal((await taking(page, () => page.click("#return-1"))).report.seed, 0);
  }));

test("the keyboard's pen draws the intensity and a stroke, and then gives the arrows back", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4");
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const times = (count, key) => Array(Math.round(count)).fill(key);
    await page.focus("#lanes");
    await press("Enter");
    const [pen, lane] = await Promise.all(
      [".pen", ".head:has-text('Intensity')"].map((one) => page.locator(one).boundingBox()),
    );
    await press(...times((pen.y + pen.height / 2 - (lane.y + lane.height - 8)) / 12, "ArrowUp"), "Enter");
    const { timed, report } = await taking(page, () =>
      press(...times(8, "ArrowRight"), "ArrowUp", "ArrowRight", "Enter"),
    );
    near(timed.cue[0].at, report.duration / 2);
    assert.ok(timed.cue[0].intensity.at(-1) > timed.cue[0].intensity[0] + 0.2);
    await press("Escape", "ArrowRight");
    await awaitFrame(page, 1);

    await press("8");
    const { number } = await taking(page, () => page.click("#new-blank"));
    await page.locator(`#board[data-take="${number}"]`).waitFor();
    await page.focus("#board");
    await taking(page, () => press("Enter", "Enter", ...times(5, "ArrowRight"), "Enter"));
    const [{ points }] = (await page.evaluate(async () => (await import("./draft.js")).draft.score)).layer.drawing
      .strokes;
    near(points[0], report.duration / 2);
    assert.ok(points.at(-2) > points[0] + 1);
  }));

test("edits that come before the last one's take name the right things, and a lock can be let go", () =>
  inStudio(async (studio) => {
    const hits = [3, 9, 15, 21].map((at) => `{at=${at},hit=true}`);
    const page = await studio.open(`demo.mp4 --set cue=[${hits}]`);
    const press = (key) => page.keyboard.press(key);
    const awaitTimes = (edits, times) =>
      until(
        page,
        ({ now: { state, plan } }, wanted) =>
          !state.scoring &&
          plan.number === state.take &&
          `${state.edits}: ${plan.timed.cue.map(({ at }) => at)}` === wanted,
        `${edits}: ${times}`,
      );

    // Until this is let go, the server hears of nothing.
    let letGo;
    const held = new Promise((resolve) => (letGo = resolve));
    await page.route("**/edit", (route) => held.then(() => route.continue()));
    for (const time of [3, 9]) {
      await dragLane(page, "Cues and hits", time);
      await press("Delete");
    }
    await dragLane(page, "Sections", 4, 8);
    for (const key of ["m", "m"]) await press(key);
    letGo();
    await awaitTimes(4, [15, 21]);

    await press("b");
    await awaitTimes(5, [15, 21, 4]);
    await press("r");
    await page.locator("#error", { hasText: "locked" }).waitFor();
    await press("b");
    await awaitTimes(6, [15, 21]);

    // After Undo, nothing can be picked until its take has come.
    await page.route("**/undo", async (route) => {
      for (const key of [".", "Delete"]) await press(key);
      await route.continue();
    });
    await press("Control+z");
    await awaitTimes(7, [15, 21, 4]);
  }));
