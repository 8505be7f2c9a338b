// The list of runs, the address, and downloads.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, downloaded, reading, ready, shell, tableIn } from "./support.js";
import { runsOf, store } from "./worlds.js";

after(() => browser.close());

const rows = runsOf({ engines: ["fast", "middling", "slow"] });
store("runs", rows);
shell("satderby report runs");

const listed = async (page) =>
  Number(/of (\d+)/.exec(await page.textContent("#position"))?.[1] ?? 0);

test("runs are filtered by exact values, whole words and ranges", () =>
  reading("runs", async (page) => {
    await page.selectOption("[name=run-status]", "sat");
    assert.equal(await listed(page), rows.filter((row) => row.status === "sat").length);
    await page.selectOption("[name=run-status]", "");
    const cases = [
      ["instance", "uf250", (row) => row.family === "uf250"],
      ["instance", "uf250-1", (row) => row.instance === "uf250/uf250-1.cnf"],
      ["instance", "UF250-1*", (row) => row.instance.startsWith("uf250/uf250-1")],
      ["instance", "*uf250", (row) => row.family !== "miter"],
      ["instance", "=uf250", () => false],
      ["wall", "10ms..2", (row) => row.wall_s >= 0.01 && row.wall_s <= 2],
      ["wall", "<10", (row) => row.wall_s < 10],
      ["wall", "10", (row) => row.status === "timeout"],
      ["ticks", "1.5M..", (row) => row.ticks >= 1.5e6],
      ["ticks", `>=${rows[4].ticks}`, (row) => row.ticks >= rows[4].ticks],
      ["seed", "1", () => false],
      ["wall", "quick", () => true],
    ];
    for (const [column, filter, isMeant] of cases) {
      await page.fill(`[name=run-${column}]`, filter);
      assert.equal(await listed(page), rows.filter(isMeant).length, filter);
      assert.equal(
        (await page.textContent("#position")).includes("not applied"),
        filter === "quick",
      );
      await page.fill(`[name=run-${column}]`, "");
    }
  }));

test("runs sort by any column, either way, and come in pages", () =>
  reading("runs", async (page) => {
    await page.getByLabel("all counters").check();
    const value = (text) =>
      /^[\d.]+( .?s)?$/.test(text)
        ? parseFloat(text) * ({ ms: 1e-3, µs: 1e-6 }[text.slice(-2)] ?? 1)
        : text;
    const order = (a, b) =>
      typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true });
    const names = await page.locator("#runs th").allTextContents();
    assert(names.includes("restarts"));
    for (const name of names) {
      for (const sign of [1, -1]) {
        await page.locator("#runs th").getByText(name, { exact: true }).click();
        const values = (await tableIn(page, "#runs")).map((row) => value(row[name]));
        assert.deepEqual(
          values,
          values.toSorted((a, b) => sign * order(a, b)),
          name,
        );
      }
    }
    for (let turn = 0; turn < 3; turn++) await page.getByText("Next", { exact: true }).click();
    assert.equal(await page.textContent("#position"), "151 to 180 of 180.");
  }));

test("for joined folders, the list has the engines and the solved runs of the ranking", async () => {
  store("short", runsOf({ seed: 2, engines: ["fast", "other:label=slow"], limit: 1 }), {
    timeout_s: 1,
  });
  shell("satderby report runs short -o joined");
  await reading("joined", async (page) => {
    const ranking = (await tableIn(page, "#ranking")).slice(0, -1);
    assert.equal(ranking.length, 5);
    for (const { engine, solved, sat } of ranking) {
      await page.selectOption("[name=run-engine]", engine);
      await page.selectOption("[name=run-counted]", "solved");
      assert.equal(await listed(page), Number(solved), engine);
      await page.selectOption("[name=run-counted]", "");
      await page.selectOption("[name=run-status]", "sat");
      assert.equal(await listed(page), Number(sat), engine);
      await page.selectOption("[name=run-status]", "");
    }
    await page.selectOption("[name=run-engine]", "");
    await page.fill("[name=run-detail]", "beyond the limit of 1.00 s");
    assert.equal(
      await listed(page),
      rows.filter((row) => row.wall_s > 1 && row.status !== "timeout").length,
    );
  });
});

