// Seeded result folders.

import { write } from "./support.js";

/** Numbers in [0, 1), by the Park–Miller generator. */
export function randomOf(seed) {
  let state = 1 + ((seed * 7919 + 12345) % 2147483646);
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  next();
  return next;
}

/** A folder of `rows`, which are objects with columns for keys. `experiment` and `more` go into its manifest. */
export function store(name, rows, experiment = { timeout_s: 10 }, more = {}) {
  const columns = Object.keys(rows[0]);
  const line = (values) =>
    values.map((value) => `"${String(value).replaceAll('"', '""')}"`).join(",");
  write(
    `${name}/runs.csv`,
    [columns, ...rows.map((row) => columns.map((key) => row[key]))].map(line).join("\n") + "\n",
  );
  const hardware = [{ cpu: "Example CPU", cores: 8, memory_kib: 1 << 24, system: "linux" }];
  const manifest = { format_version: 1, started: "2026-03-01T10:00:00Z", hardware, experiment };
  if (experiment) write(`${name}/manifest.json`, JSON.stringify({ ...manifest, ...more }));
}

/** The specs of a grid of up to 42 points. */
export const grid = (size) =>
  Array.from({ length: size }, (_, at) => {
    const [branch, restart] = [
      ["vsids", "vmtf", "chb"][at % 3],
      ["luby", "glucose"][Math.floor(at / 3) % 2],
    ];
    return `cdcl:branch=${branch},restart=${restart}${at < 6 ? "" : `,reduce-interval=${100 * Math.floor(at / 6)}`}`;
  });

/** Runs whose costs spread over several powers of ten, with timeouts at `limit`. */
export function runsOf({
  seed = 1,
  engines,
  families = ["uf250", "uuf250", "miter"],
  size = 20,
  seeds = 1,
  digits = 6,
  limit = 10,
  counters = 1,
}) {
  const [random, rows] = [randomOf(seed), []];
  const speeds = engines.map((_, at) => 1 + at / 4 + random());
  for (const [number, family] of families.entries()) {
    for (let index = 0; index < size; index++) {
      const [hardness, answer] = [
        10 ** (3.5 * random() - 3 + index / size),
        ["sat", "unsat"][number < 2 ? number : index % 2],
      ];
      for (const [at, engine] of engines.entries()) {
        for (let own = 0; own < seeds; own++) {
          const time = Math.min(hardness * speeds[at] * 4 ** (random() - 0.5), limit);
          const work = (rate) => Math.round(time * rate * (0.5 + random()));
          rows.push({
            instance: `${family}/${family}-${index}.cnf`,
            family,
            engine,
            seed: own,
            status: time < limit ? answer : "timeout",
            wall_s: time.toFixed(digits),
            cpu_s: (time * (0.9 + 0.1 * random())).toFixed(digits),
            peak_memory_kib: 8000 + work(3000),
            ticks: work(2e8),
            decisions: work(1e5),
            propagations: work(1e7),
            conflicts: work(3e4),
            instance_hash: `x${number}-${index}`,
            variables: 50 * (1 + (index % 4)),
            clauses: 200 + 10 * index,
            counter_values: Array.from(
              { length: counters },
              (_, it) => `restarts${it || ""}=${work(300 * 4 ** (it % 4))}`,
            ).join(" "),
            timing_basis: "solving",
          });
        }
      }
    }
  }
  return rows;
}

/** Drops some runs, and gives others all that can go wrong. */
export function spoiled(rows, seed) {
  const random = randomOf(seed);
  const spoil = (row) => {
    const luck = random();
    if (luck < 0.02) return [];
    if (luck < 0.03) return { ...row, status: "crash" };
    if (luck < 0.04) return { ...row, status: "error" };
    if (luck < 0.045) return { ...row, status: row.status === "sat" ? "unsat" : "sat" };
    if (luck < 0.07) return { ...row, status: "declined" };
    if (luck < 0.08) return { ...row, peak_memory_kib: "" };
    if (luck < 0.1) return [row, { ...row, instance: `c/${luck}.cnf`, wall_s: row.wall_s / 2 }];
    return row;
  };
  const outside = {
    ticks: "",
    decisions: "",
    propagations: "",
    counter_values: "",
    timing_basis: "process",
  };
  return rows
    .flatMap(spoil)
    .map((row) => (row.engine === "outside" ? { ...row, ...outside } : row));
}
