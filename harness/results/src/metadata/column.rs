//! The columns that instances can be chosen and grouped by: the tables', and our own.

use satderby_core::{distinct, nearest};
use satderby_formats::table::normal_title;

use super::Metadata;

/// The most titles that a message lists.
const MAX_LISTED: usize = 24;

/// What is known of an instance without a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Own {
    Instance,
    FileName,
    Family,
    GbdHash,
    Variables,
    Clauses,
    /// Known beforehand.
    Result,
    /// That, or else what a run has found.
    Answer,
}

const OWN: [(&str, Own); 10] = [
    ("instance", Own::Instance),
    ("filename", Own::FileName),
    ("family", Own::Family),
    ("hash", Own::GbdHash),
    ("gbd_hash", Own::GbdHash),
    ("variables", Own::Variables),
    ("clauses", Own::Clauses),
    ("result", Own::Result),
    ("expected", Own::Result),
    ("answer", Own::Answer),
];

/// All columns of one title. An instance has the value of the last table that gives it one, or else ours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(super) title: String,
    /// Each table that has it and its position there, the last first.
    pub(super) places: Vec<(usize, usize)>,
    pub(super) own: Option<Own>,
}

impl Column {
    pub(super) fn titled(title: &str, tables: &[Metadata]) -> Self {
        let own_of = |title: &str| OWN.iter().find(|own| own.0 == title).map(|own| own.1);
        let (title, mut places) = (normal_title(title), Vec::new());
        let own = own_of(&title);
        for (number, table) in tables.iter().enumerate().rev() {
            let is_meant = |it: &String| *it == title || (own.is_some() && own_of(it) == own);
            places.extend(table.cells.titles.iter().position(is_meant).map(|at| (number, at)));
        }
        Self { title, places, own }
    }

    /// The error lists the columns that there are.
    pub fn find(title: &str, tables: &[Metadata]) -> Result<Self, String> {
        let column = Self::titled(title, tables);
        if !column.title.is_empty() && (column.own.is_some() || !column.places.is_empty()) {
            return Ok(column);
        }
        let mut titles = distinct(Self::titles(tables).chain(OWN.map(|own| own.0)));
        let near = nearest(title, titles.iter().copied()).unwrap_or_default();
        if titles.len() > MAX_LISTED {
            titles.splice(MAX_LISTED.., ["…"]);
        }
        let all = titles.join(", ");
        Err(format!(
            "there is no column `{title}`; did you mean `{near}`? There are {all}, and --meta adds a table's"
        ))
    }

    fn titles(tables: &[Metadata]) -> impl Iterator<Item = &str> {
        let all = tables.iter().flat_map(|table| &table.cells.titles);
        all.map(String::as_str).filter(|title| !title.is_empty())
    }

    /// Those of `tables`, each once.
    pub fn all(tables: &[Metadata]) -> Vec<Self> {
        let mut seen = std::collections::HashSet::new();
        let titles = Self::titles(tables).filter(|&title| seen.insert(title));
        titles.map(|title| Self::titled(title, tables)).collect()
    }

    /// In lower case, with underscores for spaces.
    pub fn title(&self) -> &str {
        &self.title
    }
}
