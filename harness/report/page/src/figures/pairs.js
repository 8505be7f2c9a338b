// Is one engine better than another? Paired by instance, as in `findings/pairs.rs`.

import { count, fitting, intervalText, pText, short } from "../format.js";
import { once } from "../once.js";
import { LEVEL, holm, ratioOfLogs, roundLog, signedRank } from "./stats.js";

/** Only so many of the best engines are compared. The correction still counts the pairs of all. */
export const MAX_COMPARED = 40;

/** The headline says no more of a p than that it is below this. */
const TINY_P = 0.001;

/** The logarithm of the second engine's cost over the first's; NaN if neither has solved it.
 * @type {(first: Column, second: Column, at: number) => number} */
export const logRatio = (first, second, at) =>
  first.isFound[at] | second.isFound[at] ? roundLog(second.logs[at] - first.logs[at]) : NaN;

/** Those of all instances, in `buffer`.
 * @type {(first: Column, second: Column, buffer: Float64Array) => Float64Array} */
function logRatios(first, second, buffer) {
  const { logs: a, isFound: hasA } = first;
  const { logs: b, isFound: hasB } = second;
  let length = 0;
  for (let at = 0; at < buffer.length; at++) {
    buffer[length] = roundLog(b[at] - a[at]);
    length += hasA[at] | hasB[at];
  }
  return buffer.subarray(0, length);
}

/** @type {(analysis: Analysis) => number} */
const pairCount = ({ columns }) => (columns.length * (columns.length - 1)) / 2;

/** With the p of the two alone.
 * @type {(first: Column, second: Column) => Pair} */
function testPair(first, second) {
  const logs = logRatios(first, second, new Float64Array(first.costs.length));
  /** @type {[number, number]} */
  const unsolved = [0, 0];
  for (let at = 0; at < first.costs.length; at++) {
    const counts = first.isFound[at] | second.isFound[at];
    if (Number.isNaN(first.costs[at])) unsolved[0] += counts;
    if (Number.isNaN(second.costs[at])) unsolved[1] += counts;
  }
  return { columns: [first, second], ratio: ratioOfLogs(logs), ...signedRank(logs), unsolved };
}

/** Returns what gives the result for two engines, if they are compared. Its first call tests all pairs.
 * @type {(analysis: Analysis) => (first: Column, second: Column) => Pair | null} */
export function comparePairs(analysis) {
  const compared = analysis.ranking.slice(0, MAX_COMPARED);
  const tests = once(() => {
    const buffer = new Float64Array(analysis.instances.length);
    const all = compared.flatMap((a, rank) =>
      compared.slice(rank + 1).map((b) => ({ a, b, p: signedRank(logRatios(a, b, buffer)).p })),
    );
    holm(all, pairCount(analysis));
    return all;
  });
  return (...two) => {
    const test = tests().find(({ a, b }) => two.includes(a) && two.includes(b));
    return test ? { ...testPair(test.a, test.b), p: test.p } : null;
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

/** Who leads, by how much and how surely; and then the scores.
 * @type {(analysis: Analysis, scores: Score[], pairOf: (a: Column, b: Column) => Pair | null) => string[]} */
export function headline(analysis, scores, pairOf) {
  const [first, next] = analysis.ranking.map((column) => column.label);
  const par2 = (/** @type {number} */ rank) => fitting(analysis.metric, scores[rank].par2);
  const score = `${scores[0].solved} of ${count(analysis.instances.length, "instance")}, at a PAR-2 of ${par2(0)}`;
  if (analysis.ranking.length < 2) return [`${first} solves ${score}.`];
  // Holm's correction is at most a factor of the number of pairs, so the others may not be needed.
  const alone = testPair(analysis.ranking[0], analysis.ranking[1]);
  const given =
    alone.p * pairCount(analysis) < TINY_P ? alone : (pairOf(...alone.columns) ?? alone);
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
    `${claim}: on a typical instance, ${factor} (p ${pair.p < TINY_P ? `< ${TINY_P}` : `= ${pText(pair.p)}`}).`,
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
