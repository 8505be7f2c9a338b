//! Reading proofs a step at a time, with the format told by content.

use std::fmt;

use satderby_core::Lit;

use super::Witness;
use super::detect::detect;
use crate::Diagnostic;
use crate::compression::Stream;
use crate::scanner::Scanner;

/// Proofs may add variables, so this is above the limit for instances.
const MAX_VARIABLE: u64 = (1 << 30) - 1;

/// The kind of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofKind {
    /// Lemmas alone.
    Drat,
    /// Numbered lemmas, each with the clauses that justify it.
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
    step: Step,
}

impl<'a> ProofReader<'a> {
    /// Opens a proof for a formula of `clauses` clauses, guessing its calculus unless given.
    pub fn new(
        name: &str,
        stream: Stream<'a>,
        clauses: usize,
        calculus: Option<ProofKind>,
    ) -> Result<Self, Diagnostic> {
        let (form, stream) =
            detect(stream, clauses).map_err(|error| Diagnostic::io(name, &error))?;
        let mut scanner = Scanner::new(name, stream);
        while form.header_lines > 0
            && scanner.next_word_start().is_some()
            && scanner.line <= form.header_lines
        {
            scanner.skip_line();
        }
        Ok(Self {
            scanner,
            calculus: calculus.unwrap_or(form.calculus),
            is_binary: form.is_binary,
            is_malformed: false,
            step: Step::default(),
        })
    }

    /// The proof's calculus.
    pub fn calculus(&self) -> ProofKind {
        self.calculus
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
            return Ok(None);
        }
        if self.calculus != ProofKind::Lrat || !self.step.is_deletion {
            while let number @ (..=-1 | 1..) = self.number()? {
                if number.unsigned_abs() > MAX_VARIABLE {
                    return Err(self
                        .error(&format!("literal {number} is over the limit of {MAX_VARIABLE}")));
                }
                self.step.clause.push(Lit::from_dimacs(number as i32));
            }
        }
        if self.calculus == ProofKind::Dsr {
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

    /// Whether an error came from the proof's content rather than from reading its file.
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
                let message =
                    "XOR steps cannot be checked; turn off the solver's Gaussian elimination";
                return Err(self.scanner.error(message));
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
                self.error(&format!("`{word}` is not a number"))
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

    #[cold]
    fn error(&mut self, cause: &str) -> Diagnostic {
        self.is_malformed = self.scanner.check().is_ok();
        let message = format!(
            "{}: {cause}; check that this is a whole DRAT, DSR, LRAT or FRAT proof",
            self.step.place
        );
        self.scanner.check().err().unwrap_or_else(|| self.scanner.remark(message))
    }
}
