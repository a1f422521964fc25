// For scripts/bench: the seconds from a click on a variation, while the film plays, until its sound is scheduled.
// node delay.js FILM SECONDS
import { resolve } from "node:path";
import { inStudio, peek, until } from "./support.js";

await inStudio(async (studio) => {
  const page = await studio.open(resolve(process.argv[2]));
  await until(page, ({ now, player }) => now.state.whole === 1 && player.video.readyState > 1);
  await peek(page, ({ player }, time) => (player.seek(time), player.run(1)), Number(process.argv[3]));
  const delays = [];
  for (const take of [2, 3, 4, 5, 6]) {
    await page.waitForTimeout(2000);
    const click = (_, n) =>
      new Promise((done) => {
        const { document, MutationObserver } = globalThis;
        const began = performance.now();
        const check = () => document.body.dataset.heard === `sound/${n}` && done((performance.now() - began) / 1000);
        new MutationObserver(check).observe(document.body, { attributes: true });
        document.getElementById("another").click();
      });
    delays.push((await peek(page, click, take)).toFixed(2));
  }
  console.log(delays.join(" "));
});
