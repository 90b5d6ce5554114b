//! The grammar of one module.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::notation::Notation;
use super::productions;
use super::tables::Tables;
use crate::signature::{Gather, Signature, SortId, SymbolId};
use crate::syntax::Name;
use crate::term::{StrategyDeclaration, Variable};

/// What a module declares besides its signature.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// Those of `var` declarations.
    pub variables: Vec<Variable>,
    /// Indexed by `StrategyId`.
    pub strategies: Vec<StrategyDeclaration>,
    /// The rule labels that strategy expressions may name; repeats do no harm.
    pub labels: Vec<Name>,
}

/// What a grammar can parse. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Terms,
    /// Conditions, memberships, equations and rules.
    Statements,
    /// With their definitions.
    Strategies,
    Commands,
}

/// Cheap to make: its tables are built when they are first needed.
pub struct Grammar {
    signature: Arc<Signature>,
    scope: Scope,
    declared: FxHashMap<Name, SortId>,
    notations: Vec<OnceLock<Notation>>,
    tables: OnceLock<Tables>,
    leftward: OnceLock<Option<Tables>>,
    /// Whether chains of an associative operator keep their nesting.
    pub(super) keeps_nesting: bool,
    pub(super) coverage: Coverage,
}

impl Grammar {
    pub fn new(signature: Arc<Signature>, mut scope: Scope) -> Self {
        let mut declared = FxHashMap::default();
        // As in Maude, the first declaration of a name holds.
        scope.variables.retain(|variable| {
            let fresh = !declared.contains_key(&variable.name);
            declared.entry(variable.name.clone()).or_insert(variable.sort);
            fresh
        });
        let notations = signature.symbols().map(|_| OnceLock::new()).collect();
        Self {
            signature,
            scope,
            declared,
            notations,
            tables: OnceLock::new(),
            leftward: OnceLock::new(),
            keeps_nesting: false,
            coverage: Coverage::Commands,
        }
    }

    /// For `metaParse`, whose callers see how `a b c` is nested.
    pub fn keeping_nesting(self) -> Self {
        Self { keeps_nesting: true, ..self }
    }

    /// With smaller tables, for a caller that will ask for nothing more.
    pub fn covering(self, coverage: Coverage) -> Self {
        Self { coverage, ..self }
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// The `prec` and `gather` in effect, defaults filled in; none if the name has no place for an argument.
    pub fn precedence(&self, symbol: SymbolId) -> Option<(u8, Vec<Gather>)> {
        let notation = self.notation(symbol);
        (!notation.bounds.is_empty()).then(|| (notation.prec, notation.gather()))
    }

    /// The sort of the declared variable with this name.
    pub(super) fn declared_sort(&self, name: &str) -> Option<SortId> {
        self.declared.get(name).copied()
    }

    pub(super) fn notation(&self, id: SymbolId) -> &Notation {
        self.notations[id.index()].get_or_init(|| Notation::new(&self.signature, self.signature.symbol(id)))
    }

    pub(super) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| productions::tables(self, false))
    }

    /// If an associative operator gathers both ways, tables with the same terminals in which it nests to the left.
    /// That is the parse that Maude takes, and every other means the same.
    pub(super) fn leftward_tables(&self) -> Option<&Tables> {
        let build = || {
            let mut symbols = self.signature.symbols();
            let needed = symbols.any(|(id, it)| it.attributes.axioms.assoc && self.notation(id).gathers_both_ways());
            needed.then(|| productions::tables(self, true))
        };
        self.leftward.get_or_init(build).as_ref()
    }
}
