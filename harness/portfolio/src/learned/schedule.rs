//! From weighted examples to the schedule with the least expected cost on them.
//!
//! A schedule is some runs by growing length, and then one engine for the rest of the time. It is found by
//! local search, in which an engine is worth what it solves of the examples that the others leave.

/// The lengths that a run before the last may have, as parts of the limit.
const LENGTHS: [f32; 13] =
    [0.0003, 0.001, 0.003, 0.007, 0.015, 0.03, 0.06, 0.1, 0.14, 0.2, 0.3, 0.4, 0.5];
/// The last run has at least this part of the limit. Finer schedules suit the examples, and no others.
const LEAST_REST: f32 = 0.4;
/// A new instance is not its example. An engine fails on it this often, however easy the example was.
/// A higher chance would make copies of the best engine look like complements.
const SURPRISE: f32 = 0.002;
/// Any engine solves an easy example, but who leads on it tells of harder ones. So it counts again, with
/// times that are so much longer and with this part of its weight.
const HARDER: f32 = 5.0;
const HARDER_WEIGHT: f32 = 0.2;
/// A change must save this part of the expected cost. Less would only fit the examples' luck.
const LEAST_GAIN: f32 = 0.002;
/// The search starts from each of so many of the best engines alone.
const STARTS: usize = 2;
/// Examples of less weight are lumped together, which bounds the work for any number of them.
const LEAST_WEIGHT: f32 = 1.0 / 500.0;
/// An engine gets a further core if it solves this share of what the earlier cores leave.
const WORTH_A_CORE: f32 = 0.05;

/// One run of a schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// Its position among the engines.
    pub engine: usize,
    /// How long it may take.
    pub seconds: f64,
}

/// An engine, and its part of the limit.
type Run = (usize, f32);

#[derive(Clone)]
struct Draft {
    /// Each with its position in [`LENGTHS`], by which they are sorted.
    early: Vec<(usize, usize)>,
    last: usize,
}

impl Draft {
    fn rest(&self) -> f32 {
        1.0 - self.early.iter().map(|&(length, _)| LENGTHS[length]).sum::<f32>()
    }

    fn runs(&self) -> Vec<Run> {
        let early = self.early.iter().map(|&(length, engine)| (engine, LENGTHS[length]));
        early.chain([(self.last, self.rest())]).collect()
    }

    fn without(&self, position: usize) -> Self {
        let mut draft = self.clone();
        draft.early.remove(position);
        draft
    }

    fn with(mut self, length: usize, engine: usize) -> Self {
        let position = self.early.partition_point(|&run| run < (length, engine));
        self.early.insert(position, (length, engine));
        self
    }
}

/// The chance that a run of `length` fails on an instance whose example took `time`. The instance's own
/// time is taken to be log-logistic around that, so no run is cut off just where an example ended.
#[inline]
fn failure(time: f32, length: f32) -> f32 {
    // The power is the shape: nine in ten times are within a factor of two.
    1.0 - (1.0 - SURPRISE) / (1.0 + (time / length).powi(4))
}

/// In a fixed order that the compiler can still make vector code of.
fn sum(values: &[f32]) -> f32 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for block in blocks {
        sums = std::array::from_fn(|lane| sums[lane] + block[lane]);
    }
    sums.iter().chain(rest).sum()
}

/// What is expected of one instance.
pub struct Outlook {
    /// By engine and example, as parts of the limit. An unsolved run is infinite.
    times: Vec<Vec<f32>>,
    weights: Vec<f32>,
    /// Those that have no core yet.
    engines: Vec<usize>,
    limit_s: f64,
    penalty: f32,
}

