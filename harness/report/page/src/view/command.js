// The commands that give what the page shows.

import { valueAt } from "../data.js";
import { button, html } from "../dom.js";
import { filtersOf } from "../figures/notes.js";
import { LIMIT_KINDS, shellLine } from "../format.js";

const LIMIT_FLAGS = { wall: "--timeout", cpu: "--cpu-timeout", ticks: "--ticks" };

/** A value that starts with a dash must be joined to its flag.
 * @type {(flag: string, value: string) => string[]} */
const flagged = (flag, value) =>
  value.startsWith("-") ? [`${flag === "-e" ? "--engine" : flag}=${value}`] : [flag, value];

/** @type {(runs: Runs) => string[]} */
export function reportCommand(runs) {
  const [{ data, choice }, filters] = [runs, filtersOf(runs)];
  // `report` refuses a family that the chosen engines have no run of.
  const hasRuns = data.families.map(() => false);
  for (let run = 0; filters.families && run < data.length; run++) {
    hasRuns[data.entries[data.entry[run]].family] ||= choice.engines[data.engine[run]];
  }
  const engines = data.engines.filter((_, at) => filters.engines && choice.engines[at]);
  const families = data.families.filter((_, at) => hasRuns[at] && choice.families[at]);
  const limits = {
    ...data.lowered,
    ...(choice.limit && { [choice.limit.kind]: choice.limit.amount }),
  };
  return [
    ...["satderby", "report", ...data.sources],
    ...engines.flatMap(({ argument }) => flagged("-e", argument)),
    ...families.flatMap(({ argument }) => flagged(data.groups.flag, argument)),
    ...(choice.answer ? ["--answer", choice.answer] : []),
    ...flagged("--metric", choice.metric.word ?? data.metric),
    ...LIMIT_KINDS.flatMap((kind) =>
      limits[kind] === null ? [] : [LIMIT_FLAGS[kind], String(limits[kind])],
    ),
    ...(data.ranksBySolved ? ["--rank-by", "solved"] : []),
    ...["-o", "selection"],
  ];
}

/** Null for a run that came without a manifest.
 * @type {(data: Data, run: number) => string[] | null} */
export function repeatCommand(data, run) {
  const origin = valueAt(data.origin, run);
  if (!origin) return null;
  const { timing } = valueAt(data.ending, run);
  return [
    ...["satderby", "bench", origin[0]],
    ...flagged("--instance", origin[1] ?? data.entries[data.entry[run]].name),
    ...flagged("-e", data.engines[data.engine[run]].bareSpec),
    ...["--seed", valueAt(data.seed, run), "--repeat", "1"],
    ...(timing === "process" ? ["--timing", timing] : []),
    "--keep-output",
  ];
}

/** @type {(words: string[]) => HTMLElement} */
export function commandBox(words) {
  // Not through `html`, which would replace the control characters of a name.
  const code = html("code", { tabindex: 0 });
  code.textContent = shellLine(words);
  const copy = button("Copy", () => {
    getSelection()?.selectAllChildren(code);
    const told = (/** @type {string} */ text) => () => (copy.textContent = text);
    navigator.clipboard?.writeText(shellLine(words)).then(told("Copied"), told("Selected"));
  });
  return html("div", { class: "command" }, code, copy);
}
