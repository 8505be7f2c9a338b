// Reads the runs that the page carries, column by column.

import { unpack } from "./unpack.js";

/** @type {(packed: string) => Promise<Measure>} */
async function unpackMeasure(packed) {
  const [measure, divisor, numbers] = await unpack(packed);
  const values = new Float64Array(numbers.length);
  for (let run = 0; run < values.length; run++) values[run] = (numbers[run] ?? NaN) / divisor;
  return { ...measure, values };
}

/** @type {(json: string) => Promise<Data>} */
export async function readData(json) {
  /** @type {{ parts: Record<string, string>, measures: string[] }} */
  const packed = JSON.parse(json);
  const part = async (/** @type {string[]} */ [name, text]) => [name, await unpack(text)];
  const [parts, measures] = await Promise.all([
    Promise.all(Object.entries(packed.parts).map(part)),
    Promise.all(packed.measures.map(unpackMeasure)),
  ]);
  const { head, ...columns } = Object.fromEntries(parts);
  const { entries, entry, engine, seed, ending, detail, origin, output } = columns;
  const length = entry.length;
  /** @type {Data} */
  const data = {
    entries,
    entry,
    engine,
    seed,
    ending,
    detail,
    origin,
    output,
    measures,
    length,
    starts: [],
    ...head,
  };
  for (let run = 0; run < length; run++) data.starts[entries[entry[run]].group] ??= run;
  data.starts.push(data.length);
  return data;
}

/** @type {<T>(column: Coded<T>, run: number) => T} */
export const valueAt = (column, run) => column.values[column.codes[run]];

/** @type {(data: Data, kind: LimitKind) => Measure} */
export const measureOf = (data, kind) => data.measures[{ wall: 0, cpu: 1, ticks: 3 }[kind]];
