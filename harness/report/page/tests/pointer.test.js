// The pointer names the point that it is on, and a click leads to its runs.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, read, reading, shell, tableIn } from "./support.js";
import { runsOf, store } from "./worlds.js";

after(() => browser.close());

const engines = ["a", "b", "c", "d", "e", "f", "g", "h"];
const rows = runsOf({ engines, size: 90 });
store("runs", rows);
shell("satderby report runs");
const solved = rows.filter((row) => row.status !== "timeout");

/** In the browser: where the values of `points` lie on the screen, going by the labels of the axes alone. */
function onScreen([chart, points, isLogX]) {
  const svg = document.querySelector(`${chart} svg`);
  svg.scrollIntoView({ block: "center" });
  const scale = (anchor, middle, isLog) => {
    const labels = [...svg.querySelectorAll(`text[text-anchor=${anchor}]`)].filter((it) =>
      /^[\d.]+$/.test(it.textContent),
    );
    const bent = (value) => (isLog ? Math.log(value) : value);
    const [[from, start], [to, end]] = [labels[0], labels.at(-1)].map((it) => [
      bent(Number(it.textContent)),
      middle(it),
    ]);
    return (value) => start + ((bent(value) - from) * (end - start)) / (to - from);
  };
  const { left, top } = svg.getBoundingClientRect();
  const x = scale("middle", (label) => left + Number(label.getAttribute("x")), isLogX);
  const y = scale("end", (label) => top + Number(label.getAttribute("y")) - 0.35 * 13, true);
  return points.map((point) => [x(point.x), y(point.y)]);
}

/** Points at each of `points`, and expects its text among those that the chart then lists. */
async function pointAtAll(page, chart, points, isLogX) {
  const places = await page.evaluate(onScreen, [chart, points, isLogX]);
  const told = await page.evaluate(
    ([chart, places]) =>
      places.map(([clientX, clientY]) => {
        const event = new PointerEvent("pointermove", { clientX, clientY, bubbles: true });
        document.elementFromPoint(clientX, clientY).dispatchEvent(event);
        return [...document.querySelector(`${chart} .tip`).children].map(
          (line) => line.textContent,
        );
      }),
    [chart, places],
  );
  const missed = points.filter(
    ({ text }, at) =>
      !told[at].some(
        (line) => line.startsWith(text) || (text.endsWith("b unsolved") && / more at /.test(line)),
      ),
  );
  assert.deepEqual(missed, []);
  // One that has no other within two pixels is named alone, also under a real mouse.
  const isAlone = ([x, y]) =>
    places.filter((other) => Math.hypot(other[0] - x, other[1] - y) < 2).length === 1;
  const alone = [...places.keys()].filter((at) => isAlone(places[at]) && !points[at].isBest);
  assert(alone.length > 50);
  for (const at of alone) assert.equal(told[at].length, 1);
  for (const at of alone.slice(-20)) {
    await page.mouse.move(...places[at]);
    assert((await page.textContent(`${chart} .tip`)).startsWith(points[at].text));
  }
  return { places, alone };
}

test("every point of the cactus plot", async () => {
  const curve = (runs, name) =>
    runs
      .toSorted((a, b) => a.wall_s - b.wall_s)
      .map((run, at) => ({
        x: at + 1,
        y: Number(run.wall_s),
        text: `${name(run)} · ${run.instance} · `,
        run,
      }));
  const best = solved.filter(
    (row) =>
      !solved.some((other) => other.instance === row.instance && Number(other.wall_s) < row.wall_s),
  );
  const points = [
    ...engines.flatMap((engine) =>
      curve(
        solved.filter((row) => row.engine === engine),
        () => engine,
      ),
    ),
    ...curve(best, (run) => `virtual best (${run.engine})`),
  ];
  assert(points.length > 1900);
  await reading("runs", async (page) => {
    const { places, alone } = await pointAtAll(page, "#cactus", points, false);
    const { run } = points[alone[0]];
    await page.mouse.move(...places[alone[0]]);
    const [, number, unit] = /([\d.]+) (\S+)$/.exec(await page.textContent("#cactus .tip"));
    assert(Math.abs((number * { s: 1, ms: 1e-3, µs: 1e-6 }[unit]) / run.wall_s - 1) < 0.01);
    await page.mouse.click(...places[alone[0]]);
    assert.equal(await page.textContent("dialog h2"), run.instance);
  });
});

