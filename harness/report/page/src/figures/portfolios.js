// Which few engines make the best portfolio? As in `findings/portfolios.rs`.

import { MAX_COMPARED } from "./pairs.js";
import { VIRTUAL_BEST, amountCell, amountHeading } from "./standings.js";

const PORTFOLIO_SIZES = ["best engine", "best pair", "best triple"];

/** The sum of the lesser values, or any number from `bound` up once it has reached that.
 * @type {(a: Float64Array, b: Float64Array, bound: number) => number} */
function sumOfLesser(a, b, bound) {
  let total = 0;
  for (let at = 0; at < a.length && total < bound; at++) total += Math.min(a[at], b[at]);
  return total;
}

/** The `size` of `columns` with the least PAR-2, each instance at the cost of the best of them.
 * @type {(columns: Column[], size: number) => Column[]} */
function bestPortfolio(columns, size) {
  let best = { par2: Infinity, members: columns.slice(0, size) };
  const buffers = Array.from({ length: size }, () =>
    new Float64Array(columns[0].par2.length).fill(Infinity),
  );
  /** @type {(members: Column[], from: number) => void} */
  const extend = (members, from) => {
    const [least, next] = buffers.slice(members.length);
    for (const [offset, column] of columns.slice(from).entries()) {
      if (next) {
        for (let at = 0; at < least.length; at++) next[at] = Math.min(least[at], column.par2[at]);
        extend([...members, column], from + offset + 1);
      } else {
        const par2 = sumOfLesser(least, column.par2, best.par2);
        if (par2 < best.par2) best = { par2, members: [...members, column] };
      }
    }
  };
  extend([], 0);
  return best.members;
}

/** @type {(analysis: Analysis) => Table | null} */
export function portfoliosTable({ ranking, instances, metric }) {
  if (ranking.length < 3) return null;
  /** @type {(what: string, names: string, members: Column[]) => Cell[]} */
  const row = (what, names, members) => {
    let [solved, par2] = [0, 0];
    for (let at = 0; at < instances.length; at++) {
      let [isSolved, least] = [false, Infinity];
      for (const column of members) {
        isSolved ||= !Number.isNaN(column.costs[at]);
        least = Math.min(least, column.par2[at]);
      }
      solved += Number(isSolved);
      par2 += least;
    }
    return [what, names, String(solved), amountCell(metric, par2)];
  };
  const rows = PORTFOLIO_SIZES.slice(0, ranking.length - 1).map((what, at) => {
    const members = bestPortfolio(ranking.slice(0, MAX_COMPARED), at + 1);
    return row(what, members.map((column) => column.label).join(" + "), members);
  });
  const among = ranking.length > MAX_COMPARED ? ` among the best ${MAX_COMPARED}` : "";
  return {
    id: "portfolios",
    title: "Portfolios: those with the least PAR-2",
    header: ["portfolio", "engines", "solved", amountHeading("PAR-2", metric)],
    rows: [...rows, row(VIRTUAL_BEST, `all ${ranking.length}`, ranking)],
    notes: [
      `Each member has a core to itself. They are chosen${among} on these instances, and will gain less on others.`,
    ],
  };
}
