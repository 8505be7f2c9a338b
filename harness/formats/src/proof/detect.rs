//! Telling the form of a proof by its first bytes.

use std::io::{self, Read};

use super::ProofKind;
use crate::compression::{Stream, decompress, peek};
use crate::text;

const HEAD_LEN: usize = 1 << 16;
/// How older versions of Glucose open a proof, even a binary one.
const BANNER: &[u8] = b"o proof";

/// What the start of a proof shows.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Form {
    pub(super) calculus: ProofKind,
    pub(super) is_binary: bool,
    /// The lines of a text proof before its first step.
    pub(super) header_lines: u64,
}

/// The form of a proof for a formula of `clauses` clauses, and its bytes, unpacked and decoded.
pub(super) fn detect(stream: Stream<'_>, clauses: usize) -> io::Result<(Form, Stream<'_>)> {
    let (head, mut stream) = peek(decompress(stream)?, HEAD_LEN)?;
    let banner_len = match head.starts_with(BANNER) {
        true => head.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1),
        false => 0,
    };
    if let Some(calculus) = binary_calculus(&head[banner_len..]) {
        stream.read_exact(&mut vec![0; banner_len])?;
        return Ok((Form { calculus, is_binary: true, header_lines: 0 }, stream));
    }
    let (head, stream) = peek(text::decode(stream)?, HEAD_LEN)?;
    let head = String::from_utf8_lossy(&head).replace("\r\n", "\n");
    let mut form = Form { calculus: ProofKind::Drat, is_binary: false, header_lines: 0 };
    for line in head.split(['\n', '\r']) {
        if let Some(calculus) = calculus_of_line(line, clauses) {
            let has_witnesses = calculus == ProofKind::Drat && head.split(['\n', '\r']).any(is_dsr);
            form.calculus = if has_witnesses { ProofKind::Dsr } else { calculus };
            return Ok((form, stream));
        }
        form.header_lines += 1;
    }
    Ok((form, stream))
}

/// `None` for a text proof.
fn binary_calculus(head: &[u8]) -> Option<ProofKind> {
    // Only binary steps end in a zero byte. UTF-16 has such bytes too, but after every letter.
    let is_wide_text = matches!(head, [_, 0, b' ', 0, ..]);
    let has_zero = head.contains(&0) && !is_wide_text;
    match head {
        [b'o', ..] if has_zero => Some(ProofKind::Frat),
        [b'a' | b'd', ..] if has_zero && is_binary_lrat(head) => Some(ProofKind::Lrat),
        [b'a' | b'd', ..] if has_zero => Some(ProofKind::Drat),
        // A first lemma can be longer than the head.
        [b'a', ..] if str::from_utf8(head).is_err() && !is_wide_text => Some(ProofKind::Drat),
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
    let is_number = |word: &str| word.parse::<i64>().is_ok();
    let words: Vec<&str> = line.split_whitespace().collect();
    match words[..] {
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
        let cases: [(&[u8], ProofKind, bool, u64); 12] = [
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
            assert_eq!(form, Form { calculus, is_binary, header_lines }, "{proof:?}");
        }
    }
}
