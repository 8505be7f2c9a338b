//! What a spreadsheet has beside its runs: totals, averages, and columns that number the rows.

use std::ops::Range;

use rustc_hash::FxHashMap;
use satderby_formats::Diagnostic;

use super::runs::Runs;
use super::sheet::{Line, Sheet, key};

/// Words that name a summary of other rows or columns.
const SUMMARIES: &str = "total totals subtotal overall mean average avg geomean median stdev stddev \
    solved unsolved timeouts par2 par-2 par10 par-10 vbs virtual σ ∑ summe gesamt gesamtergebnis \
    mittelwert moyenne";
/// Words that do so too, but may also be the name of an instance or an engine.
const DOUBTFUL: [&str; 10] =
    ["sum", "min", "minimum", "max", "maximum", "std", "count", "score", "best", "oracle"];
/// Words that may go with those.
const FILLERS: &str = "s sec seconds ms time times runtime cpu wall of in all grand geometric \
    arithmetic geo number num no instances solver sat unsat";
/// Titles of a column that numbers the rows, as [`key`] has them. pandas writes `Unnamed: 0`.
const INDEXES: [&str; 10] =
    ["", "index", "idx", "id", "no", "nr", "num", "number", "row", "unnamed0"];

/// How surely a name is that of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Summary {
    /// As `sum-3.cnf`.
    No,
    /// As `Max`.
    Maybe,
    /// As `Total (s)` and `uf50 total`.
    Surely,
}

impl Summary {
    pub(super) fn of(name: &str) -> Self {
        let name = name.to_lowercase();
        if name.ends_with(" total") {
            return Self::Surely;
        }
        let mut summary = Self::No;
        for word in name.split(|c: char| c.is_whitespace() || "()[]:#*_".contains(c)) {
            let word = word.trim_end_matches('.');
            let is_in = |list: &str| list.split(' ').any(|known| known == word);
            if is_in(SUMMARIES) {
                summary = Self::Surely;
            } else if DOUBTFUL.contains(&word) {
                summary = summary.max(Self::Maybe);
            } else if !word.is_empty() && !is_in(FILLERS) {
                return Self::No;
            }
        }
        summary
    }
}

/// Whether `column` numbers the rows: by its title, or as it counts up before the instances.
pub(super) fn is_index(sheet: &Sheet, column: usize, instance: usize) -> bool {
    let numbers: Option<Vec<u64>> = sheet.values(column).map(|cell| cell.parse().ok()).collect();
    let Some(numbers) = numbers else { return false };
    let counts_up = matches!(numbers[..], [0 | 1, _, ..])
        && numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
    INDEXES.contains(&&*key(sheet.title(column))) || (column < instance && counts_up)
}

/// Leaves out the rows whose instance or engine is called a summary, unless they have a status.
/// A doubtful name counts only where summaries stand: above or below an engine's runs.
pub(super) fn drop_named(
    sheet: &mut Sheet,
    instance: usize,
    engine: Option<usize>,
    has_status: impl Fn(&Line) -> bool,
    runs: &mut Runs<'_>,
) {
    let label = |line: &Line| {
        // A label may stand in a first column that numbers the other rows.
        let column = if line.cell(instance).is_empty() { 0 } else { instance };
        match engine.filter(|&engine| Summary::of(line.cell(engine)) == Summary::Surely) {
            _ if has_status(line) => (column, Summary::No),
            Some(engine) => (engine, Summary::Surely),
            None => (column, Summary::of(line.cell(column))),
        }
    };
    let mut kinds = Vec::from_iter(sheet.lines.iter().map(label));
    let mut spans: FxHashMap<Option<&str>, Range<usize>> = FxHashMap::default();
    for (at, line) in sheet.lines.iter().enumerate().filter(|&(at, _)| kinds[at].1 == Summary::No) {
        spans.entry(line.value(engine)).or_insert(at..at).end = at;
    }
    for (at, line) in sheet.lines.iter().enumerate() {
        let is_inside = || spans.get(&line.value(engine)).is_some_and(|span| span.contains(&at));
        if kinds[at].1 == Summary::Maybe && is_inside() {
            kinds[at].1 = Summary::No;
        }
    }
    let (mut first, mut labels) = (None, Vec::<String>::new());
    for (line, (column, summary)) in std::mem::take(&mut sheet.lines).into_iter().zip(kinds) {
        if summary == Summary::No {
            sheet.lines.push(line);
        } else {
            first.get_or_insert(line.number);
            labels.push(format!("`{}`", line.cell(column)));
        }
    }
    labels.sort();
    labels.dedup();
    if let Some(number) = first {
        let message = format!("rows that sum up others are left out: {}", labels.join(", "));
        runs.warn(Diagnostic::new(&sheet.name, message).at(number));
    }
}

/// Leaves out the last instance if, under whatever name, it has each engine's total time.
pub(super) fn drop_sum(runs: &mut Runs<'_>) {
    /// A total is of unrounded times, or is rounded itself.
    const TOLERANCE: f64 = 1e-3;
    /// A shorter name, such as `c`, is no word.
    const MIN_LETTERS: usize = 3;
    let Some(last) = runs.rows.last().map(|row| row.instance.clone()) else { return };
    if last.chars().count() < MIN_LETTERS || last.contains(|c: char| c.is_numeric() || c == '.') {
        return;
    }
    let mut sums: FxHashMap<&str, (usize, f64)> = FxHashMap::default();
    for row in runs.rows.iter().filter(|row| row.instance != last) {
        let (terms, sum) = sums.entry(&row.engine).or_default();
        *terms += usize::from(row.wall_s > 0.0);
        *sum += row.wall_s;
    }
    let is_total = runs.rows.iter().filter(|row| row.instance == last).all(|row| {
        let (terms, sum) = sums.get(&*row.engine).copied().unwrap_or_default();
        terms > 1 && (row.wall_s - sum).abs() <= TOLERANCE * sum
    });
    if is_total {
        runs.rows.retain(|row| row.instance != last);
        runs.remark(format!(
            "`{last}` has the sum of the other rows, and is left out as their total"
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::imported;
    use super::*;

    #[test]
    fn a_doubtful_name_is_a_summary_only_at_the_edge_of_the_runs() {
        let text = "instance,engine,time\na,max,1\nmin,max,2\nb,max,4\nMax,max,4\na,y,1\n";
        let expected = ["a max solved 1", "min max solved 2", "b max solved 4", "a y solved 1"];
        assert_eq!(imported(text, |_| {}), expected.map(|row| format!("table {row} ?")));
    }

    #[test]
    fn a_summary_is_told_from_an_instance_of_a_like_name() {
        for name in ["Total (s)", "GRAND TOTAL", "# solved", "PAR-2 score:", "Avg.", "uf50 Total"] {
            assert_eq!(Summary::of(name), Summary::Surely, "{name}");
        }
        for name in ["sum-3.cnf", "total_order", "par8", "subset sum", "max.smt2", "sat", ""] {
            assert_eq!(Summary::of(name), Summary::No, "{name}");
        }
    }
}
