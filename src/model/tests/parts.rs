//! A `matchrew` with one part is suspended in a model, and gets its context at once in a search for solutions.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{label, listing, problem, request, term};
use crate::limits::Control;
use crate::model::{Kripke, StateId};
use crate::module::testing;
use crate::rewrite::Engine;
use crate::strategy::{Order, Solutions};

const SHAPES: &str = "
    mod SHAPES is
      pr INT .
      sorts Good S . subsort Good < S .
      ops a b c nil none : -> S .
      op n : Int -> S .
      op __ : S S -> S [assoc id: nil] .
      op _;_ : S S -> S [assoc comm id: none] .
      op _&_ : S S -> S [assoc] .
      op _|_ : S S -> S [comm] .
      op up : S -> S [iter] .
      op f : S S -> S .
      op box : S -> S [frozen] .
      op hold : S S -> S [strat (1 0)] .
      op twice : S -> S .
      vars X Y Z : S . var N : Int .
      mb f(b, X) : Good .
      eq twice(X) = X X .
      eq c ; c = c .
      eq f(c, c) = a .
      rl [r] : a => b . rl [r] : a => nil . rl [r] : a => b ; c . rl [r] : b => c . rl [r] : b a => c & c .
      rl [r] : n(N) => n(N + 1) .
      rl [put] : a => X [nonexec] .
    endm";

const SUBJECTS: [&str; 15] = [
    "X",
    "X s.t. a Y := X",
    "X s.t. b ; Y := X",
    "X s.t. f(Y, Z) := X /\\ Y =/= Z",
    "X s.t. Y := twice(X) /\\ Y =/= nil",
    "b X",
    "Y X b",
    "X ; Y",
    "f(X, Z) ; Y",
    "X & Y",
    "X | Y",
    "up(X)",
    "f(Y, X) s.t. f(Y, X) : Good",
    "f(X, X)",
    "hold(Y, X)",
];

fn random_term(rng: &mut Rng, depth: u32) -> String {
    let choice = if depth == 0 { rng.usize(..5) } else { rng.usize(3..14) };
    let mut part = || random_term(rng, depth - 1);
    match choice {
        0..5 => ["a", "c", "n(-2)", "b", "a"][choice].into(),
        5..10 => format!("({} {} {})", part(), ["", "", ";", "&", "|"][choice - 5], part()),
        10 => format!("up({})", part()),
        11 => format!("box({})", part()),
        12 => format!("f({}, {})", part(), part()),
        _ => format!("hold({}, {})", part(), part()),
    }
}

#[test]
fn a_model_ends_in_the_terms_that_are_the_solutions() {
    let mut solved = [0; SUBJECTS.len()];
    for seed in 0..if cfg!(debug_assertions) { 900 } else { 4500 } {
        let (mut rng, index) = (Rng::with_seed(seed), seed as usize % SUBJECTS.len());
        let (initial, subject) = (random_term(&mut rng, 3), SUBJECTS[index]);
        let put = if subject.contains('Y') { "put[X <- Y]" } else { "r" };
        let part = ["r", "r", put, "(r ; r)", "(idle | r)", "(amatchrew Z by Z using top(r))"][rng.usize(..6)];
        let strategy = format!("{}matchrew {subject} by X using {part}", ["", "x", "a", "a"][rng.usize(..4)]);
        let problem = problem(SHAPES, &request(&initial, &strategy), 1);

        let mut model = problem.model(None, &[]).unwrap();
        model.explore().unwrap();
        let ends = model.graph().all_edges().iter().filter(|&&edge| label(&model, edge) == "solution");
        let found: BTreeSet<String> = ends.map(|edge| term(&model, edge.target)).collect();

        let (module, mut engine) = (problem.module(), Engine::new(problem.program().clone(), Control::new(1, None)));
        let parsed = testing::strategy(module, &strategy);
        let mut search = Solutions::new(&mut engine, model.term(StateId::INITIAL), &parsed, Order::Fair).unwrap();
        let results = std::iter::from_fn(|| search.next(&mut engine).unwrap());
        let expected = results.map(|it| testing::print(module, &problem.program().store().to_pattern(it))).collect();
        assert_eq!(found, expected, "{initial} using {strategy}");
        solved[index] += found.len();
    }
    assert!(solved.iter().all(|&count| count > 0), "some pattern never led to a solution: {solved:?}");
}

#[test]
fn a_part_is_put_back_among_what_its_match_left() {
    let steps = |initial, strategy| {
        let lines = listing(&mut problem(SHAPES, &request(initial, strategy), 1).model(None, &[]).unwrap());
        lines[1..].iter().map(|line| line.split_once(':').unwrap().0).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(steps("box(c b a b)", "amatchrew X s.t. b a := X by X using top(r)"), "box(c (c & c) b)");
    assert_eq!(steps("a ; b ; c", "xmatchrew a ; X s.t. X = b by X using r"), "a ; c");
    assert_eq!(steps("f(c, b)", "matchrew f(Y, X) by X using r"), "a");
    assert_eq!(steps("up^3(b)", "amatchrew up(X) s.t. X = b by X using r"), "up^3(c)");
}
