//! Walking through a problem and the files that it includes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Refusal;
use super::lexer::{Lexer, unquoted};
use crate::{open, read_text};

const MAX_INCLUDE_DEPTH: usize = 16;
const MAX_INCLUDES: usize = 10_000;

/// The names that an `include` selects. Those not met yet have their offset in the including file.
type Selection = BTreeMap<String, Option<usize>>;

/// What takes in the annotated formulas.
pub(super) trait Visitor {
    /// Reads one from its first word up to its closing bracket, and keeps it if `includes` select it.
    fn annotated(&mut self, lexer: &mut Lexer<'_>, includes: &mut Includes) -> Result<(), Refusal>;
}

#[derive(Default)]
pub(super) struct Includes {
    /// For each `include` that is being read, its selection if it has one.
    selections: Vec<Option<Selection>>,
    count: usize,
}

/// The file that the token at hand names, for an `include` in the file `from`.
fn included_path(from: &str, lexer: &Lexer<'_>) -> Result<PathBuf, Refusal> {
    let wanted = unquoted(lexer.token);
    // In the library, problems lie two folders below the root that includes are relative to.
    let beside = Path::new(from).parent().unwrap_or(Path::new(""));
    let roots = [
        Some(beside.to_owned()),
        std::env::var_os("TPTP").map(PathBuf::from),
        Some(beside.join("../..")),
    ];
    let path =
        roots.into_iter().flatten().map(|root| root.join(&*wanted)).find(|path| path.is_file());
    path.ok_or_else(|| Refusal::input(lexer.error(format!("`{wanted}` is neither beside this file nor under $TPTP; set TPTP to the library's folder"))))
}

impl Includes {
    /// `name` is the path of `text`, for finding what it includes.
    pub(super) fn file(
        &mut self,
        name: &str,
        text: &str,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Refusal> {
        let lexer = &mut Lexer::new(name, text)?;
        loop {
            match lexer.token {
                "" => return Ok(()),
                "include" => self.include(name, lexer, visitor)?,
                _ => visitor.annotated(lexer, self)?,
            }
            lexer.expect(")")?;
            lexer.expect(".")?;
        }
    }

    fn include(
        &mut self,
        from: &str,
        lexer: &mut Lexer<'_>,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Refusal> {
        lexer.advance()?;
        lexer.expect("(")?;
        let path = included_path(from, lexer)?;
        self.count += 1;
        if self.selections.len() == MAX_INCLUDE_DEPTH || self.count > MAX_INCLUDES {
            return Err(Refusal::input(lexer.error(format!("includes nest over {MAX_INCLUDE_DEPTH} deep or number over {MAX_INCLUDES}; check for a cycle"))));
        }
        lexer.advance()?;
        let mut selection: Option<Selection> = None;
        if lexer.accept(",")? {
            lexer.expect("[")?;
            while selection.is_none() || lexer.accept(",")? {
                let offset = Some(lexer.offset);
                selection.get_or_insert_default().insert(unquoted(lexer.advance()?).into(), offset);
            }
            lexer.expect("]")?;
        }
        self.selections.push(selection);
        let name = path.display().to_string();
        let text = open(&path).and_then(|stream| read_text(&name, stream));
        self.file(&name, &text.map_err(Refusal::input)?, visitor)?;
        let selected = self.selections.pop().flatten().into_iter().flatten();
        match selected.filter_map(|(formula, offset)| Some((offset?, formula))).min() {
            Some((offset, missing)) => Err(Refusal::input(lexer.error_at(
                offset,
                format!("{name} has no formula named `{missing:.40}`; correct the name or take it off the list"),
            ))),
            None => Ok(()),
        }
    }

    /// Whether the formula `name` passes each enclosing `include`, from the innermost outwards.
    pub(super) fn select(&mut self, name: &str) -> bool {
        let mut selections = self.selections.iter_mut().rev().flatten();
        selections.all(|selection| selection.get_mut(name).map(Option::take).is_some())
    }
}
