//! Ropes and compaction against plain vectors.

use std::collections::BTreeMap;

use super::Session;
use crate::module::testing;
use crate::rewrite::Matches;
use crate::term::{Extent, Heap, Nodes, Order, Piece, Term};

const COLLECTIONS: &str = "fmod M is pr NAT . sorts NeList List Bag . subsort Nat < NeList < List . subsort Nat < Bag .
    op nil : -> List . op __ : List List -> List [assoc id: nil] .
    op __ : NeList List -> NeList [ditto] . op __ : List NeList -> NeList [ditto] .
    op none : -> Bag . op _;_ : Bag Bag -> Bag [assoc comm id: none] .
  endfm";

#[test]
fn random_operations_on_big_collections_agree_with_vectors() {
    let session = Session::new(COLLECTIONS);
    let mut heap = Heap::new(session.engine.program().store.clone());
    for (name, sorted) in [("__", false), ("_;_", true)] {
        let symbol = session.module.signature.symbols_named(name).iter().copied().max().unwrap();
        let (mut random, mark) = (fastrand::Rng::with_seed(7), heap.mark());
        let (mut term, mut model) = (heap.store().identity(symbol), Vec::new());
        for round in 0..3000 {
            let size = [1, 1, 1, 2, 20, 300][random.usize(..6)];
            let opened = heap.open_collection(symbol, term, false);
            if model.len() < size || random.usize(..2500) > model.len() {
                let new: Vec<Term> = (0..size).map(|_| Term::number(random.u32(..5000))).collect();
                let (part, in_front) = (heap.apply(symbol, &new), random.bool());
                term = heap.apply(symbol, &if in_front { [part, term] } else { [term, part] });
                model = if in_front { [new, model].concat() } else { [model, new].concat() };
            } else if sorted {
                let mut taken = random.choose_multiple(0..model.len() as u32, size);
                taken.sort_unstable();
                term = heap.without(opened, &taken);
                taken.iter().rev().for_each(|&index| _ = model.remove(index as usize));
            } else {
                let from = [0, size, random.usize(..=size)][random.usize(..3)];
                let to = model.len() - (size - from);
                (term, model) = (heap.slice(opened, from, to), model[from..to].to_vec());
            }
            if sorted {
                model.sort_unstable();
                let opened = heap.open_collection(symbol, term, false);
                let from = random.usize(..=model.len());
                let repeat = (from..model.len().saturating_sub(1)).find(|&index| model[index] == model[index + 1]);
                assert_eq!(heap.next_repeat(opened, from), repeat);
            }
            if round % 16 == 0 {
                heap.compact(mark, std::slice::from_mut(&mut term));
            }
            let flat = heap.of_elements(symbol, &model, false);
            assert!(heap.equal(term, flat) && heap.order(term, flat).is_eq(), "{name}, round {round}");
            assert_eq!(heap.header(term).sort(), heap.header(flat).sort());
            assert_eq!(heap.intern(term), heap.intern(flat));
        }
    }
}

#[test]
fn grafts_agree_with_building_from_the_elements() {
    let mut session = Session::new(
        "fmod M is pr NAT . sorts Cell Odd NeAll All . subsorts Nat Cell Odd < NeAll < All .
           op cell : Nat Nat -> Cell . op flag : Nat -> Odd . op flag : NzNat -> Cell . op bad : Nat -> [All] .
           op bag : All All -> All [assoc comm id: cell(0, 0)] . op bag : NeAll All -> NeAll [ditto] .
           op list : All All -> All [assoc id: cell(0, 0)] . op list : Cell Cell -> Cell [ditto] .
           op chain : All All -> All [assoc] . op chain : NeAll All -> NeAll [ditto] . op chain : All NeAll -> NeAll [ditto] .
           op run : Cell Cell -> Cell [assoc] . op run : Nat Nat -> Nat [ditto] . op any : -> All .
         endfm",
    );
    let cells = (0..12).map(|n| format!("cell({}, {})", n / 3, n % 3));
    let others = ["flag(0)", "flag(1)", "flag(2)", "0", "7", "bad(1)", "any"].map(String::from);
    let terms: Vec<Term> = cells.chain(others).map(|text| session.reduce(&text)).collect();
    let [bag, lists @ ..] = ["bag", "list", "chain", "run"].map(|name| session.module.signature.symbols_named(name)[0]);
    let (mut heap, mut random) = (Heap::new(session.engine.program().store.clone()), fastrand::Rng::with_seed(5));
    let mut grafted = 0;
    for round in 0..20000 {
        // A narrow choice makes it likely that all the elements are of one sort.
        let choice = &terms[if random.bool() { 0 } else { random.usize(..terms.len() - 1) }..];
        let mut some = |count, from: &[Term]| (0..count).map(|_| from[random.usize(..from.len())]).collect::<Vec<_>>();
        let (old, new) = (some(3 + round % 7, &choice[1..]), some(round % 4, choice));
        let symbol = lists.get(random.usize(..6)).copied().unwrap_or(bag);
        let whole = heap.apply(symbol, &old);
        let whole = if round % 5 == 0 { whole } else { heap.intern(whole) };
        let old = heap.counted(whole).to_vec();
        let (from, to) = (random.usize(..old.len() - 1), random.usize(..3));
        let (built, expected) = if symbol == bag {
            let taken = random.choose_multiple(0..old.len(), to);
            let kept = (0..old.len()).filter(|index| !taken.contains(index)).map(|index| old[index]);
            (heap.exchange(whole, taken.iter().copied(), &new), kept.chain(new).collect())
        } else {
            let middle = new.iter().map(|&term| Piece::New(term));
            let pieces = [Piece::Kept(0, from)].into_iter().chain(middle).chain([Piece::Kept(from + to, old.len())]);
            (heap.splice(whole, pieces), [&old[..from], &new, &old[from + to..]].concat())
        };
        let (Some(built), expected) = (built, heap.apply(symbol, &expected)) else { continue };
        assert_eq!(heap.counted(built), heap.counted(expected), "round {round}");
        assert_eq!(heap.header(built).sort(), heap.header(expected).sort(), "round {round}");
        grafted += 1;
    }
    assert!(grafted > 15000, "only {grafted} grafts");
}

