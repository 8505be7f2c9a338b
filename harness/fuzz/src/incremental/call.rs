//! One call to the library's solver, and the Rust code that makes it.

use satderby_cdcl::{Limits, PhaseSaving};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Call {
    AddClause(Vec<i32>),
    /// Adds a clause against the last model, on the variables that are not listed.
    Block(Vec<i32>),
    /// Each of these three has its assumptions first.
    Solve(Vec<i32>, Limits),
    Propagate(Vec<i32>, PhaseSaving),
    /// With any projection.
    Enumerate(Vec<i32>, Option<Vec<i32>>),
    /// Asks the latest enumeration so many times.
    NextModels(usize, Limits),
    /// These five are made for each of their literals.
    SetPhases(Vec<i32>),
    UnsetPhases(Vec<i32>),
    Freeze(Vec<i32>),
    Melt(Vec<i32>),
    Flip(Vec<i32>),
    Fixed,
}

fn list(numbers: &[i32]) -> String {
    format!("Vec::<i32>::from({numbers:?})")
}

fn set(limits: &Limits) -> String {
    let all = [
        ("ticks", limits.ticks),
        ("conflicts", limits.conflicts),
        ("decisions", limits.decisions),
        ("propagations", limits.propagations),
    ];
    let given = all.iter().filter_map(|&(name, limit)| Some(format!(".with_{name}({})", limit?)));
    format!("solver.set_limits(Limits::default(){});", given.collect::<String>())
}

impl Call {
    /// The literals that it may be shrunk by.
    pub(super) fn literals(&mut self) -> Option<&mut Vec<i32>> {
        match self {
            Self::AddClause(numbers)
            | Self::Block(numbers)
            | Self::Solve(numbers, _)
            | Self::Propagate(numbers, _)
            | Self::Enumerate(numbers, _)
            | Self::SetPhases(numbers)
            | Self::UnsetPhases(numbers)
            | Self::Freeze(numbers)
            | Self::Melt(numbers)
            | Self::Flip(numbers) => Some(numbers),
            Self::NextModels(..) | Self::Fixed => None,
        }
    }

    /// Its statements, on the variables `solver` and `models`.
    pub(super) fn code(&self) -> Vec<String> {
        let assume = |numbers| format!("solver.assume({})?;", list(numbers));
        let show = |value: &str| format!("println!(\"{{:?}}\", {value});");
        let each =
            |numbers, body: &str| vec![format!("for literal in {} {{ {body} }}", list(numbers))];
        match self {
            Self::AddClause(clause) => vec![format!("solver.add_clause({})?;", list(clause))],
            Self::Block(hidden) => vec![
                "if let Some(model) = solver.model().cloned() {".to_owned(),
                "    let denial = model.literals().map(|lit| -lit.to_dimacs());".to_owned(),
                format!(
                    "    solver.add_clause(denial.filter(|it| !{}.contains(&it.abs())))?;",
                    list(hidden)
                ),
                "}".to_owned(),
            ],
            Self::Solve(numbers, limits) => {
                vec![
                    assume(numbers),
                    set(limits),
                    show("(solver.solve(), solver.model(), solver.failed())"),
                ]
            }
            Self::Propagate(numbers, saving) => {
                vec![assume(numbers), show(&format!("solver.propagate(PhaseSaving::{saving:?})"))]
            }
            Self::Enumerate(numbers, projection) => {
                let start =
                    |variables: &Vec<i32>| format!("enumerate_projected({})?", list(variables));
                let start = projection.as_ref().map_or("enumerate()".to_owned(), start);
                vec![assume(numbers), format!("models = solver.{start};")]
            }
            Self::NextModels(count, limits) => {
                let next = show("(solver.next_model(&mut models), solver.model())");
                vec![set(limits), format!("for _ in 0..{count} {{ {next} }}")]
            }
            Self::SetPhases(numbers) => each(numbers, "solver.set_phases([literal])?;"),
            Self::UnsetPhases(numbers) => each(numbers, "solver.unset_phase(literal)?;"),
            Self::Freeze(numbers) => each(numbers, "solver.freeze(literal)?;"),
            Self::Melt(numbers) => each(numbers, "solver.melt(literal)?;"),
            Self::Flip(numbers) => {
                each(numbers, &show("(solver.can_flip(literal), solver.flip(literal))"))
            }
            Self::Fixed => vec![show("(solver.is_refuted(), solver.fixed_literals())")],
        }
    }
}
