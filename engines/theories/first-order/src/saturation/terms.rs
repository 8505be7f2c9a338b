//! Shared terms: each is stored once, so that equal terms have equal numbers.

use satderby_core::fol::{EQUALITY, MAX_DEPTH, Symbol, Term};

/// The most symbols in a term, written out. A clause with a larger one is dropped.
const MAX_SIZE: u32 = 100_000;
/// Likewise for its depth. An atom adds a level to the deepest term that is read.
const MAX_HEIGHT: u32 = MAX_DEPTH as u32 + 10;

const VARIABLE: u32 = 1 << 31;

// The words of a term, which its arguments follow.
const SYMBOL: usize = 0;
const SHAPE: usize = 1;
const SIZE: usize = 2;
const VARIABLES: usize = 3;
const MEASURES: usize = 4;
const NORMAL_AT: usize = 7;
const HEADER: usize = 8;
/// The word `SHAPE` has the height in this many bits, and above them the arity.
const HEIGHT_BITS: u32 = 11;

/// A variable, or a term or atom in a [`Bank`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(pub(super) u32);

impl Id {
    pub(super) const NONE: Self = Self(u32::MAX);

    pub(super) fn variable(number: usize) -> Self {
        Self(VARIABLE | number as u32)
    }

    pub(super) fn as_variable(self) -> Option<usize> {
        self.is_variable().then_some((self.0 & !VARIABLE) as usize)
    }

    pub(super) fn is_variable(self) -> bool {
        self.0 >= VARIABLE
    }
}

/// An atom and a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) fn new(is_positive: bool, atom: Id) -> Self {
        Self(atom.0 << 1 | u32::from(is_positive))
    }

    pub(super) fn atom(self) -> Id {
        Id(self.0 >> 1)
    }

    pub(super) fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn with_atom(self, atom: Id) -> Self {
        Self::new(self.is_positive(), atom)
    }

    pub(super) fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A sum over a term's symbols and variables, which is kept with the term.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// The weight in the Knuth–Bendix order.
    Order,
    /// The weight by which clauses are chosen.
    Plain,
    /// The same, with what the goal mentions made lighter.
    Directed,
}

/// What a symbol or variable adds to each [`Measure`].
pub(super) type Measures = [u32; 3];

pub(super) struct Bank {
    words: Vec<u32>,
    /// Open addressing; a slot has a term's hash and number, or 0.
    table: Vec<(u32, u32)>,
    count: usize,
    /// The arguments of the terms that are being built.
    stack: Vec<Id>,
    pub(super) of_symbols: Vec<Measures>,
    of_variable: Measures,
    /// Ticks that are not yet booked. All that works on terms counts here.
    pub(super) work: usize,
}

impl Bank {
    pub(super) fn new(of_symbols: Vec<Measures>, of_variable: Measures) -> Self {
        let (words, table) = (vec![0], vec![(0, 0); 1 << 8]);
        Self { words, table, count: 0, stack: Vec::new(), of_symbols, of_variable, work: 0 }
    }

    /// Includes the room that the table needs to grow.
    pub(super) fn bytes(&self) -> usize {
        4 * self.words.len() + 8 * self.table.len() + 32 * self.count
    }

    fn word(&self, term: Id, place: usize) -> u32 {
        self.words[term.0 as usize + place]
    }

    pub(super) fn symbol(&self, term: Id) -> Symbol {
        self.word(term, SYMBOL)
    }

    pub(super) fn arity(&self, term: Id) -> usize {
        (self.word(term, SHAPE) >> HEIGHT_BITS) as usize
    }

    pub(super) fn argument(&self, term: Id, place: usize) -> Id {
        Id(self.word(term, HEADER + place))
    }

    pub(super) fn arguments(&self, term: Id) -> impl DoubleEndedIterator<Item = Id> {
        self.words[term.0 as usize + HEADER..][..self.arity(term)].iter().map(|&word| Id(word))
    }

    /// The two terms, if `atom` is an equation.
    pub(super) fn sides(&self, atom: Id) -> Option<[Id; 2]> {
        (self.symbol(atom) == EQUALITY).then(|| [self.argument(atom, 0), self.argument(atom, 1)])
    }

    pub(super) fn size(&self, term: Id) -> u32 {
        if term.is_variable() { 1 } else { self.word(term, SIZE) }
    }

    fn height(&self, term: Id) -> u32 {
        if term.is_variable() { 0 } else { self.word(term, SHAPE) % (1 << HEIGHT_BITS) }
    }

    pub(super) fn is_over_limit(&self, term: Id) -> bool {
        self.size(term) > MAX_SIZE || self.height(term) > MAX_HEIGHT
    }

    /// A bit for each variable, modulo 32.
    pub(super) fn variable_bits(&self, term: Id) -> u32 {
        if term.is_variable() { 1 << (term.0 % 32) } else { self.word(term, VARIABLES) }
    }

    pub(super) fn is_ground(&self, term: Id) -> bool {
        self.variable_bits(term) == 0
    }

    pub(super) fn measure(&self, term: Id, measure: Measure) -> u32 {
        match term.is_variable() {
            true => self.of_variable[measure as usize],
            false => self.word(term, MEASURES + measure as usize),
        }
    }

