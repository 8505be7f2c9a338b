//! What a spreadsheet has beside its runs: totals, averages, and columns that number the rows.

use rustc_hash::FxHashMap;
use satderby_formats::Diagnostic;

use super::runs::Runs;
use super::sheet::{Line, Sheet, key};

/// Words that name a summary of other rows or columns.
const SUMMARIES: [&str; 36] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "overall",
    "mean",
    "average",
    "avg",
    "geomean",
    "median",
    "min",
    "minimum",
    "max",
    "maximum",
    "std",
    "stdev",
    "stddev",
    "count",
    "solved",
    "unsolved",
    "timeouts",
    "score",
    "par2",
    "par-2",
    "par10",
    "par-10",
    "best",
    "vbs",
    "oracle",
    "σ",
    "∑",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "mittelwert",
    "moyenne",
];
/// Words that may go with those.
const FILLERS: [&str; 24] = [
    "s",
    "sec",
    "seconds",
    "ms",
    "time",
    "times",
    "runtime",
    "cpu",
    "wall",
    "of",
    "in",
    "all",
    "grand",
    "geometric",
    "arithmetic",
    "geo",
    "number",
    "num",
    "no",
    "instances",
    "virtual",
    "solver",
    "sat",
    "unsat",
];
/// Titles of a column that numbers the rows, as [`key`] has them. pandas writes `Unnamed: 0`.
const INDEXES: [&str; 10] =
    ["", "index", "idx", "id", "no", "nr", "num", "number", "row", "unnamed0"];

/// Whether `name` is that of a summary, as `Total (s)` and `uf50 total` are and `sum-3.cnf` is not.
pub(super) fn is_summary(name: &str) -> bool {
    let name = name.to_lowercase();
    let words = name.split(|c: char| c.is_whitespace() || "()[]:#*_".contains(c));
    let words =
        Vec::from_iter(words.map(|word| word.trim_end_matches('.')).filter(|w| !w.is_empty()));
    let is_known = |word: &&str| SUMMARIES.contains(word) || FILLERS.contains(word);
    (words.iter().any(|word| SUMMARIES.contains(word)) && words.iter().all(is_known))
        || name.ends_with(" total")
}

/// Whether `column` numbers the rows: by its title, or as it counts up before the instances.
pub(super) fn is_index(sheet: &Sheet, column: usize, instance: usize) -> bool {
    let numbers: Option<Vec<u64>> = sheet.values(column).map(|cell| cell.parse().ok()).collect();
    let Some(numbers) = numbers else { return false };
    let counts_up = matches!(numbers[..], [0 | 1, _, ..])
        && numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
    INDEXES.contains(&&*key(sheet.title(column))) || (column < instance && counts_up)
}

/// Leaves out the rows that one of the columns `names` calls a summary, unless they have a status.
pub(super) fn drop_named(
    sheet: &mut Sheet,
    names: &[usize],
    has_status: impl Fn(&Line) -> bool,
    runs: &mut Runs<'_>,
) {
    let (mut first, mut labels) = (None, Vec::<String>::new());
    for line in std::mem::take(&mut sheet.lines) {
        // A label may stand in a first column that numbers the other rows.
        let unnamed = names.iter().all(|&column| line.cell(column).is_empty()).then_some(&0);
        let mut cells = names.iter().chain(unnamed).map(|&column| line.cell(column));
        match cells.find(|cell| is_summary(cell)).filter(|_| !has_status(&line)) {
            Some(label) => {
                first.get_or_insert(line.number);
                labels.push(format!("`{label}`"));
            }
            None => sheet.lines.push(line),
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
    use super::*;

    #[test]
    fn a_summary_is_told_from_an_instance_of_a_like_name() {
        for name in ["Total (s)", "GRAND TOTAL", "# solved", "PAR-2 score:", "Avg.", "uf50 Total"] {
            assert!(is_summary(name), "{name}");
        }
        for name in ["sum-3.cnf", "total_order", "par8", "subset sum", "max.smt2", "sat", ""] {
            assert!(!is_summary(name), "{name}");
        }
    }
}
