//! The operators of the core and real theories: their sorts, and their reduction to a few.

use satderby_core::smt::{Op, Rational, Sort, TermId, Terms};

use super::MAX_TERMS;
use super::distinct::{Distincts, MAX_PAIRWISE};

/// The operators of other theories, and the starts of their names, that need no other sort declared.
const FOREIGN: [&str; 12] =
    ["abs", "div", "mod", "to_int", "to_real", "is_int", "^", "sqrt", "exp", "sin", "cos", "tan"];
const FOREIGN_STARTS: [&str; 7] = ["#", "bv", "str.", "re.", "fp.", "seq.", "real."];

/// Repeated squaring makes huge numbers from a short script.
const MAX_NUMBER_WORDS: usize = 10_000;

/// Why an operator cannot be applied.
pub(super) enum Flaw {
    Wrong(String),
    /// The standard may well allow it.
    Beyond(String),
}

pub(super) fn is_built_in(name: &str, has_reals: bool) -> bool {
    match name {
        "true" | "false" | "not" | "and" | "or" | "xor" | "=>" | "=" | "distinct" | "ite" => true,
        "+" | "-" | "*" | "/" | "<=" | "<" | ">=" | ">" => has_reals,
        _ => false,
    }
}

/// For a name that is neither declared nor built in.
pub(super) fn unknown(name: &str) -> Flaw {
    let message = format!("`{name:.40}` is not declared, and is no operator of this logic");
    match name.strip_prefix('-') {
        Some(size) if size.starts_with(|c: char| c.is_ascii_digit()) => {
            Flaw::Beyond(format!("`{name}` is no number; write (- {size})"))
        }
        _ if FOREIGN.contains(&name)
            || FOREIGN_STARTS.iter().any(|start| name.starts_with(start)) =>
        {
            Flaw::Beyond(message)
        }
        _ => Flaw::Wrong(message),
    }
}

pub(super) fn check_signature(
    terms: &Terms,
    name: &str,
    args: &[TermId],
    wanted: &[Sort],
) -> Result<(), Flaw> {
    if wanted.len() != args.len() {
        return Err(Flaw::Wrong(format!(
            "`{name}` takes {} arguments, not {}",
            wanted.len(),
            args.len()
        )));
    }
    check_sorts(terms, name, args, wanted.iter().copied())
}

fn check_sorts(
    terms: &Terms,
    name: &str,
    args: &[TermId],
    wanted: impl IntoIterator<Item = Sort>,
) -> Result<(), Flaw> {
    match args
        .iter()
        .map(|&arg| terms.get(arg).sort)
        .zip(wanted)
        .enumerate()
        .find(|(_, (found, wanted))| found != wanted)
    {
        Some((position, (found, wanted))) => Err(Flaw::Wrong(format!(
            "argument {} of `{name}` has sort {}, but must have sort {}",
            position + 1,
            terms.sort_name(found),
            terms.sort_name(wanted)
        ))),
        None => Ok(()),
    }
}

/// Whether the script may have more terms.
pub(super) fn check_room(terms: &Terms) -> Result<(), Flaw> {
    if terms.ids().len() > MAX_TERMS {
        return Err(Flaw::Beyond(format!("the script has over {MAX_TERMS} terms; split it")));
    }
    Ok(())
}

fn number(terms: &Terms, id: TermId) -> Option<&Rational> {
    if let Op::Number(number) = &terms.get(id).op { Some(number) } else { None }
}

/// Adds a term, working out sums and multiples of numbers.
pub(super) fn fold(terms: &mut Terms, op: Op, args: &[TermId]) -> Result<TermId, Flaw> {
    let value = match (&op, args.iter().map(|&arg| number(terms, arg)).collect::<Option<Vec<_>>>())
    {
        (Op::Add, Some(parts)) => parts.into_iter().fold(Rational::ZERO, |sum, part| sum + part),
        (Op::Scale(factor), Some(only)) => &**factor * only[0],
        _ => return Ok(terms.add(op, args)),
    };
    if value.numerator().as_sign_words().1.len() + value.denominator().as_words().len()
        > MAX_NUMBER_WORDS
    {
        return Err(Flaw::Beyond(
            "a number has over 190,000 digits; scale the problem down".to_owned(),
        ));
    }
    Ok(terms.add(Op::Number(value.into()), &[]))
}

fn not(terms: &mut Terms, operand: TermId) -> TermId {
    let term = terms.get(operand);
    if term.op == Op::Not { term.args[0] } else { terms.add(Op::Not, &[operand]) }
}

