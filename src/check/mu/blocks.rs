//! The μ-calculus by sets of states, which is several times faster than solving the game, but shows no play.
//!
//! A block is a set of equations that depend on one another. If its fixpoints are all least, or all greatest, every
//! equation starts with one value in every state, and a change to the other value spreads backwards, once (Cleaveland
//! and Steffen, CAV 1991). Otherwise its outermost fixpoint is approximated (Emerson and Lei, LICS 1986).

use fixedbitset::FixedBitSet;

use super::{FormulaGame, VERIFIER};
use crate::check::parity::{ExplicitGame, components};
use crate::check::valuation::complement;
use crate::limits::{Control, Stop};
use crate::logic::Operator;
use crate::model::StateId;

/// Approximation mostly ends in a few rounds, but may take one for each state. The game has no such need.
const ROUNDS: usize = 12;

impl FormulaGame<'_> {
    /// Whether the formula holds in the initial state; `None` if that takes too many rounds.
    pub(super) fn decide_by_blocks(&self, control: &Control) -> Result<Option<bool>, Stop> {
        let all: Vec<u32> = (0..self.width).collect();
        let (mut holding, mut rounds) = (vec![FixedBitSet::new(); all.len()], ROUNDS);
        Ok(self.solve_system(&all, &mut holding, &mut rounds, control)?.then(|| holding[0][StateId::INITIAL.index()]))
    }

    /// Fills in the states in which some ascending equations hold, and returns whether the rounds were enough.
    fn solve_system(
        &self,
        equations: &[u32],
        holding: &mut [FixedBitSet],
        rounds: &mut usize,
        control: &Control,
    ) -> Result<bool, Stop> {
        for block in self.blocks(equations) {
            let own = block.iter().map(|&equation| &self.columns[equation as usize].equation);
            let mut least = own.filter(|it| it.operator == Operator::Fixpoint).map(|it| it.priority % 2 == 1);
            let is_least = least.next().unwrap_or(true);
            if least.all(|other| other == is_least) {
                self.solve_block(&block, is_least, holding, control)?;
                continue;
            }
            // A binder comes before all that is inside it.
            let (outermost, inner) = (block[0], &block[1..]);
            let mut next = self.everywhere(!is_least);
            loop {
                holding[outermost as usize] = next;
                let Some(left) = rounds.checked_sub(1) else { return Ok(false) };
                *rounds = left;
                if !self.solve_system(inner, holding, rounds, control)? {
                    return Ok(false);
                }
                next = self.evaluate(outermost, holding);
                if next == holding[outermost as usize] {
                    break;
                }
            }
        }
        Ok(true)
    }

    /// Those of some ascending equations, each ascending too, and after the blocks that it depends on.
    fn blocks(&self, equations: &[u32]) -> Vec<Vec<u32>> {
        let start = equations.len() as u32;
        let mut uses: Vec<_> = (0..start).map(|place| (start, place)).collect();
        for (used, &equation) in (0..).zip(equations) {
            uses.extend(self.users_among(equations, equation).map(|user| (user as u32, used)));
        }
        let dependencies = ExplicitGame::new(vec![(VERIFIER, 0); equations.len() + 1], &uses);
        let mut blocks = components(&dependencies.expect("a use joins two of the equations"), start);
        blocks.pop();
        for block in &mut blocks {
            block.sort_unstable();
            block.iter_mut().for_each(|place| *place = equations[*place as usize]);
        }
        blocks
    }

    /// Their places among some ascending equations.
    fn users_among(&self, equations: &[u32], used: u32) -> impl Iterator<Item = usize> {
        self.columns[used as usize].users.iter().filter_map(|user| equations.binary_search(user).ok())
    }

    fn everywhere(&self, holds: bool) -> FixedBitSet {
        let none = FixedBitSet::with_capacity(self.graph.state_count());
        if holds { complement(none) } else { none }
    }

    /// For a block without alternation. `value` is the one that spreads: true for least fixpoints.
    fn solve_block(
        &self,
        block: &[u32],
        value: bool,
        holding: &mut [FixedBitSet],
        control: &Control,
    ) -> Result<(), Stop> {
        let states = self.graph.state_count();
        block.iter().for_each(|&equation| holding[equation as usize] = self.everywhere(!value));
        let users: Vec<Vec<usize>> = block.iter().map(|&used| self.users_among(block, used).collect()).collect();

        // For a modality that needs all its successors to change, how many have not.
        let mut waiting = vec![Vec::new(); block.len()];
        let mut first = Vec::new();
        for (&equation, waiting) in block.iter().zip(&mut waiting) {
            control.poll()?;
            first.push(self.evaluate(equation, holding));
            let column = &self.columns[equation as usize];
            if column.is_modality() && self.needs_all(equation, value) && block.len() > 1 {
                waiting.extend((0..states as u32).map(|state| self.edges(StateId(state), column).count() as u32));
            }
        }
        let mut changed = Vec::new();
        for (place, holds) in first.into_iter().enumerate() {
            if !users[place].is_empty() {
                let states = if value { holds.clone() } else { complement(holds.clone()) };
                changed.extend(states.ones().map(|state| (place as u32, state as u32)));
            }
            holding[block[place] as usize] = holds;
        }

        while let Some((place, state)) = changed.pop() {
            control.poll()?;
            for &user in &users[place as usize] {
                let equation = block[user];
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
