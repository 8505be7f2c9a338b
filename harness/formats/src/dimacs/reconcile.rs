//! Settling what a DIMACS file means when its clauses and its header disagree.

use satderby_core::{Cnf, Lit};

use crate::Diagnostic;

/// From this many literals on the clauses are kept packed, as a third of a large search's memory
/// would be its input. Below, that would save under 4 MB.
const PACKED_LITERALS: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) variables: usize,
    pub(super) clauses: usize,
    pub(super) line: u64,
}

/// The clauses as the zeros divide them, and the clues to another reading.
pub(super) struct Body {
    cnf: Cnf,
    declared_variables: usize,
    /// The line of the first variable beyond the declared ones.
    excess_line: Option<u64>,
    /// The offset of each literal that goes on with a clause from an earlier line.
    continuations: Vec<u32>,
    first_continued_line: u64,
    /// The line of the last literal or zero.
    last_line: u64,
    /// How many empty clauses come last.
    lone_zeros: usize,
    /// Whether the last clause lacks its zero.
    is_open: bool,
}

impl Body {
    pub(super) fn new(header: Option<Header>) -> Self {
        Self {
            cnf: Cnf::new(header.map_or(0, |header| header.variables)),
            declared_variables: header.map_or(usize::MAX, |header| header.variables),
            excess_line: None,
            continuations: Vec::new(),
            first_continued_line: 0,
            last_line: 0,
            lone_zeros: 0,
            is_open: false,
        }
    }

    /// `position` is the literal's place in its clause.
    #[inline]
    pub(super) fn note_literal(&mut self, lit: Lit, position: usize, line: u64) {
        if position > 0 && line != self.last_line {
            if self.continuations.is_empty() {
                self.first_continued_line = self.last_line;
            }
            self.continuations.push((self.cnf.literal_count() + position) as u32);
        }
        if lit.var().index() >= self.declared_variables {
            self.excess_line.get_or_insert(line);
        }
        self.last_line = line;
    }

    /// For a literal that is in no clause.
    pub(super) fn note_variable(&mut self, lit: Lit, line: u64) {
        self.note_literal(lit, 0, line);
        self.cnf.declare(lit.var().index() + 1);
    }

    /// Some writers count XORs among the clauses, and some do not.
    pub(super) fn without_xors(&self, header: Header, xors: usize) -> Header {
        let xors = if header.clauses == self.cnf.len() { 0 } else { xors };
        Header { clauses: header.clauses.saturating_sub(xors), ..header }
    }

    /// The header that declares just what was read.
    pub(super) fn fitting_header(&self) -> Header {
        Header { variables: self.cnf.variables(), clauses: self.cnf.len(), line: 1 }
    }

    #[inline]
    pub(super) fn end_clause(&mut self, clause: &[Lit], line: u64) {
        let (literals, variables) = (self.cnf.literal_count(), self.cnf.variables());
        self.cnf.push(clause.iter().copied());
        if literals < PACKED_LITERALS && literals + clause.len() >= PACKED_LITERALS {
            self.cnf.pack();
        }
        if self.cnf.variables() > variables.max(self.declared_variables) {
            self.excess_line.get_or_insert(line);
        }
        self.lone_zeros = if clause.is_empty() { self.lone_zeros + 1 } else { 0 };
        self.last_line = line;
    }

    pub(super) fn end_input(&mut self, rest: &[Lit]) {
        self.is_open = !rest.is_empty();
        if self.is_open {
            self.end_clause(rest, self.last_line);
        }
    }

    /// Makes each line end a clause.
    fn split_lines(&mut self) {
        let mut split = Cnf::new(self.cnf.variables());
        let mut breaks = self.continuations.iter().map(|&offset| offset as usize).peekable();
        for mut clause in self.cnf.clauses() {
            let end = split.literals().len() + clause.len();
            while let Some(offset) = breaks.next_if(|&offset| offset < end) {
                let (line, rest) = clause.split_at(offset - split.literals().len());
                split.push(line.iter().copied());
                clause = rest;
            }
            split.push(clause.iter().copied());
        }
        self.cnf = split;
    }
}

pub(super) fn reconcile(
    name: &str,
    header: Option<Header>,
    mut body: Body,
) -> Result<(Cnf, Vec<Diagnostic>), Diagnostic> {
    let remark = |line: u64, message: &str| Diagnostic::new(name, message).at(line);
    let mut warnings = Vec::new();
    match header {
        Some(header) => match_clause_count(header, &mut body, &remark, &mut warnings)?,
        None if body.cnf.is_empty() => {
            return Err(Diagnostic::new(
                name,
                "the file has no header and no clause; check that it was written whole",
            ));
        }
        // With no count to go by, these two readings would give different formulas.
        None if body.is_open && !body.continuations.is_empty() => {
            let message = "no header, and clauses that do not end in 0; add `p cnf VARIABLES CLAUSES` or the zeros";
            return Err(remark(body.first_continued_line, message));
        }
        None => {
            let (variables, clauses) = (body.cnf.variables(), body.cnf.len());
            warnings.push(remark(1, &format!("no header; add `p cnf {variables} {clauses}`")));
        }
    }
    if body.is_open {
        warnings.push(remark(body.last_line, "the last clause does not end in 0; add it"));
    }
    if let Some(line) = body.excess_line {
        let (declared, used) = (body.declared_variables, body.cnf.variables());
        let message = format!(
            "the header declares {declared} variables but the clauses use {used}; correct the header"
        );
        warnings.push(remark(line, &message));
    }
    Ok((body.cnf, warnings))
}

fn match_clause_count(
    header: Header,
    body: &mut Body,
    remark: &dyn Fn(u64, &str) -> Diagnostic,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let declared = header.clauses;
    let lone_zeros = body.lone_zeros;
    let by_lines = body.cnf.len() + body.continuations.len();
    if body.cnf.len() - lone_zeros < declared
        && body.cnf.len() != declared
        && !body.continuations.is_empty()
        && (by_lines - lone_zeros..=by_lines).contains(&declared)
    {
        body.split_lines();
        let message = "a line does not end in 0; read as one clause a line, which matches the header; add the zeros";
        warnings.push(remark(body.first_continued_line, message));
    }
    if lone_zeros > 0 && body.cnf.len() > declared {
        body.cnf.truncate(declared.max(body.cnf.len() - lone_zeros));
        let message = "a lone 0 after the declared clauses is ignored; to mean an empty clause, count it in the header";
        warnings.push(remark(body.last_line, message));
    }
    let found = body.cnf.len();
    let counts = format!("the header declares {declared} clauses but the file has {found}");
    if found < declared && body.is_open {
        let message =
            format!("the file is cut short inside a clause ({counts}); copy or download it again");
        return Err(remark(body.last_line, &message));
    } else if found < declared {
        warnings.push(remark(
            header.line,
            &format!("{counts}, so it may be cut short; check it, or correct the header"),
        ));
    } else if found > declared {
        warnings
            .push(remark(header.line, &format!("{counts}, and all are read; correct the header")));
    }
    Ok(())
}
