// Scores of engines over a set of instances, and the tables made of them, as in `standings.rs`.

import { amountText, count, short } from "../format.js";
import { meanIntervals } from "./bootstrap.js";
import { rankingNotes } from "./notes.js";

export const VIRTUAL_BEST = "virtual best";

/** @type {() => Score} */
const noScore = () => ({
  solved: 0,
  sat: 0,
  unsat: 0,
  partly: 0,
  declined: 0,
  par2: 0,
  par2Tried: 0,
  wins: 0,
  unique: 0,
  contribution: 0,
});

/** @type {(score: Score, answer: Answer | null) => void} */
function addSolved(score, answer) {
  score.solved++;
  if (answer === "sat") score.sat++;
  if (answer === "unsat") score.unsat++;
}

/** The score of each engine in the order of the ranking, and that of the best for each instance.
 * @type {(analysis: Analysis, start?: number, end?: number) => { scores: Score[], best: Score }} */
export function scoresOf({ ranking, instances, limit }, start = 0, end = instances.length) {
  const [scores, best] = [ranking.map(noScore), noScore()];
  for (let at = start; at < end; at++) {
    const { answer } = instances[at];
    let cheapest = -1;
    let leastCost = Infinity;
    let nextCost = Infinity;
    let finders = 0;
    let declined = 0;
    let leader = 0;
    let leastPar2 = Infinity;
    let nextPar2 = Infinity;
    for (let rank = 0; rank < ranking.length; rank++) {
      const column = ranking[rank];
      const score = scores[rank];
      const cost = column.costs[at];
      const par2 = column.par2[at];
      if (Number.isNaN(cost)) score.partly += column.isFound[at];
      else addSolved(score, answer);
      score.declined += column.isDeclined[at];
      score.par2 += par2;
      score.par2Tried += column.isDeclined[at] ? 0 : par2;
      finders += column.isFound[at];
      declined += column.isDeclined[at];
      if (cost < nextCost) nextCost = Math.max(cost, leastCost);
      if (cost < leastCost) {
        cheapest = rank;
        leastCost = cost;
      }
      if (par2 < nextPar2) nextPar2 = Math.max(par2, leastPar2);
      if (par2 < leastPar2) {
        leader = rank;
        leastPar2 = par2;
      }
    }
    if (cheapest >= 0) {
      scores[cheapest].wins += Number(leastCost < nextCost);
      scores[cheapest].unique += Number(finders === 1);
      addSolved(best, answer);
    } else {
      best.partly += Number(finders > 0);
    }
    best.declined += Number(declined === ranking.length);
    best.par2 += leastPar2;
    scores[leader].contribution += Math.max(
      (ranking.length > 1 ? nextPar2 : 2 * limit) - leastPar2,
      0,
    );
  }
  return { scores, best };
}

/** @type {(metric: Measure, value: number) => RichCell} */
export const amountCell = (metric, value) => ({ text: amountText(metric, value), csv: [value] });

/** The head of a column of amounts.
 * @type {(name: string, metric: Measure) => RichCell} */
export function amountHeading(name, metric) {
  const full = `${name} (${metric.unit})`;
  return { text: metric.isTime ? name : full, csv: [full] };
}

/** @type {(analysis: Analysis, total: { scores: Score[], best: Score }, isFiltered: boolean) => Table} */
export function rankingTable(analysis, { scores, best }, isFiltered) {
  const { data, metric, ranking, instances } = analysis;
  /** @type {("sat" | "unsat" | "partly" | "declined")[]} */
  const tallies = ["sat", "unsat", "partly", "declined"];
  const shown = tallies.filter((key, at) => at < 2 || scores.some((score) => score[key] > 0));
  const mostSolved = Math.max(...scores.map((score) => score.solved));
  const leastPar2 = Math.min(...scores.map((score) => score.par2));
  /** @type {(name: string, score: Score, competes: boolean) => Cell[]} */
  const common = (name, score, competes) => [
    name,
    { text: String(score.solved), isBest: competes && score.solved === mostSolved },
    ...shown.map((key) => String(score[key])),
    { ...amountCell(metric, score.par2), isBest: competes && score.par2 === leastPar2 },
  ];
  const intervals = meanIntervals(ranking.map((column) => column.par2));
  const rows = ranking.map((column, rank) => {
    const score = scores[rank];
    const ends = intervals[rank]?.map((mean) => Math.max(mean, 0) * instances.length);
    return [
      ...common(column.label, score, scores.length > 1),
      ...[score.wins, score.unique, column.alarms].map(String),
      {
        text: ends?.map((end) => amountText(metric, end)).join(" to ") ?? "",
        csv: ends ?? ["", ""],
      },
      amountCell(metric, score.contribution),
      ...(data.hasImports ? [amountCell(metric, score.par2 / instances.length)] : []),
    ];
  });
  if (rows.length > 1) rows.push(common(VIRTUAL_BEST, best, false));
  const bound = `${analysis.hasLimit ? "limit" : "at most"} ${short(analysis.limit)} ${metric.unit}`;
  const about = [count(instances.length, "instance"), metric.name, bound];
  const csv = ["low", "high"].map((end) => `PAR-2, ${end} (${metric.unit})`);
  return {
    id: "ranking",
    title: `Ranking: ${about.join(", ")}${isFiltered ? ", filtered" : ""}`,
    header: [
      ...["engine", "solved", ...shown, amountHeading("PAR-2", metric), "wins", "unique", "wrong"],
      { text: "PAR-2, 95% interval", csv },
      amountHeading("contribution", metric),
      ...(data.hasImports ? [amountHeading("mean PAR-2", metric)] : []),
    ],
    rows,
    notes: rankingNotes(analysis),
  };
}

/** `scores` has those of each family.
 * @type {(analysis: Analysis, scores: Score[][]) => Table} */
export function familiesTable({ data, metric, ranking, families }, scores) {
  const rows = families.map(({ family, start, end }, at) => {
    const least = Math.min(
      ...scores[at].map((score) => (score.solved > 0 ? score.par2 : Infinity)),
    );
    const cells = scores[at].map(({ par2, solved, declined }) => ({
      text: `${amountText(metric, par2)} (${solved}${declined > 0 ? `, ${declined} declined` : ""})`,
      csv: [par2, solved, declined],
      isBest: ranking.length > 1 && par2 === least,
    }));
    return [family.name, String(end - start), ...cells];
  });
  const parts = [`PAR-2 (${metric.unit})`, "solved", "declined"];
  const names = ranking.map(({ label }) => ({
    text: label,
    csv: parts.map((it) => `${label}: ${it}`),
  }));
  return {
    id: "families",
    title: `${data.groups.heading}: PAR-2 (solved)`,
    header: [data.groups.by, "instances", ...names],
    rows,
  };
}
