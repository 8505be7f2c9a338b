// What a reader must know to trust the figures, as in `notes.rs`.

import { byText, count, limitsText } from "../format.js";
import { endingOf } from "./runs.js";

/** More names than this in one sentence would not be read. */
const MAX_NAMED = 6;

/** @type {(names: string[], separator: string) => string} */
function someOf(names, separator) {
  const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  return [...names.slice(0, MAX_NAMED), ...more].join(separator);
}

/** How often each engine comes, as `cdcl: 3; dpll: 1`, and the sum.
 * @type {(counts: [string, number][]) => { total: number, engines: string }} */
function tally(counts) {
  /** @type {Map<string, number>} */
  const sums = new Map();
  for (const [name, number] of counts)
    if (number > 0) sums.set(name, (sums.get(name) ?? 0) + number);
  const named = [...sums].sort((a, b) => byText(a[0], b[0])).map((pair) => pair.join(": "));
  return { total: [...sums.values()].reduce((a, b) => a + b, 0), engines: someOf(named, "; ") };
}

/** @type {(what: string, counts: [string, number][]) => string | false} */
function runsNote(what, counts) {
  const { total, engines } = tally(counts);
  return total > 0 && `${what}: ${count(total, "run")} (${engines}).`;
}

/** @type {(analysis: Analysis, isMeant: (ending: Ending, run: number) => boolean) => [string, number][]} */
function runsByEngine(analysis, isMeant) {
  const { data, isKept } = analysis;
  const counts = data.engines.map(() => 0);
  for (let run = 0; run < data.length; run++) {
    if (isKept[run] && isMeant(endingOf(analysis, run), run)) counts[data.engine[run]]++;
  }
  return data.engines.map(({ spec }, engine) => [spec, counts[engine]]);
}

/** Whether the command must name the engines, and the families.
 * @type {(runs: Runs) => { engines: boolean, families: boolean }} */
export function filtersOf({ data, choice }) {
  const lacksSilent = data.narrowed.silent && choice.metric.word !== data.metric;
  return {
    engines: data.narrowed.engines || lacksSilent || choice.engines.includes(false),
    families: data.narrowed.families || choice.families.includes(false),
  };
}

/** By engine, whether it is kept out of the figures. A dropped one is, unless engines have been chosen.
 * @type {(runs: Runs) => boolean[]} */
export function engineIsAside(runs) {
  const dropped = filtersOf(runs).engines ? [] : runs.data.dropped;
  return runs.data.engines.map(({ spec }) => dropped.some((it) => it.spec === spec));
}

/** The notes on the dropped engines that have runs here.
 * @type {(analysis: Analysis) => string[]} */
function dropouts(analysis) {
  const { dropped } = analysis.data;
  const runs = new Map(dropped.length > 0 ? runsByEngine(analysis, () => true) : []);
  return dropped.filter(({ spec }) => runs.get(spec)).map(({ note }) => note);
}

/** @type {(runs: Runs) => string | false} */
export function filterNote(runs) {
  const [{ data, choice }, { engines, families }] = [runs, filtersOf(runs)];
  /** @type {(names: string[], chosen: boolean[], nouns: string[]) => string} */
  const those = (names, chosen, [one, several]) => {
    const kept = names.filter((_, at) => chosen[at]);
    return `the ${kept.length === 1 ? one : several} ${someOf(kept, ", ")}`;
  };
  const parts = [
    ...data.fixedFilters,
    engines &&
      those(
        data.engines.map((it) => it.label),
        choice.engines,
        ["engine", "engines"],
      ),
    families &&
      those(
        data.families.map((it) => it.name),
        choice.families,
        [data.groups.by, data.groups.plural],
      ),
    choice.answer && `the ${choice.answer}isfiable instances`,
  ].filter(Boolean);
  return parts.length > 0 && `Filtered to ${parts.join(" and ")}.`;
}

/** @type {(analysis: Analysis) => { total: number, engines: string }} */
function missingRuns(analysis) {
  const [{ data, choice, silent }, filters] = [analysis, filtersOf(analysis)];
  const kept = data.missing.filter(({ engine, families }) => {
    const position = data.engines.findIndex(({ spec }) => spec === engine);
    const hasEngine = (!filters.engines || choice.engines[position]) && !silent.includes(position);
    return hasEngine && (!filters.families || families.some((family) => choice.families[family]));
  });
  return tally(kept.map((missing) => [missing.engine, missing.count]));
}

/** @type {(analysis: Analysis) => string} */
const commonPart = ({ instances, unranked }) =>
  `the ${instances.length} of ${count(instances.length + unranked, "instance")} that all engines have`;

/** @type {(analysis: Analysis) => (string | false)[]} */
function limitNotes({ data, choice: { limit }, cutoff, rounding }) {
  const lowered = limitsText({ ...data.lowered, ...(limit && { [limit.kind]: limit.amount }) });
  const lowest = limitsText(cutoff);
  return [
    lowest && `The limits differ, so all runs are held to the lowest: ${lowest}.`,
    lowered && `Read as if the limit had been ${lowered}.`,
    rounding !== null &&
      `Times are rounded to ${rounding} s; in ratios and charts, less counts as that.`,
  ];
}

/** @type {(texts: (string | false | null)[]) => string[]} */
export const present = (texts) => texts.flatMap((text) => (text ? [text] : []));

