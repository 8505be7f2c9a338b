//! The formula by literal, specialised for clauses of two and three, and propagation on it.

use satderby_core::{Assignment, Cnf, Lit, Model};

/// Chosen so that the sum over the two other literals of a ternary clause tells its state: above 0
/// satisfied, 0 binary, -1 unit and -2 false.
const TRUE: i8 = 2;
const FALSE: i8 = -1;

pub(crate) struct Trail {
    /// By literal.
    values: Vec<i8>,
    pub(crate) lits: Vec<Lit>,
}

impl Trail {
    /// `fixed` literals are true without being on the trail.
    pub(crate) fn new(variables: usize, fixed: Option<&Assignment>) -> Self {
        let value = |sign: &i8| if *sign > 0 { TRUE } else { FALSE * sign.abs() };
        let values =
            fixed.map_or(vec![0; 2 * variables], |fixed| fixed.signs().iter().map(value).collect());
        Self { values, lits: Vec::with_capacity(variables) }
    }

    #[inline]
    fn value(&self, lit: Lit) -> i8 {
        self.values[lit.index()]
    }

    #[inline]
    pub(crate) fn is_free(&self, lit: Lit) -> bool {
        self.value(lit) == 0
    }

    #[inline]
    fn assign(&mut self, lit: Lit) {
        (self.values[lit.index()], self.values[(!lit).index()]) = (TRUE, FALSE);
        self.lits.push(lit);
    }

    /// Makes `lit` true. Returns false if it is false.
    #[inline]
    fn require(&mut self, lit: Lit) -> bool {
        if self.is_free(lit) {
            self.assign(lit);
        }
        self.value(lit) > 0
    }

    #[inline]
    pub(crate) fn undo_to(&mut self, len: usize) {
        for lit in self.lits.drain(len..) {
            (self.values[lit.index()], self.values[(!lit).index()]) = (0, 0);
        }
    }

    pub(crate) fn to_model(&self) -> Model {
        Model::from_fn(self.values.len() / 2, |var| self.value(var.lit(true)) > 0)
    }
}

/// The input, by clause length.
pub(crate) struct Clauses {
    variables: usize,
    ternary: Vec<[Lit; 3]>,
    others: Cnf,
}

impl Clauses {
    pub(crate) fn new(cnf: &Cnf) -> Self {
        let mut clauses =
            Self { variables: cnf.variables(), ternary: Vec::new(), others: Cnf::new(0) };
        for clause in cnf.clauses() {
            match *clause {
                [a, b, c] => clauses.ternary.push([a, b, c]),
                _ => clauses.others.push(clause.iter().copied()),
            }
        }
        clauses
    }
}

/// Where one literal's three lists are, and how full.
#[derive(Clone, Copy, Default)]
struct Slot {
    start: u32,
    binary: u32,
    ternary: u32,
    long: u32,
}

/// For each literal, what is left of the clauses that its truth shortens.
///
/// A literal's lists each have room for all its clauses, so refilling them allocates nothing and
/// backtracking needs no undo.
pub(crate) struct Lists {
    slots: Vec<Slot>,
    binary: Vec<Lit>,
    ternary: Vec<[Lit; 2]>,
    /// Positions in [`Clauses::others`].
    long: Vec<u32>,
    /// Scratch space for ternary clauses, with no false literal and with one.
    sorted: [Vec<[Lit; 3]>; 2],
}

impl Lists {
    pub(crate) fn new(clauses: &Clauses) -> Self {
        let mut slots = vec![Slot::default(); 2 * clauses.variables];
        clauses
            .ternary
            .iter()
            .flatten()
            .chain(clauses.others.literals())
            .for_each(|&lit| slots[(!lit).index()].long += 1);
        let mut total = 0;
        for slot in &mut slots {
            slot.start = total;
            total += std::mem::take(&mut slot.long);
        }
        let total = total as usize;
        let sorted = [(); 2].map(|()| vec![[Lit::default(); 3]; clauses.ternary.len() + 1]);
        Self {
            slots,
            binary: vec![Lit::default(); total],
            ternary: vec![[Lit::default(); 2]; total],
            long: vec![0; total],
            sorted,
        }
    }

    #[inline]
    pub(crate) fn binary(&self, lit: Lit) -> &[Lit] {
        let slot = self.slots[lit.index()];
        &self.binary[slot.start as usize..][..slot.binary as usize]
    }

    #[inline]
    pub(crate) fn ternary(&self, lit: Lit) -> &[[Lit; 2]] {
        let slot = self.slots[lit.index()];
        &self.ternary[slot.start as usize..][..slot.ternary as usize]
    }

    #[inline]
    pub(crate) fn long(&self, lit: Lit) -> &[u32] {
        let slot = self.slots[lit.index()];
        &self.long[slot.start as usize..][..slot.long as usize]
    }

    pub(crate) fn is_unused(&self, lit: Lit) -> bool {
        let slot = self.slots[lit.index()];
        slot.binary | slot.ternary | slot.long == 0
    }

