//! Every engine and option against a plain enumerator, paused or not, with its proofs checked.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use satderby_check::{Checking, Evidence, Status, verify_model};
use satderby_core::{
    Answer, Cnf, Context, Domain, EngineInfo, Model, Options, Outcome, Problem, Stats, Var,
    expand_spec,
};
use satderby_instances::Recipe;
use satderby_portfolio::{ProofSettings, Registry, Settings, race};

/// Far more than any complete engine needs here.
const TICKS: u64 = 200_000_000;
const INCOMPLETE_TICKS: u64 = 30_000;

fn enumerate(clauses: &[Vec<i32>], variables: i32) -> Answer {
    let is_true = |row: u32, number: i32| (row >> (number.abs() - 1) & 1 == 1) == (number > 0);
    let is_model =
        |row: u32| clauses.iter().all(|clause| clause.iter().any(|&number| is_true(row, number)));
    if (0..1 << variables).any(is_model) { Answer::Sat } else { Answer::Unsat }
}

/// General, 2-SAT, Horn and XOR-rich clauses, with repeats, tautologies and now and then an empty one.
fn instances() -> impl Strategy<Value = (Vec<Vec<i32>>, i32)> {
    (1..=8i32, 0..4u8).prop_flat_map(|(variables, kind)| {
        let literal = (1..=variables, any::<bool>())
            .prop_map(|(number, sign)| if sign { number } else { -number });
        let lengths =
            prop_oneof![1 => Just(0), 10 => Just(1), 60 => Just(2), 200 => Just(3), 30 => Just(4)];
        let clause = lengths.prop_flat_map(move |len| prop::collection::vec(literal.clone(), len));
        let shape = move |mut clause: Vec<i32>| match (kind, &clause[..]) {
            (1, _) => vec![clause.into_iter().take(2).collect()],
            (2, _) => {
                clause.iter_mut().skip(1).for_each(|number| *number = -number.abs());
                vec![clause]
            }
            (3, &[a, b, c]) if a % 3 == 0 => {
                vec![vec![a, b, c], vec![a, -b, -c], vec![-a, b, -c], vec![-a, -b, c]]
            }
            _ => vec![clause],
        };
        prop::collection::vec(clause.prop_map(shape), 0..5 * variables as usize)
            .prop_map(move |groups| (groups.concat(), variables))
    })
}

/// The engine with its defaults, and with each value of each option; numbers take their bounds.
fn variants(engine: &EngineInfo) -> Vec<String> {
    // At its usual pace, cdcl would decide these instances before most techniques start.
    let has_pace = engine.options.iter().any(|option| option.name == "pace");
    let mut specs = vec![engine.name.to_owned()];
    // cdcl tests its tuned numbers itself, on instances that are large enough to reach them.
    for option in engine.options.iter().filter(|option| !option.is_tuned) {
        let values = match option.domain {
            Domain::Integer(low, high) => vec![low.to_string(), high.to_string()],
            Domain::Number(low, high) => vec![low.to_string(), high.to_string()],
            domain => domain.words().iter().map(ToString::to_string).collect(),
        };
        let pace = if has_pace && option.name != "pace" { ",pace=20000" } else { "" };
        specs.extend(
            values.iter().map(|value| format!("{}:{}={value}{pace}", engine.name, option.name)),
        );
    }
    specs
}

fn all_variants() -> Vec<(EngineInfo, String, Options)> {
    let mut engines = Registry::standard().engines().to_vec();
    engines.retain(|engine| engine.suits(satderby_core::Logic::Cnf) && engine.name != "all-sat");
    let parsed = |engine: EngineInfo| {
        variants(&engine).into_iter().map(move |spec| {
            (engine, spec.clone(), expand_spec(&spec, engine.options).unwrap().remove(0).options)
        })
    };
    engines.into_iter().flat_map(parsed).collect()
}

/// Runs in slices of `slice` ticks. `None` if the engine declines.
fn run(
    engine: &EngineInfo,
    options: &Options,
    problem: &Problem,
    limit: u64,
    slice: u64,
) -> Option<(Outcome, Stats)> {
    let mut running = (engine.build)(problem, options, Context::new(7)).ok()?;
    loop {
        let outcome = running.run(limit.min(running.stats().ticks.saturating_add(slice)));
        if outcome != Outcome::Paused || running.stats().ticks >= limit {
            return Some((outcome, running.stats()));
        }
    }
}

