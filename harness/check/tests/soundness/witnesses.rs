//! Random proofs with witnesses, in every clausal format, whole and corrupted.

use satderby_check::{Checking, verify_proof};
use satderby_core::{Cnf, Rng};

use crate::oracle::{Clause, VARIABLES, clause, is_rup, is_satisfiable, propagation};

const CASES: u64 = 1500;

/// What the lemmas of a proof have after their clauses.
#[derive(Clone, Copy, PartialEq)]
enum Tail {
    /// Literals of the clause again, the first among them, as DRAT allows.
    Repeats,
    Assignment,
    Substitution,
}

#[derive(Clone, Copy, Debug)]
enum Format {
    Drat,
    Lrat,
    Frat,
}

#[derive(Clone, Default)]
struct Line {
    /// The clause and its tail.
    numbers: Vec<i32>,
    hints: Vec<i32>,
}

/// The hints for `lemma`, if it is redundant by the witness that makes `assigned` true and gives
/// the first of each of `pairs` the value of the second.
fn hints(
    clauses: &[Clause],
    lemma: &[i32],
    assigned: &[i32],
    pairs: &[[i32; 2]],
) -> Option<Clause> {
    let numbers = |used: Vec<usize>| used.into_iter().map(|position| position as i32 + 1);
    if let Some(used) = propagation(clauses, lemma) {
        return Some(numbers(used).collect());
    }
    let image = |lit: i32| {
        let pair = pairs.iter().find(|[from, _]| from.abs() == lit.abs());
        pair.map_or(lit, |&[from, to]| if from == lit { to } else { -to })
    };
    let mut hints = Vec::new();
    for (id, clause) in (1..).zip(clauses) {
        let kept = clause.iter().filter(|&lit| !assigned.contains(&-lit));
        let reduct: Clause = kept.map(|&lit| image(lit)).collect();
        if reduct != *clause && !clause.iter().any(|lit| assigned.contains(lit)) {
            hints.push(-id);
            hints.extend(numbers(propagation(clauses, &[lemma, &reduct].concat())?));
        }
    }
    (!assigned.is_empty()).then_some(hints)
}

/// A lemma, its line, and whether it is redundant.
fn draw_lemma(clauses: &[Clause], tail: Tail, rng: &mut Rng) -> (Clause, Line, bool) {
    let len = rng.pick(&[1, 2, 2, 3]);
    let mut lemma = clause(rng, VARIABLES + 2, len);
    let mut others = clause(rng, VARIABLES + 2, VARIABLES + 2);
    others.retain(|lit| lit.abs() != lemma[0].abs());
    let (mut assigned, mut pairs) = (vec![lemma[0]], Vec::new());
    let mut numbers = lemma.clone();
    if tail == Tail::Repeats {
        numbers.insert(1 + rng.below(len), lemma[0]);
        lemma.clone_from(&numbers);
    } else {
        assigned.extend(&others[..rng.below(3)]);
        numbers.extend(&assigned);
    }
    if tail == Tail::Substitution {
        pairs = vec![[others[2], others[3]], [others[3], others[2 + rng.below(3)]]];
        numbers.push(lemma[0]);
        numbers.extend(pairs.as_flattened());
    }
    let hints = hints(clauses, &lemma, &assigned, &pairs);
    let is_redundant = hints.is_some();
    (lemma, Line { numbers, hints: hints.unwrap_or_default() }, is_redundant)
}

/// Lines up to the empty clause, and whether they are a refutation. Now and then a lemma is false.
fn draw_proof(formula: &[Clause], tail: Tail, rng: &mut Rng) -> (Vec<Line>, bool) {
    let (mut clauses, mut lines, mut is_valid) = (formula.to_vec(), Vec::new(), true);
    let slips = rng.pick(&[0.0, 0.3]);
    for _ in 0..60 {
        if is_rup(&clauses, &[]) {
            break;
        }
        let (lemma, line, is_redundant) = draw_lemma(&clauses, tail, rng);
        if is_redundant || rng.chance(slips) {
            is_valid &= is_redundant;
            clauses.push(lemma);
            lines.push(line);
        }
    }
    let last = hints(&clauses, &[], &[], &[]);
    is_valid &= last.is_some();
    lines.push(Line { numbers: Vec::new(), hints: last.unwrap_or_default() });
    (lines, is_valid)
}

