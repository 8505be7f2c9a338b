//! Values and models, as the standard has them.

use satderby_core::smt::{Interpretation, Rational, Sort, Terms, Value};

/// The standard's reserved words, which include the names of its commands.
const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL \
    par STRING assert check-sat check-sat-assuming declare-const declare-datatype \
    declare-datatypes declare-fun declare-sort declare-sort-parameter define-const define-fun \
    define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset \
    reset-assertions set-info set-logic set-option";

/// The words that cvc5 reserves besides. Bars never change what a symbol names.
const RESERVED_BY_SOLVERS: &str = "block-model block-model-values declare-codatatype \
    declare-codatatypes declare-heap declare-pool get-abduct get-abduct-next get-difficulty \
    get-interpolant get-interpolant-next get-learned-literals get-qe get-qe-disjunct include \
    simplify";

/// A name, between bars if it needs them.
pub fn format_symbol(name: &str) -> String {
    let is_simple =
        name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    // Z3 takes `-1` for a number.
    let is_number =
        name.strip_prefix('-').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit());
    let mut reserved = RESERVED.split(' ').chain(RESERVED_BY_SOLVERS.split(' '));
    if is_simple && !name.is_empty() && !is_number && !reserved.any(|word| word == name) {
        name.to_owned()
    } else {
        format!("|{name}|")
    }
}

/// The response to a command that has failed, on one line.
pub fn format_error(message: &str) -> String {
    format!("(error \"{}\")\n", crate::printable(message).replace('"', "\"\""))
}

/// A value of this sort.
pub fn format_value(terms: &Terms, sort: Sort, value: &Value) -> String {
    match value {
        Value::Real(number) if *number < Rational::ZERO => {
            format!("(- {})", format_value(terms, sort, &Value::Real(-number)))
        }
        Value::Real(number) if number.denominator().is_one() => format!("{}.0", number.numerator()),
        Value::Real(number) => format!("(/ {}.0 {}.0)", number.numerator(), number.denominator()),
        Value::Element(number) => format!(
            "(as {} {})",
            format_symbol(&format!("@{}_{number}", terms.sort_name(sort))),
            format_symbol(terms.sort_name(sort))
        ),
        _ => (*value == Value::Bool(true)).to_string(),
    }
}

/// The response to `get-model`: a definition for each of `functions`.
pub fn format_model(terms: &Terms, functions: &[usize], interpretation: &Interpretation) -> String {
    let definition = |&index: &usize| {
        let function = &terms.functions[index];
        let mut otherwise = &Value::default_of(function.result);
        let mut cases = Vec::new();
        for ((_, arguments), value) in
            interpretation.range((index, Vec::new())..(index + 1, Vec::new()))
        {
            let test = |(position, (value, &sort)): (usize, (&Value, &Sort))| {
                format!("(= x{position} {})", format_value(terms, sort, value))
            };
            let tests: Vec<String> =
                arguments.iter().zip(&function.parameters).enumerate().map(test).collect();
            match &tests[..] {
                [] => otherwise = value,
                [only] => cases
                    .push(format!("(ite {only} {} ", format_value(terms, function.result, value))),
                _ => cases.push(format!(
                    "(ite (and {}) {} ",
                    tests.join(" "),
                    format_value(terms, function.result, value)
                )),
            }
        }
        let parameters: Vec<String> = (0..)
            .zip(&function.parameters)
            .map(|(position, &sort)| {
                format!("(x{position} {})", format_symbol(terms.sort_name(sort)))
            })
            .collect();
        let body = format!(
            "{}{}{}",
            cases.concat(),
            format_value(terms, function.result, otherwise),
            ")".repeat(cases.len())
        );
        format!(
            "  (define-fun {} ({}) {} {body})\n",
            format_symbol(&function.name),
            parameters.join(" "),
            format_symbol(terms.sort_name(function.result))
        )
    };
    format!("(\n{})\n", functions.iter().map(definition).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_no_simple_symbol_gets_bars() {
        for name in
            ["assert", "let", "_", "!", "par", "check-sat", "NUMERAL", "", "a b", "1x", "-1", "é"]
        {
            assert_eq!(format_symbol(name), format!("|{name}|"));
        }
        for name in ["x", "asserted", "Assert", "-", "-x", "x!1", "@U_0"] {
            assert_eq!(format_symbol(name), name);
        }
    }
}
