// Starts a preview and a headless Chromium on it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SONOREEL = join(ROOT, "build/sonoreel");

export function launchBrowser() {
  const executablePath =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync);
  return chromium.launch({ executablePath, args: ["--disable-quic", "--autoplay-policy=no-user-gesture-required"] });
}

// The page, once its first take is in the player.
export async function openPreview(browser, folder, args, viewport = { width: 1440, height: 1010 }) {
  const env = { ...process.env, XDG_CACHE_HOME: folder };
  const server = spawn(SONOREEL, ["preview", "--no-open", ...args], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [address] = await once(createInterface(server.stdout), "line");
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  await page.goto(address);
  await awaitTake(page, 1);
  const close = async () => {
    await page.close();
    server.kill();
    return (await once(server, "exit"))[0];
  };
  return { page, address, faults, close };
}

export const awaitSource = (page, ending) =>
  page.locator(`video:not([hidden])[src$="${ending}"]`).waitFor({ timeout: 90000 });

export async function awaitTake(page, number) {
  await awaitSource(page, `film/${number}`);
  await page.locator(".head.layer").first().waitFor();
}

export async function awaitLanes(page) {
  await page.waitForTimeout(200);
  await page.locator('#lanes[aria-busy="false"]').waitFor();
}

export const video = (page, property) =>
  page.locator("video:not([hidden])").evaluate((element, name) => element[name], property);

// A digest of a file's decoded sound.
export const soundOf = (path) =>
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-i",
    path,
    "-map",
    "0:a:0",
    "-c:a",
    "pcm_f32le",
    "-f",
    "md5",
    "-",
  ]).toString();
