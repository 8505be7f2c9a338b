//! An instance given as a file or typed as a formula.

use std::path::{Path, PathBuf};

use anyhow::Result;
use satderby_formats::{Instance, Language, open, read_text};

use super::{input_name, read_instance};

/// The name of typed text in messages.
pub(super) const TYPED: &str = "<formula>";

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(super) struct Input {
    /// A file, - for standard input, or else a formula such as '(p -> q) & p -> q'
    #[arg(value_name = "FILE|FORMULA")]
    subject: Option<PathBuf>,

    /// A formula, even if a file has that name
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    formula: Option<String>,
}

impl Input {
    /// The file that is meant, even one that does not exist.
    pub(super) fn file(&self) -> Option<&Path> {
        let is_file = |path: &&Path| {
            let text = path.to_string_lossy();
            let is_word = !text.contains(|c: char| c.is_whitespace() || "()\\∀∃".contains(c));
            text == "-"
                || path.exists()
                || (is_word && (text.contains(['/', '.']) || Language::of_name(&text).is_some()))
        };
        self.subject.as_deref().filter(is_file)
    }

    /// The name for messages, and the text as it stands.
    pub(super) fn text(&self) -> Result<(String, String)> {
        if let Some(path) = self.file() {
            let name = input_name(path);
            let text = read_text(&name, open(path)?)?;
            return Ok((name, text));
        }
        let typed = self.subject.as_ref().map(|text| text.to_string_lossy().into_owned());
        Ok((TYPED.to_owned(), typed.or(self.formula.clone()).unwrap_or_default()))
    }

    pub(super) fn instance(&self) -> Result<Instance> {
        match self.file() {
            Some(path) => read_instance(path, false),
            None => Ok(Instance::parse(TYPED, &self.text()?.1, Language::Formula)?),
        }
    }
}
