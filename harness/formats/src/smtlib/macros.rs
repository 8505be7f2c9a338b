//! The expansion of definitions.
//!
//! Nested definitions can double in size at each level. So within a definition, a call of a large one
//! stays a call, and the size of the whole is known before any of it is made.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_core::smt::{Op, Sort, TermId, Terms};

use super::above::Above;
use super::operators::{self, Flaw};
use super::{MAX_TERMS, helpers};

/// A definition of up to so many terms is expanded wherever it is called. Its terms are then shared
/// with the caller's, which keeps the caller's size exact.
const MAX_INLINED: usize = 1000;
/// An expansion that passes the limit on terms unless its calls share some is tried for so many
/// terms, which take 50 MB, and so many more for each term of the large definitions.
const TRIAL_TERMS: usize = 400_000;
const TRIAL_FACTOR: usize = 10;

/// What `define-fun` gives a name.
pub(super) struct Macro {
    /// The constants that stand for the parameters.
    pub(super) parameters: Vec<TermId>,
    body: TermId,
    /// The other subterms of the body that have a parameter, arguments first.
    open: Vec<TermId>,
    /// At most so many terms come of expanding it.
    size: usize,
    /// For a large one: the function that stands for it in other definitions.
    function: Option<usize>,
}

/// An expansion under way.
struct Call {
    callee: Arc<Macro>,
    args: Vec<TermId>,
    /// Those of its first open terms.
    images: Vec<TermId>,
}

#[derive(Default)]
pub(super) struct Macros {
    /// By the function that stands for each, and how many open terms they have together.
    large: FxHashMap<usize, Arc<Macro>>,
    large_terms: usize,
    /// Of the definition that is being read: its parameters, and the terms that have one.
    reading: Option<(Vec<TermId>, Above)>,
}

impl Macros {
    /// Starts on a definition, and returns the constants for its parameters.
    pub(super) fn begin(&mut self, terms: &mut Terms, sorts: &[Sort]) -> Vec<TermId> {
        let above = Above::after(terms);
        let constant = |&sort: &Sort| {
            let function = helpers::declare(terms, "parameter", Vec::new(), sort);
            terms.add(Op::Apply(function), &[])
        };
        let parameters: Vec<TermId> = sorts.iter().map(constant).collect();
        self.reading = Some((parameters.clone(), above));
        parameters
    }

    /// Whether one of `ids` has a parameter of the definition that is being read.
    pub(super) fn is_open(&mut self, terms: &Terms, ids: &[TermId]) -> bool {
        self.reading.as_mut().is_some_and(|(parameters, above)| {
            above.catch_up(terms, |id| parameters.binary_search(&id).is_ok());
            ids.iter().any(|&id| above.has(id))
        })
    }

    /// Ends a definition that has failed.
    pub(super) fn abandon(&mut self) {
        self.reading = None;
    }

    /// Ends the definition that is being read.
    pub(super) fn finish(&mut self, terms: &mut Terms, body: TermId) -> Arc<Macro> {
        let (parameters, mut above) = self.reading.take().expect("one has begun");
        above.catch_up(terms, |id| parameters.binary_search(&id).is_ok());
        let mut open = above.within(terms, body);
        open.retain(|id| parameters.binary_search(id).is_err());
        let callees = open.iter().filter_map(|&id| self.callee(terms, id));
        let size = callees.fold(open.len(), |size, callee| size.saturating_add(callee.size));
        let function = (size > MAX_INLINED).then(|| {
            let sorts = parameters.iter().map(|&id| terms.get(id).sort).collect();
            helpers::declare(terms, "call", sorts, terms.get(body).sort)
        });
        let defined = Arc::new(Macro { parameters, body, open, size, function });
        if let Some(function) = function {
            self.large_terms += defined.open.len();
            self.large.insert(function, Arc::clone(&defined));
        }
        defined
    }

