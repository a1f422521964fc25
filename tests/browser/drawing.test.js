import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deliver, dragOver, inStudio, peakOf, peek, taking, until } from "./support.js";

// The page's sound, which the score that it saves must give too.
async function savedSound(studio, page) {
  await deliver(page, ["wav", "score"], "demo.score.toml");
  studio.sonoreel("score demo.mp4 -c demo.score.toml -o again.wav");
  assert.deepEqual(studio.soundOf("again.wav"), studio.soundOf("demo.scored.wav"));
  return studio.soundOf("again.wav");
}

const field = (page, path) => page.locator(`[id="form-${path}"]`);
const node = (page, id) => page.locator(`[id="node-${id}"]`);

async function type(page, path, text) {
  await field(page, path).fill(text);
  await page.keyboard.press("Enter");
}

async function add(page, kind, name) {
  await page.selectOption("#new-kind", kind);
  await page.fill("#new-name", name);
  await page.click("#add-node");
  await node(page, `${kind.split(" ")[0]}.${name}`).waitFor();
}

const settled = (page) => until(page, ({ now }) => !now.state.scoring && now.plan.number === now.state.take);

test("a stroke on a blank sonograph sounds where it was drawn, and not where it was erased", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4");
    await page.click("#view-draw");
    const { number } = await taking(page, () => page.click("#new-blank"));
    await page.locator(`#board[data-take="${number}"]`).waitFor();
    await taking(page, () => dragOver(page, "#board", [0.25, 0.6], [0.5, 0.4], [0.75, 0.4]));
    await page.selectOption("#brush-tool", "erase");
    await page.fill("#brush-size", "6");
    await taking(page, () => dragOver(page, "#board", [0.5, 0.4], [0.8, 0.4]));
    await page.click("#view-direct");
    await taking(page, () => page.getByLabel("solo drawing").click());
    const sound = await savedSound(studio, page);
    assert.equal(peakOf(sound, 0, 6.8), 0);
    assert.ok(peakOf(sound, 8, 12) > 0.05);
    assert.ok(peakOf(sound, 19, 21) < 0.002);
  }));

test("a trajectory is drawn, and a scanline dragged, on the picture", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4");
    await page.click("#view-draw");
    await taking(page, () => dragOver(page, "#sketch", [0.4, 0.2], [0.5, 0.3], [0.6, 0.2]));

    await taking(page, () => page.click("#new-scanline"));
    await page.locator('#sketch[data-scanlines="1"]').waitFor();
    await taking(page, () => dragOver(page, "#sketch", [0.5, 0.5], [0.5, 0.75]));
    await savedSound(studio, page);
    const saved = readFileSync(studio.path("demo.score.toml"), "utf8");
    assert.match(saved, /type = "keyframes"/);
    assert.match(saved, /length = 0.6, x = 0.5, y = 0.25, angle = 0 /);
  }));

test("a sonograph is built from nothing, and a wrong value is explained beside its field", () =>
  inStudio(async (studio) => {
    const page = await studio.open("demo.mp4 --preset paper");
    await page.click("#view-scheme");
    await node(page, "layer.main").waitFor();
    await page.click("#clear-scheme");
    await page.locator(".node").first().waitFor({ state: "detached" });
    await add(page, "scale logarithmic", "steps");
    await add(page, "image summary", "film");
    await add(page, "image formula", "stripes");
    await type(page, "image.stripes.formula", "t < 10");
    await add(page, "layer sonograph", "mine");
    await until(page, ({ now }) => now.plan.layers.join() === "mine");
    assert.equal(await field(page, "layer.mine.image").inputValue(), "stripes");
    await taking(page, () => node(page, "image.film").dragTo(node(page, "layer.mine")));
    await page.selectOption("#new-kind", "filter brightest");
    await taking(page, () => page.click("#add-node"));
    await node(page, "layer.mine.filters.0").waitFor();
    assert.equal(await page.locator("#graph svg path").count(), 3);
    await node(page, "image.film")
      .locator("img")
      .evaluate((image) => image.decode());

    await node(page, "scale.steps").click();
    const heard = await peek(page, ({ now }) => now.plan.number);
    await type(page, "scale.steps.base", "-3");
    await page.locator('.field:has([id="form-scale.steps.base"]) + .fault', { hasText: "-3" }).waitFor();
    assert.equal(await peek(page, ({ now }) => now.plan.number), heard);
    await taking(page, () => type(page, "scale.steps.base", "110"));
    await settled(page);
    assert.ok(peakOf(await savedSound(studio, page), 20, 24) > 0.02);
  }));
