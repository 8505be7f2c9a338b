// Prints how large and how quick the page is with 100,000 runs. Run it on an idle machine.

import { statSync } from "node:fs";
import { browser, folder, reading, shell } from "./support.js";
import { grid, runsOf, store } from "./worlds.js";

const [RUNS, FAMILIES, COUNTERS] = [100_000, 10, 6];
const families = Array.from({ length: FAMILIES }, (_, at) => `family${at}`);

/** In the browser: the milliseconds from a change of a control until the screen shows it, and until the rest of the page does. */
async function timeOf([selector, value]) {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  await painted();
  const shown = painted();
  const [start, control] = [performance.now(), document.querySelector(selector)];
  if (value === undefined) control.click();
  else control.value = value;
  for (const kind of value === undefined ? [] : ["input", "change"])
    control.dispatchEvent(new Event(kind));
  await shown;
  const onScreen = performance.now() - start;
  while (document.getElementById("view").ariaBusy === "true")
    await new Promise((done) => setTimeout(done));
  await painted();
  return [onScreen, performance.now() - start];
}

/** In the browser: the milliseconds from the start until the script's first view has been painted. */
function noteFirstScreen() {
  window.firstScreen = new Promise((done) => {
    const note = () => requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    new MutationObserver(note).observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
  });
}

const CHANGES = [
  ["fieldset[name=family] input"],
  ["fieldset[name=engine] input"],
  ["fieldset[name=engine] input"],
  ["[name=metric]", "ticks"],
  ["[name=answer]", "sat"],
  ["[name=answer]", ""],
  ["[name=metric]", "wall"],
  ["[name=limit]", "1"],
  ["[name=limit]", ""],
  ["fieldset[name=family] input"],
];

console.log(
  "| Engines | Runs | Size (MB) | Usable after (s) | Change: median, slowest (ms) | Off screen too (ms) |",
);
console.log("| ---: | ---: | ---: | ---: | ---: | ---: |");
for (const engines of process.argv.length > 2
  ? process.argv.slice(2).map(Number)
  : [2, 8, 21, 42]) {
  const size = Math.ceil(RUNS / engines / FAMILIES);
  store("runs", runsOf({ engines: grid(engines), families, size, digits: 9, counters: COUNTERS }));
  shell("satderby report runs");
  await reading("runs", async (page) => {
    // `reading` waits for the whole page, so the first screen is timed in a tab of its own.
    const fresh = await page.context().newPage();
    await fresh.addInitScript(noteFirstScreen);
    await fresh.goto(page.url());
    const usable = await fresh.evaluate(() => window.firstScreen);
    await fresh.close();
    const [listed, times] = [/of (\d+)/.exec(await page.textContent("#position"))[1], []];
    for (const change of [...CHANGES, ...CHANGES]) times.push(await page.evaluate(timeOf, change));
    const spreads = [0, 1].map((part) => {
      const sorted = times.map((both) => Math.round(both[part])).sort((a, b) => a - b);
      return `${sorted[sorted.length / 2]}, ${sorted.at(-1)}`;
    });
    const megabytes = statSync(`${folder}/runs/report.html`).size / 1e6;
    const figures = [megabytes.toFixed(1), (usable / 1000).toFixed(1), ...spreads];
    console.log(`| ${[engines, listed, ...figures].join(" | ")} |`);
  });
}
await browser.close();