#[test]
fn a_shared_sequence_of_any_length_gives_every_pair_of_neighbours() {
    let mut session = Session::new(
        "fmod M is pr NAT . sorts Cell Row . subsorts Nat Cell < Row .
           op wall : -> Cell . op cell : Nat Nat -> Cell . op nil : -> Row . op __ : Row Row -> Row [assoc id: nil] .
           vars L R : Row . vars M N : Nat .
         endfm",
    );
    let (program, mut random) = (session.engine.program().clone(), fastrand::Rng::with_seed(3));
    let cases = [
        ("L wall cell(1, N) R", ["wall", "cell(1"]),
        ("L cell(M, 0) wall R", [", 0)", "wall"]),
        ("L cell(0, M) cell(N, 1) R", ["cell(0", ", 1)"]),
        ("L wall R", ["wall", ""]),
    ];
    for length in (2..8).chain(62..68).chain(126..132) {
        let kinds = ["wall", "cell(0, 0)", "cell(0, 1)", "cell(1, 0)", "cell(1, 1)", "7"];
        let row: Vec<&str> = (0..length).map(|_| kinds[random.usize(..kinds.len())]).collect();
        let subject = session.reduce(&row.join(" "));
        for (pattern, [first, second]) in cases {
            let query = program.query(&[testing::term(&session.module, pattern)], &[], &[], Extent::Top.into());
            let mut found = Matches::default();
            session.engine.matches(&query.unwrap(), &[subject], &[], usize::MAX, &mut found).unwrap();
            let fits = |&at: &usize| row[at].contains(first) && row.get(at + 1).unwrap_or(&"").contains(second);
            assert_eq!(found.len(), (0..length).filter(fits).count(), "{pattern} in {row:?}");
        }
    }
}

#[test]
fn a_known_element_is_found_at_each_of_its_places_in_a_long_sequence() {
    let mut session = Session::new(
        "fmod M is pr LIST{Nat} . op row : Nat -> List{Nat} . op place : Nat Nat List{Nat} -> Nat .
           vars M N : Nat . vars L R : List{Nat} .
           eq row(0) = nil . eq row(s N) = row(N) (2 ^ 64 + N rem 150) .
           ceq place(N, M, L N R) = size(L) if size(L) >= M . eq place(N, M, L) = 1000 [owise] .
         endfm",
    );
    for (element, least) in [0, 1, 99, 149, 150].into_iter().flat_map(|n| [0, 1, 128, 301, 399].map(|m| (n, m))) {
        let expected = (least..400).find(|index| index % 150 == element).unwrap_or(1000);
        let place = session.reduce(&format!("place(2 ^ 64 + {element}, {least}, row(400))"));
        assert_eq!(place, Term::number(expected), "{element} from {least} on");
    }
}

#[test]
fn equations_are_chosen_by_the_first_element_of_a_sequence() {
    let mut session = Session::new(
        "fmod M is pr NAT . sorts Op Code . subsorts Nat Op < Code .
           ops push pop stop : -> Op . op jump : Nat -> Op . op nil : -> Code . op __ : Code Code -> Code [assoc id: nil] .
           op _;_ : Code Code -> Code [assoc] . ops kind lone : Code -> Nat . vars C D : Code . var N : Nat .
           eq kind(push C) = 1 . eq kind(jump(N) pop C) = 2 . eq kind(stop) = 3 . eq kind(nil) = 4 .
           eq kind(pop ; C) = 5 . eq kind(C stop pop) = 6 . eq kind(s N C) = 7 . eq kind(C) = 0 [owise] .
           eq lone(push pop C) = 1 .
         endfm",
    );
    let codes = ["pop push", "push", "jump(3) pop", "stop", "nil", "pop ; push", "stop pop", "4 push"];
    for (kind, code) in codes.into_iter().enumerate() {
        assert_eq!(session.reduce(&format!("kind({code})")), Term::number(kind as u32), "{code}");
    }
    session.expect(&[
        ("kind(push stop stop)", "NzNat: 1"),
        ("kind(jump(3) stop pop)", "NzNat: 6"),
        ("kind(jump(3))", "Zero: 0"),
        ("kind((pop ; push) stop)", "Zero: 0"),
        ("lone(push pop)", "NzNat: 1"),
        ("lone(pop push)", "Nat: lone(pop push)"),
    ]);
}

