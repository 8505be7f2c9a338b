//! Reading a problem, with its includes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use satderby_core::Answer;
use satderby_core::fol::{Formula, Signature, Theory};

use super::Refusal;
use super::formula::Parser;
use super::lexer::{Lexer, unquoted};
use crate::{Diagnostic, open, parse_answer, read_text};

const MAX_INCLUDE_DEPTH: usize = 16;
const MAX_INCLUDES: usize = 10_000;
/// More would say nothing new, and each takes a pass over the file to place.
const MAX_WARNINGS: usize = 10;

const AXIOM_ROLES: [&str; 8] =
    ["axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary", "plain"];

/// The names that an `include` selects. Those not met yet have their offset in the including file.
type Selection = BTreeMap<String, Option<usize>>;

#[derive(Default)]
struct Reader {
    signature: Signature,
    /// Each with its name.
    axioms: Vec<(String, Formula)>,
    denials: Vec<(String, Formula)>,
    conjectures: Vec<(String, Formula)>,
    is_question: bool,
    warnings: Vec<Diagnostic>,
    /// For each `include` that is being read, its selection if it has one.
    selections: Vec<Option<Selection>>,
    includes: usize,
}

/// The problem, the answer in its `% Status` line, and warnings. `name` is its path, for finding
/// includes.
pub(crate) fn read(
    name: &str,
    text: &str,
) -> Result<(Theory, Option<Answer>, Vec<Diagnostic>), Refusal> {
    let mut reader = Reader::default();
    reader.file(name, text)?;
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
        return Err(Refusal::input(Diagnostic::new(name, message)));
    }
    let status = |line: &str| {
        parse_answer(
            line.strip_prefix('%')?
                .trim_start()
                .strip_prefix("Status")?
                .trim_start()
                .strip_prefix(':')?,
        )
    };
    Ok((theory, text.lines().find_map(status).flatten(), reader.warnings))
}

/// The file that the token at hand names, for an `include` in the file `from`.
fn included_path(from: &str, lexer: &Lexer<'_>) -> Result<PathBuf, Refusal> {
    let wanted = unquoted(lexer.token);
    // In the library, problems lie two folders below the root that includes are relative to.
    let beside = Path::new(from).parent().unwrap_or(Path::new(""));
    let roots = [
        Some(beside.to_owned()),
        std::env::var_os("TPTP").map(PathBuf::from),
        Some(beside.join("../..")),
    ];
    let path =
        roots.into_iter().flatten().map(|root| root.join(&*wanted)).find(|path| path.is_file());
    path.ok_or_else(|| Refusal::input(lexer.error(format!("`{wanted}` is neither beside this file nor under $TPTP; set TPTP to the library's folder"))))
}

impl Reader {
    fn file(&mut self, name: &str, text: &str) -> Result<(), Refusal> {
        let lexer = &mut Lexer::new(name, text)?;
        loop {
            match lexer.token {
                "" => return Ok(()),
                "fof" | "cnf" => self.annotated(lexer)?,
                "include" => self.include(name, lexer)?,
                language @ ("tff" | "tcf" | "thf" | "tpi") => {
                    return Err(Refusal::inappropriate(lexer.error(format!("`{language}` is typed or higher-order input, which is not supported; only fof and cnf are"))));
                }
                _ => return Err(lexer.unexpected("`fof`, `cnf` or `include`").into()),
            }
            lexer.expect(")")?;
            lexer.expect(".")?;
        }
    }

    fn include(&mut self, from: &str, lexer: &mut Lexer<'_>) -> Result<(), Refusal> {
        lexer.advance()?;
        lexer.expect("(")?;
        let path = included_path(from, lexer)?;
        self.includes += 1;
        if self.selections.len() == MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
            return Err(Refusal::input(lexer.error(format!("includes nest over {MAX_INCLUDE_DEPTH} deep or number over {MAX_INCLUDES}; check for a cycle"))));
        }
        lexer.advance()?;
        let mut selection: Option<Selection> = None;
        if lexer.accept(",")? {
            lexer.expect("[")?;
            while selection.is_none() || lexer.accept(",")? {
                let offset = Some(lexer.offset);
                selection.get_or_insert_default().insert(unquoted(lexer.advance()?).into(), offset);
            }
            lexer.expect("]")?;
        }
        self.selections.push(selection);
        let name = path.display().to_string();
        let text = open(&path).and_then(|stream| read_text(&name, stream));
        self.file(&name, &text.map_err(Refusal::input)?)?;
        let selected = self.selections.pop().flatten().into_iter().flatten();
        match selected.filter_map(|(formula, offset)| Some((offset?, formula))).min() {
            Some((offset, missing)) => Err(Refusal::input(lexer.error_at(
                offset,
                format!("{name} has no formula named `{missing:.40}`; correct the name or take it off the list"),
            ))),
            None => Ok(()),
        }
    }

    /// Whether the formula `name` passes each enclosing `include`, from the innermost outwards.
    fn select(&mut self, name: &str) -> bool {
        let mut selections = self.selections.iter_mut().rev().flatten();
        selections.all(|selection| selection.get_mut(name).map(Option::take).is_some())
    }

    fn annotated(&mut self, lexer: &mut Lexer<'_>) -> Result<(), Refusal> {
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
        let formula = parser.formula(lexer)?;
        let first_free = parser.free.first().copied();
        // The source and other annotations mean nothing here.
        let (is_annotated, mut open) = (lexer.token == ",", 0);
        while is_annotated && !lexer.token.is_empty() && (open > 0 || lexer.token != ")") {
            open += i64::from(lexer.token == "(") - i64::from(lexer.advance()? == ")");
        }
        if !self.select(&name) {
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
        let warnings = read("t", text).unwrap().2;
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
            assert_eq!(read("t", text).unwrap_err().status, Some(status), "{text}");
        }
    }
}
