// Numbers and names as text, digit for digit as `quantity.rs` and `findings/mod.rs` write them.

/** As Rust rounds: a number that lies exactly halfway goes to the even digit.
 * @type {(value: number, decimals: number) => string} */
function fixed(value, decimals) {
  const exact = value.toFixed(decimals + 25);
  const isTieBelow = /[02468]\.?50{24}$/.test(exact);
  return isTieBelow ? exact.slice(0, -25).replace(/\.$/, "") : value.toFixed(decimals);
}

/** @type {(value: number, decimals: number) => string} */
const scientific = (value, decimals) => value.toExponential(decimals).replace("+", "");

/** Without the last digits, which depend on the order of a sum.
 * @type {(value: number) => number} */
const settled = (value) => Number(value.toPrecision(12));

/** About three significant digits, with k, M or G for large values.
 * @type {(value: number) => string} */
export function short(raw) {
  const value = settled(raw);
  const size = Math.abs(value);
  if (!Number.isFinite(value)) return "inf";
  if (size >= 1e12) return scientific(value, 2);
  const [divisor, suffix] =
    size >= 1e9 ? [1e9, "G"] : size >= 1e6 ? [1e6, "M"] : size >= 1e5 ? [1e3, "k"] : [1, ""];
  const decimals = size === 0 ? 0 : 2 - Math.floor(Math.log10(size / divisor));
  return fixed(value / divisor, Math.min(Math.max(decimals, 0), 9)) + suffix;
}

/** With its unit, which for a time is the one that fits.
 * @type {(measure: Measure, value: number) => string} */
export function fitting(measure, raw) {
  const value = settled(raw);
  if (!measure.isTime || value === 0) return `${short(value)} ${measure.unit}`;
  if (value < 1e-3) return `${short(value * 1e6)} µs`;
  if (value < 1) return `${short(value * 1e3)} ms`;
  return value < 1e4 ? `${short(value)} s` : `${short(value / 3600)} h`;
}

/** For a column whose heading has the unit, unless it is a time.
 * @type {(measure: Measure, value: number) => string} */
export const amountText = (measure, value) =>
  measure.isTime ? fitting(measure, value) : short(value);

/** @type {(number: number, noun: string) => string} */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** @type {(p: number) => string} */
export const pText = (p) =>
  p >= 0.1 ? fixed(p, 2) : p >= 0.001 ? fixed(p, 3) : scientific(Math.max(p, 1e-300), 0);

/** @type {(ratio: Ratio | null) => string} */
export const intervalText = (ratio) =>
  ratio?.interval?.map((end) => (end < 1e-3 ? scientific(end, 0) : short(end))).join(" to ") ?? "";

/** @type {Record<LimitKind, string>} */
const LIMIT_UNITS = { wall: "s", cpu: "s of CPU time", ticks: "ticks" };
export const LIMIT_KINDS = /** @type {LimitKind[]} */ (Object.keys(LIMIT_UNITS));

/** @type {(limits: Partial<Limits>) => string} */
export const limitsText = (limits) =>
  LIMIT_KINDS.filter((kind) => limits[kind] != null)
    .map((kind) => `${short(Number(limits[kind]))} ${LIMIT_UNITS[kind]}`)
    .join(" and ");

/** @type {Record<string, number>} */
const TIME_UNITS = { "": 1, µs: 1e-6, us: 1e-6, ms: 1e-3, s: 1, m: 60, min: 60, h: 3600 };
/** @type {Record<string, number>} */
const COUNT_UNITS = { "": 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9 };

/** Reads `0.5`, `20ms` or `1.5M`. NaN if it is no amount.
 * @type {(text: string, isTime: boolean) => number} */
export function parseAmount(text, isTime) {
  const [, digits, unit] = /^\s*(-?[\d.]+(?:e[-+]?\d+)?)\s*([a-zµ]*)\s*$/i.exec(text) ?? [];
  const factor = (isTime ? TIME_UNITS : COUNT_UNITS)[unit];
  return factor === 1 ? Number(digits) : settled(Number(digits) * factor);
}

/** @type {(a: string, b: string) => number} */
export const byText = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

/** Sorts the numbers within names by value.
 * @type {(name: string) => string} */
export const naturalKey = (name) => name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));

/** One line for a POSIX shell.
 * @type {(words: string[]) => string} */
export const shellLine = (words) =>
  words
    .map((word) =>
      /^[\w./:,+@%-][\w./:,+@%=-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
    )
    .join(" ");

/** Without the control characters that could break a line or an SVG file.
 * @type {(text: string) => string} */
export const printable = (text) => text.replace(/[\p{Cc}\ufffe\uffff]/gu, "\ufffd");