#[test]
fn a_long_bag_is_searched_by_whatever_is_known_of_an_element() {
    let mut session = Session::new(
        "fmod M is pr NAT . sorts Id Cell Grid . subsort Cell < Grid .
           op id : Nat Nat -> Id . op cell : Id Nat -> Cell . op none : -> Grid . op __ : Grid Grid -> Grid [assoc comm id: none] .
           op grid : Nat -> Grid . ops row column value : Nat Grid -> Nat . vars N R C V : Nat . var G : Grid .
           eq grid(0) = none . eq grid(s N) = cell(id(N quo 20, N rem 20), N rem 7) grid(N) .
           eq row(R, cell(id(R, C), V) G) = s row(R, G) . eq row(R, G) = 0 [owise] .
           eq column(C, cell(id(R, C), V) G) = s column(C, G) . eq column(C, G) = 0 [owise] .
           eq value(V, cell(id(3, C), V) G) = C + value(V, G) . eq value(V, G) = 0 [owise] .
         endfm",
    );
    session.expect(&[
        ("row(7, grid(600))", "NzNat: 20"),
        ("row(30, grid(600))", "Zero: 0"),
        ("column(19, grid(600))", "NzNat: 30"),
        ("value(0, grid(600))", "NzNat: 30"),
        ("row(2, grid(50) grid(50))", "NzNat: 20"),
    ]);
}

#[test]
fn a_soup_of_many_symbols_gives_every_pair_that_a_pattern_joins() {
    let names: Vec<String> = (0..70).map(|index| format!("m{index}")).collect();
    let mut session = Session::new(&format!(
        "fmod M is pr NAT . sort Soup . op none : -> Soup . op __ : Soup Soup -> Soup [assoc comm id: none] .
           ops {} : Nat -> Soup . var N : Nat . var S : Soup .
         endfm",
        names.join(" ")
    ));
    // Symbols 64 apart share their entry in a census.
    let (symbols, mut random, mut joined) = ([0, 1, 30, 64, 65], fastrand::Rng::with_seed(3), 0);
    for _ in 0..300 {
        let size = [4, 7, 20, 60, 150][random.usize(..5)];
        let soup: Vec<_> = (0..size).map(|_| (symbols[random.usize(..5)], random.usize(..size / 2))).collect();
        let subject =
            session.reduce(&soup.iter().map(|(symbol, key)| format!("m{symbol}({key}) ")).collect::<String>());
        let wanted = random.choose_multiple(symbols, 2);
        let pattern = testing::term(&session.module, &format!("m{}(N) m{}(N) S", wanted[0], wanted[1]));
        let query = session.engine.program().query(&[pattern], &[], &[], Extent::Top.into()).unwrap();
        let mut found = Matches::default();
        session.engine.matches(&query, &[subject], &[], usize::MAX, &mut found).unwrap();
        let expected = (0..size).filter(|&key| wanted.iter().all(|&symbol| soup.contains(&(symbol, key)))).count();
        assert_eq!(found.len(), expected, "{wanted:?} in {soup:?}");
        joined += expected;
    }
    assert!(joined > 300, "only {joined} pairs");
}

#[test]
fn a_big_map_and_a_big_set_hold_what_was_put_in() {
    let mut session = Session::new(
        "fmod M is pr MAP{Nat, Nat} . pr SET{Nat} * (op empty to no, op _,_ to _;_, op insert to add) .
           op fill : Nat Map{Nat, Nat} -> Map{Nat, Nat} . op sum : Map{Nat, Nat} -> Nat . op keys : Nat -> Set{Nat} .
           vars N K V : Nat . var M : Map{Nat, Nat} .
           eq fill(0, M) = M . eq fill(s N, M) = fill(N, insert((N * N) rem 20011, N, M)) .
           eq sum(empty) = 0 . eq sum((K |-> V, M)) = K * V + sum(M) .
           eq keys(0) = no . eq keys(s N) = ((N * N) rem 20011) ; keys(N) .
         endfm",
    );
    let map: BTreeMap<u64, u64> = (0..40000).rev().map(|n| (n * n % 20011, n)).collect();
    let sum: u64 = map.iter().map(|(key, value)| key * value).sum();
    let (sum, size) = (format!("NzNat: {sum}"), format!("NzNat: {}", map.len()));
    session.expect(&[("sum(fill(40000, empty))", &sum), ("| keys(40000) |", &size)]);
}
