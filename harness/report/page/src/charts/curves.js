// Charts with a curve for each engine, as in `curves.rs`.

import { valueAt } from "../data.js";
import { VIRTUAL_BEST } from "../figures/standings.js";
import { fitting } from "../format.js";
import { linearAxis, logAxis } from "./axes.js";
import { MAX_SERIES } from "./style.js";

/** A series for each engine that is drawn, best first. An engine keeps its looks under any choice.
 * @type {(analysis: Analysis, points: (column: Column, rank: number) => Omit<Series, "name" | "style">) => Series[]} */
export const byEngine = ({ data, ranking }, points) =>
  ranking.slice(0, MAX_SERIES).map((column, rank) => ({
    name: data.engines[column.engine].short,
    style: column.engine,
    ...points(column, rank),
  }));

/** Two charts have the same curves.
 * @type {WeakMap<Float64Array, Float64Array>} */
const sortedCosts = new WeakMap();

/** Points at (cost, how many are at most that), with `each` for each of `costs` that is not NaN.
 * @type {(costs: Float64Array, floor: number, each: number, meaning: (at: number) => Meaning) => Omit<Series, "name" | "style">} */
function cumulative(costs, floor, each, meaning) {
  const sorted = sortedCosts.get(costs) ?? costs.toSorted();
  sortedCosts.set(costs, sorted);
  let length = sorted.length;
  while (Number.isNaN(sorted[length - 1])) length--;
  const xs = sorted.subarray(0, length);
  const ys = new Float64Array(xs.length);
  for (let at = 0; at < xs.length; at++) {
    xs[at] = Math.max(xs[at], floor);
    ys[at] = each * (at + 1);
  }
  // Whose cost each point is matters only to the pointer, and takes longer to find.
  /** @type {number[] | undefined} */
  let order;
  const solved = () => [...costs.keys()].filter((at) => !Number.isNaN(costs[at]));
  return {
    xs,
    ys,
    meaning: (point) => meaning((order ??= solved().sort((a, b) => costs[a] - costs[b]))[point]),
  };
}

/** @type {(analysis: Analysis, each: number) => Series[]} */
function solvedCurves(analysis, each) {
  const { instances, ranking, metric, floor } = analysis;
  /** @type {(costs: Float64Array, who: (at: number) => string) => Omit<Series, "name" | "style">} */
  const points = (costs, who) =>
    cumulative(costs, floor, each, (at) => {
      const instance = instances[at].entry.name;
      return { text: `${who(at)} · ${instance} · ${fitting(metric, costs[at])}`, instance };
    });
  const curves = byEngine(analysis, ({ costs, label }) => points(costs, () => label));
  if (ranking.length < 2) return curves;
  const best = new Float64Array(instances.length).fill(NaN);
  for (const { costs } of ranking) {
    for (let at = 0; at < best.length; at++)
      if (costs[at] < best[at] || Number.isNaN(best[at])) best[at] = costs[at];
  }
  const who = (/** @type {number} */ at) =>
    `${VIRTUAL_BEST} (${ranking.find(({ costs }) => costs[at] === best[at])?.label})`;
  return [...curves, { name: VIRTUAL_BEST, style: null, ...points(best, who) }];
}

/** For curves of (cost, percentage).
 * @type {(analysis: Analysis, id: string, title: string, what: string, series: Series[]) => Plot} */
const distribution = ({ metric }, id, title, what, series) => ({
  id,
  title,
  x: logAxis(
    metric.label,
    series.map(({ xs }) => xs),
  ),
  y: linearAxis(`${what} solved (%)`, [0, 100]),
  series,
  join: "steps",
  footnotes: [],
});

/** @type {(analysis: Analysis) => Plot} */
export function cactusPlot(analysis) {
  const series = solvedCurves(analysis, 1).map((own) => ({ ...own, xs: own.ys, ys: own.xs }));
  return {
    id: "cactus",
    title: "Cost of each solved instance, cheapest first",
    x: linearAxis("instances solved", [0, analysis.instances.length]),
    y: logAxis(
      analysis.metric.label,
      series.map(({ ys }) => ys),
    ),
    series,
    join: "lines",
    footnotes: ["A curve that is lower and reaches further right is better."],
  };
}

/** @type {(analysis: Analysis) => Plot} */
export function cdfPlot(analysis) {
  const curves = solvedCurves(analysis, 100 / analysis.instances.length);
  return distribution(
    analysis,
    "cdf",
    "Share of instances solved within a cost",
    "instances",
    curves,
  );
}

/** The distribution over seeds, on the instance that is hardest for the best engine among those
 * that some run solves. Null if there is only one seed.
 * @type {(analysis: Analysis) => Plot | null} */
export function seedsPlot(analysis) {
  const { data, instances, columns, costs, isRanked, metric } = analysis;
  let [hardest, most] = [-1, 0];
  for (let at = 0; at < instances.length; at++) {
    if (instances[at].seeds < 2) continue;
    const least = columns.reduce(
      (own, it) => (it.isFound[at] ? Math.min(own, it.par2[at]) : own),
      Infinity,
    );
    const hardness = least < Infinity ? least : 0;
    if (hardness >= most) [hardest, most] = [at, hardness];
  }
  if (hardest < 0) return null;
  const { entry, seeds } = instances[hardest];
  const [start, end] = data.starts.slice(entry.group, entry.group + 2);
  const all = Array.from({ length: end - start }, (_, offset) => start + offset).filter(
    (run) => isRanked[run],
  );
  const series = byEngine(analysis, ({ engine, label }) => {
    const runs = all.filter((run) => data.engine[run] === engine);
    return cumulative(
      Float64Array.from(runs, (run) => costs[run]),
      analysis.floor,
      100 / runs.length,
      (at) => ({
        text: `${label} · seed ${valueAt(data.seed, runs[at])} · ${fitting(metric, costs[runs[at]])}`,
        instance: entry.name,
      }),
    );
  });
  return distribution(
    analysis,
    "seeds",
    `Spread over ${seeds} seeds on ${entry.name.split("/").at(-1)}`,
    "runs",
    series,
  );
}
