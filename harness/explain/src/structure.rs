//! What resolution does not see: symmetries, a set that violates Hall's condition, XORs that sum to 0 = 1.

use std::collections::{BTreeSet, HashSet};

use satderby_core::{AtMost, Event, Exhibit, Lit, Outcome, Var};

use crate::subject::Subject;
use crate::{Explanation, distinct};

pub(crate) fn symmetries(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, outcome) = subject.record()?;
    let mut text = String::new();
    let mut case = Vec::new();
    for event in events {
        match event {
            Event::Case(cube) if cube != case => {
                text += &format!("\nIn the case {}:\n", subject.lits(cube.iter().copied()));
                case = cube;
            }
            Event::Symmetry(moves) => text += &format!("Symmetry {}\n", cycles(subject, &moves)),
            Event::Orbit(lits) => {
                let (leader, others) =
                    (subject.lit(lits[0]), subject.lits(distinct(lits[1..].iter().copied())));
                text += &format!("So {leader} can stand in for {others}.\n");
            }
            Event::Add(clause) => text += &format!("  add {}\n", subject.clause(&clause)),
            _ => {}
        }
    }
    if text.is_empty() {
        text += "No symmetry is found.\n";
    }
    Ok(Explanation::of_text(text + &ending(subject, &outcome)))
}

/// In cycle notation, without the cycles of the negated literals.
fn cycles(subject: &Subject<'_>, moves: &[(Var, Lit)]) -> String {
    let image = |lit: Lit| {
        let (_, image) =
            moves.iter().find(|(var, _)| *var == lit.var()).expect("it is a permutation");
        if lit.is_positive() { *image } else { !*image }
    };
    let mut seen = HashSet::new();
    let mut text = String::new();
    for start in moves.iter().map(|(var, _)| var.lit(true)) {
        if !seen.contains(&start.var()) {
            let next = |&lit: &Lit| Some(image(lit)).filter(|&next| next != start);
            let cycle: Vec<Lit> = std::iter::successors(Some(start), next).collect();
            seen.extend(cycle.iter().map(|lit| lit.var()));
            text += &format!("({})", subject.lits(cycle));
        }
    }
    text
}

pub(crate) fn hall_set(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, outcome) = subject.record()?;
    let mut text = String::new();
    for event in events {
        match event {
            Event::Tight(constraints) => {
                text += &format!(
                    "{}Nothing is to spare, so each holds exactly:\n",
                    sum(subject, &constraints)
                );
            }
            Event::Add(clause) => text += &format!("  add {}\n", subject.clause(&clause)),
            _ => {}
        }
    }
    match &outcome {
        Outcome::Shown(_, Exhibit::LinearCombination(constraints)) => {
            text += &format!(
                "{}That violates Hall's condition.\n{}",
                sum(subject, constraints),
                subject.verdict(None)
            );
        }
        Outcome::GaveUp(_) => {
            text += "No count that fails or only just works out is found, so counting does not decide it.\n"
        }
        _ if text.is_empty() => {
            text += &format!("Unit propagation refutes the clauses.\n{}", subject.verdict(None))
        }
        _ => text += &ending(subject, &outcome),
    }
    Ok(Explanation::of_text(text))
}

/// The constraints, each in its shorter wording, and what they add up to.
fn sum(subject: &Subject<'_>, constraints: &[AtMost]) -> String {
    let (mut demands, mut limits) = (BTreeSet::new(), BTreeSet::new());
    let (mut demanded, mut allowed, mut negated) = (0, 0, Vec::new());
    for AtMost { lits, bound } in constraints {
        let least_false = lits.len() - bound;
        let is_mostly_negative =
            2 * lits.iter().filter(|lit| lit.is_positive()).count() < lits.len();
        if least_false < *bound || (least_false == *bound && is_mostly_negative) {
            demands.insert((distinct(lits.iter().map(|&lit| !lit)), least_false));
            demanded += least_false;
            negated.extend(lits.iter().map(|&lit| !lit));
        } else {
            limits.insert((distinct(lits.iter().copied()), *bound));
            allowed += bound;
        }
    }
    let all: HashSet<Lit> =
        constraints.iter().flat_map(|constraint| &constraint.lits).copied().collect();
    let pairs = all.iter().filter(|&&lit| lit.is_positive() && all.contains(&!lit)).count();
    // With an encoding's own variables, two limits cancel each other and there are no two sides.
    let is_two_sided = pairs == negated.len()
        && negated.iter().all(|lit| all.contains(lit) && !negated.contains(&!*lit));
    let balance = if is_two_sided {
        format!(
            "Of the same literals, the first ask for {demanded} and the others allow {allowed}."
        )
    } else {
        let room: usize = constraints.iter().map(|constraint| constraint.bound).sum();
        format!(
            "{pairs} variables each take a place in one of these, whatever their value, and there are {room} places."
        )
    };
    let mut text = "The clauses imply:\n".to_owned();
    for (relation, side) in [("at least", demands), ("at most", limits)] {
        for (lits, number) in side {
            text += &format!("  {relation} {number} of {}\n", subject.lits(lits));
        }
    }
    format!("{text}{balance}\n")
}

pub(crate) fn xor_sum(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, outcome) = subject.record()?;
    let mut summands = String::new();
    for event in events {
        if let Event::Summand { vars, is_odd } = event {
            let names: Vec<String> =
                vars.iter().map(|var| format!("[{}]", subject.lit(var.lit(true)))).collect();
            summands += &format!("  {} = {}\n", names.join(" ⊕ "), u8::from(is_odd));
        }
    }
    let text = if summands.is_empty() {
        format!("The XORs do not contradict each other.\n{}", ending(subject, &outcome))
    } else {
        let reason = "Each variable is there an even number of times, so the sum is 0 = 1.";
        format!(
            "With their units propagated, the clauses imply:\n{summands}{reason}\n{}",
            subject.verdict(None)
        )
    };
    Ok(Explanation::of_text(text))
}

/// For a method that leaves the rest to a search.
fn ending(subject: &Subject<'_>, outcome: &Outcome) -> String {
    let verdict = match outcome {
        Outcome::Sat(model) => subject.verdict(Some(model)),
        Outcome::Unsat => subject.verdict(None),
        _ => return "A short search does not decide the rest; `satderby solve` may.\n".to_owned(),
    };
    format!("CDCL decides the rest.\n{verdict}")
}
