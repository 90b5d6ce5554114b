//! Marking the parts of a rule's right side that are worth remembering, and those that are grafts.
//!
//! A step changes a few objects of a state, and the same change recurs in very many states. So each part of the
//! right side is cached under the registers that it reads.

use std::sync::atomic::Ordering::Relaxed;

use super::Compiler;
use crate::limits::deep;
use crate::rewrite::cache::INPUTS;
use crate::rewrite::code::{Expression, Input, Reusable, Splice};
use crate::signature::SymbolId;
use crate::term::Nodes;

impl Compiler<'_> {
    /// Returns what the expression reads, unless that is too much or cannot be a key.
    fn reuse_within(&self, expression: &mut Expression) -> Option<Vec<Input>> {
        let parts: &mut [Expression] = match expression {
            Expression::Reg(_)
            | Expression::Term(_)
            | Expression::Literal(..)
            | Expression::Specimen(..)
            | Expression::Remainder(_)
            | Expression::Slice(..) => {
                let mut inputs = Vec::new();
                expression.read(&mut inputs);
                return Some(inputs);
            }
            // A hit around it would leave its register unset.
            Expression::Save(_, value) => return self.reuse(value).and(None),
            Expression::Reduce(value) => return self.reuse_within(value),
            Expression::Inert(..)
            | Expression::Tower(..)
            | Expression::Graft(..)
            | Expression::Splice(_)
            | Expression::Waiting(..)
            | Expression::Reusable(_) => {
                return None;
            }
            Expression::Make(_, parts) | Expression::Call(_, parts) => parts,
            Expression::Compute(.., parts) | Expression::Compare(_, parts) => &mut **parts,
            Expression::Branch(.., parts) => &mut **parts,
        };
        let read: Vec<_> = parts.iter_mut().map(|part| deep(|| self.reuse(part))).collect();
        let mut inputs = Vec::new();
        for input in read.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten() {
            if !inputs.contains(&input) && inputs.len() <= INPUTS {
                inputs.push(input);
            }
        }
        (inputs.len() <= INPUTS).then_some(inputs)
    }

    /// A part that includes the rest of the state soon proves useless, and is then evaluated as if unmarked.
    pub(super) fn reuse(&self, expression: &mut Expression) -> Option<Vec<Input>> {
        let inputs = self.reuse_within(expression).filter(|inputs| inputs.len() <= INPUTS);
        if let Expression::Call(symbol, parts) = expression
            && self.heap.store().can_graft(*symbol)
            && parts.len() > 1
        {
            if !self.heap.store().info(*symbol).axioms.comm {
                *expression = splice(*symbol, std::mem::take(parts));
            } else if parts.iter().any(|part| matches!(part, Expression::Remainder(_))) {
                *expression = Expression::Graft(*symbol, std::mem::take(parts));
            }
        }
        let inputs = inputs?;
        if matches!(
            expression,
            Expression::Make(..) | Expression::Call(..) | Expression::Graft(..) | Expression::Splice(_)
        ) {
            let value = expression.take();
            let site = self.facts.sites.fetch_add(1, Relaxed);
            *expression = Expression::Reusable(Box::new(Reusable { site, inputs: inputs.clone().into(), value }));
        }
        Some(inputs)
    }
}

/// The call as it is, if none of its parts is a slice.
fn splice(symbol: SymbolId, parts: Box<[Expression]>) -> Expression {
    let window = |part: &Expression| if let Expression::Slice(window, _) = part { Some(*window) } else { None };
    let Some(sequence) = parts.iter().find_map(window).map(|window| window.sequence) else {
        return Expression::Call(symbol, parts);
    };
    let ends = |part| window(part).filter(|it| it.sequence == sequence).map(|it| [it.start, it.end]);
    Expression::Splice(Box::new(Splice { symbol, sequence, kept: parts.iter().map(ends).collect(), parts }))
}
