// The scatter plot: two engines against each other, or a lone engine against size.

import { fitting } from "../format.js";
import { boundsOf, logAxis } from "./axes.js";

const ANSWERS = [
  ["sat", "satisfiable"],
  ["unsat", "unsatisfiable"],
  [null, "unknown"],
];

/** The costs as they are drawn. Unsolved instances lie on an edge beyond the limit.
 * @type {(analysis: Analysis, columns: Column[]) => { places: Float64Array[], edge: [number, string] | null }} */
function placedCosts({ limit, floor }, columns) {
  const edge = 2 * Math.max(limit, boundsOf([[limit], ...columns.map(({ costs }) => costs)])[1]);
  const places = columns.map(({ costs }) => {
    const own = new Float64Array(costs.length);
    for (let at = 0; at < own.length; at++)
      own[at] = Number.isNaN(costs[at]) ? edge : Math.max(costs[at], floor);
    return own;
  });
  return { places, edge: places.some((own) => own.includes(edge)) ? [edge, "unsolved"] : null };
}

/** A series for each answer, of the instances that have a place.
 * @type {(analysis: Analysis, columns: Column[], xs: Float64Array, ys: Float64Array) => Series[]} */
function byAnswer({ instances, metric }, columns, xs, ys) {
  const series = ANSWERS.map(([answer, name], style) => {
    /** @type {number[]} */
    const members = [];
    for (let at = 0; at < xs.length; at++)
      if (instances[at].answer === answer && xs[at] > 0) members.push(at);
    const meaning = (/** @type {number} */ point) => {
      const [at, instance] = [members[point], instances[members[point]].entry.name];
      const costs = columns.map(
        ({ label, costs }) =>
          `${label} ${Number.isNaN(costs[at]) ? "unsolved" : fitting(metric, costs[at])}`,
      );
      return { text: [instance, ...costs].join(" · "), instance };
    };
    return {
      name: String(name),
      style,
      xs: members.map((at) => xs[at]),
      ys: members.map((at) => ys[at]),
      meaning,
    };
  });
  return series.filter((own) => own.xs.length > 0);
}

/** @type {(analysis: Analysis, column: Column) => string} */
const costLabel = ({ data, metric }, { engine }) =>
  `${data.engines[engine].short}: ${metric.label}`;

/** @type {(analysis: Analysis, across: Column, up: Column) => Plot} */
export function scatterPlot(analysis, across, up) {
  const { places, edge } = placedCosts(analysis, [across, up]);
  const x = logAxis(costLabel(analysis, across), places);
  return {
    id: "scatter",
    title: "Instance by instance",
    x,
    y: { ...x, label: costLabel(analysis, up) },
    series: byAnswer(analysis, [across, up], places[0], places[1]),
    join: "none",
    hasDiagonal: true,
    upright: edge,
    level: edge,
    footnotes: [
      `Above the diagonal, ${analysis.data.engines[across.engine].short} is the cheaper.`,
    ],
  };
}

/** @type {(analysis: Analysis) => Plot} */
export function sizePlot(analysis) {
  const { instances, ranking } = analysis;
  const { places, edge } = placedCosts(analysis, ranking);
  const sizes = Float64Array.from(instances, ({ entry }) => Math.max(entry.clauses ?? NaN, 1));
  const unplaced = sizes.filter(Number.isNaN).length;
  return {
    id: "scatter",
    title: "Cost against size",
    x: logAxis("clauses", [sizes]),
    y: logAxis(costLabel(analysis, ranking[0]), places),
    series: byAnswer(analysis, ranking, sizes, places[0]),
    join: "none",
    level: edge,
    footnotes: unplaced > 0 ? [`Left out for their unknown size: ${unplaced} instances.`] : [],
  };
}
