//! Reading a problem, with its includes.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use satderby_core::Answer;
use satderby_core::fol::{EQUALITY, Formula, MAX_DEPTH, Term, Theory};

use super::lexer::Lexer;
use crate::{Diagnostic, open, parse_answer, read_text};

const MAX_INCLUDE_DEPTH: usize = 16;
const MAX_INCLUDES: usize = 10_000;

#[derive(Default)]
struct Reader {
    theory: Theory,
    conjectures: Vec<Formula>,
    /// For each `include` that is being read, the names that it selects, if it does.
    selections: Vec<Option<HashSet<String>>>,
    includes: usize,
    depth: usize,
}

/// The problem, and the answer in its `% Status` line. `name` is its path, for finding includes.
pub(crate) fn read(name: &str, text: &str) -> Result<(Theory, Option<Answer>), Diagnostic> {
    let mut reader = Reader::default();
    reader.file(name, text)?;
    let Reader { mut theory, conjectures, .. } = reader;
    theory.conjecture = (!conjectures.is_empty()).then(|| Formula::junction(true, conjectures));
    if theory.demands().next().is_none() {
        return Err(Diagnostic::new(
            name,
            "the file has no formula; check that it was written whole",
        ));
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
    Ok((theory, text.lines().find_map(status).flatten()))
}

/// A word without its quotes, which do not change what it names.
fn unquoted(word: &str) -> String {
    word.strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .map_or(word.to_owned(), |inner| inner.replace("\\'", "'").replace("\\\\", "\\"))
}

impl Reader {
    fn file(&mut self, name: &str, text: &str) -> Result<(), Diagnostic> {
        let lexer = &mut Lexer::new(name, text)?;
        loop {
            match lexer.token {
                "" => return Ok(()),
                "fof" | "cnf" => self.annotated(lexer)?,
                "include" => self.include(name, lexer)?,
                language @ ("tff" | "tcf" | "thf" | "tpi") => {
                    return Err(lexer.error(format!("`{language}` is typed or higher-order input, which is not supported; only fof and cnf are")));
                }
                _ => return Err(lexer.unexpected("`fof`, `cnf` or `include`")),
            }
            lexer.expect(")")?;
            lexer.expect(".")?;
        }
    }

    fn include(&mut self, from: &str, lexer: &mut Lexer<'_>) -> Result<(), Diagnostic> {
        lexer.advance()?;
        lexer.expect("(")?;
        let wanted = unquoted(lexer.token);
        // In the library, problems lie two folders below the root that includes are relative to.
        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        let roots = [
            Some(beside.to_owned()),
            std::env::var_os("TPTP").map(PathBuf::from),
            Some(beside.join("../..")),
        ];
        let path =
            roots.into_iter().flatten().map(|root| root.join(&wanted)).find(|path| path.is_file());
        let path = path.ok_or_else(|| lexer.error(format!("`{wanted}` is neither beside this file nor under $TPTP; set TPTP to the library's folder")))?;
        self.includes += 1;
        if self.selections.len() == MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
            return Err(lexer.error(format!("includes nest over {MAX_INCLUDE_DEPTH} deep or number over {MAX_INCLUDES}; check for a cycle")));
        }
        lexer.advance()?;
        let mut selection: Option<HashSet<String>> = None;
        if lexer.accept(",")? {
            lexer.expect("[")?;
            while selection.is_none() || lexer.accept(",")? {
                selection.get_or_insert_default().insert(unquoted(lexer.advance()?));
            }
            lexer.expect("]")?;
        }
        self.selections.push(selection);
        let name = path.display().to_string();
        self.file(&name, &read_text(&name, open(&path)?)?)?;
        self.selections.pop();
        Ok(())
    }

    fn annotated(&mut self, lexer: &mut Lexer<'_>) -> Result<(), Diagnostic> {
        lexer.advance()?;
        lexer.expect("(")?;
        let name = unquoted(lexer.advance()?);
        lexer.expect(",")?;
        let role = lexer.token;
        if ![
            "axiom",
            "hypothesis",
            "definition",
            "assumption",
            "lemma",
            "theorem",
            "corollary",
            "plain",
            "conjecture",
            "negated_conjecture",
        ]
        .contains(&role)
        {
            return Err(lexer.unexpected("a role such as `axiom` or `conjecture`"));
        }
        lexer.advance()?;
        lexer.expect(",")?;
        let formula = self.formula(lexer)?;
        if formula.free_variables().len() > MAX_DEPTH {
            return Err(
                lexer.error(format!("the formula has over {MAX_DEPTH} variables; split it"))
            );
        }
        // The source and other annotations mean nothing here.
        let (is_annotated, mut open) = (lexer.token == ",", 0);
        while is_annotated && !lexer.token.is_empty() && (open > 0 || lexer.token != ")") {
            open += i64::from(lexer.token == "(") - i64::from(lexer.advance()? == ")");
        }
        if self.selections.iter().flatten().all(|selection| selection.contains(&name)) {
            let list = match role {
                "conjecture" => &mut self.conjectures,
                "negated_conjecture" => &mut self.theory.denials,
                _ => &mut self.theory.axioms,
            };
            list.push(formula.closed());
        }
        Ok(())
    }

    fn descend(&mut self, lexer: &Lexer<'_>) -> Result<(), Diagnostic> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err(lexer.error(format!("this nests over {MAX_DEPTH} deep; name its parts")))
        } else {
            Ok(())
        }
    }

    fn formula(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Diagnostic> {
        let first = self.unit(lexer)?;
        if let sign @ ("&" | "|") = lexer.token {
            let mut operands = vec![first];
            while lexer.accept(sign)? {
                operands.push(self.unit(lexer)?);
            }
            return Ok(Formula::Junction(sign == "&", operands));
        }
        let connect: fn([Formula; 2]) -> Formula = match lexer.token {
            "=>" => |pair| Formula::Implies(pair.into()),
            "<=" => |[a, b]| Formula::Implies([b, a].into()),
            "<=>" => |pair| Formula::Iff(pair.into()),
            "<~>" => |pair| !Formula::Iff(pair.into()),
            "~|" => |pair| !Formula::Junction(false, pair.into()),
            "~&" => |pair| !Formula::Junction(true, pair.into()),
            _ => return Ok(first),
        };
        lexer.advance()?;
        Ok(connect([first, self.unit(lexer)?]))
    }

    fn unit(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Diagnostic> {
        let outer = self.depth;
        self.descend(lexer)?;
        let formula = match lexer.token {
            "$true" | "$false" => Formula::Constant(lexer.advance()? == "$true"),
            "~" => lexer.advance().and_then(|_| Ok(!self.unit(lexer)?))?,
            "!" | "?" => self.quantified(lexer)?,
            "(" => {
                let inner = lexer.advance().and_then(|_| self.formula(lexer))?;
                lexer.expect(")").map(|()| inner)?
            }
            _ => self.atom(lexer)?,
        };
        self.depth = outer;
        Ok(formula)
    }

    fn quantified(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Diagnostic> {
        let (is_universal, mut variables) = (lexer.advance()? == "!", Vec::new());
        lexer.expect("[")?;
        while variables.is_empty() || lexer.accept(",")? {
            self.descend(lexer)?;
            variables.push(self.variable(lexer)?.ok_or_else(|| lexer.unexpected("a variable"))?);
        }
        lexer.expect("]")?;
        lexer.expect(":")?;
        Ok(variables.into_iter().rev().fold(self.unit(lexer)?, |body, variable| {
            Formula::Quantified(is_universal, variable, body.into())
        }))
    }

    fn variable(&mut self, lexer: &mut Lexer<'_>) -> Result<Option<u32>, Diagnostic> {
        lexer
            .token
            .starts_with(|c: char| c.is_ascii_uppercase())
            .then(|| Ok(self.theory.signature.variable(lexer.advance()?)))
            .transpose()
    }

    fn atom(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Diagnostic> {
        let left = self.term(lexer, true)?;
        if left.symbol().is_some_and(|symbol| self.theory.signature.is_predicate(symbol)) {
            return Ok(Formula::Atom(left));
        }
        let is_equal = !lexer.accept("!=")?;
        if is_equal {
            lexer.expect("=")?;
        }
        let atom = Formula::Atom(Term::new(EQUALITY, [left, self.term(lexer, false)?]));
        Ok(if is_equal { atom } else { !atom })
    }

    /// Where it `may_be_atom`, it is one unless `=` or `!=` follows.
    fn term(&mut self, lexer: &mut Lexer<'_>, may_be_atom: bool) -> Result<Term, Diagnostic> {
        if let Some(variable) = self.variable(lexer)? {
            return Ok(Term::Var(variable));
        } else if lexer.token.starts_with(|c: char| c.is_ascii_digit() || c == '"' || c == '$')
            || lexer.token == "'='"
        {
            return Err(lexer.error(format!(
                "`{:.40}` is an interpreted symbol, which is not supported; use a plain name",
                lexer.token
            )));
        } else if !lexer.token.starts_with(|c: char| c.is_ascii_lowercase() || c == '\'') {
            return Err(lexer.unexpected("a term or a formula"));
        }
        let (name, mut arguments) = (unquoted(lexer.advance()?), Vec::new());
        if lexer.accept("(")? {
            self.descend(lexer)?;
            while arguments.is_empty() || lexer.accept(",")? {
                arguments.push(self.term(lexer, false)?);
            }
            self.depth -= 1;
            lexer.expect(")")?;
        }
        let is_predicate = may_be_atom && !matches!(lexer.token, "=" | "!=");
        Ok(Term::new(self.theory.signature.symbol(&name, arguments.len(), is_predicate), arguments))
    }
}
