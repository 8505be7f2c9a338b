//! Reading the words of a DIMACS file. What they mean where they disagree with the header is left
//! to `reconcile`.

use satderby_core::{Cnf, Lit, MAX_LITERALS, MAX_VARIABLES};

use super::reconcile::{Body, Header, reconcile};
use crate::Diagnostic;
use crate::compression::Stream;
use crate::scanner::Scanner;

/// Reads decoded text into clauses and warnings.
pub(crate) fn read(name: &str, stream: Stream<'_>) -> Result<(Cnf, Vec<Diagnostic>), Diagnostic> {
    let mut scanner = Scanner::new(name, stream);
    let header = read_header(&mut scanner)?;
    let body = read_body(&mut scanner, header)?;
    scanner.check()?;
    reconcile(name, header, body)
}

fn read_header(scanner: &mut Scanner<'_>) -> Result<Option<Header>, Diagnostic> {
    loop {
        match scanner.next_word_start() {
            Some(b'c' | b'C' | b'%' | b'#') => scanner.skip_line(),
            Some(b'p' | b'P') => break,
            _ => return Ok(None),
        }
    }
    let line = scanner.line;
    let mut next_word = || match scanner.next_word_start() {
        Some(_) if scanner.line == line => scanner.word().to_ascii_lowercase(),
        _ => String::new(),
    };
    let words: [String; 4] = std::array::from_fn(|_| next_word());
    let counts = (words[2].parse::<u128>(), words[3].parse::<u128>());
    let complaint = match (words[0].as_str(), words[1].as_str(), counts) {
        ("p", "cnf", (Ok(variables), _)) if variables > MAX_VARIABLES as u128 => {
            format!(
                "the header declares {variables} variables, over the limit of {MAX_VARIABLES}; renumber them"
            )
        }
        ("p", "cnf", (Ok(variables), Ok(clauses))) => {
            let clauses = clauses.try_into().unwrap_or(usize::MAX);
            return Ok(Some(Header { variables: variables as usize, clauses, line }));
        }
        ("p", "wcnf", _) => MAXSAT.to_owned(),
        ("p", format, _) if !format.is_empty() && format != "cnf" => {
            format!("this is the `{format}` format, not CNF; convert it to `p cnf`")
        }
        _ => "the header is malformed; write `p cnf VARIABLES CLAUSES` on one line".to_owned(),
    };
    scanner.check()?;
    Err(scanner.remark(complaint).at(line))
}

const MAXSAT: &str =
    "this is a weighted MaxSAT (WCNF) file; use a MaxSAT solver, or drop the weights";

fn read_body(scanner: &mut Scanner<'_>, header: Option<Header>) -> Result<Body, Diagnostic> {
    let mut body = Body::new(header);
    let mut clause: Vec<Lit> = Vec::new();
    let mut size = 0;
    while let Some(start) = scanner.next_word_start() {
        let Some(number) = scanner.integer() else {
            match start {
                b'c' | b'C' | b'#' => scanner.skip_line(),
                b'%' => read_trailer(scanner)?,
                _ => return Err(stray_word(scanner, header.is_some())),
            }
            continue;
        };
        if number == 0 {
            body.end_clause(&clause, scanner.line);
            clause.clear();
        } else if number.unsigned_abs() <= MAX_VARIABLES as u64 {
            let lit = Lit::from_dimacs(number as i32);
            body.note_literal(lit, clause.len(), scanner.line);
            clause.push(lit);
        } else {
            return Err(scanner.error(too_large(&number.to_string())));
        }
        size += 1;
        if size > MAX_LITERALS {
            return Err(scanner
                .error(format!("over {MAX_LITERALS} literals and clauses; split the instance")));
        }
    }
    body.end_input(&clause);
    Ok(body)
}

/// SATLIB's files end in a line with `%` and one with `0`.
fn read_trailer(scanner: &mut Scanner<'_>) -> Result<(), Diagnostic> {
    while let Some(start) = scanner.next_word_start() {
        if matches!(start, b'%' | b'c') {
            scanner.skip_line();
        } else if scanner.integer() != Some(0) {
            return Err(scanner
                .error("the file goes on after its `%` end mark; remove the mark or the rest"));
        }
    }
    Ok(())
}

fn too_large(word: &str) -> String {
    format!("literal {word} is over the limit of {MAX_VARIABLES} variables; renumber them")
}

fn stray_word(scanner: &mut Scanner<'_>, has_header: bool) -> Diagnostic {
    let word = scanner.word();
    let digits = word.trim_start_matches(['-', '+']);
    scanner.error(match word.as_str() {
        "a" | "e" => "this is a quantified formula (QDIMACS); use a QBF solver, or drop the prefix".to_owned(),
        "h" => MAXSAT.to_owned(),
        "p" if has_header => "a second header; put each instance in a file of its own".to_owned(),
        "p" => "the header comes after clauses; move it to the top".to_owned(),
        _ if word.starts_with('x') => "this is an XOR clause; encode it as plain clauses".to_owned(),
        _ if digits.len() > 18 && digits.bytes().all(|byte| byte.is_ascii_digit()) => too_large(&word),
        _ if word.chars().any(char::is_control) => "this is binary data, not DIMACS; check the file".to_owned(),
        _ => format!("`{word}` is not a literal; a clause is integers that end in 0, and a comment starts with `c`"),
    })
}
