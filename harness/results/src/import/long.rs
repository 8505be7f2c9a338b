//! Long tables, which have a row for each run.

use satderby_check::Status;
use satderby_formats::{Diagnostic, parse_answer};

use super::Mapping;
use super::identities::Keys;
use super::runs::{Outcome, Runs};
use super::sheet::{Amounts, Line, Sheet};
use super::summaries::{drop_named, drop_sum, is_index};
use super::units::{Dimension, split_title};
use super::words::{Meaning, unknown_word};

/// The columns that say how a run went.
struct Columns {
    status: Option<usize>,
    time: Option<Amounts>,
    cpu: Option<Amounts>,
    memory: Option<Amounts>,
    expected: Option<usize>,
    category: Option<usize>,
}

impl Columns {
    fn find(sheet: &mut Sheet, mapping: &Mapping) -> Result<Self, Diagnostic> {
        let mut amounts = |field, dimension| {
            let Some(column) = sheet.field(mapping, field)? else { return Ok(None) };
            let title = sheet.title(column).to_owned();
            sheet.amounts(column, dimension, split_title(&title).1).map(Some)
        };
        let (time, cpu) = (amounts("time", Dimension::Time)?, amounts("cpu", Dimension::Time)?);
        let memory = amounts("memory", Dimension::Size)?;
        if time.or(cpu).is_none() {
            return Err(sheet.lacks_field(mapping, "time"));
        }
        let field = |field| sheet.field(mapping, field);
        let (status, expected, category) =
            (field("status")?, field("expected")?, field("category")?);
        Ok(Self { status, time, cpu, memory, expected, category })
    }

    /// Whether `column` is about the outcome alone. `category` is also a word for a family.
    fn has(&self, column: usize) -> bool {
        let amounts = [self.time, self.cpu, self.memory];
        [self.status, self.expected].contains(&Some(column))
            || amounts.iter().flatten().any(|amounts| amounts.column == column)
    }

    /// `None` for a run that was not made.
    fn outcome(
        &self,
        sheet: &Sheet,
        line: &Line,
        mapping: &Mapping,
        runs: &Runs<'_>,
    ) -> Result<Option<Outcome>, Diagnostic> {
        let words = &mapping.words;
        let said = |word: &str| match words.meaning(word) {
            Some(meaning) => Ok(Outcome::said(word, meaning)),
            None => Err(sheet.error(line, unknown_word(word))),
        };
        let timed = self.time.or(self.cpu).filter(|time| line.value(time.column).is_some());
        let mut outcome = match (self.status, line.value(self.status), timed) {
            (_, Some(word), _) => said(word)?,
            (None, _, Some(time)) => {
                let cell = line.cell(time.column);
                match sheet.number(line, time)? {
                    Some(_) if words.stated(cell).is_none() => Outcome::new(Status::Solved),
                    _ => said(cell)?,
                }
            }
            _ => match words.stated("") {
                Some(meaning) => Outcome::said("", meaning),
                None => return Ok(None),
            },
        };
        // An unsolved run may have any word in place of a number.
        let is_strict =
            outcome.is_solved() && (self.status.is_some() || outcome.status == Status::Solved);
        outcome.wall_s = sheet.amount(line, self.time, is_strict)?;
        outcome.cpu_s = sheet.amount(line, self.cpu, is_strict)?;
        outcome.memory_bytes =
            sheet.amount(line, self.memory, is_strict && mapping.mapped("memory").is_some())?;
        // A table without a status writes the limit itself for a timeout.
        if self.status.is_none()
            && outcome.is_solved()
            && runs.times(&outcome).0 >= Some(runs.limit_s)
        {
            outcome.status = Status::Timeout;
        }
        outcome.expected = line.value(self.expected).and_then(|word| match words.meaning(word) {
            Some(Meaning::Ended(status)) => status.answer(),
            _ => parse_answer(word)?,
        });
        if let Some(word) = line.value(self.category)
            && let Some(Meaning::Wrong(_)) = words.meaning(word)
        {
            outcome.convict(format!("the table marks it as `{word}`"));
        }
        Ok(Some(outcome))
    }
}

