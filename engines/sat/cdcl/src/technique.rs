//! The techniques that cannot run everywhere, and what each needs.
//!
//! A pass must be a [`Technique`] to be planned, and so must have a line in the table here.

use crate::config::Config;
use crate::inprocess::Tier;
use crate::state::Cdcl;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    Chrono,
    Target,
    Rephase,
    Walk,
    Lucky,
    Equivalence,
    Congruence,
    Fraig,
    Backbone,
    Probe,
    Vivify(Tier),
    Sweep,
    Transitive,
    Bva,
    Subsume,
    Eliminate,
    Compact,
    /// A team's lead gives the helpers what the round has left.
    Handover,
}

/// [`Cdcl::allows`] says where each is met.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    /// The option `inprocess`.
    Inprocessing,
    /// Decisions follow the saved phases, by which the technique steers them.
    SavedPhases,
    /// A model of the clauses is an answer, and nobody needs the trail in the order of its levels.
    NoTheory,
    /// Any model will do, and not only one of the first cube that has any, or one by preferred phases.
    AnyModel,
    /// The question is about the whole formula, and is not one of many under assumptions.
    WholeFormula,
    /// Most of the search so far has been for the present question.
    LongCall,
    /// Variables may leave the clauses, and the others get new numbers.
    RemoveVariables,
    AddVariables,
    /// Memory for a copy of the formula.
    Room,
}

impl Technique {
    /// Whether it is switched on, and what it needs.
    #[inline(always)]
    fn entry(self, config: &Config) -> (bool, &'static [Need]) {
        use Need::*;
        match self {
            Self::Chrono => (config.chrono, &[NoTheory]),
            Self::Target => (config.target, &[SavedPhases]),
            Self::Rephase => (config.rephase, &[SavedPhases]),
            Self::Walk => (config.walk, &[SavedPhases, NoTheory, AnyModel, Room]),
            Self::Lucky => (config.lucky, &[Inprocessing, SavedPhases, NoTheory]),
            Self::Equivalence => (config.equivalence, &[Inprocessing, RemoveVariables, Room]),
            // These three find equivalences, which pay only by the substitution that follows.
            Self::Congruence => (config.congruence, &[Inprocessing, RemoveVariables, Room]),
            Self::Fraig => (config.fraig, &[Inprocessing, RemoveVariables, WholeFormula, Room]),
            Self::Sweep => (config.sweep, &[Inprocessing, RemoveVariables, Room]),
            Self::Backbone => (config.backbone, &[Inprocessing]),
            Self::Probe => (config.probe, &[Inprocessing]),
            Self::Vivify(_) => (config.vivify, &[Inprocessing]),
            Self::Transitive => (config.transitive, &[Inprocessing]),
            Self::Bva => (config.bva, &[Inprocessing, AddVariables, LongCall, Room]),
            Self::Subsume => (config.subsume, &[Inprocessing, Room]),
            Self::Eliminate => (config.eliminate, &[Inprocessing, RemoveVariables, Room]),
            Self::Compact => (config.compact, &[Inprocessing, RemoveVariables, Room]),
            Self::Handover => (true, &[]),
        }
    }
}

impl Cdcl {
    /// Leaves out [`Need::Room`], which comes and goes. Inlined, it tests a few fields.
    #[inline(always)]
    pub(crate) fn may_use(&self, technique: Technique) -> bool {
        let (is_on, needs) = technique.entry(&self.config);
        is_on && needs.iter().all(|&need| need == Need::Room || self.allows(need))
    }

    /// To be asked when its turn has come.
    pub(crate) fn has_room_for(&self, technique: Technique) -> bool {
        !technique.entry(&self.config).1.contains(&Need::Room) || self.allows(Need::Room)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::{Cnf, Context, Team};

    use super::Technique::*;
    use super::*;
    use crate::frontend::FrontEnd;
    use crate::testing::{Transcript, configured};

    fn barred(front_end: FrontEnd, options: &str, context: Context) -> Vec<Technique> {
        let cnf = Cnf::from_dimacs([[1, 2]]).into();
        let solver = Cdcl::new(front_end, cnf, configured(options), context);
        let vivify = Vivify(Tier::Core);
        let mut techniques =
            vec![Chrono, Target, Rephase, Walk, Lucky, Equivalence, Congruence, Fraig];
        techniques
            .extend([Backbone, Probe, vivify, Sweep, Transitive, Bva, Subsume, Eliminate, Compact]);
        techniques.retain(|&technique| !solver.may_use(technique));
        techniques
    }

    #[test]
    fn a_theory_keeps_its_variables_and_its_trail() {
        assert_eq!(
            barred(FrontEnd::Incremental, "", Context::new(0)),
            [Chrono, Walk, Lucky, Equivalence, Congruence, Fraig, Sweep, Bva, Eliminate, Compact]
        );
    }

    #[test]
    fn variables_are_added_only_where_their_numbers_cannot_clash() {
        let logged = || Transcript::default().context();
        assert_eq!(barred(FrontEnd::Engine, "", logged()), []);
        assert_eq!(barred(FrontEnd::Library, "", Context::new(0)), []);
        assert_eq!(barred(FrontEnd::Library, "", logged()), [Bva]);
        let mut helper = Context::new(0);
        helper.team = Team::form(2).last();
        assert_eq!(barred(FrontEnd::Engine, "", helper), [Bva]);
    }

    #[test]
    fn cubes_and_fixed_phases_bar_what_would_override_them() {
        let mut cubes = Context::new(0);
        cubes.cubes = Some(0);
        assert_eq!(barred(FrontEnd::Engine, "", cubes), [Walk]);
        assert_eq!(
            barred(FrontEnd::Engine, "phase=true", Context::new(0)),
            [Target, Rephase, Walk, Lucky]
        );
    }
}
