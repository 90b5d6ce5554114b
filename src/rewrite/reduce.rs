//! Equational reduction: applying built-ins and equations until none applies.

use dashu_int::UBig;

use super::Program;

use super::code::{Code, Expression};
use super::machine::{Frame, Machine};
use super::matching::FirstMatch;
use super::operator::{Entry, Operator};
use super::special::Special;
use super::waiting::Next;
use crate::signature::SymbolId;
use crate::term::{Data, Nodes, Shape, Term, Theory};

/// In place of a number of arguments: the first register holds the application, already canonical.
const BUILT: usize = usize::MAX;

/// What became of an application.
enum Step<'p> {
    Done(Term),
    /// An equation has matched, and its registers are filled.
    Rewrite(&'p Code),
}

impl Machine {
    /// The normal form of an application whose eager arguments are reduced.
    #[inline(always)]
    pub fn apply(&mut self, program: &Program, symbol: SymbolId, arguments: &[Term], free: usize) -> Term {
        self.load(free, arguments);
        self.call(program, symbol, free, arguments.len())
    }

    /// As [`Machine::apply`], with the arguments in the registers from `start` on. A right side that ends in a call
    /// reuses the frame, and the garbage of a long run of those is reclaimed on the way. What waits for such calls is
    /// kept from `start` up to the frame's base.
    pub fn call(&mut self, program: &Program, mut symbol: SymbolId, start: usize, mut count: usize) -> Term {
        let (mut region, mut base) = (self.heap.region(), start);
        loop {
            let operator = program.operator(symbol);
            self.reserve(base + 1 + program.equations(operator).registers);
            let step = if operator.entry == Entry::Arguments {
                self.step_on_arguments(program, operator, symbol, base, count)
            } else {
                self.step_on_whole(program, operator, symbol, base, count)
            };
            let mut next = match step {
                Step::Done(term) => Next::Value(term),
                Step::Rewrite(code) => self.up_to_last_call(program, code, &mut base),
            };
            (symbol, count) = loop {
                match next {
                    Next::Call(symbol, count) => break (symbol, count),
                    Next::Value(mut result) if base == start => {
                        self.heap.tidy(&mut region, std::slice::from_mut(&mut result));
                        return result;
                    }
                    Next::Value(result) => next = self.unwind(program, &mut region, start, &mut base, result),
                }
            };
            self.heap.tidy(&mut region, &mut self.registers[start..base + count]);
        }
    }

    /// Evaluates the right side of an equation that has matched, except for a last call. `base` moves beyond what waits.
    #[inline(always)]
    fn up_to_last_call(&mut self, program: &Program, code: &Code, base: &mut usize) -> Next {
        let own_end = *base + code.registers;
        let (mut frame, mut right) = (Frame { base: *base, free: own_end }, &code.results[0]);
        // The cache keeps no new collections, so it is of no use to a call that builds one.
        let mut may_recall = false;
        let next = loop {
            match right {
                Expression::Branch(tests, symbol, parts) => {
                    match self.choose_branch(program, tests, *symbol, parts, frame) {
                        Ok(branch) => right = branch,
                        Err(stuck) => break Next::Value(stuck),
                    }
                }
                Expression::Waiting(waiting, application) => {
                    (right, may_recall) = (self.put_off(program, *waiting, application, &mut frame), !waiting.joins());
                }
                Expression::Call(symbol, arguments) => {
                    let count = self.arguments(program, arguments, frame);
                    if may_recall && self.is_key(frame.free, count) {
                        break Next::Value(self.recall_deeper(program, *symbol, frame.free, count));
                    }
                    break Next::Call(*symbol, count);
                }
                _ => break Next::Value(self.evaluate(program, right, frame)),
            }
        };
        // What waits, and the arguments of the call, move down over the equation's own registers.
        let count = if let Next::Call(_, count) = next { count } else { 0 };
        let (waiting, registers) = (frame.free - own_end, &mut self.registers[frame.base..frame.free + count]);
        (code.registers..registers.len()).for_each(|index| registers[index - code.registers] = registers[index]);
        *base += waiting;
        next
    }

    #[inline(always)]
    fn recall_deeper(&mut self, program: &Program, symbol: SymbolId, base: usize, count: usize) -> Term {
        if self.floor.is_reached() {
            return self.on_new_stack(|machine| machine.recall(program, symbol, base, count));
        }
        self.recall(program, symbol, base, count)
    }

