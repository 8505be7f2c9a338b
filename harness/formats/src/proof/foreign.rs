//! The proof formats that no checker here takes. Such a proof may well be right, so it is named and
//! not judged.

/// The formats that are checked, for messages.
pub(super) const CHECKED: &str = "DRAT, DPR, DSR, LRAT, LPR, LSR or FRAT";

const INCREMENTAL: &str = "IDRUP or LIDRUP";
const TRACE_CHECK: &str = "TraceCheck";

/// How the lines of each format start. The first that fits counts.
const LINE_STARTS: [(&[&str], &str); 12] = [
    (&["pseudo-Boolean proof"], "VeriPB"),
    (&["p lidrup"], "LIDRUP"),
    (&["p idrup"], "IDRUP"),
    (&["p qrp", "p bqrp"], "QRP"),
    (&["o x"], "XLRUP"),
    (&["GRAT"], "GRAT"),
    (&["%RES", "%RPT"], "RES or RPT"),
    (&["CL:", "VAR:", "CONF:"], "zChaff's resolution trace"),
    (&["fof(", "cnf(", "tff(", "tcf(", "thf(", "% SZS output", "# SZS output"], "TSTP"),
    (&["(assume @p", "(step @p"], "CPC"),
    (&["(assume ", "(step ", "(anchor "], "Alethe"),
    (&["(check", "(proof", "((proof", "((set-logic"], "LFSC or Z3's own"),
];

/// How the containers start that are not unpacked on the way in.
const PACKINGS: [(&[u8], &str); 3] =
    [(b"\x04\x22\x4d\x18", "LZ4"), (b"7z\xbc\xaf", "7z"), (b"PK\x03\x04", "zip")];

/// Why a proof in `format` is not checked.
fn refusal(format: &str) -> String {
    format!("the proof's format is {format}, which is not checked; have the solver write {CHECKED}")
}

/// Likewise, for a format without a known name.
pub(super) fn unknown() -> String {
    format!("the proof is in no format that is checked; have the solver write {CHECKED}")
}

/// The refusal that the first bytes of a file call for, if they are no text.
pub(super) fn of_bytes(head: &[u8], is_binary: bool) -> Option<String> {
    if let Some((_, packing)) = PACKINGS.iter().find(|(start, _)| head.starts_with(start)) {
        return Some(format!(
            "the proof is packed as {packing}, which is not read; unpack it first"
        ));
    }
    (is_binary && head.starts_with(b"i")).then(|| refusal(INCREMENTAL))
}

/// The refusal that a line calls for, if no step comes before it.
pub(super) fn of_line(line: &str) -> Option<String> {
    let line = line.trim_start();
    let starts = |(starts, _): &&(&[&str], &str)| starts.iter().any(|it| line.starts_with(it));
    if let Some((_, format)) = LINE_STARTS.iter().find(starts) {
        return Some(refusal(format));
    }
    let words: Vec<&str> = line.split_whitespace().collect();
    match words[..] {
        ["i" | "q", ref rest @ .., "0"] if rest.iter().all(|word| is_number(word)) => {
            Some(refusal(INCREMENTAL))
        }
        [id, "*", ..] if is_number(id) => Some(refusal(TRACE_CHECK)),
        [id, "a" | "p" | "s", .., "0"] if is_number(id) => Some(refusal("CPOG")),
        _ => None,
    }
}

/// The refusal that the first `steps` call for, if they look like LRAT and are a resolution trace.
/// A trace lists the formula's `clauses` too, or leaves out the literals of those that it derives.
pub(super) fn of_steps<'a>(steps: impl Iterator<Item = &'a str>, clauses: usize) -> Option<String> {
    let (mut lines, mut is_trace) = (0, false);
    for line in steps.filter(|line| !line.trim().is_empty()) {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            [id, "*", ..] if is_number(id) => return Some(refusal(TRACE_CHECK)),
            [id, ref rest @ .., "0"] if rest.iter().filter(|&&word| word == "0").count() == 1 => {
                let is_input = id.parse().is_ok_and(|id: usize| (1..=clauses).contains(&id));
                is_trace |= is_input && rest.len() > 1 && rest.ends_with(&["0"]);
                lines += 1;
            }
            _ if line.starts_with(['c', 's']) => {}
            _ => return None,
        }
    }
    // One such line alone can be a DRAT lemma and the empty clause.
    (is_trace && lines > 1).then(|| refusal(TRACE_CHECK))
}

pub(super) fn is_number(word: &str) -> bool {
    word.parse::<i64>().is_ok()
}
