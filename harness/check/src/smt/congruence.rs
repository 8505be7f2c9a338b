//! Checking that some literals contradict the laws of equality.

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Meaning, Op, TermId, Terms};

use super::refutation::Fact;

const FALSE: usize = 0;
const TRUE: usize = 1;

/// Classes of the terms of one lemma, by number. The first two are the truth values.
struct Classes<'a> {
    terms: &'a Terms,
    numbers: FxHashMap<TermId, usize>,
    /// By number: the term, and the number of its class.
    members: Vec<(Option<TermId>, usize)>,
    /// By class: its members, and the applications that have one as an argument.
    lists: Vec<(Vec<usize>, Vec<usize>)>,
    signatures: FxHashMap<(usize, Vec<usize>), usize>,
    pending: Vec<[usize; 2]>,
}

/// Whether no interpretation of the functions makes all of `facts` true.
pub(super) fn is_contradictory(terms: &Terms, facts: &[Fact]) -> bool {
    let sides = |&(meaning, _): &Fact| match meaning {
        Meaning::Equal(a, b) => vec![a, b],
        Meaning::Formula(id) => vec![id],
        _ => Vec::new(),
    };
    let mut classes = Classes::new(terms, facts.iter().flat_map(sides).collect());
    let mut apart = vec![[FALSE, TRUE]];
    for &(meaning, holds) in facts {
        let number = |id| classes.numbers[&id];
        match (meaning, holds) {
            (Meaning::Equal(a, b), true) => classes.pending.push([number(a), number(b)]),
            (Meaning::Equal(a, b), false) => apart.push([number(a), number(b)]),
            (Meaning::Formula(id), _) => classes.pending.push([number(id), usize::from(holds)]),
            _ => {}
        }
    }
    classes.close();
    apart.iter().any(|&[a, b]| classes.class(a) == classes.class(b))
}

impl<'a> Classes<'a> {
    /// `open` and the arguments of the applications among them, each on its own.
    fn new(terms: &'a Terms, mut open: Vec<TermId>) -> Self {
        let (mut seen, mut ids) = (FxHashSet::default(), vec![None, None]);
        while let Some(id) = open.pop() {
            if seen.insert(id) {
                ids.push(Some(id));
                open.extend(application(terms, id).map_or(&[][..], |(_, args)| args));
            }
        }
        let mut classes = Self {
            terms,
            numbers: (0..).zip(&ids).filter_map(|(number, id)| Some(((*id)?, number))).collect(),
            lists: (0..ids.len()).map(|number| (vec![number], Vec::new())).collect(),
            members: ids.into_iter().zip(0..).collect(),
            signatures: FxHashMap::default(),
            pending: Vec::new(),
        };
        for number in 0..classes.members.len() {
            for class in classes.look_up(number) {
                classes.lists[class].1.push(number);
            }
        }
        classes
    }

    fn class(&self, number: usize) -> usize {
        self.members[number].1
    }

    /// Finds any application that is congruent to this one. Returns the classes of its arguments.
    fn look_up(&mut self, number: usize) -> Vec<usize> {
        let Some((function, args)) =
            self.members[number].0.and_then(|id| application(self.terms, id))
        else {
            return Vec::new();
        };
        let classes: Vec<usize> = args.iter().map(|arg| self.class(self.numbers[arg])).collect();
        let twin = *self.signatures.entry((function, classes.clone())).or_insert(number);
        self.pending.push([twin, number]);
        classes
    }

    fn close(&mut self) {
        while let Some(pair) = self.pending.pop() {
            let mut pair = pair.map(|number| self.class(number));
            pair.sort_by_key(|&class| self.lists[class].0.len());
            let [small, large] = pair;
            if small != large {
                let (members, uses) = std::mem::take(&mut self.lists[small]);
                members.iter().for_each(|&member| self.members[member].1 = large);
                uses.iter().for_each(|&number| _ = self.look_up(number));
                self.lists[large].0.extend(members);
                self.lists[large].1.extend(uses);
            }
        }
    }
}

fn application(terms: &Terms, id: TermId) -> Option<(usize, &[TermId])> {
    let term = terms.get(id);
    if let Op::Apply(function) = term.op { Some((function, &term.args)) } else { None }
}