test("every point of the scatter plot, and the largest differences beside it", async () => {
  const cost = (row) => (row.status === "timeout" ? 20 : Number(row.wall_s));
  const points = rows
    .filter((row) => row.engine === "h")
    .map((across) => {
      const up = rows.find((row) => row.engine === "b" && row.instance === across.instance);
      const both = cost(across) === 20 && cost(up) === 20 ? "h unsolved · b unsolved" : "h ";
      return {
        x: cost(across),
        y: cost(up),
        text: `${across.instance} · ${both}`,
        name: across.instance,
      };
    });
  await reading("runs", async (page) => {
    await page.selectOption("select[name=across]", "h");
    await page.selectOption("select[name=up]", "b");
    const { places } = await pointAtAll(page, "#scatter", points, true);
    const [plot, list] = await Promise.all(
      ["#scatter", "#differences"].map((id) => page.locator(id).boundingBox()),
    );
    assert(list.x > plot.x + plot.width && list.y < plot.y + 100);
    const gain = ({ x, y }) => Math.min(x, 10) / Math.min(y, 10);
    const largest = points.toSorted((a, b) => gain(b) - gain(a)).slice(0, 5);
    assert.deepEqual(
      (await tableIn(page, "#differences")).slice(-5).map((row) => row.instance),
      largest.map(({ name }) => name),
    );

    const corner = points.filter(({ x, y }) => x === 20 && y === 20);
    assert(corner.length > 8);
    await page.mouse.click(...places[points.indexOf(corner[0])]);
    const offered = await page.locator("dialog h2, #neighbours a").allTextContents();
    assert.deepEqual(offered.sort(), corner.map(({ name }) => name).sort());
  });
});

test("an instance shows all its runs, their output, and commands that repeat them", async () => {
  shell(
    `satderby generate random:vars=40 --count 3 -o "my set" && ` +
      `satderby bench "my set" generate:pigeonhole:holes=4 --repeat 2 --shuffle 5 --keep-output -o real ` +
      `-e cdcl:branch=random,label=lucky -e talker --solver 'talker=sh -c "echo c \\"<b>hello\\"" {input}'`,
  );
  const stored = read("real/runs.csv");
  for (const place of ["first", "last"]) {
    await reading("real", async (page) => {
      await page.locator("#runs tbody a")[place]().click();
      const runs = await tableIn(page, "#instance-runs");
      assert.deepEqual(
        runs.map((run) => `${run.engine} ${run.seed}`),
        ["lucky 0", "lucky 1", "talker 0", "talker 1"],
      );
      assert(
        /sat$/.test(runs[1].status) &&
          runs[1].verdict &&
          runs[1]["peak memory (MiB)"] &&
          runs[1]["wall time"] &&
          runs[3].detail,
      );
      await page.getByText("talker, seed 0").click();
      assert.match(await page.textContent(".run[open] pre"), /c <b>hello/);
      await page.getByText("lucky, seed 1").click();
      assert.match(await page.textContent(".run[open] .counters"), /conflicts \d+.*restarts \d+/);
      shell(`${await page.textContent(".run[open] code:has-text('lucky')")} -o again-${place}`);
      const again = read(`again-${place}/runs.csv`).trim().split("\n");
      assert(again.length === 2 && again[1].startsWith(await page.textContent("dialog h2")));
      assert(
        again[1].includes(`,${runs[1].ticks},`) &&
          stored.includes(`,${runs[1].ticks},`) &&
          again[1].includes("process"),
      );
    });
  }
});
