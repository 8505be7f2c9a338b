// The findings, tables and charts for one choice of runs.

import { cactusPlot, cdfPlot, seedsPlot } from "../charts/curves.js";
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
import { once } from "../once.js";
import { commandBox, reportCommand } from "./command.js";
import { figureOf, plotFigure } from "./figure.js";
import { scroller, tableSection, termsList } from "./table.js";

/** Only the options with the largest effects are told before the ranking. */
const LEADING_OPTIONS = 3;

/** @import { Child } from "../dom.js" */

/**
 * @typedef {object} Report What a choice of runs comes to.
 * @property {string[]} conditions The limit, and what was timed.
 * @property {HTMLElement[]} findings
 * @property {Record<string, () => Child[]>} parts What makes each of `REPORT_PARTS`.
 * @property {((a: Column, b: Column) => Pair | null) | null} pairOf Null if nothing is ranked.
 * @property {string[]} footnotes For a chart.
 */

/** The parts before the section on two engines, and those after it. */
export const REPORT_PARTS = [
  ["cactus", "ranking"],
  [
    "pairs",
    "families",
    "effects",
    "portfolios",
    "forests",
    "family-charts",
    "distributions",
    "sweeps",
  ],
];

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
  if (!choice.families.includes(true)) return [`No ${analysis.data.groups.by} is selected.`];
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
    return { conditions, findings, parts: {}, pairOf: null, footnotes: [] };
  }
  const total = scoresOf(analysis);
  const byFamily = once(() =>
    families.map(
      ({ start, end }) => (families.length > 1 ? scoresOf(analysis, start, end) : total).scores,
    ),
  );
  const [pairOf, options] = [comparePairs(analysis), once(() => effectsOf(analysis))];
  const [answer, ...standing] = headline(analysis, total.scores, pairOf);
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
  const sentences = () => effectSentences(analysis, options());
  /** @type {Report["parts"]} */
  const parts = {
    cactus: () => figures([cactusPlot(analysis)]),
    ranking: () => [
      ...paragraphs(sentences().slice(0, LEADING_OPTIONS), "effect"),
      ...sections([rankingTable(analysis, total, Boolean(filterNote(analysis)))]),
      html(
        "section",
        { id: "command" },
        paragraphs(["This command gives the same figures:"], "aside"),
        commandBox(reportCommand(analysis)),
      ),
    ],
    pairs: () =>
      sections([
        pairsTable(
          analysis,
          ranking.slice(1).flatMap((other) => pairOf(ranking[0], other) ?? []),
        ),
      ]),
    families: () => sections([familiesTable(analysis, byFamily())]),
    effects: () => sections(effectsTables(analysis, options())),
    portfolios: () => sections([portfoliosTable(analysis)]),
    forests: () => [
      html("section", { id: "charts" }, html("h2", {}, "Charts")),
      ...figures(effectsPlots(analysis, options())),
    ],
    "family-charts": () => {
      const map = heatMap(analysis, byFamily(), footnotes, width);
      return [
        ...figures([par2Plot(analysis, byFamily())]),
        figureOf("heatmap", "the heat map", [scroller("Heat map", map)], map),
      ];
    },
    distributions: () => [
      ...figures([cdfPlot(analysis)]),
      ...figures([seedsPlot(analysis)], footnotesOfRuns),
    ],
    sweeps: () => {
      const { growth, satisfiable } = sweepPlots(analysis);
      return [...figures([satisfiable], notesOfRuns), ...figures(growth)];
    },
  };
  const findings = [
    ...paragraphs([answer], "headline"),
    ...paragraphs(standing),
    termsList(data.terms, ["PAR-2", ranking.length > 1 ? "p" : ""]),
    ...paragraphs([...warnings, ...notes], "warning"),
  ];
  return { conditions, findings, parts, pairOf, footnotes };
}
