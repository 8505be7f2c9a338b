// The rule by which runs become figures, as in `scoring.rs`.

import { measureOf } from "../data.js";
import { LIMIT_KINDS } from "../format.js";
import { engineIsAside } from "./notes.js";
import { endingOf, lowestLimit, valuesOf } from "./runs.js";

/** The steps to which other tools round times, in seconds, from the coarsest. */
const ROUNDINGS = [1, 0.1, 0.01, 1e-3, 1e-4];

/** Where folders have different limits, the lowest.
 * @type {(experiments: Limits[]) => Limits} */
function cutoffOf(experiments) {
  const [wall, cpu, ticks] = LIMIT_KINDS.map((kind) => {
    const least = lowestLimit(experiments, kind);
    return least < Infinity && experiments.some((own) => own[kind] !== least) ? least : null;
  });
  return { wall, cpu, ticks };
}

/** The limit on the metric; infinite if the experiments state none.
 * @type {(runs: Runs) => number} */
function statedLimit({ data, experiments, choice: { metric } }) {
  const limitOf = (/** @type {Limits} */ { wall, cpu, ticks }) => {
    if (metric === measureOf(data, "ticks")) return ticks;
    if (!metric.isTime || ticks !== null) return null;
    return metric === measureOf(data, "cpu") ? (cpu ?? wall) : wall;
  };
  return Math.min(...experiments.map((limits) => limitOf(limits) ?? Infinity));
}

/** The step to which the times are rounded, if that has made one of them 0.
 * @type {(runs: Runs, counts: Uint8Array, times: Float64Array) => number | null} */
function roundingOf(runs, counts, times) {
  const isTimed = (/** @type {number} */ run) => counts[run] && endingOf(runs, run).isSolved;
  let zero = times.indexOf(0);
  while (zero >= 0 && !isTimed(zero)) zero = times.indexOf(0, zero + 1);
  if (zero < 0) return null;
  // By engine, as exact times may be joined with rounded ones.
  const finest = runs.data.engines.map(() => -1);
  for (let run = 0; run < times.length; run++) {
    const time = times[run];
    if (!(time > 0) || !isTimed(run)) continue;
    const own = ROUNDINGS.findIndex(
      (step) => Math.abs(Math.round(time / step) * step - time) < 1e-10,
    );
    const engine = runs.data.engine[run];
    finest[engine] = Math.max(finest[engine], own < 0 ? ROUNDINGS.length : own);
  }
  return ROUNDINGS.findLast((_, step) => finest.includes(step)) ?? null;
}

/** @type {(runs: Runs) => Pick<Analysis, "costs" | "counts" | "cutoff" | "limit" | "hasLimit" | "rounding">} */
export function scoreRuns(runs) {
  const { data, isKept } = runs;
  const { metric } = runs.choice;
  const [values, stated] = [valuesOf(runs, metric), statedLimit(runs)];
  const cutoff = cutoffOf(runs.experiments);
  const [wall, cpu, ticks] = LIMIT_KINDS.map((kind) => measureOf(data, kind).values);
  const [maxWall, maxCpu, maxTicks] = LIMIT_KINDS.map((kind) => cutoff[kind] ?? Infinity);
  const [costs, counts] = [new Float64Array(data.length).fill(NaN), new Uint8Array(data.length)];
  const isLeftOut = engineIsAside(runs).map((isAside, at) => isAside || runs.silent.includes(at));
  const hasLimit = stated < Infinity;
  let limit = hasLimit ? stated : metric.floor;
  for (let run = 0; run < data.length; run++) {
    if (!isKept[run] || isLeftOut[data.engine[run]]) continue;
    const ending = endingOf(runs, run);
    const isLate = wall[run] > maxWall || cpu[run] > maxCpu || ticks[run] > maxTicks;
    const solves = ending.isSolved && !isLate;
    if (ending.status === "error" || (solves && Number.isNaN(values[run]))) continue;
    counts[run] = 1;
    if (solves) costs[run] = values[run];
    // Several threads can use more processor time than the limit on wall time.
    if ((!hasLimit || (solves && metric.isTime)) && values[run] > limit) limit = values[run];
  }
  const rounding = metric.isTime ? roundingOf(runs, counts, values) : null;
  return { costs, counts, cutoff, limit, hasLimit, rounding };
}
