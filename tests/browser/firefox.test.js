import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { inStudio, installed, PATIENCE, peek } from "./support.js";

// Playwright drives only its own build of Firefox.
test("Firefox plays the film, and hears a change", () =>
  inStudio(async (studio) => {
    studio.browser = await puppeteer.launch({
      browser: "firefox",
      executablePath: process.env.FIREFOX ?? installed("firefox-esr", "firefox"),
      extraPrefsFirefox: { "media.autoplay.default": 0, "network.proxy.type": 0 },
      defaultViewport: { width: 1440, height: 900 },
      timeout: PATIENCE,
    });
    const page = await studio.browser.newPage();
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => (studio.fault = error));
    await page.goto(await studio.serve("demo.mp4"));
    await page.waitForSelector('body[data-heard="sound/1"] .head.layer');
    await page.keyboard.press(" ");
    await page.waitForFunction('document.getElementById("lanes").ariaValueNow > 1');
    await page.click("#style-drone");
    await page.waitForSelector('body[data-heard="sound/2"] #style-drone[aria-pressed="true"]');
    assert.equal(await peek(page, ({ player }) => player.video.videoWidth), 640);
    assert.match(await page.$eval("#error", (banner) => banner.textContent), /^$|no device/);
  }));
