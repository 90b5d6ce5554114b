//! Seeded comparisons on random models and formulae.

use fastrand::Rng;

use super::replay::replay;
use super::toy::{Toy, edge, formula};
use super::{naive, random};
use crate::check::{Explain, Verdict, check, satisfy};
use crate::limits::Control;
use crate::logic::{Logic, Node};
use crate::model::{Kripke, StateId};

/// Names the case when an assertion fails.
struct Case<'a>(&'a str, &'a Toy);

impl Drop for Case<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("formula {}, total {}, on {:?}", self.0, self.1.total, self.1.graph());
        }
    }
}

/// Checks a formula, and compares the verdict and its evidence with the definitions.
fn confirmed(toy: &mut Toy, text: &str, explain: Explain) -> Verdict {
    let formula = formula(text);
    let verdict = check(&formula, toy, explain).unwrap();
    let unexplained = check(&formula, toy, Explain::Nothing).unwrap();
    let _case = Case(text, toy);
    let expected = match formula.logic() {
        Logic::Ltl => !naive::has_execution(toy, &formula, formula.root(), false)[0],
        _ => naive::states(toy, &formula, formula.root())[0],
    };
    assert_eq!(verdict.holds, expected);
    assert_eq!(unexplained.holds, expected);
    let has_path = match (formula.logic(), &formula[formula.root()]) {
        (Logic::MuCalculus, _) => true,
        (Logic::Ltl, _) | (_, Node::ForAll(_)) => !expected,
        (_, Node::Exists(_)) => expected,
        _ => !verdict.evidence.is_empty(),
    };
    assert_eq!(!verdict.evidence.is_empty(), has_path);
    replay(toy, &formula, &verdict);
    verdict
}

/// Runs seeded cases, each of which gives a verdict, and makes sure that both verdicts are common.
fn cases(count: u64, case: impl Fn(&mut Rng) -> bool) {
    let count = if cfg!(debug_assertions) { (count / 5).max(count.min(200)) } else { count };
    let satisfied = (0..count).filter(|&seed| case(&mut Rng::with_seed(seed))).count() as u64;
    assert!((count / 8..count * 7 / 8).contains(&satisfied), "{satisfied} of {count} hold");
}

#[test]
fn ltl_agrees_with_its_definition() {
    cases(3000, |rng| {
        let size = rng.usize(1..=5);
        let (mut toy, text) = (random::model(rng, 6, true), random::path(rng, size, false));
        let lasso = confirmed(&mut toy, &text, Explain::WithLasso);
        assert!(lasso.evidence.iter().all(|trace| trace.path.cycle.is_some()));
        confirmed(&mut toy, &text, Explain::Briefly).holds
    });
}

#[test]
fn fairness_assumptions_agree_with_their_definition() {
    cases(200, |rng| {
        let mut part = || random::path(rng, 0, false);
        let text = format!("| ~ & | F G {} G F {} | F G {} G F {} F {}", part(), part(), part(), part(), part());
        confirmed(&mut random::model(rng, 6, true), &text, Explain::Briefly).holds
    });
}

#[test]
fn ctl_agrees_with_its_definition_and_with_the_mu_calculus() {
    cases(3000, |rng| {
        let (mut toy, (text, translation)) = (random::model(rng, 8, true), random::ctl(rng, 5));
        assert_ne!(formula(&text).logic(), Logic::CtlStar);
        let holds = confirmed(&mut toy, &text, Explain::Briefly).holds;
        if toy.total {
            assert_eq!(confirmed(&mut toy, &translation, Explain::Briefly).holds, holds, "{text}");
        }
        holds
    });
}

#[test]
fn ctl_star_agrees_with_its_definition() {
    cases(3000, |rng| confirmed(&mut random::model(rng, 6, true), &random::path(rng, 6, true), Explain::Briefly).holds);
}

