//! Running matching instructions.
//!
//! An instruction that makes a choice runs the rest of the code once for each alternative, so backtracking is
//! the return from a call. Each register is written by one instruction, and so nothing needs to be undone.

mod bag;
mod binary;
mod census;
mod partition;
mod search;
mod sequence;
mod sieve;
mod tower;

pub use census::{Censuses, Places, Symbols};
pub use sieve::Sieve;

use super::Program;
use super::code::{Announcement, Instruction};
use super::machine::{Frame, Machine};
use crate::limits::halt;
use crate::term::{Nodes, Order};

/// Receives the matches.
pub trait Sink {
    /// Returns whether to stop. Unless it does, the terms in the heap that the match made are forgotten.
    fn accept(&mut self, machine: &mut Machine) -> bool;
}

/// Stops at the first match, leaving it in the registers.
pub struct FirstMatch;

impl Sink for FirstMatch {
    #[inline(always)]
    fn accept(&mut self, _: &mut Machine) -> bool {
        true
    }
}

/// Passes every match to a function.
pub struct EachMatch<'f>(pub &'f mut dyn FnMut(&mut Machine) -> bool);

impl Sink for EachMatch<'_> {
    #[inline(always)]
    fn accept(&mut self, machine: &mut Machine) -> bool {
        self.0(machine)
    }
}

/// What is left to do after a choice.
struct Rest<'r, S> {
    program: &'r Program,
    code: &'r [Instruction],
    frame: Frame,
    sink: &'r mut S,
}

impl Machine {
    /// Returns whether the sink has stopped the search.
    #[inline(never)]
    pub fn run<S: Sink>(&mut self, program: &Program, code: &[Instruction], frame: Frame, sink: &mut S) -> bool {
        // Choices, memberships and rewriting conditions all recurse through here.
        if self.floor.is_reached() {
            return self.on_new_stack(|machine| machine.run(program, code, frame, sink));
        }
        self.run_inline(program, code, frame, sink)
    }

    /// [`Machine::run`] without the call, for the loop that tries equations.
    #[inline(always)]
    pub fn run_inline<S: Sink>(
        &mut self,
        program: &Program,
        mut code: &[Instruction],
        frame: Frame,
        sink: &mut S,
    ) -> bool {
        while let Some((instruction, mut rest)) = code.split_first() {
            let holds = match instruction {
                &Instruction::Unpack { from, symbol, arity, to, error, implied } => {
                    let (term, first) = (self.get(frame, from), frame.base + to.0 as usize);
                    let header = self.heap.header(term);
                    if header.symbol() != symbol {
                        return false;
                    }
                    if header.sort() != error {
                        rest = &rest[implied.into()..];
                    }
                    let registers = &mut self.registers[first..first + usize::from(arity)];
                    match (registers, self.heap.words(term, 1, arity.into())) {
                        ([a], &[x]) => *a = x,
                        ([a, b], &[x, y]) => (*a, *b) = (x, y),
                        ([a, b, c], &[x, y, z]) => (*a, *b, *c) = (x, y, z),
                        ([a, b, c, d], &[w, x, y, z]) => (*a, *b, *c, *d) = (w, x, y, z),
                        (registers, arguments) => registers.copy_from_slice(arguments),
                    }
                    true
                }
                &Instruction::Same(reg, other) => self.heap.equal(self.get(frame, reg), self.operand(frame, other)),
                Instruction::Sort(reg, sorts) => sorts.contains(self.heap.header(self.get(frame, *reg)).sort()),
                &Instruction::Open { from, symbol, keep_identity, count, to } => {
                    let collection = self.heap.open_collection(symbol, self.get(frame, from), keep_identity);
                    let length = self.heap.length(collection);
                    self.set(frame, to, collection);
                    self.set_index(frame, to.plus(1), 0);
                    self.set_index(frame, to.plus(2), length);
                    count.admits(length)
                }
                &Instruction::Element { sequence, at, to } => {
                    self.set(frame, to, self.heap.element(self.get(frame, sequence), self.index(frame, at)));
                    true
                }
                Instruction::Inherit { whole, part, sorts } => {
                    sorts.contains(self.heap.header(self.get(frame, *whole)).sort()) || {
                        let part = self.evaluate(program, part, frame);
                        sorts.contains(self.heap.header(part).sort())
                    }
                }
                Instruction::Let(reg, value) => {
                    let value = self.evaluate(program, value, frame);
                    self.set(frame, *reg, value);
                    true
                }
                Instruction::Equal(sides) => {
                    let (left, right) =
                        (self.evaluate(program, &sides[0], frame), self.evaluate(program, &sides[1], frame));
                    self.heap.equal(left, right)
                }
                Instruction::Peel { from, symbol, count, small, to } => {
                    let below = self.peel(program, *symbol, self.get(frame, *from), count, *small, frame.free);
                    below.map(|below| self.set(frame, *to, below)).is_some()
                }
                &Instruction::Negated { from, symbol, to } => {
                    let below = self.negated(program, symbol, self.get(frame, from), frame.free);
                    below.map(|below| self.set(frame, to, below)).is_some()
                }
                &Instruction::Portion { start, end } => self.index(frame, end) >= self.index(frame, start) + 2,
                Instruction::Strip(strip) => self.strip(strip, frame),
                Instruction::Subtract(subtract) => self.subtract(program, subtract, frame),
                Instruction::Pick(pick) => return self.pick(pick, &mut Rest { program, code: rest, frame, sink }),
                Instruction::Split(split) => return self.split(split, &mut Rest { program, code: rest, frame, sink }),
                choice => return self.choose_rarely(choice, &mut Rest { program, code: rest, frame, sink }),
            };
            if !holds {
                return false;
            }
            code = rest;
        }
        sink.accept(self)
    }

    #[inline(never)]
    fn choose_rarely<S: Sink>(&mut self, choice: &Instruction, rest: &mut Rest<S>) -> bool {
        match choice {
            &Instruction::Pair { from, symbol, collapses, to } => self.pair(symbol, from, collapses, to, rest),
            Instruction::Lower { from, symbol, count, exact, to } => {
                self.lower(*symbol, *from, count, *exact, *to, rest)
            }
            Instruction::Choose(choose) => self.choose(choose, rest),
            Instruction::Search(to, start) => self.search(start, *to, rest),
            Instruction::Announce(announcement) => {
                self.announce(rest.program, announcement, rest.frame);
                self.attempt(rest)
            }
            _ => unreachable!("the instruction is a common one"),
        }
    }

    #[cold]
    #[inline(never)]
    fn announce(&mut self, program: &Program, announcement: &Announcement, frame: Frame) {
        let Some(announcer) = &program.facts.announcer else { return };
        let pattern = |value| {
            let value = self.evaluate(program, value, frame);
            program.store.to_pattern(self.heap.intern(value))
        };
        let values: Vec<_> = announcement.values.iter().map(pattern).collect();
        announcer(&announcement.items, &values).unwrap_or_else(|stop| halt(stop));
    }

    /// Runs the rest of the code for one alternative, and reclaims what it made unless it ends the search.
    #[inline(always)]
    fn attempt<S: Sink>(&mut self, rest: &mut Rest<S>) -> bool {
        let mark = self.heap.mark();
        self.tick(rest.program, None);
        self.run(rest.program, rest.code, rest.frame, rest.sink) || {
            self.heap.release(mark);
            false
        }
    }
}
