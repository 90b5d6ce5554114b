//! The way between terms and the values that built-in operations work on.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::Program;
use super::arithmetic::Arithmetic;
use super::builtin::{Operation, Value};
use super::machine::Machine;
use crate::limits::halt;
use crate::signature::{Literal, NumberFamily, SymbolId};
use crate::term::{Data, Nodes, Shape, Store, Term, Theory};

/// An operator that is computed on values, with the hooks that most of its uses need.
pub struct OnValues {
    symbol: SymbolId,
    operation: Operation,
    pub arithmetic: Option<Arithmetic>,
    /// Whether it is `length` or `substr`, which need not read a whole string.
    reads_part: bool,
    numbers: Option<NumberFamily>,
    division: Option<SymbolId>,
    float: Option<SymbolId>,
    string: Option<SymbolId>,
    /// `false` and `true`.
    truths: [Option<SymbolId>; 2],
}

impl OnValues {
    pub fn of(store: &Store, id: SymbolId) -> Option<Self> {
        let (signature, symbol) = (store.signature(), store.signature().symbol(id));
        let hook = |purpose| symbol.hooks.symbol(purpose);
        Some(Self {
            symbol: id,
            operation: Operation::of(signature, id)?,
            arithmetic: Arithmetic::of(store, symbol),
            reads_part: symbol.hooks.builtin() == Some("StringOpSymbol")
                && matches!((symbol.hooks.operation(), symbol.arity()), (Some("length"), 1) | (Some("substr"), 3)),
            numbers: hook("succSymbol").and_then(|successor| signature.number_family(successor).copied()),
            division: hook("divisionSymbol"),
            float: hook("floatSymbol"),
            string: hook("stringSymbol"),
            truths: [hook("falseTerm"), hook("trueTerm")],
        })
    }

    fn hook(&self, store: &Store, purpose: &str) -> Option<SymbolId> {
        store.signature().symbol(self.symbol).hooks.symbol(purpose)
    }

    fn evaluate(&self, arguments: &[Value]) -> Option<Value> {
        self.operation.evaluate(arguments).unwrap_or_else(|stop| halt(stop))
    }
}

impl Machine {
    /// The result on the `count` arguments in the registers from `base` on, not yet reduced.
    pub fn on_values(&mut self, program: &Program, operator: &OnValues, base: usize, count: usize) -> Option<Term> {
        let (arguments, free) = (&self.registers[base..base + count], base + count);
        if let Some(arithmetic) = operator.arithmetic {
            let (first, rest) = arguments.split_first()?;
            let result = rest.iter().try_fold(*first, |sum, &next| arithmetic.evaluate(&mut self.heap, sum, next));
            if result.is_some() {
                return result;
            }
        }
        if program.store.info(operator.symbol).theory == Theory::Bag {
            return self.on_bag(program, operator, base, count);
        }
        if let Some(result) = operator.reads_part.then(|| self.on_part_of_string(operator, arguments)).flatten() {
            return self.term_of(program, operator, result, free);
        }
        let value = |term| self.value(operator, term);
        let result = match *arguments {
            [a] => operator.evaluate(&[value(a)?]),
            [a, b] => operator.evaluate(&[value(a)?, value(b)?]),
            _ => operator.evaluate(&arguments.iter().copied().map(value).collect::<Option<Vec<_>>>()?),
        };
        self.term_of(program, operator, result?, free)
    }

    /// `None` leaves the operation to the general code.
    fn on_part_of_string(&self, operator: &OnValues, arguments: &[Term]) -> Option<Value> {
        let header = self.heap.header(arguments[0]);
        let natural = |term| usize::try_from(self.heap.small_integer(term)?).ok();
        match *arguments {
            _ if Some(header.symbol()) != operator.string || header.shape() != Shape::Data => None,
            [text] => Some(Value::Integer(self.heap.byte_count(text).into())),
            [text, start, most] => Some(Value::String(self.heap.some_bytes(text, natural(start)?, natural(most)?))),
            _ => None,
        }
    }

