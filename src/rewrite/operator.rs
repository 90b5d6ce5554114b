//! What the engine knows about each symbol: how its applications are reduced, and by which statements.

use std::sync::{Arc, OnceLock};

use super::code::Code;
use super::compile::Facts;
use super::special::Special;
use crate::signature::{NumberFamily, SortId, SymbolId};
use crate::term::{Heap, Nodes, Store, Term, Theory};

/// How much must be done before an application's equations can be tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// Nothing: the equations match the arguments, and the application is built only if none applies.
    Arguments,
    /// The application is built, and the equations match it.
    Whole,
    /// As `Whole`, but the normal form is remembered.
    Constant,
    Memo,
    /// The `strat` attribute says when to reduce which arguments.
    Lazy,
}

#[derive(Clone)]
pub struct CompiledEquation {
    pub code: Arc<Code>,
    /// The index among the program's statements.
    pub statement: u32,
    pub owise: bool,
}

pub struct CompiledMembership {
    pub code: Arc<Code>,
    pub statement: u32,
    pub sort: SortId,
}

pub struct Operator {
    pub symbol: SymbolId,
    pub entry: Entry,
    pub special: Special,
    pub is_plain_successor: bool,
    /// For `counter`, the numbers that it rewrites to.
    pub counts_in: Option<NumberFamily>,
    theory: Theory,
    /// Whether no equation, membership or built-in applies at the top.
    is_constructor: bool,
    /// The `strat` attribute, ending in 0, if it is not the eager one.
    pub strategy: Vec<usize>,
    /// The frozen arguments, counted from 0.
    frozen: Vec<usize>,
    /// See `Program::equations`.
    pub equations: OnceLock<Equations>,
    /// Smallest sorts first.
    pub memberships: Vec<CompiledMembership>,
    /// For a constant: its normal form, and the rewrites that it took.
    pub value: OnceLock<(Term, u64)>,
}

impl Operator {
    pub fn new(facts: &Facts, store: &Store, id: SymbolId) -> Self {
        let (symbol, theory) = (facts.signature().symbol(id), store.info(id).theory);
        let special = Special::of(store, id);
        let mut strategy: Vec<usize> =
            symbol.attributes.strategy.iter().copied().filter(|&s| s <= symbol.arity()).collect();
        let eager = strategy.iter().take_while(|&&step| step != 0);
        if strategy.is_empty() || (1..=symbol.arity()).all(|argument| eager.clone().any(|&step| step == argument)) {
            strategy.clear();
        } else if strategy.last() != Some(&0) {
            strategy.push(0);
        }
        let is_literal =
            matches!(symbol.hooks.builtin(), Some("FloatSymbol" | "StringSymbol" | "QuotedIdentifierSymbol"));
        let entry = match () {
            _ if !strategy.is_empty() => Entry::Lazy,
            _ if is_literal => Entry::Whole,
            _ if symbol.arity() == 0 => Entry::Constant,
            _ if symbol.attributes.memo => Entry::Memo,
            // An equation that reaches a free symbol by collapsing needs the whole application to match against.
            _ if theory == Theory::Free && !facts.is_collapsed_to(id) => Entry::Arguments,
            _ => Entry::Whole,
        };
        Self {
            symbol: id,
            entry,
            is_plain_successor: store.plain_numbers().is_some_and(|family| family.successor == id),
            counts_in: (symbol.hooks.symbol("succSymbol").filter(|_| symbol.hooks.builtin() == Some("CounterSymbol")))
                .and_then(|successor| facts.signature().number_family(successor).copied()),
            theory,
            is_constructor: matches!(special, Special::None) && !facts.has_equations(id) && !facts.has_memberships(id),
            special,
            strategy,
            frozen: (0..symbol.arity()).filter(|&argument| symbol.is_frozen(argument)).collect(),
            equations: OnceLock::new(),
            memberships: Vec::new(),
            value: OnceLock::new(),
        }
    }

