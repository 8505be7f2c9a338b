//! The choices that make one run of the prover differ from another.

use satderby_core::{Choice, Domain, OptionInfo, Options, Rng, choice};

choice! {
    /// Which literal of a clause is the only one to take part in inferences. Without one, all
    /// maximal literals do.
    pub(super) enum Selection {
        /// The largest negative literal, if there is one.
        Negative = "negative",
        /// As above, but only if no positive literal is greater than all others.
        Ambiguous = "ambiguous",
        None = "none",
        /// The largest negative literal among the maximal ones.
        Maximal = "maximal",
        /// A ground negative literal, or else that with the most symbols for its variables.
        Specific = "specific",
        /// The negative literal with the fewest partners (Hoder, Reger, Suda and Voronkov, 2016).
        Lookahead = "lookahead",
        /// The largest literal of either sign, which is incomplete.
        Largest = "largest",
    }
}

choice! {
    pub(super) enum TermOrder {
        /// Knuth–Bendix, with all symbols equally heavy.
        Kbo = "kbo",
        /// Knuth–Bendix, with rare symbols heavier.
        Ranked = "ranked",
        Lpo = "lpo",
    }
}

choice! {
    /// Which symbols are the greater.
    pub(super) enum Precedence {
        Rare = "rare",
        Arity = "arity",
        /// Unary functions, then by rarity. The greatest weighs nothing, as inverses should.
        Unary = "unary",
        Frequent = "frequent",
    }
}

choice! {
    /// When a clause is split into components.
    pub(super) enum Splitting {
        Off = "off",
        Given = "given",
        New = "new",
    }
}

choice! {
    /// Which strategies run beside that of the options.
    pub(super) enum Company {
        Main = "main",
        Random = "random",
        Off = "off",
    }
}

pub(super) const OPTIONS: &[OptionInfo] = &[
    OptionInfo::new(
        "schedule",
        Company::DOMAIN,
        "main",
        "beside the strategy of the other options, run those that suit the problem, or none; or run only strategies drawn from the seed",
    ),
    OptionInfo::new(
        "select",
        Selection::DOMAIN,
        "negative",
        "resolve on one negative literal: always, unless a positive one is greatest, never, if it is maximal, the most specific, or that with the fewest partners; largest takes either sign and never shows satisfiability",
    ),
    OptionInfo::new(
        "age",
        Domain::Integer(1, 1000),
        "6",
        "every so many given clauses is the oldest, not the lightest",
    ),
    OptionInfo::new(
        "shallow",
        Domain::Switch,
        "on",
        "the oldest clause is that with the shortest chain of inferences",
    ),
    OptionInfo::new(
        "goal",
        Domain::Integer(0, 100),
        "50",
        "the percentage of lightest clauses that are weighed by their closeness to the goal",
    ),
    OptionInfo::new(
        "detour",
        Domain::Number(1.0, 20.0),
        "1.5",
        "there, the factor on clauses that are one step from the goal; it grows with each further step",
    ),
    OptionInfo::new(
        "foreign",
        Domain::Number(1.0, 20.0),
        "2",
        "there, the factor on symbols that the goal lacks",
    ),
    OptionInfo::new(
        "variable",
        Domain::Number(0.1, 5.0),
        "1",
        "the weight of a variable against a symbol",
    ),
    OptionInfo::new(
        "slope",
        Domain::Number(-0.9, 2.0),
        "0",
        "the weight of the difference between the sides of an equation",
    ),
    OptionInfo::new(
        "literal",
        Domain::Number(0.0, 50.0),
        "2",
        "the weight of each literal after the first, in symbols",
    ),
    OptionInfo::new(
        "stagger",
        Domain::Switch,
        "off",
        "for shallow, an axiom's chain starts at its distance from the goal",
    ),
    OptionInfo::new(
        "order",
        TermOrder::DOMAIN,
        "ranked",
        "the term order: Knuth–Bendix with equal weights or with rare symbols heavier, or the path order",
    ),
    OptionInfo::new("precedence", Precedence::DOMAIN, "unary", "which symbols are the greater"),
    OptionInfo::new(
        "split",
        Splitting::DOMAIN,
        "off",
        "have a SAT solver choose among the parts of given clauses, or of all new ones",
    ),
    OptionInfo::new(
        "abbreviate",
        Domain::Switch,
        "off",
        "name each ground term of the goal by a new constant",
    ),
    OptionInfo::new(
        "unfold",
        Domain::Switch,
        "off",
        "replace each function that an equation defines by its definition",
    ),
    OptionInfo::new("support", Domain::Switch, "off", "draw no inference between axioms"),
    OptionInfo::new(
        "sine",
        Domain::Integer(0, 100),
        "0",
        "keep only the axioms within so many steps of the goal's symbols; 0 keeps all",
    ),
    OptionInfo::new(
        "tolerance",
        Domain::Number(1.0, 100.0),
        "2",
        "there, a symbol leads to an axiom if it is at most so many times as common as the axiom's rarest",
    ),
];