#[test]
fn the_mu_calculus_agrees_with_its_definition() {
    cases(6000, |rng| {
        let size = rng.usize(1..=12);
        confirmed(&mut random::model(rng, 10, false), &random::mu(rng, size, &[]), Explain::Briefly).holds
    });
}

#[test]
fn alternating_fixpoints_have_one_verdict_with_and_without_a_play() {
    cases(600, |rng| {
        let body = format!("| & 0 <.> x | & 1 <~a> y & {} [b] z", random::mu(rng, 1, &["x", "y", "z"]));
        let [x, y, z] = [(); 3].map(|()| if rng.bool() { "mu" } else { "nu" });
        let (formula, mut toy) = (formula(&format!("{x} x {y} y {z} z {body}")), random::model(rng, 200, false));
        let holds = check(&formula, &mut toy, Explain::Briefly).unwrap().holds;
        assert_eq!(check(&formula, &mut toy, Explain::Nothing).unwrap().holds, holds, "{x} x {y} y {z} z {body}");
        holds
    });
}

#[test]
fn a_fixpoint_that_loses_one_state_a_round_is_still_decided() {
    for (last, holds) in [(99, false), (0, true)] {
        let next = move |state: u32| vec![edge(if state < 99 { state + 1 } else { last })];
        let mut toy = Toy::new(next, |state, _| state < 99);
        let verdict = check(&formula("nu x mu y | & 0 <.> x <.> y"), &mut toy, Explain::Nothing).unwrap();
        assert_eq!(verdict.holds, holds);
    }
}

#[test]
fn ltl_on_the_fly_agrees_with_labelling_on_larger_models() {
    cases(200, |rng| {
        let (mut toy, text) = (random::model(rng, 3000, false), random::path(rng, 9, false));
        let verdict = check(&formula(&text), &mut toy, Explain::Briefly).unwrap();
        let labelled = check(&formula(&format!("A A {text}")), &mut toy, Explain::Nothing).unwrap();
        assert_eq!(verdict.holds, labelled.holds, "{text}");
        verdict.holds
    });
}

#[test]
fn a_counterexample_to_an_invariant_is_as_short_as_can_be() {
    cases(500, |rng| {
        let mut toy = random::model(rng, 20, true);
        let verdict = confirmed(&mut toy, "G | | 0 1 2", Explain::Briefly);
        let violation = formula("| | 0 1 2");
        let bad = naive::has_execution(&toy, &violation, violation.root(), false);
        let mut rim = vec![StateId::INITIAL];
        for _ in verdict.evidence.iter().flat_map(|trace| &trace.path.steps) {
            assert!(rim.iter().all(|state| !bad[state.index()]));
            rim = rim.iter().flat_map(|&state| toy.graph().edges(state)).map(|edge| edge.target).collect();
        }
        verdict.holds
    });
}

#[test]
fn a_formula_is_satisfiable_if_the_model_of_all_words_has_a_path_for_it() {
    cases(1500, |rng| {
        let text = format!("& {} {}", random::path(rng, 4, false), random::path(rng, 4, false));
        let holds_in = |mut toy: Toy, text: &str| check(&formula(text), &mut toy, Explain::Nothing).unwrap().holds;
        let all_words = Toy::new(|_| (0..8).map(edge).collect(), |state, atom| state >> atom & 1 == 1);
        let found = satisfy(&formula(&text), &Control::new(1, None)).unwrap();
        assert_eq!(found.is_none(), holds_in(all_words, &format!("X ~ {text}")), "{text}");
        let Some([prefix, cycle]) = found else { return false };

        let (start, word, free) = (prefix.len() as u32, [prefix, cycle].concat(), rng.bool());
        let end = word.len() as u32;
        let next = move |state: u32| vec![edge(if state + 1 < end { state + 1 } else { start })];
        let value =
            move |state: u32, atom| word[state as usize].iter().find(|(p, _)| p.0 == atom).map_or(free, |l| l.1);
        assert!(holds_in(Toy::new(next, value), &text), "{text}");
        true
    });
}
