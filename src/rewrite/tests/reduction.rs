use super::Session;
use crate::limits::{Control, StopCause};
use crate::rewrite::Engine;

#[test]
fn owise_comes_last_and_conditions_backtrack() {
    Session::new(
        "fmod M is pr NAT . sort Bag . subsort Nat < Bag .
           op none : -> Bag . op __ : Bag Bag -> Bag [assoc comm id: none] . op pair : Nat Bag -> Bool .
           vars N X Y : Nat . var B : Bag .
           eq pair(N, B) = false [owise] .
           ceq pair(N, X Y B) = true if X + Y = N .
         endfm",
    )
    .expect(&[("pair(9, 1 4 7 5)", "Bool: true"), ("pair(8, 4 1)", "Bool: false"), ("pair(8, 4 4)", "Bool: true")]);
}

#[test]
fn equations_apply_with_extension_and_by_collapse() {
    Session::new(
        "fmod M is sort S . ops a b c d e : -> S . op f : S -> S [iter] .
           op _+_ : S S -> S [assoc comm] . op __ : S S -> S [assoc id: e] . op _*_ : S S -> S [comm id: e] .
           var X : S .
           eq a + b = c . eq a b = b a . eq f^3(X) = X . eq d * X = c .
         endfm",
    )
    .expect(&[
        ("a + b + b + a + a", "S: a + c + c"),
        ("c a a b c", "S: c b a a c"),
        ("f^11(a)", "S: f^2(a)"),
        ("d", "S: c"),
        ("e e", "S: e"),
    ]);
}

#[test]
fn a_part_of_the_subject_is_reduced_again() {
    Session::new(
        "fmod M is sort S . ops a b : -> S . ops f g : S -> S [iter] . op __ : S S -> S [assoc] . var X : S .
           eq a X = g(X) . eq f(f(X)) = g(X) .
         endfm",
    )
    .expect(&[("a a a b", "S: g^3(b)"), ("f^5(b)", "S: g^2(f(b))"), ("true and true and true", "Bool: true")]);
}

#[test]
fn one_sided_identities_survive_at_the_far_end() {
    Session::new(
        "fmod M is sort S . ops a b e : -> S .
           op _<_ : S S -> S [assoc left id: e] . op _>_ : S S -> S [right id: e] . op _&_ : S S -> S [idem] .
         endfm",
    )
    .expect(&[("e < a < e < b < e", "S: a < b < e"), ("(e > a) > e", "S: e > a"), ("(a & a) & a", "S: a")]);
}

#[test]
fn numbers_cross_every_representation() {
    Session::new("fmod M is pr INT . op p : Int -> Int . var N : Nat . eq p(s s N) = N . eq p(- N) = N . endfm")
        .expect(&[
            ("536870911 + 1", "NzNat: 536870912"),
            ("-536870912 - 1", "NzInt: -536870913"),
            ("9223372036854775807 + 1 - 1 == 9223372036854775807", "Bool: true"),
            ("p(2 ^ 64 + 1)", "NzNat: 18446744073709551615"),
            ("p(536870913) == 536870911", "Bool: true"),
            ("p(-7)", "NzNat: 7"),
            ("p(1)", "Int: p(1)"),
            ("2 + X:Nat + 3", "NzNat: X:Nat + 5"),
            ("s s (s X:Nat)", "NzNat: s_^3(X:Nat)"),
            ("7 quo 0", "[Int]: 7 quo 0"),
        ]);
}

#[test]
fn memberships_give_sorts_to_numbers_constants_and_parts() {
    Session::new(
        "fmod M is pr NAT . sorts Even List Sorted . subsort Even < NzNat . subsort Nat < Sorted < List .
           op __ : List List -> List [assoc] . op c : -> List . op half : Even -> Nat . op rest : List -> Bool .
           vars N M : Nat . var L : Sorted . var E : Even .
           mb s s 0 : Even . mb s s E : Even .
           mb c : Sorted .
           cmb N M : Sorted if N <= M .
           cmb N M L : Sorted if N <= M /\\ M L : Sorted .
           eq half(E) = E quo 2 .
           eq rest(N L) = true .
         endfm",
    )
    .expect(&[
        ("half(3 + 5)", "Even: 4"),
        ("half(1000000)", "Even: 500000"),
        ("half(3)", "[List]: half(3)"),
        ("c", "Sorted: c"),
        ("1 2 3", "Sorted: 1 2 3"),
        ("rest(9 1 2)", "Bool: true"),
        ("rest(9 2 1)", "Bool: rest(9 2 1)"),
    ]);
}

