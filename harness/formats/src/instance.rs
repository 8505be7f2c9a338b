//! A problem as read from a file.

use std::borrow::Cow;
use std::sync::Arc;

use satderby_core::fol::Theory;
use satderby_core::{Answer, Lit, Logic, Model, Node, Problem};
use xxhash_rust::xxh3::Xxh3;

use crate::compression::{Stream, decompress, peek};
use crate::syntax::{self, Parsed};
use crate::tptp::{Refusal, Stop};
use crate::{Diagnostic, Language, archive, dimacs, smtlib, text, to_text, tptp};

/// A problem, with what its file said besides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// What engines get to see. Of an SMT-LIB script, its last `check-sat`.
    pub problem: Problem,
    /// The answer that the file itself states, in formats that have one.
    pub stated: Option<Answer>,
    /// Flaws that did not stop the reading.
    pub warnings: Vec<Diagnostic>,
    /// All that an SMT-LIB script asks for.
    pub requests: Vec<smtlib::Request>,
    /// What a DIMACS file has besides clauses. The problem has it encoded.
    pub extensions: dimacs::Extensions,
}

/// For whom a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    /// What they cannot take is refused.
    Engines,
    /// Outside solvers too, which need only a text.
    Outsiders,
}

impl Instance {
    /// A problem that comes from no file.
    pub fn new(problem: Problem) -> Self {
        let mut extensions = dimacs::Extensions::default();
        if let Ok(cnf) = problem.cnf() {
            extensions.variables = cnf.variables();
            extensions.clauses = cnf.len();
        }
        Self { problem, stated: None, warnings: Vec::new(), requests: Vec::new(), extensions }
    }

    /// Reads `stream`, whatever its compression and encoding. The ending of `name` gives the
    /// language, or failing that the start of the text.
    ///
    /// With `strict`, the first warning is an error.
    pub fn read(name: &str, stream: Stream<'_>, strict: bool) -> Result<Self, Diagnostic> {
        Self::read_or_refuse(name, stream, strict).map_err(|refusal| refusal.diagnostic)
    }

    /// Like [`Instance::read`], with the SZS status of an error in TPTP.
    pub fn read_or_refuse(name: &str, stream: Stream<'_>, strict: bool) -> Result<Self, Refusal> {
        Self::read_for(Audience::Engines, name, stream, strict)
    }

    /// Like [`Instance::read_or_refuse`], but a well-formed file that is beyond our readers becomes a
    /// [`Problem::Unread`].
    #[doc(hidden)]
    pub fn read_for_outsiders(
        name: &str,
        stream: Stream<'_>,
        strict: bool,
    ) -> Result<Self, Refusal> {
        Self::read_for(Audience::Outsiders, name, stream, strict)
    }

    pub(crate) fn read_for(
        audience: Audience,
        name: &str,
        stream: Stream<'_>,
        strict: bool,
    ) -> Result<Self, Refusal> {
        let named = Language::of_name(name).map(|(language, _)| language);
        let (language, decoded) =
            Self::decode(name, stream, named).map_err(|error| Refusal::of_file(named, error))?;
        let refused = |error| Refusal::of_file(Some(language), error);
        let instance = match language {
            Language::Dimacs => dimacs::read(name, decoded).map_err(refused)?,
            Language::Tptp => {
                Self::tptp(audience, name, &text::read_text(name, decoded).map_err(refused)?)?
            }
            Language::SmtLib if audience == Audience::Outsiders => text::read_text(name, decoded)
                .and_then(|text| Self::script_for_outsiders(name, &text))
                .map_err(refused)?,
            _ => text::read_text(name, decoded)
                .and_then(|text| Self::parse(name, &text, language))
                .map_err(refused)?,
        };
        match instance.warnings.first() {
            Some(warning) if strict => Err(refused(warning.clone())),
            _ => Ok(instance),
        }
    }

