// The tests and intervals of the crate `satderby-stats`.

export const LEVEL = 0.05;
/** Logarithms are whole multiples of one part in so many, so that equal ratios tie. */
const LOG_STEPS = 2 ** 36;
/** A sum with this has no fraction, so adding it rounds, to the even number, and without a branch. */
const WHOLE = 1.5 * 2 ** 52;
/** Up to so many differences, all ways of giving them signs are counted. */
const MAX_EXACT = 50;
/** From so many degrees of freedom, Fisher's expansion of Student's quantile has ten digits. */
const MANY_DEGREES = 100;

/** @type {(log: number) => number} */
export const roundLog = (log) => (log * LOG_STEPS + WHOLE - WHOLE) / LOG_STEPS;

/** @type {(values: ArrayLike<number>) => number} */
export function sum(values) {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

/** Of costs where NaN is above all others. It is known if more than half of them are.
 * @type {(costs: number[]) => number} */
export function median(costs) {
  const sorted = Float64Array.from(costs).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The chance that Student's |t| is below √freedom · tan(angle) (Abramowitz and Stegun, 26.7.3).
 * @type {(angle: number, freedom: number) => number} */
function studentWithin(angle, freedom) {
  const [cos, isOdd] = [Math.cos(angle), freedom % 2 === 1];
  let series = 0;
  for (let power = freedom % 2, term = isOdd ? cos : 1; power <= freedom - 2; power += 2) {
    series += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}

/** The value that Student's t exceeds, on either side, with the probability `LEVEL`.
 * @type {(freedom: number) => number} */
function studentQuantile(freedom) {
  if (freedom >= MANY_DEGREES) {
    const z = 1.959963984540054;
    const terms = [
      (z ** 3 + z) / 4,
      (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
      (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
      (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
    ];
    return z + sum(terms.map((term, power) => term / freedom ** (power + 1)));
  }
  let angle = 0;
  for (let step = Math.PI / 4; step > 1e-15; step /= 2) {
    if (studentWithin(angle + step, freedom) < 1 - LEVEL) angle += step;
  }
  return Math.sqrt(freedom) * Math.tan(angle);
}

/** Student's interval for the mean of two or more values.
 * @type {(values: Float64Array) => [number, number] | null} */
export function studentInterval(values) {
  const size = values.length;
  if (size < 2) return null;
  const mean = sum(values) / size;
  let squares = 0;
  for (let at = 0; at < size; at++) squares += (values[at] - mean) * (values[at] - mean);
  const margin = studentQuantile(size - 1) * Math.sqrt(squares / (size - 1) / size);
  return [mean - margin, mean + margin];
}

/** The geometric mean of ratios, from their logarithms.
 * @type {(logs: Float64Array) => Ratio | null} */
export function ratioOfLogs(logs) {
  if (logs.length === 0) return null;
  const ends = studentInterval(logs);
  const mean = Math.exp(sum(logs) / logs.length);
  return { count: logs.length, mean, interval: ends && [Math.exp(ends[0]), Math.exp(ends[1])] };
}

/** The chance that a standard normal variable is above `z`, which is not negative.
 * @type {(z: number) => number} */
function normalTail(z) {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  let total = z;
  if (z < 3) {
    for (let odd = 3, term = z; odd < 100; odd += 2) total += term *= (z * z) / odd;
    return 0.5 - density * total;
  }
  // Laplace's continued fraction, as the series would lose the digits of a small tail.
  for (let depth = 100; depth > 0; depth--) total = z + depth / total;
  return density / total;
}

/** The chance that the ranks of one sign have as small a sum as the lighter side of `lean`.
 * @type {(ranks: number[], lean: number) => number} */
function exactTail(ranks, lean) {
  // Sums are doubled, as tied ranks may be halves.
  const lighter = sum(ranks) - Math.abs(lean);
  const ways = new Float64Array(lighter + 1);
  ways[0] = 1;
  for (const rank of ranks) {
    for (let total = lighter; total >= 2 * rank; total--) ways[total] += ways[total - 2 * rank];
  }
  return sum(ways) / 2 ** ranks.length;
}

let room = { keys: new Float64Array(0), sorted: new Float64Array(0), ends: new Int32Array(0) };

/** The logarithms that are not 0, by size: each as twice its steps, plus 1 if it is negative.
 * Forty engines have 780 pairs, for which the built-in sort is too slow, so this is a bucket sort.
 * @type {(logs: Float64Array) => Float64Array} */
function sortedKeys(logs) {
  const [SHORT_BUCKET, size] = [24, logs.length];
  if (room.keys.length < size) {
    const [keys, sorted] = [new Float64Array(size), new Float64Array(size)];
    room = { keys, sorted, ends: new Int32Array(2 * size + 2) };
  }
  const { keys, sorted, ends } = room;
  let length = 0;
  let most = 1;
  for (let at = 0; at < size; at++) {
    const key = 2 * LOG_STEPS * Math.abs(logs[at]) + Number(logs[at] < 0);
    if (key > 0) keys[length++] = key;
    if (key > most) most = key;
  }
  const scale = (2 * length) / most;
  ends.fill(0, 0, 2 * length + 2);
  for (let at = 0; at < length; at++) ends[((keys[at] * scale) | 0) + 1]++;
  let fullest = 0;
  for (let bucket = 1; bucket <= 2 * length + 1; bucket++) {
    fullest = Math.max(fullest, ends[bucket]);
    ends[bucket] += ends[bucket - 1];
  }
  for (let at = 0; at < length; at++) sorted[ends[(keys[at] * scale) | 0]++] = keys[at];
  for (let bucket = 0, start = 0; fullest > SHORT_BUCKET && start < length; bucket++) {
    if (ends[bucket] - start > SHORT_BUCKET) sorted.subarray(start, ends[bucket]).sort();
    start = ends[bucket];
  }
  for (let next = 1; next < length; next++) {
    const key = sorted[next];
    let at = next;
    for (; at > 0 && sorted[at - 1] > key; at--) sorted[at] = sorted[at - 1];
    sorted[at] = key;
  }
  return sorted.subarray(0, length);
}

/** Wilcoxon's signed-rank test on both sides, for values of `roundLog`.
 * @type {(logs: Float64Array) => { p: number, lean: number }} */
export function signedRank(logs) {
  const keys = sortedKeys(logs);
  const isExact = keys.length <= MAX_EXACT;
  const ranks = /** @type {number[]} */ ([]);
  let lean = 0;
  let squares = 0;
  for (let start = 0, end = 0; start < keys.length; start = end) {
    const positive = 2 * Math.floor(keys[start] * 0.5);
    let signs = 0;
    for (; end < keys.length && keys[end] <= positive + 1; end++) {
      signs += 1 - 2 * (keys[end] - positive);
    }
    const rank = (start + end + 1) / 2;
    lean += signs * rank;
    squares += (end - start) * rank * rank;
    while (isExact && ranks.length < end) ranks.push(rank);
  }
  const tail = isExact ? exactTail(ranks, lean) : normalTail(Math.abs(lean) / Math.sqrt(squares));
  return { p: Math.min(2 * tail, 1), lean };
}

/** Corrects each `p` by Holm's method, as some of `tests` in all.
 * @type {(results: { p: number }[], tests: number) => void} */
export function holm(results, tests) {
  let highest = 0;
  for (const [rank, result] of results.toSorted((a, b) => a.p - b.p).entries()) {
    result.p = highest = Math.min(Math.max(highest, result.p * (tests - rank)), 1);
  }
}
