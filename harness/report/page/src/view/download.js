// Saving a table or a chart. Nothing leaves the browser.

import { html } from "../dom.js";

/** Pixels in a PNG for each on the page, so that it is sharp on a slide. */
const PNG_SCALE = 2;

/** @type {(name: string, content: Blob) => void} */
function save(name, content) {
  const href = URL.createObjectURL(content);
  html("a", { href, download: name }).click();
  // The browser may ask the reader for a folder first.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A spreadsheet would run a text that starts like a formula, so that gets an apostrophe.
 * @type {(value: string | number) => string} */
function csvField(value) {
  if (typeof value === "number")
    return Number.isNaN(value) ? "" : String(Number(value.toPrecision(15)));
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The byte order mark tells a spreadsheet that this is UTF-8.
 * @type {(name: string, rows: (string | number)[][]) => void} */
export function saveCsv(name, rows) {
  const lines = rows.map((row) => `${row.map(csvField).join(",")}\n`);
  const mark = lines.some((line) => /[^\0-\x7f]/.test(line)) ? "\ufeff" : "";
  save(`${name}.csv`, new Blob([mark + lines.join("")], { type: "text/csv" }));
}

/** With the colours that it has on the page now.
 * @type {(svg: SVGElement) => string} */
function standalone(svg) {
  const [style, copy] = [getComputedStyle(svg), /** @type {SVGElement} */ (svg.cloneNode(true))];
  copy.querySelector(".ring")?.remove();
  for (const element of [copy, ...copy.querySelectorAll("[style]")]) {
    const own = element.getAttribute("style") ?? "";
    element.setAttribute(
      "style",
      own.replace(/var\((.*?)\)/g, (_, name) => style.getPropertyValue(name)),
    );
  }
  return new XMLSerializer().serializeToString(copy);
}

/** @type {(name: string, svg: SVGElement) => void} */
export const saveSvg = (name, svg) =>
  save(`${name}.svg`, new Blob([standalone(svg)], { type: "image/svg+xml" }));

/** @type {(name: string, svg: SVGElement) => Promise<void>} */
export async function savePng(name, svg) {
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(standalone(svg))}` });
  await image.decode();
  const canvas = html("canvas", {
    width: PNG_SCALE * image.width,
    height: PNG_SCALE * image.height,
  });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((png) => png && save(`${name}.png`, png));
}
