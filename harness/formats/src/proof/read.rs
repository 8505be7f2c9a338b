//! Reading proofs a step at a time, with the format told by content.

use std::fmt;

use satderby_core::Lit;

use crate::compression::{Stream, decompress, peek};
use crate::scanner::Scanner;
use crate::{Diagnostic, text};

const HEAD_LEN: usize = 1 << 16;
/// Proofs may add variables, so this is above the limit for instances.
const MAX_VARIABLE: u64 = (1 << 30) - 1;

/// The kind of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calculus {
    /// Lemmas alone.
    Drat,
    /// Numbered lemmas, each with the clauses that justify it.
    Lrat,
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
}

/// A stream of proof steps.
pub struct ProofReader<'a> {
    scanner: Scanner<'a>,
    calculus: Calculus,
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
        calculus: Option<Calculus>,
    ) -> Result<Self, Diagnostic> {
        let failed = |error| Diagnostic::io(name, &error);
        let (mut head, mut stream) =
            decompress(stream).and_then(|s| peek(s, HEAD_LEN)).map_err(failed)?;
        // Only binary steps end in a zero byte. UTF-16 has such bytes too, but after every letter.
        let is_binary = head.starts_with(b"a")
            || (head.starts_with(b"d") && !head.starts_with(b"d\0 \0") && head.contains(&0));
        if !is_binary {
            (head, stream) =
                text::decode(stream).and_then(|s| peek(s, HEAD_LEN)).map_err(failed)?;
        }
        let is_lrat = if is_binary { is_binary_lrat(&head) } else { is_text_lrat(&head, clauses) };
        let calculus = calculus.unwrap_or(if is_lrat { Calculus::Lrat } else { Calculus::Drat });
        Ok(Self {
            scanner: Scanner::new(name, stream),
            calculus,
            is_binary,
            is_malformed: false,
            step: Step::default(),
        })
    }

    /// The proof's calculus.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The next step, or `None` at the end.
    pub fn next_step(&mut self) -> Result<Option<&Step>, Diagnostic> {
        self.step.clause.clear();
        self.step.hints.clear();
        self.step.place.step += 1;
        if !(if self.is_binary { self.start_binary()? } else { self.start_text()? }) {
            self.scanner.check()?;
            return Ok(None);
        }
        if self.calculus == Calculus::Drat || !self.step.is_deletion {
            while let number @ (..=-1 | 1..) = self.number()? {
                if number.unsigned_abs() > MAX_VARIABLE {
                    return Err(self
                        .error(&format!("literal {number} is over the limit of {MAX_VARIABLE}")));
                }
                self.step.clause.push(Lit::from_dimacs(number as i32));
            }
        }
        if self.calculus == Calculus::Lrat {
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
        if self.calculus == Calculus::Lrat && !self.step.is_deletion {
            self.step.id = self.number()?;
        }
        Ok(true)
    }

    fn start_text(&mut self) -> Result<bool, Diagnostic> {
        // A solver's own `c` and `s` lines are there when the proof went to standard output.
        while matches!(self.scanner.next_word_start(), Some(b'c' | b's')) {
            self.scanner.skip_line();
        }
        if self.scanner.next_word_start().is_none() {
            return Ok(false);
        }
        self.step.place.line = self.scanner.line;
        if self.calculus == Calculus::Lrat {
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
        let message =
            format!("{}: {cause}; check that this is a whole DRAT or LRAT proof", self.step.place);
        self.scanner.check().err().unwrap_or_else(|| self.scanner.remark(message))
    }
}

/// An LRAT line starts with a clause number past the formula's, and has a `d` or two zeros.
fn is_text_lrat(head: &[u8], clauses: usize) -> bool {
    let text = String::from_utf8_lossy(head);
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let line = lines.find(|line| !line.is_empty() && !line.starts_with(['c', 's'])).unwrap_or("");
    let words: Vec<&str> = line.split_whitespace().collect();
    let Some(id) = words.first().and_then(|word| word.parse::<usize>().ok()) else { return false };
    let goes_on_after_zero = words[..words.len() - 1].contains(&"0");
    words.get(1) == Some(&"d") || (id > clauses && goes_on_after_zero)
}

/// In binary DRAT a step starts after every zero byte; in LRAT an addition has hints in between.
fn is_binary_lrat(head: &[u8]) -> bool {
    let mut parts = head.split(|&byte| byte == 0).take(64).peekable();
    let mut is_drat = true;
    let mut expects_hints = false;
    while let Some(part) = parts.next().filter(|_| parts.peek().is_some()) {
        let starts_step = matches!(part.first(), Some(b'a' | b'd'));
        if !starts_step && !expects_hints {
            return false;
        }
        is_drat &= starts_step;
        expects_hints = !expects_hints && part.starts_with(b"a");
    }
    !is_drat
}
