// The findings, tables and charts for one choice of runs.

import { seedsPlot, solvedPlots } from "../charts/curves.js";
import { effectsPlots, heatMap, par2Plot } from "../charts/families.js";
import { sweepPlots } from "../charts/growth.js";
import { MAX_SERIES } from "../charts/style.js";
import { html, paragraphs } from "../dom.js";
import { effectSentences, effectsOf, effectsTables } from "../figures/effects.js";
import {
  basisNote,
  disturbances,
  filterNote,
  present,
  rankingNotes,
  shortNotes,
  warningsOf,
} from "../figures/notes.js";
import { comparePairs, headline, pairsTable } from "../figures/pairs.js";
import { portfoliosTable } from "../figures/portfolios.js";
import { familiesTable, rankingTable, scoresOf } from "../figures/standings.js";
import { limitsText, LIMIT_KINDS } from "../format.js";
import { lowestLimit } from "../figures/runs.js";
import { commandBox, reportCommand } from "./command.js";
import { figureOf, plotFigure } from "./figure.js";
import { scroller, tableSection, termsList } from "./table.js";

/** Only the options with the largest effects are told before the ranking. */
const LEADING_OPTIONS = 3;

/**
 * @typedef {object} Report The parts of the page that a choice decides.
 * @property {string[]} conditions The limit, and what was timed.
 * @property {HTMLElement[]} findings
 * @property {HTMLElement[]} opening From the cactus plot to the ranking.
 * @property {HTMLElement[]} rest
 * @property {((a: Column, b: Column) => Pair | null) | null} pairOf Null if nothing is ranked.
 * @property {string[]} footnotes For a chart.
 */

/** @type {(analysis: Analysis) => string} */
function limitFact({ experiments }) {
  const lowest = LIMIT_KINDS.map((kind) => [kind, lowestLimit(experiments, kind)]).filter(
    ([, amount]) => amount !== Infinity,
  );
  return lowest.length > 0
    ? `Limit: ${limitsText(Object.fromEntries(lowest))}.`
    : "No limit is known.";
}

/** @type {(analysis: Analysis) => string[]} */
function whyNothing(analysis) {
  const { choice, columns, silent, unranked, metric } = analysis;
  if (!choice.engines.includes(true)) return ["No engine is selected."];
  if (!choice.families.includes(true)) return ["No family is selected."];
  if (columns.length === 0 && silent.length > 0)
    return [`No selected engine counts ${metric.name}.`];
  return [unranked > 0 ? "Nothing is ranked." : "No run is selected.", ...rankingNotes(analysis)];
}

/** @type {(analysis: Analysis, width: number) => Report} */
export function reportOf(analysis, width) {
  const { data, ranking, families } = analysis;
  const basis = basisNote(analysis);
  const conditions = present([limitFact(analysis), basis, ...disturbances(analysis)]);
  const warnings = warningsOf(analysis, basis).map((warning) => `Note: ${warning}`);
  if (analysis.instances.length === 0) {
    const [why, ...notes] = whyNothing(analysis);
    const findings = [
      ...paragraphs([why], "headline"),
      ...paragraphs([...warnings, ...notes], "warning"),
    ];
    return { conditions, findings, opening: [], rest: [], pairOf: null, footnotes: [] };
  }
  const total = scoresOf(analysis);
  const byFamily = families.map(
    ({ start, end }) => (families.length > 1 ? scoresOf(analysis, start, end) : total).scores,
  );
  const [pairOf, options] = [comparePairs(analysis), effectsOf(analysis)];
  const pairs = ranking.slice(1).flatMap((other) => pairOf(ranking[0], other) ?? []);
  const [answer, ...standing] = headline(analysis, total.scores, pairs[0]);
  const [notes, notesOfRuns] = [true, false].map((showsMeans) => shortNotes(analysis, showsMeans));
  const remarks = present([
    ...data.remarks,
    ranking.length > MAX_SERIES && `Only the best ${MAX_SERIES} of ${ranking.length} engines.`,
  ]);
  const [footnotes, footnotesOfRuns] = [notes, notesOfRuns].map((own) =>
    present([
      [...remarks, ...own].join(" "),
      present([basis, ...disturbances(analysis)]).join(" "),
    ]),
  );
  /** @type {(plots: (Plot | null)[], notes?: string[]) => HTMLElement[]} */
  const figures = (plots, own = footnotes) =>
    plots.flatMap((plot) => (plot ? plotFigure(plot, own, width) : []));
  /** @type {(tables: (Table | null)[]) => HTMLElement[]} */
  const sections = (tables) =>
    tables.flatMap((table) => (table ? tableSection(table, data.terms) : []));
  const [[cactus, cdf], { growth, satisfiable }] = [solvedPlots(analysis), sweepPlots(analysis)];
  const [sentences, effects] = [
    effectSentences(analysis, options),
    effectsTables(analysis, options),
  ];
  if (effects.length > 0) effects[0].findings = sentences;
  const map = heatMap(analysis, byFamily, footnotes, width);
  const command = html(
    "section",
    { id: "command" },
    html("p", { class: "aside" }, "This command gives the same figures:"),
    commandBox(reportCommand(analysis)),
  );
  return {
    conditions,
    findings: [
      ...paragraphs([answer], "headline"),
      ...paragraphs(standing),
      termsList(data.terms, ["PAR-2", pairs.length > 0 ? "p" : ""]),
      ...paragraphs([...warnings, ...notes], "warning"),
    ],
    opening: [
      ...figures([cactus]),
      ...paragraphs(sentences.slice(0, LEADING_OPTIONS), "effect"),
      ...sections([rankingTable(analysis, total, Boolean(filterNote(analysis)))]),
      command,
    ],
    rest: [
      ...sections([
        pairsTable(analysis, pairs),
        familiesTable(analysis, byFamily),
        ...effects,
        portfoliosTable(analysis),
      ]),
      html(
        "section",
        { id: "charts" },
        html("h2", {}, "Charts"),
        figures([...effectsPlots(analysis, options), par2Plot(analysis, byFamily)]),
        figureOf("heatmap", "the heat map", [scroller("Heat map", map)], map),
        figures([cdf]),
        figures([seedsPlot(analysis)], footnotesOfRuns),
        figures([satisfiable], notesOfRuns),
        figures(growth),
      ),
    ],
    pairOf,
    footnotes,
  };
}