/** @type {(analysis: Analysis) => boolean} */
const hasSeeds = ({ instances }) => instances.some(({ seeds }) => seeds > 1);

/** @type {(analysis: Analysis) => boolean} */
export const hasDeclined = ({ columns }) =>
  columns.some(({ isDeclined }) => isDeclined.includes(1));

/** @type {(analysis: Analysis) => string[]} */
export function rankingNotes(analysis) {
  const [{ data, columns, counts, metric, repeated }, missing] = [analysis, missingRuns(analysis)];
  /** @type {(key: "lacking" | "spare") => [string, number][]} */
  const byColumn = (key) =>
    columns.map((column) => [data.engines[column.engine].spec, column[key]]);
  const lacking = tally(byColumn("lacking")).engines;
  const [dropped, isAside] = [dropouts(analysis), engineIsAside(analysis)];
  return present([
    filterNote(analysis),
    data.ranksBySolved && "Ranked by instances solved, then by PAR-2.",
    missing.total > 0 &&
      `${count(missing.total, "planned run")} missing (${missing.engines}). ${data.missingRemedy}.`,
    lacking &&
      (analysis.instances.length > 0
        ? `Ranked on ${commonPart(analysis)} (missing: ${lacking}).`
        : `Nothing is ranked, as no instance has runs of all engines (missing: ${lacking}). Choose fewer engines.`),
    runsNote(
      `Left out for lack of their ${metric.name}`,
      runsByEngine(
        analysis,
        (ending, run) => ending.isSolved && !counts[run] && !isAside[data.engine[run]],
      ),
    ),
    runsNote("Left out, as their seeds are missing for others", byColumn("spare")),
    repeated > 0 &&
      `Instances with the same content count once, at the mean of their runs (${count(repeated, "run")} repeated).`,
    ...limitNotes(analysis),
    runsNote(
      "Skipped by --give-up, and counted as unsolved",
      runsByEngine(analysis, (it) => it.isSkipped),
    ),
    runsNote(
      "Sat without a model, and counted as unsolved",
      runsByEngine(analysis, (it) => it.claimed !== null),
    ),
    hasDeclined(analysis) && data.declined,
    hasSeeds(analysis) && data.rule,
    ...dropped,
    dropped.length > 0 &&
      !filtersOf(analysis).engines &&
      `${data.aside} Choose fewer engines to rank them on the runs that they share.`,
  ]);
}

/** The shortest form, for the foot of a chart. Unless it `showsMeans`, its points are single runs.
 * @type {(analysis: Analysis, showsMeans: boolean) => string[]} */
export function shortNotes(analysis, showsMeans) {
  const missing = missingRuns(analysis).total;
  const aside = filtersOf(analysis).engines ? 0 : dropouts(analysis).length;
  return present([
    filterNote(analysis),
    missing > 0 && `Incomplete: ${count(missing, "planned run")} missing.`,
    aside > 0 && `Without ${count(aside, "dropped engine")}.`,
    analysis.unranked > 0 && `Only ${commonPart(analysis)}.`,
    ...limitNotes(analysis),
    showsMeans && hasSeeds(analysis) && "Means over seeds; solved means solved with every seed.",
  ]);
}

const BIASED = "Biased: some runs cover solving alone, and others whole processes.";

/** What was timed, if that is known and bears on the metric.
 * @type {(analysis: Analysis) => string | null} */
export function basisNote(analysis) {
  const { data, metric, isKept } = analysis;
  const timings = new Set();
  for (let run = 0, last = null; run < data.length && !metric.isExact; run++) {
    const ending = isKept[run] ? endingOf(analysis, run) : null;
    if (!ending || ending === last) continue;
    if (ending.status !== "error" && ending.status !== "declined") timings.add(ending.timing);
    last = ending;
  }
  const hasWhole = timings.has("process") || (timings.has(null) && data.hasImports);
  if (timings.has("solving") && hasWhole) return BIASED;
  if (timings.size !== 1 || timings.has(null)) return null;
  if (metric.isTime) {
    return hasWhole
      ? "Timed: whole processes, with start-up and reading."
      : "Timed: solving alone, without start-up and reading.";
  }
  return hasWhole
    ? "Measured: whole processes."
    : "Measured: solving alone, in a worker that holds the instance.";
}

/** What may have disturbed the figures.
 * @type {(analysis: Analysis) => string[]} */
export const disturbances = ({ data, metric }) =>
  present([
    metric.isTime && data.wasBusy && "The machine was busy, so the times are noisy.",
    data.isOverbooked && "The memory limits together exceeded the machine's memory.",
  ]);

/** The report's warnings that bear on this choice.
 * @type {(analysis: Analysis, basis: string | null) => string[]} */
export function warningsOf({ data, choice, metric, silent }, basis) {
  const bears = {
    load: metric.isTime,
    bias: basis === BIASED,
    limit: !choice.limit || data.experiments.length > 0,
    silence: metric.word === data.metric,
  };
  const names = silent
    .map((engine) => data.engines[engine].spec)
    .sort(byText)
    .join(", ");
  return present([
    ...data.warnings.map(({ text, about }) => (!about || bears[about]) && text),
    names && `left out, as they count no ${metric.name}: ${names}`,
  ]);
}
