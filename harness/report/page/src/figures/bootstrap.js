// Intervals for means by resampling, with the very draws that `satderby-stats` makes.

import { studentInterval } from "./stats.js";

const RESAMPLES = 1000;
const [FEWEST_RESAMPLED, MOST_RESAMPLED] = [5, 4999];

/** The high and low halves of xoshiro256++'s four words, as seed 0 leaves them. */
const generator = Int32Array.of(
  ...[0xe220a839, 0x7b1dcdaf, 0x6e789e6a, 0xa1b965f4],
  ...[0x06c45d18, 0x8009454f, 0xf88bb8a8, 0x724c81ec],
);
let fractions = new Float64Array(0);

/** The carry out of the sum of two low halves.
 * @type {(a: number, b: number) => number} */
const carry = (a, b) => ((a & b) | ((a | b) & ~(a + b))) >>> 31;

/** At least the first `length` numbers of the generator, in [0, 1).
 * @type {(length: number) => Float64Array} */
function draws(length) {
  if (length <= fractions.length) return fractions;
  const longer = new Float64Array(length);
  longer.set(fractions);
  let [ah, al, bh, bl, ch, cl, dh, dl] = generator;
  for (let at = fractions.length; at < length; at++) {
    const high = (ah + dh + carry(al, dl)) | 0;
    const low = (al + dl) | 0;
    const turnedHigh = (high << 23) | (low >>> 9);
    const turnedLow = (low << 23) | (high >>> 9);
    const top = (turnedHigh + ah + carry(turnedLow, al)) >>> 0;
    longer[at] = (top + ((turnedLow + al) >>> 11) / 2097152) / 4294967296;
    const shiftedHigh = (bh << 17) | (bl >>> 15);
    const shiftedLow = bl << 17;
    ch ^= ah;
    cl ^= al;
    const mixedHigh = dh ^ bh;
    const mixedLow = dl ^ bl;
    bh ^= ch;
    bl ^= cl;
    ah ^= mixedHigh;
    al ^= mixedLow;
    ch ^= shiftedHigh;
    cl ^= shiftedLow;
    dh = (mixedLow << 13) | (mixedHigh >>> 19);
    dl = (mixedHigh << 13) | (mixedLow >>> 19);
  }
  generator.set([ah, al, bh, bl, ch, cl, dh, dl]);
  return (fractions = longer);
}

/** For each resample, how often it picks each of `size` values. */
let picks = { size: 0, times: new Uint8Array(0) };

/** @type {(size: number) => Uint8Array} */
function timesPicked(size) {
  if (picks.size !== size) {
    const [random, times] = [draws(RESAMPLES * size), new Uint8Array(RESAMPLES * size)];
    for (let start = 0; start < times.length; start += size) {
      for (let at = start; at < start + size; at++) times[start + ((random[at] * size) | 0)]++;
    }
    picks = { size, times };
  }
  return picks.times;
}

/** The sums of all resamples of two samples. Four resamples of both share each pass, as loading
 * the numbers takes longer than adding them.
 * @type {(a: Float64Array, b: Float64Array) => Float64Array[]} */
function resampledSums(a, b) {
  const [size, times] = [a.length, timesPicked(a.length)];
  const sums = [new Float64Array(RESAMPLES), new Float64Array(RESAMPLES)];
  for (let first = 0; first < RESAMPLES; first += 4) {
    let [a0, a1, a2, a3, b0, b1, b2, b3] = [0, 0, 0, 0, 0, 0, 0, 0];
    for (let at = 0, from = first * size; at < size; at++, from++) {
      const t0 = times[from];
      const t1 = times[from + size];
      const t2 = times[from + 2 * size];
      const t3 = times[from + 3 * size];
      const x = a[at];
      const y = b[at];
      a0 += t0 * x;
      a1 += t1 * x;
      a2 += t2 * x;
      a3 += t3 * x;
      b0 += t0 * y;
      b1 += t1 * y;
      b2 += t2 * y;
      b3 += t3 * y;
    }
    sums[0].set([a0, a1, a2, a3], first);
    sums[1].set([b0, b1, b2, b3], first);
  }
  return sums;
}

/** A 95% interval for the mean of each sample. All have the same size.
 * @type {(samples: Float64Array[]) => ([number, number] | null)[]} */
export function meanIntervals(samples) {
  const size = samples[0]?.length ?? 0;
  if (size < FEWEST_RESAMPLED || size > MOST_RESAMPLED) return samples.map(studentInterval);
  const sorted = samples.map((values) => values.toSorted());
  const sums = sorted.flatMap((values, at) =>
    at % 2 === 0 ? resampledSums(values, sorted[at + 1] ?? values) : [],
  );
  return sums.slice(0, samples.length).map((all) => {
    all.sort();
    return [all[RESAMPLES / 40] / size, all[RESAMPLES - 1 - RESAMPLES / 40] / size];
  });
}
