//! Order-sorted signatures: sorts, kinds, operators and their axioms.
//!
//! Invariants: a signature is immutable once built. The sorts of a kind have consecutive ids, the kind's own
//! error sort first and every sort before its subsorts. Symbol ids ascend in Maude's term order: by arity, then
//! by order of declaration.
//!
//! Source: Clavel et al., *Maude Manual*, chapters 3 and 4.

#![forbid(unsafe_code)]

mod build;
mod literal;
mod preregularity;
mod qid;
mod sorts;
mod symbol;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use build::{OperatorDeclaration, Place, SignatureBuilder};
pub use literal::{Literal, NumberFamily};
pub use qid::QidClass;
pub use sorts::{KindId, SortId, Sorts, SortsBuilder};
pub use symbol::{Attributes, Axioms, Declaration, Gather, Hooks, MAX_SYMBOLS, Symbol, SymbolId, sort_test_name};

use crate::syntax::Name;

#[derive(Debug)]
pub struct Signature {
    pub sorts: Sorts,
    symbols: Vec<Symbol>,
    by_name: FxHashMap<Name, SmallVec<[SymbolId; 8]>>,
    numbers: Vec<NumberFamily>,
}

impl Signature {
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId(index as u16), symbol))
    }

    pub fn symbols_named(&self, name: &str) -> &[SymbolId] {
        self.by_name.get(name).map_or(&[], SmallVec::as_slice)
    }

    /// The symbol with this name and these argument kinds, and this result kind if one is given.
    pub fn find_symbol(&self, name: &str, domain: &[KindId], range: Option<KindId>) -> Option<SymbolId> {
        self.symbols_named(name).iter().copied().find(|&id| {
            let symbol = self.symbol(id);
            symbol.domain == domain && range.is_none_or(|kind| kind == symbol.range)
        })
    }

    /// The least sort of an application, memberships aside. An associative symbol takes two or more arguments.
    pub fn least_sort(&self, id: SymbolId, arguments: &[SortId]) -> SortId {
        let symbol = self.symbol(id);
        if symbol.attributes.axioms.assoc && arguments.len() > 2 {
            return arguments[1..].iter().fold(arguments[0], |left, &right| self.least_sort(id, &[left, right]));
        }
        let accepts = |declaration: &&Declaration| {
            arguments.iter().zip(&declaration.domain).all(|(&given, &wanted)| self.sorts.leq(given, wanted))
        };
        self.least_range(id, symbol.sort_declarations.iter().filter(accepts))
    }

    /// The least result sort among some declarations of a symbol; the first of several minimal ones.
    pub fn least_range<'a>(&self, id: SymbolId, declarations: impl Iterator<Item = &'a Declaration>) -> SortId {
        let error = self.sorts.error_sort(self.symbol(id).range);
        declarations.fold(error, |least, next| if self.sorts.leq(next.range, least) { next.range } else { least })
    }
}
