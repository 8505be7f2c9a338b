//! Some instances, with all that is known of each from itself and from the tables.

use std::borrow::Cow;
use std::sync::Arc;

use satderby_core::Answer;
use satderby_formats::gbd::hash_in;
use satderby_formats::names::file_name;
use satderby_formats::typeset::count;
use satderby_formats::{Diagnostic, parse_answer};

use super::column::Own;
use super::{Column, Metadata, draw, join};
use crate::{Catalogue, Measure, Row};

/// What is known of an instance without a table.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// Its path.
    pub name: Arc<str>,
    /// Its folder, archive or list.
    pub family: Arc<str>,
    /// If it has been computed.
    pub gbd_hash: Option<String>,
    /// Its variables and clauses.
    pub size: Option<(u64, u64)>,
    /// The answer that was known beforehand.
    pub expected: Option<Answer>,
    /// The one that a run has found.
    pub found: Option<Answer>,
    /// Whether reading its file may tell more.
    pub is_unread: bool,
}

impl Profile {
    /// Takes what it lacks from `row`. Its names are the least, so that the order of the rows does not matter.
    fn learn(&mut self, row: &Row) {
        let is_shorter = (row.instance.len(), &row.instance) < (self.name.len(), &self.name);
        // Another tool's table may have only the hash.
        let is_first_read = self.size.is_none() && !row.instance_hash.is_empty();
        let is_as_read = self.size.is_none() || !row.instance_hash.is_empty();
        if self.name.is_empty() || is_first_read || (is_shorter && is_as_read) {
            (self.name, self.family) = (Arc::clone(&row.instance), Arc::clone(&row.family));
        }
        if self.gbd_hash.is_none() || is_first_read {
            self.gbd_hash = row.gbd().map(String::from).or(self.gbd_hash.take());
        }
        if !row.is_unreadable() && row.measured(Measure::Clauses).is_some() {
            self.size = Some((row.variables, row.clauses));
        }
        self.expected = self.expected.or(row.expected);
        self.found = self.found.or(row.status.answer().filter(|_| row.is_solved()));
    }
}

/// An instance's cell in a column.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Value<'a> {
    /// Empty if it has none.
    Text(Cow<'a, str>),
    /// Only its file could tell.
    Unread,
}

/// Instances, joined with tables about them.
pub struct Census<'a> {
    /// A profile may learn more, but its name and its hash have decided its lines.
    pub profiles: Vec<Profile>,
    tables: &'a [Metadata],
    /// By table and instance.
    lines: Vec<Vec<Option<usize>>>,
    family: Column,
    result: Column,
}

impl<'a> Census<'a> {
    /// Where `tables` disagree, the last counts.
    pub fn new(profiles: Vec<Profile>, tables: &'a [Metadata]) -> Self {
        let lines = tables.iter().map(|table| join::join(&table.cells, &profiles)).collect();
        let [family, result] = ["family", "result"].map(|title| Column::titled(title, tables));
        Self { profiles, tables, lines, family, result }
    }

