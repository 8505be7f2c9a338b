//! The table of generators, and recipes that name one instance of a family.

use satderby_core::{
    Answer, Choice, Cnf, Domain, OptionInfo, Options, Rng, binomial, expand_spec, nearest,
    spec_name,
};

use crate::encodings::Encoding;
use crate::miter::miter;
use crate::{crafted, families, numbers};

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
    integer(name, (least, 100_000_000), default, help)
}

const fn integer(
    name: &'static str,
    (least, most): (u64, u64),
    default: &'static str,
    help: &'static str,
) -> OptionInfo {
    OptionInfo::new(name, Domain::Integer(least, most), default, help)
}

const fn switch(name: &'static str, help: &'static str) -> OptionInfo {
    OptionInfo::new(name, Domain::Switch, "off", help)
}

const fn ratio(default: &'static str) -> OptionInfo {
    OptionInfo::new("ratio", Domain::Number(0.0, 1e6), default, "clauses per variable")
}

const VARS: OptionInfo = count("vars", 1, "100", "variables");
const WIDTH: OptionInfo = integer("k", (1, 100), "3", "literals per clause");
const PLANTED: OptionInfo = switch("planted", "hide a solution, so that there is one");

const ENCODING: OptionInfo =
    OptionInfo::new("encoding", Encoding::DOMAIN, "direct", "the clauses for \"at most so many\"");

fn size(options: &Options, name: &str) -> usize {
    options.integer(name) as usize
}

fn sizes<const N: usize>(options: &Options, names: [&str; N]) -> [usize; N] {
    names.map(|name| size(options, name))
}

