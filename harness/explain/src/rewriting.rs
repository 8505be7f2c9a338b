//! Questions about a rewrite system, answered with their reasons.

use satderby_core::fol::{Signature, Term};
use satderby_formats::syntax::{Notation, Printer};
use satderby_rewriting::birkhoff::{self, Rule};
use satderby_rewriting::{
    Bindings, Completion, Equation, Precedence, Progress, Renaming, critical_pairs, normalize,
};

use crate::numbered_proof;

/// The work that one question may take, besides the limit on steps.
const MAX_TICKS: u64 = 300_000_000;

/// An answer and the reason for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Yes, no, or undecided.
    pub holds: Option<bool>,
    /// For a terminal.
    pub text: String,
}

/// Rules or equations.
#[derive(Clone, Debug)]
pub struct System {
    signature: Signature,
    rules: Vec<Equation>,
    precedence: Option<Precedence>,
    limit: usize,
}

fn finding(holds: Option<bool>, text: String) -> Finding {
    Finding { holds, text: text + "\n" }
}

impl System {
    /// `limit` bounds the rewrite steps for a term and the equations that completion takes up.
    pub fn new(signature: Signature, rules: Vec<Equation>, limit: usize) -> Self {
        Self { signature, rules, precedence: None, limit }
    }

    /// Takes a precedence such as `i > * > e`.
    pub fn set_precedence(&mut self, order: &str) -> Result<(), String> {
        let mut greatest = Vec::new();
        for name in order
            .split(['>', ','])
            .map(|name| name.trim().replace(['·', '×'], "*").replace('−', "-"))
        {
            let symbols = self.signature.named(&name);
            if symbols.is_empty() || greatest.contains(&symbols[0]) {
                return Err(format!(
                    "--precedence: `{name}` is no symbol of the rules, or comes twice; write it like 'i > * > e'"
                ));
            }
            greatest.extend(symbols);
        }
        self.precedence = Some(Precedence::new(&self.signature, &greatest));
        Ok(())
    }

    fn term(&self, term: &Term) -> String {
        Printer::new(&self.signature, Notation::Unicode).term(term)
    }

    fn pair(&self, [left, right]: &Equation, between: &str) -> String {
        format!("{} {between} {}", self.term(left), self.term(right))
    }

    /// Like [`System::pair`], with the variables called x, y, z in order.
    fn tidy_pair(&self, equation: &Equation, between: &str) -> String {
        let (signature, mut renaming) =
            (self.signature.with_plain_variables(), Renaming::default());
        let [left, right] = equation
            .each_ref()
            .map(|side| Printer::new(&signature, Notation::Unicode).term(&renaming.rename(side)));
        format!("{left} {between} {right}")
    }

    fn order(&self, precedence: &Precedence) -> String {
        let functions =
            precedence.symbols().into_iter().filter(|&symbol| !self.signature.is_predicate(symbol));
        functions.map(|symbol| self.signature.name(symbol)).collect::<Vec<_>>().join(" > ")
    }

    fn check_rules(&self) -> Result<(), String> {
        let is_flawed = |[left, right]: &&Equation| {
            left.symbol().is_none() || !right.variables().is_subset(&left.variables())
        };
        self.rules.iter().find(is_flawed).map_or(Ok(()), |rule| {
            Err(format!("{} is no rule: its left side must be more than a variable, and have all the variables of its right; turn it round", self.pair(rule, "→")))
        })
    }

    /// The steps from `term` to its normal form. The error names a pair that is no rule.
    pub fn normalize(&self, term: &Term) -> Result<Finding, String> {
        self.check_rules()?;
        let (links, normal) = normalize(term, self.rules.iter().enumerate(), self.limit, &mut 0);
        let mut text = format!("  {}\n", self.term(term));
        text.extend(links.iter().map(|link| {
            format!("→ {}    by rule {}\n", self.term(&link.terms[1]), link.equation + 1)
        }));
        Ok(match normal {
            Some(normal) => {
                finding(Some(true), format!("{text}Normal form: {}", self.term(&normal)))
            }
            None => finding(
                None,
                format!(
                    "{text}No normal form within {} steps and the limits on terms; the rules may not terminate",
                    self.limit
                ),
            ),
        })
    }

    /// Whether the lexicographic path order shows termination. A failure refutes the order, not
    /// termination, so it counts as undecided.
    pub fn terminates(&self) -> Result<Finding, String> {
        self.check_rules()?;
        let found = self.precedence.clone().map_or_else(
            || Precedence::find(&self.signature, &self.rules),
            |given| Ok(Some(given)),
        )?;
        let Some(precedence) = found else {
            let is_hopeless = |rule: &&Equation| {
                matches!(Precedence::find(&self.signature, std::slice::from_ref(rule)), Ok(None))
            };
            let reason = self
                .rules
                .iter()
                .find(is_hopeless)
                .map_or("no one precedence orients all rules".to_owned(), |rule| {
                    format!("{} cannot be oriented by any precedence", self.pair(rule, "→"))
                });
            return Ok(finding(None, format!("Not shown to terminate: {reason}")));
        };
        Ok(match self.rules.iter().find(|[left, right]| !precedence.is_greater(left, right)) {
            Some(rule) => finding(
                None,
                format!(
                    "Not shown to terminate: {} cannot be oriented by {}",
                    self.pair(rule, "→"),
                    self.order(&precedence)
                ),
            ),
            None => finding(
                Some(true),
                format!(
                    "Terminates, by the lexicographic path order with {}",
                    self.order(&precedence)
                ),
            ),
        })
    }

