//! A small CDCL solver into which one realistic bug at a time can be planted.

use satderby_core::{
    Assignment, Choice, Engine, EngineInfo, Lit, OptionInfo, Outcome, Proof, Reconstruction, Stats,
    Var, choice,
};

choice! {
    enum Bug {
        None = "none",
        /// At a conflict, the unvisited rest of the watch list is dropped.
        LostWatch = "lost-watch",
        /// The jump goes to the lowest level in the clause, not the highest.
        BackjumpLevel = "backjump-level",
        /// A literal is dropped if any literal of its reason is in the clause, not all.
        Minimisation = "minimisation",
        /// The model is not extended to the eliminated variables.
        Reconstruction = "reconstruction",
        /// Learned units are not logged.
        UnloggedUnit = "unlogged-unit",
        /// Marks from one conflict's analysis are still set at the next.
        StaleMarks = "stale-marks",
        /// Backjumping does not move the head of the propagation queue back.
        QueueHead = "queue-head",
    }
}

pub const ENGINE: EngineInfo = EngineInfo::new(
    "planted",
    "CDCL with a bug",
    &[OptionInfo::new("bug", Bug::DOMAIN, "none", "which")],
    |problem, options, context| {
        let cnf = problem.cnf()?.normalized();
        let variables = cnf.variables();
        let mut solver = OutsideSolver {
            bug: options.choice("bug"),
            clauses: Vec::new(),
            watches: vec![Vec::new(); 2 * variables],
            values: Assignment::new(variables),
            origins: vec![(0, None); variables],
            is_seen: vec![false; variables],
            trail: Vec::new(),
            head: 0,
            level: 0,
            is_refuted: false,
            removed: Reconstruction::default(),
            proof: context.proof,
            stats: Stats::default(),
        };
        for clause in cnf.clauses() {
            match clause.iter().find(|&&lit| !cnf.literals().contains(&!lit)) {
                Some(&pure) => solver.removed.push(pure, clause),
                None => _ = solver.add(clause.to_vec()),
            }
        }
        Ok(Box::new(solver))
    },
);

struct OutsideSolver {
    bug: Bug,
    clauses: Vec<Vec<Lit>>,
    watches: Vec<Vec<usize>>,
    values: Assignment,
    /// By variable: its level and its reason.
    origins: Vec<(usize, Option<usize>)>,
    is_seen: Vec<bool>,
    trail: Vec<Lit>,
    head: usize,
    level: usize,
    is_refuted: bool,
    removed: Reconstruction,
    proof: Proof,
    stats: Stats,
}

impl OutsideSolver {
    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        self.values.set(lit);
        self.origins[lit.var().index()] = (self.level, reason);
        self.trail.push(lit);
    }

    fn level_of(&self, lit: Lit) -> usize {
        self.origins[lit.var().index()].0
    }

    fn reason_of(&self, lit: Lit) -> Option<&Vec<Lit>> {
        Some(&self.clauses[self.origins[lit.var().index()].1?])
    }

    fn add(&mut self, clause: Vec<Lit>) -> usize {
        match clause[..] {
            [a, b, ..] => {
                [a, b].iter().for_each(|lit| self.watches[lit.index()].push(self.clauses.len()))
            }
            [unit] if self.values.is_free(unit) => self.assign(unit, None),
            _ => self.is_refuted |= !self.values.satisfies(&clause),
        }
        self.clauses.push(clause);
        self.clauses.len() - 1
    }

    fn propagate(&mut self) -> Option<usize> {
        while let Some(falsified) = self.trail.get(self.head).map(|&lit| !lit) {
            self.head += 1;
            let mut unvisited = std::mem::take(&mut self.watches[falsified.index()]);
            while let Some(index) = unvisited.pop() {
                self.stats.ticks += 5;
                let clause = &mut self.clauses[index];
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                if let Some(position) =
                    (2..clause.len()).find(|&position| !self.values.is_false(clause[position]))
                {
                    clause.swap(1, position);
                }
                let (first, second) = (clause[0], clause[1]);
                self.watches[second.index()].push(index);
                if second == falsified && self.values.is_false(first) {
                    if self.bug != Bug::LostWatch {
                        self.watches[falsified.index()].append(&mut unvisited);
                    }
                    return Some(index);
                } else if second == falsified && self.values.is_free(first) {
                    self.assign(first, Some(index));
                }
            }
        }
        None
    }

    /// The first-UIP clause, minimised, with its literals by falling level.
    fn analyze(&mut self, conflict: usize) -> Vec<Lit> {
        let (mut learned, mut resolvent) = (Vec::new(), self.clauses[conflict].clone());
        for lit in self.trail.clone().into_iter().rev() {
            for other in resolvent.drain(..) {
                if !std::mem::replace(&mut self.is_seen[other.var().index()], true) {
                    learned.push(other);
                }
            }
            if learned.iter().filter(|&&other| self.level_of(other) == self.level).count() <= 1 {
                break;
            }
            if learned.contains(&!lit) {
                learned.retain(|&other| other != !lit);
                resolvent.extend(self.reason_of(lit).expect("only the decision has no reason"));
            }
        }
        if self.bug == Bug::StaleMarks {
            (0..self.is_seen.len()).for_each(|index| {
                self.is_seen[index] = learned.iter().any(|lit| lit.var().index() == index)
            });
        } else {
            self.is_seen.fill(false);
        }
        let whole = learned.clone();
        let is_implied = |lit: Lit| {
            self.reason_of(lit).is_some_and(|reason| {
                let mut present = reason
                    .iter()
                    .filter(|&&other| other != !lit)
                    .map(|other| whole.contains(other));
                if self.bug == Bug::Minimisation {
                    present.any(|is_there| is_there)
                } else {
                    present.all(|is_there| is_there)
                }
            })
        };
        learned.retain(|&lit| self.level_of(lit) == self.level || !is_implied(lit));
        learned.sort_by_key(|&lit| std::cmp::Reverse(self.level_of(lit)));
        learned
    }

    fn learn(&mut self, conflict: usize) {
        let learned = self.analyze(conflict);
        let mut levels = learned.iter().skip(1).map(|&lit| self.level_of(lit));
        self.level =
            if self.bug == Bug::BackjumpLevel { levels.next_back() } else { levels.next() }
                .unwrap_or(0);
        while let Some(lit) =
            self.trail.pop_if(|lit| self.origins[lit.var().index()].0 > self.level)
        {
            self.values.unset(lit);
        }
        if self.bug != Bug::QueueHead {
            self.head = self.trail.len();
        }
        if self.bug != Bug::UnloggedUnit || learned.len() > 1 {
            self.proof.add(&learned);
        }
        let index = self.add(learned.clone());
        if learned.len() > 1 {
            self.assign(learned[0], Some(index));
        }
    }
}

impl Engine for OutsideSolver {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats.ticks < until {
            self.stats.ticks += 100;
            if self.is_refuted {
                self.proof.conclude();
                return Outcome::Unsat;
            }
            let free = |values: &Assignment| {
                Var::range(values.variables())
                    .map(|var| var.lit(false))
                    .find(|&lit| values.is_free(lit))
            };
            match (self.propagate(), free(&self.values)) {
                (Some(_), _) if self.level == 0 => self.is_refuted = true,
                (Some(conflict), _) => self.learn(conflict),
                (None, Some(lit)) => {
                    self.level += 1;
                    self.assign(lit, None);
                }
                (None, None) => {
                    let mut model = self.values.to_model();
                    if self.bug != Bug::Reconstruction {
                        self.removed.extend(&mut model);
                    }
                    return Outcome::Sat(model);
                }
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}
