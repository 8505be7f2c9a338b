// Median cost against size or a swept parameter, and the satisfiable share, as in `growth.rs`.

import { groupsOf } from "../figures/effects.js";
import { present } from "../figures/notes.js";
import { median } from "../figures/stats.js";
import { byText, count, fitting, short } from "../format.js";
import { linearAxis, logAxis } from "./axes.js";
import { byEngine } from "./curves.js";
import { MAX_SERIES } from "./style.js";

const MAX_GROWTH_CHARTS = 8;
/** No engine finds a tree refutation for more, and the upper bound would flatten all other curves. */
const MAX_BOUNDED_HOLES = 12;

/**
 * @typedef {object} Sweep Instances by their place on the axis across.
 * @property {string} name
 * @property {string | null} option The generator's option that they vary; else they go by their variables.
 * @property {number[]} places In ascending order.
 * @property {number[][]} groups The instances at each.
 */

/** Null if there are too few places for a curve.
 * @type {(analysis: Analysis, name: string, families: Analysis["families"]) => Sweep | null} */
function sweepOf({ instances }, name, families) {
  const prefix = /^[^=]*=/.exec(instances[families[0].start].entry.parameter ?? "")?.[0];
  /** @type {(place: (entry: Entry) => number) => Map<number, number[]> | null} */
  const placed = (place) => {
    const groups = new Map();
    for (const { start, end } of families) {
      for (let at = start; at < end; at++) {
        const own = place(instances[at].entry);
        if (!(own >= 0 && own < 1e15)) return null;
        if (!groups.get(own)?.push(at)) groups.set(own, [at]);
      }
    }
    return groups;
  };
  const swept =
    prefix &&
    placed(({ parameter }) =>
      parameter?.startsWith(prefix) ? Number(parameter.slice(prefix.length) || NaN) : NaN,
    );
  const groups = [...(swept || placed(({ variables }) => variables ?? NaN) || [])].sort(
    (a, b) => a[0] - b[0],
  );
  if (groups.length < (swept ? 2 : 3)) return null;
  return {
    name,
    option: swept ? prefix.slice(0, -1) : null,
    places: groups.map(([place]) => place),
    groups: groups.map(([, all]) => all),
  };
}

/** What the families of a series such as uf50, uf75 and uf100 share: the name without its numbers,
 * and the ratio of their size to the first of those. Empty for a family that is in no series.
 * @type {(analysis: Analysis, family: Analysis["families"][0]) => string} */
function seriesKey({ instances }, { family, start, end }) {
  const [size, number] = [instances[start].entry.variables, Number(/\d+/.exec(family.name)?.[0])];
  const isSized =
    size !== null &&
    number > 1 &&
    size % number === 0 &&
    instances.slice(start, end).every(({ entry }) => entry.variables === size);
  return isSized ? `${family.name.replace(/\d/g, "")} ${size / number}` : "";
}

/** The size of the smallest tree refutation for n holes lies between these.
 * @type {(holes: number[]) => Series[]} */
function pigeonholeBounds(holes) {
  const xs = holes.filter((n) => n <= MAX_BOUNDED_HOLES);
  /** @type {(n: number) => number} */
  const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
  const bounds = {
    "6(n+1)!, upper line": xs.map((n) => 6 * factorial(n + 1)),
    "2ⁿ, lower line": xs.map((n) => 2 ** n),
  };
  return Object.entries(bounds).map(([name, ys]) => ({
    name,
    style: null,
    xs,
    ys,
    meaning: (at) => ({ text: `${name} · ${short(ys[at])}` }),
  }));
}

