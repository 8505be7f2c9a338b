//! One proof for all calls and threads, in the user's variables.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use satderby_core::{DratForm, Lit, ProofSink, Var, locked};

use super::Stopped;
use super::numbering::Numbering;

const BUFFER_LEN: usize = 1 << 16;

struct Log {
    out: Box<dyn Write + Send>,
    form: DratForm,
    buffer: Vec<u8>,
    /// By the search's variable: the user's.
    names: Vec<Var>,
    /// Whether it has the empty clause, after which nothing may follow.
    is_closed: bool,
    failure: Option<io::ErrorKind>,
}

impl Log {
    fn step(&mut self, is_deletion: bool, clause: &[Lit]) {
        if self.is_closed {
            return;
        }
        self.is_closed = clause.is_empty();
        let named = clause.iter().map(|lit| self.names[lit.var().index()].lit(lit.is_positive()));
        self.form.encode(is_deletion, named, &mut self.buffer);
        if self.buffer.len() >= BUFFER_LEN {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.failure.is_none() {
            let written = self.out.write_all(&self.buffer).and_then(|()| self.out.flush());
            self.failure = written.err().map(|error| error.kind());
        }
        self.buffer.clear();
    }
}

#[derive(Clone)]
pub(super) struct SharedProof(Arc<Mutex<Log>>);

impl SharedProof {
    pub(super) fn new(out: Box<dyn Write + Send>, form: DratForm) -> Self {
        let log = Log {
            out,
            form,
            buffer: Vec::new(),
            names: Vec::new(),
            is_closed: false,
            failure: None,
        };
        Self(Arc::new(Mutex::new(log)))
    }

    pub(super) fn learn_names(&self, numbering: &Numbering) {
        let names = &mut locked(&self.0).names;
        let new = (names.len()..numbering.len())
            .map(|index| numbering.external(Var::new(index).lit(true)));
        names.extend(new.map(Lit::var));
    }

    pub(super) fn flush(&self) -> Result<(), Stopped> {
        let mut log = locked(&self.0);
        log.flush();
        log.failure.map_or(Ok(()), |kind| Err(Stopped::Proof(kind)))
    }
}

impl ProofSink for SharedProof {
    fn add(&mut self, clause: &[Lit]) {
        locked(&self.0).step(false, clause);
    }

    fn delete(&mut self, clause: &[Lit]) {
        locked(&self.0).step(true, clause);
    }
}