    /// The numbers among the arguments are combined, and the others stay.
    fn on_bag(&mut self, program: &Program, operator: &OnValues, base: usize, count: usize) -> Option<Term> {
        let (mut total, mut others) = (None, Vec::new());
        for &argument in &self.registers[base..base + count] {
            match (self.atom(operator, argument).filter(|value| matches!(value, Value::Integer(_))), total.take()) {
                (Some(value), None) => total = Some(value),
                (Some(value), Some(sum)) => total = Some(operator.evaluate(&[sum, value])?),
                (None, sum) => {
                    total = sum;
                    others.push(argument);
                }
            }
        }
        let total = total.filter(|_| count - others.len() > 1)?;
        others.push(self.term_of(program, operator, total, base + count)?);
        Some(self.heap.apply(operator.symbol, &others))
    }

    /// The value of a literal.
    #[inline(always)]
    fn atom(&self, operator: &OnValues, term: Term) -> Option<Value> {
        let header = self.heap.header(term);
        Some(match Some(header.symbol()) {
            _ if term.is_immediate() => Value::Integer(self.heap.small_integer(term)?.into()),
            top if top == operator.float && header.shape() == Shape::Data => Value::Float(self.heap.float(term)),
            top if top == operator.string && header.shape() == Shape::Data => Value::String(self.heap.bytes(term)),
            _ => match self.heap.literal_of(term)?.1 {
                Literal::Integer(value) => Value::Integer(value),
                Literal::Float(value) => Value::Float(value),
                Literal::String(value) => Value::String(value),
                Literal::Qid(value) => Value::Qid(value),
            },
        })
    }

    #[inline(always)]
    fn value(&self, operator: &OnValues, term: Term) -> Option<Value> {
        self.atom(operator, term).or_else(|| self.compound(operator, term))
    }

    /// The value of a rational number, or of a list of quoted identifiers.
    fn compound(&self, operator: &OnValues, term: Term) -> Option<Value> {
        let (header, store) = (self.heap.header(term), self.heap.store());
        let part = |index| {
            let is_fixed = header.shape() == Shape::Fixed;
            self.atom(operator, if is_fixed { self.heap.argument(term, index) } else { self.heap.element(term, index) })
        };
        match Some(header.symbol()) {
            top if top == operator.division => match (part(0)?, part(1)?) {
                (Value::Integer(numerator), Value::Integer(denominator)) if denominator > IBig::ONE => {
                    Some(Value::Rational(numerator, denominator.unsigned_abs()))
                }
                _ => None,
            },
            top if top == operator.hook(store, "nilQidListSymbol") => Some(Value::Hook("nilQidListSymbol", Vec::new())),
            top if top == operator.hook(store, "qidListSymbol") => {
                Some(Value::Hook("qidListSymbol", (0..self.heap.length(term)).map(part).collect::<Option<_>>()?))
            }
            _ => None,
        }
    }

    /// `None` if the module cannot express the value.
    fn term_of(&mut self, program: &Program, operator: &OnValues, value: Value, free: usize) -> Option<Term> {
        let hook = |purpose| operator.hook(&program.store, purpose);
        let term = match value {
            Value::Truth(truth) => program.store.constant(operator.truths[usize::from(truth)]?),
            Value::Integer(value) => self.heap.integer(operator.numbers.as_ref()?, &value)?,
            Value::Rational(numerator, denominator) => {
                let numerator = self.term_of(program, operator, Value::Integer(numerator), free)?;
                let denominator = self.term_of(program, operator, Value::Integer(denominator.into()), free)?;
                self.heap.apply(operator.numbers?.division?, &[numerator, denominator])
            }
            Value::Float(value) => self.heap.literal(operator.float?, &Literal::Float(value))?,
            Value::String(value) => self.heap.literal(operator.string?, &Literal::String(value))?,
            Value::Qid(value) => self.heap.literal(hook("quotedIdentifierSymbol")?, &Literal::Qid(value))?,
            Value::Hook(purpose, values) => {
                let terms: Option<Vec<Term>> =
                    values.into_iter().map(|value| self.term_of(program, operator, value, free)).collect();
                self.heap.apply(hook(purpose)?, &terms?)
            }
        };
        Some(self.settle(program, term, free))
    }
}
