// A folder to run satderby in, and a browser to read its pages with.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

assert(process.env.SATDERBY, "SATDERBY must name the program; scripts/test-page sets it");
export const folder = mkdtempSync(join(tmpdir(), "satderby-page-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
mkdirSync(join(folder, "bin"));
symlinkSync(resolve(process.env.SATDERBY), join(folder, "bin/satderby"));

export const read = (name) => readFileSync(join(folder, name), "utf8");

export function write(name, text) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
}

/** Runs a line in the shell. Exit code 3 says that there are wrong answers, which some tests plant. */
export function shell(line) {
  const env = { ...process.env, PATH: `${folder}/bin:${process.env.PATH}` };
  const ran = spawnSync("sh", ["-c", line], { cwd: folder, env, encoding: "utf8" });
  assert([0, 3].includes(ran.status), `${line}\n${ran.stderr}`);
  return ran.stdout;
}

const executablePath =
  process.env.CHROMIUM ??
  execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
export const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
});

/** Waits until the script has drawn the view. */
export const ready = (page) =>
  page.waitForSelector("#view[aria-busy=false]", { state: "attached" });

/** Reads the report in the folder `name`. It fails on any error in the page, and on any request. */
export async function reading(name, use, { hash = "", ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  const [page, problems] = [await context.newPage(), []];
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.on(
    "request",
    (request) => /^(data|blob):|report\.html/.test(request.url()) || problems.push(request.url()),
  );
  try {
    await page.goto(pathToFileURL(join(folder, name, "report.html")) + hash);
    if (options.javaScriptEnabled !== false) await ready(page);
    await use(page);
  } finally {
    await context.close();
    assert.deepEqual(problems, []);
  }
}

/** The texts of the body of the table in `selector`, by the headings of its columns. */
export const tableIn = (page, selector) =>
  page.$eval(`${selector} table`, (table) => {
    const names = [...table.rows[0].cells].map((cell) => cell.textContent);
    const texts = (row) => [...row.cells].map((cell, at) => [names[at], cell.textContent]);
    return [...table.tBodies[0].rows].map((row) => Object.fromEntries(texts(row)));
  });

/** Chromium silently drops a page's downloads beyond ten in a second. In milliseconds. */
const DOWNLOAD_PAUSE = 120;

export async function downloaded(page, button) {
  await page.waitForTimeout(DOWNLOAD_PAUSE);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}
