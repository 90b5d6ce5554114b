//! A quick test that most of the elements which a pattern cannot match will fail.
//!
//! It is for shared terms, whose ids tell whether they are equal. What passes is then matched in full.

use crate::rewrite::code::{Known, Operand, Outline};
use crate::rewrite::machine::{Frame, Machine};
use crate::signature::SymbolId;
use crate::term::{Nodes, Store, Term, ones};

/// A part of an outline, of fixed size. `T` is an operand in compiled code, and its value in use.
#[derive(Clone, Copy, Debug)]
pub struct Sieve<T = Operand> {
    pub(super) symbol: SymbolId,
    /// Two arguments, or one twice.
    arguments: Option<[(u16, T); 2]>,
    inner: Option<Inner<T>>,
}

/// The top symbol of an argument, and one argument of that.
#[derive(Clone, Copy, Debug)]
struct Inner<T> {
    index: u16,
    symbol: SymbolId,
    argument: Option<(u16, T)>,
}

fn wholes(outline: &Outline) -> impl DoubleEndedIterator<Item = (u16, Operand)> {
    outline.arguments.iter().filter_map(|(index, known)| match known {
        Known::Whole(operand) => Some((*index, *operand)),
        Known::Part(_) => None,
    })
}

impl Sieve {
    pub fn new(outline: &Outline) -> Self {
        let parts = outline.arguments.iter().filter_map(|(index, known)| match known {
            Known::Part(part) => Some(Inner { index: *index, symbol: part.symbol, argument: wholes(part).next() }),
            Known::Whole(_) => None,
        });
        Self {
            symbol: outline.symbol,
            arguments: wholes(outline).next().zip(wholes(outline).next_back()).map(Into::into),
            inner: parts.min_by_key(|inner| inner.argument.is_none()),
        }
    }

    /// Whether it asks for more than a symbol.
    #[inline(always)]
    pub(super) fn is_fine(&self) -> bool {
        self.arguments.is_some() || self.inner.is_some()
    }

    /// Those of the `candidates`, which have a bit each, whose elements may match.
    #[inline(never)]
    pub(super) fn sift(&self, machine: &Machine, frame: Frame, elements: &[Term], candidates: u64) -> u64 {
        let Some(sieve) = self.set(machine, frame) else { return candidates };
        let (store, mut passed) = (machine.heap.store(), 0);
        for index in ones(candidates) {
            passed |= u64::from(sieve.passes(store, elements[index])) << index;
        }
        passed
    }

    /// `None` if one of the terms to look for is not shared.
    #[inline(always)]
    pub(super) fn set(&self, machine: &Machine, frame: Frame) -> Option<Sieve<Term>> {
        let value = |(index, operand)| Some((index, machine.operand(frame, operand))).filter(|it| !it.1.is_local());
        let arguments = match self.arguments {
            Some([first, second]) => Some([value(first)?, value(second)?]),
            None => None,
        };
        let inner = match self.inner {
            Some(Inner { index, symbol, argument: Some(it) }) => {
                Some(Inner { index, symbol, argument: Some(value(it)?) })
            }
            Some(Inner { index, symbol, argument: None }) => Some(Inner { index, symbol, argument: None }),
            None => None,
        };
        Some(Sieve { symbol: self.symbol, arguments, inner })
    }
}

impl Sieve<Term> {
    #[inline(always)]
    pub(super) fn passes(&self, store: &Store, term: Term) -> bool {
        let has = |term, (index, wanted): (u16, Term)| store.argument(term, index.into()) == wanted;
        store.header(term).symbol() == self.symbol
            && self.arguments.is_none_or(|[first, second]| has(term, first) & has(term, second))
            && self.inner.is_none_or(|inner| {
                let part = store.argument(term, inner.index.into());
                store.header(part).symbol() == inner.symbol && inner.argument.is_none_or(|it| has(part, it))
            })
    }
}
