// Any two engines: their scatter plot, and the instances on which they differ most.

import { scatterPlot, sizePlot } from "../charts/scatter.js";
import { html, menu, paragraphs, refill } from "../dom.js";
import { logRatio, pairSentence } from "../figures/pairs.js";
import { amountCell, amountHeading } from "../figures/standings.js";
import { count, short } from "../format.js";
import { address, go } from "./address.js";
import { plotFigure } from "./figure.js";
import { tableSection } from "./table.js";

/** For each of the two engines. */
const MOST_DIFFERENCES = 5;
/** Longer labels would leave no room for the instances, so their columns are named by their axes. */
const MAX_HEADING = 12;
/** From this width, the list stands beside the plot. */
const BESIDE_WIDTH = 860;

/** The instances on which `better` gains most over `worse`, the largest gain first; and all that it gains on.
 * @type {(better: Column, worse: Column) => { largest: number[][], total: number }} */
function gains(better, worse) {
  let [largest, total] = [/** @type {number[][]} */ ([]), 0];
  for (let at = 0; at < better.costs.length; at++) {
    const log = logRatio(better, worse, at);
    total += Number(log > 0);
    if (log > (largest[MOST_DIFFERENCES - 1]?.[1] ?? 0)) {
      largest = [...largest, [at, log]].sort((a, b) => b[1] - a[1]).slice(0, MOST_DIFFERENCES);
    }
  }
  return { largest, total };
}

/** @type {(analysis: Analysis, across: Column, up: Column) => Table} */
function differences({ instances, metric }, across, up) {
  const sides = [
    [across, up],
    [up, across],
  ].map(([better, worse]) => ({ better, worse, ...gains(better, worse) }));
  /** @type {(column: Column, at: number) => Cell} */
  const cost = ({ costs }, at) =>
    Number.isNaN(costs[at]) ? "unsolved" : amountCell(metric, costs[at]);
  /** @type {(column: Column, axis: string) => Cell} */
  const heading = ({ label }, axis) => {
    const isShort = Math.max(across.label.length, up.label.length) <= MAX_HEADING;
    return { ...amountHeading(isShort ? label : axis, metric), csv: [`${label} (${metric.unit})`] };
  };
  const rows = sides.flatMap(({ worse, largest }) =>
    largest.map(([at, log]) => [
      { text: instances[at].entry.name, isInstance: true },
      ...[across, up].map((column) => cost(column, at)),
      {
        text: `${Number.isNaN(worse.costs[at]) ? "≥ " : ""}${short(Math.exp(log))}`,
        csv: [Math.exp(log)],
      },
    ]),
  );
  return {
    id: "differences",
    title: "Largest differences",
    header: ["instance", heading(across, "across"), heading(up, "up"), "factor"],
    rows,
    findings: [
      `${across.label} is cheaper on ${count(sides[0].total, "instance")}, ${up.label} on ${sides[1].total}.`,
    ],
  };
}

/** Returns the section, and what brings it up to date.
 * @type {() => { element: HTMLElement, show: (analysis: Analysis, pairOf: (a: Column, b: Column) => Pair | null, footnotes: string[], width: number) => void }} */
export function pairSection() {
  const keys = ["across", "up"];
  const menus = keys.map((key) => menu([], (spec) => go({ [key]: spec }), { name: key }));
  const choosers = html(
    "p",
    { class: "pager" },
    html("label", {}, "Across", menus[0]),
    html("label", {}, "Up", menus[1]),
  );
  const [title, content] = [html("h2"), html("div")];
  return {
    element: html("section", { id: "two-engines" }, title, choosers, content),
    show(analysis, pairOf, footnotes, width) {
      const { ranking, data } = analysis;
      const spec = (/** @type {Column} */ column) => data.engines[column.engine].spec;
      const [wantedAcross, wantedUp] = keys.map((key) =>
        ranking.find((it) => spec(it) === address().get(key)),
      );
      const across = wantedAcross ?? ranking.find((it) => it !== wantedUp) ?? ranking[0];
      const up = wantedUp ?? ranking.find((it) => it !== across);
      choosers.hidden = ranking.length < 2;
      title.textContent = up && !choosers.hidden ? "Two engines" : "Cost against size";
      if (!up || choosers.hidden)
        return refill(content, plotFigure(sizePlot(analysis), footnotes, width));
      for (const [at, chosen] of [across, up].entries()) {
        refill(
          menus[at],
          ranking.map((it) =>
            html("option", { value: spec(it), selected: it === chosen }, it.label),
          ),
        );
      }
      const [pair, isBeside] = [pairOf(across, up), width >= BESIDE_WIDTH];
      const plot = plotFigure(
        scatterPlot(analysis, across, up),
        footnotes,
        Math.min(isBeside ? width / 2 - 12 : width, 560),
      );
      const list = tableSection(differences(analysis, across, up), data.terms, "h3");
      refill(
        content,
        paragraphs(pair ? [pairSentence(analysis, pair)] : []),
        html("div", { class: isBeside && "beside" }, plot, list),
      );
    },
  };
}
