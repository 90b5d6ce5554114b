//! What statements are compiled to.

use std::ops::Range;

use dashu_int::UBig;
use fixedbitset::FixedBitSet;

use super::arithmetic::Arithmetic;
use super::matching::{Sieve, Symbols};
use super::waiting::Waiting;
use crate::limits::deep;
use crate::module::PrintItem;
use crate::signature::{Literal, SortId, SymbolId};
use crate::term::Term;

/// A register of the running statement. It holds a term, or an index into a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg(pub u32);

impl Reg {
    pub fn plus(self, offset: usize) -> Reg {
        Reg(self.0 + offset as u32)
    }
}

/// A term that is at hand without evaluation.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Reg(Reg),
    Term(Term),
}

/// An index into a sequence: the one in a register, moved by a known distance.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub reg: Reg,
    pub offset: i32,
}

impl Place {
    /// `value` is what its register holds.
    #[inline(always)]
    pub fn index(self, value: Term) -> usize {
        value.bits().wrapping_add_signed(self.offset) as usize
    }
}

/// Bounds on a number of elements, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: u32,
    pub max: u32,
}

impl Count {
    pub const NONE: Count = Count { min: 0, max: 0 };
    pub const ONE: Count = Count { min: 1, max: 1 };
    pub const ANY: Count = Count { min: 0, max: u32::MAX };

    pub fn plus(self, other: Count) -> Count {
        Count { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }

    #[inline(always)]
    pub fn admits(self, count: usize) -> bool {
        self.min as usize <= count && count <= self.max as usize
    }
}

/// Some sorts of one kind.
#[derive(Clone, Debug)]
pub enum SortSet {
    /// A kind's sorts are consecutive, so up to 64 of them differ in their low six bits.
    Narrow(u64),
    Wide(Box<FixedBitSet>),
}

impl SortSet {
    #[inline(always)]
    pub fn contains(&self, sort: SortId) -> bool {
        match self {
            Self::Narrow(mask) => mask >> (sort.0 & 63) & 1 != 0,
            Self::Wide(bits) => bits.contains(sort.index()),
        }
    }
}

/// One step of matching. It fails, or goes on to the next; those that make a choice try each in turn.
#[derive(Debug)]
#[repr(u8)]
pub enum Instruction {
    /// The term has this free symbol on top; its arguments go to the registers from `to` on. Unless its sort is
    /// `error`, the next `implied` instructions are sure to hold, and are skipped.
    Unpack {
        from: Reg,
        symbol: SymbolId,
        arity: u16,
        to: Reg,
        error: SortId,
        implied: u16,
    },
    Same(Reg, Operand),
    Sort(Reg, SortSet),
    /// The term is `count` or more applications of an `iter` symbol; `to` gets what is under `count` of them.
    Peel {
        from: Reg,
        symbol: SymbolId,
        count: Box<UBig>,
        small: Option<u32>,
        to: Reg,
    },
    /// The term has the minus sign on top.
    Negated {
        from: Reg,
        symbol: SymbolId,
        to: Reg,
    },
    /// Takes any term as a collection. `to` gets it, and the next two registers the indices of its ends.
    Open {
        from: Reg,
        symbol: SymbolId,
        keep_identity: bool,
        count: Count,
        to: Reg,
    },
    Element {
        sequence: Reg,
        at: Place,
        to: Reg,
    },
    /// At least two elements lie between the places: Maude's rule for matching with extension.
    Portion {
        start: Place,
        end: Place,
    },
    /// The part has the sort, which it is sure to have if the whole does.
    Inherit {
        whole: Reg,
        part: Box<Expression>,
        sorts: SortSet,
    },
    Let(Reg, Box<Expression>),
    Equal(Box<[Expression; 2]>),
    Strip(Box<Strip>),
    Subtract(Box<Subtract>),
    /// Chooses a way to see the term as an application of a binary symbol with axioms.
    Pair {
        from: Reg,
        symbol: SymbolId,
        collapses: bool,
        to: Reg,
    },
    /// Chooses how many applications of an `iter` symbol stay outside the match (in `to`) and what is under
    /// them (in the next register), at least `count` high.
    Lower {
        from: Reg,
        symbol: SymbolId,
        count: Box<UBig>,
        exact: bool,
        to: Reg,
    },
    Pick(Box<Pick>),
    Split(Box<Split>),
    Choose(Box<Choose>),
    /// Chooses a term that the expression's value rewrites to in any number of steps.
    Search(Reg, Box<Expression>),
    Announce(Box<Announcement>),
}

/// A `print` attribute, with the values of its variables.
#[derive(Debug)]
pub struct Announcement {
    pub items: Vec<PrintItem>,
    pub values: Vec<Expression>,
}

/// The elements of a bag that are spoken for: their indices are in `count` registers from `first` on.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    pub bag: Reg,
    pub first: Reg,
    pub count: u32,
}

