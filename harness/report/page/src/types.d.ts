// What `data.rs` puts into the page, and what the scripts make of it.

type Answer = "sat" | "unsat";
type LimitKind = "wall" | "cpu" | "ticks";
type Limits = Record<LimitKind, number | null>;

interface Engine {
  spec: string;
  /** The spec without the name of its folder. */
  bareSpec: string;
  label: string;
  /** What charts call it. */
  short: string;
  /** The value of `-e` that selects it and no other. */
  argument: string;
  /** The engines of one grid differ only in their settings. */
  grid: string;
  settings: Record<string, string>;
}

interface Family {
  name: string;
  short: string;
  argument: string;
}

/** A number that runs have, such as their wall time or a counter. */
interface Measure {
  /** The value of `--metric` for it, if it can be one. */
  word: string | null;
  name: string;
  label: string;
  unit: string;
  floor: number;
  isTime: boolean;
  isExact: boolean;
  meansZero: boolean;
  /** By run; NaN where it was not measured. */
  values: Float64Array;
}

/** How a run ended. Many runs share one. */
interface Ending {
  status: string;
  verdict: string;
  answer: Answer | null;
  claimed: Answer | null;
  timing: "process" | "solving" | null;
  isSolved: boolean;
  isAlarming: boolean;
  isDeclined: boolean;
  isSkipped: boolean;
  isDue: boolean;
  earlierLimit: [LimitKind, number] | null;
}

/** An instance under one of its names. Of those of one group, the first says most. */
interface Entry {
  name: string;
  family: number;
  /** The entries of a group have the same content. */
  group: number;
  /** Its place in tables. */
  order: number;
  variables: number | null;
  clauses: number | null;
  parameter: string | null;
  isUnreadable: boolean;
  /** According to all runs, whatever the selection. */
  known: Answer | null;
}

/** A column with few distinct values. */
interface Coded<T> {
  values: T[];
  codes: number[];
}

interface Head {
  engines: Engine[];
  families: Family[];
  /** What the families go by, which `--by` may have chosen, and the flag that selects one. */
  groups: { by: string; plural: string; heading: string; flag: string };
  /** What `sources` have narrowed the instances to. */
  fixedFilters: string[];
  /** The engines that `--drop-losers` has stopped, and why they may be left out. */
  dropped: { spec: string; note: string }[];
  aside: string;
  /** What the short names of engines stand for. */
  remarks: string[];
  metric: string;
  experiments: Limits[];
  lowered: Limits;
  /** It stands for the limit of runs that have no manifest. */
  longestWall: number;
  ranksBySolved: boolean;
  /** What the report was narrowed to before the page got its runs. */
  narrowed: { engines: boolean; families: boolean; answer: Answer | null; silent: boolean };
  /** The arguments that name the runs. */
  sources: string[];
  warnings: { text: string; about: "load" | "bias" | "limit" | "silence" | null }[];
  wasBusy: boolean;
  isOverbooked: boolean;
  hasImports: boolean;
  missing: { engine: string; families: number[]; count: number }[];
  missingRemedy: string;
  /** Each with its meaning. */
  terms: [string, string][];
  /** Why some counters or some output are not in the page. */
  omissions: string[];
  rule: string;
  declined: string;
}

/** The runs are in the order of their groups, engines and seeds. */
interface Data extends Head {
  length: number;
  entries: Entry[];
  entry: number[];
  engine: number[];
  /** The codes rise with the seeds. */
  seed: Coded<string>;
  ending: Coded<Ending>;
  detail: Coded<string>;
  /** The manifest by which the run can be repeated, and its name for the instance if that is another. */
  origin: Coded<[string, string | null] | null>;
  output: Coded<string | null>;
  /** The first four are wall time, CPU time, memory and ticks. */
  measures: Measure[];
  /** Where the runs of each group start, and where the last ends. */
  starts: number[];
}

interface Limit {
  kind: LimitKind;
  amount: number;
}

/** What the reader has chosen to see the figures of. */
interface Choice {
  engines: boolean[];
  families: boolean[];
  answer: Answer | null;
  metric: Measure;
  limit: Limit | null;
}

