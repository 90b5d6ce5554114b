//! The μ-calculus, as a game between a verifier and a refuter (Stirling, "Local model checking games", CONCUR 1995).
//!
//! A vertex is a state with an equation. The moves are read off the graph and the equations, and never stored.
//! The game is solved only if a play is wanted as evidence, or if `blocks` gives up.

mod blocks;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::adjacency::Adjacency;
use super::parity::{Game, Player, Solution, solve};
use super::valuation::{Labelling, label_boolean};
use super::verdict::{Claim, Explain, Path, Trace, Verdict};
use crate::limits::{Control, Stop, StopCause};
use crate::logic::{Equation, Equations, Formula, Node, Operator};
use crate::model::{Edge, Graph, Kripke, Label, StateId};

const VERIFIER: Player = Player::Even;
const REFUTER: Player = Player::Odd;

pub fn check(formula: &Formula, model: &mut dyn Kripke, explain: Explain) -> Result<Verdict, Stop> {
    let ball = formula.modal_depth().map(|radius| ball(formula, model, radius)).transpose()?;
    if ball.is_none() {
        model.explore()?;
    }
    let graph = ball.as_ref().unwrap_or_else(|| model.graph());
    let game = FormulaGame::new(formula, graph, model.labels(), model.control())?;
    let decided = if explain.covers(true) { None } else { game.decide_by_blocks(model.control())? };
    let (holds, evidence) = match decided {
        Some(holds) if !explain.covers(holds) => (holds, None),
        _ => {
            let solution = solve(&game, 0, model.control())?;
            let holds = solution.winner(0) == VERIFIER;
            let claim = Claim { subformula: formula.root(), holds };
            (holds, explain.covers(holds).then(|| game.play(&solution, claim)))
        }
    };
    Ok(Verdict {
        holds,
        states: model.state_count(),
        automaton_states: None,
        game_states: Some(game.vertex_count() as usize),
        evidence: evidence.into_iter().collect(),
    })
}

/// The part of the model within `radius` steps of the initial state, which is finite even if the model is not.
fn ball(formula: &Formula, model: &mut dyn Kripke, radius: usize) -> Result<Graph, Stop> {
    let mut lists: Vec<Vec<Edge>> = Vec::new();
    let mut members: FixedBitSet = [StateId::INITIAL.index()].into_iter().collect();
    let mut rim = vec![StateId::INITIAL];
    for _ in 0..radius {
        for state in std::mem::take(&mut rim) {
            model.control().poll()?;
            lists.resize(lists.len().max(state.index() + 1), Vec::new());
            model.successors(state, &mut lists[state.index()])?;
            members.grow(model.state_count());
            rim.extend(lists[state.index()].iter().map(|edge| edge.target).filter(|next| !members.put(next.index())));
        }
    }
    lists.resize(members.len(), Vec::new());
    let mut propositions = Vec::new();
    for id in formula.subformulae(formula.root()) {
        if let Node::Atom(proposition) = formula[id] {
            let index = proposition.0 as usize;
            propositions.resize(propositions.len().max(index + 1), FixedBitSet::with_capacity(lists.len()));
            for state in members.ones() {
                propositions[index].set(state, model.holds(StateId(state as u32), proposition)?);
            }
        }
    }
    Ok(Graph::from_lists(&lists, propositions))
}

/// An equation, with what its moves need.
struct Column<'a> {
    equation: Equation<'a>,
    /// For a test, the states in which its subformula holds; for a modality, the labels that it ranges over.
    set: FixedBitSet,
    /// The equations that have this one as an operand.
    users: Vec<u32>,
}

impl Column<'_> {
    fn is_modality(&self) -> bool {
        matches!(self.equation.operator, Operator::Diamond(_) | Operator::Box(_))
    }
}

/// The vertex of a state and an equation is `state * width + equation`.
struct FormulaGame<'a> {
    graph: &'a Graph,
    columns: Vec<Column<'a>>,
    width: u32,
    /// The source and the label of each edge into a state.
    entering: Adjacency<(u32, u16)>,
}

