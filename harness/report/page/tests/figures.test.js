// The page's figures are those of the command that it shows.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, read, reading, ready, shell, tableIn, write } from "./support.js";
import { grid, randomOf, runsOf, spoiled, store } from "./worlds.js";

after(() => browser.close());

/** In the browser: the sentences and tables of `source`, or of the page itself. */
function figuresOf(source) {
  const root = source ? new DOMParser().parseFromString(source, "text/html") : document;
  const texts = (within, selector) =>
    [...within.querySelectorAll(selector)].map((it) => it.textContent);
  // The page names engines by their labels there, and advises what a reader can do in it.
  const notes = (all) =>
    all
      .filter((text) => !text.startsWith("Filtered"))
      .map((text) => text.replace(/ Choose .*/, ""));
  const figures = {
    conditions: root.getElementById("conditions").textContent.trim(),
    findings: notes(texts(root, "#findings p, .effect")),
  };
  for (const section of root.querySelectorAll("#view section:has(> .bar)")) {
    const [title] = texts(section, ".bar > *");
    if (/^(Satisfiable|Unsatisfiable|Runs|Largest|Crashes)/.test(title)) continue;
    const rows = [...section.querySelectorAll("tr")].map((row) =>
      [...row.cells]
        .map((cell) => cell.textContent + (cell.matches(".best") ? "*" : ""))
        .join(" | "),
    );
    figures[title] = [...rows, ...notes(texts(section, "p")), ...texts(section, "dt")];
  }
  return figures;
}

/** Uses the controls as a reader would. */
async function chooseAtRandom(page, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  await page.getByText("Reset the selection").click();
  for (const kind of ["engine", "family"]) {
    const boxes = await page.$$(`fieldset[name=${kind}] input`);
    const dropped = random() < 0.3 ? 0 : Math.min(boxes.length - 1, 1 + Math.floor(3 * random()));
    for (let turn = 0; turn < dropped; turn++) await pick(boxes).uncheck();
  }
  for (const name of ["answer", "metric", "limit-on"]) {
    const values = await page.$$eval(`select[name=${name}]:enabled option`, (all) =>
      all.map((it) => it.value),
    );
    if (values.length > 0 && random() < 0.5)
      await page.selectOption(`select[name=${name}]`, pick(values));
  }
  const isTicks = (await page.inputValue("select[name=limit-on]")) === "ticks";
  if (random() < 0.6)
    await page.fill("input[name=limit]", pick(isTicks ? ["2M", "50000000"] : ["30ms", "0.5", "2"]));
}

async function holdAgainstReport(name, selections, seed) {
  const random = randomOf(seed);
  let compared = 0;
  await reading(name, async (page) => {
    for (let turn = 0; turn <= selections; turn++) {
      if (turn > 0) await chooseAtRandom(page, random);
      await ready(page);
      const [command] = await page.locator("#command code").allTextContents();
      if (!command) continue;
      shell(command);
      const [shown, reported] = [
        await page.evaluate(figuresOf),
        await page.evaluate(figuresOf, read("selection/report.html")),
      ];
      for (const key of Object.keys({ ...reported, ...shown })) {
        assert.equal(
          [shown[key]].flat().join("\n"),
          [reported[key]].flat().join("\n"),
          `${key}\n${command}\n${shown[key]}\n${reported[key]}`,
        );
      }
      assert(Object.keys(shown).some((key) => key.startsWith("Ranking")));
      compared++;
    }
  });
  assert(compared > selections / 2, `only ${compared} selections had a ranking`);
}

test("random selections from a grid with seeds", async () => {
  store(
    "grid",
    runsOf({ engines: [...grid(6), "cdcl", "dpll:label=plain DPLL"], seeds: 2, size: 25 }),
  );
  shell("satderby report grid");
  await holdAgainstReport("grid", 10, 1);
  await reading("grid", async (page) => {
    assert((await page.locator("#cactus text").allTextContents()).includes("plain DPLL"));
  });
});

test("random selections from joined folders with other limits, gaps, copies and wrong answers", async () => {
  const [engines, families] = [
    ["a", "a:x=1", "b:label=same", "c:label=same"],
    ["easy", "set/easy", "hard"],
  ];
  store("old", spoiled(runsOf({ seed: 2, engines, families, seeds: 3, size: 12 }), 2));
  store(
    "new",
    spoiled(
      runsOf({ seed: 3, engines: ["a", "outside"], families, seeds: 2, size: 12, limit: 5 }),
      3,
    ),
    { timeout_s: 5 },
  );
  shell("satderby report old new -o joined");
  await holdAgainstReport("joined", 14, 2);
});