test("a link, a reload, Back and Forward all give the view that the address had", () =>
  reading("runs", async (page) => {
    const view = (reader) =>
      reader.evaluate(() => {
        const controls = [...document.querySelectorAll("input, select")].map((it) => [
          it.value,
          it.checked,
        ]);
        return [
          document.querySelector("main").textContent,
          document.querySelector("dialog[open]")?.textContent,
          controls,
        ];
      });
    const steps = [
      () => page.uncheck("input[value=fast]"),
      () => page.getByRole("button", { name: "only miter" }).click(),
      () => page.selectOption("[name=answer]", "unsat"),
      () => page.selectOption("[name=metric]", "conflicts"),
      () => page.locator("[name=limit]").pressSequentially("2.5"),
      () => page.selectOption("[name=across]", "middling"),
      () => page.selectOption("[name=run-status]", "unsat"),
      () => page.locator("#runs th").getByText("ticks").click(),
      () => page.locator("#differences a").first().click(),
    ];
    const views = [await view(page)];
    for (const step of steps) {
      await step();
      views.push(await view(page));
      assert.notDeepEqual(views.at(-1), views.at(-2));
    }
    const hash = new URL(page.url()).hash;
    await reading("runs", async (other) => assert.deepEqual(await view(other), views.at(-1)), {
      hash,
    });
    await page.reload();
    await ready(page);
    assert.deepEqual(await view(page), views.at(-1));
    const travel = (step) =>
      page.evaluate(
        (step) =>
          new Promise((done) => (addEventListener("hashchange", () => done()), history.go(step))),
        step,
      );
    for (const earlier of views.slice(0, -1).reverse()) {
      await travel(-1);
      assert.deepEqual(await view(page), earlier);
    }
    await travel(1);
    await page.locator("nav").getByText("Runs").click();
    assert.deepEqual(await view(page), views[1]);
    assert((await page.locator("#runs").boundingBox()).y < 50);
  }));

test("an address with nonsense in it still gives a page", () =>
  reading("runs", async (page) => assert.equal((await tableIn(page, "#ranking")).length, 4), {
    hash: "#metric=__proto__&answer=%&limit=1constructor&limit-on=x&sort=y&page=-4&across=z&instance=none&at=",
  }));

test("each chart downloads as it is shown, and each table with its numbers", () =>
  reading(
    "runs",
    async (page) => {
      for (const id of await page.$$eval("figure", (all) => all.map((it) => it.id))) {
        const svg = String(await downloaded(page, `#${id} button:text("SVG")`));
        const labels = await page.evaluate(
          (svg) =>
            [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text")].map(
              (it) => it.textContent,
            ),
          svg,
        );
        assert.deepEqual(labels, await page.locator(`#${id} text`).allTextContents());
        assert(
          svg.includes("#14171a") && !svg.includes("var(") && !labels.includes("middling"),
          id,
        );
      }
      const png = await downloaded(page, '#cactus button:text("PNG")');
      const { width, height } = await page.locator("#cactus svg").boundingBox();
      assert.deepEqual(
        [String(png.subarray(1, 4)), png.readUInt32BE(16), png.readUInt32BE(20)],
        ["PNG", 2 * width, 2 * height],
      );
      assert(png.length > 20_000, "it is blank");

      const tables = await page.$$eval("section:has(> .scroll table)", (all) =>
        all.map((it) => it.id),
      );
      const files = {};
      for (const id of tables) {
        const text = String(await downloaded(page, `#${id} > .bar button`));
        files[id] = text
          .trim()
          .split("\n")
          .map((line) => line.replace(/".*?"/g, "").split(","));
        assert(
          files[id].length > 1 &&
            files[id].every((fields) => fields.length === files[id][0].length),
          id,
        );
      }
      const fast = rows.filter((row) => row.engine === "fast");
      const par2 = fast.reduce(
        (sum, row) => sum + (row.status === "timeout" ? 20 : Number(row.wall_s)),
        0,
      );
      assert(Math.abs(files.ranking.find(([engine]) => engine === "fast")[4] - par2) < 1e-9);
      assert.deepEqual([files.runs.length, tables.length], [121, 5]);
    },
    { colorScheme: "dark", hash: "#not-engine=middling" },
  ));

test("names stay text in the page, in its command and in its files", async () => {
  const odd = `</script><img src=x onerror=alert(1)>"'$(touch hit)`;
  const named = rows.map((row) => ({
    ...row,
    instance: `=${odd}${row.instance}`,
    family: `-${odd}${row.family}`,
    engine: odd + row.engine,
  }));
  store("odd", named);
  shell(`satderby report odd --title '</title><script>alert(2)</script>'`);
  await reading("odd", async (page) => {
    assert.equal(await page.title(), "</title><script>alert(2)</script>");
    await page.locator("fieldset[name=engine] input").first().uncheck();
    await page.locator("fieldset[name=family] input").first().uncheck();
    assert.match(
      shell(`${await page.textContent("#command code")}; test ! -e hit`),
      /80 runs on 40 instances/,
    );
    assert(
      String(await downloaded(page, "#runs > .bar button"))
        .split("\n")[1]
        .startsWith(`"'=</script>`),
    );
    await page.locator("#runs tbody a").first().click();
    assert((await page.textContent("dialog h2")).startsWith(`=${odd}`));
    assert.equal(await page.locator("img").count(), 0);
  });
});
