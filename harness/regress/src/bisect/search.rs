//! Which commit to test next, in a history with merges and with commits that cannot be judged.

use std::collections::HashMap;

use crate::versions::Commit;

/// The ancestors are counted for about so many commits, which halves a history of any length well enough.
const MAX_WEIGHED: usize = 200;

/// The commits that may be the first bad one.
pub(super) struct Search {
    parents: Vec<Vec<usize>>,
    /// The earliest that is known to be bad.
    bad: usize,
    is_suspect: Vec<bool>,
    is_skipped: Vec<bool>,
}

impl Search {
    /// Each of `commits` comes before its parents. The first is bad, and those that are not listed are good.
    pub(super) fn new(commits: &[Commit]) -> Self {
        let positions: HashMap<&str, usize> = commits.iter().map(|it| &*it.hash).zip(0..).collect();
        let parents = |it: &Commit| {
            it.parents.iter().filter_map(|hash| positions.get(&**hash).copied()).collect()
        };
        let [is_suspect, is_skipped] = [true, false].map(|value| vec![value; commits.len()]);
        Self { parents: commits.iter().map(parents).collect(), bad: 0, is_suspect, is_skipped }
    }

    /// By commit, whether it is a suspect that `commit` has in its history, itself included.
    fn history(&self, commit: usize) -> Vec<bool> {
        let mut is_in = vec![false; self.parents.len()];
        is_in[commit] = true;
        for child in commit..is_in.len() {
            is_in[child] &= self.is_suspect[child];
            for &parent in &self.parents[child] {
                is_in[parent] |= is_in[child];
            }
        }
        is_in
    }

    /// The latest first.
    pub(super) fn suspects(&self) -> Vec<usize> {
        (0..self.parents.len()).filter(|&commit| self.is_suspect[commit]).collect()
    }

    /// The commit whose verdict best halves the suspects, unless none is left to test.
    pub(super) fn next(&self) -> Option<usize> {
        let mut open = self.suspects();
        let suspects = open.len();
        open.retain(|&commit| commit != self.bad && !self.is_skipped[commit]);
        let imbalance = |&commit: &usize| {
            (2 * self.history(commit).into_iter().filter(|&is_in| is_in).count()).abs_diff(suspects)
        };
        open.iter().copied().step_by(open.len() / MAX_WEIGHED + 1).min_by_key(imbalance)
    }

    /// `None` skips it.
    pub(super) fn mark(&mut self, commit: usize, is_bad: Option<bool>) {
        let history = self.history(commit);
        match is_bad {
            Some(true) => (self.bad, self.is_suspect) = (commit, history),
            Some(false) => {
                for (is_suspect, is_good) in self.is_suspect.iter_mut().zip(history) {
                    *is_suspect &= !is_good;
                }
            }
            None => self.is_skipped[commit] = true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn history(parents: impl IntoIterator<Item = Vec<usize>>) -> Vec<Commit> {
        let commit = |(hash, parents): (usize, Vec<usize>)| Commit {
            hash: hash.to_string(),
            subject: String::new(),
            parents: parents.iter().map(ToString::to_string).collect(),
        };
        parents.into_iter().enumerate().map(commit).collect()
    }

    /// The suspects that are left, and how many commits were tested.
    fn search(commits: &[Commit], first_bad: usize, broken: &[usize]) -> (Vec<usize>, usize) {
        let (mut search, whole, mut tests) = (Search::new(commits), Search::new(commits), 0);
        while let Some(commit) = search.next() {
            search.mark(
                commit,
                (!broken.contains(&commit)).then(|| whole.history(commit)[first_bad]),
            );
            tests += 1;
        }
        (search.suspects(), tests)
    }

    #[test]
    fn a_line_of_commits_is_halved() {
        let commits = history((1..=1000).map(|parent| vec![parent]));
        for first_bad in [0, 1, 499, 999] {
            let (suspects, tests) = search(&commits, first_bad, &[]);
            assert!(suspects == [first_bad] && tests <= 11, "{suspects:?} after {tests}");
        }
    }

    #[test]
    fn a_commit_is_found_on_either_side_of_a_merge() {
        let commits = history([vec![1], vec![2, 4], vec![3], vec![6], vec![5], vec![6], vec![7]]);
        for first_bad in 0..commits.len() {
            assert_eq!(search(&commits, first_bad, &[]).0, [first_bad]);
        }
    }

    #[test]
    fn skipped_commits_stay_suspects_only_next_to_the_bad_one() {
        let commits = history((1..=10).map(|parent| vec![parent]));
        assert_eq!(search(&commits, 2, &[4, 5]).0, [2]);
        assert_eq!(search(&commits, 3, &[4, 5]).0, [3, 4, 5]);
        assert_eq!(search(&commits, 5, &[4, 5]).0, [3, 4, 5]);
    }
}
