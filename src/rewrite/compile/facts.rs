//! What can be told from a module about the instances of its patterns.
//!
//! Every "may" errs towards yes: it only prunes work that the matcher would otherwise do.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use fixedbitset::FixedBitSet;

use super::dag::{Dag, Node, NodeId};
use crate::limits::deep;
use crate::module::Module;
use crate::rewrite::Announcer;
use crate::rewrite::code::{Count, SortSet};
use crate::rewrite::operator::Clue;
use crate::signature::{Axioms, KindId, Signature, SortId, SymbolId};
use crate::term::Traits;

pub struct Facts {
    pub module: Arc<Module>,
    pub announcer: Option<Announcer>,
    symbols_of_kind: Vec<Vec<SymbolId>>,
    /// For each symbol, the sorts that memberships may give its terms.
    lowered: Vec<Vec<SortId>>,
    /// For each symbol, the top symbol of its identity.
    identities: Vec<Option<SymbolId>>,
    /// For each symbol, the indices of the equations that may apply at its top.
    equations: Vec<Vec<usize>>,
    /// The symbols that an equation reaches by collapsing.
    collapsed_to: FixedBitSet,
    /// How many reusable parts and habitats have been made.
    pub sites: AtomicU32,
}

impl Facts {
    pub fn new(module: Arc<Module>, announcer: Option<Announcer>) -> Self {
        let signature = &module.signature;
        let count = signature.symbols().len();
        let mut facts = Self {
            module: module.clone(),
            announcer,
            symbols_of_kind: vec![Vec::new(); signature.sorts.kinds().len()],
            lowered: vec![Vec::new(); count],
            identities: vec![None; count],
            equations: vec![Vec::new(); count],
            collapsed_to: FixedBitSet::with_capacity(count),
            sites: AtomicU32::new(0),
        };
        signature.symbols().for_each(|(id, symbol)| facts.symbols_of_kind[symbol.range.index()].push(id));
        let mut dag = Dag::new(&module);
        for (symbol, identity) in &module.identities {
            let identity = dag.add(identity);
            facts.identities[symbol.index()] = dag.top(identity);
        }
        let memberships = module.memberships.iter().filter(|membership| !membership.attributes.nonexec);
        let memberships: Vec<_> =
            memberships.map(|membership| (dag.add(&membership.subject), membership.sort)).collect();
        while facts.spread(&dag, &memberships) {}
        for (index, equation) in module.equations.iter().enumerate().filter(|(_, it)| !it.attributes.nonexec) {
            let (tops, collapses) = match equation.left.symbol() {
                Some(top)
                    if signature.symbol(top).attributes.axioms == Axioms::default()
                        && signature.number_family(top).is_none() =>
                {
                    (vec![top], false)
                }
                _ => {
                    let left = dag.add(&equation.left);
                    (facts.tops(&dag, left), facts.stable_top(&dag, left).is_none())
                }
            };
            tops.iter().for_each(|top| facts.equations[top.index()].push(index));
            facts.collapsed_to.extend(tops.iter().filter(|_| collapses).map(|top| top.index()));
        }
        facts
    }

    /// One membership can make a variable of another fit more terms. Returns whether anything was new.
    fn spread(&mut self, dag: &Dag, memberships: &[(NodeId, SortId)]) -> bool {
        let mut changed = false;
        for &(subject, sort) in memberships {
            for symbol in self.tops(dag, subject) {
                if !self.lowered[symbol.index()].contains(&sort) {
                    self.lowered[symbol.index()].push(sort);
                    changed = true;
                }
            }
        }
        changed
    }

    pub fn signature(&self) -> &Signature {
        &self.module.signature
    }

    pub fn has_equations(&self, symbol: SymbolId) -> bool {
        !self.equations(symbol).is_empty()
    }

    /// Their indices among the module's. Variables have none.
    pub fn equations(&self, symbol: SymbolId) -> &[usize] {
        self.equations.get(symbol.index()).map_or(&[], Vec::as_slice)
    }

    pub fn is_collapsed_to(&self, symbol: SymbolId) -> bool {
        self.collapsed_to.contains(symbol.index())
    }