    #[inline]
    fn add_binary(&mut self, a: Lit, b: Lit) {
        for (own, other) in [(a, b), (b, a)] {
            let slot = &mut self.slots[(!own).index()];
            self.binary[(slot.start + slot.binary) as usize] = other;
            slot.binary += 1;
        }
    }

    #[inline]
    fn add_ternary(&mut self, [a, b, c]: [Lit; 3]) {
        for (own, others) in [(a, [b, c]), (b, [a, c]), (c, [a, b])] {
            let slot = &mut self.slots[(!own).index()];
            self.ternary[(slot.start + slot.ternary) as usize] = others;
            slot.ternary += 1;
        }
    }

    /// Refills the lists with what `trail`, fully propagated, leaves of `clauses`. Returns the ticks.
    pub(crate) fn rebuild(&mut self, clauses: &Clauses, trail: &Trail) -> u64 {
        for slot in self.slots.iter_mut() {
            *slot = Slot { start: slot.start, ..Slot::default() }
        }
        // Which kind a clause is cannot be predicted, so sorting them takes no branch.
        let (mut whole, mut shortened) = (0, 0);
        for &clause in &clauses.ternary {
            let [a, b, c] = clause.map(|lit| trail.value(lit));
            self.sorted[0][whole] = clause;
            self.sorted[1][shortened] = clause;
            whole += usize::from(a | b | c == 0);
            shortened += usize::from(a + b + c == FALSE);
        }
        for index in 0..whole {
            self.add_ternary(self.sorted[0][index]);
        }
        for index in 0..shortened {
            let [a, b, c] = self.sorted[1][index];
            self.add_binary(
                if trail.is_free(a) { a } else { c },
                if trail.is_free(b) { b } else { c },
            );
        }
        for (index, clause) in clauses.others.clauses().enumerate() {
            if clause.iter().any(|&lit| trail.value(lit) > 0) {
                continue;
            }
            let free = clause.iter().copied().filter(|&lit| trail.is_free(lit));
            let mut first = free.clone();
            match [(); 4].map(|()| first.next()) {
                [Some(a), Some(b), None, _] => self.add_binary(a, b),
                [Some(a), Some(b), Some(c), None] => self.add_ternary([a, b, c]),
                _ => free.for_each(|lit| {
                    let slot = &mut self.slots[(!lit).index()];
                    self.long[(slot.start + slot.long) as usize] = index as u32;
                    slot.long += 1;
                }),
            }
        }
        (self.slots.len() / 4
            + clauses.ternary.len() / 2
            + whole
            + shortened
            + clauses.others.literals().len()) as u64
    }

    /// Makes `lit` true and propagates it. Returns false at a conflict.
    #[inline]
    pub(crate) fn propagate(
        &self,
        lit: Lit,
        clauses: &Clauses,
        trail: &mut Trail,
        ticks: &mut u64,
    ) -> bool {
        let mut next = trail.lits.len();
        if !trail.require(lit) {
            return false;
        }
        while let Some(&lit) = trail.lits.get(next) {
            next += 1;
            *ticks += 12;
            if !self.binary(lit).iter().all(|&implied| trail.require(implied)) {
                return false;
            }
            for &[a, b] in self.ternary(lit) {
                if trail.value(a) + trail.value(b) < 0
                    && !trail.require(if trail.is_free(a) { a } else { b })
                {
                    return false;
                }
            }
            for &index in self.long(lit) {
                *ticks += 3;
                let mut open = clauses
                    .others
                    .clause(index as usize)
                    .iter()
                    .filter(|&&lit| trail.value(lit) >= 0);
                match (open.next(), open.next()) {
                    (None, _) => return false,
                    (Some(&last), None) => _ = trail.require(last),
                    _ => {}
                }
            }
        }
        true
    }

    /// The weight of the clauses that the trail from `start` on shortens but does not satisfy.
    /// `weights` is by literal and positive, so 0 means that there are none.
    #[inline]
    pub(crate) fn shortened(
        &self,
        start: usize,
        clauses: &Clauses,
        trail: &Trail,
        weights: &[f32],
    ) -> f32 {
        let mut sum = 0.0;
        for &lit in &trail.lits[start..] {
            for &[a, b] in self.ternary(lit) {
                sum += f32::from(trail.value(a) | trail.value(b) == 0)
                    * weights[a.index()]
                    * weights[b.index()];
            }
            for &index in self.long(lit) {
                let clause = clauses.others.clause(index as usize);
                if clause.iter().all(|&lit| trail.value(lit) <= 0) {
                    // Each further literal makes a clause about five times less constraining.
                    let free = clause.iter().filter(|&&lit| trail.is_free(lit));
                    sum += free.fold(25.0, |product, lit| {
                        (product * weights[lit.index()] / 5.0).clamp(1e-6, 1e6)
                    });
                }
            }
        }
        sum
    }
}