#[test]
fn floats_leave_machine_arithmetic_at_its_edges() {
    Session::new(
        "fmod M is pr FLOAT . vars X Y : Float . ops sum product : Float Float -> Float .
           op ratio : Float Float ~> Float . op less : Float Float -> Bool .
           eq sum(X, Y) = X + Y . eq product(X, Y) = X * Y . eq ratio(X, Y) = X / Y . eq less(X, Y) = X < Y .
         endfm",
    )
    .expect(&[
        ("sum(1.5, 0.25) - 0.5", "FiniteFloat: 1.25"),
        ("product(-1.0, 0.0) == 0.0", "Bool: true"),
        ("product(1.0e+200, 1.0e+200)", "Float: Infinity"),
        ("ratio(1.0, Infinity)", "FiniteFloat: 0.0"),
        ("ratio(1.0, 0.0)", "[Float]: 1.0 / 0.0"),
        ("less(-2.0, -1.0) and not less(1.0, 1.0) and 1.0 >= 1.0", "Bool: true"),
        ("less(1.0, Z:Float)", "Bool: 1.0 < Z:Float"),
    ]);
}

#[test]
fn long_strings_and_numbers_keep_every_word() {
    let mut session = Session::new("fmod M is pr STRING . pr INT . endfm");
    let text = "abcdefghijklmnopqrstuvwxyz0123";
    for (cut, end) in (14..24).flat_map(|cut| (cut..cut + 6).map(move |end| (cut, end))) {
        let joined = session.reduce(&format!("{:?} + {:?}", &text[..cut], &text[cut..end]));
        assert_eq!(joined, session.reduce(&format!("{:?}", &text[..end])), "{cut}, {end}");
    }
    for bits in [63, 64, 95, 96, 127, 128, 159, 160, 191, 192, 1000] {
        let expected = (dashu_int::UBig::ONE << bits) * 3u8 + 1u8;
        session.expect(&[(&format!("(1 - 2 ^ {bits}) * -3 + 4"), &format!("NzNat: {expected}"))]);
    }
}

