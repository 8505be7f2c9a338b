// The first screen, and reading by keyboard, on a phone, in the dark, on paper and without scripts.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, test } from "node:test";
import axe from "axe-core";
import { browser, reading, shell, tableIn } from "./support.js";
import { grid, runsOf, spoiled, store } from "./worlds.js";

after(() => browser.close());

const SIZES = [2, 8, 42];
for (const size of SIZES) store(`of-${size}`, runsOf({ engines: grid(size), size: 12 }));
store("spoiled", spoiled(runsOf({ engines: grid(3), seeds: 2, size: 40 }), 1));
shell(`for name in of-* spoiled; do satderby report $name --title "Which heuristic?"; done`);
const PHONE = { viewport: { width: 375, height: 700 }, isMobile: true, hasTouch: true };

test("the first screen says what was run, who won and how surely, and has the cactus plot", () =>
  reading("of-8", async (page) => {
    const seen = await page.$$eval("h1, p, dl", (all) =>
      all
        .filter((it) => it.getBoundingClientRect().bottom < innerHeight)
        .map((it) => it.textContent)
        .join("\n"),
    );
    for (const wanted of [
      /^Which heuristic\?\nRun on 2026-03-01, on Example CPU \(8 cores\)\. Limit: 10\.0 s\. Timed: solving alone/,
      /cdcl:\S+ ranks first.*(surely|chance).* takes .*[\d.]+ times the wall time \(p [=<] /,
      /PAR-2 the sum of the costs/,
      /No disagreement/,
    ]) {
      assert.match(seen, wanted);
    }
    const cactus = await page.locator("#cactus .series").first().boundingBox();
    assert(cactus.y + cactus.height < 800);
    assert.match(
      await page.textContent(".effect"),
      /^Option \S+: in place of .*(lowers|raises|multiplies|divides) the wall time by/,
    );
    assert.deepEqual(await page.locator("#pairs dt").allTextContents(), [
      "ratio",
      "95% interval",
      "p, corrected",
    ]);
  }));

test("a wrong answer is on the first screen, whatever is selected", () =>
  reading(
    "spoiled",
    async (page) => {
      assert((await page.locator("#wrong-answers tbody tr").first().boundingBox()).y < 500);
      assert.match((await tableIn(page, "#wrong-answers"))[0].verdict, /wrong|disputed/);
    },
    { hash: "#family=none" },
  ));

test("a keyboard reaches the selection, a point and its runs, and comes back", () =>
  reading("of-2", async (page) => {
    const tabTo = async (selector) => {
      for (
        let presses = 0;
        !(await page.evaluate((it) => document.activeElement.matches(it), selector));
        presses++
      ) {
        assert(presses < 80, `Tab does not reach ${selector}`);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo("input[value=miter]");
    await page.keyboard.press("Space");
    assert.match(await page.textContent("#ranking h2"), /24 instances/);
    await tabTo("#cactus svg");
    for (const key of ["Home", "ArrowRight", "ArrowDown"]) await page.keyboard.press(key);
    const [engine, instance] = (await page.textContent("#cactus .tip div")).split(" · ");
    assert.equal(engine, (await tableIn(page, "#ranking"))[1].engine);
    await page.keyboard.press("Enter");
    assert.equal(await page.textContent("dialog[open] h2"), instance);
    await page.keyboard.press("Escape");
    await page.waitForFunction(() => !location.hash.includes("instance"));
    assert(await page.evaluate(() => document.activeElement.matches("#cactus svg")));
    await tabTo("#runs th button");
    await page.keyboard.press("Enter");
    assert.equal(
      await page.evaluate(() => document.activeElement.parentElement.ariaSort),
      "ascending",
    );
  }));

/** In the browser: what sticks out of the screen, or out of its chart, and chart text that is too small. */
function misfits() {
  const found = document.documentElement.scrollWidth > 375 ? ["the page is too wide"] : [];
  for (const text of document.querySelectorAll("figure text")) {
    const [own, chart] = [text, text.ownerSVGElement].map((it) => it.getBoundingClientRect());
    if (text.textContent.trim() === "") continue;
    const isOutside =
      own.left < chart.left - 1 || own.right > chart.right + 1 || own.bottom > chart.bottom + 1;
    const { a, b } = text.getScreenCTM();
    if (isOutside || parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b) < 10)
      found.push(text.textContent);
  }
  return found;
}

test("at 375 px nothing sticks out, and the text of charts can be read, with or without scripts", async () => {
  const check = async (page) => assert.deepEqual(await page.evaluate(misfits), []);
  for (const size of SIZES) await reading(`of-${size}`, check, PHONE);
  await reading("of-8", check, { ...PHONE, javaScriptEnabled: false });
  await reading("of-8", async (page) => {
    await page.setViewportSize(PHONE.viewport);
    await page.waitForFunction(
      () => document.querySelector("#cactus svg").getAttribute("width") < 375,
    );
    await check(page);
  });
});

/** In the browser: the least contrast of a chart's text with its ground, and of a series'. */
function leastContrasts() {
  const light = (colour) => {
    const linear = (value) => (value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4);
    const [red, green, blue] = colour
      .match(/[\d.]+/g)
      .map(Number)
      .map(linear);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const contrast = (a, b) => Math.max(light(a) / light(b), light(b) / light(a));
  const fill = (element) => getComputedStyle(element).fill;
  const paper = fill(document.querySelector("figure rect"));
  const ground = (text) => (text.hasAttribute("fill") ? fill(text.previousSibling) : paper);
  const texts = [...document.querySelectorAll("figure text")].map((text) =>
    contrast(fill(text), ground(text)),
  );
  const lines = [...document.querySelectorAll("#cactus .series > :first-child")];
  return [
    Math.min(...texts),
    Math.min(...lines.map((line) => contrast(getComputedStyle(line).stroke, paper))),
    light(paper),
  ];
}

test("light and dark, it meets WCAG AA, and no two curves differ in colour alone", async () => {
  for (const colorScheme of ["light", "dark"]) {
    const violations = async (page) => {
      await page.evaluate(axe.source);
      const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
      const found = await page.evaluate(
        (runOnly) => window.axe.run({ runOnly, resultTypes: ["violations"] }),
        runOnly,
      );
      assert.deepEqual(
        found.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
      );
    };
    const audit = async (page) => {
      await page.selectOption("[name=run-status]", "crash");
      await violations(page);
      await page.locator("#runs tbody a").first().click();
      await violations(page);
    };
    await reading("spoiled", audit, { colorScheme });
    const curves = async (page) => {
      const [text, line, paper] = await page.evaluate(leastContrasts);
      assert(
        text >= 4.5 && line >= 3 && paper < 0.5 === (colorScheme === "dark"),
        `${text} ${line}`,
      );
      const looks = await page.$$eval("#cactus .series", (all) =>
        all.map(({ children: [line, marks] }) =>
          [
            line.getAttribute("stroke-dasharray"),
            /m.*?z/.exec(marks?.getAttribute("d")),
            marks?.style.stroke === "",
          ].join(),
        ),
      );
      assert.equal(new Set(looks).size, 43);
    };
    await reading("of-42", curves, { colorScheme });
  }
});

test("on paper every cell of every table is there, with or without scripts", async () => {
  for (const [name, javaScriptEnabled] of [
    ["of-42", true],
    ["of-8", false],
    ["of-2", true],
    ["spoiled", true],
  ]) {
    const print = async (page) => {
      const pdf = await page.pdf({ format: "A4", margin: { left: "15mm", right: "15mm" } });
      const squeezed = (text) => text.replace(/\s/g, "");
      const printed = squeezed(
        execFileSync("pdftotext", ["-raw", "-", "-"], { input: pdf, encoding: "utf8" }),
      );
      const cells = await page.$$eval("tbody td", (all) => all.map((cell) => cell.textContent));
      assert.deepEqual(
        cells.filter((text) => !printed.includes(squeezed(text))),
        [],
        name,
      );
      await page.emulateMedia({ media: "print" });
      await page.setViewportSize({ width: 680, height: 1000 });
      const beyond = await page.$$eval("td, th, figure svg", (all) =>
        all.filter((it) => it.getBoundingClientRect().right > 681).map((it) => it.textContent),
      );
      assert.deepEqual(beyond, [], name);
    };
    await reading(name, print, { javaScriptEnabled, colorScheme: "dark" });
  }
});

test("without scripts it has its findings, tables and charts", () =>
  reading(
    "of-8",
    async (page) => {
      assert.match(await page.textContent(".headline"), /ranks first/);
      assert.equal((await tableIn(page, "#table-0")).length, 9);
      assert((await page.locator("figure svg:visible").count()) >= 7);
      assert.equal(await page.locator("button:visible, input:visible").count(), 0);
      assert(
        await page.$$eval("nav a", (links) =>
          links.every((link) => document.querySelector(link.hash)),
        ),
      );
    },
    { javaScriptEnabled: false },
  ));
