//! Telling the form of a proof by its first bytes.

use std::io::{self, Read};

use super::ProofKind;
use super::foreign::{self, is_number};
use crate::compression::{Stream, decompress, peek};
use crate::text;

const HEAD_LEN: usize = 1 << 16;
/// The most text before the first step that is looked through.
const MAX_HEAD_LEN: usize = 1 << 26;
/// How older versions of Glucose open a proof, even a binary one.
const BANNER: &[u8] = b"o proof";
/// How the lines start that checkers are used to before a proof: comments, an answer and banners.
const USUAL_HEADERS: [&str; 4] = ["c", "s", "o proof", "%RUP"];

/// What the start of a proof shows.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Form {
    pub(super) calculus: ProofKind,
    pub(super) is_binary: bool,
    /// The lines of a text proof before its first step.
    pub(super) header_lines: u64,
    /// Whether any of those could belong to a format that is not known here.
    pub(super) has_strange_header: bool,
}

impl Form {
    fn new(calculus: ProofKind, is_binary: bool) -> Self {
        Self { calculus, is_binary, header_lines: 0, has_strange_header: false }
    }
}

/// The form of a proof for a formula of `clauses` clauses, and its bytes, unpacked and decoded. A
/// format that is not checked is an error of the kind `Unsupported`.
pub(super) fn detect(stream: Stream<'_>, clauses: usize) -> io::Result<(Form, Stream<'_>)> {
    let (head, mut stream) = peek(decompress(stream)?, HEAD_LEN)?;
    refuse(foreign::of_bytes(&head, has_binary_zero(&head)))?;
    let banner_len = match head.starts_with(BANNER) {
        true => head.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1),
        false => 0,
    };
    if let Some(calculus) = binary_calculus(&head[banner_len..]) {
        stream.read_exact(&mut vec![0; banner_len])?;
        return Ok((Form::new(calculus, true), stream));
    }
    let (mut stream, mut len) = (text::decode(stream)?, HEAD_LEN);
    loop {
        let (head, whole) = peek(stream, len)?;
        let is_last_look = head.len() < len || len >= MAX_HEAD_LEN;
        let head = String::from_utf8_lossy(&head).replace("\r\n", "\n");
        let mut lines: Vec<&str> = head.split(['\n', '\r']).collect();
        if !is_last_look {
            // It may be cut.
            lines.pop();
        }
        let form = text_form(&lines, clauses)?;
        if is_last_look || form.header_lines < lines.len() as u64 {
            return Ok((form, whole));
        }
        (stream, len) = (whole, 4 * len);
    }
}

fn refuse(refusal: Option<String>) -> io::Result<()> {
    refusal.map_or(Ok(()), |message| Err(io::Error::new(io::ErrorKind::Unsupported, message)))
}

fn text_form(lines: &[&str], clauses: usize) -> io::Result<Form> {
    let mut form = Form::new(ProofKind::Drat, false);
    for (position, line) in lines.iter().enumerate() {
        refuse(foreign::of_line(line))?;
        if let Some(calculus) = calculus_of_line(line, clauses) {
            let steps = || lines[position..].iter().copied();
            refuse(foreign::of_steps(steps(), clauses))?;
            let has_witnesses = calculus == ProofKind::Drat && steps().any(is_dsr);
            form.calculus = if has_witnesses { ProofKind::Dsr } else { calculus };
            break;
        }
        let line = line.trim_start();
        form.has_strange_header |=
            !line.is_empty() && !USUAL_HEADERS.iter().any(|start| line.starts_with(start));
        form.header_lines += 1;
    }
    Ok(form)
}

fn is_wide_text(head: &[u8]) -> bool {
    matches!(head, [_, 0, b' ', 0, ..])
}

/// Only binary steps end in a zero byte. UTF-16 has such bytes too, but after every letter.
fn has_binary_zero(head: &[u8]) -> bool {
    head.contains(&0) && !is_wide_text(head)
}

/// `None` for a text proof.
fn binary_calculus(head: &[u8]) -> Option<ProofKind> {
    let has_zero = has_binary_zero(head);
    match head {
        [b'o', ..] if has_zero => Some(ProofKind::Frat),
        [b'a' | b'd', ..] if has_zero && is_binary_lrat(head) => Some(ProofKind::Lrat),
        [b'a' | b'd', ..] if has_zero => Some(ProofKind::Drat),
        // A first lemma can be longer than the head.
        [b'a', ..] if str::from_utf8(head).is_err() && !is_wide_text(head) => Some(ProofKind::Drat),
        _ => None,
    }
}

/// In binary DRAT a step starts after every zero byte; in LRAT an addition has hints in between.
fn is_binary_lrat(head: &[u8]) -> bool {
    let mut parts = head.split(|&byte| byte == 0).take(64).peekable();
    let mut is_drat = true;
    let mut expects_hints = false;
    while let Some(part) = parts.next().filter(|_| parts.peek().is_some()) {
        let starts_step = matches!(part.first(), Some(b'a' | b'd'));
        if !starts_step && !expects_hints {
            return false;
        }
        is_drat &= starts_step;
        expects_hints = !expects_hints && part.starts_with(b"a");
    }
    !is_drat
}

