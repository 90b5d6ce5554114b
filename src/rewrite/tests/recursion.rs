//! Recursion that waits on the register stack, against the same recursion through two symbols, which uses frames.

use fastrand::Rng;

use super::Session;

const SIGNATURE: &str = "pr INT . sort S . subsort Int < S . ops e u : -> S . op one : S -> S . op up : S -> S [iter] .
    ops two flip : S S -> S . op three : S S S -> S . op pair : S S -> S [comm] .
    op list : S S -> S [assoc id: e] . op chain : S S -> S [assoc] . op lean : S S -> S [assoc left id: u] .
    op lead : S S -> S [assoc right id: u] . op bag : S S -> S [assoc comm id: e] . op set : S S -> S [assoc comm] .
    vars X Y : S . var N : Nat .
    eq flip(X, Y) = two(Y, X) . eq set(X, X) = X .";
const OPERATORS: [(&str, usize); 16] = [
    ("one", 1),
    ("up", 1),
    ("s_", 1),
    ("two", 2),
    ("flip", 2),
    ("pair", 2),
    ("list", 2),
    ("chain", 2),
    ("lean", 2),
    ("lead", 2),
    ("bag", 2),
    ("set", 2),
    ("_+_", 2),
    ("_-_", 2),
    ("_*_", 2),
    ("three", 3),
];
const LEAVES: [&str; 7] = ["N", "N", "e", "u", "one(N)", "(N rem 3)", "flip(N, u)"];

/// A right side with one call of `@` on each path through its branches.
fn right_side(random: &mut Rng, operators: &[(&str, usize)], depth: usize) -> String {
    if depth == 0 {
        return format!("@(N, {})", ["X", "N", "one(N)", "(N rem 3)"][random.usize(..4)]);
    } else if random.usize(..5) == 0 {
        let [yes, no] = [(); 2].map(|()| right_side(random, operators, depth - 1));
        return format!("if N rem 3 == 0 then {yes} else {no} fi");
    }
    let (name, count) = operators[random.usize(..operators.len())];
    let mut arguments: Vec<String> = (0..count).map(|_| LEAVES[random.usize(..LEAVES.len())].into()).collect();
    arguments[random.usize(..count)] = right_side(random, operators, depth - 1);
    format!("{name}({})", arguments.join(", "))
}

#[test]
fn waiting_changes_neither_results_nor_rewrite_counts() {
    let mut random = Rng::with_seed(11);
    let sides: Vec<String> = (0..600)
        .map(|case| {
            let operators = random.choose_multiple(OPERATORS, 1 + case % 2);
            right_side(&mut random, &operators, 1 + case % 3)
        })
        .collect();
    let mut text = format!("fmod M is {SIGNATURE}");
    for (case, side) in sides.iter().enumerate() {
        for (name, callee) in [("f", "f"), ("g", "h"), ("h", "g")] {
            let side = side.replace('@', &format!("{callee}{case}"));
            text += &format!(" op {name}{case} : Nat S -> S . eq {name}{case}(0, X) = X .");
            text += &format!(" eq {name}{case}(s N, X) = {side} .\n");
        }
    }
    let mut session = Session::new(&(text + " endfm"));
    for (case, side) in sides.iter().enumerate() {
        for arguments in ["1, u", "2, e", "7, 5", "200, 1"] {
            let [waiting, plain] = ["f", "g"].map(|name| {
                session.engine.set_rewrites(0);
                (session.reduce(&format!("{name}{case}({arguments})")), session.engine.rewrites())
            });
            assert_eq!(waiting, plain, "{side} on {arguments}");
        }
    }
}

#[test]
fn a_recursive_result_that_is_used_twice_is_computed_once() {
    let mut session = Session::new(&format!(
        "fmod M is {SIGNATURE} ops twice later branches : Nat -> S .
           eq twice(0) = e . eq twice(s N) = two(twice(N), one(twice(N))) .
           eq later(0) = e . eq later(s N) = two(later(N rem 3), one(N rem 3)) .
           eq branches(0) = e . eq branches(s N) = if N > 1 then list(N, branches(N)) else one(branches(N)) fi .
         endfm"
    ));
    session.expect(&[
        ("twice(2)", "S: two(two(e, one(e)), one(two(e, one(e))))"),
        ("later(6)", "S: two(two(two(e, one(0)), one(1)), one(2))"),
        ("branches(4)", "S: list(3, 2, one(one(e)))"),
    ]);
    session.engine.set_rewrites(0);
    session.reduce("twice(20)");
    assert_eq!(session.engine.rewrites(), 21);
}

#[test]
fn what_waits_survives_the_collection_of_garbage() {
    let mut session = Session::new(
        "fmod M is pr LIST{Nat} . ops sieve : List{Nat} -> List{Nat} . op drop : Nat List{Nat} -> List{Nat} .
           op from : Nat Nat -> List{Nat} . ops sum : List{Nat} -> Nat . vars M N : Nat . var L : List{Nat} .
           eq from(M, N) = if M > N then nil else M from(s M, N) fi .
           eq drop(M, nil) = nil . eq drop(M, N L) = if M divides N then drop(M, L) else N drop(M, L) fi .
           eq sieve(nil) = nil . eq sieve(N L) = (N * 2 ^ 70) sieve(drop(N, L)) .
           eq sum(nil) = 0 . eq sum(N L) = N + sum(L) .
         endfm",
    );
    let sum: u128 = (2..=5000).filter(|n| (2..*n).all(|divisor| n % divisor != 0)).sum();
    session.expect(&[("sum(sieve(from(2, 5000)))", &format!("NzNat: {}", sum << 70))]);
}
