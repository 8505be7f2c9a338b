// Is one engine better than another? Paired by instance, as in `findings/pairs.rs`.

import { count, fitting, intervalText, pText, short } from "../format.js";
import { LEVEL, holm, ratioOfLogs, roundLog, signedRank } from "./stats.js";

/** Only so many of the best engines are compared. The correction still counts the pairs of all. */
export const MAX_COMPARED = 40;

/** The logarithm of the second engine's cost over the first's; NaN if neither has solved it.
 * @type {(first: Column, second: Column, at: number) => number} */
export const logRatio = (first, second, at) =>
  first.isFound[at] | second.isFound[at] ? roundLog(second.logs[at] - first.logs[at]) : NaN;

/** Those of all instances, in `buffer`.
 * @type {(first: Column, second: Column, buffer: Float64Array) => Float64Array} */
function logRatios(first, second, buffer) {
  let length = 0;
  for (let at = 0; at < buffer.length; at++) {
    const log = logRatio(first, second, at);
    if (!Number.isNaN(log)) buffer[length++] = log;
  }
  return buffer.subarray(0, length);
}

/** @type {(analysis: Analysis) => number} */
const pairCount = ({ columns }) => (columns.length * (columns.length - 1)) / 2;

/** Tests each pair once, and returns what gives the result for two engines, if they were compared.
 * @type {(analysis: Analysis) => (first: Column, second: Column) => Pair | null} */
export function comparePairs(analysis) {
  const compared = analysis.ranking.slice(0, MAX_COMPARED);
  const buffer = new Float64Array(analysis.instances.length);
  const tests = compared.flatMap((a, rank) =>
    compared.slice(rank + 1).map((b) => ({ a, b, ...signedRank(logRatios(a, b, buffer)) })),
  );
  holm(tests, pairCount(analysis));
  return (first, second) => {
    const test = tests.find(
      ({ a, b }) => (a === first && b === second) || (a === second && b === first),
    );
    if (!test) return null;
    const { a, b, p, lean } = test;
    /** @type {[number, number]} */
    const unsolved = [0, 0];
    for (let at = 0; at < buffer.length; at++) {
      const counts = a.isFound[at] | b.isFound[at];
      if (Number.isNaN(a.costs[at])) unsolved[0] += counts;
      if (Number.isNaN(b.costs[at])) unsolved[1] += counts;
    }
    return { columns: [a, b], ratio: ratioOfLogs(logRatios(a, b, buffer)), p, lean, unsolved };
  };
}

/** The better of the two, if the test is sure and the ratio points the same way.
 * @type {(pair: Pair) => Column | null} */
function winnerOf({ columns, ratio, p, lean }) {
  const isSecondDearer = ratio !== null && ratio.mean > 1;
  return ratio && p < LEVEL && lean > 0 === isSecondDearer
    ? columns[Number(!isSecondDearer)]
    : null;
}

/** The same with the engine that is cheaper on the whole first.
 * @type {(pair: Pair) => Pair} */
function cheaperFirst(pair) {
  const { columns, ratio, unsolved } = pair;
  if (!ratio || ratio.mean >= 1) return pair;
  /** @type {Ratio["interval"]} */
  const interval = ratio.interval && [1 / ratio.interval[1], 1 / ratio.interval[0]];
  return {
    ...pair,
    columns: [columns[1], columns[0]],
    ratio: { ...ratio, mean: 1 / ratio.mean, interval },
    lean: -pair.lean,
    unsolved: [unsolved[1], unsolved[0]],
  };
}

/** Such as `at least 2.31 times the wall time`, of the second engine.
 * @type {(analysis: Analysis, pair: Pair, ratio: Ratio) => string} */
const factorText = ({ metric }, { unsolved }, ratio) =>
  `${unsolved[1] > 0 && unsolved[0] === 0 ? "at least " : ""}${short(ratio.mean)} times the ${metric.name}`;

