// Runs arranged by instance and engine, with seeds folded together, as in `analysis.rs`.

// The loops over runs and instances unpack no arrays, here and in the other modules: that would
// take several times as long as their work.

import { endingOf } from "./runs.js";
import { scoreRuns } from "./scoring.js";
import { sum } from "./stats.js";

/** For each instance that has a run, the entry that says most about it, in the order of tables.
 * @type {(runs: Runs) => Entry[]} */
function keptEntries({ data, isKept }) {
  const entries = [];
  for (let group = 0; group + 1 < data.starts.length; group++) {
    let first = data.entries.length;
    for (let run = data.starts[group]; run < data.starts[group + 1]; run++) {
      if (isKept[run]) first = Math.min(first, data.entry[run]);
    }
    if (first < data.entries.length) entries.push(data.entries[first]);
  }
  return entries.filter((entry) => !entry.isUnreadable).sort((a, b) => a.order - b.order);
}

/** Folders that are joined may use one label for several specs, which then keep their full names.
 * @type {(data: Data, engines: number[]) => string[]} */
export function labelsAmong(data, engines) {
  const isShared = (/** @type {Engine} */ own) =>
    engines.map((at) => data.engines[at]).some((it) => it !== own && it.label === own.label);
  return data.engines.map((engine) => (isShared(engine) ? engine.spec : engine.label));
}

/** One for each engine that has a run that counts, with room for `size` instances.
 * @type {(data: Data, counts: Uint8Array, size: number) => Column[]} */
function emptyColumns(data, counts, size) {
  const isCounted = new Uint8Array(data.engines.length);
  for (let run = 0; run < data.length; run++) isCounted[data.engine[run]] |= counts[run];
  const engines = [...data.engines.keys()].filter((engine) => isCounted[engine]);
  const labels = labelsAmong(data, engines);
  return engines.map((engine) => {
    const [par2, costs, logs] = [0, 1, 2].map(() => new Float64Array(size));
    const [isFound, isDeclined] = [0, 1].map(() => new Uint8Array(size));
    const tallies = { alarms: 0, lacking: 0, spare: 0 };
    return { engine, label: labels[engine], par2, costs, logs, isFound, isDeclined, ...tallies };
  });
}

/** Folds the runs of an instance that every engine has into the next place of each column. Only the
 * seeds that all of them have count; if they have none in common, each keeps its own.
 * @type {(analysis: Analysis, entry: Entry, owners: Int32Array, hasCommon: boolean) => number} */
function foldSeeds(analysis, entry, owners, hasCommon) {
  const { data, columns, costs, counts, limit } = analysis;
  const place = analysis.instances.length;
  const end = data.starts[entry.group + 1];
  let run = data.starts[entry.group];
  let mostSeeds = 0;
  for (const column of columns) {
    let runs = 0;
    let solved = 0;
    let declined = 0;
    let seeds = 0;
    let lastSeed = -1;
    let par2 = 0;
    let capped = 0;
    for (; run < end && data.engine[run] <= column.engine; run++) {
      if (!counts[run]) continue;
      const seed = data.seed.codes[run];
      if (hasCommon && owners[seed] < columns.length) {
        column.spare++;
        continue;
      }
      const isSolved = !Number.isNaN(costs[run]);
      analysis.isRanked[run] = 1;
      runs++;
      solved += Number(isSolved);
      declined += Number(!isSolved && endingOf(analysis, run).isDeclined);
      seeds += Number(seed !== lastSeed);
      lastSeed = seed;
      par2 += isSolved ? costs[run] : 2 * limit;
      capped += isSolved ? costs[run] : limit;
    }
    column.par2[place] = par2 / runs;
    column.costs[place] = solved === runs ? par2 / runs : NaN;
    column.logs[place] = Math.log(Math.max(capped / runs, analysis.floor));
    column.isFound[place] = Number(solved > 0);
    column.isDeclined[place] = Number(declined === runs);
    analysis.repeated += runs - seeds;
    mostSeeds = Math.max(mostSeeds, seeds);
  }
  return mostSeeds;
}

/** @type {(analysis: Analysis, entries: Entry[]) => void} */
function addInstances(analysis, entries) {
  const { data, columns, counts, isKept } = analysis;
  const columnOf = data.engines.map((_, engine) => columns.find((it) => it.engine === engine));
  // By seed, how many engines have it on the present instance; by engine, the last group that it had.
  const owners = new Int32Array(data.seed.values.length);
  const lastGroup = new Int32Array(data.engines.length).fill(-1);
  for (const entry of entries) {
    const start = data.starts[entry.group];
    const end = data.starts[entry.group + 1];
    let engines = 0;
    let lastSeed = -1;
    let hasCommon = false;
    let answer = /** @type {Answer | null} */ (null);
    for (let run = start; run < end; run++) {
      if (!isKept[run]) continue;
      const ending = endingOf(analysis, run);
      const engine = data.engine[run];
      const seed = data.seed.codes[run];
      const column = columnOf[engine];
      if (ending.isSolved) answer ??= ending.answer;
      if (ending.isAlarming && column) column.alarms++;
      if (!counts[run]) continue;
      const isNewEngine = lastGroup[engine] !== entry.group;
      engines += Number(isNewEngine);
      if ((isNewEngine || seed !== lastSeed) && ++owners[seed] === columns.length) hasCommon = true;
      lastGroup[engine] = entry.group;
      lastSeed = seed;
    }
    if (engines > 0 && engines === columns.length) {
      analysis.instances.push({
        entry,
        answer,
        seeds: foldSeeds(analysis, entry, owners, hasCommon),
      });
    } else {
      analysis.unranked++;
      for (const column of columns)
        column.lacking += Number(lastGroup[column.engine] !== entry.group);
    }
    for (let run = start; run < end; run++) owners[data.seed.codes[run]] = 0;
  }
}

/** @type {(analysis: Analysis) => Column[]} */
function rank({ data, columns }) {
  const totals = columns.map((column) => {
    let solved = 0;
    for (let at = 0; at < column.costs.length; at++)
      solved += Number(!Number.isNaN(column.costs[at]));
    return { column, solved, par2: sum(column.par2) };
  });
  totals.sort((a, b) => {
    const [bySolved, byPar2] = [b.solved - a.solved, a.par2 - b.par2];
    return data.ranksBySolved ? bySolved || byPar2 : byPar2 || bySolved;
  });
  return totals.map(({ column }) => column);
}

/** @type {(runs: Runs) => Analysis} */
export function analyse(runs) {
  const [{ data, choice }, scored, entries] = [runs, scoreRuns(runs), keptEntries(runs)];
  /** @type {Analysis} */
  const analysis = {
    ...runs,
    ...scored,
    metric: choice.metric,
    floor: scored.rounding ?? choice.metric.floor,
    isRanked: new Uint8Array(data.length),
    columns: emptyColumns(data, scored.counts, entries.length),
    ranking: [],
    instances: [],
    families: [],
    unranked: 0,
    repeated: 0,
  };
  addInstances(analysis, entries);
  const size = analysis.instances.length;
  for (const column of analysis.columns) {
    for (const key of /** @type {const} */ (["par2", "costs", "logs"])) {
      column[key] = column[key].subarray(0, size);
    }
  }
  for (let start = 0, end = 0; start < size; start = end) {
    const { family } = analysis.instances[start].entry;
    while (end < size && analysis.instances[end].entry.family === family) end++;
    analysis.families.push({ family: data.families[family], start, end });
  }
  analysis.ranking = rank(analysis);
  return analysis;
}
