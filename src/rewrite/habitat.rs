//! Which subterms are worth entering in a search for some symbols.

use std::sync::atomic::Ordering::Relaxed;

use super::compile::Facts;
use crate::signature::{SortId, SymbolId};
use crate::term::{Header, Store, Term};

/// Where the wanted symbols can occur in terms that have only usual symbols. Other terms are always entered.
pub struct Habitat {
    /// Tells it from the others of the program.
    id: u32,
    /// By least sort: whether one may be at the top of the term or inside it.
    within: Vec<bool>,
    /// By top symbol: whether one may be in the arguments of a well-sorted term, and in those of an ill-sorted one.
    under: Vec<[bool; 2]>,
}

impl Habitat {
    pub fn new(facts: &Facts, skip_frozen: bool, is_wanted: impl Fn(SymbolId) -> bool) -> Self {
        let (signature, sorts) = (facts.signature(), &facts.signature().sorts);
        let id = facts.sites.fetch_add(1, Relaxed);
        let (mut within, mut under) = (vec![false; sorts.count()], vec![[false; 2]; signature.symbols().len()]);
        // Whether an argument that is declared with a sort may hold a wanted symbol.
        let mut admits = vec![false; sorts.count()];
        let usual: Vec<_> = signature.symbols().filter(|&(id, _)| facts.traits(id).is_usual).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(id, symbol) in &usual {
                let open = || (0..symbol.arity()).filter(|&argument| !skip_frozen || !symbol.is_frozen(argument));
                let anyhow = open().any(|a| admits[sorts.error_sort(symbol.domain[a]).index()]);
                if !anyhow && !is_wanted(id) {
                    continue;
                }
                let holding = symbol.sort_declarations.iter().filter(|d| open().any(|a| admits[d.domain[a].index()]));
                let mut found: Vec<SortId> = holding.map(|declaration| declaration.range).collect();
                under[id.index()] = [!found.is_empty() || anyhow && facts.has_memberships(id), anyhow];
                found.push(sorts.error_sort(symbol.range));
                if is_wanted(id) || facts.has_memberships(id) {
                    found.extend(facts.sorts_of(id));
                }
                for sort in found {
                    if !std::mem::replace(&mut within[sort.index()], true) {
                        sorts
                            .kind(sorts.kind_of(sort))
                            .sorts()
                            .for_each(|up| admits[up.index()] |= sorts.leq(sort, up));
                        changed = true;
                    }
                }
            }
        }
        // The elements of a collection have other top symbols, though their declared sorts may say otherwise.
        let holds = under.clone();
        for &(id, symbol) in usual.iter().filter(|(_, symbol)| symbol.attributes.axioms.assoc) {
            let mut parts = symbol.sort_declarations.iter().flat_map(|declaration| &declaration.domain);
            let may_hide_errors = facts.has_memberships(id) || parts.any(|&part| sorts.is_error(part));
            for (under, ill_sorted) in under[id.index()].iter_mut().zip([may_hide_errors, true]) {
                let mut elements = usual.iter().filter(|&&(other, of)| other != id && of.range == symbol.range);
                *under &= elements.any(|&(other, _)| is_wanted(other) || holds[other.index()][usize::from(ill_sorted)]);
            }
        }
        Self { id, within, under }
    }

    #[inline(always)]
    pub fn may_be_in(&self, term: Header) -> bool {
        !term.is_usual() || self.within[term.sort().index()]
    }

    #[inline(always)]
    pub fn may_be_under(&self, store: &Store, term: Header) -> bool {
        !term.is_usual() || self.under[term.symbol().index()][usize::from(store.is_error(term.sort()))]
    }
}

const SLOTS: usize = 1 << 9;

/// Some shared terms in which a search has found nothing, each with the search's habitat. Direct mapped.
pub struct Barren(Box<[(u32, Term); SLOTS]>);

impl Default for Barren {
    fn default() -> Self {
        Self(Box::new([(0, Term::NONE); SLOTS]))
    }
}

impl Barren {
    #[inline(always)]
    pub fn has(&self, habitat: &Habitat, term: Term) -> bool {
        self.0[term.slot::<SLOTS>(habitat.id)] == (habitat.id, term)
    }

    #[inline(always)]
    pub fn add(&mut self, habitat: &Habitat, term: Term) {
        if !term.is_local() {
            self.0[term.slot::<SLOTS>(habitat.id)] = (habitat.id, term);
        }
    }
}