    /// Lowers the directed weight of `term`, and so of the terms built on it from now on.
    pub(super) fn favour(&mut self, term: Id, weight: u32) {
        let word = &mut self.words[term.0 as usize + MEASURES + Measure::Directed as usize];
        *word = weight.min(*word);
    }

    /// The date up to which no rewrite rule applies to `term`.
    pub(super) fn normal_at(&self, term: Id) -> u32 {
        self.word(term, NORMAL_AT)
    }

    pub(super) fn set_normal_at(&mut self, term: Id, date: u32) {
        self.words[term.0 as usize + NORMAL_AT] = date;
    }

    /// Calls `visit` on each occurrence of a variable, left to right.
    pub(super) fn for_each_variable(&self, term: Id, visit: &mut impl FnMut(usize)) {
        match term.as_variable() {
            Some(variable) => visit(variable),
            None if self.is_ground(term) => {}
            None => self.arguments(term).for_each(|part| self.for_each_variable(part, visit)),
        }
    }

    /// Calls `visit` on each occurrence of a subterm that is no variable, from the top down.
    pub(super) fn for_each_subterm(&self, term: Id, visit: &mut impl FnMut(Id)) {
        if !term.is_variable() {
            visit(term);
            self.arguments(term).for_each(|part| self.for_each_subterm(part, visit));
        }
    }

    pub(super) fn make(&mut self, symbol: Symbol, arguments: &[Id]) -> Id {
        self.stack.extend(arguments);
        self.pop(symbol, arguments.len())
    }

    /// `term` with each argument replaced by what `image` gives for it.
    #[inline]
    pub(super) fn map(&mut self, term: Id, mut image: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let (arity, mut has_changed) = (self.arity(term), false);
        self.work += 1 + arity;
        for place in 0..arity {
            let old = self.argument(term, place);
            let new = image(self, old);
            has_changed |= new != old;
            self.stack.push(new);
        }
        if has_changed {
            return self.pop(self.symbol(term), arity);
        }
        self.stack.truncate(self.stack.len() - arity);
        term
    }

    /// The term with the top of the stack as its arguments. An equation has its sides in one order.
    fn pop(&mut self, symbol: Symbol, arity: usize) -> Id {
        let start = self.stack.len() - arity;
        if symbol == EQUALITY && self.stack[start] > self.stack[start + 1] {
            self.stack.swap(start, start + 1);
        }
        let arguments = &self.stack[start..];
        let mix = |hash: u64, word: u32| {
            (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = (arguments.iter().fold(mix(1, symbol), |hash, id| mix(hash, id.0)) >> 32) as u32;
        let mut slot = hash as usize & (self.table.len() - 1);
        self.work += 6;
        let term = loop {
            let (known_hash, known) = (self.table[slot].0, Id(self.table[slot].1));
            if known.0 == 0 {
                break self.add(symbol, start, hash, slot);
            } else if known_hash == hash
                && self.symbol(known) == symbol
                && self.arguments(known).eq(arguments.iter().copied())
            {
                break known;
            }
            slot = (slot + 1) & (self.table.len() - 1);
        };
        self.stack.truncate(start);
        term
    }

    fn add(&mut self, symbol: Symbol, start: usize, hash: u32, slot: usize) -> Id {
        let arguments = &self.stack[start..];
        let (mut size, mut height, mut bits) = (1u32, 0, 0);
        let mut measures = self.of_symbols[symbol as usize];
        for &argument in arguments {
            size = size.saturating_add(self.size(argument));
            height = height.max(self.height(argument) + 1).min((1 << HEIGHT_BITS) - 1);
            bits |= self.variable_bits(argument);
            for measure in [Measure::Order, Measure::Plain, Measure::Directed] {
                let sum = &mut measures[measure as usize];
                *sum = sum.saturating_add(self.measure(argument, measure));
            }
        }
        let term = Id(self.words.len() as u32);
        let shape = (arguments.len() as u32) << HEIGHT_BITS | height;
        self.words.extend([symbol, shape, size, bits, measures[0], measures[1], measures[2], 0]);
        self.words.extend(arguments.iter().map(|argument| argument.0));
        self.table[slot] = (hash, term.0);
        self.count += 1;
        self.work += 20;
        if 2 * self.count > self.table.len() {
            self.grow();
        }
        term
    }

    fn grow(&mut self) {
        let mut table = vec![(0, 0); 2 * self.table.len()];
        let mask = table.len() - 1;
        for &(hash, term) in self.table.iter().filter(|(_, term)| *term != 0) {
            let mut slot = hash as usize & mask;
            while table[slot].1 != 0 {
                slot = (slot + 1) & mask;
            }
            table[slot] = (hash, term);
        }
        self.table = table;
    }

    /// The shared form of `term`, unless it is over the limit.
    pub(super) fn import(&mut self, term: &Term) -> Option<Id> {
        match term {
            Term::Var(variable) => Some(Id::variable(*variable as usize)),
            Term::App(_, arguments) if arguments.len() > MAX_SIZE as usize => None,
            Term::App(symbol, arguments) => {
                let parts: Option<Vec<Id>> = arguments.iter().map(|it| self.import(it)).collect();
                self.work += 10;
                Some(self.make(*symbol, &parts?)).filter(|&id| !self.is_over_limit(id))
            }
        }
    }
}
