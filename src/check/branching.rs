//! CTL and CTL*: labels the states with each state subformula in turn (Emerson and Lei, 1987), and explains the result.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ctl::Backwards;
use super::linear::Product;
use super::valuation::{Labelling, complement, label_boolean};
use super::verdict::{Claim, Explain, Trace, Verdict};
use crate::limits::{Stop, deep};
use crate::logic::{Formula, Node, NodeId};
use crate::model::{Kripke, StateId};

pub fn check(formula: &Formula, model: &mut dyn Kripke, explain: Explain) -> Result<Verdict, Stop> {
    let root = formula.root();
    let outermost = formula.subformulae_down_to(&[root], |id| formula[id].is_quantifier());
    let paths: Vec<_> = outermost.into_iter().filter_map(|id| Some(quantified(&formula[id])?.0)).collect();
    let nested = formula.subformulae_down_to(&paths, |_| false).into_iter().any(|id| formula[id].is_quantifier());

    let mut checker = Checker { formula, model, labelling: Labelling::default(), initially: FxHashMap::default() };
    if nested || checker.model.has_marks() {
        checker.label()?;
    }
    let holds = checker.holds(root, StateId::INITIAL)?;
    let states = checker.model.state_count();
    let evidence = match explain.covers(holds) {
        true => checker.explain(Claim { subformula: root, holds }, explain)?,
        false => Vec::new(),
    };
    Ok(Verdict { holds, states, automaton_states: None, game_states: None, evidence })
}

/// A quantifier's path formula, and the value that a single execution must give it to decide the quantifier.
fn quantified(node: &Node) -> Option<(NodeId, bool)> {
    match *node {
        Node::Exists(path) => Some((path, true)),
        Node::ForAll(path) => Some((path, false)),
        _ => None,
    }
}

struct Checker<'a> {
    formula: &'a Formula,
    model: &'a mut dyn Kripke,
    /// Stays empty if no quantifier is nested. Only the initial state matters then, and it is checked on the fly.
    labelling: Labelling,
    initially: FxHashMap<NodeId, bool>,
}

impl Checker<'_> {
    fn label(&mut self) -> Result<(), Stop> {
        self.model.explore()?;
        let formula = self.formula;
        let backwards = match self.model.has_marks() {
            true => None,
            false => Some(Backwards::new(self.model.graph(), self.model.is_total(), self.model.control())?),
        };
        for id in formula.subformulae(formula.root()).into_iter().filter(|&id| formula.is_state_formula(id)) {
            let states = match quantified(&formula[id]) {
                Some((path, true)) => self.exists(backwards.as_ref(), path, true)?,
                Some((path, false)) => complement(self.exists(backwards.as_ref(), path, false)?),
                None => label_boolean(&formula[id], self.model.graph(), &self.labelling),
            };
            self.labelling.insert(id, states);
        }
        Ok(())
    }

    fn exists(&mut self, backwards: Option<&Backwards>, path: NodeId, holds: bool) -> Result<FixedBitSet, Stop> {
        let (graph, control) = (self.model.graph(), self.model.control());
        let count = graph.state_count();
        let direct = backwards.map(|ctl| ctl.exists((graph, control), (self.formula, &self.labelling), path, holds));
        let mut states = match direct.transpose()?.flatten() {
            Some(states) => states,
            None => Product::new(self.model, self.formula, &self.labelling, path, holds).sources(count)?,
        };
        let classes = &self.model.graph().classes;
        if !classes.is_empty() {
            let shown: FixedBitSet = states.ones().map(|state| classes[state] as usize).collect();
            states.extend((0..count).filter(|&state| shown.contains(classes[state] as usize)));
        }
        Ok(states)
    }

    fn holds(&mut self, id: NodeId, state: StateId) -> Result<bool, Stop> {
        if let Some(known) = self.known(id, state) {
            return Ok(known);
        }
        let formula = self.formula;
        let mut operand = |id| deep(|| self.holds(id, state));
        let holds = match formula[id] {
            Node::Atom(proposition) => self.model.holds(state, proposition)?,
            Node::Not(f) => !operand(f)?,
            Node::And(f, g) => operand(f)? && operand(g)?,
            Node::Or(f, g) => operand(f)? || operand(g)?,
            ref node => match quantified(node) {
                Some((path, value)) => {
                    Product::new(self.model, self.formula, &self.labelling, path, value).find(state)?.is_some() == value
                }
                None => *node == Node::True,
            },
        };
        self.initially.insert(id, holds);
        Ok(holds)
    }

    fn known(&self, id: NodeId, state: StateId) -> Option<bool> {
        let labelled = self.labelling.get(&id).map(|states| states[state.index()]);
        labelled.or_else(|| self.initially.get(&id).copied().filter(|_| state == StateId::INITIAL))
    }

    /// A trace for each quantifier that the claim rests on and that one execution can show, at the first place where
    /// it is needed.
    fn explain(&mut self, claim: Claim, explain: Explain) -> Result<Vec<Trace>, Stop> {
        let mut traces: Vec<Trace> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([(claim, StateId::INITIAL, None)]);
        while let Some((claim, state, origin)) = pending.pop_front() {
            if !seen.insert(claim) {
                continue;
            }
            let node = &self.formula[claim.subformula];
            let Some((path, value)) = quantified(node) else {
                let reasons = self.reasons(claim, state);
                reasons.into_iter().rev().for_each(|reason| pending.push_front((reason, state, origin)));
                continue;
            };
            if value == claim.holds {
                let trace = Trace { origin, ..self.trace(claim, path, state, explain)? };
                let nested = trace.notes.iter().filter(|(_, note)| self.labelling.contains_key(&note.subformula));
                pending.extend(nested.map(|&(at, note)| (note, trace.path.state(at), Some((traces.len(), at)))));
                traces.push(trace);
            }
        }
        Ok(traces)
    }

    /// The operands that give a Boolean operator its value. Where one is enough, it is the first.
    fn reasons(&self, Claim { subformula, holds }: Claim, state: StateId) -> Vec<Claim> {
        let node = &self.formula[subformula];
        let value = holds != matches!(node, Node::Not(_));
        let enough = if matches!((node, holds), (Node::And(..), false) | (Node::Or(..), true)) { 1 } else { 2 };
        let agreeing = node.operands().filter(|&operand| self.known(operand, state) == Some(value));
        agreeing.take(enough).map(|subformula| Claim { subformula, holds: value }).collect()
    }

    fn trace(&mut self, claim: Claim, path: NodeId, state: StateId, explain: Explain) -> Result<Trace, Stop> {
        let mut starts = vec![state];
        if !self.labelling.is_empty() {
            let classes = &self.model.graph().classes;
            let peers = (0..classes.len()).filter(|&peer| classes[peer] == classes[state.index()]);
            starts.extend(peers.map(|peer| StateId(peer as u32)).filter(|&peer| peer != state));
        }
        let mut product = Product::new(self.model, self.formula, &self.labelling, path, claim.holds);
        for start in starts {
            if let Some(finding) = product.find(start)? {
                return product.trace(finding, claim, explain);
            }
        }
        unreachable!("the quantifier was decided by an execution from one of these states")
    }
}