fn verified(problem: &Problem, spec: &str, threads: usize) -> (Status, Evidence) {
    let mut settings = Settings::default();
    (settings.proof, settings.ticks) =
        (Some(ProofSettings::for_checking(std::env::temp_dir())), Some(TICKS));
    (settings.threads, settings.is_isolated) = (threads, true);
    let mut result = race(problem, &Registry::standard().parse(spec).unwrap(), &settings);
    let position = result.winner().unwrap_or(0);
    let finish = &mut result.finishes[position];
    let mut checking = Checking::default();
    checking.every_lemma = true;
    finish.verify(problem, checking);
    assert!(finish.evidence != Evidence::BadProof, "{spec}: {}", finish.detail);
    (finish.status, finish.evidence)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 250, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn answers_match_the_enumerator_however_the_engine_is_paused((clauses, variables) in instances(), slice in 1..200u64) {
        let (problem, truth) = (Problem::from(Cnf::from_dimacs(&clauses)), enumerate(&clauses, variables));
        for (engine, spec, options) in all_variants() {
            let limit = if engine.is_complete { TICKS } else { INCOMPLETE_TICKS };
            let whole = run(&engine, &options, &problem, limit, u64::MAX);
            prop_assert_eq!(&run(&engine, &options, &problem, limit, slice), &whole, "{} paused", spec);
            match whole {
                Some((Outcome::Sat(model), _)) => prop_assert_eq!(verify_model(&problem, &model), Ok(()), "{}", spec),
                Some((Outcome::Unsat | Outcome::Shown(Answer::Unsat, _), _)) => prop_assert_eq!(truth, Answer::Unsat, "{}", spec),
                Some((outcome, _)) => prop_assert!(!engine.is_complete || spec == "symmetry:gain=64", "{spec}: {outcome:?}"),
                None => prop_assert!(["two-sat", "horn", "parity", "truth-table"].contains(&engine.name), "{spec} declines"),
            }
        }
    }

    #[test]
    fn projected_models_are_those_of_the_enumerator((clauses, variables) in instances(), mask in 0..256u32) {
        let mut cnf = Cnf::from_dimacs(&clauses);
        cnf.declare(variables as usize);
        let problem = Problem::from(cnf);
        let of_row = |row: u32| Model::from_fn(variables as usize, |var| row >> var.index() & 1 == 1);
        let rows = (0..1 << variables).filter(|&row| verify_model(&problem, &of_row(row)).is_ok());
        let expected: Vec<u32> = rows.map(|row| row & mask).collect::<BTreeSet<_>>().into_iter().collect();
        let shown: Vec<Var> = Var::range(variables as usize).filter(|var| mask >> var.index() & 1 == 1).collect();
        let mut settings = Settings::default();
        settings.counts = true;
        settings.projection = Some(shown.clone().into());
        settings.is_isolated = true;
        for spec in ["bdd", "bdd:order=appearance", "all-sat"] {
            let result = race(&problem, &Registry::standard().parse(spec).unwrap(), &settings);
            let (models, mut listed) = (result.finishes[0].models().unwrap(), Vec::new());
            models.for_each(|model| {
                assert_eq!(verify_model(&problem, model), Ok(()), "{spec}");
                listed.push(shown.iter().map(|var| u32::from(model.is_true(var.lit(true))) << var.index()).sum::<u32>());
                ControlFlow::Continue(())
            });
            listed.sort_unstable();
            prop_assert_eq!((&listed, models.count()), (&expected, &expected.len().into()), "{}", spec);
        }
    }

    #[test]
    fn every_refutation_has_a_valid_proof((clauses, variables) in instances()) {
        if enumerate(&clauses, variables) == Answer::Unsat {
            let problem = Cnf::from_dimacs(&clauses).into();
            for (engine, spec, _) in all_variants().into_iter().filter(|(engine, spec, _)| engine.is_complete && spec != "symmetry:gain=64") {
                let result = verified(&problem, &spec, 1);
                prop_assert!(result == (Status::Unsat, Evidence::Proof) || result.0 == Status::Declined, "{}: {result:?}", engine.name);
            }
        }
    }
}

fn generated(spec: &str, seed: u64) -> Problem {
    Recipe::parse(spec).unwrap()[0].make(seed).0.into()
}

#[test]
fn long_runs_do_not_depend_on_pauses() {
    let problems = [
        "random:vars=110,ratio=4.4",
        "pigeonhole:holes=7",
        "parity:vars=16",
        "colouring:vertices=70,colours=4,degree=8.5",
    ];
    for problem in problems.map(|spec| generated(spec, 1)) {
        for (engine, spec, options) in all_variants() {
            let whole = run(&engine, &options, &problem, 1_500_000, u64::MAX);
            assert_eq!(run(&engine, &options, &problem, 1_500_000, 997), whole, "{spec}");
        }
    }
}

#[test]
fn the_truth_table_is_the_same_at_every_width() {
    let engine = satderby_truth_table::ENGINE;
    for seed in 0..6 {
        let problem = generated("random:vars=21", seed);
        let grid = expand_spec("truth-table:width=auto/64/128/256/512", engine.options).unwrap();
        let results: Vec<_> = grid
            .iter()
            .filter_map(|point| run(&engine, &point.options, &problem, TICKS, u64::MAX))
            .collect();
        assert!(results.len() >= 2 && results.iter().all(|result| *result == results[0]));
    }
}

