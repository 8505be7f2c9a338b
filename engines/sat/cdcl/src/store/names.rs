//! The two numberings of variables.
//!
//! *Outer* variables are those of the input, the proof, the team and the removed clauses, and never
//! change. *Inner* ones are the search's, and compaction closes the gaps among them.

use satderby_core::{Assignment, Lit, Model, Var};

/// What has become of an outer variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Inner(Var),
    Fixed(bool),
    /// This outer literal stands for it.
    Substituted(Lit),
    Eliminated,
}

#[derive(Clone)]
pub(crate) struct Names {
    /// By inner variable.
    outer: Vec<Var>,
    /// By outer variable, as is the next.
    places: Vec<Place>,
    /// Whether variable addition made it, so that nobody outside knows it.
    added: Vec<bool>,
    /// Has the values of the fixed ones, so that making a model need not visit them.
    fixed: Model,
}

/// Keeps the entries of `kept` in a table by variable, in that order.
pub(crate) fn select<T: Copy>(table: &mut Vec<T>, kept: &[Var]) {
    *table = kept.iter().map(|var| table[var.index()]).collect();
}

impl Names {
    pub(crate) fn new(variables: usize) -> Self {
        Self {
            outer: Var::range(variables).collect(),
            places: Var::range(variables).map(Place::Inner).collect(),
            added: vec![false; variables],
            fixed: Model::new(0),
        }
    }

    pub(crate) fn outer_variables(&self) -> usize {
        self.places.len()
    }

    /// Whether `outer` is no later variable of a team's lead.
    pub(crate) fn knows(&self, outer: Var) -> bool {
        outer.index() < self.places.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.outer[..]) + size_of_val(&self.places[..]) + self.added.len()
    }

    /// The inner variables that have been substituted or eliminated.
    pub(crate) fn retired(&self) -> impl Iterator<Item = Var> {
        let is_retired = |var: &Var| self.place(self.outer[var.index()]) != Place::Inner(*var);
        Var::range(self.outer.len()).filter(is_retired)
    }

    /// A new outer variable, which has no place yet.
    pub(crate) fn invent(&mut self, is_added: bool) -> Var {
        self.places.push(Place::Eliminated);
        self.added.push(is_added);
        Var::new(self.places.len() - 1)
    }

    /// Makes `outer` the next inner variable.
    pub(crate) fn admit(&mut self, outer: Var) {
        self.places[outer.index()] = Place::Inner(Var::new(self.outer.len()));
        self.outer.push(outer);
    }

    #[inline]
    pub(crate) fn outer(&self, inner: Lit) -> Lit {
        self.outer[inner.var().index()].lit(inner.is_positive())
    }

    pub(crate) fn outer_clause(&self, inner: &[Lit]) -> impl Iterator<Item = Lit> {
        inner.iter().map(|&lit| self.outer(lit))
    }

    /// For a literal whose variable is in the search.
    pub(crate) fn inner(&self, outer: Lit) -> Lit {
        match self.place(outer.var()) {
            Place::Inner(var) => var.lit(outer.is_positive()),
            place => unreachable!("{outer} is {place:?}"),
        }
    }

    #[inline]
    pub(crate) fn place(&self, outer: Var) -> Place {
        self.places[outer.index()]
    }

    /// The outer literal that stands for `outer`, which is that itself unless it has been substituted.
    pub(crate) fn representative(&self, mut outer: Lit) -> Lit {
        while let Place::Substituted(image) = self.place(outer.var()) {
            outer = outer.replaced_by(image);
        }
        outer
    }

    pub(crate) fn set_place(&mut self, inner: Var, place: Place) {
        self.places[self.outer[inner.index()].index()] = place;
    }

    pub(crate) fn is_added(&self, outer: Var) -> bool {
        self.added[outer.index()]
    }

    /// Over the outer variables, with `value` for those in the search. The removed ones have any value.
    pub(crate) fn model(&self, value: impl Fn(Var) -> bool) -> Model {
        let mut model = self.fixed.clone();
        model.declare(self.outer_variables());
        // A variable that has come back is here twice, and its later place counts.
        for (var, outer) in Var::range(self.outer.len()).zip(&self.outer) {
            model.set(outer.lit(value(var)));
        }
        model
    }

    /// Numbers `kept` from 0. The other inner variables are removed, or fixed as in `values`.
    pub(crate) fn compact(&mut self, kept: &[Var], values: &Assignment) {
        self.fixed.declare(self.outer_variables());
        for (var, outer) in Var::range(self.outer.len()).zip(&self.outer) {
            let place = &mut self.places[outer.index()];
            if *place == Place::Inner(var) {
                let value = values.is_true(var.lit(true));
                *place = Place::Fixed(value);
                self.fixed.set(outer.lit(value));
            }
        }
        select(&mut self.outer, kept);
        for (var, outer) in Var::range(kept.len()).zip(&self.outer) {
            self.places[outer.index()] = Place::Inner(var);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compaction_keeps_track_of_every_outer_variable() {
        let [fixed, eliminated, kept] = [0, 1, 2].map(Var::new);
        let (mut names, mut values) = (Names::new(3), Assignment::new(3));
        values.set(fixed.lit(true));
        names.set_place(eliminated, Place::Eliminated);
        names.compact(&[kept], &values);
        assert_eq!(
            [fixed, eliminated, kept].map(|var| names.place(var)),
            [Place::Fixed(true), Place::Eliminated, Place::Inner(Var::new(0))]
        );
        assert_eq!(names.outer(Var::new(0).lit(false)), kept.lit(false));
    }
}