    /// The profile of each instance of `rows`, and the instance of each row.
    pub fn profiles_of<'b>(
        rows: impl Iterator<Item = &'b Row> + Clone,
    ) -> (Vec<Profile>, Catalogue) {
        let catalogue = Catalogue::new(rows.clone());
        let mut profiles = vec![Profile::default(); catalogue.instances()];
        for (row, &instance) in rows.zip(catalogue.of_rows()) {
            profiles[instance].learn(row);
        }
        (profiles, catalogue)
    }

    /// Likewise, joined with `tables`.
    pub fn of_rows<'b>(
        rows: impl Iterator<Item = &'b Row> + Clone,
        tables: &'a [Metadata],
    ) -> (Self, Vec<usize>) {
        let (profiles, catalogue) = Self::profiles_of(rows);
        (Self::new(profiles, tables), catalogue.of_rows().to_vec())
    }

    /// How well the tables that the user has just given fit. It is an error if one fits no instance.
    pub fn remarks(&self) -> Result<Vec<String>, Diagnostic> {
        let mut remarks = Vec::new();
        for (table, lines) in self.tables.iter().zip(&self.lines).filter(|(it, _)| it.is_new) {
            let found = Vec::from_iter(lines.iter().flatten());
            let (all, rows) = (lines.len(), table.cells.lines.len());
            if found.is_empty() && all > 0 {
                let message = format!(
                    "no column lists an instance, such as {}, by its GBD hash or its name; give a table that does",
                    self.profiles[0].name
                );
                return Err(Diagnostic::new(&table.source, message));
            }
            let (unlisted, spare) =
                (all - found.len(), rows - satderby_core::distinct(found).len());
            let rows = count(rows, "row");
            let parts = [
                (spare > 0).then(|| format!("no instance matches {spare} of its {rows}")),
                (unlisted > 0).then(|| format!("no row matches {unlisted} of the {all} instances")),
            ];
            let message = Vec::from_iter(parts.into_iter().flatten()).join(", and ");
            let misfit = (!message.is_empty()).then(|| Diagnostic::new(&table.source, message));
            remarks.extend(table.cells.warning.iter().chain(&misfit).map(ToString::to_string));
        }
        Ok(remarks)
    }

    /// What a table has for an instance in `column`.
    pub fn listed(&self, at: usize, column: &Column) -> Option<&'a str> {
        let cell = |&(table, place): &(usize, usize)| {
            Some(&self.tables[table].cells.lines[self.lines[table][at]?][place])
        };
        column.places.iter().filter_map(cell).find(|cell| !cell.is_empty())
    }

    /// The family that a table gives an instance.
    pub fn listed_family(&self, at: usize) -> Option<&'a str> {
        self.listed(at, &self.family)
    }

    /// That, or else its own.
    pub fn family(&self, at: usize) -> &str {
        self.listed_family(at).unwrap_or(&self.profiles[at].family)
    }

    /// The answer that a table gives an instance.
    pub fn listed_answer(&self, at: usize) -> Option<Answer> {
        parse_answer(self.listed(at, &self.result)?)?
    }

    /// Gives `rows`, which are on `instances`, the families and the answers of the tables.
    pub fn describe(&self, rows: &mut [Row], instances: &[usize]) {
        let listed = |at| (self.listed_family(at).map(Arc::<str>::from), self.listed_answer(at));
        let listed = Vec::from_iter((0..self.profiles.len()).map(listed));
        for (row, &instance) in rows.iter_mut().zip(instances) {
            let (family, answer) = &listed[instance];
            row.family = Arc::clone(family.as_ref().unwrap_or(&row.family));
            row.expected = answer.or(row.expected);
        }
    }

    pub(super) fn value(&self, at: usize, column: &Column) -> Value<'_> {
        let profile = &self.profiles[at];
        let word = |answer: Option<Answer>| Some(answer.map_or("unknown", Answer::word).into());
        let text = match (self.listed(at, column), column.own) {
            (Some(cell), _) => Some(cell.into()),
            (None, None) => Some("".into()),
            (None, Some(Own::Instance)) => Some((*profile.name).into()),
            (None, Some(Own::FileName)) => Some(file_name(&profile.name).into()),
            (None, Some(Own::Family)) => Some((*profile.family).into()),
            (None, Some(Own::GbdHash)) => {
                profile.gbd_hash.as_deref().or(hash_in(&profile.name)).map(Cow::from)
            }
            (None, Some(Own::Variables)) => profile.size.map(|size| size.0.to_string().into()),
            (None, Some(Own::Clauses)) => profile.size.map(|size| size.1.to_string().into()),
            (None, Some(Own::Result)) => word(profile.expected),
            (None, Some(Own::Answer)) => {
                word(profile.found.or(self.listed_answer(at)).or(profile.expected))
            }
        };
        match text {
            None if profile.is_unread => Value::Unread,
            text => Value::Text(text.unwrap_or_default()),
        }
    }

    /// An instance's cell in `column`; empty if it has none.
    pub fn text(&self, at: usize, column: &Column) -> Cow<'_, str> {
        match self.value(at, column) {
            Value::Text(text) => text,
            Value::Unread => "".into(),
        }
    }

    /// Up to `size` of `instances`, in their order, with about as many from each family.
    pub fn sample(&self, instances: &[usize], size: usize, seed: u64) -> Vec<usize> {
        let members = instances.iter().map(|&at| (self.family(at), &*self.profiles[at].name));
        draw::sample(&Vec::from_iter(members), size, seed).iter().map(|&at| instances[at]).collect()
    }
}

#[cfg(test)]
mod tests {
    use satderby_check::Status;

    use super::*;

    #[test]
    fn the_last_table_counts_and_what_fits_nothing_is_told() {
        let tables =
            ["file,family,result\na,x,SAT\nb,x,unknown\nz,x,maybe\n", "name family\na y\nb empty"]
                .map(|text| Metadata::of_text(text).unwrap());
        let row = |name: &str| Row::new(name.into(), "own".into(), "e".into(), 0, Status::Timeout);
        let mut rows = ["a.cnf", "b.cnf", "c.cnf"].map(row);
        let (census, instances) = Census::of_rows(rows.iter(), &tables);
        census.describe(&mut rows, &instances);
        let described = rows.each_ref().map(|row| (&*row.family, row.expected));
        assert_eq!(described, [("y", Some(Answer::Sat)), ("x", None), ("own", None)]);
        let remarks = census.remarks().unwrap().join("\n");
        assert!(remarks.contains("meta.csv:4: `maybe` is taken for no answer"), "{remarks}");
        assert!(
            remarks.contains("no instance matches 1 of its 3 rows, and no row matches 1 of the 3")
        );
    }
}
