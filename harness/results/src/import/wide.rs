//! Wide tables, which have a row for each instance and a column for each solver: those of the
//! competitions and of spreadsheets, and mkplot's CSV.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_check::Status;
use satderby_core::Answer;
use satderby_formats::Diagnostic;

use super::Mapping;
use super::identities::Keys;
use super::mapping::FIELDS;
use super::runs::{Identity, Outcome, Runs};
use super::sheet::{Line, Sheet, is_title_of, key};
use super::summaries::{Summary, drop_named, drop_sum, is_index};
use super::units::{Dimension, split_brackets};
use super::words::{Meaning, unknown_word};

/// Titles of numbers that describe the instance or the experiment, as [`key`] has them.
const FEATURES: [&str; 12] = [
    "vars",
    "nvars",
    "variables",
    "clauses",
    "nclauses",
    "literals",
    "size",
    "timeout",
    "limit",
    "timelimit",
    "speedup",
    "ratio",
];
/// In a solver's title these brackets are more likely a variant of it than a unit.
const NO_UNITS: [&str; 2] = ["h", "ns"];

/// Whether `cell` can be a solver's: a time in any notation, or a status.
fn is_run(cell: &str, mapping: &Mapping) -> bool {
    Dimension::Time.read_plain(cell).is_some() || mapping.words.meaning(cell).is_some()
}

/// The columns of the instance: by their title, or else the first if that holds names.
fn instance_columns(sheet: &Sheet, mapping: &Mapping) -> Result<Vec<usize>, Diagnostic> {
    let titled = sheet.joined(mapping, "instance")?;
    if !titled.is_empty() {
        return Ok(titled);
    }
    let first = sheet.columns().find(|&column| !is_index(sheet, column, column + 1));
    let first = first.filter(|&column| !sheet.values(column).any(|cell| is_run(cell, mapping)));
    first.map(|column| vec![column]).ok_or_else(|| sheet.lacks_field(mapping, "instance"))
}

/// The columns that the user has named, or else each that can be a solver's and is not `taken`.
fn solver_columns(
    sheet: &Sheet,
    mapping: &Mapping,
    keys: &Keys,
    taken: &[Option<usize>],
    runs: &mut Runs<'_>,
) -> Result<Vec<usize>, Diagnostic> {
    let mut solvers = Vec::new();
    for title in mapping.wide.iter().flatten() {
        solvers
            .push(sheet.titled(title)?.ok_or_else(|| sheet.lacks(title, "correct it in --wide"))?);
    }
    if !solvers.is_empty() {
        solvers.sort_unstable();
        solvers.dedup();
        return Ok(solvers);
    }
    let (mut left_out, mut titles) = (Vec::new(), FxHashMap::default());
    for column in sheet.columns().filter(|&at| !keys.has(at) && !taken.contains(&Some(at))) {
        let title = sheet.title(column);
        let is_empty = sheet.values(column).next().is_none();
        if title.is_empty() && (is_empty || is_index(sheet, column, 0)) {
            continue;
        }
        if title.is_empty() {
            let message = format!("column {} has no title; give it one", column + 1);
            return Err(sheet.error(&sheet.header, message));
        }
        if let Some(first) = titles.insert(title, column) {
            return Err(sheet.doubled(first, column));
        }
        let cells = sheet.values(column);
        let is_answer = |cell| mapping.words.meaning(cell).is_some_and(|said| !said.is_failure());
        if cells.clone().any(is_answer)
            && !cells.clone().any(|cell| Dimension::Time.read_plain(cell).is_some())
        {
            let message = format!(
                "`{title}` has answers and no times; if they are the instances', give --columns \
                 'status={title}'; if they are one solver's, give a table with a row for each run"
            );
            return Err(sheet.error(&sheet.header, message));
        }
        let is_field = FIELDS.contains(&&*title.to_lowercase()) || is_title_of("instance", title);
        let is_solver = !(is_field
            || mapping.claims(title)
            || FEATURES.contains(&&*key(title))
            || Summary::of(title) != Summary::No
            || is_index(sheet, column, keys.instance[0])
            || !sheet.lines.iter().any(|line| is_run(line.value(column).unwrap_or(""), mapping)));
        if is_solver { &mut solvers } else { &mut left_out }.push(column);
    }
    if !left_out.is_empty() {
        let titles = sheet.list(&left_out);
        runs.remark(format!(
            "taken for no solver: {titles}; --wide=a,b takes just the columns that it names"
        ));
    }
    Ok(solvers)
}