/** @type {(analysis: Analysis, pair: Pair) => string} */
export function pairSentence(analysis, given) {
  const pair = cheaperFirst(given);
  const [{ ratio, unsolved }, [cheaper, dearer]] = [pair, pair.columns.map((it) => it.label)];
  if (!ratio) return `Neither ${cheaper} nor ${dearer} solves an instance.`;
  const claim = winnerOf(given)
    ? `${cheaper} is better than ${dearer}`
    : `These runs show no sure difference between ${cheaper} and ${dearer}`;
  const interval = ratio.interval ? `95% interval ${intervalText(ratio)}; ` : "";
  const correction = pairCount(analysis) > 1 ? `, corrected for ${pairCount(analysis)} pairs` : "";
  const censoring =
    unsolved[0] + unsolved[1] > 0
      ? ` Unsolved runs count as the limit: ${cheaper} has them on ${unsolved[0]} of these, ${dearer} on ${unsolved[1]}.`
      : "";
  const test = `geometric mean over ${count(ratio.count, "instance")}; signed-rank p = ${pText(pair.p)}`;
  return `${claim}, which takes ${factorText(analysis, pair, ratio)} (${interval}${test}${correction}).${censoring}`;
}

/** Who leads, by how much and how surely; and then the scores. `pair` is that of the best two.
 * @type {(analysis: Analysis, scores: Score[], pair: Pair | undefined) => string[]} */
export function headline(analysis, scores, given) {
  const [first, next] = analysis.ranking.map((column) => column.label);
  const par2 = (/** @type {number} */ rank) => fitting(analysis.metric, scores[rank].par2);
  const score = `${scores[0].solved} of ${count(analysis.instances.length, "instance")}, at a PAR-2 of ${par2(0)}`;
  if (!given) return [`${first} solves ${score}.`];
  const [pair, winner] = [cheaperFirst(given), winnerOf(given)];
  if (!pair.ratio) return [pairSentence(analysis, given)];
  const isTie = scores[0].solved === scores[1].solved && par2(0) === par2(1);
  const factor = `${pair.columns[1].label} takes ${factorText(analysis, pair, pair.ratio)}`;
  let claim = `${first} ranks first, and is surely better than the next`;
  if (!winner && isTie) claim = `${first} and ${next} are level, with no sure difference`;
  else if (!winner) claim = `${first} ranks first, but its lead over ${next} could be chance`;
  else if (winner !== analysis.ranking[0]) {
    claim = `${first} ranks first in total, but instance by instance ${next} is surely better`;
  }
  return [
    `${claim}: on a typical instance, ${factor} (p ${pair.p < 0.001 ? "< 0.001" : `= ${pText(pair.p)}`}).`,
    `${first} solves ${score}. ${next} is next, with ${scores[1].solved} at ${par2(1)}.`,
  ];
}

/** `pairs` are those of the first in the ranking.
 * @type {(analysis: Analysis, pairs: Pair[]) => Table | null} */
export function pairsTable(analysis, pairs) {
  if (pairs.length === 0) return null;
  const [first, engines] = [analysis.ranking[0], analysis.columns.length];
  const verdicts = pairs
    .map(winnerOf)
    .map((it) => (!it ? "not sure" : it === first ? "worse" : "better"));
  const findings = [pairSentence(analysis, pairs[0])];
  if (pairs.length > 1) {
    const [wins, losses] = ["worse", "better"].map(
      (word) => verdicts.filter((it) => it === word).length,
    );
    const others = `${pairs.length + 1 === engines ? "other" : "next"} ${pairs.length} engines`;
    const rest = losses > 0 ? `, and surely worse than ${losses}` : "";
    findings.push(
      `Instance by instance, ${first.label} is surely better than ${wins} of the ${others}${rest}.`,
    );
  }
  return {
    id: "pairs",
    title: `Pairs: ${analysis.metric.name} as a ratio to that of ${first.label}`,
    header: ["engine", ...RATIO_HEADER, "it is"],
    rows: pairs.map(({ columns, ratio, p }, at) => [
      columns[1].label,
      ...ratioCells(ratio, p),
      verdicts[at],
    ]),
    findings,
    notes:
      engines > MAX_COMPARED
        ? [`Only the best ${MAX_COMPARED} of ${engines} engines are compared.`]
        : [],
  };
}

/** @type {Cell[]} */
export const RATIO_HEADER = [
  "instances",
  "ratio",
  { text: "95% interval", csv: ["low", "high"] },
  "p, corrected",
];

/** @type {(ratio: Ratio | null, p: number) => Cell[]} */
export const ratioCells = (ratio, p) => [
  String(ratio?.count ?? 0),
  ratio ? { text: short(ratio.mean), csv: [ratio.mean] } : "",
  { text: intervalText(ratio), csv: ratio?.interval ?? ["", ""] },
  { text: pText(p), csv: [p] },
];