fn clauses(options: &Options) -> usize {
    (options.number("vars") * options.number("ratio")).round() as usize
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

fn encoding(options: &Options) -> Encoding {
    options.choice("encoding")
}

fn unsatisfiable(cnf: Cnf) -> (Cnf, Option<Answer>) {
    (cnf, Some(Answer::Unsat))
}

/// The answer of a family whose option `sat` decides it.
fn as_asked(options: &Options) -> Answer {
    if options.switch("sat") { Answer::Sat } else { Answer::Unsat }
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
            switch("functional", "also keep each pigeon to one hole"),
            count("capacity", 1, "1", "pigeons that a hole takes; there is one more than all take"),
            ENCODING,
        ],
        size: |options| {
            let [holes, capacity] = sizes(options, ["holes", "capacity"]);
            if capacity > 1 && encoding(options) == Encoding::Bitwise {
                return Err(
                    "the bitwise encoding is for a capacity of 1; choose another".to_owned()
                );
            }
            let pigeons = holes * capacity + 1;
            let for_holes = holes as f64 * encoding(options).size(capacity, pigeons);
            let for_pigeon =
                if options.switch("functional") { encoding(options).size(1, holes) } else { 0.0 };
            Ok(for_holes + pigeons as f64 * (holes as f64 + for_pigeon))
        },
        make: |options, _| {
            let [holes, capacity] = sizes(options, ["holes", "capacity"]);
            let is_functional = options.switch("functional");
            unsatisfiable(crafted::pigeonhole(holes, capacity, is_functional, encoding(options)))
        },
    },
    Generator {
        name: "sparse-pigeonhole",
        summary: "A pigeonhole in which each pigeon has a few random holes to go to; unsatisfiable",
        options: &[
            count("holes", 1, "20", "holes"),
            count("degree", 1, "5", "holes for each pigeon"),
            ENCODING,
        ],
        size: |options| match sizes(options, ["holes", "degree"]) {
            [holes, degree] if degree > holes => Err(format!(
                "{degree} holes for each pigeon are more than there are; lower `degree`"
            )),
            [holes, degree] => {
                Ok(holes as f64 * (degree as f64 + encoding(options).size(1, degree + 1)))
            }
        },
        make: |options, rng| {
            let [holes, degree] = sizes(options, ["holes", "degree"]);
            unsatisfiable(crafted::sparse_pigeonhole(holes, degree, encoding(options), rng))
        },
    },
    Generator {
        name: "relativised-pigeonhole",
        summary: "A pigeonhole in which the pigeons first choose resting places; unsatisfiable",
        options: &[count("holes", 1, "3", "holes"), count("places", 1, "8", "resting places")],
        size: |options| {
            let [holes, places] = ["holes", "places"].map(|name| options.number(name));
            Ok(holes * places * (holes + 2.0 * places + 5.0))
        },
        make: |options, _| {
            let [holes, places] = sizes(options, ["holes", "places"]);
            unsatisfiable(crafted::relativised_pigeonhole(holes, places))
        },
    },
    Generator {
        name: "chessboard",
        summary: "Dominoes on a board that lacks two opposite corners; unsatisfiable",
        options: &[count("side", 2, "6", "squares along a side"), ENCODING],
        size: |options| Ok((4.0 + encoding(options).size(1, 4)) * options.number("side").powi(2)),
        make: |options, _| {
            unsatisfiable(families::chessboard(size(options, "side"), encoding(options)))
        },
    },
    Generator {
        name: "clique-colouring",
        summary: "A graph with a clique of more vertices than it has colours; unsatisfiable",
        options: &[count("vertices", 2, "7", "vertices"), count("colours", 1, "3", "colours")],
        size: |options| {
            Ok(2.0 * (options.number("vertices") * (options.number("colours") + 1.0)).powi(2))
        },
        make: |options, _| {
            let [vertices, colours] = sizes(options, ["vertices", "colours"]);
            unsatisfiable(crafted::clique_colouring(vertices, colours))
        },
    },
    Generator {
        name: "ramsey",
        summary: "A complete graph in two colours with no large clique in one; satisfiable below the Ramsey number",
        options: &[
            integer("vertices", (2, 5000), "8", "vertices"),
            integer("red", (2, 100), "3", "vertices of a forbidden red clique"),
            integer("blue", (2, 100), "4", "vertices of a forbidden blue clique"),
        ],
        size: |options| {
            let literals = |clique| {
                binomial(size(options, "vertices"), clique) as f64 * binomial(clique, 2) as f64
            };
            Ok(literals(size(options, "red")) + literals(size(options, "blue")))
        },
        make: |options, _| {
            let [vertices, red, blue] = sizes(options, ["vertices", "red", "blue"]);
            (crafted::ramsey(vertices, red, blue), None)
        },
    },
    Generator {
        name: "waerden",
        summary: "Numbers in two colours with no long progression in one; satisfiable below the van der Waerden number",
        options: &[
            count("numbers", 1, "22", "the numbers from 1 to this"),
            integer("red", (2, 1000), "3", "terms of a forbidden red progression"),
            integer("blue", (2, 1000), "5", "terms of a forbidden blue progression"),
        ],
        size: |options| Ok(2.0 * options.number("numbers").powi(2)),
        make: |options, _| {
            let [count, red, blue] = sizes(options, ["numbers", "red", "blue"]);
            (numbers::waerden(count, red, blue), None)
        },
    },
    Generator {
        name: "schur",
        summary: "Numbers in colours with no a, b and a + b in one; satisfiable up to the Schur number",
        options: &[
            count("numbers", 1, "14", "the numbers from 1 to this"),
            integer("colours", (1, 1000), "3", "colours"),
        ],
        size: |options| Ok(options.number("colours") * options.number("numbers").powi(2)),
        make: |options, _| {
            let [count, colours] = sizes(options, ["numbers", "colours"]);
            (numbers::schur(count, colours), None)
        },
    },
    Generator {
        name: "tseitin",
        summary: "A parity for the edges at each vertex of a random regular graph, which is an expander",
        options: &[
            count("vertices", 2, "12", "vertices"),
            integer("degree", (2, 16), "4", "edges at each vertex, an even number"),
            switch("sat", "make the sum of the parities even, not odd"),
        ],
        size: |options| match size(options, "degree") {
            degree if degree % 2 == 1 => {
                Err("the graph is a union of cycles; choose an even `degree`".to_owned())
            }
            degree => Ok(options.number("vertices") * (degree << (degree - 1)) as f64),
        },
        make: |options, rng| {
            let ([vertices, degree], answer) =
                (sizes(options, ["vertices", "degree"]), as_asked(options));
            (crafted::tseitin(vertices, degree / 2, answer == Answer::Sat, rng), Some(answer))
        },
    },
    Generator {
        name: "colouring",
        summary: "Colouring a random graph",
        options: &[
            count("vertices", 2, "50", "vertices"),
            OptionInfo::new("degree", Domain::Number(0.0, 1e6), "4.6", "mean number of neighbours"),
            integer("colours", (2, 1000), "3", "colours"),
            PLANTED,
        ],
        size: |options| {
            let [vertices, degree, colours] =
                ["vertices", "degree", "colours"].map(|name| options.number(name));
            Ok(vertices * colours * (colours + degree))
        },
        make: |options, rng| {
            let (vertices, is_planted) = (size(options, "vertices"), options.switch("planted"));
            let edges = (options.number("degree") * vertices as f64 / 2.0).round() as usize;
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
            switch("sat", "give the chains the same parity, not opposite ones"),
        ],
        size: |options| Ok(24.0 * options.number("vars")),
        make: |options, rng| {
            let answer = as_asked(options);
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
            switch("faulty", "make the forms differ for one value of the inputs"),
        ],
        size: |options| Ok(46.0 * options.number("gates") + 3.0 * options.number("inputs")),
        make: |options, rng| {
            let is_faulty = options.switch("faulty");
            let [inputs, gates] = sizes(options, ["inputs", "gates"]);
            let cnf = miter(inputs, gates, options.number("rewritten"), is_faulty, rng);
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