fn all(terms: &mut Terms, operands: &[TermId]) -> TermId {
    if let [only] = operands { *only } else { terms.add(Op::And, operands) }
}

/// Applies an operator that [`is_built_in`].
pub(super) fn apply(
    terms: &mut Terms,
    distincts: &mut Distincts,
    name: &str,
    args: &[TermId],
) -> Result<TermId, Flaw> {
    let (least, most) = match name {
        "true" | "false" => (0, 0),
        "not" => (1, 1),
        "ite" => (3, 3),
        "and" | "or" | "+" | "-" | "*" => (1, usize::MAX),
        _ => (2, usize::MAX),
    };
    if !(least..=most).contains(&args.len()) {
        let bound = if least == most { "" } else { "at least " };
        let message = format!("`{name}` takes {bound}{least} arguments, not {}", args.len());
        return Err(Flaw::Wrong(message));
    }
    let sort = |position: usize| match name {
        "ite" if position > 0 => terms.get(args[1]).sort,
        "=" | "distinct" => terms.get(args[0]).sort,
        "+" | "-" | "*" | "/" | "<=" | "<" | ">=" | ">" => Sort::Real,
        _ => Sort::Bool,
    };
    check_sorts(terms, name, args, (0..).map(sort))?;
    let differ = |terms: &mut Terms, a: TermId, b: TermId| {
        let same = terms.add(Op::Equal, &[a, b]);
        not(terms, same)
    };
    Ok(match name {
        "true" | "false" => terms.add(Op::Constant(name == "true"), &[]),
        "not" => not(terms, args[0]),
        "and" => all(terms, args),
        "or" => terms.add(Op::Or, args),
        "ite" => terms.add(Op::Ite, args),
        "xor" => args[1..].iter().fold(args[0], |a, &b| differ(terms, a, b)),
        "=>" => {
            let cases: Vec<TermId> = args[..args.len() - 1]
                .iter()
                .map(|&premise| not(terms, premise))
                .chain(args.last().copied())
                .collect();
            terms.add(Op::Or, &cases)
        }
        "distinct" if args.len() > MAX_PAIRWISE => distincts.apply(terms, args),
        "distinct" => {
            let pairs =
                (0..args.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let pairs: Vec<TermId> =
                pairs.map(|(first, second)| differ(terms, args[first], args[second])).collect();
            all(terms, &pairs)
        }
        "+" | "-" | "*" | "/" => return arithmetic(terms, name, args),
        _ => {
            let link = |pair: &[TermId]| {
                let ordered = if matches!(name, "<" | ">=") {
                    [pair[1], pair[0]]
                } else {
                    [pair[0], pair[1]]
                };
                let atom = terms.add(if name == "=" { Op::Equal } else { Op::AtMost }, &ordered);
                if matches!(name, "<" | ">") { not(terms, atom) } else { atom }
            };
            let links: Vec<TermId> = args.windows(2).map(link).collect();
            all(terms, &links)
        }
    })
}

fn arithmetic(terms: &mut Terms, name: &str, args: &[TermId]) -> Result<TermId, Flaw> {
    let negated =
        |terms: &mut Terms, arg: TermId| fold(terms, Op::Scale((-Rational::ONE).into()), &[arg]);
    match (name, args) {
        ("+", _) => fold(terms, Op::Add, args),
        ("-", &[only]) => negated(terms, only),
        ("-", _) => {
            let parts = (0..args.len())
                .map(|at| if at == 0 { Ok(args[0]) } else { negated(terms, args[at]) })
                .collect::<Result<Vec<_>, _>>()?;
            fold(terms, Op::Add, &parts)
        }
        _ => args[1..].iter().try_fold(args[0], |left, &right| {
            match (name, number(terms, left).cloned(), number(terms, right).cloned()) {
                ("/", _, Some(divisor)) if divisor.is_zero() => {
                    Err(Flaw::Beyond("division by zero is not supported".to_owned()))
                }
                ("/", _, Some(divisor)) => {
                    fold(terms, Op::Scale((Rational::ONE / divisor).into()), &[left])
                }
                ("*", _, Some(factor)) => fold(terms, Op::Scale(factor.into()), &[left]),
                ("*", Some(factor), _) => fold(terms, Op::Scale(factor.into()), &[right]),
                _ => Err(Flaw::Beyond(format!(
                    "this `{name}` is not linear; multiply and divide by numbers only"
                ))),
            }
        }),
    }
}
