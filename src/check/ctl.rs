//! The quantifiers of CTL, each in time linear in the graph (Clarke, Emerson and Sistla, TOPLAS 1986).

use fixedbitset::FixedBitSet;

use super::adjacency::Adjacency;
use super::valuation::{Labelling, complement};
use crate::limits::{Control, Stop};
use crate::logic::{Formula, Node, NodeId};
use crate::model::{Graph, StateId};

/// What the fixpoints need to know about a graph without marks.
pub struct Backwards {
    predecessors: Adjacency<u32>,
    /// The states from which an infinite path leaves.
    live: FixedBitSet,
}

impl Backwards {
    /// `is_total` is the model's own word on the graph.
    pub fn new(graph: &Graph, is_total: bool, control: &Control) -> Result<Self, Stop> {
        let none = FixedBitSet::with_capacity(graph.state_count());
        let (predecessors, live) = (Adjacency::reversing(graph, |source, _| source), complement(none.clone()));
        let mut backwards = Self { predecessors, live };
        if !is_total {
            backwards.live = backwards.weak_until(graph, backwards.live.clone(), &none, control)?;
        }
        Ok(backwards)
    }

    /// The states with an execution on which `path` has the value `holds`, unless CTL does not allow `path`.
    pub fn exists(
        &self,
        (graph, control): (&Graph, &Control),
        (formula, labelling): (&Formula, &Labelling),
        mut path: NodeId,
        mut holds: bool,
    ) -> Result<Option<FixedBitSet>, Stop> {
        while let Node::Not(inner) = formula[path] {
            (path, holds) = (inner, !holds);
        }
        if !formula[path].operands().all(|operand| formula.is_state_formula(operand)) && !formula.is_state_formula(path)
        {
            return Ok(None);
        }
        let signed = |states: FixedBitSet| if holds { states } else { complement(states) };
        let of = |id: NodeId| signed(labelling[&id].clone());
        let none = || FixedBitSet::with_capacity(graph.state_count());
        // Negation swaps until and release.
        let (until, f, g) = match formula[path] {
            Node::Next(f) => return Ok(Some(self.before(&(&of(f) & &self.live)))),
            Node::Eventually(f) => (holds, signed(complement(none())), of(f)),
            Node::Always(f) => (!holds, signed(none()), of(f)),
            Node::Until(f, g) => (holds, of(f), of(g)),
            Node::Release(f, g) => (!holds, of(f), of(g)),
            Node::WeakUntil(f, g) => (!holds, of(g), signed(&labelling[&f] | &labelling[&g])),
            _ => return Ok(Some(&of(path) & &self.live)),
        };
        let arrivals = &g & &self.live;
        match until {
            true => self.until(&f, arrivals, control),
            false => self.weak_until(graph, g, &(&f & &arrivals), control),
        }
        .map(Some)
    }

    fn before(&self, targets: &FixedBitSet) -> FixedBitSet {
        let mut states = FixedBitSet::with_capacity(targets.len());
        states.extend(targets.ones().flat_map(|target| self.predecessors.of(target as u32)).map(|&s| s as usize));
        states
    }

    /// Extends `states` backwards through `through`.
    fn until(&self, through: &FixedBitSet, mut states: FixedBitSet, control: &Control) -> Result<FixedBitSet, Stop> {
        let mut pending: Vec<u32> = states.ones().map(|state| state as u32).collect();
        let mut open = vec![false; states.len()];
        through.difference(&states).for_each(|state| open[state] = true);
        while let Some(state) = pending.pop() {
            control.poll()?;
            for &source in self.predecessors.of(state) {
                if std::mem::take(&mut open[source as usize]) {
                    states.insert(source as usize);
                    pending.push(source);
                }
            }
        }
        Ok(states)
    }

    /// Shrinks `states` until each one that is not among the `ends` has a successor in it.
    fn weak_until(
        &self,
        graph: &Graph,
        mut states: FixedBitSet,
        ends: &FixedBitSet,
        control: &Control,
    ) -> Result<FixedBitSet, Stop> {
        let mut ways = vec![0u32; graph.state_count()];
        let mut pending = Vec::new();
        for state in states.difference(ends) {
            ways[state] =
                graph.edges(StateId(state as u32)).iter().filter(|edge| states[edge.target.index()]).count() as u32;
            pending.extend((ways[state] == 0).then_some(state as u32));
        }
        while let Some(state) = pending.pop() {
            control.poll()?;
            states.remove(state as usize);
            for &source in self.predecessors.of(state) {
                let left = &mut ways[source as usize];
                if *left > 0 {
                    *left -= 1;
                    pending.extend((*left == 0).then_some(source));
                }
            }
        }
        Ok(states)
    }
}
