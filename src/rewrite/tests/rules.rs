use super::Session;
use crate::limits::Control;
use crate::module::testing;
use crate::rewrite::{Engine, RuleId, Run};
use crate::term::Term;

fn successors(session: &mut Session, text: &str) -> Vec<String> {
    let (subject, program, mut found) = (session.reduce(text), session.engine.program().clone(), Vec::new());
    session.engine.successors(program.rules(), subject, &[], false, &mut found).unwrap();
    let mut results: Vec<String> = found.iter().map(|step| session.print(step.result)).collect();
    results.sort();
    results.dedup();
    results
}

#[test]
fn rules_apply_everywhere_but_under_frozen_arguments() {
    let mut session = Session::new(
        "mod M is sort S . ops a b c : -> S . op f : S S -> S [frozen (2)] . op __ : S S -> S [assoc] .
           rl a => b . rl b b => c . eq f(b, b) = c .
         endm",
    );
    assert_eq!(successors(&mut session, "f(a, a)"), ["f(b, a)"]);
    assert_eq!(successors(&mut session, "f(a, b) b b b"), ["c b b b", "f(a, b) b c", "f(a, b) c b"]);
}

#[test]
fn a_rest_variable_that_is_dropped_takes_every_part() {
    let mut session = Session::new(
        "mod M is sort S . ops a b c d none : -> S . op __ : S S -> S [assoc comm id: none] . var X : S .
           rl a X => d . rl b X => d X .
         endm",
    );
    assert_eq!(successors(&mut session, "a b c"), ["a c d", "b c d", "b d", "c d", "d"]);
}

#[test]
fn rewriting_conditions_search() {
    let mut session = Session::new(
        "mod M is pr NAT . sorts S T . op c : Nat -> S . op t : S -> T [frozen] . op got : Nat -> T . var N : Nat .
           crl c(N) => c(N + 1) if N < 4 .
           crl t(X:S) => got(N) if X:S => c(N) /\\ 2 divides N .
         endm",
    );
    assert_eq!(successors(&mut session, "t(c(0))"), ["got(0)", "got(2)", "got(4)"]);
}

#[test]
fn a_rule_in_a_lazy_argument_leaves_it_unreduced() {
    let mut session = Session::new(
        "mod M is pr NAT . sort S . op hold : S -> S [strat (0)] . op c : Nat -> S . rl c(N:Nat) => c(N:Nat + 1) . endm",
    );
    assert_eq!(successors(&mut session, "hold(c(1))"), ["hold(c(1 + 1))"]);
}

#[test]
fn remembered_parts_change_neither_results_nor_counts() {
    let mut session = Session::new(
        "mod M is pr NAT . sorts Tags Cell Soup . subsort Nat < Tags . subsort Cell < Soup .
           op no : -> Tags . op _;_ : Tags Tags -> Tags [assoc comm id: no] . op c : Nat Tags -> Cell .
           op __ : Soup Soup -> Soup [assoc comm] . op next : Nat -> Nat . vars I J N : Nat . vars T U : Tags .
           eq next(N) = (N * N + 1) rem 5 .
           rl c(I, N ; T) c(J, U) => c(I, T) c(J, next(N + I) ; U) .
         endm",
    );
    let (program, mut states) =
        (session.engine.program().clone(), vec![session.reduce("c(0, 1 ; 2) c(1, 3) c(2, no)")]);
    let expand = |engine: &mut Engine, state| {
        let (before, mut found) = (engine.rewrites(), Vec::new());
        engine.successors(program.rules(), state, &[], false, &mut found).unwrap();
        (found, engine.rewrites() - before)
    };
    let mut next = 0;
    while let Some(&state) = states.get(next) {
        let (warm, cold) = (
            expand(&mut session.engine, state),
            expand(&mut Engine::new(program.clone(), Control::new(1, None)), state),
        );
        assert_eq!(warm, cold, "{}", session.print(state));
        for step in warm.0 {
            states.extend((!states.contains(&step.result)).then_some(step.result));
        }
        next += 1;
    }
    assert!(states.len() > 100, "too few states to fill the caches");
}

#[test]
fn rewrite_is_fair_to_rules_and_frewrite_to_positions() {
    let mut session = Session::new(
        "mod M is pr NAT . sort S . op c : Nat Nat -> S . op p : S S -> S . vars M N : Nat .
           rl c(M, N) => c(s M, N) . rl c(M, N) => c(M, s N) .
         endm",
    );
    let start = session.reduce("p(c(0, 0), c(0, 0))");
    let mut steps = |gas, limits: &[u64]| {
        let mut run = Run::new(start, gas);
        let terms: Vec<_> =
            limits.iter().map(|&limit| run.advance(&mut session.engine, Some(limit)).unwrap()).collect();
        terms.into_iter().map(|term| session.print(term)).collect::<Vec<_>>()
    };
    assert_eq!(steps(None, &[3, 1]), ["p(c(2, 1), c(0, 0))", "p(c(2, 2), c(0, 0))"]);
    assert_eq!(steps(Some(1), &[1, 1, 2]), ["p(c(1, 0), c(0, 0))", "p(c(1, 0), c(0, 1))", "p(c(2, 0), c(0, 2))"]);
}

