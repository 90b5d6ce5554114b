//! Continuations: interned stacks of frames, and their top frame unpacked for running.

use smallvec::SmallVec;

use super::code::{Address, Jump};
use crate::limits::Stop;
use crate::rewrite::Engine;
use crate::term::{Store, Term};

pub(super) const SUSPICIOUS_CALLS: usize = 200;

pub(super) type Values = SmallVec<[Term; 4]>;

/// A continuation whose top frame is not interned: most frames last for one control step.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pub address: Address,
    /// The continuation to return to.
    pub caller: Term,
    pub values: Values,
}

impl Clone for Thread {
    /// The derived one would clone the values through an iterator.
    #[inline]
    fn clone(&self) -> Self {
        Self { values: Values::from_slice(&self.values), ..*self }
    }
}

impl Thread {
    pub fn at(address: Address, caller: Term) -> Self {
        Self { address, caller, values: Values::new() }
    }

    pub fn unpack(store: &Store, continuation: Term) -> Self {
        if continuation == Term::NONE {
            return Self::at(Address::RETURN, Term::NONE);
        }
        if let Some(address) = continuation.as_number() {
            return Self::at(Address(address), Term::NONE);
        }
        let fields = store.fields(continuation);
        let address = Address(fields[0].as_number().expect("a frame starts with its address"));
        Self { address, caller: fields[1], values: Values::from_slice(&fields[2..]) }
    }

    /// A frame that would only return is left out, which is what makes tail calls free.
    pub fn pack(&self, engine: &mut Engine) -> Result<Term, Stop> {
        if self.address == Address::RETURN {
            return Ok(self.caller);
        }
        let address = Term::number(self.address.0);
        if self.caller == Term::NONE && self.values.is_empty() {
            return Ok(address);
        }
        let mut fields = SmallVec::<[Term; 16]>::from_slice(&[address, self.caller]);
        fields.extend_from_slice(&self.values);
        engine.record(&fields)
    }

    #[inline(always)]
    pub fn follow(&self, jump: &Jump) -> Self {
        jump.thread(&self.values, self.caller)
    }
}

impl Jump {
    #[inline(always)]
    pub fn thread(&self, values: &[Term], caller: Term) -> Thread {
        let mut thread = Thread::at(self.target, caller);
        for &index in &self.kept {
            thread.values.push(values[index as usize]);
        }
        thread
    }
}

/// Adds a hint to a stop, if many calls are waiting for `thread` to return.
pub(super) fn explain(stop: Stop, store: &Store, thread: &Thread) -> Stop {
    match callers(store, thread.caller).nth(SUSPICIOUS_CALLS) {
        Some(_) => {
            stop.with_hint("strategy calls keep nesting: look for a recursive call that is not the last thing done")
        }
        None => stop,
    }
}

fn callers(store: &Store, continuation: Term) -> impl Iterator<Item = Term> {
    let callers = std::iter::successors(Some(continuation), |&frame| Some(Thread::unpack(store, frame).caller));
    callers.take_while(|&frame| frame != Term::NONE)
}

/// The number of frames in a continuation.
pub(super) fn depth(store: &Store, continuation: Term) -> u32 {
    callers(store, continuation).count() as u32
}
