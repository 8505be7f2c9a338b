//! Finite structures as text: `size 2`, then lines such as `c = 0`, `f(0, 1) = 1` and `P(1)`.
//! Elements count from 0, a function needs every value, and an atom that is not listed is false.

use std::collections::BTreeMap;

use satderby_core::fol::{Signature, Structure, Symbol};
use satderby_core::tuples;

use crate::Diagnostic;

const MAX_SIZE: u32 = 1_000_000;

fn entry(signature: &Signature, symbol: Symbol, arguments: &[u32]) -> String {
    let (name, arguments) = (
        crate::printable(signature.name(symbol)),
        arguments.iter().map(u32::to_string).collect::<Vec<_>>().join(", "),
    );
    if arguments.is_empty() { name } else { format!("{name}({arguments})") }
}

/// The part of `structure` that interprets the symbols of `signature`.
pub fn write(signature: &Signature, structure: &Structure) -> String {
    let mut text = format!("size {}\n", structure.size);
    for symbol in signature.symbols() {
        if signature.is_predicate(symbol) {
            let true_atoms = structure
                .values
                .range((symbol, Vec::new())..(symbol + 1, Vec::new()))
                .filter(|(_, value)| **value != 0);
            text.extend(
                true_atoms.map(|((_, arguments), _)| entry(signature, symbol, arguments) + "\n"),
            );
        } else {
            let line = |arguments: Vec<u32>| {
                format!(
                    "{} = {}\n",
                    entry(signature, symbol, &arguments),
                    structure.values.get(&(symbol, arguments.clone())).unwrap_or(&0)
                )
            };
            text.extend(tuples(signature.arity(symbol), structure.size).map(line));
        }
    }
    text
}

/// Reads a structure for `signature`. Lines that start with `%` or `#` are comments.
pub fn read(name: &str, text: &str, signature: &Signature) -> Result<Structure, Diagnostic> {
    let mut lines = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']));
    let (number, first) = lines.next().unwrap_or((1, ""));
    let size = first
        .strip_prefix("size")
        .and_then(|size| size.trim().parse().ok())
        .filter(|size| (1..=MAX_SIZE).contains(size));
    let size = size.ok_or_else(|| {
        Diagnostic::new(
            name,
            format!("a structure starts with `size N`, for N from 1 to {MAX_SIZE}"),
        )
        .at(number)
    })?;
    let mut values = BTreeMap::new();
    for (number, line) in lines {
        let complain = |message: String| Diagnostic::new(name, message).at(number);
        let element = |word: &str| {
            word.trim().parse().ok().filter(|&element| element < size).ok_or_else(|| {
                complain(format!("`{}` is no element; they are 0 to {}", word.trim(), size - 1))
            })
        };
        let (left, value) = line
            .rsplit_once('=')
            .map_or((line, "true"), |(left, value)| (left.trim(), value.trim()));
        let (head, arguments) =
            left.strip_suffix(')').and_then(|left| left.rsplit_once('(')).unwrap_or((left, ""));
        let arguments =
            arguments.split_terminator(',').map(element).collect::<Result<Vec<u32>, _>>()?;
        let is_predicate = matches!(value, "true" | "false");
        let fits = |&symbol: &Symbol| {
            symbol != 0
                && (signature.arity(symbol), signature.is_predicate(symbol))
                    == (arguments.len(), is_predicate)
        };
        let symbol =
            signature.named(&head.trim().replace(['·', '×'], "*")).iter().copied().find(fits);
        let kind = if is_predicate { "predicate" } else { "function" };
        let symbol = symbol.ok_or_else(|| {
            complain(format!("the problem has no {kind} `{head}` of {} arguments", arguments.len()))
        })?;
        let value = if is_predicate { u32::from(value == "true") } else { element(value)? };
        if values.insert((symbol, arguments), value).is_some_and(|earlier| earlier != value) {
            return Err(complain(format!("`{left}` has two values; remove one")));
        }
    }
    for symbol in signature.symbols().filter(|&symbol| !signature.is_predicate(symbol)) {
        if let Some(missing) = tuples(signature.arity(symbol), size)
            .find(|arguments| !values.contains_key(&(symbol, arguments.clone())))
        {
            return Err(Diagnostic::new(
                name,
                format!("`{}` has no value; add a line for it", entry(signature, symbol, &missing)),
            ));
        }
    }
    Ok(Structure { size, values })
}
