// Axes: their scales and ticks.

/** A loop that meets only one kind of array is several times as fast.
 * @type {(values: ArrayLike<number>) => Float64Array} */
const typed = (values) => (values instanceof Float64Array ? values : new Float64Array(values));

/** The least and the greatest of the values that are not NaN, or else 1 and 1.
 * @type {(lists: ArrayLike<number>[]) => [number, number]} */
export function boundsOf(lists) {
  let least = Infinity;
  let most = -Infinity;
  for (const values of lists.map(typed)) {
    for (let at = 0; at < values.length; at++) {
      if (values[at] < least) least = values[at];
      if (values[at] > most) most = values[at];
    }
  }
  return least <= most ? [least, most] : [1, 1];
}

/** A little wider than the values, which must be positive, and at least `span` from end to end.
 * @type {(label: string, lists: ArrayLike<number>[], span?: number) => Axis} */
export function logAxis(label, lists, span = 10) {
  const [least, most] = boundsOf(lists);
  const margin = Math.max((most / least) ** 0.03, Math.sqrt((span * least) / most));
  return { label, low: least / margin, high: most * margin, isLog: true };
}

/** @type {(label: string, values: number[]) => Axis} */
export function linearAxis(label, values) {
  const [least, most] = boundsOf([values]);
  const span = most - least || 1;
  const low = least === 0 ? 0 : least - 0.03 * span;
  return {
    label,
    low,
    high: least + 1.03 * span,
    isLog: false,
    isWhole: values.every(Number.isInteger),
  };
}

/** With a row for each name, from the top.
 * @type {(names: string[]) => Axis} */
export const namedAxis = (names) => ({
  label: "",
  low: names.length - 0.5,
  high: -0.5,
  isLog: false,
  names,
});

/** Where each value lies, if the axis goes from `start` to `end`.
 * @type {(axis: Axis, values: ArrayLike<number>, start: number, end: number) => Float64Array} */
export function placesOn({ low, high, isLog }, values, start, end) {
  const from = isLog ? Math.log(low) : low;
  const scale = (end - start) / ((isLog ? Math.log(high) : high) - from);
  const places = new Float64Array(values);
  for (let at = 0; isLog && at < places.length; at++) places[at] = Math.log(places[at]);
  for (let at = 0; at < places.length; at++) places[at] = start + (places[at] - from) * scale;
  return places;
}

/** @type {(low: number, high: number, step: number) => number[]} */
const multiples = (low, high, step) =>
  Array.from(
    { length: Math.floor(high / step) - Math.ceil(low / step) + 1 },
    (_, at) => (Math.ceil(low / step) + at) * step,
  );

/** At most about `most` round values.
 * @type {(axis: Axis, most: number) => number[]} */
function tickValues({ low, high, isLog, isWhole }, most) {
  if (isLog) {
    const [first, last] = [Math.floor(Math.log10(low)), Math.floor(Math.log10(high))];
    const decades = Math.log10(high / low);
    const steps = 3 * decades <= most || decades < 2 ? [1, 2, 5] : [1];
    const ticks = multiples(first, last, Math.ceil(decades / most))
      .flatMap((power) => steps.map((step) => step * 10 ** power))
      .filter((tick) => low <= tick && tick <= high);
    if (ticks.length >= 3 || decades >= 1) return ticks;
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (factor * power) <= most) ?? 10);
  return multiples(low, high, isWhole ? Math.max(step, 1) : step);
}

/** With all its digits, so that close ticks differ.
 * @type {(tick: number, hasSuffixes: boolean) => string} */
function tickText(tick, hasSuffixes) {
  const digits = (/** @type {number} */ value) => Number(value.toPrecision(10));
  if (tick !== 0 && (Math.abs(tick) < 0.99e-4 || tick >= 1e12))
    return digits(tick).toExponential().replace("+", "");
  const power = hasSuffixes && tick >= 1 ? Math.floor(Math.log10(digits(tick)) / 3) : 0;
  return digits(tick / 1000 ** power) + ["", "k", "M", "G"][power];
}

/** @type {(axis: Axis, most: number) => { values: number[], labels: string[] }} */
export function ticksOf(axis, most) {
  const values = tickValues(axis, Math.max(most, 2));
  return {
    values,
    labels: values.map((tick) =>
      tickText(
        tick,
        values.some((it) => it >= 1e5),
      ),
    ),
  };
}
