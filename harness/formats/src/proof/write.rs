//! Writing DRAT, from several engines into one file if need be.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use satderby_core::{DratForm, Lit, ProofSink, locked};

use super::ProofReader;
use crate::Diagnostic;

const BUFFER_LEN: usize = 1 << 16;

struct Target {
    /// `None` once closed.
    out: Option<Box<dyn Write + Send>>,
    failure: Option<io::Error>,
    lemmas: u64,
}

/// A DRAT proof being written. Engines cannot handle write errors, so the first is kept for
/// [`DratFile::close`].
#[derive(Clone)]
pub struct DratFile {
    target: Arc<Mutex<Target>>,
    form: DratForm,
}

impl DratFile {
    /// Writes to `out`, in the binary or the text form.
    pub fn new(out: impl Write + Send + 'static, is_binary: bool) -> Self {
        let form = if is_binary { DratForm::Binary } else { DratForm::Text };
        let target = Target { out: Some(Box::new(out)), failure: None, lemmas: 0 };
        Self { target: Arc::new(Mutex::new(target)), form }
    }

    /// A sink for one engine.
    pub fn writer(&self) -> DratWriter {
        DratWriter { file: self.clone(), buffer: Vec::new(), lemmas: 0 }
    }

    /// Adds the steps of a DRAT or FRAT proof, up to the empty clause.
    pub fn copy_from(&self, proof: &mut ProofReader<'_>) -> Result<(), Diagnostic> {
        let mut writer = self.writer();
        while let Some(step) = proof.next_step()? {
            if step.is_deletion { writer.delete(&step.clause) } else { writer.add(&step.clause) }
        }
        writer.publish();
        Ok(())
    }

    /// Ends the proof with what has been published, and returns its number of lemmas.
    pub fn close(&self) -> io::Result<u64> {
        let mut target = locked(&self.target);
        target.out = None;
        target.failure.take().map_or(Ok(target.lemmas), Err)
    }
}

/// One engine's buffered access to a [`DratFile`].
pub struct DratWriter {
    file: DratFile,
    buffer: Vec<u8>,
    lemmas: u64,
}

impl DratWriter {
    /// After the last step, what other writers still log is dropped.
    fn hand_over(&mut self, is_last: bool) {
        let mut target = locked(&self.file.target);
        if let Some(mut out) = target.out.take() {
            target.lemmas += self.lemmas;
            target.failure = out.write_all(&self.buffer).and_then(|()| out.flush()).err();
            target.out = (!is_last && target.failure.is_none()).then_some(out);
        }
        self.lemmas = 0;
        self.buffer.clear();
    }

    #[inline]
    fn step(&mut self, is_deletion: bool, clause: &[Lit]) {
        self.file.form.encode(is_deletion, clause.iter().copied(), &mut self.buffer);
        if self.buffer.len() >= BUFFER_LEN {
            self.publish();
        }
    }
}

impl ProofSink for DratWriter {
    fn add(&mut self, clause: &[Lit]) {
        self.lemmas += 1;
        self.step(false, clause);
        if clause.is_empty() {
            self.hand_over(true);
        }
    }

    fn delete(&mut self, clause: &[Lit]) {
        self.step(true, clause);
    }

    fn publish(&mut self) {
        self.hand_over(false);
    }
}