#[test]
fn resolution_stops_at_its_memory_budget() {
    for engine in [satderby_resolution::DAVIS_PUTNAM, satderby_resolution::SATURATION] {
        let mut context = Context::new(0);
        context.memory = 200_000;
        let outcome = engine.start(&generated("random:vars=80", 1), context).unwrap().run(u64::MAX);
        assert_eq!(outcome, Outcome::GaveUp(satderby_core::Surrender::Memory));
    }
}

#[test]
fn the_portfolio_is_certified_at_any_number_of_threads() {
    let specs = [
        "random:vars=170,ratio=4.5",
        "random:vars=170,ratio=4",
        "pigeonhole:holes=7",
        "chessboard:side=6",
        "parity:vars=14",
    ];
    for (spec, threads) in
        specs.into_iter().flat_map(|spec| [1, 2, 8, 64].map(|threads| (spec, threads)))
    {
        let (status, evidence) = verified(&generated(spec, 3), "portfolio", threads);
        assert!(
            matches!(evidence, Evidence::Model | Evidence::Proof),
            "{spec} on {threads}: {status:?}"
        );
    }
}

#[test]
fn the_portfolio_is_deterministic_on_one_thread() {
    let problem = generated("random:vars=160", 2);
    let story = || {
        let result =
            race(&problem, &Registry::standard().parse("portfolio").unwrap(), &Settings::default());
        result
            .finishes
            .into_iter()
            .map(|finish| (finish.engine, finish.stats, finish.model))
            .collect::<Vec<_>>()
    };
    assert_eq!(story(), story());
}

#[test]
fn variables_far_apart_cost_no_memory_and_keep_their_numbers() {
    let high = 200_000_000;
    let sparse = |clauses: &[&[i32]]| Problem::from(Cnf::from_dimacs(clauses));
    assert_eq!(verified(&sparse(&[&[high, 5], &[-5]]), "dpll", 1), (Status::Sat, Evidence::Model));
    let contradiction = sparse(&[&[high, 5], &[high, -5], &[-high, 9], &[-high, -9]]);
    assert_eq!(verified(&contradiction, "dpll", 1), (Status::Unsat, Evidence::Proof));
}

/// Instances that are too large for the enumerator, so each answer must bring its own evidence.
#[test]
fn engines_agree_and_are_certified_at_30_to_200_variables() {
    const MID_TICKS: u64 = 3_000_000;
    let mut rng = satderby_core::Rng::new(1);
    let specs = [
        "cdcl",
        "cdcl:pace=100",
        "cdcl:pace=3000,branch=mixed",
        "cdcl:pace=500,branch=chb,mode=stable",
        "lookahead",
        "cubes:effort=1",
        "local-search",
        "parity",
        "cardinality",
        "symmetry",
        "bdd:method=buckets",
        "dpll",
        "dp",
    ];
    let specs = Registry::standard().parse_all(&specs).unwrap();
    let mut certified = [0, 0];
    for seed in 0..40 {
        let size = 30 + rng.below(171);
        let recipe = match seed % 5 {
            0 | 1 => format!(
                "random:vars={size},ratio={}",
                if size < 130 { 4.3 } else { rng.pick(&[3.8, 5.5]) }
            ),
            2 => format!("colouring:vertices={},colours=4,degree=8", size.div_ceil(4)),
            3 => format!("parity:vars={},sat={}", 9 + size / 50, seed % 2),
            _ => rng
                .pick(&[
                    "pigeonhole:holes=6",
                    "pigeonhole:holes=7,functional=1",
                    "chessboard:side=6",
                ])
                .to_owned(),
        };
        let problem = generated(&recipe, seed);
        let mut answers = Vec::new();
        for spec in &specs {
            let mut settings = Settings::default();
            settings.proof = Some(ProofSettings::for_checking(std::env::temp_dir()));
            settings.ticks = Some(if spec.label() == "cdcl" { TICKS } else { MID_TICKS });
            settings.is_isolated = true;
            let mut finish =
                race(&problem, std::slice::from_ref(spec), &settings).finishes.remove(0);
            let mut checking = Checking::default();
            checking.every_lemma = true;
            checking.exact_deletions = true;
            finish.verify(&problem, checking);
            assert_ne!(finish.status, Status::Crash, "{recipe}: {finish:?}");
            if let Some(answer) = finish.status.answer() {
                assert!(
                    matches!(finish.evidence, Evidence::Model | Evidence::Proof),
                    "{recipe}: {finish:?}"
                );
                answers.push(answer);
                certified[usize::from(answer == Answer::Sat)] += 1;
            }
        }
        assert!(
            answers.len() >= 2 && answers.iter().all(|&answer| answer == answers[0]),
            "{recipe}: {answers:?}"
        );
    }
    assert!(certified.iter().all(|&count| count > 50), "{certified:?}");
}
