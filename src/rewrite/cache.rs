//! The results of recent calls, and of parts of right sides, on interned terms.
//!
//! A state shares most of its subterms with its neighbours, so conditions and right sides keep asking the same
//! questions. An entry has the rewrites that its result took, so that a hit and a miss count the same.

use super::Program;
use super::code::{Input, Reusable};
use super::machine::{Frame, Machine};
use crate::signature::SymbolId;
use crate::term::{Nodes, Term};

/// The most arguments of a call, and the most registers of a part, that can be a key.
const ARGUMENTS: usize = 4;
pub const INPUTS: usize = 11;
const SLOT_BITS: u32 = 12;
/// Most engines do little, and should not pay for the tables.
const WARM_UP: u32 = 256;
/// A part gains a point for a hit and loses one for a miss. At none, it is evaluated without the cache for a while.
const CREDIT: i32 = 1 << 9;
const PAUSE: i32 = 1 << 15;
const SITES: usize = 256;

/// Direct mapped: a new entry replaces the one in its slot. No key starts with 0, as a vacant slot does.
#[derive(Default)]
struct Table<const N: usize> {
    slots: Vec<([u32; N], Term, u64)>,
    offered: u32,
}

#[inline(always)]
fn mix(hash: u32, word: u32) -> u32 {
    (hash.rotate_left(13) ^ word).wrapping_mul(0x9E37_79B1)
}

#[inline(always)]
fn slot(hash: u32) -> usize {
    (hash >> (32 - SLOT_BITS)) as usize
}

impl<const N: usize> Table<N> {
    #[inline(always)]
    fn get(&self, slot: usize, key: &[u32]) -> Option<(Term, u64)> {
        // Word by word: a wider read of a key that has just been written would stall.
        let &(ref known, result, rewrites) = self.slots.get(slot)?;
        key.iter().zip(known).all(|(a, b)| a == b).then_some((result, rewrites))
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, key: [u32; N], result: Term, rewrites: u64) {
        match self.slots.get_mut(slot) {
            Some(slot) => *slot = (key, result, rewrites),
            None if self.offered < WARM_UP => self.offered += 1,
            None => self.slots.resize(1 << SLOT_BITS, ([0; N], Term::NONE, 0)),
        }
    }
}

pub struct Caches {
    calls: Table<{ 1 + ARGUMENTS }>,
    parts: Table<{ 1 + INPUTS }>,
    /// For each site, its misses less its hits; above the credit, it is pausing.
    debts: Box<[i32; SITES]>,
}

impl Default for Caches {
    fn default() -> Self {
        Self { calls: Table::default(), parts: Table::default(), debts: Box::new([0; SITES]) }
    }
}

impl Machine {
    /// [`Machine::call`], through the cache if the arguments can be a key.
    #[inline(always)]
    pub fn call_or_recall(&mut self, program: &Program, symbol: SymbolId, base: usize, count: usize) -> Term {
        if self.is_key(base, count) {
            self.recall(program, symbol, base, count)
        } else {
            self.call(program, symbol, base, count)
        }
    }

    #[inline(always)]
    pub(super) fn is_key(&self, base: usize, count: usize) -> bool {
        (1..=ARGUMENTS).contains(&count) && !self.registers[base..base + count].iter().any(|term| term.is_local())
    }

    #[inline(never)]
    pub(super) fn recall(&mut self, program: &Program, symbol: SymbolId, base: usize, count: usize) -> Term {
        let arguments = &self.registers[base..base + count];
        let key = std::array::from_fn(|index| match index {
            0 => u32::from(symbol.0) << 8 | count as u32,
            _ => arguments.get(index - 1).map_or(0, |argument| argument.bits()),
        });
        let (slot, before) = (slot(key.into_iter().fold(0, mix)), self.rewrites);
        if let Some((result, rewrites)) = self.caches.calls.get(slot, &key) {
            self.count_rewrites(rewrites);
            return result;
        }
        let result = self.call(program, symbol, base, count);
        if !result.is_local() && !program.announces() {
            self.caches.calls.put(slot, key, result, self.rewrites.wrapping_sub(before));
        }
        result
    }

    /// The value of a part of a rule's right side. It is interned if it is remembered.
    #[inline(always)]
    pub fn reuse(&mut self, program: &Program, part: &Reusable, frame: Frame) -> Term {
        let debt = &mut self.caches.debts[part.site as usize % SITES];
        if *debt <= CREDIT {
            return self.look_up(program, part, frame);
        }
        *debt = (*debt + 1) & (PAUSE - 1);
        self.evaluate(program, &part.value, frame)
    }

    #[inline(never)]
    fn look_up(&mut self, program: &Program, part: &Reusable, frame: Frame) -> Term {
        let site = part.site as usize % SITES;
        let mut key = [0; 1 + INPUTS];
        key[0] = part.site + 1;
        let mut hash = mix(0, key[0]);
        for (word, input) in key[1..].iter_mut().zip(&part.inputs) {
            let term = self.input(*input, frame);
            if term.is_local() {
                return self.evaluate(program, &part.value, frame);
            }
            (*word, hash) = (term.bits(), mix(hash, term.bits()));
        }
        let (words, debt) = (&key[..=part.inputs.len()], self.caches.debts[site]);
        let (slot, before) = (slot(hash), self.rewrites);
        if let Some((result, rewrites)) = self.caches.parts.get(slot, words) {
            self.caches.debts[site] = (debt - 1).max(0);
            self.count_rewrites(rewrites);
            return result;
        }
        self.caches.debts[site] = debt + 1;
        let result = self.evaluate(program, &part.value, frame);
        let result = self.heap.intern(result);
        if !program.announces() {
            self.caches.parts.put(slot, key, result, self.rewrites.wrapping_sub(before));
        }
        result
    }

    #[inline(always)]
    fn input(&self, input: Input, frame: Frame) -> Term {
        match input {
            Input::Reg(reg) => self.get(frame, reg),
            // A term that was opened as a collection of at most one element is known by that term.
            Input::Collection(reg) => match self.get(frame, reg) {
                opened if self.heap.length(opened) <= 1 => self.heap.argument(opened, 1),
                collection => collection,
            },
        }
    }
}
