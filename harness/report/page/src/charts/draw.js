// Lays a plot out for a width, so that its text has the same size on any screen.

import { shape } from "../dom.js";
import { placesOn, ticksOf } from "./axes.js";
import {
  KEY_WIDTH,
  LINE,
  SMALL_SIZE,
  colourOf,
  curve,
  key,
  markers,
  sheet,
  tenths,
  textWidth,
  texts,
  titleLines,
  wrap,
} from "./style.js";

const MARKERS_PER_CURVE = 7;
/** A curve of up to so many points has a marker on each. */
const MAX_ALL_MARKED = 16;
/** From so many points, markers are small, and `MANY_CURVES` curves are drawn more coarsely. */
const [CROWD, MANY_CURVES] = [1000, 8];
/** The pixels for each tick, across and up. */
const [TICK_WIDTH, TICK_HEIGHT] = [64, 36];

/** @typedef {{ left: number, right: number, top: number, bottom: number }} Frame */

/** @type {(x1: number, y1: number, x2: number, y2: number, colour: string) => SVGElement} */
const rule = (x1, y1, x2, y2, colour) =>
  shape("path", {
    d: `M${tenths(x1)} ${tenths(y1)}L${tenths(x2)} ${tenths(y2)}`,
    style: `stroke:${colour}`,
  });

/** From (left, top), in as many columns as fit `width`.
 * @type {(plot: Plot, left: number, top: number, width: number) => { parts: (SVGElement | false)[], bottom: number }} */
function legend({ series, join }, left, top, width) {
  const named = series.filter(({ name }) => name);
  const column = Math.min(legendWidth(series), width);
  const columns = Math.floor(width / column);
  let [y, rowHeight] = [top, 0];
  const parts = named.flatMap(({ name, style }, at) => {
    if (at % columns === 0) [y, rowHeight] = [y + rowHeight, 0];
    const [x, lines] = [left + column * (at % columns), wrap(name, column - KEY_WIDTH)];
    rowHeight = Math.max(rowHeight, LINE * lines.length + 2);
    return [...key(x, y + 9, style, join !== "none"), ...texts(lines, x + KEY_WIDTH, y + 9)];
  });
  return { parts, bottom: y + rowHeight };
}

/** @type {(series: Series[]) => number} */
const legendWidth = (series) =>
  KEY_WIDTH + 14 + Math.max(...series.map(({ name }) => textWidth(name)), 0);

/** The points that can be told apart, each as x, y and whether a gap comes before it.
 * @type {(xs: Float64Array, ys: Float64Array, grain: number) => number[][]} */
function distinctPoints(xs, ys, grain) {
  const [points, taken] = [/** @type {number[][]} */ ([]), new Set()];
  for (let at = 0, last = -1; at < xs.length; at++) {
    if (Number.isNaN(ys[at])) continue;
    const cell = ((ys[at] / grain) << 12) | (xs[at] / grain);
    const starts = at === 0 || Number.isNaN(ys[at - 1]);
    if (starts || at === xs.length - 1 || (cell !== last && !taken.has(cell))) {
      points.push([xs[at], ys[at], Number(starts)]);
      taken.add(cell);
    }
    last = cell;
  }
  return points;
}

/** @type {(plot: Plot, frame: Frame, series: Series, rank: number) => Placed} */
function placeSeries(plot, { left, right, top, bottom }, series, rank) {
  const [xs, ys] = [
    placesOn(plot.x, series.xs, left, right),
    placesOn(plot.y, series.ys, bottom, top),
  ];
  const { style, ranges = [] } = series;
  let parts;
  if (plot.join === "none") {
    const whiskers = ranges.flatMap((range, at) => {
      const [from, to] = placesOn(plot.x, range ?? [], left, right);
      return range
        ? [rule(Math.max(from, left), ys[at], Math.min(to, right), ys[at], colourOf(style))]
        : [];
    });
    const isCrowd = xs.length > CROWD;
    parts = [
      ...whiskers,
      markers(distinctPoints(xs, ys, isCrowd ? 3 : 1), style, isCrowd ? 2 : 3.3),
    ];
  } else {
    const points = distinctPoints(
      xs,
      ys,
      plot.series.length > MANY_CURVES && xs.length > CROWD ? 5 : 2,
    );
    const steps = () =>
      points.flatMap((point, at) => [point, [points[at + 1]?.[0] ?? right, point[1]]]);
    // Each curve has its markers at other places, so that those of close curves do not pile up.
    const stride =
      points.length <= MAX_ALL_MARKED ? 1 : Math.ceil(points.length / MARKERS_PER_CURVE);
    const first = Math.floor((stride * rank) / plot.series.length);
    const marked = points.filter((_, at) => at % stride === first || at === points.length - 1);
    parts = [curve(plot.join === "steps" ? steps() : points, style), markers(marked, style, 3.6)];
  }
  return { series, xs, ys, group: shape("g", { class: "series" }, parts) };
}