/// The calculus in which `line` is a first step; `None` for a header or a solver's chatter.
fn calculus_of_line(line: &str, clauses: usize) -> Option<ProofKind> {
    let words: Vec<&str> = line.split_whitespace().collect();
    match words[..] {
        // Chatter and other formats have lines that start with a number too.
        [_, second, ..] if second != "d" && !is_number(second) => None,
        ["o" | "a", id, ..] if is_number(id) => Some(ProofKind::Frat),
        [id, "d", ..] if is_number(id) => Some(ProofKind::Lrat),
        // An LRAT line starts with a clause number past the formula's, and goes on after a zero.
        [id, ref rest @ .., _]
            if id.parse().is_ok_and(|id: usize| id > clauses) && rest.contains(&"0") =>
        {
            Some(ProofKind::Lrat)
        }
        [first, ..] if first == "d" || is_number(first.strip_prefix('d').unwrap_or(first)) => {
            Some(ProofKind::Drat)
        }
        _ => None,
    }
}

/// Whether `line` has its first literal three times and then maps another variable. A DRAT lemma may
/// repeat a literal, so less than that shows nothing.
fn is_dsr(line: &str) -> bool {
    let mut numbers = line.split_whitespace().map_while(|word| word.parse::<i64>().ok());
    let Some(pivot) = numbers.next().filter(|&pivot| pivot != 0) else { return false };
    let third = numbers.by_ref().filter(|&number| number == pivot).nth(1);
    matches!((third, numbers.next(), numbers.next()), (Some(_), Some(from @ 1..), Some(to))
        if from != pivot && to != from && to != 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use ProofKind::{Drat, Dsr, Frat, Lrat};

    #[test]
    fn each_form_is_told_and_headers_are_counted() {
        let cases: [(&[u8], ProofKind, bool, u64); 13] = [
            (b"12 restarts\n1 2 0\n", Drat, false, 1),
            (b"3 0\n1 -2 1 1 2 1 0\n", Dsr, false, 0),
            (b"1 1 1 2 0\n1 2 1 2 1 2 0\n", Drat, false, 0),
            (b"1 2 0\n", Drat, false, 0),
            (b"o proof DRUP\r\n\r\nd 1 2 0\n", Drat, false, 2),
            (b"%RUPD32 4 6    \n3 0\n", Drat, false, 1),
            (b"drat proof\n9 1 0 1 2 0\n", Lrat, false, 1),
            (b"c by hand\no 1 1 2 0\n", Frat, false, 1),
            (b"a 7 2 0 l 1 2 0\n", Frat, false, 0),
            (b"o\0 \x001\0 \x002\0 \x000\0", Frat, false, 0),
            (b"o\x01\x02\x04\x00", Frat, true, 0),
            (b"a\x20\x00a\x00", Drat, true, 0),
            (b"o proof DRUP\na\x04\x00a\x00", Drat, true, 0),
        ];
        for (proof, calculus, is_binary, header_lines) in cases {
            let (form, _) = detect(Box::new(proof), 5).unwrap();
            let told = (form.calculus, form.is_binary, form.header_lines);
            assert_eq!(told, (calculus, is_binary, header_lines), "{proof:?}");
        }
    }

    #[test]
    fn the_first_step_is_found_after_any_chatter() {
        let proof = "c a solver's statistics\n".repeat(10_000) + "9 1 0 1 2 0\n";
        let (form, _) = detect(Box::new(proof.as_bytes()), 5).unwrap();
        assert_eq!(form, Form { header_lines: 10_000, ..Form::new(Lrat, false) });
    }

    #[test]
    fn other_formats_are_named() {
        let cases: [(&[u8], &str); 17] = [
            (b"pseudo-Boolean proof version 2.0\nf 5\nrup 1 x2 >= 1 ;\n", "VeriPB"),
            (b"* by hand\r\npseudo-Boolean proof version 1.1\r\n", "VeriPB"),
            (b"1 1 2 0 0\n2 -1 2 0 0\n6 2 0 1 2 0\n", "TraceCheck"),
            (b"6 2 0 1 2 0\n1 1 2 0 0\n2 -1 2 0 0\n", "TraceCheck"),
            (b"1 1 2 0 0\n6 * 1 2 0\n", "TraceCheck"),
            (b"6 * 1 2 0\n", "TraceCheck"),
            (b"p lidrup\ni 1 1 2 0\n", "is LIDRUP"),
            (b"c\ni 1 2 0\nq 0\nl 2 0\n", "IDRUP"),
            (b"i\x02\x04\x00q\x00", "IDRUP"),
            (b"unsat\n(assume h1 p)\n(step t1 (cl) :rule resolution)\n", "Alethe"),
            (b"unsat\n(\n(declare-const p Bool)\n(assume @p1 p)\n", "CPC"),
            (b"unsat\n((set-logic QF_UF)\n(proof\n", "Z3"),
            (b"cnf(c1, plain, $false).\n", "TSTP"),
            (b"o x 1 1 2 0\n6 2 0 1 2 0\n", "XLRUP"),
            (b"6 p 5 1 2 0\n", "CPOG"),
            (b"CL: 6 <= 1 2\n", "zChaff"),
            (b"\x04\x22\x4d\x18\x64\x40", "LZ4"),
        ];
        for (proof, name) in cases {
            let refusal = detect(Box::new(proof), 5).map(|(form, _)| form).unwrap_err();
            assert!(refusal.to_string().contains(name), "{name}: {refusal}");
        }
        for proof in ["c pseudo-Boolean proof\n2 0\n", "1 2 0 0\n", "6 7 0 0\n7 -7 1 0 -6 0\n"] {
            assert!(detect(Box::new(proof.as_bytes()), 5).is_ok(), "{proof}");
        }
    }
}
