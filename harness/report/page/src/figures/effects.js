// Which option matters? Each value against another, as in `findings/effects.rs`.

import { byText, intervalText, naturalKey, short } from "../format.js";
import { RATIO_HEADER, logRatio, ratioCells } from "./pairs.js";
import { LEVEL, holm, ratioOfLogs, roundLog, signedRank } from "./stats.js";

/** What stands for the value of an option that a spec does not set. */
const UNSET = "default";

/** @type {<T>(items: T[], key: (item: T) => string) => T[][]} */
export function groupsOf(items, key) {
  const groups = new Map();
  for (const item of items) {
    const name = key(item);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(item);
  }
  return [...groups.values()];
}

/** For each value of `option` but the reference, the pairs of engines that differ in nothing else.
 * @type {(data: Data, grid: Column[], option: string) => { value: string, reference: string, pair: Column[] }[][]} */
function contrasts(data, grid, option) {
  const points = grid.map((column) => {
    const settings = new Map(Object.entries(data.engines[column.engine].settings));
    const value = settings.get(option) ?? UNSET;
    settings.delete(option);
    return { column, value, others: JSON.stringify([...settings]) };
  });
  const alike = groupsOf(points, (point) => point.others).filter((group) =>
    group.some((point) => point.value !== group[0].value),
  );
  const [commonest] = groupsOf(alike.flat(), (point) => point.value).sort(
    (a, b) =>
      b.length - a.length ||
      Number(b[0].value === UNSET) - Number(a[0].value === UNSET) ||
      byText(naturalKey(a[0].value), naturalKey(b[0].value)) ||
      byText(a[0].value, b[0].value),
  );
  const reference = commonest?.[0].value;
  const pairs = alike.flatMap((group) => {
    const base = group.find((point) => point.value === reference);
    const others = group.filter((point) => point.value !== reference);
    return base
      ? others.map(({ value, column }) => ({ value, reference, pair: [base.column, column] }))
      : [];
  });
  return groupsOf(pairs, (contrast) => contrast.value);
}

/** The instances are the sample, so the pairs of configurations on each are averaged first.
 * @type {(analysis: Analysis, pairs: Column[][]) => Pick<Effect, "overall" | "p" | "byFamily"> | null} */
function measureEffect({ instances, families }, pairs) {
  const logs = new Float64Array(instances.length);
  let length = 0;
  const byFamily = families.map(({ start, end }) => {
    const first = length;
    for (let at = start; at < end; at++) {
      let total = 0;
      let number = 0;
      for (const pair of pairs) {
        const log = logRatio(pair[0], pair[1], at);
        if (Number.isNaN(log)) continue;
        total += log;
        number++;
      }
      if (number > 0) logs[length++] = roundLog(total / number);
    }
    return ratioOfLogs(logs.subarray(first, length));
  });
  const overall = ratioOfLogs(logs.subarray(0, length));
  return overall && { overall, p: signedRank(logs.subarray(0, length)).p, byFamily };
}

/** By option. The one with the largest effect comes first, and its values from the cheapest.
 * @type {(analysis: Analysis) => Effect[][]} */
export function effectsOf(analysis) {
  const { data } = analysis;
  const options = groupsOf(analysis.columns, (it) => data.engines[it.engine].grid).flatMap(
    (columns) => {
      const { grid } = data.engines[columns[0].engine];
      const names = new Set(columns.flatMap((it) => Object.keys(data.engines[it.engine].settings)));
      return [...names].map((option) =>
        contrasts(data, columns, option)
          .flatMap((all) => {
            const measured = measureEffect(
              analysis,
              all.map((contrast) => contrast.pair),
            );
            return measured
              ? [{ grid, option, value: all[0].value, reference: all[0].reference, ...measured }]
              : [];
          })
          .sort((a, b) => a.overall.mean - b.overall.mean || byText(a.value, b.value)),
      );
    },
  );
  holm(options.flat(), options.flat().length);
  const span = (/** @type {Effect[]} */ effects) => {
    const means = effects.map((effect) => effect.overall.mean);
    return Math.max(1, ...means) / Math.min(1, ...means);
  };
  return options
    .filter((effects) => effects.length > 0)
    .sort(
      (a, b) =>
        span(b) - span(a) || byText(a[0].grid, b[0].grid) || byText(a[0].option, b[0].option),
    );
}

/** With its engine, if `options` are of several.
 * @type {(effect: Effect, options: Effect[][]) => string} */
const optionName = ({ grid, option }, options) =>
  options.every(([other]) => other.grid === grid) ? option : `${grid}:${option}`;

/** @type {(effect: Effect, options: Effect[][]) => string} */
export const effectName = (effect, options) =>
  `${optionName(effect, options)}=${effect.value} / ${effect.reference}`;

/** A sentence for each option.
 * @type {(analysis: Analysis, options: Effect[][]) => string[]} */
export function effectSentences({ metric }, options) {
  /** @type {(effect: Effect, number: number) => string} */
  const change = ({ value, overall: { mean } }, number) => {
    const cost = number === 0 ? `the ${metric.name}` : "that";
    if (mean >= 2) return `${value} multiplies ${cost} by ${short(mean)}`;
    if (mean <= 0.5) return `${value} divides ${cost} by ${short(1 / mean)}`;
    return `${value} ${mean < 1 ? "lowers" : "raises"} ${cost} by ${short(100 * Math.abs(mean - 1))}%`;
  };
  return options.map((effects) => {
    const sure = effects.filter(({ p }) => p < LEVEL);
    const unsure = effects.filter(({ p }) => p >= LEVEL).map(({ value }) => value);
    const rest = unsure.length > 0 ? [`no sure difference comes from ${unsure.join(" or ")}`] : [];
    const reference = effects[0].reference === UNSET ? "the default" : effects[0].reference;
    const start = `Option ${optionName(effects[0], options)}: in place of ${reference}`;
    return `${start}, ${[...sure.map(change), ...rest].join("; ")}.`;
  });
}

/** @type {(analysis: Analysis, options: Effect[][]) => Table[]} */
export function effectsTables(analysis, options) {
  const { metric, families } = analysis;
  const effects = options.flat();
  const names = effects.map((effect) => effectName(effect, options));
  const cell = (/** @type {Ratio | null} */ ratio) => ({
    text: !ratio ? "" : short(ratio.mean) + (ratio.interval ? ` (${intervalText(ratio)})` : ""),
    csv: [ratio?.mean ?? "", ...(ratio?.interval ?? ["", ""])],
  });
  const overall = {
    id: "effects",
    findings: effectSentences(analysis, options),
    title: `Effects of options: ratios of ${metric.name}`,
    header: ["value / reference", ...RATIO_HEADER],
    rows: effects.map(({ overall, p }, at) => [names[at], ...ratioCells(overall, p)]),
  };
  const byFamily = {
    id: "effects-by-family",
    title: `Effects by ${analysis.data.groups.by}: ratios (95% interval)`,
    header: [
      analysis.data.groups.by,
      ...names.map((text) => ({ text, csv: [text, `${text}: low`, `${text}: high`] })),
    ],
    rows: families.map(({ family }, at) => [
      family.name,
      ...effects.map((it) => cell(it.byFamily[at])),
    ]),
  };
  return effects.length === 0 ? [] : families.length > 1 ? [overall, byFamily] : [overall];
}
