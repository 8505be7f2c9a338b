//! The table of generators, and recipes that name one instance of a family.

use satderby_core::{
    Answer, Cnf, Domain, OptionInfo, Options, Rng, expand_spec, nearest, spec_name,
};

use crate::families;
use crate::miter::miter;

/// The most literals in a generated instance.
pub const MAX_GENERATED_LITERALS: f64 = 5e8;

/// A family of instances.
#[derive(Debug)]
#[non_exhaustive]
pub struct Generator {
    /// The name in a spec.
    pub name: &'static str,
    /// One line on the family.
    pub summary: &'static str,
    /// Its parameters.
    pub options: &'static [OptionInfo],
    /// Roughly the number of literals, or what is wrong with the parameters.
    size: fn(&Options) -> Result<f64, String>,
    make: fn(&Options, &mut Rng) -> (Cnf, Option<Answer>),
}

const fn count(
    name: &'static str,
    least: u64,
    default: &'static str,
    help: &'static str,
) -> OptionInfo {
    OptionInfo::new(name, Domain::Integer(least, 100_000_000), default, help)
}

const fn ratio(default: &'static str) -> OptionInfo {
    OptionInfo::new("ratio", Domain::Number(0.0, 1e6), default, "clauses per variable")
}

const VARS: OptionInfo = count("vars", 1, "100", "variables");
const WIDTH: OptionInfo = OptionInfo::new("k", Domain::Integer(1, 100), "3", "literals per clause");
const PLANTED: OptionInfo =
    OptionInfo::new("planted", Domain::Switch, "off", "hide a solution, so that there is one");

fn number(options: &Options, name: &str) -> f64 {
    options.number(name)
}

fn size(options: &Options, name: &str) -> usize {
    options.integer(name) as usize
}

fn clauses(options: &Options) -> usize {
    (number(options, "vars") * number(options, "ratio")).round() as usize
}

fn uniform_size(options: &Options, width: usize) -> Result<f64, String> {
    if width > size(options, "vars") {
        return Err(format!(
            "clauses of {width} literals need at least {width} variables; raise `vars`"
        ));
    }
    Ok(clauses(options) as f64 * width as f64)
}

fn random(options: &Options, width: usize, rng: &mut Rng) -> (Cnf, Option<Answer>) {
    let is_planted = options.switch("planted");
    let cnf = families::random(size(options, "vars"), clauses(options), width, is_planted, rng);
    (cnf, is_planted.then_some(Answer::Sat))
}

