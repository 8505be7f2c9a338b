//! Reading proofs a step at a time, with the format told by content.

use std::{fmt, io};

use satderby_core::Lit;

use super::detect::detect;
use super::{Witness, foreign};
use crate::Diagnostic;
use crate::compression::Stream;
use crate::scanner::Scanner;

/// Proofs may add variables, so this is above the limit for instances.
const MAX_VARIABLE: u64 = (1 << 30) - 1;
const XOR_STEPS: &str = "XOR steps cannot be checked; turn off the solver's Gaussian elimination";

/// The kind of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofKind {
    /// Lemmas alone.
    Drat,
    /// Numbered lemmas, each with the clauses that justify it. In LPR and LSR, a witness ends the
    /// clause of a lemma that has one.
    Lrat,
    /// Numbered clauses with optional hints (Baek, Carneiro and Heule, 2021). Its additions and
    /// deletions are read as those of DRAT, and all else is passed over.
    Frat,
    /// Lemmas that may have a [`Witness`] (Codel, Avigad and Heule, 2024).
    Dsr,
}

/// Where a step is in its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Its number among the steps, counted from 1.
    pub step: u64,
    /// Its line; 0 in a binary proof.
    pub line: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "step {}", self.step),
            line => write!(f, "step {} (line {line})", self.step),
        }
    }
}

/// One step of a proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// Where it is.
    pub place: Place,
    /// Whether it deletes rather than adds.
    pub is_deletion: bool,
    /// The clause; empty in an LRAT deletion.
    pub clause: Vec<Lit>,
    /// LRAT: the number of the added clause.
    pub id: i64,
    /// LRAT: the hints, or the numbers of the deleted clauses.
    pub hints: Vec<i64>,
    /// DSR: the witness of the added clause, if it has one.
    pub witness: Option<Witness>,
}

/// A stream of proof steps.
pub struct ProofReader<'a> {
    scanner: Scanner<'a>,
    calculus: ProofKind,
    is_binary: bool,
    is_malformed: bool,
    /// Whether what fails to parse may be a format that is not known here.
    may_be_foreign: bool,
    splits_witnesses: bool,
    step: Step,
}

impl<'a> ProofReader<'a> {
    /// Opens a proof for a formula of `clauses` clauses, guessing its calculus unless given. A
    /// format that cannot be read, such as VeriPB, is refused by name.
    pub fn new(
        name: &str,
        stream: Stream<'a>,
        clauses: usize,
        calculus: Option<ProofKind>,
    ) -> Result<Self, Diagnostic> {
        let (form, stream) = detect(stream, clauses).map_err(|error| match error.kind() {
            io::ErrorKind::Unsupported => Diagnostic::new(name, error.to_string()),
            _ => Diagnostic::io(name, &error),
        })?;
        let calculus = calculus.unwrap_or(form.calculus);
        let mut scanner = Scanner::new(name, stream);
        while form.header_lines > 0
            && scanner.next_word_start().is_some()
            && scanner.line <= form.header_lines
        {
            scanner.skip_line();
        }
        Ok(Self {
            scanner,
            calculus,
            is_binary: form.is_binary,
            is_malformed: false,
            may_be_foreign: form.has_strange_header,
            splits_witnesses: calculus == ProofKind::Dsr,
            step: Step::default(),
        })
    }

    /// The proof's calculus.
    pub fn calculus(&self) -> ProofKind {
        self.calculus
    }

    /// Has each witness stay at the end of its clause, for a caller that tries both readings.
    #[doc(hidden)]
    pub fn leave_witnesses(&mut self) {
        self.splits_witnesses = false;
    }

    /// The next step, or `None` at the end.
    pub fn next_step(&mut self) -> Result<Option<&Step>, Diagnostic> {
        self.step.clause.clear();
        self.step.hints.clear();
        self.step.place.step += 1;
        let has_step = match (self.calculus, self.is_binary) {
            (ProofKind::Frat, _) => self.start_frat()?,
            (_, true) => self.start_binary()?,
            (_, false) => self.start_text()?,
        };
        if !has_step {
            self.scanner.check()?;
            if self.may_be_foreign && self.step.place.step == 1 {
                return Err(self.scanner.remark(foreign::unknown()));
            }
            return Ok(None);
        }
        if self.calculus != ProofKind::Lrat || !self.step.is_deletion {
            while let number @ (..=-1 | 1..) = self.number()? {
                if number.unsigned_abs() > MAX_VARIABLE {
                    return Err(self.over_limit(number));
                }
                self.step.clause.push(Lit::from_dimacs(number as i32));
            }
        }
        if self.splits_witnesses {
            let witness =
                (!self.step.is_deletion).then(|| Witness::split_off(&mut self.step.clause));
            self.step.witness = witness.unwrap_or(Ok(None)).map_err(|cause| self.error(&cause))?;
        }
        if self.calculus == ProofKind::Lrat {
            while let hint @ (..=-1 | 1..) = self.number()? {
                self.step.hints.push(hint);
            }
        }
        Ok(Some(&self.step))
    }