pub(super) fn read(
    mut sheet: Sheet,
    mapping: &Mapping,
    runs: &mut Runs<'_>,
    amend: impl Fn(&str, &mut Outcome),
) -> Result<(), Diagnostic> {
    let (instance, engine) = (sheet.joined(mapping, "instance")?, sheet.joined(mapping, "engine")?);
    if instance.is_empty() {
        return Err(sheet.lacks_field(mapping, "instance"));
    }
    if engine.is_empty() {
        let remedy =
            "give its title with --columns engine=TITLE, or --wide if each solver has a column";
        return Err(sheet.lacks("engine", remedy));
    }
    let columns = Columns::find(&mut sheet, mapping)?;
    let has_status = |line: &Line| {
        line.value(columns.status).and_then(|word| mapping.words.meaning(word)).is_some()
    };
    drop_named(&mut sheet, instance[0], Some(engine[0]), has_status, runs);
    let keys = Keys::find(&sheet, mapping, instance, engine)?;
    let is_other = |&column: &usize| !keys.has(column) && !columns.has(column);
    let mut others = Vec::from_iter(sheet.columns().filter(is_other));
    let identities = keys.identify(&sheet, mapping, &mut others, runs)?;

    let (mut solved, mut unstated) = (Vec::new(), Vec::new());
    for (line, identity) in sheet.lines.iter().zip(identities) {
        match columns.outcome(&sheet, line, mapping, runs)? {
            Some(mut outcome) => {
                amend(&identity.instance, &mut outcome);
                runs.add(identity, outcome);
                solved.extend(runs.rows.last().filter(|row| row.is_solved()).map(|_| line));
            }
            None if line.value(columns.time.map(|time| time.column)).is_some() => {
                unstated.push(line)
            }
            None => {}
        }
    }
    if let Some(line) = unstated.first() {
        let message = "a row with a time and no status is taken for a run that was not made; if \
                       such runs failed, give --statuses unknown=";
        if runs.rows.is_empty() {
            return Err(sheet.error(line, message));
        }
        runs.warn(sheet.error(line, message));
    }
    others.retain(|&column| !is_index(&sheet, column, keys.instance[0]));
    warn_of_failures(&sheet, mapping, &others, &solved, columns.status, runs);
    if columns.status.is_none() {
        drop_sum(runs);
        runs.suspect_limit();
    }
    Ok(())
}