/// The answer that `column` gives for the instance of `line`.
fn answer(
    sheet: &Sheet,
    line: &Line,
    column: Option<usize>,
    mapping: &Mapping,
) -> Result<Option<Answer>, Diagnostic> {
    let Some(word) = line.value(column) else { return Ok(None) };
    match mapping.words.meaning(word) {
        Some(Meaning::Ended(status)) => Ok(status.answer()),
        Some(Meaning::Wrong(_)) => Ok(None),
        None => Err(sheet.error(line, unknown_word(word))),
    }
}

pub(super) fn read(
    mut sheet: Sheet,
    mapping: &Mapping,
    runs: &mut Runs<'_>,
) -> Result<(), Diagnostic> {
    let words = &mapping.words;
    let instance = instance_columns(&sheet, mapping)?;
    let (status, expected) = (sheet.field(mapping, "status")?, sheet.field(mapping, "expected")?);
    let has_status =
        |line: &Line| line.value(status).and_then(|word| words.meaning(word)).is_some();
    drop_named(&mut sheet, instance[0], None, has_status, runs);
    let keys = Keys::find(&sheet, mapping, instance, Vec::new())?;
    let solvers = solver_columns(&sheet, mapping, &keys, &[status, expected], runs)?;
    let mut engines = Vec::new();
    for &column in &solvers {
        let title: Arc<str> = sheet.title(column).into();
        let is_unit =
            |unit: &&str| Dimension::Time.scale(unit).is_some() && !NO_UNITS.contains(unit);
        let unit = split_brackets(&title).map(|(_, unit)| unit).filter(is_unit);
        engines.push((sheet.amounts(column, Dimension::Time, unit)?, title));
    }
    let is_other = |&at: &usize| !keys.has(at) && !solvers.contains(&at) && Some(at) != status;
    let mut others = Vec::from_iter(sheet.columns().filter(is_other));
    let identities = keys.identify(&sheet, mapping, &mut others, runs)?;

    let mut gaps = 0;
    for (line, identity) in sheet.lines.iter().zip(identities) {
        let given = answer(&sheet, line, status, mapping)?;
        let expected = answer(&sheet, line, expected, mapping)?;
        for (times, engine) in &engines {
            let cell = line.value(times.column).unwrap_or("");
            // Where the instance has a status, a word such as `0` is for that column.
            let is_word = status.is_none() && words.stated(cell).is_some_and(Meaning::is_failure);
            let mut outcome = match (sheet.number(line, *times)?, words.meaning(cell)) {
                (Some(time), _) if !is_word => {
                    // Such tables write the limit itself, or a penalty, for a timeout.
                    let status = if time < runs.limit_s { Status::Solved } else { Status::Timeout };
                    Outcome { wall_s: Some(time), ..Outcome::new(status) }
                }
                (_, Some(meaning)) => Outcome::said(cell, meaning),
                _ if cell.is_empty() => {
                    gaps += 1;
                    continue;
                }
                _ => {
                    let or = format!(
                        "; if `{engine}` is no solver, name those that are, as in --wide=a,b"
                    );
                    return Err(sheet.error(line, unknown_word(cell) + &or));
                }
            };
            outcome.borrow(given);
            outcome.expected = expected;
            runs.add(Identity { engine: Arc::clone(engine), ..identity.clone() }, outcome);
        }
    }
    if gaps > 0 {
        runs.remark(format!(
            "a cell without a value is taken for a run that was not made ({gaps} here); if such runs \
             are timeouts, give --statuses timeout="
        ));
    }
    drop_sum(runs);
    runs.suspect_limit();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::Mapping;
    use super::super::testing::{imported, refusal, warnings};

    fn wide(mapping: &mut Mapping) {
        mapping.widen(&[]);
    }

    #[test]
    fn a_wide_table_has_times_and_words_and_no_run_for_an_empty_cell_or_a_total() {
        let text = "instance,status,x,y\na,unsat,2,10\nb,,0.5,MO\nc,sat,,3\nTotal,,2.5,13\n";
        let expected = [
            "table a x unsat 2 ?",
            "table a y timeout 10 ?",
            "table b x solved 0.5 ?",
            "table b y memout ? ?",
            "table c y sat 3 ?",
        ];
        assert_eq!(imported(text, wide), expected);
        assert!(warnings(text, wide).contains("not made (1 here)"));
        let rows = imported(text, |mapping| {
            mapping.widen(&["X".to_owned()]);
            mapping.map_statuses("timeout=").unwrap();
        });
        assert_eq!(rows[2], "table c x timeout ? ?");
    }

    #[test]
    fn what_a_spreadsheet_adds_changes_no_run() {
        let plain = imported("instance,x,y\na,1,2\nb,3,5.5\n", wide);
        for text in [
            "instance x y\na 1 2\nb 3 5.5\n",
            "  name    x    y\n  a       1    2\n  b       3  5.5\n",
            ",x,y\na,1,2\nb,3,5.5\n",
            ",instance,x,y\n0,a,1,2\n1,b,3,5.5\n",
            "Unnamed: 0,instance,x,y\n7,a,1,2\n3,b,3,5.5\n",
            "Pos,instance,x,y\n1,a,1,2\n2,b,3,5.5\nSum,,4,7.5\n",
            "instance,#,vars,x,y,Total,best\na,1,50,1,2,3,1\nb,2,70,3,5.5,8.5,3\n",
            "instance,x,y\nMean time,2,3.75\na,1,2\nb,3,5.5\nTotal (s),4,7.5\n# solved,2,2\n",
            "instance,x,y\na,1,2\nb,3,5.5\nYhteensä,4,7.5\n",
            "instance,x,y,note\na,1,2,checked\nb,3,5.5,\n",
            "instance;x;y\na;1 s;2000ms\ninstance;x;y\nb;3;5,5\n",
            "| instance | x | y |\n| --- | --: | --: |\n| a | 1 | 2 |\n| b | 3 | 5.5 |\n",
        ] {
            assert_eq!(imported(text, wide), plain, "{text}");
        }
    }

    #[test]
    fn thousands_are_read_by_the_other_cells_or_by_the_stated_mark() {
        let rows = imported("instance,x,y\na,\"1,234\",9.5\n", wide);
        assert_eq!(rows, ["table a x timeout 1234 ?", "table a y solved 9.5 ?"]);
        let rows = imported("instance,x\na,\"1,234\"\n", |mapping| {
            wide(mapping);
            mapping.set_decimal_mark("comma").unwrap();
        });
        assert_eq!(rows, ["table a x solved 1.234 ?"]);
    }

    #[test]
    fn a_number_may_stand_for_a_failure() {
        let rows = imported("instance,x,y\na,0,-1\n", |mapping| {
            wide(mapping);
            mapping.map_statuses("crash=0,timeout=-1").unwrap();
        });
        assert_eq!(rows, ["table a x crash ? ?", "table a y timeout ? ?"]);
        let capped = warnings("instance,x,y\na,60,60\nb,2,60\n", |mapping| {
            *mapping = Mapping::new(std::time::Duration::from_secs(100));
            wide(mapping);
        });
        assert!(capped.contains("3 runs have the highest time, 60 s"), "{capped}");
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for (text, complaint) in [
            ("instance,x,x\na,1,2\n", ":1: columns 2 and 3 are both `x`"),
            ("instance,x,x status\na,1,sat\nb,2,crash\n", "`x status` has answers and no times"),
            ("instance,,x\na,1.5,2\n", ":1: column 2 has no title"),
            ("instance,x,y\na,1,5,2\n", ":2: the row has 4 cells"),
            ("instance x y\na 1\n", ":2: the row has 2 cells"),
            ("instance,x,y\na,1,2\n,1,2\n", ":3: the row names no instance"),
            ("instance,x,y\na,1,DNF\nb,1,2\n", "--statuses 'unknown=DNF'"),
            ("instance,size,x\na,1,1\na,2,2\nb,1,3\nb,2,4\n", "another `size`"),
        ] {
            let error = refusal(text, wide);
            assert!(error.contains(complaint) && !error.contains("solved="), "{error}");
        }
    }
}
