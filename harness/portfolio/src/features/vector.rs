//! All features of an instance by name, for `satderby features` and for learned models.

use satderby_core::Problem;

use super::Features;
use super::counts::Counts;
use super::gates::Gates;
use super::probes::Probe;
use crate::dense::Dense;

/// The passes over a formula take about so many ticks for each literal.
const TICKS_PER_LITERAL: u64 = 4;

struct Survey {
    shape: Features,
    counts: Counts,
    gates: Gates,
    cdcl: Option<Probe>,
    walk: Option<Probe>,
}

impl Survey {
    fn of_clauses(&self, count: f64) -> f64 {
        count / self.shape.clauses as f64
    }
}

fn probed(probe: &Option<Probe>, value: impl Fn(&Probe) -> f64) -> f64 {
    probe.as_ref().map_or(f64::NAN, value)
}

/// One number that describes an instance.
pub struct Feature {
    /// Its column. Stored models name it, so it keeps its meaning.
    pub name: &'static str,
    /// In words.
    pub meaning: &'static str,
    /// Not finite if it is missing.
    value: fn(&Survey) -> f64,
}

macro_rules! features {
    ($($name:ident: $meaning:literal = $value:expr;)+) => {
        &[$(Feature { name: stringify!($name), meaning: $meaning, value: $value }),+]
    };
}

/// In the order of [`FeatureVector::values`].
pub const FEATURES: &[Feature] = features! {
    variables: "the number of variables that occur" = |it| it.counts.variables;
    clauses: "the number of clauses" = |it| it.shape.clauses as f64;
    literals: "the number of literals" = |it| it.shape.literals as f64;
    density: "the clauses for each variable" =
        |it| it.shape.clauses as f64 / it.counts.variables;
    length_mean: "the mean length of a clause" = |it| it.counts.length.mean();
    length_variation: "how much the clauses differ in length" = |it| it.counts.length.variation();
    length_max: "the length of the longest clause" = |it| it.counts.length.most;
    unit_share: "the share of unit clauses" = |it| it.of_clauses(it.counts.units);
    binary_share: "the share of binary clauses" = |it| it.shape.binary_share;
    ternary_share: "the share of ternary clauses" = |it| it.of_clauses(it.counts.ternaries);
    horn_share: "the share of Horn clauses" = |it| it.of_clauses(it.counts.horn);
    positive_clause_share: "the share of clauses without a negative literal" =
        |it| it.of_clauses(it.counts.all_positive);
    negative_clause_share: "the share of clauses without a positive literal" =
        |it| it.of_clauses(it.counts.all_negative);
    positive_share: "the share of positive literals" =
        |it| it.counts.positive_literals / it.shape.literals as f64;
    clause_imbalance: "how uneven the signs in a clause are, from 0 to 1" =
        |it| it.counts.clause_imbalance.mean();
    variable_imbalance: "how uneven the signs of a variable are, from 0 to 1" =
        |it| it.counts.variable_imbalance.mean();
    variable_imbalance_deviation: "how much the variables differ in the balance of their signs" =
        |it| it.counts.variable_imbalance.deviation();
    pure_share: "the share of variables with one sign only" =
        |it| it.counts.pure / it.counts.occurrences.count;
    occurrences_mean: "the mean degree of a variable in the variable-clause graph" =
        |it| it.counts.occurrences.mean();
    occurrences_variation: "how much the variables differ in their number of clauses" =
        |it| it.counts.occurrences.variation();
    occurrences_max: "the most clauses that one variable is in" = |it| it.counts.occurrences.most;
    horn_occurrences_variation: "how much the variables differ in their number of Horn clauses" =
        |it| it.counts.horn_occurrences.variation();
    degree_mean: "the mean degree in the variable graph, with parallel edges" =
        |it| it.counts.degree.mean();
    degree_variation: "how much the degrees in the variable graph differ" =
        |it| it.counts.degree.variation();
    degree_max: "the highest degree in the variable graph" = |it| it.counts.degree.most;
    dispersion: "how uneven the literals' frequencies are, where chance gives 1" =
        |it| it.shape.dispersion;
    pair_dispersion: "how uneven the frequencies of pairs of literals are, if all else looks random" =
        |it| it.shape.pair_dispersion.unwrap_or(f64::NAN);
    xor_share: "the share of clauses that belong to XORs" = |it| it.shape.xor_share;
    and_gate_share: "the share of longer clauses that define an AND or OR gate" =
        |it| it.gates.and_share;
    and_gate_inputs: "the mean number of inputs of an AND or OR gate" = |it| it.gates.inputs;
    exactly_one_share: "the share of longer clauses whose literals exclude each other" =
        |it| it.gates.exactly_one_share;
    cdcl_answers: "whether a short run of cdcl answers" =
        |it| probed(&it.cdcl, |probe| probe.has_answered.into());
    cdcl_conflicts: "the conflicts in a short run of cdcl" =
        |it| probed(&it.cdcl, |probe| probe.stats.conflicts as f64);
    cdcl_decisions: "the decisions for each conflict in a short run of cdcl" =
        |it| probed(&it.cdcl, |probe| probe.stats.decisions as f64 / probe.stats.conflicts as f64);
    cdcl_propagations: "the propagations for each decision in a short run of cdcl" =
        |it| probed(&it.cdcl, |probe| probe.stats.propagations as f64 / probe.stats.decisions as f64);
    walk_flips: "the flips in a short local search" =
        |it| probed(&it.walk, |probe| probe.stats.decisions as f64);
    walk_false: "the fewest false clauses in a short local search" =
        |it| probed(&it.walk, |probe| probe.false_clauses()[1]);
    walk_false_share: "the least share of false clauses in a short local search" =
        |it| it.of_clauses(probed(&it.walk, |probe| probe.false_clauses()[1]));
    walk_stagnation: "the share of its false clauses that a local search keeps in four times the time" =
        |it| probed(&it.walk, |probe| probe.false_clauses()[1] / probe.false_clauses()[0]);
};

