//! The cross-check over many runs.

use std::sync::Arc;

use satderby_check::{Claim, Evidence, Tally, Verdict};

use crate::{BORROWED_ANSWER, Catalogue, Row};

fn claim(row: &Row) -> Claim<'_> {
    // An answer that a table gives once for all its solvers is no sign that they agree.
    let borrowed = row.status.answer().filter(|_| &*row.detail == BORROWED_ANSWER);
    match row.claimed.or(borrowed) {
        Some(answer) => Claim::bare(&row.engine, answer),
        None => Claim::new(&row.engine, row.status, row.evidence),
    }
}

/// Sets every row's verdict from all runs on its instance. The run that convicted or disputed a row
/// may be in another folder, so a wrong row stays so, and only evidence ends a dispute.
pub fn judge(rows: &mut [Row]) {
    let catalogue = Catalogue::new(&*rows);
    let instances = catalogue.of_rows();
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&index| instances[index]);
    for group in order.chunk_by_mut(|&a, &b| instances[a] == instances[b]) {
        // So that a dispute names the same engine however the rows are ordered.
        group.sort_by(|&a, &b| rows[a].engine.cmp(&rows[b].engine));
        let verdicts = verdicts(&group.iter().map(|&index| &rows[index]).collect::<Vec<_>>());
        for (&index, verdict) in group.iter().zip(verdicts) {
            if let Some((verdict, dispute)) = verdict {
                rows[index].verdict = verdict;
                rows[index].dispute = dispute.map(Arc::from);
            }
        }
    }
}

/// The new verdict on each run on one instance; `None` where the old one stays.
fn verdicts(runs: &[&Row]) -> Vec<Option<(Verdict, Option<String>)>> {
    let standing = || runs.iter().filter(|row| row.verdict != Verdict::Wrong);
    let tally = Tally::new(standing().map(|row| claim(row)), None);
    let known = runs.iter().filter_map(|row| row.expected).min_by_key(|&answer| answer as u8);
    let verdict = |row: &&Row| {
        let (verdict, dispute) = tally.knowing(row.expected.or(known)).judge(claim(row));
        let is_backed = || {
            standing().any(|other| {
                other.status == row.status
                    && matches!(other.evidence, Evidence::Model | Evidence::Proof)
            })
        };
        let stays = match row.verdict {
            Verdict::Wrong => true,
            Verdict::Disputed => !verdict.is_alarming() && !is_backed(),
            _ => false,
        };
        (!stays).then_some((verdict, dispute))
    };
    runs.iter().map(verdict).collect()
}

#[cfg(test)]
mod tests {
    use satderby_check::Status;
    use satderby_core::Answer;

    use super::*;

    fn run(name: &str, engine: &str, status: Status, evidence: Evidence) -> Row {
        let mut row = Row::new(name.into(), "".into(), engine.into(), 0, status);
        row.instance_hash = "x1".into();
        row.evidence = evidence;
        row
    }

    fn judged(rows: &mut [Row]) -> Vec<Verdict> {
        judge(rows);
        rows.iter().map(|row| row.verdict).collect()
    }

    #[test]
    fn evidence_under_another_name_convicts_one_party_and_clears_the_other() {
        let mut rows = vec![
            run("set/a.cnf", "liar", Status::Unsat, Evidence::None),
            run("set/a.cnf", "terse", Status::Sat, Evidence::None),
        ];
        assert_eq!(judged(&mut rows), [Verdict::Disputed; 2]);
        assert_eq!(judged(&mut rows[1..]), [Verdict::Disputed]);
        rows.push(run("copy/b.cnf.xz", "cdcl", Status::Sat, Evidence::Model));
        assert_eq!(judged(&mut rows), [Verdict::Wrong, Verdict::Agreed, Verdict::Certified]);
    }

    #[test]
    fn a_bare_claim_can_be_convicted_but_disputes_nobody() {
        let mut bare = run("a", "bare", Status::Unknown, Evidence::None);
        bare.claimed = Some(Answer::Sat);
        for (evidence, verdicts) in [
            (Evidence::Proof, [Verdict::Wrong, Verdict::Certified]),
            (Evidence::None, [Verdict::Disputed, Verdict::Unchecked]),
        ] {
            assert_eq!(
                judged(&mut [bare.clone(), run("a", "e", Status::Unsat, evidence)]),
                verdicts
            );
        }
    }
}
