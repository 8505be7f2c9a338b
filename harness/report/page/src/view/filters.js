// What the reader may type above a column of runs.

import { valuesOf } from "../figures/runs.js";
import { byText, naturalKey, parseAmount } from "../format.js";

/** @import { Field } from "./fields.js" */

export const FILTER_HELP =
  "A number's filter is a value or a range: 3, 10ms..2s, >1M, <=0.5. A text's filter matches whole " +
  "words, so uf250 does not find uuf250; * stands for anything, and = before it asks for the whole text.";

/** Null if `text` is no value or range.
 * @type {(text: string, isTime: boolean) => ((value: number) => boolean) | null} */
function rangeTest(text, isTime) {
  const [, sign, bound] = /^\s*([<>]?=?)(.*)$/s.exec(text) ?? [];
  const ends = bound
    .split("..")
    .map((end, at, all) =>
      all.length === 2 && end.trim() === "" ? (at - 0.5) * Infinity : parseAmount(end, isTime),
    );
  if (ends.length > (sign ? 1 : 2) || ends.some(Number.isNaN)) return null;
  const [low, high = low] = ends;
  if (sign[0] === "<") return (value) => value < high || (sign === "<=" && value === high);
  if (sign[0] === ">") return (value) => value > low || (sign === ">=" && value === low);
  return (value) => low <= value && value <= high;
}

/** Whether `text` has `parts` in turn, the first from the start of a word and the last up to an end.
 * A regular expression with many stars could take for ever.
 * @type {(text: string, parts: string[]) => boolean} */
function hasInTurn(text, parts) {
  const isWithinWord = (/** @type {number} */ at) =>
    at > 0 && /^[\p{L}\p{N}]{2}/u.test(text.slice(at - 1, at + 1));
  let from = 0;
  return parts.every((part, number) => {
    if (part === "") return true;
    for (let at = text.indexOf(part, from); at >= 0; at = text.indexOf(part, at + 1)) {
      from = at + part.length;
      const isCut =
        (number === 0 && isWithinWord(at)) || (number === parts.length - 1 && isWithinWord(from));
      if (!isCut) return true;
    }
    return false;
  });
}

/** @type {(filter: string) => (text: string) => boolean} */
function wordsTest(filter) {
  if (filter.startsWith("=")) return (text) => text === filter.slice(1);
  const parts = filter.trim().toLowerCase().split("*");
  return (text) => hasInTurn(text.toLowerCase(), parts);
}

/** Which runs `filter` keeps; null if it cannot be read.
 * @type {(analysis: Analysis, field: Field, filter: string) => ((run: number) => boolean) | null} */
export function runTest(analysis, { key, text = () => "", choices, measure }, filter) {
  if (choices) return (run) => text(run) === filter;
  if (!measure && key !== "seed") {
    const test = wordsTest(filter);
    return (run) => test(text(run));
  }
  // A seed may have more digits than a number keeps.
  if (!measure && /^\d+$/.test(filter)) return (run) => text(run) === filter;
  const [test, values] = [
    rangeTest(filter, measure?.isTime ?? false),
    measure && valuesOf(analysis, measure),
  ];
  return test && ((run) => test(values ? values[run] : Number(text(run))));
}

/** Sorts `runs` in place. Those without a value come last either way.
 * @type {(analysis: Analysis, runs: number[], field: Field, isDescending: boolean) => void} */
export function sortRuns(analysis, runs, { text = () => "", measure }, isDescending) {
  const keys = measure
    ? valuesOf(analysis, measure).slice()
    : new Float64Array(analysis.data.length);
  if (!measure) {
    const texts = [...new Set(runs.map(text))].map((own) => [naturalKey(own), own]);
    const ranks = new Map(
      texts.sort((a, b) => byText(a[0], b[0])).map(([, own], rank) => [own, own ? rank : NaN]),
    );
    for (const run of runs) keys[run] = ranks.get(text(run)) ?? NaN;
  }
  for (const run of runs)
    keys[run] = Number.isNaN(keys[run]) ? Number.MAX_VALUE : isDescending ? -keys[run] : keys[run];
  runs.sort((a, b) => keys[a] - keys[b]);
}