    /// Whether an error came from a fault in the proof, rather than from reading its file or from a
    /// format that is not supported.
    pub fn is_malformed(&self) -> bool {
        self.is_malformed
    }

    fn start_binary(&mut self) -> Result<bool, Diagnostic> {
        self.step.is_deletion = match self.scanner.byte() {
            None => return Ok(false),
            Some(b'a') => false,
            Some(b'd') => true,
            Some(byte) => return Err(self.error(&format!("byte {byte:#04x} starts no step"))),
        };
        if self.calculus == ProofKind::Lrat && !self.step.is_deletion {
            self.step.id = self.number()?;
        }
        Ok(true)
    }

    /// Moves to the next word of a text that is in no comment. Returns false at the end.
    fn skip_comments(&mut self) -> bool {
        // A solver's own `c` and `s` lines are there when the proof went to standard output.
        while matches!(self.scanner.next_word_start(), Some(b'c' | b's')) {
            self.scanner.skip_line();
        }
        self.step.place.line = self.scanner.line;
        self.scanner.next_word_start().is_some()
    }

    /// Moves to the literals of the next addition or deletion.
    fn start_frat(&mut self) -> Result<bool, Diagnostic> {
        loop {
            if !self.is_binary && !self.skip_comments() {
                return Ok(false);
            }
            let kind = self.scanner.byte();
            if kind == Some(b'i')
                || (!self.is_binary && self.scanner.next_word_start() == Some(b'x'))
            {
                // The proof may well be right, so this is no verdict on it.
                return Err(self.scanner.error(XOR_STEPS));
            }
            match kind {
                None => return Ok(false),
                Some(kind @ (b'a' | b'd')) => {
                    self.step.is_deletion = kind == b'd';
                    // The clause's number: deletions also give the literals, so it is not needed.
                    self.number()?;
                    return Ok(true);
                }
                // Original and final clauses, hints, renumberings, statistics and binary comments.
                Some(b'o' | b'f' | b'l' | b'r' | b't' | b'c') => self.skip_to_zero()?,
                Some(byte) => return Err(self.error(&format!("byte {byte:#04x} starts no step"))),
            }
        }
    }

    fn skip_to_zero(&mut self) -> Result<(), Diagnostic> {
        if self.is_binary {
            // Clause numbers have no sign bit, so 1 would read as a number that is 0.
            while self.scanner.byte().is_some_and(|byte| byte != 0) {}
        } else {
            while self.number()? != 0 {}
        }
        Ok(())
    }

    fn start_text(&mut self) -> Result<bool, Diagnostic> {
        if !self.skip_comments() {
            return Ok(false);
        }
        if self.calculus == ProofKind::Lrat {
            self.step.id = self.number()?;
        }
        self.step.is_deletion = self.scanner.next_word_start() == Some(b'd');
        if self.step.is_deletion {
            self.scanner.byte();
        }
        Ok(true)
    }

    #[inline]
    fn number(&mut self) -> Result<i64, Diagnostic> {
        const CUT: &str = "the proof ends inside a step";
        if !self.is_binary {
            if self.scanner.next_word_start().is_none() {
                return Err(self.error(CUT));
            }
            return self.scanner.integer().ok_or_else(|| {
                let word = self.scanner.word();
                match &*word {
                    "x" => self.scanner.error(XOR_STEPS),
                    _ => self.error(&format!("`{word}` is not a number")),
                }
            });
        }
        let mut code = 0u64;
        for shift in (0..63).step_by(7) {
            let Some(byte) = self.scanner.byte() else { return Err(self.error(CUT)) };
            code |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(if code & 1 == 0 { (code >> 1) as i64 } else { -((code >> 1) as i64) });
            }
        }
        Err(self.error("a number is too long"))
    }

    /// Solvers have literals of 32 bits, so only a longer one is a fault of the proof.
    #[cold]
    fn over_limit(&mut self, literal: i64) -> Diagnostic {
        let cause = format!("literal {literal} is over the limit of {MAX_VARIABLE}");
        match i32::try_from(literal) {
            Ok(_) => self.scanner.remark(format!("{}: {cause}; renumber it", self.step.place)),
            Err(_) => self.error(&cause),
        }
    }

    #[cold]
    fn error(&mut self, cause: &str) -> Diagnostic {
        self.is_malformed = self.scanner.check().is_ok() && !self.may_be_foreign;
        let remedy = match self.may_be_foreign {
            true => foreign::unknown(),
            false => format!("check that this is a whole {} proof", foreign::CHECKED),
        };
        let message = format!("{}: {cause}; {remedy}", self.step.place);
        self.scanner.check().err().unwrap_or_else(|| self.scanner.remark(message))
    }
}
