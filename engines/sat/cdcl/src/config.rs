//! The options, declared once.

use satderby_core::{choice, options};

choice! {
    pub(crate) enum Branch {
        Vsids = "vsids",
        Vmtf = "vmtf",
        Chb = "chb",
        Random = "random",
        Mixed = "mixed",
    }

    pub(crate) enum Restart {
        Auto = "auto",
        None = "none",
        Luby = "luby",
        Geometric = "geometric",
        Glucose = "glucose",
    }

    pub(crate) enum Phase {
        Saved = "saved",
        False = "false",
        True = "true",
        Random = "random",
    }

    pub(crate) enum Reduce {
        None = "none",
        Activity = "activity",
        Lbd = "lbd",
    }

    pub(crate) enum Modes {
        Alternate = "alternate",
        Stable = "stable",
        Focused = "focused",
    }
}

options! {
    pub(crate) struct Config {
        /// decision heuristic; mixed is vsids when stable, vmtf when focused
        branch: Branch = mixed,
        /// restart policy; auto is a slow luby when stable, glucose when focused
        restart: Restart = auto,
        /// the value that a decision gives its variable
        phase: Phase = saved,
        /// how learned clauses are ranked for deletion
        reduce: Reduce = lbd,
        /// share of decisions made on a random variable
        random: f64 = 0 in 0.0..=1.0,
        /// stable search suits satisfiable instances, focused search the others
        mode: Modes = alternate,
        /// recursive minimisation of learned clauses
        minimize: bool = on,
        /// when minimising, replace the literals of a level by their common cause
        shrink: bool = on,
        /// shorten the reasons that a resolvent subsumes
        strengthen: bool = on,
        /// remove the latest learned clauses if the next subsumes them
        eager: bool = on,
        /// go back one level in place of a far jump
        chrono: bool = on,
        /// fit the glue limits of learned clauses to their use
        tiers: bool = on,
        /// keep the part of the trail that a restart would rebuild
        reuse: bool = on,
        /// when stable, steer saved phases to the longest conflict-free trail
        target: bool = on,
        /// when stable, reset saved phases now and then
        rephase: bool = on,
        /// take some of those resets from local search
        walk: bool = on,
        /// in a large team, let some members divide the search into cubes
        split: bool = on,
        /// simplify between searches; off overrides the switches below
        inprocess: bool = on,
        /// first try the same value for all variables
        lucky: bool = on,
        /// bounded variable elimination
        eliminate: bool = on,
        /// let elimination find definitions with an embedded solver
        definitions: bool = on,
        /// subsumption and self-subsuming resolution
        subsume: bool = on,
        /// substitution of equivalent literals
        equivalence: bool = on,
        /// merge gates that have the same inputs
        congruence: bool = on,
        /// in a circuit, merge the gates that simulation cannot tell apart, after proof
        fraig: bool = on,
        /// find units and equivalences around each variable with an embedded solver
        sweep: bool = on,
        /// find units among the binary clauses
        backbone: bool = on,
        /// remove binary clauses that others imply
        transitive: bool = on,
        /// failed-literal probing
        probe: bool = on,
        /// shortening of clauses by propagation
        vivify: bool = on,
        /// bounded variable addition
        bva: bool = on,
        /// close the gaps that fixed and removed variables leave
        compact: bool = on,
        // Probing and the passes on binary clauses rarely pay; the others earn a steady share.
        /// ticks of search for each tick of local search
        walk_ratio: u64 = 8 in 1..=1000,
        /// likewise for probing
        probe_ratio: u64 = 30 in 1..=1000,
        /// likewise for the backbone
        backbone_ratio: u64 = 50 in 1..=1000,
        /// likewise for transitive reduction
        transitive_ratio: u64 = 100 in 1..=1000,
        /// likewise for vivification
        vivify_ratio: u64 = 5 in 1..=1000,
        /// likewise for sweeping
        sweep_ratio: u64 = 10 in 1..=1000,
        /// likewise for congruence closure, after its first time
        congruence_ratio: u64 = 10 in 1..=1000,
        /// likewise for variable addition
        bva_ratio: u64 = 2 in 1..=1000,
        /// likewise for elimination and subsumption
        eliminate_ratio: u64 = 4 in 1..=1000,
        /// likewise for the part of that which finds definitions
        definitions_ratio: u64 = 20 in 1..=1000,
        /// ticks that fraig starts with for each variable; each merge earns more
        fraig_effort: u64 = 300 in 1..=1_000_000,
        /// simulates so many threads in turns on one; its ticks over that number are their time
        team: usize = 1 in 1..=64,
        /// divides the intervals between reductions, modes, rephasings and simplifications; high
        /// values exercise them on small instances
        pace: u64 = 1 in 1..=1_000_000,
    }
    // The help of each gives its reason. Any value in a range must be safe, whatever the others are.
    tuned {
        /// what a vsids bump keeps of its worth at each conflict; MiniSat's 0.95 takes more conflicts
        /// on circuits
        vsids_decay: f64 = 0.965 in 0.5..=1.0,
        /// the weight of a new reward in chb, at first; all four values are its paper's
        chb_first_step: f64 = 0.4 in 0.0..=1.0,
        /// that weight at last, when the scores have settled
        chb_last_step: f64 = 0.06 in 0.0..=1.0,
        /// what each conflict takes off that weight
        chb_decrement: f64 = 0.000001 in 0.0..=0.01,
        /// the discount on a propagation that ends in no conflict
        chb_quiet_reward: f64 = 0.9 in 0.0..=1.0,
        /// up to so many keep their first order in a heap; a larger one costs too much to sift
        ranked_variables: usize = 200000 in 0..=100_000_000,
        /// a seed shuffles runs of so many variables: enough for another search, and it keeps the
        /// coarse order, which often carries meaning
        shuffled_run: usize = 8 in 1..=1_000_000,
        /// the reason side is bumped up to so many times a conflict's variables, lest it swamp them
        reason_side: usize = 10 in 1..=1000,
        /// deeper literals count as needed, which bounds the recursion whatever the input
        minimize_depth: u32 = 200 in 1..=1000,
        /// the latest clauses that eager looks at; one further back is hardly ever subsumed
        eager_clauses: usize = 4 in 1..=100,
        /// a jump over more levels undoes work that is mostly done again; Nadel and Ryvchin's value
        chrono_jump: u64 = 100 in 1..=1_000_000,
        /// conflicts in a unit of stable luby; a model takes a long stay in one region, but ten times
        /// as many refute circuits more slowly
        restart_stable: u64 = 100 in 1..=1_000_000,
        /// conflicts before the first restart of luby and geometric; MiniSat's value
        restart_interval: u64 = 100 in 1..=1_000_000,
        /// the percentage by which geometric intervals grow; MiniSat's value
        restart_growth: u64 = 50 in 1..=1000,
        /// conflicts over which glucose averages recent glue; from Biere and Fröhlich, 2015
        restart_recent: f64 = 33 in 1.0..=10_000.0,
        /// likewise for usual glue
        restart_usual: f64 = 10000 in 1.0..=10_000_000.0,
        /// recent glue must be so many times the usual, so that noise alone restarts nothing
        restart_margin: f64 = 1.1 in 1.0..=10.0,
        /// the fewest conflicts between those restarts; fewer do not pay for rebuilding the trail
        restart_gap: u64 = 4 in 1..=10_000,
        /// conflicts before the first rephasing, and the growth that gives later phases more time
        rephase_interval: u64 = 1000 in 1..=1_000_000,
        /// conflicts in the first turn, which sets the ticks of the later ones to suit the instance
        mode_turn: u64 = 1000 in 1..=1_000_000,
        /// stable glue of up to so many times the focused is close: stable search then refutes faster
        mode_close: f64 = 1.4 in 1.0..=1.7,
        /// the stable mode's part of the effort there
        mode_close_share: f64 = 0.85 in 0.05..=0.95,
        /// from so many times on it is far: stable search is kept only for the chance of a model
        mode_far: f64 = 2 in 1.8..=10.0,
        /// its part there; between close and far, the part is interpolated
        mode_far_share: f64 = 0.25 in 0.05..=0.95,
        /// conflicts before the first reduction; the n-th waits √n times as long, so the clauses kept
        /// grow slowly
        reduce_interval: u64 = 500 in 10..=1_000_000,
        /// of the clauses that no tier protects, so many go; they are seldom used, and slow propagation
        reduce_percent: usize = 85 in 0..=100,
        /// a core clause of this glue has nothing to gain from having it computed again
        settled_glue: u32 = 2 in 0..=100,
        /// of the clauses ranked by activity, so many go; MiniSat's value
        activity_percent: usize = 50 in 0..=100,
        /// what that activity keeps of its worth at each conflict; MiniSat's value
        activity_decay: f64 = 0.999 in 0.5..=1.0,
        /// the highest glue of the core until there are uses to go by; Oh's usual limit
        core_glue: u32 = 2 in 0..=100,
        /// likewise for the middle tier
        middle_glue: u32 = 6 in 0..=100,
        /// of all uses, the core is to cover so many; from Gstrein and others, 2025
        core_percent: u64 = 50 in 0..=100,
        /// likewise for the core with the middle tier
        middle_percent: u64 = 90 in 0..=100,
        /// where all glues are high, wider tiers keep most clauses, and conflicts take thrice as long
        core_max_glue: u32 = 3 in 0..=100,
        /// likewise for the middle tier
        middle_max_glue: u32 = 7 in 0..=100,
        /// ticks of search before the first round of simplification, so that easy instances have none
        round_ticks: u64 = 1000000 in 1000..=1_000_000_000,
        /// and so many more for each literal, which is about as long as a round takes
        round_literal_ticks: u64 = 15 in 0..=1000,
        /// each later interval is longer by so many times the first, as ever less is left to simplify
        round_growth: u64 = 2 in 1..=100,
        /// the search blurs gates, so the passes on them come first; on more literals they wait
        large_literals: usize = 300000 in 0..=1_000_000_000,
        /// ticks by which each of those further literals delays the first round; that is what the
        /// round takes, and a search often needs only a small part of a large formula
        large_wait: u64 = 70 in 0..=10_000,
        /// on up to so many, congruence closure does not wait: it is quick, and ends a miter of equals
        congruence_literals: usize = 1000000 in 0..=1_000_000_000,
        /// elimination runs in each of so many rounds, as most that it can do is there from the start
        early_rounds: u64 = 2 in 1..=100,
        /// in those rounds it gets an extra effort of so many times the search
        early_effort: u64 = 4 in 0..=100,
        /// and at least so many ticks for each literal, which is about what it takes on a circuit
        early_literal_ticks: u64 = 60 in 0..=1000,
        /// later it runs once in so many rounds, since fewer variables have changed
        eliminate_period: u64 = 2 in 1..=100,
        /// it takes up so many more variables whenever none is left; their clauses stay in the cache
        eliminate_window: usize = 16384 in 1..=1_000_000_000,
        /// the longest resolvent; longer ones hardly ever propagate
        eliminate_length: usize = 30 in 2..=1000,
        /// under assumptions, the library keeps removed clauses for their return; once they take so many
        /// bytes, long resolvents would be a fifth of a model checker's memory
        eliminate_kept_bytes: usize = 1000000 in 0..=1_000_000_000_000,
        /// so from there on this is the longest; on small formulas with selectors, it would lose much time
        eliminate_kept_length: usize = 12 in 2..=1000,
        /// a variable with more pairs of clauses to resolve is all but sure to fail, at a high cost
        eliminate_pairs: usize = 4000 in 0..=1_000_000,
        /// the most clauses that one elimination may add, once stricter bounds have been used up
        eliminate_growth: usize = 16 in 1..=1000,
        /// among more clauses of a literal no if-then-else is sought, as the search is quadratic
        eliminate_ite_clauses: usize = 24 in 0..=1000,
        /// for one variable; definitions that take more have too many clauses to help
        definitions_ticks: u64 = 5000 in 0..=10_000_000,
        /// a clause whose rarest variable occurs more often is not worth the search
        subsume_occurrences: usize = 1000 in 0..=1_000_000,
        /// a path that is not found among so many is not worth the search
        transitive_literals: usize = 200 in 4..=100_000,
        /// compaction pays once so many of the variables have gone
        compact_percent: usize = 10 in 0..=100,
        /// short of that, clauses are cleaned once there is a new unit for so many variables; fewer
        /// hide too few gates to pay for a pass over all
        clean_variables: usize = 1000 in 0..=1_000_000,
        /// the library also compacts between calls, once fixed variables take so much of its memory
        tidy_percent: usize = 15 in 0..=100,
        /// and are so many more, lest a small formula be compacted at each call
        tidy_variables: usize = 100 in 0..=1_000_000,
        /// of the assumptions that are false at once, the library explains so many, and reports the least
        /// core; MaxSAT solvers then take far fewer hard calls, and more tries find nothing smaller
        core_tries: usize = 8 in 1..=1000,
        /// the percentage of vivification for the core, whose clauses stay longest
        vivify_core: u64 = 30 in 0..=100,
        /// likewise for the middle tier
        vivify_middle: u64 = 35 in 0..=100,
        /// likewise for the local tier, most of whose clauses are soon deleted anyway
        vivify_local: u64 = 10 in 0..=100,
        /// likewise for the irredundant clauses
        vivify_irredundant: u64 = 25 in 0..=100,
        /// trying a clause takes at least about so many, so no more are sorted than could be tried
        vivify_clause_ticks: u64 = 300 in 1..=100_000,
        /// the clauses that an addition must save; smaller ones disturb more than they help
        bva_saving: usize = 7 in 1..=1000,
        /// ticks for each clause saved, as elimination would ruin the patterns of an unfinished pass
        bva_reward: u64 = 1000 in 0..=1_000_000,
        /// a literal in more clauses is left alone, which keeps one step short
        bva_occurrences: usize = 300 in 3..=3000,
        /// divides its effort after the early rounds, as it mostly pays on the input
        bva_late_divisor: u64 = 10 in 1..=1000,
        /// of the library's search must be in the present call; addition wins single hard ones, such as
        /// pigeonholes, but among many alike its variables cost a fifth of the time, and are eliminated
        bva_call_percent: u64 = 75 in 0..=100,
        /// if ordering the variables by the formula's shape takes more, their own order must do
        bva_order_ticks: usize = 200000 in 0..=100_000_000,
        /// ticks for each unit or equivalence, so that sweeping goes on where it suits
        sweep_reward: u64 = 50000 in 0..=10_000_000,
        /// but no more than so many over all variables, as each is worth less in a large formula
        sweep_purse: u64 = 500000000 in 0..=1_000_000_000_000,
        /// steps from a variable that its first environment reaches; as in the paper
        sweep_depth: u32 = 2 in 1..=10,
        /// likewise for the variables of that environment
        sweep_variables: usize = 256 in 2..=100_000,
        /// likewise for its clauses
        sweep_clauses: usize = 1024 in 1..=100_000,
        /// so many sweeps of all variables double those two, as the same bounds would find little new
        sweep_widenings: u32 = 2 in 0..=8,
        /// for one question; harder ones are better left to the search
        sweep_ticks: u64 = 200000 in 0..=100_000_000,
        /// random models for each environment, which split the candidates quickly and cheaply
        sweep_models: usize = 3 in 0..=100,
        /// the longest clause of an AND gate; longer ones are mostly exactly-one constraints
        and_length: usize = 65 in 3..=1000,
        /// the gates taken from one clause, since such a constraint has one for each literal
        and_outputs: usize = 3 in 1..=100,
        /// the binary clauses looked at for each literal of the others, which keeps that search linear
        and_binaries: usize = 100 in 0..=1_000_000,
        /// the halves of gates tried for one output and condition, which keeps the pairs few
        ite_halves: usize = 4 in 1..=32,
        /// a variable with more gets no gate from a truth table, as the search is quadratic
        table_clauses: usize = 80 in 0..=1000,
        /// what that search starts with: little, so that it soon ends where there are no such gates
        table_ticks: u64 = 10000 in 0..=100_000_000,
        /// and so many more for each literal
        table_literal_ticks: u64 = 4 in 0..=1000,
        /// and so many for each clause of a gate that it finds
        table_reward: u64 = 1000 in 0..=1_000_000,
        /// a formula is worth simulating as a circuit if more of its clauses belong to gates
        fraig_gate_percent: usize = 50 in 0..=100,
        /// a miter's gates mostly have twins, while those of an unrolled design often seem constant; in
        /// a miter, the first outnumber the second by so many of all gates
        fraig_twin_percent: usize = 40 in 0..=100,
        /// ticks for each merge in a miter, where each brings the end nearer
        fraig_miter_reward: u64 = 30000 in 0..=10_000_000,
        /// but no more than so many over all variables, as a long unrolling can look like a miter
        fraig_purse: u64 = 2000000000 in 0..=1_000_000_000_000,
        /// ticks for each merge elsewhere, where merges are dear and the search does without them
        fraig_reward: u64 = 3000 in 0..=10_000_000,
        /// batches of random patterns before the first proof, which cost less than counterexamples
        fraig_batches: u32 = 32 in 1..=1000,
        /// a pattern with more extra flips is too far from its counterexample to reach the same gates
        fraig_flips: usize = 3 in 0..=100,
        /// gates in the first window, which holds what one step of rewriting changes
        fraig_window: usize = 8 in 1..=1000,
        /// each window is so many times the last, so that all cost little more than the largest
        fraig_growth: usize = 4 in 2..=100,
        /// variables with a gate's signature that are tried in small windows, as the first may be far
        fraig_partners: usize = 8 in 1..=100,
        /// gates in those windows, few enough to try them all
        fraig_small_window: usize = 32 in 1..=10_000,
        /// for one question; harder ones are better left to the search
        fraig_ticks: u64 = 300000 in 0..=100_000_000,
        /// and so many more for each gate in the window
        fraig_gate_ticks: u64 = 100 in 0..=100_000,
        /// conflicts between the embedded solver's restarts; calls are short, so a fixed number does
        embedded_restart: u64 = 50 in 1..=100_000,
        /// where conflicts are slower, so many ticks count as one in a team's volumes and intervals
        share_ticks: u64 = 5000 in 1..=1_000_000_000,
        /// what a team sends a member for each of its conflicts; more slows propagation too much
        share_literals: u64 = 8 in 0..=1000,
        /// a clause is ranked by its length plus so many times its glue, which says more
        share_glue_weight: u32 = 10 in 0..=100,
        /// conflicts after which the limit on that rank is fitted to the volume, as in HordeSat
        share_window: u64 = 256 in 1..=100_000,
        /// the glue that the limit admits at first: the core
        share_first_glue: u32 = 2 in 1..=100,
        /// a clause of higher glue is not worth sending even if there is room
        share_glue: u32 = 20 in 1..=100,
        /// nor is a longer one
        share_length: usize = 80 in 2..=1000,
        /// conflicts between imports above level 0, as each may undo a part of the trail
        share_interval: u64 = 64 in 1..=100_000,
        /// and so many ticks more for each variable, as a long trail is slow to make again
        share_variable_ticks: u64 = 20 in 0..=10_000,
        /// of its vivification and sweeping, a member keeps so much on a large input, where the team
        /// has too few conflicts to gain from more
        large_team_percent: u64 = 50 in 0..=100,
        /// more effort for the lead's passes, in percent for each helper, as all gain by them
        lead_percent: u64 = 10 in 0..=100,
        /// of the variables must be eliminated or added before helpers load the formula anew
        handover_percent: u64 = 3 in 0..=100_000,
        /// the first member that takes cubes; among fewer, sharing alone gains as much
        split_from: usize = 4 in 1..=1000,
        /// of the members from there on; the others keep up the general search, in case cubes do not suit
        split_percent: usize = 75 in 0..=100,
        /// conflicts before the first split, to learn which variables matter
        split_after: u64 = 2000 in 0..=100_000_000,
        /// conflicts on a cube before it may be split, as many fall sooner
        split_interval: u64 = 500 in 1..=100_000_000,
        /// percent of the learned clauses that must have a variable to split on; in unrollings none has
        split_central: u64 = 15 in 0..=100,
        /// such variables that are tried by look-ahead
        split_candidates: usize = 32 in 1..=10_000,
        /// from so many on, a team's memory is bounded by that of one search, lest it fill the machine
        huge_clauses: usize = 4000000 in 0..=1_000_000_000,
    }
}

