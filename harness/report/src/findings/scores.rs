//! Sentences under a ranking that is to be read beside a competition's, or that is not complete.

use satderby_formats::typeset::count;
use satderby_stats::steadiness;

use crate::RankBy;
use crate::analysis::Analysis;
use crate::notes::some_of;
use crate::quantity::short;

fn costs(analysis: &Analysis<'_>, engine: usize) -> Vec<f64> {
    analysis.instances.iter().map(|instance| instance.cells[engine].outcome.par2).collect()
}

/// The scores as those who publish tables give them.
pub(crate) fn means(analysis: &Analysis<'_>) -> Option<String> {
    let mean = |&engine: &usize| {
        let mean = satderby_stats::mean(costs(analysis, engine))?;
        Some(format!("{} {}", analysis.labels[engine], short(mean)))
    };
    let means = Vec::from_iter(analysis.ranking.iter().filter_map(mean));
    (analysis.dataset.has_imports() && !means.is_empty())
        .then(|| format!("Mean PAR-2 ({}): {}.", analysis.metric.unit(), some_of(means, "; ")))
}

/// How far the ranking of an unfinished experiment can be trusted.
pub(crate) fn sureness(analysis: &Analysis<'_>) -> Option<String> {
    let dataset = analysis.dataset;
    let [first, _, rest @ ..] = &analysis.ranking[..] else { return None };
    if dataset.missing.is_empty()
        || dataset.rank_by != RankBy::Par2
        || analysis.instances.is_empty()
    {
        return None;
    }
    let all = Vec::from_iter(analysis.ranking.iter().map(|&engine| costs(analysis, engine)));
    let instances = count(analysis.instances.len(), "instance");
    // No number of resamples shows that a ranking is certain.
    let percent = |share: f64| match 100.0 * share {
        99.0.. => "over 99%".to_owned(),
        percent => format!("{percent:.0}%"),
    };
    let Some([place, order]) = steadiness(&all).map(|shares| shares.map(percent)) else {
        return Some(format!("The ranking is not sure: it rests on only {instances}."));
    };
    let whole = if rest.is_empty() {
        String::new()
    } else {
        format!(", and the whole order holds in {order}")
    };
    Some(format!(
        "How sure the ranking is: {} is first in {place} of resamples of these {instances}{whole}.",
        analysis.labels[*first]
    ))
}
