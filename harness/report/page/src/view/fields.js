// What is said of a single run, in the list of runs and on its instance. It is what the figures count.

import { valueAt } from "../data.js";
import { labelsAmong } from "../figures/analysis.js";
import { endingOf, valuesOf } from "../figures/runs.js";
import { amountText, fitting, limitsText } from "../format.js";

/**
 * @typedef {object} Field A column. It has either `text` or `measure`.
 * @property {string} key Its name in the address.
 * @property {string} name
 * @property {(run: number) => string} [text]
 * @property {string[]} [choices] All values of `text`, if they are few.
 * @property {Measure} [measure]
 */

/** Whether the run has an answer that came after the limit of another folder.
 * @type {(analysis: Analysis, run: number) => boolean} */
const isLate = (analysis, run) =>
  analysis.counts[run] === 1 &&
  Number.isNaN(analysis.costs[run]) &&
  endingOf(analysis, run).isSolved;

/** @type {(analysis: Analysis, run: number) => string} */
function detailOf(analysis, run) {
  const { data, choice, cutoff, isCut } = analysis;
  const [{ status }, [wall]] = [valueAt(data.ending, run), data.measures];
  if (!isCut[run] && !isLate(analysis, run)) return valueAt(data.detail, run);
  const limit = limitsText(
    isCut[run] && choice.limit ? { [choice.limit.kind]: choice.limit.amount } : cutoff,
  );
  const time = Number.isNaN(wall.values[run]) ? "" : ` after ${fitting(wall, wall.values[run])}`;
  return `beyond the limit of ${limit}; it was ${status}${time}`;
}

/** @type {(measure: Measure) => Field} */
const measureField = (measure) => ({
  key: measure.word ?? measure.name,
  name: measure.isTime ? measure.name : measure.label,
  measure,
});

/** The columns that are shown, and the counters that are not.
 * @type {(analysis: Analysis) => { shown: Field[], others: Field[] }} */
export function fieldsOf(analysis) {
  const { data, choice, isRanked, costs } = analysis;
  const labels = labelsAmong(
    data,
    analysis.columns.map(({ engine }) => engine),
  );
  const entry = (/** @type {number} */ run) => data.entries[data.entry[run]];
  const distinct = (/** @type {string[]} */ texts) => [...new Set(texts)];
  const endings = data.ending.values;
  /** @type {string[]} */
  const names = [];
  for (const { group, name } of data.entries) names[group] ??= name;
  for (const { entry } of analysis.instances) names[entry.group] = entry.name;
  /** @type {Field[]} */
  const [instance, family, engine, seed, status, counted, verdict] = [
    { key: "instance", name: "instance", text: (run) => names[entry(run).group] },
    {
      key: "family",
      name: data.groups.by,
      text: (run) => data.families[entry(run).family].name,
      choices: data.families.map(({ name }) => name),
    },
    {
      key: "engine",
      name: "engine",
      text: (run) => labels[data.engine[run]],
      choices: distinct(labels),
    },
    { key: "seed", name: "seed", text: (run) => valueAt(data.seed, run) },
    {
      key: "status",
      name: "status",
      text: (run) => (isLate(analysis, run) ? "timeout" : endingOf(analysis, run).status),
      choices: distinct([...endings.map(({ status }) => status), "timeout"]).sort(),
    },
    {
      key: "counted",
      name: "counts as",
      text: (run) =>
        !isRanked[run] ? "left out" : Number.isNaN(costs[run]) ? "unsolved" : "solved",
      choices: ["solved", "unsolved", "left out"],
    },
    {
      key: "verdict",
      name: "verdict",
      text: (run) => endingOf(analysis, run).verdict,
      choices: distinct([...endings.map(({ verdict }) => verdict), "unchecked"]).sort(),
    },
  ];
  const measured = data.measures.filter(({ values }) =>
    values.some((value) => !Number.isNaN(value)),
  );
  const isShown = (/** @type {Measure} */ it) =>
    data.measures.indexOf(it) < 4 || it === choice.metric;
  const costFields = measured.filter((it) => isShown(it) && it !== choice.metric).map(measureField);
  const metric = measureField(choice.metric);
  const detail = {
    key: "detail",
    name: "detail",
    text: (/** @type {number} */ run) => detailOf(analysis, run),
  };
  return {
    shown: [
      instance,
      engine,
      seed,
      status,
      metric,
      counted,
      verdict,
      ...costFields,
      family,
      detail,
    ],
    others: measured.filter((it) => !isShown(it)).map(measureField),
  };
}

/** What gives the cell of each run.
 * @type {(analysis: Analysis, field: Field) => (run: number) => RichCell} */
export function cellsOf(analysis, { key, text, measure }) {
  if (!measure) return (run) => ({ text: text?.(run) ?? "", isInstance: key === "instance" });
  const values = valuesOf(analysis, measure);
  const shown = (/** @type {number} */ value) =>
    !measure.isTime && Number.isInteger(value) ? String(value) : amountText(measure, value);
  return (run) => ({
    text: Number.isNaN(values[run]) ? "" : shown(values[run]),
    csv: [values[run]],
  });
}
