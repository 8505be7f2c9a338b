// Charts of engines by family, and of the effects of options.

import { shape } from "../dom.js";
import { effectName } from "../figures/effects.js";
import { hasDeclined, present } from "../figures/notes.js";
import { sum } from "../figures/stats.js";
import { fitting, intervalText, short } from "../format.js";
import { boundsOf, logAxis, namedAxis, placesOn, ticksOf } from "./axes.js";
import { byEngine } from "./curves.js";
import { LINE, MAX_SERIES, sheet, textWidth, texts, titleLines, wrap } from "./style.js";

const [MAX_FAMILIES, MAX_EFFECTS] = [50, 150];
/** The marks of a row are spread over this share of its height. */
const SPREAD = 0.6;
/** The interval of two or three instances can be vast. The axis ends this far beyond the means. */
const MAX_REACH = 10;

/** The families in their order, or the costliest with a note that says so.
 * @type {(analysis: Analysis, scores: Score[][]) => { rows: { name: string, size: number, scores: Score[] }[], note: string | false }} */
function drawnFamilies({ data, families }, scores) {
  const rows = families.map(({ family, start, end }, at) => ({
    name: family.short,
    size: end - start,
    scores: scores[at],
  }));
  if (rows.length <= MAX_FAMILIES) return { rows, note: false };
  const total = (/** @type {Score[]} */ all) => sum(all.map(({ par2 }) => par2));
  rows.sort((a, b) => total(b.scores) - total(a.scores));
  return {
    rows: rows.slice(0, MAX_FAMILIES),
    note: `Only the ${MAX_FAMILIES} costliest of ${rows.length} ${data.groups.plural}.`,
  };
}

/** A row for each family, with a mark for each engine.
 * @type {(analysis: Analysis, scores: Score[][]) => Plot} */
export function par2Plot(analysis, scores) {
  const [{ metric, floor, ranking }, { rows, note }] = [analysis, drawnFamilies(analysis, scores)];
  const series = byEngine(analysis, ({ label }, rank) => {
    const shift = SPREAD * ((rank + 0.5) / Math.min(ranking.length, MAX_SERIES) - 0.5);
    const tried = rows
      .map((row, at) => ({ ...row, ...row.scores[rank], at }))
      .filter((it) => it.declined < it.size);
    const xs = tried.map(({ par2 }) => Math.max(par2, floor));
    return {
      xs,
      ys: tried.map(({ at }) => at + shift),
      ranges: tried.map((it, point) =>
        it.declined > 0 ? [Math.max(it.par2Tried, floor), xs[point]] : null,
      ),
      meaning(point) {
        const { name, par2, solved, size } = tried[point];
        return {
          text: `${label} · ${name} · PAR-2 ${fitting(metric, par2)} · ${solved} of ${size} solved`,
        };
      },
    };
  });
  const tails =
    "A mark's tail is the price of the instances that its engine declined. If it declined them all, there is no mark.";
  return {
    id: "par2",
    title: `PAR-2 by ${analysis.data.groups.by}`,
    x: logAxis(
      `PAR-2 (${metric.unit})`,
      series.map(({ xs }) => xs),
    ),
    y: namedAxis(rows.map(({ name }) => name)),
    series,
    join: "none",
    footnotes: present([note, hasDeclined(analysis) && tails]),
  };
}

/** From pale to dark blue, with the colour of text that can be read on it.
 * @type {(fraction: number) => string[]} */
function shade(fraction) {
  const stops = [
    [255, 250, 215],
    [140, 205, 185],
    [40, 125, 180],
    [15, 30, 90],
  ];
  const stop = Math.min(Math.floor(3 * fraction), 2);
  const mixed = stops[stop].map((from, at) =>
    Math.round(from + (3 * fraction - stop) * (stops[stop + 1][at] - from)),
  );
  const light = sum(
    mixed.map((value, at) => [0.2126, 0.7152, 0.0722][at] * ((value / 255 + 0.055) / 1.055) ** 2.4),
  );
  // At this luminance, black and white have the same contrast: 4.58.
  return [`rgb(${mixed})`, light > 0.179 ? "#000" : "#fff"];
}

/** It may be wider than `room`.
 * @type {(analysis: Analysis, scores: Score[][], footnotes: string[], room: number) => SVGElement} */
