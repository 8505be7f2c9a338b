// Prints how large and how quick the page is with 100,000 runs. Run it on an idle machine.

import { statSync } from "node:fs";
import { browser, folder, reading, shell } from "./support.js";
import { grid, runsOf, store } from "./worlds.js";

const [RUNS, FAMILIES, COUNTERS] = [100_000, 10, 6];
const families = Array.from({ length: FAMILIES }, (_, at) => `family${at}`);

/** In the browser: the milliseconds from a change of a control to the frame after the one that shows it. */
async function timeOf([selector, value]) {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  await painted();
  const [start, control] = [performance.now(), document.querySelector(selector)];
  if (value === undefined) control.click();
  else control.value = value;
  for (const kind of value === undefined ? [] : ["input", "change"])
    control.dispatchEvent(new Event(kind));
  await painted();
  return performance.now() - start;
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
  "| Engines | Runs listed | Size (MB) | Usable after (s) | Change of selection, median (ms) | Slowest (ms) |",
);
console.log("| ---: | ---: | ---: | ---: | ---: | ---: |");
for (const engines of process.argv.length > 2
  ? process.argv.slice(2).map(Number)
  : [2, 8, 21, 42]) {
  const size = Math.ceil(RUNS / engines / FAMILIES);
  store("runs", runsOf({ engines: grid(engines), families, size, digits: 9, counters: COUNTERS }));
  shell("satderby report runs");
  await reading("runs", async (page) => {
    const usable = await page.evaluate(
      () =>
        new Promise((done) =>
          requestAnimationFrame(() => setTimeout(() => done(performance.now()))),
        ),
    );
    const [listed, times] = [/of (\d+)/.exec(await page.textContent("#position"))[1], []];
    for (const change of [...CHANGES, ...CHANGES]) times.push(await page.evaluate(timeOf, change));
    times.sort((a, b) => a - b);
    const megabytes = statSync(`${folder}/runs/report.html`).size / 1e6;
    const figures = [
      megabytes.toFixed(1),
      (usable / 1000).toFixed(1),
      ...[times[times.length / 2], times.at(-1)].map(Math.round),
    ];
    console.log(`| ${[engines, listed, ...figures].join(" | ")} |`);
  });
}
await browser.close();