/// Warns if one of the columns that are not read may say that a `solved` run failed.
fn warn_of_failures(
    sheet: &Sheet,
    mapping: &Mapping,
    unread: &[usize],
    solved: &[&Line],
    status: Option<usize>,
    runs: &mut Runs<'_>,
) {
    // `unknown` is also said of an instance's answer, and of much else.
    let is_failure = |cell: &str| {
        let meaning = mapping.words.meaning(cell).filter(|_| cell.contains(char::is_alphabetic));
        meaning.is_some_and(|m| m.is_failure() && m != Meaning::Ended(Status::Unknown))
    };
    let mut cells =
        solved.iter().flat_map(|&line| unread.iter().map(move |&column| (line, column)));
    if let Some((line, column)) = cells.find(|(line, column)| is_failure(line.cell(*column))) {
        let (title, cell) = (sheet.title(column), line.cell(column));
        let message = format!(
            "the run counts as solved, though its `{title}` is `{cell}`; if that is its status, give \
             --columns 'status={title}'"
        );
        return runs.warn(sheet.error(line, message));
    }
    let varies =
        |&column: &usize| solved.iter().any(|line| line.cell(column) != solved[0].cell(column));
    let varying = Vec::from_iter(unread.iter().copied().filter(varies));
    if status.is_none() && !varying.is_empty() {
        runs.remark(format!(
            "no column is the status, so every time under the limit counts as solved; if one of {} \
             is, give --columns status=TITLE",
            sheet.list(&varying)
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{imported, read, refusal, warnings};

    #[test]
    fn a_long_table_is_read_by_its_mapping_and_held_to_the_limit() {
        let text = "Name;Solver;Code;Spent\nuf/a;x;10;1,5\nb;x;20;10,5\nb;y;0;n/a\n";
        let rows = imported(text, |mapping| {
            mapping.map_columns("instance=name,engine=Solver,status=code,time=Spent").unwrap();
            mapping.map_statuses("sat=10,unsat=20,timeout=0").unwrap();
        });
        assert_eq!(
            rows,
            ["uf uf/a x sat 1.5 ?", "table b x timeout 10.5 ?", "table b y timeout ? ?"]
        );
    }

    #[test]
    fn usual_titles_and_their_units_need_no_mapping() {
        let text = ",Benchmark,Solver,Result,Time (ms),cpu_time,memory [MiB],expected,category\n\
                    0,a,x,SAT,1500,2s,3,unsat,wrong\n1,b,x,FAILED,20,0.5,,,error\n";
        let rows = read(text, |_| {}).unwrap().rows;
        assert_eq!((rows[0].peak_memory_kib, rows[0].expected.unwrap().word()), (3072, "unsat"));
        assert_eq!(imported(text, |_| {}), ["table a x sat! 1.5 2", "table b x crash 0.02 0.5"]);
    }

    #[test]
    fn the_limit_may_be_on_cpu_time() {
        let text = "instance,engine,status,time,cpu\na,x,sat,12,9\n";
        assert!(warnings(text, |_| {}).contains("--limit-on cpu"));
        let results = read(text, |mapping| mapping.limit_on("cpu").unwrap()).unwrap();
        assert!(results.rows[0].is_solved());
        assert_eq!(results.manifest.unwrap().experiment.cpu_timeout_s, Some(10.0));
    }

    #[test]
    fn configurations_families_and_repetitions_tell_rows_apart() {
        let text = "instance,solver,configuration,time\na,x,eager,1\na,x,lazy,2\na,y,default,3\n";
        let expected =
            ["table a x eager solved 1 ?", "table a x lazy solved 2 ?", "table a y solved 3 ?"];
        assert_eq!(imported(text, |_| {}), expected);
        let text = "family,instance,engine,time\nf,1,x,1\ng,1,x,2\n";
        assert_eq!(imported(text, |_| {}), ["f f/1 x solved 1 ?", "g g/1 x solved 2 ?"]);
        let text = "instance,engine,run,time\na,x,1,1\na,x,2,2\nb,x,1,3\n";
        let rows = read(text, |_| {}).unwrap().rows;
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.seed)), [1, 2, 1]);
    }

    #[test]
    fn another_column_that_tells_rows_apart_is_named_with_remedies_that_work() {
        let text = "instance,engine,mode,time\na,x,p,1\na,x,q,2\nb,x,p,3\nb,x,q,4\n";
        let error = refusal(text, |_| {});
        assert!(error.contains(":3: ") && error.contains("another `mode`"), "{error}");
        for (columns, second) in [
            ("engine=engine+mode", "table a x q solved 2 ?"),
            ("instance=instance+mode", "table a (q) x solved 2 ?"),
            ("seed=mode", "table a x solved 2 ?"),
        ] {
            assert!(error.contains(columns), "{error}");
            assert_eq!(imported(text, |mapping| mapping.map_columns(columns).unwrap())[1], second);
            assert_eq!(warnings(text, |mapping| mapping.map_columns(columns).unwrap()), "");
        }
        let measured = "instance,engine,status,time,conflicts\na,x,sat,1,70\na,x,sat,2,90\n";
        assert!(warnings(measured, |_| {}).contains("differ in `conflicts`"));
    }

    #[test]
    fn a_failure_in_a_column_that_is_not_read_is_named() {
        for (text, title) in [
            ("instance,engine,status,time,check\na,x,sat,1,INCORRECT\n", "`check`"),
            ("instance,engine,time,ok\na,x,1,1\nb,x,2,0\n", "`ok`"),
            ("instance,engine,status,time\na,x,sat,1\nb,x,,2\n", "no status"),
            ("instance,engine,status,time\na,x,sat,1\nb,x,sat,\n", "without a time"),
        ] {
            assert!(warnings(text, |_| {}).contains(title), "{text}");
        }
    }

    #[test]
    fn totals_and_copies_of_the_header_are_no_runs() {
        let text = "instance,engine,status,time\na,x,sat,1\nSum,x,,1\n\
                    instance,engine,status,time\nmax,y,sat,2\nTotal (s),,,3\n";
        assert_eq!(imported(text, |_| {}), ["table a x sat 1 ?", "table max y sat 2 ?"]);
    }

    #[test]
    fn what_is_not_understood_is_refused_with_its_line_and_a_remedy() {
        for (text, complaint) in [
            ("instance,engine,status,time\na,x,sat,1\nb,x,yes,1\n", ":3: `yes` is no known status"),
            ("instance,engine,status,time\na,x,sat,fast\n", ":2: `fast` is not a number"),
            ("instance,engine,time\na,x,1,5\n", ":2: the row has 4 cells"),
            ("instance,engine,time,\na,x,1,5\n", ":2: the row has 4 cells"),
            ("instance,engine,time\na,x,1\nb,x", ":3: the row has 2 cells"),
            ("instance,engine,time\na,x,\"1,234\"\n", ":2: `1,234` may be 1234 or 1.234"),
            ("instance,engine,time,time\na,x,1,2\n", ":1: columns 3 and 4 are both `time`"),
            ("instance,x,y\na,1,2\n", "--wide"),
            ("what,engine,time\na,x,1\n", "--columns instance=TITLE"),
            ("a,x,1\n", "no row of titles"),
            ("instance,engine,time\n", "no runs"),
        ] {
            let error = refusal(text, |_| {});
            assert!(error.contains(complaint) && !error.contains("solved="), "{error}");
        }
    }
}