    /// The large definition that `id` calls.
    fn callee(&self, terms: &Terms, id: TermId) -> Option<&Arc<Macro>> {
        if let Op::Apply(function) = &terms.get(id).op { self.large.get(function) } else { None }
    }

    /// The term for a call of `callee` by `name`. Only one that has a parameter is left with calls.
    pub(super) fn apply(
        &mut self,
        terms: &mut Terms,
        name: &str,
        callee: &Arc<Macro>,
        args: &[TermId],
    ) -> Result<TermId, Flaw> {
        if let Some(function) = callee.function.filter(|_| self.is_open(terms, args)) {
            return Ok(terms.add(Op::Apply(function), args));
        }
        let trial = TRIAL_TERMS + TRIAL_FACTOR * self.large_terms;
        let room = if callee.size > MAX_TERMS { trial } else { usize::MAX };
        self.expand(terms, Call::new(callee, args.to_vec()), room)?.ok_or_else(|| {
            Flaw::Beyond(format!(
                "`{name:.40}` nests definitions that expand to over {MAX_TERMS} terms, too few of \
                 them shared; declare the inner ones as functions, and assert the values needed"
            ))
        })
    }

    /// `None` if it takes more than `room` new terms and calls, or more steps than a script has terms.
    fn expand(&self, terms: &mut Terms, call: Call, room: usize) -> Result<Option<TermId>, Flaw> {
        let mut known: FxHashMap<(Option<usize>, Vec<TermId>), TermId> = FxHashMap::default();
        let (mut calls, start, mut steps) = (vec![call], terms.ids().len(), 0);
        while steps <= MAX_TERMS && terms.ids().len() - start + known.len() <= room {
            operators::check_room(terms)?;
            let call = calls.last_mut().expect("the first is the last to end");
            let Some(&id) = call.callee.open.get(call.images.len()) else {
                let image = call.image(call.callee.body);
                let key = (call.callee.function, std::mem::take(&mut call.args));
                calls.pop();
                if calls.is_empty() {
                    return Ok(Some(image));
                }
                known.insert(key, image);
                continue;
            };
            let args: Vec<TermId> = terms.get(id).args.iter().map(|&arg| call.image(arg)).collect();
            let image = match self.callee(terms, id) {
                None => operators::fold(terms, terms.get(id).op.clone(), &args)?,
                Some(callee) => {
                    let key = (callee.function, args);
                    let Some(&image) = known.get(&key) else {
                        calls.push(Call::new(callee, key.1));
                        continue;
                    };
                    image
                }
            };
            call.images.push(image);
            steps += 1;
        }
        Ok(None)
    }
}

impl Call {
    fn new(callee: &Arc<Macro>, args: Vec<TermId>) -> Self {
        Self { callee: Arc::clone(callee), args, images: Vec::with_capacity(callee.open.len()) }
    }