#[test]
fn a_part_of_a_string_is_cut_at_any_offset() {
    let mut session = Session::new("fmod M is pr STRING . endfm");
    for text in ["", "a", "abcd", "abcdefghijk"] {
        session.expect(&[(&format!("length({text:?}) == {}", text.len()), "Bool: true")]);
        for (start, most) in (0..14).flat_map(|start| (0..14).map(move |most| (start, most))) {
            let expected: String = text.chars().skip(start).take(most).collect();
            let part = session.reduce(&format!("substr({text:?}, {start}, {most})"));
            assert_eq!(part, session.reduce(&format!("{expected:?}")), "{text}, {start}, {most}");
        }
    }
    session.expect(&[
        (r#"substr("abc", 1, 2 ^ 70)"#, r#"String: "bc""#),
        (r#"substr("abc", 2 ^ 62, 2 ^ 62)"#, r#"String: """#),
        (r#"substr("abc", N:Nat, 1)"#, r#"String: substr("abc", N:Nat, 1)"#),
        ("length(S:String)", "Nat: length(S:String)"),
    ]);
}

#[test]
fn a_boolean_ring_of_thousands_of_monomials_is_multiplied_out() {
    Session::new(
        "fmod M is pr NAT . ops p any none : Nat -> Bool . var N : Nat .
           eq any(0) = p(0) . eq any(s N) = any(N) or p(s N) .
           eq none(0) = not p(0) . eq none(s N) = none(N) and not p(s N) .
         endfm",
    )
    .expect(&[("any(10) xor none(10)", "Bool: true"), ("any(10) == any(9)", "Bool: false")]);
}

#[test]
fn lazy_arguments_are_reduced_only_when_they_come_out() {
    Session::new(
        "fmod M is pr NAT . sort Stream . op _:_ : Nat Stream -> Stream [strat (1 0)] .
           op from : Nat -> Stream . op at : Nat Stream -> Nat . op loop : -> Nat . vars N M : Nat . var S : Stream .
           eq from(N) = N : from(N + 1) .
           eq at(0, N : S) = N . eq at(s M, N : S) = at(M, S) .
           eq loop = s loop .
         endfm",
    )
    .expect(&[
        ("from(1 + 1)", "Stream: 2 : from(1 + 2)"),
        ("at(100, from(0))", "NzNat: 100"),
        ("if 1 < 2 then 5 else loop fi", "NzNat: 5"),
        ("if B:Bool then 1 + 1 else 0 fi", "Nat: if B:Bool then 2 else 0 fi"),
    ]);
}

#[test]
fn shared_subterms_and_memo_are_not_exponential() {
    Session::new(
        "fmod M is pr NAT . op double : Nat -> Nat . op fib : Nat -> Nat [memo] . var N : Nat .
           eq double(0) = 1 . eq double(s N) = double(N) + double(N) .
           eq fib(0) = 0 . eq fib(1) = 1 . eq fib(s s N) = fib(s N) + fib(N) .
         endfm",
    )
    .expect(&[("double(70)", "NzNat: 1180591620717411303424"), ("fib(90)", "NzNat: 2880067194370816120")]);
}

#[test]
fn a_very_deep_term_reduces_and_compares() {
    // Unoptimised stack frames are some thirty times larger.
    let depth = if cfg!(debug_assertions) { 20_000 } else { 1_000_000 };
    Session::new(
        "fmod M is pr NAT . sort P . op z : -> P . op n : P -> P . op _&_ : P P -> P [comm] .
           ops up up' : Nat -> P . op depth : P -> Nat . var N : Nat . vars X Y : P .
           eq up(0) = z . eq up(s N) = n(up(N)) . eq up'(N) = up(N) .
           eq depth(z) = 0 . eq depth(n(X)) = s depth(X) . eq depth(X & Y) = depth(X) + depth(Y) .
         endfm",
    )
    .expect(&[
        (&format!("depth(up({depth}) & up(s {depth}))"), &format!("NzNat: {}", 2 * depth + 1)),
        (&format!("up({depth}) == up'({depth})"), "Bool: true"),
    ]);
}

#[test]
fn an_endless_reduction_stops_and_names_its_equation() {
    let mut session = Session::new("fmod M is pr NAT . op f : Nat -> Nat . var N : Nat . eq f(N) = f(N + 1) . endfm");
    let (term, control) = (session.build("f(0)"), Control::new(1, None));
    let mut engine = Engine::new(session.engine.program().clone(), control.clone());
    let stop = std::thread::scope(|scope| {
        scope.spawn(|| {
            while control.progress().rewrites.load(std::sync::atomic::Ordering::Relaxed) == 0 {
                std::thread::yield_now();
            }
            control.stop(StopCause::Timeout);
        });
        engine.reduce(term).unwrap_err()
    });
    assert_eq!(*stop.cause(), StopCause::Timeout);
    assert!(stop.hint().unwrap().contains("f(N) = f(N + 1)"), "{stop:?}");
}

#[test]
fn an_equation_gives_a_variable_one_element_before_it_gives_it_none() {
    let mut session = Session::new(
        "fmod M is sorts S R . ops a b c nil : -> S . vars X Y Z : S .
           op __ : S S -> S [assoc id: nil] . op _+_ : S S -> S [assoc comm id: nil] .
           op r : S S -> R . ops list tested marked bag : S -> R .
           eq list(X Y) = r(X, Y) .
           ceq tested(X Y) = r(X, Y) if X =/= c .
           eq marked(X b Y Z) = r(X, Y) .
           eq bag(X + Y) = r(X, Y) .
         endfm",
    );
    session.expect(&[
        ("list(a)", "R: r(a, nil)"),
        ("list(a b c)", "R: r(a, b c)"),
        ("tested(a)", "R: r(a, nil)"),
        ("tested(a b)", "R: r(nil, a b)"),
        ("marked(b b c)", "R: r(nil, b)"),
        ("bag(a)", "R: r(a, nil)"),
        ("bag(a + b + c)", "R: r(a, b + c)"),
    ]);
}

#[test]
fn initial_equality_takes_apart_what_no_equation_can_change() {
    let mut session = Session::new(
        "fmod M is pr INITIAL-EQUALITY-PREDICATE . sorts S T . ops a b : -> S . vars X Y Z : S .
           op f : S S -> T . ops g h : S -> S . op i : S -> S [iter] . op c : S S -> S [comm] .
           op _+_ : S S -> S [assoc comm] . op _;_ : S S -> S [assoc] .
           eq h(a) = b .
         endfm",
    );
    for (text, expected) in [
        ("f(X, a) .=. f(b, Y)", "X .=. b and Y .=. a"),
        ("f(X, a) .=. f(b, b)", "false"),
        ("g(X) .=. h(b)", "false"),
        ("X .=. g(X)", "false"),
        ("i^3(X) .=. i(Y)", "i^2(X) .=. Y"),
        ("c(X, Y) .=. c(Z, X)", "Y .=. Z"),
        ("c(X, Y) .=. c(a, b)", "X .=. a and Y .=. b or X .=. b and Y .=. a"),
        ("X + Y + a .=. Z + a + X", "Y .=. Z"),
        ("X + a .=. X + Y + a", "false"),
        ("g(X) ; Z .=. g(Y) ; X", "X .=. Y and Z .=. X"),
        ("X ; a .=. Y ; b", "false"),
    ] {
        let (result, expected) = (session.reduce(text), session.reduce(expected));
        assert_eq!(session.print(result), session.print(expected), "reducing {text}");
    }
    for text in ["h(X) .=. g(Y)", "h(X) .=. h(Y)", "X + a .=. Y + b"] {
        let (term, result) = (session.build(text), session.reduce(text));
        assert_eq!(session.print(result), session.print(term));
    }
}
