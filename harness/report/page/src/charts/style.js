// Colours, markers and text. The colours are variables of `page.css`, which has them for each theme.

import { shape } from "../dom.js";
import { printable } from "../format.js";

export const [TEXT_SIZE, SMALL_SIZE, TITLE_SIZE] = [13, 12, 15];
export const LINE = 17;
/** The room in a legend for a sample of a series. */
export const KEY_WIDTH = 34;
const FONT = "system-ui, sans-serif";
const COLOURS = 8;
/** Corners, the turn of the first, and how far every other corner is pulled in. */
const MARKERS = [
  [12, 0, 1],
  [4, 0.125, 1],
  [3, 0.75, 1],
  [4, 0, 1],
  [3, 0.25, 1],
  [10, 0.75, 0.45],
  [8, 0.125, 0.35],
];
const DASHES = ["none", "8 3", "2 3", "9 3 2 3", "4 4"];
/** Colours, markers and dashes cycle at different rates, so that so many series differ in two ways. */
export const MAX_SERIES = COLOURS * MARKERS.length;

/** @type {(style: number | null) => string} */
export const colourOf = (style) =>
  `var(--${style === null ? "reference" : `series-${style % COLOURS}`})`;

/** @type {(value: number) => number} */
export const tenths = (value) => Math.round(10 * value) / 10;

/** @type {(points: number[][], style: number | null) => SVGElement} */
export const curve = (points, style) =>
  shape("path", {
    d: points.map(([x, y, starts]) => `${starts ? "M" : "L"}${tenths(x)} ${tenths(y)}`).join(""),
    style: `fill:none;stroke:${colourOf(style)};stroke-width:${style === null ? 3.5 : 1.6}`,
    "stroke-dasharray": DASHES[(style ?? 0) % DASHES.length],
  });

/** A marker at each of `points`.
 * @type {(points: number[][], style: number | null, radius: number) => SVGElement | false} */
export function markers(points, style, radius) {
  if (style === null) return false;
  const [corners, turn, pull] = MARKERS[style % MARKERS.length];
  const outline = Array.from({ length: corners }, (_, corner) => {
    const angle = 2 * Math.PI * (turn + corner / corners);
    const reach = radius * (corner % 2 ? pull : 1) * (corners < 12 ? 1.3 : 1);
    return [tenths(reach * Math.cos(angle)), tenths(reach * Math.sin(angle))];
  });
  const steps = outline.map(
    ([x, y], at) =>
      `${tenths(x - (outline[at - 1]?.[0] ?? 0))} ${tenths(y - (outline[at - 1]?.[1] ?? 0))}`,
  );
  const marker = `m${steps.join(" ")}z`;
  const isHollow = Math.floor(style / MARKERS.length) % 2 === 1;
  return shape("path", {
    d: points.map(([x, y]) => `M${tenths(x)} ${tenths(y)}${marker}`).join(""),
    style: isHollow
      ? `fill:var(--paper);stroke:${colourOf(style)};stroke-width:1.3`
      : `fill:${colourOf(style)}`,
  });
}

/** How a series looks, from (x, y) to the right.
 * @type {(x: number, y: number, style: number | null, hasLine: boolean) => (SVGElement | false)[]} */
export const key = (x, y, style, hasLine) => [
  hasLine &&
    curve(
      [
        [x, y, 1],
        [x + KEY_WIDTH - 6, y],
      ],
      style,
    ),
  markers([[x + KEY_WIDTH / 2 - 3, y]], style, 4),
];

/** @type {(style: number) => SVGElement} */
export const sample = (style) =>
  shape("svg", { width: KEY_WIDTH - 6, height: 14, "aria-hidden": "true" }, key(0, 7, style, true));

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
ruler.font = `${TEXT_SIZE}px ${FONT}`;
/** @type {Map<string, number>} */
const textWidths = new Map();

/** @type {(text: string, size?: number) => number} */
export function textWidth(text, size = TEXT_SIZE) {
  const width = textWidths.get(text) ?? ruler.measureText(printable(text)).width;
  textWidths.set(text, width);
  // A title is bold, and so wider.
  return (width * size * (size === TITLE_SIZE ? 1.15 : 1)) / TEXT_SIZE;
}

/** Breaks `text` between words and options, or else anywhere.
 * @type {(text: string, width: number, size?: number) => string[]} */
export function wrap(text, width, size) {
  const fits = (/** @type {string} */ line) => textWidth(line.trimEnd(), size) <= width;
  if (fits(text)) return [text];
  const lines = [""];
  for (const part of text
    .split(/(?<=[ :,/])/)
    .flatMap((word) => (fits(word) ? [word] : [...word]))) {
    if (fits(lines.at(-1) + part)) lines[lines.length - 1] += part;
    else lines.push(part);
  }
  return lines;
}

/** `lines` from (x, y) down, where y is the middle of the first.
 * @type {(lines: string[], x: number, y: number, anchor?: string, size?: number) => SVGElement[]} */
export const texts = (lines, x, y, anchor = "start", size = TEXT_SIZE) =>
  lines.map((line, number) =>
    shape(
      "text",
      {
        x: tenths(x),
        y: tenths(y + number * LINE + 0.35 * size),
        "text-anchor": anchor,
        "font-size": size,
        "font-weight": size === TITLE_SIZE && 600,
        style: size === SMALL_SIZE && "fill:var(--muted)",
      },
      line.trimEnd(),
    ),
  );

/** The title's lines end before the buttons that the page puts in that corner.
 * @type {(title: string, width: number) => string[]} */
export const titleLines = (title, width) => wrap(title, width - 112, TITLE_SIZE);

/** A chart of `parts`, which end at `bottom`, with its title above and its footnotes below.
 * @type {(title: string, parts: (SVGElement | false)[], footnotes: string[], width: number, bottom: number) => SVGElement} */
export function sheet(title, parts, footnotes, width, bottom) {
  const notes = footnotes.flatMap((note) => wrap(note, width - 8, SMALL_SIZE));
  const height = Math.ceil(bottom + LINE * notes.length + 8);
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  return shape(
    "svg",
    {
      ...size,
      role: "img",
      "aria-label": title,
      "font-family": FONT,
      "stroke-linejoin": "round",
      style: "fill:var(--ink)",
    },
    shape("rect", { width, height, style: "fill:var(--paper)" }),
    texts(titleLines(title, width), 4, 14, "start", TITLE_SIZE),
    parts,
    texts(notes, 4, bottom + 12, "start", SMALL_SIZE),
  );
}
