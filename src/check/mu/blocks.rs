//! The alternation-free μ-calculus, in linear time (Cleaveland and Steffen, CAV 1991).
//!
//! A block is a set of equations that depend on one another. All its fixpoints are least, or all are greatest. So every
//! equation starts with one value in every state, and a change to the other value spreads backwards, once.

use fixedbitset::FixedBitSet;

use super::{FormulaGame, VERIFIER};
use crate::check::parity::{ExplicitGame, components};
use crate::check::valuation::complement;
use crate::limits::{Control, Stop};
use crate::logic::Operator;
use crate::model::StateId;

struct Block {
    equations: Vec<u32>,
    /// The value that spreads: true for least fixpoints.
    value: bool,
}

impl FormulaGame<'_> {
    /// Whether the formula holds in the initial state; `None` if its fixpoints alternate.
    pub(super) fn decide_by_blocks(&self, control: &Control) -> Result<Option<bool>, Stop> {
        let Some(blocks) = self.blocks() else { return Ok(None) };
        let mut holding = vec![FixedBitSet::new(); self.columns.len()];
        for block in &blocks {
            self.solve_block(block, &mut holding, control)?;
        }
        Ok(Some(holding[0][StateId::INITIAL.index()]))
    }

    /// Each after those that it depends on.
    fn blocks(&self) -> Option<Vec<Block>> {
        let uses =
            (0..).zip(&self.columns).flat_map(|(used, column)| column.users.iter().map(move |&user| (user, used)));
        let dependencies = ExplicitGame::new(vec![(VERIFIER, 0); self.columns.len()], &uses.collect::<Vec<_>>())?;
        let block = |mut equations: Vec<u32>| {
            equations.sort_unstable();
            let all = equations.iter().map(|&equation| &self.columns[equation as usize].equation);
            let mut least = all.filter(|it| it.operator == Operator::Fixpoint).map(|it| it.priority % 2 == 1);
            let value = least.next().unwrap_or(true);
            least.all(|other| other == value).then_some(Block { equations, value })
        };
        components(&dependencies, 0).into_iter().map(block).collect()
    }

    /// Fills in the states in which the block's equations hold.
    fn solve_block(&self, block: &Block, holding: &mut [FixedBitSet], control: &Control) -> Result<(), Stop> {
        let (states, value) = (self.graph.state_count(), block.value);
        let everywhere = |holds| {
            let none = FixedBitSet::with_capacity(states);
            if holds { complement(none) } else { none }
        };
        block.equations.iter().for_each(|&equation| holding[equation as usize] = everywhere(!value));
        let place = |equation: &u32| block.equations.binary_search(equation).ok();
        let users: Vec<Vec<usize>> = block
            .equations
            .iter()
            .map(|&it| self.columns[it as usize].users.iter().filter_map(place).collect())
            .collect();

        // For a modality that needs all its successors to change, how many have not.
        let mut waiting = vec![Vec::new(); block.equations.len()];
        let mut first = Vec::new();
        for (&equation, waiting) in block.equations.iter().zip(&mut waiting) {
            control.poll()?;
            first.push(self.evaluate(equation, holding));
            let column = &self.columns[equation as usize];
            if column.is_modality() && self.needs_all(equation, value) && block.equations.len() > 1 {
                waiting.extend((0..states as u32).map(|state| self.edges(StateId(state), column).count() as u32));
            }
        }
        let mut changed = Vec::new();
        for (place, holds) in first.into_iter().enumerate() {
            if !users[place].is_empty() {
                let states = if value { holds.clone() } else { complement(holds.clone()) };
                changed.extend(states.ones().map(|state| (place as u32, state as u32)));
            }
            holding[block.equations[place] as usize] = holds;
        }

        while let Some((place, state)) = changed.pop() {
            control.poll()?;
            for &user in &users[place as usize] {
                let equation = block.equations[user];
                let column = &self.columns[equation as usize];
                let is_ready = |&operand: &usize| holding[operand][state as usize] == value;
                let may_change = !self.needs_all(equation, value) || column.equation.operands.iter().all(is_ready);
                let holds = &mut holding[equation as usize];
                let mut change = |state: u32| {
                    if holds[state as usize] != value {
                        holds.toggle(state as usize);
                        changed.push((user as u32, state));
                    }
                };
                if column.is_modality() {
                    for &(source, _) in self.entering.of(state).iter().filter(|it| column.set.contains(it.1.into())) {
                        if waiting[user].get_mut(source as usize).is_none_or(count_down) {
                            change(source);
                        }
                    }
                } else if may_change {
                    change(state);
                }
            }
        }
        Ok(())
    }

    /// Whether an equation takes a value only if all that it depends on has it.
    #[inline]
    fn needs_all(&self, equation: u32, value: bool) -> bool {
        matches!(self.columns[equation as usize].equation.operator, Operator::And | Operator::Box(_)) == value
    }

    /// The states in which an equation holds, given those of its operands.
    fn evaluate(&self, equation: u32, holding: &[FixedBitSet]) -> FixedBitSet {
        let column = &self.columns[equation as usize];
        let operand = |index: usize| &holding[column.equation.operands[index]];
        match column.equation.operator {
            Operator::Test if column.equation.holds => column.set.clone(),
            Operator::Test => complement(column.set.clone()),
            Operator::Fixpoint => operand(0).clone(),
            Operator::And => operand(0) & operand(1),
            Operator::Or => operand(0) | operand(1),
            Operator::Diamond(_) => self.before(equation, operand(0)),
            Operator::Box(_) => complement(self.before(equation, &complement(operand(0).clone()))),
        }
    }

    /// The states with an edge of a modality to one of the targets.
    fn before(&self, modality: u32, targets: &FixedBitSet) -> FixedBitSet {
        let (column, mut states) = (&self.columns[modality as usize], FixedBitSet::with_capacity(targets.len()));
        if !targets.is_clear() {
            let has_edge =
                |&state: &usize| self.edges(StateId(state as u32), column).any(|it| targets[it.target.index()]);
            states.extend((0..targets.len()).filter(has_edge));
        }
        states
    }
}

/// Returns whether none is left.
fn count_down(left: &mut u32) -> bool {
    *left -= 1;
    *left == 0
}
