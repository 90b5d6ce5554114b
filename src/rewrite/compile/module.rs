//! Compiling a module's statements, each for the top symbols that it may match.

use std::sync::Arc;

use super::{Compiler, Dag, Facts, Purpose, Statement};
use crate::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::operator::{CompiledEquation, CompiledMembership, Entry, Equations, Operator};
use crate::signature::SymbolId;
use crate::term::{Heap, Nodes, Theory};

/// The code that tries a statement on the subjects with each top symbol that it may match. Without `extension`, the
/// left side must match the whole subject. Fails if a variable is used before it is bound.
pub fn compile_for_tops(
    facts: &Facts,
    operators: &[Operator],
    heap: &mut Heap,
    statement: &Statement,
    extension: bool,
) -> Result<Vec<(SymbolId, Arc<Code>)>, Stop> {
    let mut dag = Dag::new(&facts.module);
    let left = dag.add(statement.left);
    compile_for(facts, operators, heap, statement, &facts.tops(&dag, left), extension)
}

fn compile_for(
    facts: &Facts,
    operators: &[Operator],
    heap: &mut Heap,
    statement: &Statement,
    tops: &[SymbolId],
    extension: bool,
) -> Result<Vec<(SymbolId, Arc<Code>)>, Stop> {
    let (mut whole, mut codes) = (None, Vec::new());
    for &top in tops {
        if extension && matches!(heap.store().info(top).theory, Theory::Bag | Theory::Sequence | Theory::Iterated) {
            for usual in [true, false] {
                let code = Compiler::new(facts, operators, heap, 1).on_portion(statement, top, usual)?;
                codes.extend(code.map(|code| (top, Arc::new(code))));
            }
        } else {
            if whole.is_none() {
                whole = Some(Arc::new(Compiler::new(facts, operators, heap, 1).on_whole(statement)?));
            }
            codes.extend(whole.clone().map(|code| (top, code)));
        }
    }
    Ok(codes)
}

/// Their equations are left to [`compile_equations`].
pub fn compile_operators(facts: &Facts, heap: &mut Heap) -> Vec<Operator> {
    let (module, signature) = (&facts.module, facts.signature());
    let mut operators: Vec<Operator> =
        signature.symbols().map(|(id, _)| Operator::new(facts, heap.store(), id)).collect();
    for (id, _) in signature.symbols().filter(|(id, _)| operators[id.index()].entry == Entry::Constant) {
        if operators[id.index()].is_constructor() {
            heap.set_reduced(heap.store().constant(id));
        }
    }
    for (symbol, identity) in &module.identities {
        let identity = heap.build(identity);
        let identity = heap.intern(identity);
        heap.store().set_identity(*symbol, identity);
    }
    compile_memberships(facts, &mut operators, heap);
    operators.push(Operator::of_variables(heap.store().variable_symbol()));
    operators
}

pub fn compile_equations(facts: &Facts, operators: &[Operator], heap: &mut Heap, operator: &Operator) -> Equations {
    let (module, mut list) = (&facts.module, Vec::new());
    for &index in facts.equations(operator.symbol) {
        let equation = &module.equations[index];
        let purpose = Purpose::Equation(&equation.right);
        let (condition, print) = (&equation.condition, equation.attributes.print.as_deref());
        let statement = Statement { left: &equation.left, condition, purpose, scope: &[], lazy: false, print };
        let (number, owise) = ((module.memberships.len() + index) as u32, equation.attributes.owise);
        let compiled = |code| CompiledEquation { code, statement: number, owise };
        // The module has reported any statement with an unbound variable, so none is dropped unnoticed.
        if operator.entry == Entry::Arguments {
            let mut compiler = Compiler::new(facts, operators, heap, facts.signature().symbol(operator.symbol).arity());
            let left = compiler.dag.add(&equation.left);
            let clues = facts.clues(&compiler.dag, left);
            list.extend(compiler.on_arguments(&statement).map(|code| (compiled(Arc::new(code)), clues)));
        } else {
            let codes = compile_for(facts, operators, heap, &statement, &[operator.symbol], true).unwrap_or_default();
            list.extend(codes.into_iter().map(|(_, code)| (compiled(code), Vec::new())));
        }
    }
    Equations::new(list)
}

fn compile_memberships(facts: &Facts, operators: &mut [Operator], heap: &mut Heap) {
    let mut dag = Dag::new(&facts.module);
    for (membership, index) in facts.module.memberships.iter().zip(0..).filter(|(m, _)| !m.attributes.nonexec) {
        let (left, condition, purpose) = (&membership.subject, &membership.condition, Purpose::Query(&[]));
        // Memberships also give sorts to terms that are not reduced.
        let statement = Statement {
            left,
            condition,
            purpose,
            scope: &[],
            lazy: true,
            print: membership.attributes.print.as_deref(),
        };
        let Ok(code) = Compiler::new(facts, operators, heap, 1).on_whole(&statement).map(Arc::new) else { continue };
        let left = dag.add(left);
        for top in facts.tops(&dag, left) {
            let memberships = &mut operators[top.index()].memberships;
            let place = memberships.partition_point(|other| other.sort >= membership.sort);
            memberships
                .insert(place, CompiledMembership { code: code.clone(), statement: index, sort: membership.sort });
        }
    }
}
