//! The emptiness check: a depth-first search that merges components as it closes cycles, and stops at the first
//! accepting one. It can be paused, and begun again elsewhere without repeating any work.

use std::sync::atomic::Ordering::Relaxed;

use super::colour::Colour;
use super::position::{Position, PositionMap};
use super::product::{Arc, Product};
use crate::limits::{Stop, StopCause, deep};

const UNSEEN: u32 = 0;
const ACCEPTED: u32 = u32::MAX - 1;
const REJECTED: u32 = u32::MAX;
/// The visits between two reports of the depth.
const REPORT_EVERY: usize = 256;

/// Where an accepted run ends up.
#[derive(Debug)]
pub enum Goal {
    /// The formula holds from here whatever follows, or an earlier search found that it can.
    Settled(Position),
    /// Strongly connected by arcs that together have this accepting colour.
    Component(Vec<Position>, Colour),
}

#[derive(Debug)]
pub enum Outcome {
    Accepting(Goal),
    Empty,
    Paused,
}

/// The first position of a component that is still growing.
struct Root {
    number: u32,
    entry: Colour,
    inside: Colour,
}

struct Frame {
    /// Zero for the frame that holds the positions from which a search begins.
    number: u32,
    /// How many of the pending arcs are this frame's.
    waiting: u32,
}

#[derive(Default)]
pub struct Depth {
    /// One of the three constants, or one more than an index into `open`.
    numbers: PositionMap,
    open: Vec<Position>,
    roots: Vec<Root>,
    frames: Vec<Frame>,
    pending: Vec<(Position, Colour)>,
    arcs: Vec<Arc>,
    visits: usize,
}

impl Depth {
    pub fn sparse() -> Self {
        Self { numbers: PositionMap::sparse(), ..Self::default() }
    }

    pub fn begin(&mut self, start: Position) {
        self.frames.push(Frame { number: 0, waiting: 1 });
        self.pending.push((start, Colour::BLANK));
    }

    pub fn has_visited(&self, position: Position) -> bool {
        self.numbers.get(position) != UNSEEN
    }

    pub fn visits(&self) -> usize {
        self.visits
    }

    /// The length of the path that is being followed.
    pub fn height(&self) -> usize {
        self.frames.len()
    }

    /// Searches within `scope`, and pauses once `limit` positions have been visited in all.
    pub fn run(
        &mut self,
        product: &mut Product,
        scope: &impl Fn(Position) -> bool,
        limit: usize,
    ) -> Result<Outcome, Stop> {
        let outcome = self.descend(product, scope, None, limit)?;
        if let Outcome::Accepting(_) = outcome {
            // Every open position reaches the path that was being followed.
            self.open.drain(..).for_each(|position| self.numbers.set(position, ACCEPTED));
            self.roots.clear();
            self.frames.clear();
            self.pending.clear();
        }
        Ok(outcome)
    }

    /// With `within`, takes only the arcs that fit a component of that colour.
    fn descend(
        &mut self,
        product: &mut Product,
        scope: &impl Fn(Position) -> bool,
        within: Option<Colour>,
        limit: usize,
    ) -> Result<Outcome, Stop> {
        while let Some(frame) = self.frames.last_mut() {
            let goal = if frame.waiting > 0 {
                if self.visits >= limit {
                    return Ok(Outcome::Paused);
                }
                frame.waiting -= 1;
                let (position, colour) = self.pending.pop().expect("a frame counts its pending arcs");
                match self.numbers.get(position) {
                    UNSEEN => self.enter(product, scope, within, position, colour)?,
                    number => self.revisit(product, position, number, colour),
                }
            } else {
                let number = frame.number;
                self.frames.pop();
                if number == 0 {
                    break;
                }
                self.leave(product, scope, number)?
            };
            if let Some(goal) = goal {
                return Ok(Outcome::Accepting(goal));
            }
        }
        Ok(Outcome::Empty)
    }

    fn enter(
        &mut self,
        product: &mut Product,
        scope: &impl Fn(Position) -> bool,
        within: Option<Colour>,
        position: Position,
        entry: Colour,
    ) -> Result<Option<Goal>, Stop> {
        self.visits += 1;
        if self.visits.is_multiple_of(REPORT_EVERY) {
            product.model.control().progress().depth.store(self.height() as u64, Relaxed);
        }
        self.open.push(position);
        let number = self.open.len() as u32;
        if number == ACCEPTED {
            return Err(Stop::new(StopCause::Exhausted("product states")));
        }
        self.numbers.set(position, number);
        if product.prefix_suffices && product.is_settled(position)? {
            return Ok(Some(Goal::Settled(position)));
        }
        self.roots.push(Root { number, entry, inside: Colour::BLANK });
        product.arcs(position, &mut self.arcs)?;
        // Arcs to known positions are dealt with at once: cycles close sooner, and fewer arcs wait in memory.
        let before = self.pending.len();
        while let Some(arc) = self.arcs.pop() {
            let target = arc.target();
            if !scope(target) || within.is_some_and(|component| !product.palette.fits(arc.colour, component)) {
                continue;
            }
            match self.numbers.get(target) {
                UNSEEN => self.pending.push((target, arc.colour)),
                number => {
                    if let Some(goal) = self.revisit(product, target, number, arc.colour) {
                        return Ok(Some(goal));
                    }
                }
            }
        }
        self.frames.push(Frame { number, waiting: (self.pending.len() - before) as u32 });
        Ok(None)
    }

    #[inline]
    fn revisit(&mut self, product: &mut Product, position: Position, number: u32, mut colour: Colour) -> Option<Goal> {
        match number {
            REJECTED => return None,
            ACCEPTED => return Some(Goal::Settled(position)),
            _ => {}
        }
        let palette = &mut product.palette;
        while let Some(root) = self.roots.pop_if(|root| root.number > number) {
            let merged = palette.join(root.entry, root.inside);
            colour = palette.join(colour, merged);
        }
        let root = self.roots.last_mut().expect("an open position has a root");
        root.inside = palette.join(root.inside, colour);
        palette
            .accepts(root.inside)
            .then(|| Goal::Component(self.open[root.number as usize - 1..].to_vec(), root.inside))
    }

    fn leave(
        &mut self,
        product: &mut Product,
        scope: &impl Fn(Position) -> bool,
        number: u32,
    ) -> Result<Option<Goal>, Stop> {
        let Some(root) = self.roots.pop_if(|root| root.number == number) else { return Ok(None) };
        let members = self.open.drain(number as usize - 1..);
        if !product.palette.shade(root.inside).keeps_promises() {
            members.for_each(|member| self.numbers.set(member, REJECTED));
            return Ok(None);
        }
        // Only a Streett pair that is never left spoils this component, so look inside it for one that avoids the pair.
        let members: Vec<_> = members.collect();
        members.iter().for_each(|&member| self.numbers.set(member, UNSEEN));
        self.pending.extend(members.iter().rev().map(|&member| (member, Colour::BLANK)));
        self.frames.push(Frame { number: 0, waiting: members.len() as u32 });
        match deep(|| self.descend(product, scope, Some(root.inside), usize::MAX))? {
            Outcome::Accepting(goal) => {
                self.open.extend(members);
                Ok(Some(goal))
            }
            Outcome::Empty | Outcome::Paused => Ok(None),
        }
    }
}
