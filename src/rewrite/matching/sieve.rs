//! A quick test that most of the elements which a pattern cannot match will fail.
//!
//! It is for shared terms, whose ids tell whether they are equal. What passes is then matched in full.

use std::ops::Range;

use crate::rewrite::code::{Known, Operand, Outline};
use crate::rewrite::machine::{Frame, Machine};
use crate::signature::SymbolId;
use crate::term::{Nodes, Store, Term};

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
    /// The first of some indices whose element passes, and is followed by one that passes `next`.
    #[inline(never)]
    pub(super) fn find(
        &self,
        next: Option<&Self>,
        store: &Store,
        elements: &[Term],
        indices: Range<usize>,
    ) -> Option<usize> {
        let offset = match next {
            None => elements.get(indices.clone())?.iter().position(|&element| self.passes(store, element)),
            Some(next) => {
                let mut pairs = elements.get(indices.start..indices.end + 1)?.windows(2);
                pairs.position(|pair| self.passes(store, pair[0]) && next.passes(store, pair[1]))
            }
        };
        Some(indices.start + offset?)
    }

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