    /// The normal form of a canonical application of `symbol`, whose eager arguments are reduced.
    #[inline(always)]
    pub fn reduce_top(&mut self, program: &Program, symbol: SymbolId, term: Term, free: usize) -> Term {
        let operator = program.operator(symbol);
        if operator.is_constructor() && operator.entry == Entry::Whole {
            self.heap.set_reduced(term);
            return term;
        }
        self.load(free, &[term]);
        self.call(program, symbol, free, BUILT)
    }

    #[inline(always)]
    fn step_on_arguments<'p>(
        &mut self,
        program: &Program,
        operator: &'p Operator,
        symbol: SymbolId,
        base: usize,
        count: usize,
    ) -> Step<'p> {
        if !matches!(operator.special, Special::None)
            && let Some(result) = self.special(program, symbol, base, count)
        {
            return Step::Done(result);
        }
        if let Some(code) = self.first_equation(program, operator, base, true) {
            return Step::Rewrite(code);
        }
        let term = self.heap.free(symbol, &self.registers[base..base + count], true);
        Step::Done(if operator.memberships.is_empty() { term } else { self.settle(program, term, base) })
    }

    #[inline(always)]
    fn first_equation<'p>(
        &mut self,
        program: &Program,
        operator: &'p Operator,
        base: usize,
        owise: bool,
    ) -> Option<&'p Code> {
        for equation in program.equations(operator).candidates(&self.heap, |argument| self.registers[base + argument]) {
            let code = &*equation.code;
            self.tick(program, Some(equation.statement));
            let frame = Frame { base, free: base + code.registers };
            if (owise || !equation.owise) && self.run_inline(program, &code.instructions, frame, &mut FirstMatch) {
                self.count_rewrites(1);
                self.suspects.fired = equation.statement + 1;
                return Some(code);
            }
        }
        None
    }

    #[inline(never)]
    fn step_on_whole<'p>(
        &mut self,
        program: &Program,
        operator: &'p Operator,
        symbol: SymbolId,
        base: usize,
        count: usize,
    ) -> Step<'p> {
        let subject = match count {
            BUILT => self.registers[base],
            _ => self.heap.apply(symbol, &self.registers[base..base + count]),
        };
        let header = self.heap.header(subject);
        if header.is_reduced() || header.symbol() != symbol {
            return Step::Done(self.normalize(program, subject, base));
        }
        match operator.entry {
            Entry::Lazy => self.step_lazily(program, operator, subject, base),
            _ if operator.is_constructor() => {
                self.heap.set_reduced(subject);
                Step::Done(subject)
            }
            Entry::Constant => Step::Done(self.constant(program, operator, subject, base)),
            Entry::Memo => Step::Done(self.memoized(program, operator, subject, base)),
            Entry::Whole | Entry::Arguments => self.step_at_top(program, operator, subject, base),
        }
    }

    /// Tries the built-in and the equations on a subject, and takes it as a normal form if none applies.
    #[inline(always)]
    fn step_at_top<'p>(&mut self, program: &Program, operator: &'p Operator, subject: Term, base: usize) -> Step<'p> {
        self.try_at_top(program, operator, subject, base, true).unwrap_or_else(|| {
            self.heap.set_reduced(subject);
            Step::Done(self.settle(program, subject, base))
        })
    }

    #[inline(always)]
    fn try_at_top<'p>(
        &mut self,
        program: &Program,
        operator: &'p Operator,
        subject: Term,
        base: usize,
        owise: bool,
    ) -> Option<Step<'p>> {
        if !matches!(operator.special, Special::None) {
            let count = self.load_arguments(subject, base);
            if let Some(result) = self.special(program, self.heap.header(subject).symbol(), base, count) {
                return Some(Step::Done(result));
            }
        }
        self.registers[base] = subject;
        self.first_equation(program, operator, base, owise).map(Step::Rewrite)
    }

    /// Puts the arguments of an application in the registers from `base` on, and returns how many there are.
    pub fn load_arguments(&mut self, term: Term, base: usize) -> usize {
        let header = self.heap.header(term);
        if header.shape() == Shape::Rope {
            let count = self.heap.length(term);
            self.reserve(base + count);
            (0..count).for_each(|index| self.registers[base + index] = self.heap.element(term, index));
            return count;
        }
        let count = self.heap.children(term, header).len();
        self.reserve(base + count);
        self.registers[base..base + count].copy_from_slice(self.heap.children(term, header));
        count
    }

    /// Reduces a subject to the end, so that the result can be remembered.
    fn finish_at_top(&mut self, program: &Program, operator: &Operator, subject: Term, base: usize) -> Term {
        let result = match self.step_at_top(program, operator, subject, base) {
            Step::Done(term) => term,
            Step::Rewrite(code) => {
                self.evaluate(program, &code.results[0], Frame { base, free: base + code.registers })
            }
        };
        self.heap.intern(result)
    }

    #[inline(never)]
    fn constant(&mut self, program: &Program, operator: &Operator, subject: Term, base: usize) -> Term {
        if let Some(&(value, rewrites)) = operator.value.get().filter(|_| !program.announces()) {
            self.count_rewrites(rewrites);
            return value;
        }
        let before = self.rewrites;
        let value = self.finish_at_top(program, operator, subject, base);
        operator.value.get_or_init(|| (value, self.rewrites.wrapping_sub(before))).0
    }

    #[inline(never)]
    fn memoized(&mut self, program: &Program, operator: &Operator, subject: Term, base: usize) -> Term {
        // The key's sort must be final before it is shared.
        let subject = self.settle(program, subject, base);
        let (key, before) = (self.heap.intern(subject), self.rewrites);
        let known = program.memo.lock().get(&key).copied();
        let value = known.unwrap_or_else(|| self.finish_at_top(program, operator, key, base));
        program.memo.lock().insert(key, value);
        // Which thread computes a value is a matter of chance, so computing it counts the same as finding it.
        self.rewrites = before.wrapping_add(1);
        value
    }

    #[inline(never)]
    fn step_lazily<'p>(
        &mut self,
        program: &Program,
        operator: &'p Operator,
        mut subject: Term,
        base: usize,
    ) -> Step<'p> {
        let symbol = self.heap.header(subject).symbol();
        for &step in &operator.strategy[..operator.strategy.len() - 1] {
            if step != 0 {
                subject = self.reduce_arguments(program, subject, base, |index| operator.step_covers(step, index));
            } else if let Some(step) = self.try_at_top(program, operator, subject, base, false) {
                return step;
            }
            if self.heap.header(subject).symbol() != symbol {
                return Step::Done(self.normalize(program, subject, base));
            }
        }
        self.step_at_top(program, operator, subject, base)
    }

    /// The term with some of its arguments reduced, canonical but not reduced at the top.
    fn reduce_arguments(&mut self, program: &Program, term: Term, free: usize, chosen: impl Fn(usize) -> bool) -> Term {
        let header = self.heap.header(term);
        if header.shape() == Shape::Data {
            return term;
        }
        if program.store.info(header.symbol()).theory == Theory::Iterated {
            let (height, bottom): (UBig, Term) = self.heap.tower(header.symbol(), term);
            let bottom = if chosen(0) { self.normalize(program, bottom, free) } else { bottom };
            return self.heap.iterate(header.symbol(), &height, bottom);
        }
        let count = self.load_reduced(program, term, free, chosen);
        self.heap.apply(header.symbol(), &self.registers[free..free + count])
    }

    /// As [`Machine::load_arguments`], with the chosen ones reduced.
    fn load_reduced(&mut self, program: &Program, term: Term, base: usize, chosen: impl Fn(usize) -> bool) -> usize {
        let count = self.load_arguments(term, base);
        for index in (0..count).filter(|&index| chosen(index)) {
            self.registers[base + index] = self.normalize(program, self.registers[base + index], base + count);
        }
        count
    }

    /// The normal form of any term.
    #[inline(always)]
    pub fn normalize(&mut self, program: &Program, term: Term, free: usize) -> Term {
        if self.heap.header(term).is_reduced() { term } else { self.reduce(program, term, free) }
    }

    fn reduce(&mut self, program: &Program, term: Term, free: usize) -> Term {
        if self.floor.is_reached() {
            return self.on_new_stack(|machine| machine.reduce(program, term, free));
        }
        let symbol = self.heap.header(term).symbol();
        let operator = program.operator(symbol);
        if let Special::Branch(tests) = &operator.special {
            let condition = self.normalize(program, self.heap.argument(term, 0), free);
            if let Some(index) = tests.iter().position(|&test| test == condition) {
                self.count_rewrites(1);
                return self.normalize(program, self.heap.argument(term, index + 1), free);
            }
            let branches = [1, 2].map(|index| self.normalize(program, self.heap.argument(term, index), free));
            return self.apply(program, symbol, &[condition, branches[0], branches[1]], free);
        }
        if operator.entry == Entry::Arguments {
            let count = self.load_reduced(program, term, free, |_| true);
            return self.call(program, symbol, free, count);
        }
        let built =
            if operator.entry == Entry::Lazy { term } else { self.reduce_arguments(program, term, free, |_| true) };
        self.load(free, &[built]);
        self.call(program, symbol, free, BUILT)
    }
}