impl Config {
    /// `interval`, a number of conflicts or ticks between two rounds of some technique, at this pace.
    pub(crate) fn paced(&self, interval: u64) -> u64 {
        (interval / self.pace).max(1)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Domain, Lit, Model, OptionInfo, Options, Outcome, Rng, Var};

    use super::*;
    use crate::testing::{Transcript, generated};

    /// Between them they reach every tuned number, at a pace that suits small instances.
    const STYLES: [&str; 5] = [
        "pace=20000",
        "pace=300,team=3,split-from=1",
        "pace=5000,congruence=off,branch=chb,restart=geometric",
        "pace=100,fraig=off,congruence=off,reduce=activity,restart=luby",
        "pace=20,mode=stable,lucky=off",
    ];
    const RECIPES: [&str; 7] = [
        "random:vars=26,ratio=4.4",
        "pigeonhole:holes=5",
        "parity:vars=8",
        "colouring:vertices=10,degree=4.5",
        "ramsey:vertices=6,red=3,blue=3",
        "miter:inputs=6,gates=30",
        "miter:inputs=6,gates=30,faulty=on",
    ];
    /// Far more than any of them takes.
    const TICKS: u64 = 200_000_000;

    /// Enumerates the assignments that agree with `model` on the variables before `next`.
    fn has_model(cnf: &Cnf, model: &mut Model, next: usize) -> bool {
        let may_hold = |lit: &Lit| lit.var().index() >= next || model.is_true(*lit);
        cnf.clauses().all(|clause| clause.iter().any(may_hold))
            && (next == cnf.variables()
                || [false, true].into_iter().any(|value| {
                    model.set(Var::new(next).lit(value));
                    has_model(cnf, model, next + 1)
                }))
    }

