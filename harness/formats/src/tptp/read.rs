//! Reading a problem in `fof` and `cnf`.

use satderby_core::Answer;
use satderby_core::fol::{Formula, Signature, Theory};

use super::Refusal;
use super::formula::Parser;
use super::includes::{Includes, Visitor};
use super::lexer::{Lexer, unquoted};
use crate::{Diagnostic, parse_answer};

/// More would say nothing new, and each takes a pass over the file to place.
const MAX_WARNINGS: usize = 10;

const AXIOM_ROLES: [&str; 8] =
    ["axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary", "plain"];

/// Why a problem was not read.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It may be good TPTP, in a language or of a size that we do not take.
    Beyond(Refusal),
    Fault(Refusal),
}

#[derive(Default)]
struct Reader {
    signature: Signature,
    /// Each with its name.
    axioms: Vec<(String, Formula)>,
    denials: Vec<(String, Formula)>,
    conjectures: Vec<(String, Formula)>,
    is_question: bool,
    warnings: Vec<Diagnostic>,
    /// Whether a formula was refused for its size.
    is_over_limit: bool,
}

/// The problem, and warnings. `name` is its path, for finding includes.
pub(crate) fn read(name: &str, text: &str) -> Result<(Theory, Vec<Diagnostic>), Stop> {
    let mut reader = Reader::default();
    Includes::default().file(name, text, &mut reader).map_err(|refusal| {
        let is_beyond = reader.is_over_limit || refusal.status == Some("Inappropriate");
        if is_beyond { Stop::Beyond(refusal) } else { Stop::Fault(refusal) }
    })?;
    let mut theory = Theory::default();
    let mut formulas = |named: Vec<(String, Formula)>| -> Vec<Formula> {
        let (names, formulas): (Vec<_>, _) = named.into_iter().unzip();
        theory.names.extend(names);
        formulas
    };
    theory.axioms = formulas(reader.axioms);
    theory.denials = formulas(reader.denials);
    let conjectures = formulas(reader.conjectures);
    theory.conjecture = (!conjectures.is_empty()).then(|| Formula::junction(true, conjectures));
    theory.names.truncate(theory.formula_count());
    (theory.signature, theory.is_question) = (reader.signature, reader.is_question);
    if theory.formula_count() == 0 {
        let message = "the file has no formula; check that it was written whole";
        return Err(Stop::Fault(Refusal::input(Diagnostic::new(name, message))));
    }
    Ok((theory, reader.warnings))
}

/// The answer in the `% Status` line.
pub(crate) fn stated(text: &str) -> Option<Answer> {
    let status = |line: &str| {
        parse_answer(
            line.strip_prefix('%')?
                .trim_start()
                .strip_prefix("Status")?
                .trim_start()
                .strip_prefix(':')?,
        )
    };
    text.lines().find_map(status).flatten()
}

impl Visitor for Reader {
    fn annotated(&mut self, lexer: &mut Lexer<'_>, includes: &mut Includes) -> Result<(), Refusal> {
        match lexer.token {
            "fof" | "cnf" => {}
            language @ ("tff" | "tcf" | "thf" | "tpi") => {
                return Err(Refusal::inappropriate(lexer.error(format!("`{language}` is typed or higher-order input, which is not supported; only fof and cnf are"))));
            }
            _ => return Err(lexer.unexpected("`fof`, `cnf` or `include`").into()),
        }
        let is_clause = lexer.advance()? == "cnf";
        lexer.expect("(")?;
        let name = unquoted(lexer.advance()?).into_owned();
        lexer.expect(",")?;
        let (role, role_offset) = (lexer.token, lexer.offset);
        let is_goal = matches!(role, "conjecture" | "question");
        if !is_goal && role != "negated_conjecture" && !AXIOM_ROLES.contains(&role) {
            return Err(lexer.unexpected("a role such as `axiom` or `conjecture`").into());
        }
        lexer.advance()?;
        lexer.expect(",")?;
        let mut parser = Parser::new(&mut self.signature);
        let formula =
            parser.formula(lexer).inspect_err(|_| self.is_over_limit = parser.is_over_limit)?;
        let first_free = parser.free.first().copied();
        // The source and other annotations mean nothing here.
        let (is_annotated, mut open) = (lexer.token == ",", 0);
        while is_annotated && !lexer.token.is_empty() && (open > 0 || lexer.token != ")") {
            open += i64::from(lexer.token == "(") - i64::from(lexer.advance()? == ")");
        }
        if !includes.select(&name) {
            return Ok(());
        }
        if let Some((variable, offset)) = first_free
            && !is_clause
            && self.warnings.len() < MAX_WARNINGS
        {
            let variable = self.signature.variable_name(variable);
            self.warnings.push(lexer.error_at(offset, format!("`{variable:.40}` is free here, and is read as universal over the whole formula; bind it, or bracket the scope of its quantifier")));
        }
        self.is_question |= role == "question";
        if is_goal && self.is_question && !self.conjectures.is_empty() {
            let message = "a question must be the only conjecture; ask each in a file of its own";
            return Err(Refusal::inappropriate(lexer.error_at(role_offset, message)));
        }
        let list = match role {
            _ if is_goal => &mut self.conjectures,
            "negated_conjecture" => &mut self.denials,
            _ => &mut self.axioms,
        };
        list.push((name, if first_free.is_some() { formula.closed() } else { formula }));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::write;
    use super::*;

    #[test]
    fn objects_and_numerals_are_distinct_and_written_back() {
        let text = r#"fof(a, question, ? [X] : p(X, "n", '"n"', n, 2/4, 1/2, '1', 01, -3.0))."#;
        let (theory, ..) = read("t", text).unwrap();
        let names = theory.signature.distinct_objects().iter().map(|&o| theory.signature.name(o));
        assert_eq!(names.collect::<Vec<_>>(), ["\"n\"", "1/2", "1", "-3.0"]);
        assert_eq!(
            write(&theory),
            "fof(f1, question, ? [X0] : p(X0,\"n\",'\"n\"',n,1/2,1/2,'1',1,-3.0)).\n"
        );
    }

    #[test]
    fn only_a_free_variable_of_a_formula_draws_a_warning() {
        let text = "cnf(a, axiom, p(X)).\nfof(b, axiom, ! [X] : p(X)).\nfof(c, axiom, ? [X] : p(X) & q(X)).";
        let warnings = read("t", text).unwrap().1;
        assert_eq!(warnings.len(), 1);
        assert!(warnings[0].to_string().starts_with("t:3:32: `X` is free"), "{}", warnings[0]);
    }

    #[test]
    fn each_refusal_has_its_status() {
        for (text, status) in [
            ("fof(a, axiom, p &).", "SyntaxError"),
            ("fof(a, axiom, \"p\").", "SyntaxError"),
            ("fof(a, axiom, p(1/0)).", "InputError"),
            ("% nothing", "InputError"),
            ("fof(a, axiom, $less(1, 2)).", "Inappropriate"),
            ("fof(a, question, p). fof(b, conjecture, q).", "Inappropriate"),
        ] {
            let (Stop::Beyond(refusal) | Stop::Fault(refusal)) = read("t", text).unwrap_err();
            assert_eq!(refusal.status, Some(status), "{text}");
        }
    }
}