impl Outlook {
    /// `examples` has each engine's seconds for each, and `weights` add up to 1. An unsolved instance costs
    /// `penalty` times the limit.
    pub fn new(examples: &[Vec<Option<f32>>], weights: &[f32], limit_s: f64, penalty: f64) -> Self {
        let engines = Vec::from_iter(0..examples.first().map_or(0, Vec::len));
        let (mut times, mut kept, mut lump) = (vec![Vec::new(); engines.len()], Vec::new(), 0.0);
        for (example, &own) in examples.iter().zip(weights) {
            let weight = match own {
                LEAST_WEIGHT.. => own,
                _ if lump + own >= LEAST_WEIGHT => std::mem::take(&mut lump) + own,
                _ => {
                    lump += own;
                    continue;
                }
            };
            let is_easy = example.iter().flatten().any(|time| HARDER * time < limit_s as f32);
            let harder = is_easy.then_some((HARDER, HARDER_WEIGHT * weight));
            for (factor, weight) in std::iter::once((1.0, weight)).chain(harder) {
                kept.push(weight);
                for (times, seconds) in times.iter_mut().zip(example) {
                    times.push(seconds.map_or(f32::INFINITY, |it| factor * it / limit_s as f32));
                }
            }
        }
        Self { times, weights: kept, engines, limit_s, penalty: penalty as f32 }
    }

    /// The expected cost, in limits, and the weight of each example that is left unsolved.
    fn play(&self, runs: &[Run]) -> (f32, Vec<f32>) {
        let (mut left, mut spent) = (self.weights.clone(), vec![0.0; self.weights.len()]);
        for (position, &(engine, length)) in runs.iter().enumerate() {
            // A second run adds only what the first was too short for.
            let earlier = runs[..position].iter().filter(|run| run.0 == engine).map(|run| run.1);
            let earlier = earlier.fold(0.0, f32::max).min(length);
            for ((left, spent), &time) in left.iter_mut().zip(&mut spent).zip(&self.times[engine]) {
                let known = if earlier > 0.0 { failure(time, earlier) } else { 1.0 };
                let fails = failure(time, length) / known;
                *spent += *left * (fails * length + (1.0 - fails) * time.min(length));
                *left *= fails;
            }
        }
        (sum(&spent) + sum(&left) * (self.penalty - 1.0), left)
    }

    /// The engine that leaves least of `left` after a run of `length`.
    fn complement(&self, left: &[f32], length: f32, draft: &Draft) -> Option<usize> {
        let mut after = vec![0.0; left.len()];
        let mut unsolved = |engine: usize| {
            for ((after, left), &time) in after.iter_mut().zip(left).zip(&self.times[engine]) {
                *after = left * failure(time, length);
            }
            (sum(&after), engine)
        };
        let is_new =
            |&engine: &usize| engine != draft.last && draft.early.iter().all(|run| run.1 != engine);
        let candidates = self.engines.iter().copied().filter(is_new).map(&mut unsolved);
        candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    fn neighbours(&self, draft: &Draft) -> Vec<Draft> {
        let (left, mut drafts) = (self.play(&draft.runs()).1, Vec::new());
        for (length, &part) in LENGTHS.iter().enumerate() {
            let engines = self.complement(&left, part, draft).into_iter().chain([draft.last]);
            drafts.extend(engines.map(|engine| draft.clone().with(length, engine)));
        }
        for (position, &(length, engine)) in draft.early.iter().enumerate() {
            let others = draft.without(position);
            let lengths = length.saturating_sub(2)..LENGTHS.len().min(length + 3);
            let lengths = lengths.filter(|&other| other != length);
            drafts.extend(lengths.map(|length| others.clone().with(length, engine)));
            drafts.push(Draft { last: engine, ..others.clone() }.with(length, draft.last));
            drafts.push(others);
        }
        drafts.retain(|draft| draft.rest() >= LEAST_REST);
        drafts
    }

    fn priced(&self, draft: Draft) -> (f32, Draft) {
        (self.play(&draft.runs()).0, draft)
    }

    fn improved(&self, mut best: (f32, Draft)) -> (f32, Draft) {
        loop {
            let priced = self.neighbours(&best.1).into_iter().map(|draft| self.priced(draft));
            match priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(next) if next.0 < best.0 * (1.0 - LEAST_GAIN) => best = next,
                _ => return best,
            }
        }
    }