    /// The entry of variables, to which nothing applies.
    pub fn of_variables(symbol: SymbolId) -> Self {
        Self {
            symbol,
            entry: Entry::Whole,
            special: Special::None,
            is_plain_successor: false,
            counts_in: None,
            theory: Theory::Free,
            is_constructor: true,
            strategy: Vec::new(),
            frozen: Vec::new(),
            equations: OnceLock::new(),
            memberships: Vec::new(),
            value: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub fn is_constructor(&self) -> bool {
        self.is_constructor
    }

    pub fn is_free_constructor(&self) -> bool {
        self.is_constructor && self.entry == Entry::Arguments
    }

    /// Whether it is associative, and its applications to reduced arguments are in normal form.
    pub fn is_plain_collection(&self) -> bool {
        self.is_constructor && self.entry == Entry::Whole && self.theory.is_collection()
    }

    /// Whether its application to these reduced arguments is free, and plainly in normal form.
    #[inline(always)]
    pub fn leaves_alone(&self, heap: &Heap, arguments: &[Term]) -> bool {
        self.entry == Entry::Arguments
            && (self.is_constructor
                || matches!(self.special, Special::None)
                    && self.memberships.is_empty()
                    && self
                        .equations
                        .get()
                        .is_some_and(|all| all.candidates(heap, |index| arguments[index]).is_empty()))
    }

    #[inline(always)]
    pub fn is_frozen(&self, argument: usize) -> bool {
        !self.frozen.is_empty() && (self.theory.is_collection() || self.frozen.contains(&argument))
    }

    /// Whether an argument may still be unreduced when equations are tried.
    pub fn is_lazy(&self, argument: usize) -> bool {
        let mut eager = self.strategy.iter().take_while(|&&step| step != 0);
        !self.strategy.is_empty() && !eager.any(|&step| step == argument + 1 && !self.theory.is_collection())
    }

    /// Whether an argument is left unreduced in a normal form.
    #[inline(always)]
    pub fn stays_unreduced(&self, argument: usize) -> bool {
        !self.strategy.is_empty() && !self.strategy.iter().any(|&step| self.step_covers(step, argument))
    }

    /// Whether a step of the strategy reduces an argument. The arguments of a collection cannot be told apart.
    pub fn step_covers(&self, step: usize, argument: usize) -> bool {
        step == argument + 1 || step != 0 && self.theory.is_collection()
    }
}

/// The symbol by which equations are chosen: that on top of one argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Clue {
    pub argument: usize,
    /// If the argument is a sequence of this symbol, its first element counts in its place.
    pub sequence: Option<SymbolId>,
}

/// A symbol's equations in the order in which they are tried, indexed by a clue.
pub struct Equations {
    /// The most registers that any of them needs.
    pub registers: usize,
    /// The list for a symbol that the index does not name, then those for the symbols that it does.
    lists: Vec<Box<[CompiledEquation]>>,
    clue: Option<Clue>,
    first_symbol: usize,
    index: Box<[u16]>,
}

impl Equations {
    /// Each equation comes with the symbols that it needs some clues to be.
    pub fn new(mut equations: Vec<(CompiledEquation, Vec<(Clue, SymbolId)>)>) -> Self {
        equations.sort_by_key(|(equation, _)| equation.owise);
        let registers = equations.iter().map(|(equation, _)| equation.code.registers).max().unwrap_or(0);
        let needed = |needs: &[(Clue, SymbolId)], clue: Clue| {
            let plain = Clue { sequence: None, ..clue };
            let fits = |&&(own, symbol): &&(Clue, _)| own == clue || own == plain && Some(symbol) != clue.sequence;
            needs.iter().find(fits).map(|&(_, symbol)| symbol)
        };
        let symbols_for = |clue: Clue| {
            let mut symbols: Vec<SymbolId> = equations.iter().filter_map(|(_, needs)| needed(needs, clue)).collect();
            symbols.sort_unstable();
            symbols.dedup();
            symbols
        };
        let mut clues: Vec<Clue> = equations.iter().flat_map(|(_, needs)| needs).map(|&(clue, _)| clue).collect();
        clues.sort_unstable_by_key(|clue| (clue.sequence, clue.argument));
        clues.dedup();
        // One equation tests the top symbols of its arguments as quickly by itself.
        clues.retain(|clue| equations.len() > 1 || clue.sequence.is_some());
        let clue = clues.into_iter().rev().max_by_key(|&clue| symbols_for(clue).len());
        let symbols = clue.map(symbols_for).unwrap_or_default();
        let list_for = |symbol: Option<SymbolId>| {
            let fits = |needs| clue.and_then(|clue| needed(needs, clue)).is_none_or(|own| Some(own) == symbol);
            equations.iter().filter(|(_, needs)| fits(needs)).map(|(equation, _)| equation.clone()).collect()
        };
        let lists = [None].into_iter().chain(symbols.iter().copied().map(Some)).map(list_for).collect();
        let first_symbol = symbols.first().map_or(0, |symbol| symbol.index());
        let mut index = vec![0; symbols.last().map_or(0, |symbol| symbol.index() + 1 - first_symbol)];
        symbols.iter().zip(1..).for_each(|(symbol, list)| index[symbol.index() - first_symbol] = list);
        Self { registers, lists, clue, first_symbol, index: index.into() }
    }

    /// The equations to try on an application with these arguments.
    #[inline(always)]
    pub fn candidates(&self, heap: &Heap, argument: impl FnOnce(usize) -> Term) -> &[CompiledEquation] {
        let mut list = 0;
        if let Some(Clue { argument: index, sequence }) = self.clue {
            let argument = argument(index);
            let mut top = heap.header(argument).symbol();
            if sequence == Some(top) {
                top = heap.header(heap.element(argument, 0)).symbol();
            }
            list = self.index.get(top.index().wrapping_sub(self.first_symbol)).map_or(0, |&list| list.into());
        }
        self.lists.get(list).map_or(&[], |list| list)
    }
}
