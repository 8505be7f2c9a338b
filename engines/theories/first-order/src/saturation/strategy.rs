//! The choices that make one run of the prover differ from another.

use satderby_core::{Choice, Options, Rng, choice, options};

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

    pub(super) enum TermOrder {
        /// Knuth–Bendix, with all symbols equally heavy.
        Kbo = "kbo",
        /// Knuth–Bendix, with rare symbols heavier.
        Ranked = "ranked",
        Lpo = "lpo",
    }

    /// Which symbols are the greater.
    pub(super) enum Precedence {
        Rare = "rare",
        Arity = "arity",
        /// Unary functions, then by rarity. The greatest weighs nothing, as inverses should.
        Unary = "unary",
        Frequent = "frequent",
    }

    /// When a clause is split into components.
    pub(super) enum Splitting {
        Off = "off",
        Given = "given",
        New = "new",
    }

    /// Which strategies run beside that of the options.
    pub(super) enum Company {
        Main = "main",
        Random = "random",
        Off = "off",
    }
}

options! {
    pub(super) struct Strategy {
        /// beside the strategy of the other options, run those that suit the problem, or none; or
        /// run only strategies drawn from the seed
        schedule: Company = main,
        /// resolve on one negative literal: always, unless a positive one is greatest, never, if it
        /// is maximal, the most specific, or that with the fewest partners; largest takes either
        /// sign and never shows satisfiability
        select: Selection = negative,
        /// every so many given clauses is the oldest, not the lightest
        age: u64 = 6 in 1..=1000,
        /// the oldest clause is that with the shortest chain of inferences
        shallow: bool = on,
        /// the percentage of lightest clauses that are weighed by their closeness to the goal
        goal: u64 = 50 in 0..=100,
        /// there, the factor on clauses that are one step from the goal; it grows with each further
        /// step
        detour: f64 = 1.5 in 1.0..=20.0,
        /// there, the factor on symbols that the goal lacks
        foreign: f64 = 2 in 1.0..=20.0,
        /// the weight of a variable against a symbol
        variable: f64 = 1 in 0.1..=5.0,
        /// the weight of the difference between the sides of an equation
        slope: f64 = 0 in -0.9..=2.0,
        /// the weight of each literal after the first, in symbols
        literal: f64 = 2 in 0.0..=50.0,
        /// for shallow, an axiom's chain starts at its distance from the goal
        stagger: bool = off,
        /// the term order: Knuth–Bendix with equal weights or with rare symbols heavier, or the
        /// path order
        order: TermOrder = ranked,
        /// which symbols are the greater
        precedence: Precedence = unary,
        /// have a SAT solver choose among the parts of given clauses, or of all new ones
        split: Splitting = off,
        /// name each ground term of the goal by a new constant
        abbreviate: bool = off,
        /// replace each function that an equation defines by its definition
        unfold: bool = off,
        /// draw no inference between axioms
        support: bool = off,
        /// keep only the axioms within so many steps of the goal's symbols; 0 keeps all
        sine: u32 = 0 in 0..=100,
        /// there, a symbol leads to an axiom if it is at most so many times as common as the
        /// axiom's rarest
        tolerance: f64 = 2 in 1.0..=100.0,
    }
}

impl Strategy {
    /// The defaults, with settings such as `age=3,split=new`.
    pub(super) fn parse(settings: &str) -> Self {
        Self::new(&Options::new(Self::OPTIONS).with(settings))
    }

    /// One at random, from the values that are of use on some problems.
    pub(super) fn draw(rng: &mut Rng) -> Self {
        Self {
            schedule: Company::Off,
            select: rng.pick(Selection::VARIANTS),
            age: rng.pick(&[3, 5, 8, 15]),
            shallow: rng.chance(0.7),
            goal: rng.pick(&[0, 50, 80, 100]),
            detour: rng.pick(&[1.0, 1.2, 1.5, 3.0]),
            foreign: rng.pick(&[1.0, 2.0, 4.0]),
            variable: rng.pick(&[0.25, 0.5, 1.0, 1.5, 2.0]),
            slope: rng.pick(&[-0.3, 0.0, 0.0, 0.5]),
            literal: rng.pick(&[0.0, 0.0, 2.0, 8.0]),
            stagger: rng.coin(),
            order: rng.pick(TermOrder::VARIANTS),
            precedence: rng.pick(Precedence::VARIANTS),
            split: rng.pick(Splitting::VARIANTS),
            abbreviate: rng.chance(0.4),
            unfold: rng.chance(0.4),
            support: rng.chance(0.2),
            sine: rng.pick(&[0, 0, 0, 1, 2, 3, 5]),
            tolerance: rng.pick(&[1.0, 1.5, 2.0, 4.0]),
        }
    }
}