    pub fn has_memberships(&self, symbol: SymbolId) -> bool {
        !self.lowered[symbol.index()].is_empty()
    }

    pub fn traits(&self, id: SymbolId) -> Traits {
        let (symbol, has_equations) = (self.signature().symbol(id), self.has_equations(id));
        let is_function =
            has_equations && symbol.attributes.axioms == Axioms::default() || symbol.hooks.builtin().is_some();
        let is_usual = symbol.arity() == 0
            || self.signature().number_family(id).is_some()
            || symbol.instance.is_none()
                && symbol.attributes.strategy.is_empty()
                && (!is_function || symbol.declarations.iter().any(|declaration| declaration.ctor));
        Traits { has_memberships: self.has_memberships(id), has_equations, is_usual }
    }

    /// The least sorts that a term with this top symbol may have, the kind aside.
    pub fn sorts_of(&self, symbol: SymbolId) -> impl Iterator<Item = SortId> {
        let declarations = self.signature().symbol(symbol).sort_declarations.iter();
        let qids = self.signature().symbol(symbol).qid_sorts.iter().map(|(_, sort)| *sort);
        declarations
            .map(|declaration| declaration.range)
            .chain(qids)
            .chain(self.lowered[symbol.index()].iter().copied())
    }

    /// Whether a term of this sort may have this top symbol.
    fn may_hold(&self, sort: SortId, symbol: SymbolId) -> bool {
        let sorts = &self.signature().sorts;
        sorts.kind_of(sort) == self.signature().symbol(symbol).range
            && (sorts.is_error(sort) || self.sorts_of(symbol).any(|range| sorts.leq(range, sort)))
    }

    /// Whether an instance of the pattern may have this top symbol.
    pub fn may_match(&self, dag: &Dag, node: NodeId, symbol: SymbolId) -> bool {
        match &dag[node] {
            Node::Variable(variable) => self.may_hold(variable.sort, symbol),
            _ if dag.top(node) == Some(symbol) => true,
            _ => deep(|| self.collapses(dag, node).into_iter().any(|to| self.may_match(dag, to, symbol))),
        }
    }

    pub fn may_be_identity(&self, dag: &Dag, node: NodeId, symbol: SymbolId) -> bool {
        self.identities[symbol.index()].is_some_and(|top| self.may_match(dag, node, top))
    }

    /// The arguments to which an instance of the pattern may collapse.
    pub fn collapses(&self, dag: &Dag, node: NodeId) -> Vec<NodeId> {
        let Node::Apply(symbol, arguments) = &dag[node] else { return Vec::new() };
        let axioms = self.signature().symbol(*symbol).attributes.axioms;
        if axioms.idem && !axioms.assoc {
            return arguments.clone();
        }
        if self.identities[symbol.index()].is_none() {
            return Vec::new();
        }
        let mut solid = arguments.iter().filter(|&&argument| !self.may_be_identity(dag, argument, *symbol));
        match (solid.next(), solid.next()) {
            (None, _) => arguments.clone(),
            (Some(&only), None) => vec![only],
            _ => Vec::new(),
        }
    }

    /// The top symbol of every instance, if they all have the same.
    pub fn stable_top(&self, dag: &Dag, node: NodeId) -> Option<SymbolId> {
        dag.top(node).filter(|_| self.collapses(dag, node).is_empty())
    }

    /// The symbols that the arguments of every instance of a free application show.
    pub fn clues(&self, dag: &Dag, node: NodeId) -> Vec<(Clue, SymbolId)> {
        let mut clues = Vec::new();
        for (argument, &child) in dag[node].children().iter().enumerate() {
            clues.extend(self.stable_top(dag, child).map(|top| (Clue { argument, sequence: None }, top)));
            let Node::Apply(symbol, elements) = &dag[child] else { continue };
            let axioms = self.signature().symbol(*symbol).attributes.axioms;
            if axioms.assoc && !axioms.comm && axioms.left_id == axioms.right_id {
                let first = Some(elements[0]).filter(|&first| self.count(dag, first, *symbol) == Count::ONE);
                let clue = Clue { argument, sequence: Some(*symbol) };
                clues.extend(first.and_then(|first| self.stable_top(dag, first)).map(|top| (clue, top)));
            }
        }
        clues
    }

