//! Rows as CSV.

mod doubts;
pub(crate) mod number;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::Layout;

use crate::Measure;

/// Columns may be added at the end, never removed or changed in meaning.
#[doc(hidden)]
pub const COLUMNS: [&str; 32] = [
    "instance",
    "family",
    "engine",
    "seed",
    "status",
    "verdict",
    "wall_s",
    "cpu_s",
    "peak_memory_kib",
    "ticks",
    "decisions",
    "propagations",
    "conflicts",
    "instance_hash",
    "detail",
    "evidence",
    "expected",
    "dispute",
    "variables",
    "clauses",
    "parameter",
    "load_s",
    "check_s",
    "proof_lemmas",
    "unmeasured",
    "claimed",
    "counter_values",
    "timing_basis",
    "earlier_limit",
    "due_again",
    "yardstick_ns",
    "gbd_hash",
];

/// The cell of a row whose run is to be made again.
const DUE: &str = "due";

/// The column of each measure.
const MEASURES: [(&str, Measure); 12] = [
    ("wall_s", Measure::Wall),
    ("cpu_s", Measure::Cpu),
    ("peak_memory_kib", Measure::PeakMemory),
    ("ticks", Measure::Ticks),
    ("decisions", Measure::Decisions),
    ("propagations", Measure::Propagations),
    ("conflicts", Measure::Conflicts),
    ("variables", Measure::Variables),
    ("clauses", Measure::Clauses),
    ("load_s", Measure::Load),
    ("check_s", Measure::Check),
    ("proof_lemmas", Measure::ProofLemmas),
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Row;

    fn parsed(text: &str) -> Vec<Row> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        read(file.path()).unwrap().0
    }

    fn written(rows: &[Row]) -> String {
        let mut text = Vec::new();
        Layout::of(rows).write(rows, true, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn an_empty_cell_or_a_missing_column_is_unknown_also_after_writing() {
        let rows = parsed("instance,engine,status,wall_s,ticks\na,e,sat,,5\nb,e,sat,0,0\n");
        for rows in [&rows, &parsed(&written(&rows))] {
            let values = |measure| [0, 1].map(|index| rows[index].measured(measure));
            assert_eq!(values(Measure::Wall), [None, Some(0.0)]);
            assert_eq!(values(Measure::Ticks), [Some(5.0), Some(0.0)]);
            assert_eq!(values(Measure::Conflicts), [None, None]);
        }
    }

    #[test]
    fn in_a_table_that_does_not_say_an_engine_without_any_count_has_none() {
        let rows = parsed(
            "instance,engine,status,wall_s,ticks,conflicts\na,ours,sat,1,7,0\na,kissat,sat,1,0,0\n",
        );
        assert_eq!(rows[0].measured(Measure::Conflicts), Some(0.0));
        assert_eq!(rows[1].measured(Measure::Conflicts), None);
    }

    #[test]
    fn own_columns_and_nanoseconds_are_written_back() {
        let rows = parsed(
            "My Note;instance;engine;status;wall_s;seed;seed\n=A1;a;e;sat;0,000012345;1;x\n;b;e;sat;2;1;\n",
        );
        let text = written(&rows);
        let lines: Vec<&str> = text.lines().collect();
        assert!(lines[0].ends_with(&format!("{},My Note,seed", COLUMNS.join(","))), "{text}");
        assert!(lines[1].contains(",0.000012345,") && lines[1].ends_with(",=A1,x"), "{text}");
        assert!(lines[2].contains(",2.000000,"), "{text}");
        assert_eq!(parsed(&text), rows);
    }

    #[test]
    fn counters_are_written_back() {
        let rows =
            parsed("instance,engine,status,wall_s,counter_values\na,e,sat,1,flips=3 mean=0.5\n");
        assert_eq!(rows[0].all_counters().collect::<Vec<_>>(), [("flips", 3.0), ("mean", 0.5)]);
        assert_eq!(parsed(&written(&rows)), rows);
    }

    #[test]
    fn a_table_that_ends_before_its_header_does_has_no_rows() {
        for text in ["", "\n", "\u{feff}", "instance,fam", "instance,family,engine,seed"] {
            assert_eq!(parsed(text), []);
        }
    }
}