export function heatMap(analysis, scores, footnotes, room) {
  const [{ data, metric, floor }, { rows: families, note }] = [
    analysis,
    drawnFamilies(analysis, scores),
  ];
  const names = analysis.ranking
    .slice(0, MAX_SERIES)
    .map(({ engine }) => wrap(data.engines[engine].short, 0.4 * room));
  const means = families.map((it) =>
    names.map((_, rank) => Math.max(it.scores[rank].par2 / it.size, floor)),
  );
  const axis = logAxis(`mean PAR-2 (${metric.unit})`, means);
  const left = 12 + Math.max(...names.flat().map((line) => textWidth(line)));
  const widest = Math.max(...families.map(({ size }) => textWidth(String(size)) + 12), 26);
  const cell = Math.min(Math.max((room - left - 4) / families.length, widest), 120);
  const [width, height] = [
    Math.ceil(Math.max(left + cell * families.length + 4, room)),
    5 + LINE * Math.max(...names.map((it) => it.length)),
  ];
  const title = `Cost and instances solved by ${analysis.data.groups.by}`;
  const top = 16 + LINE * titleLines(title, width).length;
  const [bottom, longest] = [
    top + height * names.length,
    Math.max(...families.map(({ name }) => textWidth(name))),
  ];
  const isUpright = longest > cell - 6;
  const columns = families.flatMap(({ name, size, scores }, column) => {
    const x = left + cell * (column + 0.5);
    const cells = [...placesOn(axis, means[column], 0, 1)].flatMap((fraction, rank) => {
      const [y, isTried] = [top + height * rank, scores[rank].declined < size];
      const [fill, ink] = isTried ? shade(fraction) : ["#d0d0d0", "#000"];
      const [number] = texts(
        [isTried ? String(scores[rank].solved) : "–"],
        x,
        y + height / 2,
        "middle",
      );
      number.setAttribute("fill", ink);
      const told = shape(
        "title",
        {},
        `${names[rank].join("")} · ${name} · mean PAR-2 ${fitting(metric, means[column][rank])}`,
      );
      return [
        shape("rect", { x: x - cell / 2, y, width: cell - 1.5, height: height - 1.5, fill }, told),
        number,
      ];
    });
    const place = `translate(${x} ${bottom + (isUpright ? 5 : 11)})${isUpright ? " rotate(-90)" : ""}`;
    return [
      ...cells,
      shape("g", { transform: place }, texts([name], 0, 0, isUpright ? "end" : "middle")),
    ];
  });
  const [below, bar, steps] = [
    bottom + (isUpright ? longest : 10) + 30,
    Math.min(room - 48, 320),
    40,
  ];
  const { values, labels } = ticksOf(axis, bar / 64);
  const scale = [
    ...texts([`Shade: ${axis.label}. Number: solved.`], 4, below),
    ...Array.from({ length: steps }, (_, step) =>
      shape("rect", {
        x: 20 + (bar * step) / steps,
        y: below + 12,
        width: bar / steps + 0.5,
        height: 12,
        fill: shade(step / (steps - 1))[0],
      }),
    ),
    ...[...placesOn(axis, values, 20, 20 + bar)].flatMap((x, tick) =>
      texts([labels[tick]], x, below + 35, "middle"),
    ),
  ];
  const rows = names.flatMap((lines, rank) =>
    texts(lines, left - 6, top + height * (rank + 0.5) - (LINE * (lines.length - 1)) / 2, "end"),
  );
  const notes = present([
    note,
    hasDeclined(analysis) && "A dash: the engine declined all instances.",
    ...footnotes,
  ]);
  return sheet(title, [...rows, ...columns, ...scale], notes, width, below + 46);
}

/** A row for each ratio, with its interval.
 * @type {(analysis: Analysis, id: string, title: string, all: { name: string, ratio: Ratio, style: number }[]) => Plot} */
function forest({ metric }, id, title, all) {
  const rows = all.slice(0, MAX_EFFECTS);
  const [least, most] = boundsOf([[1], rows.map(({ ratio }) => ratio.mean)]);
  const ends = rows
    .flatMap(({ ratio }) => ratio.interval ?? [])
    .map((end) => Math.min(Math.max(end, least / MAX_REACH), most * MAX_REACH));
  const series = rows.map(({ name, ratio, style }, row) => ({
    name: "",
    style,
    xs: [ratio.mean],
    ys: [row],
    ranges: [ratio.interval],
    meaning: () => ({ text: present([name, short(ratio.mean), intervalText(ratio)]).join(" · ") }),
  }));
  const footnotes = present([
    "Geometric means with 95% intervals. Left of 1, the first value is the cheaper.",
    all.length > rows.length && `Only ${rows.length} of ${all.length} rows.`,
  ]);
  const x = logAxis(`ratio of ${metric.name}`, [[least, most], ends], 1.05);
  return {
    id,
    title,
    x,
    y: namedAxis(rows.map(({ name }) => name)),
    series,
    join: "none",
    upright: [1, ""],
    footnotes,
  };
}

/** @type {(analysis: Analysis, options: Effect[][]) => Plot[]} */
export function effectsPlots(analysis, options) {
  if (options.length === 0) return [];
  /** @type {(effect: Effect, style: number) => { name: string, ratio: Ratio, style: number }} */
  const row = (effect, style) => ({
    name: effectName(effect, options),
    ratio: effect.overall,
    style,
  });
  const overall = options.flatMap((effects, style) => effects.map((effect) => row(effect, style)));
  const byFamily = options
    .flat()
    .flatMap((effect, style) => [
      row(effect, style),
      ...effect.byFamily.flatMap((ratio, at) =>
        ratio ? [{ name: `on ${analysis.families[at].family.short}`, ratio, style }] : [],
      ),
    ]);
  const plots = [
    forest(analysis, "effects-chart", "Effects of options", overall),
    forest(
      analysis,
      "family-effects",
      `Effects of options by ${analysis.data.groups.by}`,
      byFamily,
    ),
  ];
  return plots.slice(0, analysis.families.length > 1 ? 2 : 1);
}
