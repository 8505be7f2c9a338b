//! A problem written out in a normal form.

use satderby_core::fol::{self, Theory};
use satderby_core::{Cnf, Formula, Problem};
use satderby_first_order as first_order;
use satderby_formats::syntax::{Notation, Printer, format_formula};
use satderby_formats::{dimacs, printable, tptp};
use satderby_logic::{self as logic, Encoding, Shape};

const MAX_TEXT_BYTES: usize = 256 << 20;

/// The normal forms; [`Form::ALL`] says what each is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`Form::ALL` has a line on each")]
pub enum Form {
    Simplified,
    Nnf,
    Cnf,
    Dnf,
    CanonicalCnf,
    CanonicalDnf,
    MinimalCnf,
    MinimalDnf,
    Tseitin,
    ThreeCnf,
    Dimacs,
    Prenex,
    Skolem,
    Tptp,
}

impl Form {
    /// Each form with its name and a line of help.
    pub const ALL: &[(Self, &str, &str)] = &[
        (Self::Simplified, "simplified", "Without constants and double negations"),
        (Self::Nnf, "nnf", "Negations only on atoms; also first-order"),
        (Self::Cnf, "cnf", "Equivalent clauses; for first-order problems, equisatisfiable ones"),
        (Self::Dnf, "dnf", "Equivalent terms"),
        (Self::CanonicalCnf, "canonical-cnf", "A clause for each false row"),
        (Self::CanonicalDnf, "canonical-dnf", "A term for each true row"),
        (Self::MinimalCnf, "minimal-cnf", "The fewest clauses (Quine–McCluskey)"),
        (Self::MinimalDnf, "minimal-dnf", "The fewest terms (Quine–McCluskey)"),
        (Self::Tseitin, "tseitin", "Equisatisfiable clauses of linear size"),
        (Self::ThreeCnf, "3cnf", "Likewise, with at most three literals each"),
        (Self::Dimacs, "dimacs", "A DIMACS file, with the names in comments"),
        (Self::Prenex, "prenex", "First-order: all quantifiers in front"),
        (Self::Skolem, "skolem", "First-order: functions in place of existential variables"),
        (Self::Tptp, "tptp", "First-order: a TPTP file"),
    ];
}

/// How a form is written.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The signs of the connectives.
    pub notation: Notation,
    /// For the forms that define subformulas.
    pub encoding: Encoding,
}

impl Style {
    fn encode(self, formula: &Formula) -> Cnf {
        logic::tseitin(formula, self.encoding)
    }
}

/// Why there is no such form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormError {
    /// The form is not one of this kind of formula.
    #[error("{} is not a form of {kind} formulas", name_of(*.0), kind = .1)]
    Misfit(Form, &'static str),
    /// The problem's logic has none.
    #[error("SMT-LIB scripts have no normal form here; give a formula, a CNF or a TPTP file")]
    NoForms,
    /// It is over a limit, as the text says.
    #[error("{0}")]
    TooLarge(String),
}

fn name_of(form: Form) -> &'static str {
    Form::ALL.iter().find(|entry| entry.0 == form).map_or("", |entry| entry.1)
}

fn too_large(reason: impl ToString) -> FormError {
    FormError::TooLarge(reason.to_string())
}

/// The text of `problem` in `form`.
pub fn convert(problem: &Problem, form: Form, style: Style) -> Result<Vec<u8>, FormError> {
    if let Ok(theory) = problem.theory() {
        return first_order_form(theory, form, style.notation).map(String::into_bytes);
    } else if let (Ok(cnf), Form::Dimacs) = (problem.cnf(), form) {
        return Ok(dimacs::to_bytes(cnf));
    }
    let formula = problem.to_formula().map_err(|_| FormError::NoForms)?;
    match form {
        Form::Dimacs => Ok(named_dimacs(&formula, style)),
        _ => propositional_form(&formula, form, style).map(String::into_bytes),
    }
}

