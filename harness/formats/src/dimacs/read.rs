//! Reading the words of a DIMACS file. What they mean where they disagree with the header is left
//! to `reconcile`.

use satderby_core::{Lit, MAX_LITERALS, MAX_VARIABLES};

use super::Extensions;
use super::comments::{WEIGHTS, read_comment};
use super::reconcile::{Body, Header, reconcile};
use crate::compression::Stream;
use crate::scanner::Scanner;
use crate::{Diagnostic, Instance};

/// As clauses, a literal of an XOR becomes at most this many literals and zeros, and one of a cube fewer.
const ENCODED_SIZE: usize = 20;

#[derive(Clone, Copy)]
enum Heading {
    None,
    Cnf(Header),
    /// iCNF, which declares no counts.
    Incremental,
}

/// Reads decoded text.
pub(crate) fn read(name: &str, stream: Stream<'_>) -> Result<Instance, Diagnostic> {
    let mut scanner = Scanner::new(name, stream);
    let (mut extensions, mut warnings) = (Extensions::default(), Vec::new());
    let heading = read_header(&mut scanner, &mut extensions)?;
    let body = read_body(&mut scanner, heading, &mut extensions, &mut warnings)?;
    scanner.check()?;
    let header = match heading {
        Heading::Cnf(header) => Some(body.without_xors(header, extensions.xors.len())),
        Heading::None if extensions.xors.is_empty() => None,
        Heading::None => {
            warnings.push(scanner.remark("no header; add `p cnf VARIABLES CLAUSES`").at(1));
            Some(body.fitting_header())
        }
        Heading::Incremental => Some(body.fitting_header()),
    };
    let (mut cnf, flaws) = reconcile(name, header, body)?;
    warnings.extend(flaws);
    extensions.encode(name, &mut cnf)?;
    Ok(Instance { warnings, extensions, ..Instance::new(cnf.into()) })
}

fn read_header(
    scanner: &mut Scanner<'_>,
    extensions: &mut Extensions,
) -> Result<Heading, Diagnostic> {
    loop {
        match scanner.next_word_start() {
            Some(b'c') => read_comment(scanner, extensions),
            Some(b'C' | b'%' | b'#') => scanner.skip_line(),
            Some(b'p' | b'P') => break,
            _ => return Ok(Heading::None),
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
            return Ok(Heading::Cnf(Header { variables: variables as usize, clauses, line }));
        }
        ("p", "inccnf", _) => return Ok(Heading::Incremental),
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

fn read_body(
    scanner: &mut Scanner<'_>,
    heading: Heading,
    extensions: &mut Extensions,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Body, Diagnostic> {
    let mut body = Body::new(if let Heading::Cnf(header) = heading { Some(header) } else { None });
    let mut clause: Vec<Lit> = Vec::new();
    let mut size = 0;
    while let Some(start) = scanner.next_word_start() {
        if clause.is_empty() && extensions.cubes.is_empty() && scanner.plain_clause(&mut clause) {
            grow(scanner, &mut size, clause.len() + 1)?;
            body.end_clause(&clause, scanner.line);
            clause.clear();
            continue;
        }
        match scanner.integer() {
            Some(_) if !extensions.cubes.is_empty() => {
                return Err(scanner.error("a clause comes after a cube; put all clauses first, or use the library to add them over time"));
            }
            Some(0) => {
                body.end_clause(&clause, scanner.line);
                clause.clear();
            }
            Some(number) => {
                let lit = literal(scanner, number)?;
                body.note_literal(lit, clause.len(), scanner.line);
                clause.push(lit);
            }
            None => match (start, heading) {
                (b'c', _) => read_comment(scanner, extensions),
                (b'C' | b'#', _) => scanner.skip_line(),
                (b'%', _) => read_trailer(scanner, extensions)?,
                (b'x', _) | (b'a', Heading::Incremental) if !clause.is_empty() => {
                    return Err(
                        scanner.error("the clause before this line does not end in 0; add it")
                    );
                }
                (b'a', Heading::Incremental) => {
                    let cube = read_marked(scanner, "cube", extensions, &mut size)?;
                    extensions.cubes.push(cube);
                }
                (b'x', _) => match read_marked(scanner, "XOR", extensions, &mut size)? {
                    xor if xor.is_empty() => warnings.push(
                        scanner.error("an empty XOR is ignored, as CryptoMiniSat does; remove it"),
                    ),
                    xor => {
                        for &lit in &xor {
                            body.note_variable(lit, scanner.line);
                        }
                        extensions.xors.push(xor);
                    }
                },
                _ => return Err(stray_word(scanner, !matches!(heading, Heading::None))),
            },
        }
        grow(scanner, &mut size, 1)?;
    }
    body.end_input(&clause);
    Ok(body)
}

#[inline]
fn literal(scanner: &Scanner<'_>, number: i64) -> Result<Lit, Diagnostic> {
    match number.unsigned_abs() <= MAX_VARIABLES as u64 {
        true => Ok(Lit::from_dimacs(number as i32)),
        false => Err(scanner.error(too_large(&number.to_string()))),
    }
}

#[inline]
fn grow(scanner: &Scanner<'_>, size: &mut usize, more: usize) -> Result<(), Diagnostic> {
    *size += more;
    match *size <= MAX_LITERALS {
        true => Ok(()),
        false => {
            Err(scanner
                .error(format!("over {MAX_LITERALS} literals and clauses; split the instance")))
        }
    }
}

/// Reads a letter, and the literals after it up to their 0. `kind` is what they are called.
fn read_marked(
    scanner: &mut Scanner<'_>,
    kind: &str,
    extensions: &mut Extensions,
    size: &mut usize,
) -> Result<Vec<Lit>, Diagnostic> {
    let line = scanner.line;
    scanner.byte();
    let mut lits = Vec::new();
    loop {
        // An XOR that ran on into the next line would swallow a clause.
        let start = scanner.next_word_start().filter(|_| scanner.line == line || kind == "cube");
        match (start, start.and_then(|_| scanner.integer())) {
            (_, Some(0)) => return Ok(lits),
            (_, Some(number)) => lits.push(literal(scanner, number)?),
            (Some(b'c'), None) => read_comment(scanner, extensions),
            (Some(_), None) if scanner.line == line => return Err(stray_word(scanner, true)),
            _ => {
                scanner.check()?;
                return Err(scanner
                    .remark(format!("this {kind} does not end in 0; add it"))
                    .at(line));
            }
        }
        grow(scanner, size, ENCODED_SIZE)?;
    }
}

/// SATLIB's files end in a line with `%` and one with `0`.
fn read_trailer(scanner: &mut Scanner<'_>, extensions: &mut Extensions) -> Result<(), Diagnostic> {
    while let Some(start) = scanner.next_word_start() {
        if start == b'c' {
            read_comment(scanner, extensions);
        } else if start == b'%' {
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
        "a" | "e" => "this is a quantified formula (QDIMACS); use a QBF solver, or drop the prefix. Cubes need the header `p inccnf`".to_owned(),
        "w" => WEIGHTS.to_owned(),
        "h" => MAXSAT.to_owned(),
        "p" if has_header => "a second header; put each instance in a file of its own".to_owned(),
        "p" => "the header comes after clauses; move it to the top".to_owned(),
        _ if digits.len() > 18 && digits.bytes().all(|byte| byte.is_ascii_digit()) => too_large(&word),
        _ if word.chars().any(char::is_control) => "this is binary data, not DIMACS; check the file".to_owned(),
        _ => format!("`{word}` is not a literal; a clause is integers that end in 0, and a comment starts with `c`"),
    })
}