/// The features of one instance. They depend on nothing but its clauses and their order.
#[derive(Clone, Debug, PartialEq)]
pub struct FeatureVector {
    /// One for each of [`FEATURES`], unless it is missing.
    pub values: Vec<Option<f32>>,
    /// The work that they took.
    pub ticks: u64,
}

impl FeatureVector {
    /// `None` unless `problem` is clauses, or a formula that engines get as clauses.
    pub fn of(problem: &Problem) -> Option<Self> {
        Self::of_dense(&Dense::new(problem))
    }

    pub(crate) fn of_dense(dense: &Dense) -> Option<Self> {
        let problem = dense.clausal();
        let cnf = problem.cnf().ok()?;
        let shape = Features::of(cnf);
        let survey = Survey {
            counts: Counts::of(cnf),
            gates: Gates::of(cnf, shape.binary_share),
            cdcl: Probe::of_cdcl(problem),
            walk: Probe::of_walk(problem),
            shape,
        };
        let value = |it: &Feature| Some((it.value)(&survey) as f32).filter(|it| it.is_finite());
        let probes = survey.cdcl.iter().chain(&survey.walk).map(|probe| probe.stats.ticks);
        let ticks = TICKS_PER_LITERAL * cnf.literal_count() as u64 + probes.sum::<u64>();
        Some(Self { values: FEATURES.iter().map(value).collect(), ticks })
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;
    use satderby_instances::Recipe;

    use super::*;

    fn features(cnf: Cnf) -> impl Fn(&str) -> Option<f32> {
        let problem = cnf.into();
        let vector = FeatureVector::of(&problem).unwrap();
        assert_eq!(FeatureVector::of(&problem).as_ref(), Some(&vector));
        move |name| vector.values[FEATURES.iter().position(|it| it.name == name).unwrap()]
    }

    #[test]
    fn a_gate_and_a_unit_have_the_values_that_counting_gives() {
        let of = features(Cnf::from_dimacs([&[1, -2, -3][..], &[-1, 2], &[-1, 3], &[1]]));
        for (name, value) in [
            ("variables", 3.0),
            ("literals", 8.0),
            ("length_mean", 2.0),
            ("length_variation", 0.5f32.sqrt() / 2.0),
            ("unit_share", 0.25),
            ("binary_share", 0.5),
            ("horn_share", 1.0),
            ("positive_clause_share", 0.25),
            ("positive_share", 0.5),
            ("clause_imbalance", 1.0 / 3.0),
            ("variable_imbalance", 0.0),
            ("occurrences_max", 4.0),
            ("degree_mean", 10.0 / 3.0),
            ("and_gate_share", 1.0),
            ("and_gate_inputs", 2.0),
            ("exactly_one_share", 0.0),
            ("cdcl_answers", 1.0),
            ("walk_false", 0.0),
        ] {
            assert!((of(name).unwrap() - value).abs() < 1e-6, "{name}: {:?}", of(name));
        }
        assert_eq!(of("cdcl_decisions"), None);
    }

    #[test]
    fn probes_tell_an_easy_formula_from_a_hard_one() {
        let of = |spec| features(Recipe::parse(spec).unwrap()[0].make(1).0);
        let (easy, hard) = (of("random:vars=300,ratio=3"), of("random:vars=300,ratio=6"));
        assert_eq!([easy("cdcl_answers"), easy("walk_false")], [Some(1.0), Some(0.0)]);
        assert!(hard("cdcl_answers") == Some(0.0) && hard("cdcl_conflicts") > Some(100.0));
        assert!(hard("walk_false") > Some(5.0) && hard("walk_stagnation") <= Some(1.0));
    }

    #[test]
    fn a_large_formula_has_its_gates_and_choices_but_no_probes() {
        let parts = |n: i32| {
            let [a, b, c, x, y, z] = [1, 2, 3, 4, 5, 6].map(|offset| 6 * n + offset);
            let gate = [vec![a, -b, -c], vec![-a, b], vec![-a, c]];
            gate.into_iter().chain([vec![x, y, z], vec![-x, -y], vec![-x, -z], vec![-y, -z]])
        };
        let mut cnf = Cnf::from_dimacs((0..80_000).flat_map(parts));
        assert!(cnf.pack());
        let of = features(cnf);
        for name in ["and_gate_share", "exactly_one_share"] {
            assert!((of(name).unwrap() - 0.5).abs() < 0.01, "{name}: {:?}", of(name));
        }
        assert_eq!([of("variables"), of("occurrences_max")], [Some(480_000.0), Some(3.0)]);
        assert!((of("occurrences_mean").unwrap() - 16.0 / 6.0).abs() < 0.01);
        assert_eq!([of("cdcl_answers"), of("walk_false")], [None; 2]);
    }

    #[test]
    fn variables_that_are_all_alike_do_not_differ_by_rounding() {
        let of = features(Recipe::parse("pigeonhole:holes=10").unwrap()[0].make(1).0);
        assert_eq!(of("variable_imbalance_deviation"), Some(0.0));
    }

    #[test]
    fn empty_and_sparse_formulas_have_features() {
        assert_eq!(features(Cnf::new(0))("length_mean"), None);
        assert_eq!(features(Cnf::from_dimacs([[0; 0]]))("length_max"), Some(0.0));
        assert_eq!(features(Cnf::from_dimacs([[1, 90_000_000]]))("variables"), Some(2.0));
    }
}