fn encode(lines: &[Line], inputs: usize, format: Format, is_binary: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut write = |letter: &str, is_in_text: bool, numbers: &[i32]| {
        if !is_binary {
            let words: String = numbers.iter().map(|number| format!(" {number}")).collect();
            return bytes
                .extend(format!("{}{words}\n", if is_in_text { letter } else { "" }).bytes());
        }
        bytes.extend(letter.bytes());
        for number in numbers {
            let mut code = 2 * number.unsigned_abs() + u32::from(*number < 0);
            while code > 0x7f {
                bytes.push(code as u8 | 0x80);
                code >>= 7;
            }
            bytes.push(code as u8);
        }
    };
    if let Format::Frat = format {
        write("o", true, &[1, 1, 0]);
    }
    for (id, Line { numbers, hints }) in (inputs as i32 + 1..).zip(lines) {
        match format {
            Format::Drat => write("a", false, &[numbers, &[0][..]].concat()),
            Format::Lrat => write("a", false, &[&[id], &numbers[..], &[0], hints, &[0]].concat()),
            Format::Frat => write("a", true, &[&[id], &numbers[..], &[0]].concat()),
        }
    }
    bytes
}

/// Changes, drops or adds one number.
fn corrupt(lines: &mut [Line], rng: &mut Rng) {
    let line = &mut lines[rng.below(lines.len())];
    let (list, bound) = if rng.coin() { (&mut line.numbers, 8) } else { (&mut line.hints, 40) };
    let at = rng.below(list.len() + 1);
    if at < list.len() && rng.coin() {
        list.remove(at);
    }
    if rng.coin() {
        list.insert(at, rng.below(bound) as i32 * rng.pick(&[1, -1]));
    }
}

#[test]
fn every_valid_proof_passes_unnamed_and_none_for_a_satisfiable_formula() {
    let (mut valid, mut needing_witnesses, mut misleading) = (0, 0, 0);
    for seed in 0..CASES {
        let rng = &mut Rng::new(seed);
        let formula: Vec<Clause> =
            (0..15 + rng.below(25)).map(|_| clause(rng, VARIABLES, 3)).collect();
        let tail = rng.pick(&[Tail::Repeats, Tail::Assignment, Tail::Substitution]);
        let (lines, is_valid) = draw_proof(&formula, tail, rng);
        let (cnf, has_model) = (Cnf::from_dimacs(&formula), is_satisfiable(&formula));
        let mut checking = Checking::default();
        checking.every_lemma = rng.coin();
        let check = |bytes: &[u8], checking| verify_proof(&cnf, "proof", Box::new(bytes), checking);
        for format in [Format::Drat, Format::Lrat, Format::Frat] {
            let is_binary = rng.coin();
            let checked = check(&encode(&lines, formula.len(), format, is_binary), checking);
            assert!(checked.is_ok() || !is_valid, "seed {seed}, {format:?}: {checked:?}");
            assert!(checked.is_err() || !has_model, "seed {seed}, {format:?}");

            let mut corrupted = lines.clone();
            for _ in 0..4 {
                corrupt(&mut corrupted, rng);
                let mut bytes = encode(&corrupted, formula.len(), format, is_binary);
                if rng.chance(0.2) {
                    let at = rng.below(bytes.len());
                    bytes[at] = rng.bits() as u8;
                }
                assert!(check(&bytes, checking).is_err() || !has_model, "seed {seed}, {format:?}");
            }
        }
        checking.keep_lrat = true;
        let as_lrat = check(&encode(&lines, formula.len(), Format::Drat, false), checking);
        assert!(as_lrat.is_ok() || !is_valid || tail != Tail::Repeats, "seed {seed}: {as_lrat:?}");
        valid += usize::from(is_valid);
        needing_witnesses += usize::from(is_valid && as_lrat.is_err());
        misleading += usize::from(has_model && !lines[lines.len() - 1].hints.is_empty());
    }
    assert!(
        valid > 300 && needing_witnesses > 50 && misleading > 200,
        "{valid} {needing_witnesses} {misleading}"
    );
}
