//! Finding the calls that an equation's right side evaluates last, so that they need no new frame.

use super::Compiler;
use crate::limits::deep;
use crate::rewrite::code::{Expression, Reg};
use crate::rewrite::waiting::Waiting;
use crate::signature::SymbolId;
use crate::term::Nodes;

impl Compiler<'_> {
    /// Nothing may read what `last` itself saves. Returns whether it may end with a call of the `defined` symbol.
    pub(super) fn expose_last_calls(&self, last: &mut Expression, defined: Option<SymbolId>) -> bool {
        // It is saved only because another branch has it too.
        if let Expression::Save(_, value) = last {
            *last = value.take();
        }
        let expose = |part: &mut Expression| deep(|| self.expose_last_calls(part, defined));
        let (symbol, arguments): (_, &mut [Expression]) = match last {
            Expression::Branch(.., parts) => return expose(&mut parts[1]) | expose(&mut parts[2]),
            Expression::Make(symbol, arguments) | Expression::Call(symbol, arguments) => (*symbol, arguments),
            Expression::Compute(_, symbol, pair) => (*symbol, &mut **pair),
            _ => return false,
        };
        match self.waiting(symbol, arguments).filter(|waiting| expose(&mut arguments[waiting.hole()])) {
            Some(waiting) => *last = Expression::Waiting(waiting, Box::new(last.take())),
            None => return Some(symbol) == defined,
        }
        true
    }

    /// The application as it waits for its last argument that rewrites, if those after that can be built before it.
    fn waiting(&self, symbol: SymbolId, arguments: &[Expression]) -> Option<Waiting> {
        let hole = arguments.iter().rposition(|argument| !is_only_built(argument))?;
        let mut needed = Vec::new();
        arguments[hole + 1..].iter().for_each(|later| later.read(&mut needed));
        if needed.iter().any(|input| saves(&arguments[hole], input.reg())) {
            return None;
        }
        let is_open = hole + 1 == arguments.len() || self.heap.store().info(symbol).axioms.comm;
        Waiting::new(symbol, arguments.len(), hole, is_open && self.operators[symbol.index()].is_plain_collection())
    }
}

fn is_only_built(expression: &Expression) -> bool {
    match expression {
        Expression::Reg(_) | Expression::Term(_) => true,
        Expression::Make(_, parts) => parts.iter().all(|part| deep(|| is_only_built(part))),
        _ => false,
    }
}

fn saves(expression: &Expression, reg: Reg) -> bool {
    matches!(expression, Expression::Save(saved, _) if *saved == reg)
        || expression.parts().iter().any(|part| deep(|| saves(part, reg)))
}