    /// The language in which [`Instance::read`] would take `stream`, and its text in UTF-8 or
    /// Latin-1, without compression.
    pub fn detect<'a>(
        name: &str,
        stream: Stream<'a>,
    ) -> Result<(Language, Stream<'a>), Diagnostic> {
        Self::decode(name, stream, Language::of_name(name).map(|(language, _)| language))
    }

    /// The language of `stream`, unless it is `named` already, and its text.
    fn decode<'a>(
        name: &str,
        stream: Stream<'a>,
        named: Option<Language>,
    ) -> Result<(Language, Stream<'a>), Diagnostic> {
        let failed = |error| Diagnostic::io(name, &error);
        let (head, stream) =
            decompress(stream).and_then(|s| peek(s, archive::HEAD_LEN)).map_err(failed)?;
        if archive::Kind::of(&head).is_some() {
            return Err(Diagnostic::new(
                name,
                "this is an archive; give it to `satderby bench`, or unpack it",
            ));
        }
        let decoded = text::decode(stream).map_err(failed)?;
        match named {
            Some(language) => Ok((language, decoded)),
            None => peek(decoded, 512)
                .map(|(head, all)| (Language::of_head(&head), all))
                .map_err(failed),
        }
    }

    fn tptp(audience: Audience, name: &str, text: &str) -> Result<Self, Refusal> {
        let (problem, warnings) = match tptp::read(name, text) {
            Ok((theory, warnings)) => (Problem::FirstOrder(Arc::new(theory)), warnings),
            Err(Stop::Beyond(refusal)) if audience == Audience::Outsiders => {
                (tptp::copy(name, text, &refusal.diagnostic)?.into(), Vec::new())
            }
            Err(Stop::Beyond(refusal) | Stop::Fault(refusal)) => return Err(refusal),
        };
        Ok(Self { stated: tptp::stated(text), warnings, ..Self::new(problem) })
    }

    fn script_for_outsiders(name: &str, text: &str) -> Result<Self, Diagnostic> {
        Self::parse(name, text, Language::SmtLib)
            .or_else(|refusal| Ok(smtlib::Outline::of(name, text)?.ok_or(refusal)?.last_question()))
    }

    /// Reads a text in a given language.
    pub fn parse(name: &str, text: &str, language: Language) -> Result<Self, Diagnostic> {
        Ok(match language {
            Language::Dimacs => dimacs::read(name, Box::new(text.as_bytes()))?,
            Language::Formula => match syntax::parse(&[(name, text)])? {
                Parsed::Propositional(mut formula, roots) => {
                    formula.set_root(roots[0]);
                    Self::new(formula.into())
                }
                Parsed::FirstOrder(signature, axioms) => {
                    let mut theory = Theory::default();
                    theory.signature = signature;
                    theory.axioms = axioms;
                    Self::new(Problem::FirstOrder(Arc::new(theory)))
                }
            },
            Language::SmtLib => {
                let (requests, query, stated) = smtlib::read(name, text)?;
                Self { stated, requests, ..Self::new(Problem::Smt(Arc::new(query))) }
            }
            Language::Tptp => {
                Self::tptp(Audience::Engines, name, text).map_err(|refusal| refusal.diagnostic)?
            }
        })
    }

    /// Adds `assumptions` to a CNF as its last clauses. The error says what does not fit.
    pub fn assume(&mut self, assumptions: &[Lit]) -> Result<(), String> {
        let variables = self.size().0;
        let Problem::Cnf(cnf) = &mut self.problem else {
            return Err("assumptions are for CNF; add them to the problem itself".to_owned());
        };
        if let Some(lit) = assumptions.iter().find(|lit| lit.var().index() >= variables) {
            return Err(format!("{lit} is assumed, but the instance has {variables} variables"));
        }
        for &lit in assumptions {
            Arc::make_mut(cnf).push([lit]);
        }
        self.extensions.assumptions.extend(assumptions);
        Ok(())
    }

    /// `model` without the variables that encoding XORs and cubes has added.
    pub fn own_part<'a>(&self, model: &'a Model) -> Cow<'a, Model> {
        if self.extensions.xors.is_empty() && self.extensions.cubes.is_empty() {
            return Cow::Borrowed(model);
        }
        Cow::Owned(Model::from_fn(self.extensions.variables, |var| model.is_true(var.lit(true))))
    }

    /// The two numbers that [`Instance::size_units`] names.
    pub fn size(&self) -> (usize, usize) {
        match &self.problem {
            Problem::Cnf(cnf) => match &self.extensions {
                own if own.xors.is_empty()
                    && own.cubes.is_empty()
                    && own.assumptions.is_empty() =>
                {
                    (cnf.variables(), cnf.len())
                }
                own => (own.variables, own.clauses + own.xors.len()),
            },
            Problem::Formula(formula) => (formula.variables(), formula.nodes().len()),
            Problem::Smt(query) => (query.terms.functions.len(), query.terms.ids().len()),
            Problem::FirstOrder(theory) => {
                (theory.signature.symbols().len(), theory.formula_count())
            }
            Problem::Unread(unread) => unread.size,
            _ => (0, 0),
        }
    }

    /// What [`Instance::size`] counts.
    pub fn size_units(&self) -> (&'static str, &'static str) {
        match &self.problem {
            Problem::Formula(_) => ("atom", "subformula"),
            Problem::Smt(_) => ("symbol", "term"),
            Problem::FirstOrder(_) => ("symbol", "formula"),
            Problem::Unread(unread) if unread.logic == Logic::Smt => ("declaration", "assertion"),
            Problem::Unread(_) => ("declaration", "formula"),
            _ => ("variable", "clause"),
        }
    }

    /// A fingerprint of the content that ignores comments, layout, encoding and compression.
    ///
    /// It is XXH3-128 of little-endian 32-bit integers. For a CNF: the number of variables, then
    /// each clause with its closing zero. For a formula: each node's kind and operands. For TPTP
    /// that is left unread: each token and a line feed. Other problems hash their [`to_text`]. Stored results depend on this staying as it is.
    pub fn hash(&self) -> String {
        let mut hasher = Xxh3::new();
        match &self.problem {
            Problem::Cnf(cnf) => {
                let mut bytes = (cnf.variables() as u32).to_le_bytes().to_vec();
                cnf.visit_clauses(0..cnf.len(), |clause| {
                    bytes.extend(clause.iter().flat_map(|lit| lit.to_dimacs().to_le_bytes()));
                    bytes.extend([0; 4]);
                    if bytes.len() >= 1 << 12 {
                        hasher.update(&bytes);
                        bytes.clear();
                    }
                });
                hasher.update(&bytes);
            }
            Problem::Formula(formula) => {
                let words = formula.nodes().iter().flat_map(|node| {
                    kind(node).into_iter().chain(node.operands().iter().map(|id| id.index()))
                });
                let root = formula.root().map(|root| root.index());
                for word in words.chain(root) {
                    hasher.update(&(word as u32).to_le_bytes());
                }
            }
            Problem::Unread(unread) if unread.logic == Logic::FirstOrder => {
                for token in tptp::tokens(&unread.text) {
                    hasher.update(token.as_bytes());
                    hasher.update(b"\n");
                }
            }
            other => hasher.update(&to_text(other).unwrap_or_default().1),
        }
        format!("x{:032x}", hasher.digest128())
    }
}

/// A number for the connective, and its constant, atom or number of operands.
fn kind(node: &Node) -> [usize; 2] {
    match node {
        Node::Constant(value) => [0, usize::from(*value)],
        Node::Atom(var) => [1, var.index()],
        Node::Not(_) => [2, 1],
        Node::And(operands) => [3, operands.len()],
        Node::Or(operands) => [4, operands.len()],
        Node::Xor(_) => [5, 2],
        Node::Implies(_) => [6, 2],
        Node::Iff(_) => [7, 2],
    }
}
