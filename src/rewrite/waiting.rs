//! Applications that wait for the result of a recursive call.
//!
//! In `eq f(X L) = g(X, f(L))` the call of `f` is not in last position, but nothing of the equation is needed after it
//! except `g` and `X`. Those go on a stack in the registers, under the frame, and the call is made as a last one. So the
//! recursion takes a few words for each level, and its old arguments are garbage.
//!
//! An entry of the stack is the arguments, with [`Term::NONE`] for the missing one, and then a [`Waiting`] as a number.

use super::Program;
use super::arithmetic::Arithmetic;
use super::code::Expression;
use super::machine::{Frame, Machine};
use super::special::Special;
use crate::signature::SymbolId;
use crate::term::{Region, Term};

/// A symbol (16 bits), how many arguments it has (6), which is missing (6), and whether it joins (1).
#[derive(Clone, Copy, Debug)]
pub struct Waiting(u32);

impl Waiting {
    /// `joins` says that it is a plain collection whose other parts can go before the missing one. `None` if it has too
    /// many arguments.
    pub fn new(symbol: SymbolId, count: usize, hole: usize, joins: bool) -> Option<Self> {
        (count < 64).then(|| Self(u32::from(symbol.0) | (count << 16 | hole << 22 | usize::from(joins) << 28) as u32))
    }

    fn symbol(self) -> SymbolId {
        SymbolId(self.0 as u16)
    }

    fn count(self) -> usize {
        self.0 as usize >> 16 & 63
    }

    pub fn hole(self) -> usize {
        self.0 as usize >> 22 & 63
    }

    pub fn joins(self) -> bool {
        self.0 >> 28 != 0
    }
}

/// What is left of an evaluation, apart from the stack.
pub enum Next {
    Value(Term),
    /// With so many arguments in the registers just above the stack.
    Call(SymbolId, usize),
}

impl Machine {
    /// Makes an entry in the frame's free registers, which it moves beyond it. Returns the missing argument.
    #[inline(always)]
    pub(super) fn put_off<'e>(
        &mut self,
        program: &Program,
        waiting: Waiting,
        application: &'e Expression,
        frame: &mut Frame,
    ) -> &'e Expression {
        let (arguments, first) = (application.parts(), frame.free);
        frame.free += arguments.len() + 1;
        self.reserve(frame.free);
        for (index, argument) in arguments.iter().enumerate() {
            self.registers[first + index] =
                if index == waiting.hole() { Term::NONE } else { self.evaluate(program, argument, *frame) };
        }
        self.registers[frame.free - 1] = Term::number(waiting.0);
        &arguments[waiting.hole()]
    }

    /// Passes a result down the stack, which lies between `bottom` and `top`, until that is empty or a call is needed.
    #[inline(never)]
    pub(super) fn unwind(
        &mut self,
        program: &Program,
        region: &mut Region,
        bottom: usize,
        top: &mut usize,
        mut result: Term,
    ) -> Next {
        // Arithmetic on what is no number tries equations, and so may come here again.
        if self.floor.is_reached() {
            return self.on_new_stack(|machine| machine.unwind(program, region, bottom, top, result));
        }
        loop {
            match self.complete(program, bottom, top, result) {
                Next::Value(value) if *top > bottom => {
                    self.registers[*top] = value;
                    self.heap.tidy(region, &mut self.registers[bottom..=*top]);
                    result = self.registers[*top];
                }
                next => return next,
            }
        }
    }

    /// Gives a result to the entry on top, and pops it.
    #[inline(always)]
    fn complete(&mut self, program: &Program, bottom: usize, top: &mut usize, result: Term) -> Next {
        let waiting = self.waiting_at(*top);
        let (symbol, count) = (waiting.symbol(), waiting.count());
        if waiting.joins() {
            *top = self.join_waiting(symbol, bottom, *top, result);
            return Next::Call(symbol, 2);
        }
        *top -= count + 1;
        self.registers[*top + waiting.hole()] = result;
        let (operator, arguments) = (program.operator(symbol), &self.registers[*top..*top + count]);
        let arithmetic = match &operator.special {
            _ if operator.is_free_constructor() => return Next::Value(self.heap.free(symbol, arguments, true)),
            _ if operator.is_plain_successor => Some(Arithmetic::Succeed),
            Special::Values(values) => values.arithmetic,
            _ => None,
        };
        match (arithmetic, arguments) {
            (Some(arithmetic), &[a, b]) => Next::Value(self.calculate(program, arithmetic, symbol, [a, b], *top)),
            _ => Next::Call(symbol, count),
        }
    }

    #[inline(always)]
    fn waiting_at(&self, top: usize) -> Waiting {
        Waiting(self.registers[top - 1].as_number().unwrap_or_default())
    }

    /// Pops all the entries on top that join with `symbol`, and makes one collection of their parts. Returns the new top,
    /// above which are that collection and `last`.
    #[inline(never)]
    fn join_waiting(&mut self, symbol: SymbolId, bottom: usize, end: usize, last: Term) -> usize {
        let mut top = end;
        while let Some(waiting) = (top > bottom).then(|| self.waiting_at(top))
            && waiting.joins()
            && waiting.symbol() == symbol
        {
            self.registers[top - 1] = Term::NONE;
            top -= waiting.count() + 1;
        }
        let front = self.heap.apply(symbol, &self.registers[top..end]);
        self.load(top, &[front, last]);
        top
    }
}
