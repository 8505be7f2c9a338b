//! The terms of a derivation, each stored once. Variables count as constants.

use rustc_hash::FxHashMap;
use satderby_core::fol::{EQUALITY, Symbol, Term};

use super::sorts::{Sort, Sorts};
use crate::congruence::TermGraph;

/// A term's or an atom's number.
pub(super) type Id = u32;

/// In place of a symbol. The one argument is then the variable's own number.
pub(super) const VARIABLE: Symbol = Symbol::MAX;

#[derive(Default)]
pub(super) struct Terms {
    /// Each symbol and then its arguments, and whether it is free of variables.
    entries: Vec<(Box<[u32]>, bool)>,
    ids: FxHashMap<Box<[u32]>, Id>,
    /// The terms read so far, by their symbol and the address of their arguments, which they may share.
    read: FxHashMap<(Symbol, *const Term), Id>,
    pub(super) work: usize,
}

impl TermGraph for Terms {
    type Id = Id;
    type Symbol = Symbol;
    const COMMUTATIVE: Option<Symbol> = Some(EQUALITY);

    /// `None` for a variable.
    fn parts(&self, id: Id) -> Option<(Symbol, &[Id])> {
        let key = &self.entries[id as usize].0;
        (key[0] != VARIABLE).then(|| (key[0], &key[1..]))
    }
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn sides(&self, id: Id) -> Option<[Id; 2]> {
        match self.parts(id)? {
            (EQUALITY, &[a, b]) => Some([a, b]),
            _ => None,
        }
    }

    /// An equation is the same in both directions.
    fn intern(&mut self, mut key: Vec<u32>) -> Id {
        self.work += 10 + key.len();
        if key[0] == EQUALITY && key.len() == 3 {
            key[1..].sort_unstable();
        }
        *self.ids.entry(key.into()).or_insert_with_key(|key| {
            let is_ground =
                key[0] != VARIABLE && key[1..].iter().all(|&id| self.entries[id as usize].1);
            self.entries.push((key.clone(), is_ground));
            self.work += 20;
            self.entries.len() as Id - 1
        })
    }

    /// The error says how `term` is not of this sort. All terms that are read must live as long as
    /// `self` is used.
    pub(super) fn read(
        &mut self,
        term: &Term,
        sort: Sort,
        sorts: &mut Sorts,
    ) -> Result<Id, String> {
        sorts.check_top(term, sort)?;
        let (symbol, arguments) = match term {
            Term::Var(variable) => return Ok(self.intern(vec![VARIABLE, *variable])),
            Term::App(symbol, arguments) => (*symbol, arguments),
        };
        if let Some(&id) = self.read.get(&(symbol, arguments.as_ptr())) {
            return Ok(id);
        }
        let mut key = Vec::with_capacity(1 + arguments.len());
        key.push(symbol);
        for argument in arguments.iter() {
            key.push(self.read(argument, Sort::Individual, sorts)?);
        }
        let id = self.intern(key);
        self.read.insert((symbol, arguments.as_ptr()), id);
        Ok(id)
    }

    /// Replaces each variable by its entry in `values`; those beyond it stay. `done` has the
    /// instances so far.
    pub(super) fn instance(&mut self, id: Id, values: &[Id], done: &mut FxHashMap<Id, Id>) -> Id {
        match &self.entries[id as usize] {
            (_, is_ground) if *is_ground || values.is_empty() => id,
            (key, _) if key[0] == VARIABLE => values.get(key[1] as usize).copied().unwrap_or(id),
            _ if let Some(&instance) = done.get(&id) => instance,
            (key, _) => {
                let mut key = key.to_vec();
                for part in &mut key[1..] {
                    *part = self.instance(*part, values, done);
                }
                let instance = self.intern(key);
                done.insert(id, instance);
                instance
            }
        }
    }

    /// The number of a variable.
    pub(super) fn variable(&self, id: Id) -> Option<usize> {
        let key = &self.entries[id as usize].0;
        (key[0] == VARIABLE).then(|| key[1] as usize)
    }
}
