//! The state of one thread's rewriting: its heap, its registers and its counters.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::cache::Caches;
use super::code::{Operand, Place, Reg};
use super::habitat::Barren;
use super::matching::{Censuses, Places};
use super::position::Position;
use super::suspects::Suspects;
use super::{Engine, Program};
use crate::limits::{Control, StackFloor, halt};
use crate::term::{Heap, InternQueue, Term};

/// A prime, so that sampling does not fall into step with a loop.
const ATTEMPTS_PER_SAMPLE: u32 = 1021;

/// The registers of the running statement.
#[derive(Clone, Copy)]
pub struct Frame {
    pub base: usize,
    /// The first register that it does not use.
    pub free: usize,
}

pub struct Machine {
    pub heap: Heap,
    pub control: Arc<Control>,
    /// A stack of frames. Its length only grows.
    pub registers: Vec<Term>,
    pub rewrites: u64,
    pub suspects: Suspects,
    pub floor: StackFloor,
    pub queue: InternQueue,
    pub caches: Caches,
    pub censuses: Censuses,
    pub places: Places,
    pub barren: Barren,
    /// A stack of the positions that traversals are going through.
    pub positions: Vec<Position>,
    /// The engine that hooks are given, since this one is in the middle of its work.
    pub nested: Option<Box<Engine>>,
    fuel: u32,
}

impl Machine {
    pub fn new(program: &Program, control: Arc<Control>) -> Self {
        Self {
            heap: Heap::new(program.store.clone()),
            control,
            registers: Vec::new(),
            rewrites: 0,
            suspects: Suspects::default(),
            floor: StackFloor::current(),
            queue: InternQueue::default(),
            caches: Caches::default(),
            censuses: Censuses::default(),
            places: Places::default(),
            barren: Barren::default(),
            positions: Vec::new(),
            nested: None,
            fuel: ATTEMPTS_PER_SAMPLE,
        }
    }

    /// Makes sure that the registers below `end` exist.
    #[inline(always)]
    pub fn reserve(&mut self, end: usize) {
        if end > self.registers.len() {
            self.grow_registers(end);
        }
    }

    #[cold]
    fn grow_registers(&mut self, end: usize) {
        self.registers.resize(end + 256, Term::NONE);
    }

    /// Fills the registers from `base` on.
    #[inline(always)]
    pub fn load(&mut self, base: usize, terms: &[Term]) {
        self.reserve(base + terms.len());
        self.registers[base..base + terms.len()].copy_from_slice(terms);
    }

    #[inline(always)]
    pub fn get(&self, frame: Frame, reg: Reg) -> Term {
        self.registers[frame.base + reg.0 as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, frame: Frame, reg: Reg, term: Term) {
        self.registers[frame.base + reg.0 as usize] = term;
    }

    #[inline(always)]
    pub fn set_index(&mut self, frame: Frame, reg: Reg, index: usize) {
        self.set(frame, reg, Term::from_bits(index as u32));
    }

    #[inline(always)]
    pub fn index(&self, frame: Frame, place: Place) -> usize {
        place.index(self.get(frame, place.reg))
    }

    #[inline(always)]
    pub fn operand(&self, frame: Frame, operand: Operand) -> Term {
        match operand {
            Operand::Reg(reg) => self.get(frame, reg),
            Operand::Term(term) => term,
        }
    }

    #[inline(always)]
    pub fn count_rewrites(&mut self, count: u64) {
        self.rewrites = self.rewrites.wrapping_add(count);
    }

    /// Notes a small piece of work, on a statement if one is given. Now and then it is sampled for the profile,
    /// and the control is polled.
    #[inline(always)]
    pub fn tick(&mut self, program: &Program, statement: Option<u32>) {
        self.fuel -= 1;
        if self.fuel == 0 {
            self.sample(program, statement);
        }
    }

    #[cold]
    fn sample(&mut self, program: &Program, statement: Option<u32>) {
        self.fuel = ATTEMPTS_PER_SAMPLE;
        if let Some(statement) = statement {
            program.samples[statement as usize].fetch_add(1, Relaxed);
        }
        self.suspects.note(statement);
        if self.suspects.is_stuck() {
            self.control.progress().rewrites.store(self.rewrites, Relaxed);
        }
        if let Err(stop) = self.control.poll() {
            halt(self.suspects.blame(program, stop));
        }
    }

    /// Goes on with a recursion that has reached the floor of its stack segment.
    #[cold]
    #[inline(never)]
    pub fn on_new_stack<T>(&mut self, rest: impl FnOnce(&mut Self) -> T) -> T {
        // A recursion that tries no statement is never sampled.
        if !self.suspects.is_stuck() {
            self.control.poll().unwrap_or_else(|stop| halt(stop));
        }
        let floor = self.floor;
        let result = floor.extend(|floor| {
            self.floor = floor;
            rest(self)
        });
        self.floor = floor;
        result
    }
}
