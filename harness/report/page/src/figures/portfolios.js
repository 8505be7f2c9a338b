// Which few engines make the best portfolio? As in `findings/portfolios.rs`.

import { MAX_COMPARED } from "./pairs.js";
import { VIRTUAL_BEST, amountCell, amountHeading } from "./standings.js";

const PORTFOLIO_SIZES = ["best engine", "best pair", "best triple"];
const FEW_ENGINES = 8;

/** How much more than the best each engine pays for each instance, the dearest instances first.
 * @type {(columns: Column[]) => Float64Array[]} */
function regretsOf(columns) {
  const [least, total] = [columns[0].par2.slice(), new Float64Array(columns[0].par2.length)];
  for (const { par2 } of columns) {
    for (let at = 0; at < least.length; at++) {
      least[at] = Math.min(least[at], par2[at]);
      total[at] += par2[at];
    }
  }
  const order = [...least.keys()];
  // With few engines there are few portfolios to drop.
  if (columns.length > FEW_ENGINES)
    order.sort((a, b) => total[b] - total[a] - columns.length * (least[b] - least[a]));
  return columns.map(({ par2 }) => {
    const regrets = new Float64Array(least.length);
    for (let at = 0; at < order.length; at++) regrets[at] = par2[order[at]] - least[order[at]];
    return regrets;
  });
}

/** The sum of the least of up to three values, or any number above `bound` once it is past that.
 * @type {(lists: Float64Array[], bound: number) => number} */
function sumOfLeast(lists, bound) {
  const [a, b = a, c = a] = lists;
  let total = 0;
  for (let at = 0; at < a.length && total <= bound; at++) total += Math.min(a[at], b[at], c[at]);
  return total;
}

/** The `size` of `columns` with the least PAR-2, each instance at the cost of the best of them. Most
 * portfolios are dropped after a few instances, as their regret is already more than the best one's.
 * @type {(columns: Column[], regrets: Float64Array[], size: number) => Column[]} */
function bestPortfolio(columns, regrets, size) {
  let best = { par2: Infinity, bound: Infinity, members: [0] };
  /** @type {(members: number[]) => void} */
  const extend = (members) => {
    if (members.length < size) {
      for (let next = (members.at(-1) ?? -1) + 1; next < columns.length; next++)
        extend([...members, next]);
      return;
    }
    const regret = sumOfLeast(
      members.map((at) => regrets[at]),
      best.bound,
    );
    if (regret > best.bound) return;
    const par2 = sumOfLeast(
      members.map((at) => columns[at].par2),
      Infinity,
    );
    // The bound allows for the rounding of sums in another order.
    if (par2 < best.par2) best = { par2, bound: regret + 1e-9 * par2, members };
  };
  extend([]);
  return best.members.map((at) => columns[at]);
}

/** @type {(analysis: Analysis) => Table | null} */
export function portfoliosTable({ ranking, instances, metric }) {
  if (ranking.length < 3) return null;
  /** @type {(what: string, names: string, members: Column[]) => Cell[]} */
  const row = (what, names, members) => {
    let [solved, par2] = [0, 0];
    for (let at = 0; at < instances.length; at++) {
      let isSolved = false;
      let least = Infinity;
      for (const column of members) {
        isSolved ||= !Number.isNaN(column.costs[at]);
        least = Math.min(least, column.par2[at]);
      }
      solved += Number(isSolved);
      par2 += least;
    }
    return [what, names, String(solved), amountCell(metric, par2)];
  };
  const compared = ranking.slice(0, MAX_COMPARED);
  const regrets = regretsOf(compared);
  const rows = PORTFOLIO_SIZES.slice(0, ranking.length - 1).map((what, at) => {
    const members = bestPortfolio(compared, regrets, at + 1);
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