/// All families.
pub const GENERATORS: &[Generator] = &[
    Generator {
        name: "random",
        summary: "Uniform random k-SAT; 3-SAT is hardest near ratio 4.26",
        options: &[VARS, ratio("4.26"), WIDTH, PLANTED],
        size: |options| uniform_size(options, size(options, "k")),
        make: |options, rng| random(options, size(options, "k"), rng),
    },
    Generator {
        name: "two-sat",
        summary: "Uniform random 2-SAT; turns unsatisfiable near ratio 1",
        options: &[VARS, ratio("1"), PLANTED],
        size: |options| uniform_size(options, 2),
        make: |options, rng| random(options, 2, rng),
    },
    Generator {
        name: "horn",
        summary: "Random Horn clauses: facts, rules and a few goals",
        options: &[VARS, ratio("3"), WIDTH],
        size: |options| uniform_size(options, size(options, "k")),
        make: |options, rng| {
            (families::horn(size(options, "vars"), clauses(options), size(options, "k"), rng), None)
        },
    },
    Generator {
        name: "pigeonhole",
        summary: "One pigeon more than holes, and no hole shared; unsatisfiable",
        options: &[
            count("holes", 1, "6", "holes"),
            OptionInfo::new(
                "functional",
                Domain::Switch,
                "off",
                "also keep each pigeon to one hole",
            ),
        ],
        size: |options| Ok(2.0 * number(options, "holes").powi(3)),
        make: |options, _| {
            (
                families::pigeonhole(size(options, "holes"), options.switch("functional")),
                Some(Answer::Unsat),
            )
        },
    },
    Generator {
        name: "chessboard",
        summary: "Dominoes on a board that lacks two opposite corners; unsatisfiable",
        options: &[count("side", 2, "6", "squares along a side")],
        size: |options| Ok(16.0 * number(options, "side").powi(2)),
        make: |options, _| (families::chessboard(size(options, "side")), Some(Answer::Unsat)),
    },
    Generator {
        name: "colouring",
        summary: "Colouring a random graph",
        options: &[
            count("vertices", 2, "50", "vertices"),
            OptionInfo::new("degree", Domain::Number(0.0, 1e6), "4.6", "mean number of neighbours"),
            OptionInfo::new("colours", Domain::Integer(2, 1000), "3", "colours"),
            PLANTED,
        ],
        size: |options| {
            let [vertices, degree, colours] =
                ["vertices", "degree", "colours"].map(|name| number(options, name));
            Ok(vertices * colours * (colours + degree))
        },
        make: |options, rng| {
            let (vertices, is_planted) = (size(options, "vertices"), options.switch("planted"));
            let edges = (number(options, "degree") * vertices as f64 / 2.0).round() as usize;
            let cnf =
                families::colouring(vertices, edges, size(options, "colours"), is_planted, rng);
            (cnf, is_planted.then_some(Answer::Sat))
        },
    },
    Generator {
        name: "parity",
        summary: "Two XOR chains over the same variables in different orders",
        options: &[
            count("vars", 2, "12", "variables in each chain"),
            OptionInfo::new(
                "sat",
                Domain::Switch,
                "off",
                "give the chains the same parity, not opposite ones",
            ),
        ],
        size: |options| Ok(24.0 * number(options, "vars")),
        make: |options, rng| {
            let answer = if options.switch("sat") { Answer::Sat } else { Answer::Unsat };
            (families::parity(size(options, "vars"), answer == Answer::Sat, rng), Some(answer))
        },
    },
    Generator {
        name: "miter",
        summary: "Whether two forms of a random circuit differ; unsatisfiable unless one is faulty",
        options: &[
            count("inputs", 3, "16", "inputs of the circuit"),
            count("gates", 1, "200", "AND, XOR and if-then-else gates"),
            OptionInfo::new(
                "rewritten",
                Domain::Number(0.0, 1.0),
                "0.5",
                "share of the gates that the second form makes of others",
            ),
            OptionInfo::new(
                "faulty",
                Domain::Switch,
                "off",
                "make the forms differ for one value of the inputs",
            ),
        ],
        size: |options| Ok(46.0 * number(options, "gates") + 3.0 * number(options, "inputs")),
        make: |options, rng| {
            let is_faulty = options.switch("faulty");
            let [inputs, gates] = ["inputs", "gates"].map(|name| size(options, name));
            let cnf = miter(inputs, gates, number(options, "rewritten"), is_faulty, rng);
            (cnf, Some(if is_faulty { Answer::Sat } else { Answer::Unsat }))
        },
    },
];

/// A family with all its parameters set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recipe {
    /// The family.
    pub generator: &'static Generator,
    /// The spec of this recipe alone.
    pub label: String,
    /// The parameters.
    pub options: Options,
}

impl Recipe {
    /// The recipes of a spec such as `random:vars=50/100,ratio=4.26`.
    pub fn parse(spec: &str) -> Result<Vec<Self>, String> {
        let name = spec_name(spec);
        let Some(generator) = GENERATORS.iter().find(|generator| generator.name == name) else {
            let near = nearest(name, GENERATORS.iter().map(|generator| generator.name))
                .unwrap_or_default();
            return Err(format!("no family `{name}`; did you mean `{near}`?"));
        };
        let grid =
            expand_spec(spec, generator.options).map_err(|error| format!("{name}: {error}"))?;
        let recipes = grid.into_iter().map(|point| match (generator.size)(&point.options) {
            Ok(size) if size <= MAX_GENERATED_LITERALS => {
                Ok(Self { generator, label: point.label, options: point.options })
            }
            Ok(_) => Err(format!(
                "{}: over {MAX_GENERATED_LITERALS} literals; choose a smaller size",
                point.label
            )),
            Err(reason) => Err(format!("{}: {reason}", point.label)),
        });
        recipes.collect()
    }

    /// The instance of `seed`, with its answer where the construction decides it.
    pub fn make(&self, seed: u64) -> (Cnf, Option<Answer>) {
        (self.generator.make)(&self.options, &mut Rng::new(seed))
    }

    /// A file name for the instance of `seed`, such as `random-vars50-s1.cnf`.
    pub fn file_name(&self, seed: u64) -> String {
        format!("{}-s{seed}.cnf", self.label.replace([':', ','], "-").replace('=', ""))
    }

    /// The comment line that says how to make the instance of `seed` again.
    pub fn comment(&self, seed: u64) -> String {
        format!("c satderby generate {} --seed {seed}\n", self.label)
    }
}