/** The runs under a choice. */
interface Runs {
  data: Data;
  choice: Choice;
  /** By run: whether it is chosen, and whether it is beyond the lower limit. */
  isKept: Uint8Array;
  isCut: Uint8Array;
  /** Each of `Data.ending`, and after it what a cut makes of it. */
  endings: Ending[];
  experiments: Limits[];
  /** The engines that are left out as they do not measure the metric. */
  silent: number[];
}

/** One engine on the ranked instances. */
interface Column {
  /** Its position in `Data.engines`. */
  engine: number;
  label: string;
  par2: Float64Array;
  /** NaN unless every seed solves the instance. */
  costs: Float64Array;
  /** Of the mean cost, with just the limit for an unsolved run. */
  logs: Float64Array;
  /** Whether any seed solves it. */
  isFound: Uint8Array;
  isDeclined: Uint8Array;
  alarms: number;
  /** The instances that it has no run for. */
  lacking: number;
  /** Its runs with seeds that another engine lacks. */
  spare: number;
}

interface Instance {
  entry: Entry;
  answer: Answer | null;
  /** The most that an engine has. */
  seeds: number;
}

interface Analysis extends Runs {
  metric: Measure;
  limit: number;
  hasLimit: boolean;
  rounding: number | null;
  floor: number;
  cutoff: Limits;
  /** By run: its cost if it solves its instance, and else NaN. */
  costs: Float64Array;
  /** By run: whether it has a figure, and whether that is in the ranking. */
  counts: Uint8Array;
  isRanked: Uint8Array;
  /** In the order of their names, and best first. */
  columns: Column[];
  ranking: Column[];
  /** Those that every engine has. */
  instances: Instance[];
  /** The instances of each family. */
  families: { family: Family; start: number; end: number }[];
  unranked: number;
  repeated: number;
}

interface Score {
  solved: number;
  sat: number;
  unsat: number;
  partly: number;
  declined: number;
  par2: number;
  par2Tried: number;
  wins: number;
  unique: number;
  contribution: number;
}

interface Ratio {
  count: number;
  mean: number;
  interval: [number, number] | null;
}

interface Pair {
  columns: [Column, Column];
  /** Of the second's cost to the first's. */
  ratio: Ratio | null;
  lean: number;
  /** Corrected for the number of pairs. */
  p: number;
  unsolved: [number, number];
}

interface Effect {
  grid: string;
  option: string;
  value: string;
  reference: string;
  overall: Ratio;
  p: number;
  /** In the order of `Analysis.families`. */
  byFamily: (Ratio | null)[];
}

interface RichCell {
  text: string;
  /** Its columns in a CSV file, where they are not just the text. */
  csv?: (string | number)[];
  isBest?: boolean;
  /** Whether the text is the name of an instance, which a click opens. */
  isInstance?: boolean;
}
type Cell = string | RichCell;

interface Table {
  id: string;
  title: string;
  header: Cell[];
  rows: Cell[][];
  findings?: string[];
  notes?: string[];
}

interface Axis {
  label: string;
  low: number;
  high: number;
  isLog: boolean;
  /** An axis of names has a row for each, at 0, 1, and so on. */
  names?: string[];
  isWhole?: boolean;
}

/** What a point stands for. */
interface Meaning {
  text: string;
  instance?: string;
}

interface Series {
  /** One without a name is not in the legend. */
  name: string;
  /** The number of its colour and marker; null for what is no engine. */
  style: number | null;
  /** A NaN in `ys` is a gap. */
  xs: ArrayLike<number>;
  ys: ArrayLike<number>;
  /** By point, an interval along x. */
  ranges?: ([number, number] | null)[];
  meaning: (point: number) => Meaning;
}

interface Plot {
  id: string;
  title: string;
  x: Axis;
  y: Axis;
  /** The first is drawn on top. */
  series: Series[];
  join: "lines" | "steps" | "none";
  footnotes: string[];
  /** Makes it square, with the line on which x and y are equal. */
  hasDiagonal?: boolean;
  /** Thin lines at these values, each with a word. */
  upright?: [number, string] | null;
  level?: [number, string] | null;
}

/** Where the points of a series lie in its drawing. */
interface Placed {
  series: Series;
  xs: Float64Array;
  ys: Float64Array;
  group: SVGElement;
}

interface Drawing {
  svg: SVGElement;
  placed: Placed[];
}
