//! The `portfolio` spec: which engines race on an instance, and with what shares.

use satderby_core::Options;

use crate::entrant::{Course, Entrant};
use crate::features::Features;

pub(crate) fn choose(course: &Course, _threads: usize) -> Vec<Entrant> {
    let features = course.dense.problem.cnf().map(|cnf| Features::of(cnf));
    course.settings.narrate(|| format!("{features:?}"));
    [
        satderby_cdcl::ENGINE,
        satderby_horn::ENGINE,
        satderby_two_sat::ENGINE,
        satderby_local_search::ENGINE,
    ]
    .map(|info| Entrant::new(info.name, info, Options::new(info.options)))
    .into()
}
