//! Values and models, as the standard has them.

use satderby_core::smt::{Interpretation, Rational, Sort, Terms, Value};

/// A name, between bars if it needs them.
pub fn format_symbol(name: &str) -> String {
    let is_simple =
        name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    if is_simple && name.starts_with(|c: char| !c.is_ascii_digit()) {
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