    /// The top symbols that instances of the pattern may have.
    pub fn tops(&self, dag: &Dag, node: NodeId) -> Vec<SymbolId> {
        match self.stable_top(dag, node) {
            Some(top) => vec![top],
            None => {
                let candidates = self.symbols_of_kind[dag.kind(node).index()].iter().copied();
                candidates.filter(|&symbol| self.may_match(dag, node, symbol)).collect()
            }
        }
    }

    /// How many elements of a collection of `symbol` the pattern may stand for.
    pub fn count(&self, dag: &Dag, node: NodeId, symbol: SymbolId) -> Count {
        Count {
            min: u32::from(!self.may_be_identity(dag, node, symbol)),
            max: if self.may_match(dag, node, symbol) { u32::MAX } else { 1 },
        }
    }

    pub fn sort_set(&self, kind: KindId, contains: impl Fn(SortId) -> bool) -> SortSet {
        let kind = self.signature().sorts.kind(kind);
        let members = kind.sorts().filter(|&sort| contains(sort));
        if kind.size <= 64 {
            SortSet::Narrow(members.fold(0, |mask, sort| mask | 1 << (sort.0 & 63)))
        } else {
            SortSet::Wide(Box::new(members.map(SortId::index).collect()))
        }
    }

    pub fn below(&self, upper: SortId) -> SortSet {
        let sorts = &self.signature().sorts;
        self.sort_set(sorts.kind_of(upper), |sort| sorts.leq(sort, upper))
    }

    /// The sorts of the elements that a collection matched by the pattern may have.
    pub fn element_sorts(&self, dag: &Dag, node: NodeId, symbol: SymbolId) -> SortSet {
        let (sorts, kind) = (&self.signature().sorts, dag.kind(node));
        let whole = if let Node::Variable(variable) = &dag[node] { variable.sort } else { sorts.error_sort(kind) };
        let bounds = self.element_bounds(whole, symbol);
        self.sort_set(kind, |sort| bounds.iter().any(|&bound| sorts.leq(sort, bound)))
    }

    /// Each element of a collection of this sort has one of these, or a smaller one.
    pub fn element_bounds(&self, whole: SortId, symbol: SymbolId) -> Vec<SortId> {
        let (sorts, operator) = (&self.signature().sorts, self.signature().symbol(symbol));
        let mut bounds = vec![if self.has_memberships(symbol) { sorts.error_sort(operator.range) } else { whole }];
        loop {
            let admitted = |sort| bounds.iter().any(|&bound| sorts.leq(sort, bound));
            let mut domains = operator.declarations.iter().filter(|d| admitted(d.range)).flat_map(|d| &d.domain);
            match domains.find(|&&sort| !admitted(sort)) {
                Some(&sort) => bounds.push(sort),
                None => return bounds,
            }
        }
    }

    /// Whether every non-empty part of a collection of this sort has the sort too.
    pub fn is_hereditary(&self, sort: SortId, symbol: SymbolId) -> bool {
        let sorts = &self.signature().sorts;
        let declarations = self.signature().symbol(symbol).declarations.iter();
        declarations.filter(|d| sorts.leq(d.range, sort)).flat_map(|d| &d.domain).all(|&part| sorts.leq(part, sort))
    }

    /// Whether an argument of a well-sorted application is sure to have this sort.
    pub fn is_implied(&self, symbol: SymbolId, argument: usize, sort: SortId) -> bool {
        let mut declarations = self.signature().symbol(symbol).sort_declarations.iter();
        !self.has_memberships(symbol) && declarations.all(|d| self.signature().sorts.leq(d.domain[argument], sort))
    }

    /// Whether joining two terms of this sort gives one.
    pub fn is_closed(&self, sort: SortId, symbol: SymbolId) -> bool {
        self.signature().sorts.leq(self.signature().least_sort(symbol, &[sort, sort]), sort)
    }
}