#[test]
fn frewrite_delivers_every_message_and_then_applies_one_other_rule() {
    let mut session = Session::new(
        "mod M is inc CONFIGURATION . pr NAT .
           ops a b c : -> Oid . op log : Oid Nat -> Object [object] .
           ops again once : Oid Nat -> Msg [msg] . op die : Oid -> Msg [msg] . op plain : Oid Nat -> Msg .
           var O : Oid . vars L N : Nat .
           rl log(O, L) again(O, N) => log(O, 10 * L + N) again(O, s N) .
           rl log(O, L) once(O, N) => log(O, 10 * L + N) .
           rl log(O, L) once(O, N) => log(O, 10 * L) .
           rl log(O, L) plain(O, N) => log(O, 10 * L + N) .
           rl log(O, L) die(O) => none .
         endm",
    );
    for (start, rounds, expected) in [
        (
            "log(a, 0) log(b, 0) again(a, 1) again(a, 5) again(b, 3) again(c, 4)",
            2,
            "log(a, 1526) log(b, 34) again(a, 3) again(a, 7) again(b, 5) again(c, 4)",
        ),
        ("log(a, 0) once(a, 1) once(a, 2) once(a, 3) once(a, 3)", 1, "log(a, 1030)"),
        ("log(a, 0) plain(a, 2) plain(a, 3) once(a, 1)", 1, "log(a, 12) plain(a, 3)"),
        ("log(a, 0) die(a) once(a, 1)", 1, "once(a, 1)"),
        ("log(a, 0) die(a)", 5, "(none).Configuration"),
    ] {
        let (start, expected) = (session.reduce(start), session.reduce(expected));
        let result = Run::new(start, Some(1)).advance(&mut session.engine, Some(rounds)).unwrap();
        assert_eq!(session.print(result), session.print(expected));
    }
}

#[test]
fn rewriting_conditions_nest_deeper_than_a_stack() {
    let mut session = Session::new(
        "mod M is pr NAT . sort S . op f : Nat -> S . op done : -> S . var N : Nat .
           rl f(0) => done . crl f(s N) => done if f(N) => done .
         endm",
    );
    let start = session.reduce("f(100000)");
    let result = Run::new(start, None).advance(&mut session.engine, None).unwrap();
    assert_eq!(session.print(result), "done");
}

#[test]
fn a_subterm_without_rewrites_is_skipped_only_where_it_has_none() {
    let mut session = Session::new(
        "mod M is pr COUNTER . sort S . op pair : S S -> S . op f : Nat -> S . vars N M : Nat .
           crl f(N) => f(M) if N < M [nonexec] .
         endm",
    );
    let (program, subject) = (session.engine.program().clone(), session.reduce("pair(f(3), f(5))"));
    let scope: Vec<_> = testing::term(&session.module, "M").variables().cloned().collect();
    let rules = program.rule_set(&[RuleId(0)], &scope, true).unwrap();
    for (bound, expected) in [(2, 0), (4, 1), (6, 2)] {
        let mut found = Vec::new();
        session.engine.successors(&rules, subject, &[Term::number(bound)], false, &mut found).unwrap();
        assert_eq!(found.len(), expected);
    }
    let (subject, mut found) = (session.reduce("pair(f(counter), f(5))"), Vec::new());
    for _ in 0..3 {
        session.engine.successors(program.rules(), subject, &[], false, &mut found).unwrap();
    }
    let result = Run::new(subject, None).advance(&mut session.engine, None).unwrap();
    assert_eq!((found.len(), session.print(result).as_str()), (0, "pair(f(0), f(5))"));
}

#[test]
fn rules_reach_into_ill_sorted_terms_and_those_that_hide_one() {
    let mut session = Session::new(
        "mod M is sorts Atom Cell Row . subsorts Atom Cell < Row .
           ops a b : -> Atom . op cell : Atom -> Cell . op __ : Row Row -> Row [assoc] .
           op _;_ : [Row] [Row] -> Row [assoc] . op _&_ : Row Row -> Row [assoc] . op pack : Atom -> Cell .
           mb pack(X:Row) : Cell .
           rl a a => b .
         endm",
    );
    assert_eq!(successors(&mut session, "cell(a) cell(a a)"), ["cell(a) cell(b)"]);
    assert_eq!(successors(&mut session, "cell(a) ; cell(a a)"), ["cell(a) ; cell(b)"]);
    assert_eq!(successors(&mut session, "b & pack(a a)"), ["b & pack(b)"]);
    assert_eq!(successors(&mut session, "b (b & (a a))"), ["b b & b"]);
}
