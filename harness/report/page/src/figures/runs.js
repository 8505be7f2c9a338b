// The runs that a choice keeps, as `Dataset` filters them and lowers their limits.

import { measureOf } from "../data.js";
import { limitsText } from "../format.js";

/** The lowest limit of this kind that the runs had.
 * @type {(experiments: Limits[], kind: LimitKind) => number} */
export const lowestLimit = (experiments, kind) =>
  Math.min(...experiments.map((limits) => limits[kind] ?? Infinity));

/** @type {(data: Data, limit: Limit | null) => Limits[]} */
function experimentsUnder(data, limit) {
  if (!limit) return data.experiments;
  const { kind, amount } = limit;
  if (data.experiments.length > 0) {
    return data.experiments.map((own) => ({
      ...own,
      [kind]: Math.min(own[kind] ?? amount, amount),
    }));
  }
  return [{ wall: data.longestWall, cpu: null, ticks: null, [kind]: amount }];
}

/** A wrong or disputed answer stays, however late it came.
 * @type {(data: Data, limit: Limit | null) => Uint8Array} */
function cutRuns(data, limit) {
  const isCut = new Uint8Array(data.length);
  if (!limit) return isCut;
  const used = measureOf(data, limit.kind).values;
  const highest = data.ending.values.map(({ earlierLimit, isDue, status, isAlarming }) => {
    const met = earlierLimit?.[0] === limit.kind ? earlierLimit[1] : -1;
    if ((isDue && met === limit.amount) || status === "error" || isAlarming) return Infinity;
    return met >= limit.amount ? -1 : limit.amount;
  });
  for (let run = 0; run < data.length; run++) {
    isCut[run] = Number((used[run] || 0) > highest[data.ending.codes[run]]);
  }
  return isCut;
}

/** @type {(runs: Runs, run: number) => Ending} */
export const endingOf = (runs, run) =>
  runs.endings[2 * runs.data.ending.codes[run] + runs.isCut[run]];

/** @type {(ending: Ending) => Ending} */
const cutEnding = (ending) => ({
  ...ending,
  ...{ status: "timeout", verdict: "unchecked", answer: null, claimed: null },
  ...{ isSolved: false, isDeclined: false, isSkipped: false },
});

/** By run. Of a run that is cut off, nothing is known but the limit that it met.
 * @type {(runs: Runs, measure: Measure) => Float64Array} */
export function valuesOf({ data, choice: { limit }, isCut }, measure) {
  if (!limit) return measure.values;
  const [values, met] = [measure.values.slice(), measure === measureOf(data, limit.kind)];
  for (let run = 0; run < data.length; run++)
    if (isCut[run]) values[run] = met ? limit.amount : NaN;
  return values;
}

/** The engines that do not measure the metric, and so would seem to cost nothing.
 * @type {(runs: Runs) => number[]} */
function silentEngines(runs) {
  const { data, isKept, choice } = runs;
  const values = valuesOf(runs, choice.metric);
  const [isAsked, measures, speaks] = [0, 1, 2].map(() => new Uint8Array(data.engines.length));
  for (let run = 0; run < data.length; run++) {
    const engine = data.engine[run];
    if (speaks[engine] || !isKept[run]) continue;
    if (choice.metric.isTime && !endingOf(runs, run).isSolved) continue;
    isAsked[engine] = 1;
    measures[engine] |= Number(!Number.isNaN(values[run]));
    speaks[engine] = Number(choice.metric.meansZero ? measures[engine] : values[run] > 0);
  }
  // A count of 0 is a cost if the engine counts more under other options.
  const names = data.engines.map(({ spec }) => spec.split(":")[0].trim());
  const counting = new Set(names.filter((_, engine) => speaks[engine]));
  return [...names.keys()].filter(
    (engine) => isAsked[engine] && !(measures[engine] && counting.has(names[engine])),
  );
}

/** @type {(data: Data, choice: Choice) => Runs} */
export function chooseRuns(data, choice) {
  const isKept = new Uint8Array(data.length);
  for (let run = 0; run < data.length; run++) {
    const { family, known } = data.entries[data.entry[run]];
    const hasAnswer = !choice.answer || known === choice.answer;
    isKept[run] = Number(choice.engines[data.engine[run]] && choice.families[family] && hasAnswer);
  }
  const [isCut, experiments] = [cutRuns(data, choice.limit), experimentsUnder(data, choice.limit)];
  const endings = data.ending.values.flatMap((ending) => [ending, cutEnding(ending)]);
  /** @type {Runs} */
  const runs = { data, choice, isKept, isCut, endings, experiments, silent: [] };
  runs.silent = silentEngines(runs);
  for (let run = 0; runs.silent.length > 0 && run < data.length; run++) {
    if (runs.silent.includes(data.engine[run]) && !endingOf(runs, run).isAlarming) isKept[run] = 0;
  }
  return runs;
}

/** Why `report` would refuse the limit of these runs, if it would.
 * @type {(runs: Runs) => string | null} */
export function limitRefusal(runs) {
  const { data, choice, isKept } = runs;
  if (!choice.limit) return null;
  const { kind, amount } = choice.limit;
  const had = lowestLimit(data.experiments, kind);
  if (had < amount) return `The runs had only ${limitsText({ [kind]: had })}.`;
  const used = measureOf(data, kind).values;
  for (let run = 0; kind === "ticks" && run < data.length; run++) {
    if (Number.isNaN(used[run]) && isKept[run] && endingOf(runs, run).isSolved) {
      return `${data.engines[data.engine[run]].label} counts no ticks.`;
    }
  }
  return null;
}