    /// What a subterm of the body has become.
    fn image(&self, id: TermId) -> TermId {
        let Macro { parameters, open, .. } = &*self.callee;
        let as_parameter = parameters.binary_search(&id).map(|position| self.args[position]);
        as_parameter.or_else(|_| open.binary_search(&id).map(|at| self.images[at])).unwrap_or(id)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::*;
    use crate::smtlib::{Commands, Script};

    const START: &str = "(declare-const a Real) (declare-fun g (Real) Real)
        (declare-fun h (Real Real) Real) (define-fun f0 ((x Real)) Real (g x))\n";

    /// Definitions up to `f{depth}`, in whose `body` `F` is the one before.
    fn nested(depth: usize, body: &str) -> String {
        let define = |level: usize| {
            let body = body.replace('F', &format!("f{}", level - 1));
            format!("(define-fun f{level} ((x Real)) Real {body})\n")
        };
        START.to_owned() + &(1..=depth).map(define).collect::<String>()
    }

    /// The script after `text`, and its errors.
    fn run(text: &str) -> (Script, Vec<String>) {
        let mut script = Script::new("it");
        let errors = Commands::new("it", text.as_bytes())
            .filter_map(|source| script.execute(&source.unwrap()).err())
            .map(|failure| failure.diagnostic.to_string())
            .collect();
        (script, errors)
    }

    #[test]
    fn doubling_past_the_limit_is_refused_after_a_trial() {
        for body in ["(h (F (g x)) (F (h x x)))", "(F (F x))", "(+ (F (+ x 1)) (F (* 2 x)))"] {
            let (script, errors) = run(&(nested(40, body) + "(assert (= a (f40 a)))"));
            assert!(errors.len() == 1 && errors[0].starts_with("it:43:"), "{errors:?}");
            assert!(errors[0].contains("`f40` nests definitions") && !script.is_whole());
            assert!(script.terms().ids().len() < TRIAL_TERMS + 50 * MAX_INLINED);
        }
    }

    #[test]
    fn doubling_within_the_limit_may_outgrow_the_trial() {
        let (script, errors) = run(&(nested(19, "(F (F x))") + "(assert (= a (f19 a)))"));
        assert!(errors.is_empty() && script.terms().ids().len() > TRIAL_TERMS.max(1 << 19));
    }

    #[test]
    fn sharing_keeps_deep_nests_small() {
        for (depth, body) in [(200, "(h (F x) (F (g x)))"), (20_000, "(h (F x) (F x))")] {
            let (script, errors) =
                run(&format!("{}(assert (= a (f{depth} a)))", nested(depth, body)));
            assert!(errors.is_empty(), "{errors:?}");
            assert!(script.terms().ids().len() < MAX_INLINED * MAX_INLINED);
        }
    }

    #[test]
    fn a_call_without_parameters_is_expanded_within_a_definition() {
        let more = "(define-fun k ((x Real)) Real (* x (f12 1) (! (f12 2) :named n)))
                    (assert (= (k a) n))";
        let text = nested(12, "(F (F x))").replace("(g x)", "(+ x 1)") + more;
        assert_eq!(run(&text).1, [""; 0]);
    }

    #[test]
    fn a_call_is_the_term_that_its_lets_are() {
        /// A term over `x` and `y`, with calls of `bodies`, and the same with `let`s for those.
        fn draw(rng: &mut Rng, bodies: &[String], depth: usize) -> [String; 2] {
            if depth == 0 {
                return [rng.pick(&["x", "y", "x", "y", "a", "2"]); 2].map(str::to_owned);
            }
            let [[a, long_a], [b, long_b]] = [(); 2].map(|()| draw(rng, bodies, depth - 1));
            if rng.chance(0.4) {
                let level = rng.below(bodies.len());
                let long = format!("(let ((x {long_a}) (y {long_b})) {})", bodies[level]);
                return [format!("(k{level} {a} {b})"), long];
            }
            let op = rng.pick(&["h", "+", "-"]);
            [format!("({op} {a} {b})"), format!("({op} {long_a} {long_b})")]
        }
        for mut rng in (0..30).map(Rng::new) {
            let depth = rng.pick(&[1, MAX_INLINED / 3, MAX_INLINED - 1, MAX_INLINED]);
            let mut bodies = vec![format!("{}(h x y){}", "(g ".repeat(depth), ")".repeat(depth))];
            let define = |level, body: &str| {
                format!("(define-fun k{level} ((x Real) (y Real)) Real {body})")
            };
            let mut text = START.to_owned() + &define(0, &bodies[0]);
            for level in 1..5 {
                let [short, long] = draw(&mut rng, &bodies, 2);
                text += &define(level, &short);
                bodies.push(long);
            }
            text += &format!("(assert (= (k4 a 3) (let ((x a) (y 3)) {})))", bodies[4]);
            let (script, errors) = run(&text);
            let sides = &script.terms().get(script.formulas()[0]).args;
            assert!(errors.is_empty() && sides[0] == sides[1]);
        }
    }
}
