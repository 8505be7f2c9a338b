//! The terms that the page explains where they stand.

use maud::{Markup, html};

/// Each as a heading has it, without its unit.
pub(super) const TERMS: [(&str, &str); 18] = [
    (
        "PAR-2",
        "the sum of the costs, with twice the limit for an unsolved instance. Less is better.",
    ),
    ("p", "how often chance alone would give so large a difference. Below 0.05 counts as sure."),
    ("partly", "instances that some seeds solve and others do not."),
    ("wins", "instances that it solves more cheaply than any other engine."),
    ("unique", "instances that no other engine solves."),
    ("wrong", "its wrong or disputed answers."),
    ("PAR-2, 95% interval", "how far PAR-2 may vary on other instances of this kind."),
    ("contribution", "how much the virtual best's PAR-2 would rise without it."),
    ("virtual best", "an imaginary engine that is as good as the best one on each instance."),
    ("ratio", "the geometric mean of the ratios of costs. An unsolved run costs the limit."),
    ("95% interval", "where that mean may lie on other instances of this kind."),
    (
        "p, corrected",
        "how often chance alone would give so large a difference in any of the comparisons made \
         (signed-rank test, Holm's correction). Below 0.05 counts as sure.",
    ),
    ("portfolio", "engines that run side by side, until the first has an answer."),
    ("family", "a group of instances, such as those of one folder."),
    ("factor", "the greater cost over the lesser. An unsolved run costs the limit."),
    ("counts as", "what the ranking makes of the run. A wrong or late answer is unsolved."),
    (
        "verdict",
        "how far the answer can be trusted, from certified (its model or proof was checked) to wrong.",
    ),
    ("ticks", "work as the built-in engines count it, the same on every machine."),
];

/// Explains those that are among `texts`.
pub(crate) fn list(texts: impl IntoIterator<Item = String>) -> Markup {
    let texts: Vec<String> = texts.into_iter().collect();
    let is_used = |term: &str| texts.iter().any(|text| text.split(" (").next() == Some(term));
    html! {
        dl .terms {
            @for (term, meaning) in TERMS {
                @if is_used(term) { div { dt { (term) } " " dd { (meaning) } } }
            }
        }
    }
}
