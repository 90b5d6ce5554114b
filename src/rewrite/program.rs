//! A module compiled for rewriting.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::compile::{Facts, compile_equations, compile_operators};
use super::machine::Machine;
use super::operator::{Equations, Operator};
use super::{Engine, RuleId, RuleSet};
use crate::limits::{Control, Stop, until_halt};
use crate::module::{Module, PrintItem, StatementAttributes};
use crate::signature::SymbolId;
use crate::term::{Heap, Pattern, Store, Term};

const QUOTED_WORDS: usize = 20;

/// Reduces the special operators that need later layers: `modelCheck` and the descent functions.
pub trait Hook: Send + Sync {
    /// Called for any symbol whose `id-hook` the engine does not know, with its eager arguments reduced.
    /// The engine reduces the result. `None` leaves the term to the module's equations.
    fn reduce(&self, engine: &mut Engine, symbol: SymbolId, arguments: &[Term]) -> Result<Option<Term>, Stop>;
}

/// Told of each application of a statement with a `print` attribute: its items, and the values of their variables.
pub type Announcer = Box<dyn Fn(&[PrintItem], &[Pattern]) -> Result<(), Stop> + Send + Sync>;

/// A statement, by its index among the module's statements of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatementId {
    Membership(usize),
    Equation(usize),
    Rule(usize),
}

/// A compiled module and its term store. Immutable, but for its caches, and shared by all threads.
pub struct Program {
    pub(super) this: Weak<Program>,
    pub(super) facts: Facts,
    pub(super) store: Arc<Store>,
    /// By symbol, variables last.
    pub(super) operators: Vec<Operator>,
    pub(super) has_memberships: bool,
    pub(super) hook: Option<Arc<dyn Hook>>,
    /// The normal forms of the applications of `memo` symbols.
    pub(super) memo: Mutex<FxHashMap<Term, Term>>,
    rules: OnceLock<RuleSet>,
    /// For the memberships, the equations and the rules in turn, how often a sample found one being tried.
    pub(super) samples: Vec<AtomicU64>,
}

impl Program {
    #[cfg(test)]
    pub fn new(module: Arc<Module>, hook: Option<Arc<dyn Hook>>) -> Result<Arc<Program>, Stop> {
        Self::with_control(module, hook, Control::new(1, None))
    }

    /// Compiling evaluates the conditions of memberships on constants, which `control` can stop.
    pub fn with_control(
        module: Arc<Module>,
        hook: Option<Arc<dyn Hook>>,
        control: Arc<Control>,
    ) -> Result<Arc<Program>, Stop> {
        Self::announcing(module, hook, control, None)
    }

    /// With an announcer, only `memo` spares the application of a statement.
    pub fn announcing(
        module: Arc<Module>,
        hook: Option<Arc<dyn Hook>>,
        control: Arc<Control>,
        announcer: Option<Announcer>,
    ) -> Result<Arc<Program>, Stop> {
        until_halt(|| {
            let facts = Facts::new(module.clone(), announcer);
            let store = Store::new(module.signature.clone(), |symbol| facts.traits(symbol));
            let store = Arc::new(store);
            let operators = compile_operators(&facts, &mut Heap::new(store.clone()));
            let statements = module.memberships.len() + module.equations.len() + module.rules.len();
            let samples = (0..statements).map(|_| AtomicU64::new(0)).collect();
            let has_memberships = !module.memberships.is_empty();
            let (memo, rules) = (Mutex::default(), OnceLock::new());
            let program = Arc::new_cyclic(|this| Self {
                this: this.clone(),
                facts,
                store,
                operators,
                has_memberships,
                hook,
                memo,
                rules,
                samples,
            });
            Machine::new(&program, control).sort_constants(&program);
            program
        })
    }

    pub fn module(&self) -> &Arc<Module> {
        &self.facts.module
    }

    /// Whether statements print, so that none of their results may be remembered.
    #[inline(always)]
    pub fn announces(&self) -> bool {
        self.facts.announcer.is_some()
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// All the executable rules.
    pub fn rules(&self) -> &RuleSet {
        self.rules.get_or_init(|| {
            let rules = self.module().rules.iter().zip(0..).filter(|(rule, _)| !rule.attributes.nonexec);
            RuleSet::new(self, &rules.map(|(_, index)| RuleId(index)).collect::<Vec<_>>(), &[], true)
        })
    }

    /// The statements that the engines have spent their attempts on, the busiest first, each with its share.
    pub fn profile(&self) -> Vec<(StatementId, f64)> {
        let ids = (0..self.samples.len()).map(|index| self.statement(index));
        let mut counts: Vec<_> =
            ids.zip(self.samples.iter().map(|n| n.load(Relaxed))).filter(|&(_, n)| n > 0).collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let total: u64 = counts.iter().map(|(_, count)| count).sum();
        counts.into_iter().map(|(id, count)| (id, count as f64 / total as f64)).collect()
    }

    pub fn clear_profile(&self) {
        self.samples.iter().for_each(|count| count.store(0, Relaxed));
    }

    /// Names a statement with its place, then says `what` about it, and quotes its start.
    pub fn cite(&self, statement: StatementId, what: &str) -> String {
        let noun = match statement {
            StatementId::Membership(_) => "membership",
            StatementId::Equation(_) => "equation",
            StatementId::Rule(_) => "rule",
        };
        let Some(span) = &self.attributes(statement).span else { return format!("a metalevel {noun}{what}") };
        let words: Vec<&str> = span.text().split_whitespace().collect();
        let rest = if words.len() > QUOTED_WORDS { " ..." } else { "" };
        format!("the {noun} at {span}{what}: {}{rest}", words[..words.len().min(QUOTED_WORDS)].join(" "))
    }

    /// The statement at this index of the samples.
    pub(super) fn statement(&self, index: usize) -> StatementId {
        let (memberships, equations) = (self.module().memberships.len(), self.module().equations.len());
        match index.checked_sub(memberships) {
            None => StatementId::Membership(index),
            Some(index) if index < equations => StatementId::Equation(index),
            Some(index) => StatementId::Rule(index - equations),
        }
    }

    pub fn attributes(&self, statement: StatementId) -> &StatementAttributes {
        match statement {
            StatementId::Membership(index) => &self.module().memberships[index].attributes,
            StatementId::Equation(index) => &self.module().equations[index].attributes,
            StatementId::Rule(index) => &self.module().rules[index].attributes,
        }
    }

    #[inline(always)]
    pub(super) fn operator(&self, symbol: SymbolId) -> &Operator {
        &self.operators[symbol.index()]
    }

    /// They are compiled when they are first tried: most of a module's equations come from its imports, and never are.
    #[inline(always)]
    pub(super) fn equations<'p>(&self, operator: &'p Operator) -> &'p Equations {
        let compile = || compile_equations(&self.facts, &self.operators, &mut Heap::new(self.store.clone()), operator);
        operator.equations.get_or_init(compile)
    }
}