    /// The critical pairs, and what Newman's lemma makes of them.
    pub fn is_confluent(&self) -> Result<Finding, String> {
        let termination = self.terminates()?;
        let (mut text, mut holds, mut ticks, mut bindings) =
            (termination.text, termination.holds, 0, Bindings::default());
        let (rules, mut witness) = (self.rules.iter().enumerate(), None);
        for (outer, inner) in
            rules.clone().flat_map(|outer| rules.clone().map(move |inner| (outer, inner)))
        {
            for links in critical_pairs(outer, inner, &mut bindings) {
                let pair = links.map(|link| link.terms[1].clone());
                let outcome = match pair
                    .each_ref()
                    .map(|side| normalize(side, rules.clone(), self.limit, &mut ticks).1)
                {
                    [Some(a), Some(b)] if a == b => "joins",
                    _ if pair[0] == pair[1] => "joins",
                    [Some(a), Some(b)] => {
                        witness.get_or_insert([a, b]);
                        "does not join"
                    }
                    _ => {
                        holds = None;
                        "reaches the limit"
                    }
                };
                text += &format!(
                    "Critical pair of rules {} and {}: {}: {outcome}\n",
                    outer.0 + 1,
                    inner.0 + 1,
                    self.tidy_pair(&pair, "and")
                );
            }
            if ticks > MAX_TICKS || bindings.has_overflowed {
                holds = None;
                break;
            }
        }
        Ok(match (witness, holds) {
            (Some(forms), _) => finding(
                Some(false),
                format!(
                    "{text}Not confluent: one term has the normal forms {}",
                    self.tidy_pair(&forms, "and")
                ),
            ),
            (None, Some(_)) => {
                finding(holds, text + "Confluent: it terminates and all critical pairs join")
            }
            (None, None) => finding(
                None,
                text + "Undecided: that needs termination, and all critical pairs joined within the limits",
            ),
        })
    }

    /// Completes until `is_done` or the end. The error says why the system is not complete.
    fn run(
        &self,
        mut is_done: impl FnMut(&mut Completion) -> bool,
    ) -> (Completion, String, Result<(), String>) {
        let found = || Precedence::find(&self.signature, &self.rules).ok().flatten();
        let guess = Precedence::new(&self.signature, &[]);
        let fits = self.rules.iter().all(|[a, b]| guess.is_greater(a, b));
        let precedence =
            self.precedence.clone().or_else(|| if fits { None } else { found() }).unwrap_or(guess);
        let (order, mut completion) =
            (self.order(&precedence), Completion::new(&self.rules, precedence));
        let mut outcome = Err(format!(
            "it is still going after {} equations or the limit on work; raise --limit or try another --precedence",
            self.limit
        ));
        for _ in 0..self.limit {
            outcome = match completion.step() {
                _ if completion.ticks > MAX_TICKS => break,
                Progress::Grown if is_done(&mut completion) => break,
                Progress::Working | Progress::Grown => continue,
                Progress::Complete => Ok(()),
                Progress::Stuck(equation) => {
                    Err(format!("{} cannot be oriented by {order}", self.tidy_pair(&equation, "=")))
                }
                _ => Err("its terms outgrow the limits; try another --precedence".to_owned()),
            };
            break;
        }
        (completion, order, outcome)
    }

    /// A convergent system for the equations, or why none was found.
    pub fn complete(&self) -> Finding {
        let (completion, order, outcome) = self.run(|_| false);
        let rules: String =
            completion.rules().map(|(_, rule)| self.tidy_pair(rule, "→") + "\n").collect();
        match outcome {
            Ok(()) => finding(
                Some(true),
                format!(
                    "{rules}# Complete, with {} rules, by the lexicographic path order with {order}",
                    completion.rules().count()
                ),
            ),
            Err(reason) => finding(None, format!("{rules}# Not complete: {reason}")),
        }
    }

    /// Whether `goal` follows from the equations. The error is a proof that its checker rejects.
    pub fn decide(&self, goal: &Equation) -> Result<Finding, String> {
        let (mut completion, _, outcome) = self.run(|completion| completion.join(goal).is_some());
        let Some(chain) = completion.join(goal) else {
            return Ok(match (outcome, goal.each_ref().map(|side| completion.normalize(side))) {
                (Ok(()), [Some((_, a)), Some((_, b))]) => finding(
                    Some(false),
                    format!(
                        "Does not follow: in the complete system the normal forms are {}",
                        self.pair(&[a, b], "and")
                    ),
                ),
                (outcome, _) => finding(
                    None,
                    format!(
                        "Undecided: {}",
                        outcome
                            .err()
                            .unwrap_or_else(|| "a normal form is past the limits".to_owned())
                    ),
                ),
            });
        };
        let lines = birkhoff::prove(&goal[0], &chain, completion.lemmas());
        birkhoff::check(&lines, &self.rules, goal).map_err(|line| {
            format!("line {} of the proof fails its check; please report this", line + 1)
        })?;
        let printer = Printer::new(&self.signature, Notation::Unicode);
        let proof = numbered_proof(lines.iter().map(|(equation, rule)| {
            let (name, premises) = match rule {
                Rule::Axiom => ("axiom".to_owned(), vec![]),
                Rule::Reflexivity => ("reflexivity".to_owned(), vec![]),
                Rule::Symmetry(line) => ("symmetry".to_owned(), vec![*line]),
                Rule::Transitivity(first, second) => {
                    ("transitivity".to_owned(), vec![*first, *second])
                }
                Rule::Substitution(line, terms) => {
                    (format!("substitution {}", printer.substitution(terms)), vec![*line])
                }
                Rule::Congruence(line) => ("congruence".to_owned(), vec![*line]),
            };
            (self.pair(equation, "="), name, premises)
        }));
        Ok(finding(Some(true), proof.text + "Follows; the proof is checked"))
    }
}
