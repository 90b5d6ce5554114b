//! The product of a model and an automaton, whose arcs are made when they are asked for.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::colour::{Colour, Pair, Palette, Shade};
use super::position::Position;
use crate::check::valuation::{Labelling, Valuation};
use crate::limits::Stop;
use crate::logic::{Automaton, Formula, LinearId, NodeId, PathFormula, Phase};
use crate::model::{Edge, Kripke, MarksId, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub edge: Edge,
    pub phase: Phase,
    pub colour: Colour,
}

impl Arc {
    pub fn target(&self) -> Position {
        Position { state: self.edge.target, phase: self.phase }
    }
}

const UNREAD: u32 = u32::MAX;

pub struct Product<'a> {
    pub(super) model: &'a mut dyn Kripke,
    pub(super) automaton: Automaton,
    pub(super) palette: Palette,
    /// Whether a finite path that satisfies the formula whatever follows counts as a run.
    pub(super) prefix_suffices: bool,
    valuation: Valuation<'a>,
    /// For each state, an index into `letters`.
    state_letters: Vec<u32>,
    letters: Vec<FixedBitSet>,
    letter_ids: FxHashMap<FixedBitSet, u32>,
    /// For a phase and a letter, where its transitions are.
    rows: FxHashMap<(Phase, u32), Range<usize>>,
    transitions: Vec<(Phase, Colour)>,
    mark_colours: FxHashMap<MarksId, Colour>,
    edges: Vec<Edge>,
    /// The letter that was read last and its index, and the row that was used last: the next are often the same.
    letter: FixedBitSet,
    last_letter: u32,
    last_row: (Option<(Phase, u32)>, Range<usize>),
}

impl<'a> Product<'a> {
    /// Accepts the executions on which `path` has the value `holds`. `labelling` has the quantifiers inside `path`.
    pub fn new(
        model: &'a mut dyn Kripke,
        formula: &'a Formula,
        labelling: &'a Labelling,
        path: NodeId,
        holds: bool,
    ) -> Self {
        let path = PathFormula::new(formula, path, holds);
        Self {
            prefix_suffices: model.is_total(),
            model,
            valuation: Valuation::new(formula, labelling, path.atoms()),
            letter: FixedBitSet::with_capacity(path.atoms().len()),
            automaton: Automaton::new(path),
            palette: Palette::new(),
            state_letters: Vec::new(),
            letters: Vec::new(),
            letter_ids: FxHashMap::default(),
            rows: FxHashMap::default(),
            transitions: Vec::new(),
            mark_colours: FxHashMap::default(),
            edges: Vec::new(),
            last_letter: UNREAD,
            last_row: (None, 0..0),
        }
    }

    pub fn model_states(&self) -> usize {
        self.model.state_count()
    }

    pub fn automaton_states(&self) -> usize {
        self.automaton.phase_count()
    }

    pub(super) fn start(&self, state: StateId) -> Position {
        Position { state, phase: self.automaton.initial() }
    }

    /// Whether a path that has come here satisfies the formula however it goes on.
    pub(super) fn is_settled(&mut self, position: Position) -> Result<bool, Stop> {
        let row = self.row(position)?;
        Ok(matches!(self.transitions[row], [(Phase::DONE, _)]))
    }

    /// Replaces `arcs` by those that leave `position`.
    pub(super) fn arcs(&mut self, position: Position, arcs: &mut Vec<Arc>) -> Result<(), Stop> {
        self.model.control().poll()?;
        arcs.clear();
        let row = self.row(position)?;
        if row.is_empty() {
            return Ok(());
        }
        self.edges.clear();
        self.model.successors(position.state, &mut self.edges)?;
        for &(phase, colour) in &self.transitions[row] {
            arcs.extend(self.edges.iter().map(|&edge| Arc { edge, phase, colour }));
        }
        for arc in arcs.iter_mut().filter(|arc| arc.edge.marks != MarksId::default()) {
            let marked = *self.mark_colours.entry(arc.edge.marks).or_insert_with(|| {
                let marks = self.model.marks(arc.edge.marks);
                let pairs = |iterations: &[u32]| iterations.iter().copied().map(Pair::Iteration).collect();
                self.palette.colour(Shade {
                    promises: None,
                    repeats: pairs(&marks.repeats),
                    leaves: pairs(&marks.leaves),
                })
            });
            arc.colour = self.palette.join(arc.colour, marked);
        }
        Ok(())
    }

    /// Which of the path formula's atoms hold in `state`.
    pub(super) fn letter(&mut self, state: StateId) -> Result<&FixedBitSet, Stop> {
        let id = self.letter_id(state)?;
        Ok(&self.letters[id as usize])
    }

    #[inline]
    fn letter_id(&mut self, state: StateId) -> Result<u32, Stop> {
        match self.state_letters.get(state.index()) {
            Some(&letter) if letter != UNREAD => Ok(letter),
            _ => self.read_letter(state),
        }
    }

    fn read_letter(&mut self, state: StateId) -> Result<u32, Stop> {
        if self.state_letters.len() <= state.index() {
            self.state_letters.resize(state.index() + 256, UNREAD);
        }
        self.valuation.read(self.model, state)?;
        let mut is_same = self.last_letter != UNREAD;
        for (index, &atom) in self.automaton.formula().atoms().iter().enumerate() {
            if self.letter[index] != self.valuation.holds(atom) {
                self.letter.toggle(index);
                is_same = false;
            }
        }
        if !is_same {
            self.last_letter = self.letter_ids.get(&self.letter).copied().unwrap_or_else(|| {
                self.letter_ids.insert(self.letter.clone(), self.letters.len() as u32);
                self.letters.push(self.letter.clone());
                self.letters.len() as u32 - 1
            });
        }
        self.state_letters[state.index()] = self.last_letter;
        Ok(self.last_letter)
    }

    #[inline]
    fn row(&mut self, Position { state, phase }: Position) -> Result<Range<usize>, Stop> {
        // Once nothing is left to satisfy, the propositions need no evaluating.
        let letter = if phase == Phase::DONE { UNREAD } else { self.letter_id(state)? };
        if self.last_row.0 != Some((phase, letter)) {
            self.last_row = (Some((phase, letter)), self.find_row(phase, letter)?);
        }
        Ok(self.last_row.1.clone())
    }

    fn find_row(&mut self, phase: Phase, letter: u32) -> Result<Range<usize>, Stop> {
        if let Some(row) = self.rows.get(&(phase, letter)) {
            return Ok(row.clone());
        }
        let start = self.transitions.len();
        let atoms = self.letters.get(letter as usize).unwrap_or(&self.letter);
        for transition in self.automaton.transitions(phase, Some(atoms), self.model.control())? {
            let pairs = |fairness: Vec<LinearId>| fairness.into_iter().map(Pair::Fairness).collect();
            let promises = Some(transition.promises.into_iter().collect());
            let shade = Shade { promises, repeats: pairs(transition.repeats), leaves: pairs(transition.leaves) };
            self.transitions.push((transition.target, self.palette.colour(shade)));
        }
        self.rows.insert((phase, letter), start..self.transitions.len());
        Ok(start..self.transitions.len())
    }
}