fn named_dimacs(formula: &Formula, style: Style) -> Vec<u8> {
    let cnf = formula.to_cnf().unwrap_or_else(|| style.encode(formula));
    let mut text = Vec::new();
    for (number, name) in (1..).zip(logic::variable_names(formula, formula.variables())) {
        text.extend(format!("c {number} {}\n", printable(&name)).bytes());
    }
    text.extend(dimacs::to_bytes(&cnf));
    text
}

fn propositional_form(formula: &Formula, form: Form, style: Style) -> Result<String, FormError> {
    let grouped = |make: fn(&Formula, Shape) -> Result<logic::NormalForm, logic::TooLarge>,
                   shape|
     -> Result<Formula, FormError> {
        let mut result = Formula::with_atoms_of(formula);
        let root = result.add_normal_form(
            make(formula, shape).map_err(too_large)?.iter().map(Vec::as_slice),
            shape == Shape::Cnf,
        );
        result.set_root(root);
        Ok(result)
    };
    let named = |cnf: Cnf| {
        let mut result = Formula::default();
        for name in logic::variable_names(formula, cnf.variables()) {
            result.add_atom(&name);
        }
        let root = result.add_normal_form(cnf.clauses(), true);
        result.set_root(root);
        result
    };
    let result = match form {
        Form::Simplified => logic::simplify(formula),
        Form::Nnf => logic::nnf(formula),
        Form::Cnf => grouped(logic::distribute, Shape::Cnf)?,
        Form::Dnf => grouped(logic::distribute, Shape::Dnf)?,
        Form::CanonicalCnf => grouped(logic::canonical, Shape::Cnf)?,
        Form::CanonicalDnf => grouped(logic::canonical, Shape::Dnf)?,
        Form::MinimalCnf => grouped(logic::minimal, Shape::Cnf)?,
        Form::MinimalDnf => grouped(logic::minimal, Shape::Dnf)?,
        Form::Tseitin => named(style.encode(formula)),
        Form::ThreeCnf => {
            named(logic::three_cnf(&formula.to_cnf().unwrap_or_else(|| style.encode(formula))))
        }
        _ => return Err(FormError::Misfit(form, "propositional")),
    };
    let text = result
        .root()
        .and_then(|root| format_formula(&result, root, style.notation, MAX_TEXT_BYTES));
    Ok(text.ok_or_else(|| {
        too_large("written out, this form is over the limit of 256 MiB; --to tseitin stays small")
    })? + "\n")
}

/// A line for each formula that a model must make true, or for each clause.
fn first_order_form(theory: &Theory, form: Form, notation: Notation) -> Result<String, FormError> {
    let mut signature = theory.signature.clone();
    let formulas: Vec<fol::Formula> = match form {
        Form::Tptp => return Ok(tptp::write(theory)),
        Form::Cnf => {
            let clausal = first_order::clausify(theory);
            let signature = clausal.signature.with_plain_variables();
            return Ok(clausal
                .clauses
                .iter()
                .map(|clause| Printer::new(&signature, notation).clause(clause) + "\n")
                .collect());
        }
        Form::Nnf => {
            theory.demands().map(|formula| first_order::nnf(&formula)).collect::<Result<_, _>>()
        }
        Form::Prenex => {
            theory.demands().map(|formula| first_order::prenex(&formula, &mut signature)).collect()
        }
        Form::Skolem => {
            let skolem = |formula| {
                let skolemized =
                    first_order::skolemize(&first_order::nnf(&formula)?, &mut signature);
                first_order::prenex(&skolemized, &mut signature)
            };
            theory.demands().map(skolem).collect()
        }
        _ => return Err(FormError::Misfit(form, "first-order")),
    }
    .map_err(too_large)?;
    Ok(formulas
        .iter()
        .map(|formula| Printer::new(&signature, notation).formula(formula) + "\n")
        .collect())
}