/** @type {(analysis: Analysis, sweep: Sweep, number: number) => Plot} */
function growthPlot(analysis, { name, option, places, groups }, number) {
  const [{ metric, floor, instances }, across] = [analysis, option ?? "variables"];
  const series = byEngine(analysis, ({ costs, label }) => {
    const ys = groups.map((all) =>
      Math.max(all.length === 1 ? costs[all[0]] : median(all.map((at) => costs[at])), floor),
    );
    const meaning = (/** @type {number} */ point) => {
      const all = groups[point];
      const instance = all.length === 1 ? instances[all[0]].entry.name : undefined;
      const what = instance ?? `median of ${count(all.length, "instance")}`;
      return {
        text: `${label} · ${across} ${places[point]} · ${what} · ${fitting(metric, ys[point])}`,
        instance,
      };
    };
    return { xs: places, ys, meaning };
  });
  const hasGaps = series.some(({ ys }) => Array.from(ys).includes(NaN));
  if (option === "holes" && metric.word === "lemmas") series.push(...pigeonholeBounds(places));
  return {
    id: `growth-${number + 1}`,
    title: `Growth on ${name}`,
    x: linearAxis(across, places),
    y: logAxis(
      `median ${metric.label}`,
      series.map(({ ys }) => ys),
    ),
    series,
    join: "lines",
    footnotes: hasGaps
      ? ["A curve has no point where half or more of the instances are unsolved."]
      : [],
  };
}

/** The phase transition. Undecided instances get a second curve, and the true share lies between the two.
 * @type {(analysis: Analysis, sweeps: Sweep[]) => Plot | null} */
function satisfiablePlot({ instances }, sweeps) {
  /** @type {(all: number[], answer: Answer | null) => number} */
  const having = (all, answer) => all.filter((at) => instances[at].answer === answer).length;
  const mixed = sweeps.filter(
    ({ option, groups }) =>
      option && having(groups.flat(), "sat") && having(groups.flat(), "unsat"),
  );
  const option = mixed[0]?.option;
  if (!option) return null;
  const shown = sweeps.filter((sweep) => sweep.option === option);
  const series = shown.flatMap(({ name: family, places, groups }, style) => {
    const names =
      having(groups.flat(), null) > 0 ? [`${family}, at least`, `${family}, at most`] : [family];
    return names.map((name, isMost) => {
      const ys = groups.map(
        (all) => (100 * (having(all, "sat") + isMost * having(all, null))) / all.length,
      );
      const meaning = (/** @type {number} */ at) => ({
        text: `${name} · ${option} ${places[at]} · ${short(ys[at])}% of ${groups[at].length}`,
      });
      // So many styles on, only the dashes differ.
      return { name, style: style + MAX_SERIES * isMost, xs: places, ys, meaning };
    });
  });
  const all = shown.flatMap(({ groups }) => groups.flat());
  return {
    id: "satisfiable",
    title: "Share of satisfiable instances",
    x: linearAxis(
      option,
      shown.flatMap(({ places }) => places),
    ),
    y: linearAxis("satisfiable (%)", [0, 100]),
    series,
    join: "lines",
    footnotes: present([
      having(all, null) > 0 &&
        `Undecided: ${having(all, null)} of ${all.length} instances, so their family's share lies between two curves.`,
      mixed.some((sweep) => sweep.option !== option) &&
        "Some families sweep another option; select them alone.",
    ]),
  };
}

/** @type {(analysis: Analysis) => { growth: Plot[], satisfiable: Plot | null }} */
export function sweepPlots(analysis) {
  const own = analysis.families.map((it) => sweepOf(analysis, it.family.short, [it]));
  const keyed = analysis.families.flatMap((it, at) =>
    own[at] ? [] : [{ it, key: seriesKey(analysis, it) }],
  );
  const series = groupsOf(
    keyed.filter(({ key }) => key),
    ({ key }) => key,
  ).sort((a, b) => byText(a[0].key, b[0].key));
  const joint = series.map((members) => {
    const families = members.map(({ it }) => it);
    return sweepOf(
      analysis,
      `${families[0].family.short} to ${families.at(-1)?.family.short}`,
      families,
    );
  });
  const [single, sweeps] = [own, [...own, ...joint]].map((all) =>
    all.filter((sweep) => sweep !== null),
  );
  const growth = sweeps
    .slice(0, MAX_GROWTH_CHARTS)
    .map((sweep, number) => growthPlot(analysis, sweep, number));
  if (sweeps.length > growth.length) {
    growth
      .at(-1)
      ?.footnotes.push(
        `This is the last of ${growth.length} growth charts; fewer families show the other ${sweeps.length - growth.length}.`,
      );
  }
  return { growth, satisfiable: satisfiablePlot(analysis, single) };
}