/** @type {(plot: Plot, frame: Frame) => (SVGElement | false)[]} */
function guides({ x, y, hasDiagonal, upright, level }, { left, right, top, bottom }) {
  const colour = colourOf(null);
  const parts = [Boolean(hasDiagonal) && rule(left, bottom, right, top, colour)];
  if (level) {
    const [at] = placesOn(y, [level[0]], bottom, top);
    parts.push(
      rule(left, at, right, at, colour),
      ...texts([level[1]], left + 5, at + 11, "start", SMALL_SIZE),
    );
  }
  if (upright) {
    const [at] = placesOn(x, [upright[0]], left, right);
    parts.push(
      rule(at, top, at, bottom, colour),
      ...texts([upright[1]], at - 7, bottom - 10, "end", SMALL_SIZE),
    );
  }
  return parts;
}

/** @type {(plot: Plot, width: number) => Drawing} */
export function drawPlot(plot, width) {
  const { x, y, series } = plot;
  const above = 8 + LINE * titleLines(plot.title, width).length;
  const yLabel = y.label ? wrap(y.label, width - 8) : [];
  const top = above + LINE * yLabel.length + 10;
  const usualHeight = Math.min(Math.max(0.5 * width, 240), 350);
  const entries = series.filter(({ name }) => name).length;
  const isBeside =
    entries > 0 &&
    !plot.hasDiagonal &&
    width - legendWidth(series) >= 520 &&
    entries * (LINE + 2) <= usualHeight + 40;
  const right = width - (isBeside ? legendWidth(series) : 0) - 16;
  const ticks = y.names
    ? { values: [...y.names.keys()], labels: y.names }
    : ticksOf(y, usualHeight / TICK_HEIGHT);
  const names = ticks.labels.map((label) => wrap(label, 0.36 * width));
  const left = 12 + Math.max(...names.flat().map((line) => textWidth(line)), 12);
  const row = Math.max(
    ...names.map((lines) => LINE * lines.length + 7),
    Math.min(22 + 2.5 * entries, 60),
  );
  const bottom =
    top + (y.names ? row * names.length : plot.hasDiagonal ? right - left : usualHeight);
  const frame = { left, right, top, bottom };
  const xTicks = ticksOf(x, (right - left) / TICK_WIDTH);
  const xLabel = wrap(x.label, right - 8);
  const middle = Math.min(
    (left + right) / 2,
    right - Math.max(...xLabel.map((line) => textWidth(line))) / 2,
  );
  const below = bottom + 28 + LINE * xLabel.length;
  const keys = isBeside
    ? legend(plot, right + 16, top, legendWidth(series))
    : legend(plot, 4, below, width - 4);
  const placed = series.map((own, rank) => placeSeries(plot, frame, own, rank));
  const parts = [
    ...texts(yLabel, 4, above + 10),
    ...[...placesOn(y, ticks.values, bottom, top)].flatMap((at, tick) => [
      rule(left, at, right, at, "var(--grid)"),
      ...texts(names[tick], left - 6, at - (LINE * (names[tick].length - 1)) / 2, "end"),
    ]),
    ...[...placesOn(x, xTicks.values, left, right)].flatMap((at, tick) => [
      rule(at, top, at, bottom, "var(--grid)"),
      ...texts(
        [xTicks.labels[tick]],
        Math.min(at, width - textWidth(xTicks.labels[tick]) / 2),
        bottom + 13,
        "middle",
      ),
    ]),
    rule(left, top, left, bottom, "var(--muted)"),
    rule(left, bottom, right, bottom, "var(--muted)"),
    ...texts(xLabel, middle, bottom + 33, "middle"),
    ...guides(plot, frame),
    ...placed.map(({ group }) => group).reverse(),
    ...keys.parts,
  ];
  return {
    svg: sheet(plot.title, parts, plot.footnotes, width, Math.max(below, keys.bottom)),
    placed,
  };
}