test("random selections from rounded times without a manifest, in a report that is narrowed already", async () => {
  store(
    "rounded",
    runsOf({ seed: 4, engines: ["p", "p:fast=on", "q", "r"], digits: 2, size: 8 }),
    null,
  );
  shell(
    "satderby report rounded -e =p -e q -e r --family uf250 --family miter --rank-by solved -o narrow",
  );
  await holdAgainstReport("narrow", 8, 3);
});

test("random selections from another tool's table", async () => {
  const rows = runsOf({ seed: 5, engines: ["x", "y", "z"], size: 10 });
  write(
    "theirs.csv",
    `name,solver,result,time\n${rows.map((row) => [row.instance, row.engine, row.status, row.wall_s]).join("\n")}\n`,
  );
  shell("satderby report theirs.csv --limit 10 --columns instance=name --timeout 5 -o theirs");
  await holdAgainstReport("theirs", 4, 4);
});

test("random selections from runs with a dropped engine, chosen and grouped by a table", async () => {
  const all = runsOf({ seed: 8, engines: ["a", "a:x=1", "b", "slow"], seeds: 2, size: 12 });
  const rows = all.filter((row) => row.engine !== "slow" || (row.seed === 0 && row.clauses < 260));
  const dropped = [
    { engine: "slow", leader: "a", runs: 18, par2_s: 40, leader_par2_s: 9, time: "noon" },
  ];
  store("study", rows, { timeout_s: 10 }, { dropped });
  const names = [...new Set(rows.map((row) => row.instance))];
  write(
    "meta.csv",
    `file,author\n${names.map((name, at) => `${name},${"pqrs"[at % 4]}\n`).join("")}`,
  );
  shell("satderby report study");
  await holdAgainstReport("study", 4, 7);
  shell(
    "satderby report study --meta meta.csv --where 'author != s' --family miter --family uf250 --by author -o by",
  );
  await holdAgainstReport("by", 6, 8);
  await reading("by", async (page) => {
    assert.deepEqual(
      (await tableIn(page, "#families")).map((row) => row.author),
      ["p", "q", "r"],
    );
    assert.match(
      await page.textContent("#findings"),
      /where author != s.*Without 1 dropped engine/s,
    );
  });
});

test("more engines than are compared, and more instances than are resampled", async () => {
  store("wide", runsOf({ seed: 6, engines: grid(42), size: 19 }));
  store("long", runsOf({ seed: 7, engines: ["a", "b"], size: 1701 }));
  shell("satderby report wide && satderby report long");
  await holdAgainstReport("wide", 1, 5);
  await holdAgainstReport("long", 1, 6);
});

test("the virtual best is that of the engines that are on, in the ranking and in each chart", async () => {
  const run = (engine, instance, wall_s) => ({ instance, engine, status: "sat", wall_s });
  store(
    "three",
    [
      ["a", 1, 4],
      ["b", 2, 2],
      ["c", 8, 0.5],
    ].flatMap(([engine, i, j]) => [run(engine, "i", i), run(engine, "j", j)]),
  );
  shell("satderby report three");
  await reading("three", async (page) => {
    const best = async () => (await tableIn(page, "#ranking")).at(-1)["PAR-2"];
    assert.equal(await best(), "1.50 s");
    await page.uncheck("input[value=c]");
    assert.equal(await best(), "3.00 s");
    for (const chart of ["cactus", "cdf", "par2", "heatmap"]) {
      const labels = await page.locator(`#${chart} text`).allTextContents();
      assert(labels.includes("b") && !labels.includes("c"), chart);
    }
    await page.focus("#cactus svg");
    for (const key of ["Home", "ArrowUp", "End"]) await page.keyboard.press(key);
    assert.match(await page.textContent("#cactus .tip"), /^virtual best \(b\) · j · 2.00 s/);
    await page.getByRole("button", { name: "only c" }).click();
    assert.deepEqual(
      (await tableIn(page, "#ranking")).map((row) => row.engine),
      ["c"],
    );
    await page.getByRole("button", { name: "none of the engines" }).click();
    assert.equal(await page.textContent(".headline"), "No engine is selected.");
    await page.getByRole("button", { name: "all of the engines" }).click();
    assert.equal(await best(), "1.50 s");
    await page.fill("input[name=limit]", "11");
    assert.equal(
      await page.textContent("#refusal"),
      "The runs had only 10.0 s. This limit is not applied.",
    );
  });
});
