//! Evaluating the expressions that right sides and conditions are compiled to.

use smallvec::SmallVec;

use super::Program;
use super::arithmetic::Arithmetic;
use super::code::{Expression, Taken};
use super::machine::{Frame, Machine};
use crate::signature::SymbolId;
use crate::term::{Data, Order, Term};

impl Machine {
    #[inline(always)]
    pub fn evaluate(&mut self, program: &Program, expression: &Expression, frame: Frame) -> Term {
        match *expression {
            Expression::Reg(reg) => self.get(frame, reg),
            Expression::Term(term) => term,
            _ => self.compute(program, expression, frame),
        }
    }

    /// Evaluates arguments into the free registers, and returns how many there are.
    #[inline(always)]
    pub fn arguments(&mut self, program: &Program, arguments: &[Expression], frame: Frame) -> usize {
        let inner = Frame { free: frame.free + arguments.len(), ..frame };
        self.reserve(inner.free);
        for (index, argument) in arguments.iter().enumerate() {
            self.registers[frame.free + index] = self.evaluate(program, argument, inner);
        }
        arguments.len()
    }

    fn compute(&mut self, program: &Program, expression: &Expression, frame: Frame) -> Term {
        if self.floor.is_reached() {
            return self.on_new_stack(|machine| machine.compute(program, expression, frame));
        }
        let free = frame.free;
        match expression {
            Expression::Make(symbol, arguments) => {
                let count = self.arguments(program, arguments, frame);
                self.heap.free(*symbol, &self.registers[free..free + count], true)
            }
            Expression::Call(symbol, arguments) => {
                let count = self.arguments(program, arguments, frame);
                self.call_or_recall(program, *symbol, free, count)
            }
            Expression::Graft(symbol, parts) => self.graft(program, *symbol, parts, frame),
            Expression::Splice(splice) => self.splice(program, splice, frame),
            Expression::Reusable(part) => self.reuse(program, part, frame),
            Expression::Compute(arithmetic, symbol, pair) => {
                let (left, right) = (self.evaluate(program, &pair[0], frame), self.evaluate(program, &pair[1], frame));
                self.calculate(program, *arithmetic, *symbol, [left, right], free)
            }
            Expression::Compare(results, pair) => {
                let (left, right) = (self.evaluate(program, &pair[0], frame), self.evaluate(program, &pair[1], frame));
                self.count_rewrites(1);
                results[usize::from(!self.heap.equal(left, right))]
            }
            Expression::Branch(tests, symbol, parts) => match self.choose_branch(program, tests, *symbol, parts, frame)
            {
                Ok(branch) => self.evaluate(program, branch, frame),
                Err(stuck) => stuck,
            },
            Expression::Save(reg, value) => {
                let value = self.evaluate(program, value, frame);
                self.set(frame, *reg, value);
                value
            }
            Expression::Reduce(value) => {
                let value = self.evaluate(program, value, frame);
                self.normalize(program, value, free)
            }
            _ => self.construct(program, expression, frame),
        }
    }

    /// The expressions that reduce nothing, or are rare. They are kept out of `compute`, whose stack frame should be small.
    #[inline(never)]
    fn construct(&mut self, program: &Program, expression: &Expression, frame: Frame) -> Term {
        let term = match expression {
            Expression::Remainder(taken) => self.remainder(frame, *taken),
            Expression::Slice(window, or_nothing) => {
                let (from, to) = (self.index(frame, window.start), self.index(frame, window.end));
                if from == to && *or_nothing {
                    return Term::NONE;
                }
                self.heap.slice(self.get(frame, window.sequence), from, to)
            }
            Expression::Inert(symbol, arguments) => {
                let count = self.arguments(program, arguments, frame);
                self.heap.apply(*symbol, &self.registers[frame.free..frame.free + count])
            }
            Expression::Tower(symbol, pair) => {
                let (height, argument) =
                    (self.evaluate(program, &pair[0], frame), self.evaluate(program, &pair[1], frame));
                self.heap.iterate(*symbol, &self.heap.magnitude(height), argument)
            }
            Expression::Literal(owner, literal) => self.heap.literal(*owner, literal).unwrap_or_default(),
            Expression::Specimen(owner, literal) => return self.heap.literal(*owner, literal).unwrap_or_default(),
            Expression::Waiting(_, application) => return self.evaluate(program, application, frame),
            _ => return self.evaluate(program, expression, frame),
        };
        self.settle(program, term, frame.free)
    }

    #[inline(always)]
    fn remainder(&mut self, frame: Frame, taken: Taken) -> Term {
        let (bag, first) = (self.get(frame, taken.bag), frame.base + taken.first.0 as usize);
        match self.registers[first..first + taken.count as usize] {
            [only] => self.heap.without(bag, &[only.bits()]),
            [a, b] => self.heap.without(bag, &[a.min(b).bits(), a.max(b).bits()]),
            ref many => {
                let mut indices: SmallVec<[u32; 8]> = many.iter().map(|index| index.bits()).collect();
                indices.sort_unstable();
                self.heap.without(bag, &indices)
            }
        }
    }

    /// The value of [`Expression::Compute`] on these arguments.
    #[inline(always)]
    pub(super) fn calculate(
        &mut self,
        program: &Program,
        arithmetic: Arithmetic,
        symbol: SymbolId,
        pair: [Term; 2],
        free: usize,
    ) -> Term {
        match arithmetic.evaluate(&mut self.heap, pair[0], pair[1]) {
            Some(result) => {
                self.count_rewrites(u64::from(!matches!(arithmetic, Arithmetic::Succeed)));
                result
            }
            None => self.compute_slowly(program, symbol, pair, free),
        }
    }

    #[inline(never)]
    fn compute_slowly(&mut self, program: &Program, symbol: SymbolId, pair: [Term; 2], free: usize) -> Term {
        if program.operator(symbol).is_plain_successor {
            let tower = self.heap.iterate(symbol, &self.heap.magnitude(pair[0]), pair[1]);
            return self.normalize(program, tower, free);
        }
        self.apply(program, symbol, &pair, free)
    }

    /// The branch that the condition selects, or else the normal form of the whole.
    #[inline(always)]
    pub fn choose_branch<'e>(
        &mut self,
        program: &Program,
        tests: &[Term; 2],
        symbol: SymbolId,
        parts: &'e [Expression; 3],
        frame: Frame,
    ) -> Result<&'e Expression, Term> {
        let condition = self.evaluate(program, &parts[0], frame);
        if condition == tests[0] || condition == tests[1] {
            self.count_rewrites(1);
            return Ok(&parts[1 + usize::from(condition != tests[0])]);
        }
        Err(self.stuck_branch(program, symbol, condition, parts, frame))
    }

    #[cold]
    fn stuck_branch(
        &mut self,
        program: &Program,
        symbol: SymbolId,
        condition: Term,
        parts: &[Expression; 3],
        frame: Frame,
    ) -> Term {
        let arguments = [condition, self.evaluate(program, &parts[1], frame), self.evaluate(program, &parts[2], frame)];
        self.apply(program, symbol, &arguments, frame.free)
    }
}
