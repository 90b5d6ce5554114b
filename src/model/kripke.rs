//! The one view of a model that checkers and exporters have.

use fixedbitset::FixedBitSet;

use crate::limits::{Control, Stop};
use crate::syntax::Name;

/// States are numbered from 0, the initial one, in the order in which they are first returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateId(pub u32);

/// An index into [`Kripke::labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LabelId(pub u16);

impl LabelId {
    /// The place of [`Label::Deadlock`] in the labels of every system.
    pub const DEADLOCK: Self = Self(0);
    /// The place of [`Label::Solution`].
    pub const SOLUTION: Self = Self(1);
}

/// An index into the propositions that the model was made with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PropositionId(pub u32);

/// Names the [`Marks`] of an edge. Zero is the empty one, and the only one without the Kleene reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MarksId(pub u16);

impl StateId {
    pub const INITIAL: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// A rule, with its label if it has one.
    Rule(Option<Name>),
    /// A whole run of an opaque strategy.
    Opaque(Name),
    /// Into the state of a finished strategy, or that state's loop.
    Solution,
    /// The loop that lets a state without successors stutter.
    Deadlock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub target: StateId,
    pub label: LabelId,
    pub marks: MarksId,
}

/// What an edge does to the strategy's iterations, which are numbered. Under the Kleene reading a path is an
/// execution only if it leaves infinitely often each iteration that it repeats infinitely often: a Streett condition.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks {
    pub repeats: Vec<u32>,
    pub leaves: Vec<u32>,
}

/// A labelled Kripke structure that is built on demand.
///
/// Invariant: the same calls get the same answers, state numbers included, at any number of threads. Verdicts
/// and counterexamples are reproducible because of it.
///
/// The model decides whether a state without successors gets a [`Label::Deadlock`] loop. For the path logics, a state
/// from which no infinite path leaves is on no execution: `A` formulae hold in it and `E` formulae do not.
pub trait Kripke {
    /// Appends the edges that leave `state`, without repeats. Asking again is cheap.
    fn successors(&mut self, state: StateId, edges: &mut Vec<Edge>) -> Result<(), Stop>;

    /// Asking again is cheap.
    fn holds(&mut self, state: StateId, proposition: PropositionId) -> Result<bool, Stop>;

    /// Builds all that is still missing, on all threads, and evaluates every proposition everywhere.
    fn explore(&mut self) -> Result<(), Stop>;

    /// The whole model. Call [`Kripke::explore`] first.
    fn graph(&self) -> &Graph;

    /// The number of states returned so far.
    fn state_count(&self) -> usize;

    /// Every label that an edge can have.
    fn labels(&self) -> &[Label];

    fn marks(&self, id: MarksId) -> &Marks;

    /// Whether edges may carry marks.
    fn has_marks(&self) -> bool;

    /// Whether an execution is known to leave every state: deadlocks stutter or failed states are purged, and there
    /// are no marks. A finite path can then refute a property, which is the only way to do so in some infinite models.
    fn is_total(&self) -> bool {
        false
    }

    fn control(&self) -> &Control;
}

/// A model in flat arrays.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Where each state's edges start and end.
    pub(super) ranges: Vec<(u32, u32)>,
    pub(super) edges: Vec<Edge>,
    /// For each proposition, the states in which it holds.
    pub propositions: Vec<FixedBitSet>,
    /// Empty, or for each state its class. Merging under the Kleene reading pairs each execution state with its
    /// merged state, the class: `E` holds in a state if a path from any state of its class shows it.
    pub classes: Vec<u32>,
}

impl Graph {
    pub fn from_lists(lists: &[Vec<Edge>], propositions: Vec<FixedBitSet>) -> Self {
        let mut graph = Self { propositions, ..Self::default() };
        for list in lists {
            let start = graph.edges.len() as u32;
            graph.edges.extend(list);
            graph.ranges.push((start, graph.edges.len() as u32));
        }
        graph
    }

    pub fn state_count(&self) -> usize {
        self.ranges.len()
    }

    /// In no particular order.
    pub fn all_edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline]
    pub fn edges(&self, state: StateId) -> &[Edge] {
        let (start, end) = self.ranges[state.index()];
        &self.edges[start as usize..end as usize]
    }
}