/// The values of [`OPTIONS`], which say what each means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Strategy {
    pub(super) selection: Selection,
    pub(super) age: u64,
    pub(super) is_shallow: bool,
    pub(super) goal: u64,
    pub(super) detour: f64,
    pub(super) foreign: f64,
    pub(super) variable: f64,
    pub(super) slope: f64,
    pub(super) literal: f64,
    pub(super) is_staggered: bool,
    pub(super) order: TermOrder,
    pub(super) precedence: Precedence,
    pub(super) splitting: Splitting,
    pub(super) abbreviates: bool,
    pub(super) unfolds: bool,
    pub(super) has_support: bool,
    pub(super) sine: u32,
    pub(super) tolerance: f64,
}

impl Strategy {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            selection: options.choice("select"),
            age: options.integer("age"),
            is_shallow: options.switch("shallow"),
            goal: options.integer("goal"),
            detour: options.number("detour"),
            foreign: options.number("foreign"),
            variable: options.number("variable"),
            slope: options.number("slope"),
            literal: options.number("literal"),
            is_staggered: options.switch("stagger"),
            order: options.choice("order"),
            precedence: options.choice("precedence"),
            splitting: options.choice("split"),
            abbreviates: options.switch("abbreviate"),
            unfolds: options.switch("unfold"),
            has_support: options.switch("support"),
            sine: options.integer("sine") as u32,
            tolerance: options.number("tolerance"),
        }
    }

    /// The defaults, with settings such as `age=3,split=new`.
    pub(super) fn parse(settings: &str) -> Self {
        let mut options = Options::new(OPTIONS);
        for (name, value) in settings.split(',').filter_map(|setting| setting.split_once('=')) {
            options.set(name, value).expect("the option exists");
        }
        Self::new(&options)
    }

    /// One at random, from the values that are of use on some problems.
    pub(super) fn draw(rng: &mut Rng) -> Self {
        Self {
            selection: rng.pick(Selection::VARIANTS),
            age: rng.pick(&[3, 5, 8, 15]),
            is_shallow: rng.chance(0.7),
            goal: rng.pick(&[0, 50, 80, 100]),
            detour: rng.pick(&[1.0, 1.2, 1.5, 3.0]),
            foreign: rng.pick(&[1.0, 2.0, 4.0]),
            variable: rng.pick(&[0.25, 0.5, 1.0, 1.5, 2.0]),
            slope: rng.pick(&[-0.3, 0.0, 0.0, 0.5]),
            literal: rng.pick(&[0.0, 0.0, 2.0, 8.0]),
            is_staggered: rng.coin(),
            order: rng.pick(TermOrder::VARIANTS),
            precedence: rng.pick(Precedence::VARIANTS),
            splitting: rng.pick(Splitting::VARIANTS),
            abbreviates: rng.chance(0.4),
            unfolds: rng.chance(0.4),
            has_support: rng.chance(0.2),
            sine: rng.pick(&[0, 0, 0, 1, 2, 3, 5]),
            tolerance: rng.pick(&[1.0, 1.5, 2.0, 4.0]),
        }
    }
}