    fn cases() -> Vec<(Cnf, bool)> {
        let all = RECIPES.iter().flat_map(|recipe| [1, 2].map(|seed| generated(recipe, seed)));
        all.map(|cnf| (cnf.clone(), has_model(&cnf, &mut Model::new(cnf.variables()), 0))).collect()
    }

    /// Both ends of each tuned number, as settings.
    fn extremes() -> Vec<[String; 2]> {
        let ends = |option: &OptionInfo| match option.domain {
            Domain::Integer(low, high) => [low, high].map(|end| format!("{}={end}", option.name)),
            Domain::Number(low, high) => [low, high].map(|end| format!("{}={end}", option.name)),
            _ => panic!("{} is no number", option.name),
        };
        Config::OPTIONS.iter().filter(|option| option.is_tuned).map(ends).collect()
    }

    fn assert_decides(settings: &str, cases: &[(Cnf, bool)], rng: &mut Rng) {
        let (cnf, is_satisfiable) = &cases[rng.below(cases.len())];
        let (options, transcript) =
            (Options::new(Config::OPTIONS).with(settings), Transcript::default());
        let mut context = transcript.context();
        context.seed = rng.below(3) as u64;
        match crate::team::start(cnf.clone().into(), &options, context).run(TICKS) {
            Outcome::Sat(model) if *is_satisfiable => {
                let holds = |clause: &[Lit]| clause.iter().any(|&lit| model.is_true(lit));
                assert!(cnf.clauses().all(holds), "{settings}");
            }
            Outcome::Unsat if !is_satisfiable => transcript.assert_refutes(cnf),
            outcome => panic!("{outcome:?} with {settings}"),
        }
    }

    #[test]
    fn each_tuned_number_is_safe_at_both_ends() {
        let (cases, mut rng) = (cases(), Rng::new(1));
        for setting in extremes().as_flattened() {
            for style in STYLES {
                assert_decides(&format!("{style},{setting}"), &cases, &mut rng);
            }
        }
    }

    #[test]
    fn the_ends_are_safe_together() {
        let (cases, extremes, mut rng) = (cases(), extremes(), Rng::new(2));
        for _ in 0..400 {
            let (mut settings, share) = (vec![rng.pick(&STYLES)], rng.pick(&[0.2, 0.5, 1.0]));
            for ends in &extremes {
                if rng.chance(share) {
                    settings.push(&ends[rng.below(2)]);
                }
            }
            assert_decides(&settings.join(","), &cases, &mut rng);
        }
    }
}