/// Chooses an element of a bag that is not taken, and takes it.
#[derive(Debug)]
pub struct Pick {
    pub taken: Taken,
    pub key: Key,
    /// The top symbols of this element and of those that are still to be picked.
    pub needed: Symbols,
    pub to: Reg,
}

/// Which elements are worth trying.
#[derive(Debug)]
pub enum Key {
    Any,
    /// Those that occur at least twice.
    Repeated,
    Exact(Operand),
    Like(Outline, Sieve),
}

/// What is known of a term that a pattern matches.
#[derive(Debug)]
pub struct Outline {
    pub symbol: SymbolId,
    /// Some arguments of a free symbol, by ascending index.
    pub arguments: Box<[(u16, Known)]>,
    /// How many of those are the term's first ones, known in full but for the last. Terms are ordered by their
    /// arguments, so the terms that agree on these are neighbours in a bag.
    pub leading: usize,
}

#[derive(Debug)]
pub enum Known {
    Whole(Operand),
    Part(Outline),
}

/// Takes the elements of a known term out of a bag; `to` gets the term that is left.
#[derive(Debug)]
pub struct Subtract {
    pub symbol: SymbolId,
    pub taken: Taken,
    pub part: Operand,
    pub to: Reg,
}

/// Chooses a part of a bag, smallest first. `to` gets it, and the next register what is left when it is taken out
/// `multiplicity` times.
#[derive(Debug)]
pub struct Choose {
    pub symbol: SymbolId,
    pub taken: Taken,
    pub multiplicity: u32,
    pub count: Count,
    pub left: Count,
    /// The sorts of the elements that may be in the part, and of those that may be left.
    pub admitted: SortSet,
    pub leavable: SortSet,
    /// The sorts of the bags in which every element may be left.
    pub unforced: SortSet,
    /// No other choice can succeed if the first fails.
    pub only_first: bool,
    pub preference: Preference,
    pub to: Reg,
}

/// The part of a sequence that is still to be matched.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub sequence: Reg,
    pub start: Place,
    pub end: Place,
}

/// Chooses the length of a window's front, shortest first; `to` gets the index at which the front ends.
#[derive(Debug)]
pub struct Split {
    pub window: Window,
    pub count: Count,
    pub left: Count,
    /// The element after the front, if it is known.
    pub next: Option<Operand>,
    /// For the two elements after the front, if the pattern fixes their top symbols.
    pub sieves: Option<(Sieve, Option<Sieve>)>,
    pub preference: Preference,
    pub to: Reg,
}

/// The size that a variable tries first when it shares elements with another. Real specifications only terminate, or
/// only give their authors' results, with the match that Maude finds first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    Smallest,
    /// One element if the subject has no other, and otherwise the smallest.
    Lone,
    One,
}

impl Preference {
    /// The order in which to try `sizes` on a subject of `length` elements.
    #[inline(always)]
    pub fn order(self, sizes: Range<usize>, length: usize) -> impl Iterator<Item = usize> {
        let swaps = sizes.start == 0 && sizes.end > 1 && (self == Self::One || self == Self::Lone && length == 1);
        sizes.map(move |size| if swaps && size < 2 { 1 - size } else { size })
    }
}

/// The window starts, or ends, with the elements of a known term; `to` gets the index of its new start or end.
#[derive(Debug)]
pub struct Strip {
    pub symbol: SymbolId,
    pub window: Window,
    pub part: Operand,
    pub from_end: bool,
    pub keep_identity: bool,
    pub left: Count,
    pub to: Reg,
}