    /// Each engine alone, the best first.
    fn singles(&self) -> Vec<(f32, Draft)> {
        let alone = |&last: &usize| self.priced(Draft { early: Vec::new(), last });
        let mut singles = Vec::from_iter(self.engines.iter().map(alone));
        singles.sort_by(|a, b| a.0.total_cmp(&b.0));
        singles
    }

    /// `None` if no engine is left.
    fn best_draft(&self) -> Option<Draft> {
        let ends = self.singles().into_iter().take(STARTS).map(|start| self.improved(start));
        Some(ends.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }

    /// In whole microseconds, which add up to the limit.
    fn steps(&self, runs: &[Run]) -> Vec<Step> {
        let rounded = |value: f64| (value * 1e6).round().max(1.0) / 1e6;
        let mut rest = self.limit_s;
        let step = |(position, &(engine, part)): (usize, &Run)| {
            let is_last = position + 1 == runs.len();
            let seconds = rounded(if is_last { rest } else { rounded(part.into()) * self.limit_s });
            rest -= seconds;
            Step { engine, seconds }
        };
        runs.iter().enumerate().map(step).collect()
    }

    /// The schedule for one core.
    pub fn schedule(&self) -> Vec<Step> {
        self.best_draft().map_or(Vec::new(), |draft| self.steps(&draft.runs()))
    }

    /// A schedule for each of up to so many cores. Each but the last goes whole to the engine that is best
    /// on what the earlier ones leave. Cores that no engine is worth get none.
    pub fn schedules(mut self, cores: usize) -> Vec<Vec<Step>> {
        let mut schedules = Vec::new();
        for core in 1..=cores {
            let best_single = || self.singles().into_iter().next().map(|single| single.1);
            let Some(draft) = (if core < cores { best_single() } else { self.best_draft() }) else {
                break;
            };
            let left = self.play(&draft.runs()).1;
            let unsolved = sum(&left) / sum(&self.weights);
            if core > 1 && unsolved > 1.0 - WORTH_A_CORE {
                break;
            }
            schedules.push(self.steps(&draft.runs()));
            self.weights = left.iter().map(|weight| weight / unsolved).collect();
            self.engines.retain(|&engine| engine != draft.last);
        }
        schedules
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outlook(examples: &[([Option<f32>; 4], usize)]) -> Outlook {
        let copies = |&(times, count): &([Option<f32>; 4], usize)| vec![times.to_vec(); count];
        let examples = Vec::from_iter(examples.iter().flat_map(copies));
        let weights = vec![1.0 / examples.len() as f32; examples.len()];
        Outlook::new(&examples, &weights, 100.0, 10.0)
    }

    /// Engine 1 is nearly a copy of 0, engine 2 quickly solves what both miss, and 3 solves nothing.
    fn rivals(scale: usize) -> Outlook {
        outlook(&[
            ([Some(15.0), Some(18.0), None, None], 8 * scale),
            ([None, None, Some(0.5), None], 2 * scale),
        ])
    }

    #[test]
    fn a_short_run_of_the_complement_comes_before_the_best_engine() {
        for scale in [1, 1000] {
            let steps = rivals(scale).schedule();
            assert!(steps[0].engine == 2 && (0.5..15.0).contains(&steps[0].seconds), "{steps:?}");
            assert!(steps.iter().all(|step| step.engine != 3));
            assert!(steps.iter().any(|step| step.engine == 0 && step.seconds > 30.0));
            assert!((steps.iter().map(|step| step.seconds).sum::<f64>() - 100.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_second_core_goes_to_the_complement_and_none_to_an_idle_engine() {
        let lanes = rivals(1).schedules(8);
        assert_eq!(lanes, [0, 2, 1].map(|engine| [Step { engine, seconds: 100.0 }]));
        assert_eq!(rivals(1).schedules(1), [rivals(1).schedule()]);
    }

    #[test]
    fn without_any_hope_one_engine_still_has_the_whole_time() {
        let lanes = outlook(&[([None; 4], 3)]).schedules(2);
        assert_eq!(lanes, [[Step { engine: 0, seconds: 100.0 }]]);
    }
}