impl<'a> FormulaGame<'a> {
    fn new(formula: &'a Formula, graph: &'a Graph, labels: &[Label], control: &Control) -> Result<Self, Stop> {
        let Equations(equations) = Equations::new(formula, control)?;
        if equations.len().saturating_mul(graph.state_count()) >= u32::MAX as usize {
            return Err(Stop::new(StopCause::Exhausted("game states")));
        }
        let mut labelling = Labelling::default();
        for id in formula.subformulae(formula.root()).into_iter().filter(|&id| formula.is_state_formula(id)) {
            labelling.insert(id, label_boolean(&formula[id], graph, &labelling));
        }
        let column = |equation: Equation<'a>| {
            let set = match equation.operator {
                Operator::Test => labelling[&equation.subformula].clone(),
                Operator::Diamond(actions) | Operator::Box(actions) => {
                    (0..labels.len()).filter(|&label| actions.contains(&labels[label])).collect()
                }
                Operator::And | Operator::Or | Operator::Fixpoint => FixedBitSet::new(),
            };
            Column { equation, set, users: Vec::new() }
        };
        let mut columns: Vec<_> = equations.into_iter().map(column).collect();
        for user in 0..columns.len() {
            for operand in columns[user].equation.operands.clone() {
                columns[operand].users.push(user as u32);
            }
        }
        let entering = Adjacency::reversing(graph, |source, edge| (source, edge.label.0));
        Ok(Self { graph, width: columns.len() as u32, columns, entering })
    }

    #[inline]
    fn split(&self, vertex: u32) -> (StateId, &Column<'a>) {
        (StateId(vertex / self.width), &self.columns[(vertex % self.width) as usize])
    }

    #[inline]
    fn edges(&self, state: StateId, modality: &Column) -> impl Iterator<Item = &Edge> {
        self.graph.edges(state).iter().filter(|edge| modality.set.contains(edge.label.0.into()))
    }

    /// A play in which the winner follows the strategy, up to a dead end or to the first vertex that comes again.
    fn play(&self, solution: &Solution, claim: Claim) -> Trace {
        let winner = solution.winner(0);
        let mut path = Path { start: StateId::INITIAL, steps: Vec::new(), cycle: None };
        let mut notes = Vec::new();
        let mut positions = FxHashMap::default();
        let mut vertex = 0;
        loop {
            let here = path.steps.len();
            if let Some(earlier) = positions.insert(vertex, here) {
                path.cycle = (earlier < here).then_some(earlier);
                break;
            }
            let (state, column) = self.split(vertex);
            let Equation { subformula, holds, operator, .. } = column.equation;
            if !matches!(operator, Operator::And | Operator::Or) {
                notes.push((here, Claim { subformula, holds: holds == (winner == VERIFIER) }));
            }
            let next = match self.owner(vertex) == winner {
                true => Some(solution.choice(vertex)),
                false => self.resistance(vertex, &positions),
            };
            let Some(next) = next else { break };
            if column.is_modality() {
                path.steps.extend(self.edges(state, column).find(|edge| edge.target == self.split(next).0));
            }
            vertex = next;
        }
        if let Some(start) = path.cycle {
            // The end of a lasso is the start of its cycle.
            notes.iter_mut().filter(|(at, _)| *at == path.steps.len()).for_each(|(at, _)| *at = start);
            notes.sort_by_key(|&(at, _)| at);
        }
        Trace { claim, origin: None, path, notes }
    }

    /// The loser's move: one that closes the play if there is any, and otherwise one that does not lose on the spot.
    fn resistance(&self, vertex: u32, played: &FxHashMap<u32, usize>) -> Option<u32> {
        let mut moves = Vec::new();
        self.successors(vertex, |next| moves.push(next));
        let loses_at_once = |next| self.split(next).1.equation.operator == Operator::Test;
        moves.into_iter().min_by_key(|&next| (!played.contains_key(&next), loses_at_once(next)))
    }
}

impl Game for FormulaGame<'_> {
    fn vertex_count(&self) -> u32 {
        self.graph.state_count() as u32 * self.width
    }

    #[inline]
    fn owner(&self, vertex: u32) -> Player {
        let (state, column) = self.split(vertex);
        match column.equation.operator {
            // A test is a dead end for the player who is wrong.
            Operator::Test if column.set[state.index()] == column.equation.holds => REFUTER,
            Operator::And | Operator::Box(_) => REFUTER,
            Operator::Test | Operator::Or | Operator::Diamond(_) | Operator::Fixpoint => VERIFIER,
        }
    }

    #[inline]
    fn priority(&self, vertex: u32) -> u32 {
        self.split(vertex).1.equation.priority
    }

    #[inline]
    fn successors(&self, vertex: u32, mut visit: impl FnMut(u32)) {
        let (state, column) = self.split(vertex);
        for &operand in &column.equation.operands {
            if column.is_modality() {
                self.edges(state, column).for_each(|edge| visit(edge.target.0 * self.width + operand as u32));
            } else {
                visit(state.0 * self.width + operand as u32);
            }
        }
    }

    #[inline]
    fn predecessors(&self, vertex: u32, mut visit: impl FnMut(u32)) {
        let (state, column) = self.split(vertex);
        for &user in &column.users {
            let column = &self.columns[user as usize];
            if column.is_modality() {
                let edges = self.entering.of(state.0).iter().filter(|&&(_, label)| column.set.contains(label.into()));
                edges.for_each(|&(source, _)| visit(source * self.width + user));
            } else {
                visit(state.0 * self.width + user);
            }
        }
    }
}