/// How to compute a term.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Expression {
    Reg(Reg),
    Term(Term),
    /// Also keeps the value, for later occurrences of the same subterm.
    Save(Reg, Box<Expression>),
    /// An application that nothing can rewrite.
    Make(SymbolId, Box<[Expression]>),
    /// An application, reduced.
    Call(SymbolId, Box<[Expression]>),
    /// A call of a commutative symbol, with a `Remainder` among its arguments.
    Graft(SymbolId, Box<[Expression]>),
    Splice(Box<Splice>),
    /// A call that machine arithmetic usually answers.
    Compute(Arithmetic, SymbolId, Box<[Expression; 2]>),
    /// `_==_` or `_=/=_`, with its results for equal and for different terms.
    Compare([Term; 2], Box<[Expression; 2]>),
    /// `if_then_else_fi`, with the terms that select its branches.
    Branch([Term; 2], SymbolId, Box<[Expression; 3]>),
    /// A tower of an `iter` symbol, not reduced; the first expression is its height.
    Tower(SymbolId, Box<[Expression; 2]>),
    /// An application, not reduced.
    Inert(SymbolId, Box<[Expression]>),
    /// A literal to which memberships may apply, not reduced.
    Literal(SymbolId, Box<Literal>),
    /// A literal that is only compared with. It gets no memberships, since it may be in the pattern of one.
    Specimen(SymbolId, Box<Literal>),
    Reduce(Box<Expression>),
    /// The elements of a bag that are not taken.
    Remainder(Taken),
    /// The elements in a window. If there are none: the identity, or with `true` nothing at all.
    Slice(Window, bool),
    Reusable(Box<Reusable>),
    /// An application in last position in an equation, which may wait without a frame for a recursive call within it.
    Waiting(Waiting, Box<Expression>),
}

impl Expression {
    /// Moves it out of a place that is about to be filled again.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::Term(Term::NONE))
    }

    /// The expressions just under it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Reg(_) | Self::Term(_) | Self::Literal(..) | Self::Specimen(..) => &[],
            Self::Remainder(_) | Self::Slice(..) => &[],
            Self::Save(_, value) | Self::Reduce(value) | Self::Waiting(_, value) => std::slice::from_ref(value),
            Self::Splice(splice) => &splice.parts,
            Self::Reusable(part) => std::slice::from_ref(&part.value),
            Self::Make(_, parts) | Self::Call(_, parts) | Self::Graft(_, parts) | Self::Inert(_, parts) => parts,
            Self::Compute(.., parts) | Self::Compare(_, parts) | Self::Tower(_, parts) => &**parts,
            Self::Branch(.., parts) => &**parts,
        }
    }

    /// Adds the registers that it reads and that are not among `inputs` yet.
    pub fn read(&self, inputs: &mut Vec<Input>) {
        let mut add = |input| inputs.extend((!inputs.contains(&input)).then_some(input));
        match self {
            Self::Reg(reg) => add(Input::Reg(*reg)),
            Self::Remainder(taken) => {
                (0..taken.count as usize).for_each(|pick| add(Input::Reg(taken.first.plus(pick))));
                add(Input::Collection(taken.bag));
            }
            Self::Slice(Window { sequence, start, end }, _) => {
                [Input::Collection(*sequence), Input::Reg(start.reg), Input::Reg(end.reg)].into_iter().for_each(add);
            }
            _ => self.parts().iter().for_each(|part| deep(|| part.read(inputs))),
        }
    }
}

/// A call of a symbol that is only associative, with slices of one sequence among its arguments.
#[derive(Clone, Debug)]
pub struct Splice {
    pub symbol: SymbolId,
    pub sequence: Reg,
    pub parts: Box<[Expression]>,
    /// For each part, its two ends if it is such a slice.
    pub kept: Box<[Option<[Place; 2]>]>,
}

/// A part of a rule's right side whose value may be remembered.
#[derive(Clone, Debug)]
pub struct Reusable {
    /// Tells it from the other parts in the program.
    pub site: u32,
    /// Everything that the value depends on.
    pub inputs: Box<[Input]>,
    pub value: Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Reg(Reg),
    /// A register that `Open` has filled.
    Collection(Reg),
}

impl Input {
    pub fn reg(self) -> Reg {
        let (Self::Reg(reg) | Self::Collection(reg)) = self;
        reg
    }
}

/// A left side with its condition, and what to compute from a match.
#[derive(Debug)]
pub struct Code {
    pub instructions: Box<[Instruction]>,
    pub results: Box<[Expression]>,
    pub registers: usize,
    pub sequel: Option<Box<Sequel>>,
}

/// The rest of a query that has a focus: the subject again, with another term for that variable.
#[derive(Debug)]
pub struct Sequel {
    /// What it and the code's results read of a match.
    pub inputs: Box<[Input]>,
    /// Gets the other term.
    pub hole: Reg,
    pub value: Expression,
}
