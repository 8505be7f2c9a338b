//! Ground terms and atoms, each stored once, and the Herbrand universe up to a depth.

use rustc_hash::FxHashMap;
use satderby_core::fol::{Literal, Signature, Symbol, Term};
use satderby_core::{Lit, Var};

/// A ground term or atom. The constants come first.
pub(super) type Id = u32;
pub(super) const UNBOUND: Id = Id::MAX;

/// What a term takes in the list and the map.
const TERM_BYTES: usize = 160;

#[derive(Default)]
pub(super) struct Ground {
    /// Each symbol and then its arguments, with the depth.
    entries: Vec<(Box<[u32]>, usize)>,
    ids: FxHashMap<Box<[u32]>, Id>,
    /// The atoms of the instances, by propositional variable, and the reverse.
    pub(super) atoms: Vec<Id>,
    variables: FxHashMap<Id, Var>,
    constants: Vec<Symbol>,
    functions: Vec<(Symbol, usize)>,
    /// No variable may take a deeper value.
    depth: usize,
    /// The terms listed so far, by depth.
    universe: Vec<Id>,
    /// Where listing goes on: the function, its arguments as places in `universe`, and how many
    /// terms are shallow enough to be arguments.
    cursor: (usize, Vec<usize>, usize),
}

impl Ground {
    pub(super) fn new(signature: &Signature) -> Self {
        let functions = signature
            .symbols()
            .filter(|&symbol| !signature.is_predicate(symbol))
            .map(|symbol| (symbol, signature.arity(symbol)));
        let (constants, functions): (Vec<_>, Vec<_>) =
            functions.partition(|&(_, arity)| arity == 0);
        let constants: Vec<Symbol> = constants.into_iter().map(|(symbol, _)| symbol).collect();
        let cursor = (0, Vec::new(), constants.len());
        let mut ground =
            Self { constants: constants.clone(), functions, cursor, ..Self::default() };
        ground.universe =
            constants.into_iter().map(|constant| ground.intern(vec![constant])).collect();
        ground
    }

    fn intern(&mut self, key: Vec<u32>) -> Id {
        *self.ids.entry(key.into()).or_insert_with_key(|key| {
            let depth = key[1..]
                .iter()
                .map(|&argument| self.entries[argument as usize].1 + 1)
                .max()
                .unwrap_or(0);
            self.entries.push((key.clone(), depth));
            self.entries.len() as Id - 1
        })
    }

    pub(super) fn constants(&self) -> &[Symbol] {
        &self.constants
    }

    pub(super) fn has_functions(&self) -> bool {
        !self.functions.is_empty()
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn deepen(&mut self) {
        self.depth += 1;
    }

    pub(super) fn is_too_deep(&self, id: Id) -> bool {
        self.entries[id as usize].1 > self.depth
    }

    /// The term at `place` in the universe, unless that is beyond the depth. Places must be asked
    /// for in order, as terms are listed only on demand.
    pub(super) fn member(&mut self, place: usize) -> Option<Id> {
        while place >= self.universe.len() && self.has_functions() {
            let (function, places, shallow) = &mut self.cursor;
            let (symbol, arity) = self.functions[*function];
            places.resize(arity, 0);
            let key: Vec<u32> = std::iter::once(symbol)
                .chain(places.iter().map(|&place| self.universe[place]))
                .collect();
            let level = self.entries[self.universe[*shallow - 1] as usize].1 + 1;
            let has_next = places.iter_mut().any(|place| {
                *place = (*place + 1) % *shallow;
                *place != 0
            });
            *function = (*function + usize::from(!has_next)) % self.functions.len();
            let is_level_done = !has_next && *function == 0;
            let id = self.intern(key);
            self.universe.extend((self.entries[id as usize].1 == level).then_some(id));
            if is_level_done {
                self.cursor.2 = self.universe.len();
            }
        }
        self.universe.get(place).copied().filter(|&id| !self.is_too_deep(id))
    }

    pub(super) fn parts(&self, id: Id) -> (Symbol, &[Id]) {
        let key = &self.entries[id as usize].0;
        (key[0], &key[1..])
    }

    /// `known` has the terms built so far, which share their parts.
    pub(super) fn term(&self, id: Id, known: &mut FxHashMap<Id, Term>) -> Term {
        known.get(&id).cloned().unwrap_or_else(|| {
            let (symbol, arguments) = self.parts(id);
            let term =
                Term::new(symbol, arguments.iter().map(|&argument| self.term(argument, known)));
            known.entry(id).or_insert(term).clone()
        })
    }

    pub(super) fn bytes(&self) -> usize {
        TERM_BYTES * self.entries.len()
    }

    /// The instance of `term`, if its variables have values and it has been stored.
    pub(super) fn find(&self, term: &Term, values: &[Id]) -> Option<Id> {
        match term {
            Term::Var(variable) => Some(values[*variable as usize]).filter(|&id| id != UNBOUND),
            Term::App(symbol, arguments) => {
                let key: Option<Vec<u32>> = std::iter::once(Some(*symbol))
                    .chain(arguments.iter().map(|argument| self.find(argument, values)))
                    .collect();
                self.ids.get(&key?[..]).copied()
            }
        }
    }

    /// Extends `values` so that `pattern` becomes `id`.
    pub(super) fn match_onto(&self, pattern: &Term, id: Id, values: &mut [Id]) -> bool {
        match pattern {
            Term::Var(variable) => {
                [UNBOUND, id].contains(&std::mem::replace(&mut values[*variable as usize], id))
            }
            Term::App(symbol, patterns) => {
                let (found, arguments) = self.parts(id);
                found == *symbol
                    && patterns
                        .iter()
                        .zip(arguments)
                        .all(|(pattern, &argument)| self.match_onto(pattern, argument, values))
            }
        }
    }

    fn instance(&mut self, term: &Term, values: &[Id]) -> Id {
        match term {
            Term::Var(variable) => values[*variable as usize],
            Term::App(symbol, arguments) => {
                let key = std::iter::once(*symbol)
                    .chain(arguments.iter().map(|argument| self.instance(argument, values)))
                    .collect();
                self.intern(key)
            }
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, values: &[Id]) -> Lit {
        let atom = self.instance(&literal.atom, values);
        let var = self.variables.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            Var::new(self.atoms.len() - 1)
        });
        var.lit(literal.is_positive)
    }
}
