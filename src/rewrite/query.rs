//! Patterns and terms compiled on demand, for commands, strategies and reflection.

use std::sync::Arc;

use super::Program;
use super::code::{Code, Reg};
use super::compile::{Compiler, Purpose, Statement, compile_for_tops};
use super::habitat::Habitat;
use super::machine::{Frame, Machine};
use super::matching::EachMatch;
use super::position::{Position, Reach};
use crate::limits::{Stop, until_halt};
use crate::signature::{KindId, SymbolId};
use crate::term::{Fragment, Heap, Nodes, Pattern, Term, Variable};

/// A term whose variables get their values later.
pub struct Template(pub(super) Code);

/// Patterns with a condition, to be matched at some positions of the subjects.
pub struct Query {
    scope: Vec<Variable>,
    /// How many of those variables get their values even in a match that is suspended.
    pub(super) urgent: usize,
    reach: Reach,
    /// The kind of the first pattern.
    kind: Option<KindId>,
    /// For reduced subjects and for others, what matches them whole.
    whole: [Arc<Code>; 2],
    /// Likewise, what to run instead at each top symbol.
    by_top: [Vec<(SymbolId, Arc<Code>)>; 2],
    /// Likewise, where there may be matches; `None` if only the whole subjects are tried.
    habitats: Option<[Habitat; 2]>,
}

/// Which variables of a query are of interest.
pub struct Selection<'s> {
    /// They will be the query's scope.
    pub variables: &'s [Variable],
    /// If the first one is in the pattern and is the only one to be replaced: how many are needed to decide by what.
    pub focus: Option<usize>,
}

impl Query {
    /// The variables whose values a match gives.
    pub fn scope(&self) -> &[Variable] {
        &self.scope
    }
}

impl Program {
    /// A term to instantiate. `scope` lists the variables that get values; any other stays a variable.
    pub fn template(&self, pattern: &Pattern, scope: &[Variable]) -> Result<Template, Stop> {
        until_halt(|| {
            let mut heap = Heap::new(self.store.clone());
            let mut compiler = Compiler::new(&self.facts, &self.operators, &mut heap, 0);
            compiler.presuppose(scope);
            let node = compiler.dag.add(pattern);
            compiler.count_uses(node);
            let value = compiler.evaluate(node);
            compiler.keep_unbound();
            compiler.finish(vec![value]).map(Template)
        })?
    }

    /// Patterns to match against as many subjects (none or several only with `Extent::Top`), under a condition.
    /// `scope` lists the variables that have values beforehand; a match gives those, then the others. Refuses a
    /// variable that is used before it is bound.
    pub fn query(
        &self,
        patterns: &[Pattern],
        condition: &[Fragment],
        scope: &[Variable],
        reach: Reach,
    ) -> Result<Query, Stop> {
        let mut all = scope.to_vec();
        for variable in
            patterns.iter().chain(condition.iter().filter_map(Fragment::pattern)).flat_map(Pattern::variables)
        {
            if !all.contains(variable) {
                all.push(variable.clone());
            }
        }
        self.selective_query(patterns, condition, scope, reach, &Selection { variables: &all, focus: None })
    }

    /// As [`Program::query`], but a match gives only some of the variables.
    pub fn selective_query(
        &self,
        patterns: &[Pattern],
        condition: &[Fragment],
        scope: &[Variable],
        reach: Reach,
        &Selection { variables, focus }: &Selection,
    ) -> Result<Query, Stop> {
        until_halt(|| {
            let (facts, operators, mut heap) = (&self.facts, &self.operators, Heap::new(self.store.clone()));
            let mut compiler = Compiler::new(facts, operators, &mut heap, patterns.len());
            compiler.presuppose(scope);
            compiler.foresee(condition);
            let pairs: Vec<_> =
                patterns.iter().zip(0..).map(|(pattern, reg)| (compiler.dag.add(pattern), Reg(reg))).collect();
            compiler.match_all(&pairs, true);
            compiler.condition(condition);
            let values = compiler.values(variables);
            let whole = Arc::new(compiler.finish(values)?);
            let mut query = Query {
                scope: variables.to_vec(),
                urgent: focus.unwrap_or(variables.len()),
                reach,
                kind: patterns.first().map(|pattern| pattern.kind(facts.signature())),
                whole: [whole.clone(), whole],
                by_top: [Vec::new(), Vec::new()],
                habitats: None,
            };
            let [left] = patterns else { return Ok(query) };
            let plain =
                Statement { left, condition, purpose: Purpose::Query(variables), scope, lazy: true, print: None };
            let focused = focus.map(|_| Statement { purpose: Purpose::Focus(variables, left), lazy: false, ..plain });
            if !reach.extension && reach.max_depth == 0 {
                if let Some(focused) = &focused {
                    query.whole[0] = Arc::new(Compiler::new(facts, operators, &mut heap, 1).on_whole(focused)?);
                }
                return Ok(query);
            }
            let mut compile = |statement: &Statement| compile_for_tops(facts, operators, &mut heap, statement, true);
            let unreduced = compile(&plain)?;
            let reduced = match (narrowed(left, condition, scope), focused) {
                (Some((left, condition)), _) => {
                    compile(&Statement { left, condition: &condition, ..focused.unwrap_or(plain) })?
                }
                (None, Some(focused)) => compile(&focused)?,
                (None, None) => unreduced.clone(),
            };
            query.by_top = [reduced, unreduced];
            query.habitats = Some(query.by_top.each_ref().map(|codes| {
                let may_match = |symbol| codes.binary_search_by_key(&symbol, |&(top, _)| top).is_ok();
                Habitat::new(facts, reach.skip_frozen, may_match)
            }));
            Ok(query)
        })?
    }
}

/// Strategies name a subterm by `X s.t. P := X`, which read literally tries every portion of every collection.
/// On a reduced subject it is the same to match `P` and then bind `X`.
fn narrowed<'p>(left: &Pattern, condition: &'p [Fragment], scope: &[Variable]) -> Option<(&'p Pattern, Vec<Fragment>)> {
    let (Pattern::Variable(variable), [Fragment::Match { pattern, subject }, rest @ ..]) = (left, condition) else {
        return None;
    };
    (subject == left && !scope.contains(variable) && pattern.variables().all(|other| other != variable)).then(|| {
        let bind = Fragment::Match { pattern: left.clone(), subject: pattern.clone() };
        (pattern, [&[bind], rest].concat())
    })
}

impl Machine {
    /// Calls `visit` with the code, the frame and the position of each match until it returns true, and returns
    /// whether it did.
    pub(super) fn each_match(
        &mut self,
        program: &Program,
        query: &Query,
        subjects: &[Term],
        values: &[Term],
        visit: &mut dyn FnMut(&mut Machine, &Code, Frame, usize) -> bool,
    ) -> bool {
        self.load(0, subjects);
        self.load(subjects.len(), values);
        let mut matches = 0;
        self.positions.push(Position::root(subjects.first().copied().unwrap_or_default()));
        let mut next = 0;
        while let Some(&Position { term, depth, lazy, .. }) = self.positions.get(next) {
            let before = (matches, self.rewrites, self.positions.len());
            if depth as usize >= query.reach.min_depth
                && let Some(code) = self.code_for(program, query, term)
            {
                let frame = Frame { base: 0, free: code.registers };
                self.reserve(frame.free);
                if depth > 0 {
                    self.registers[0] = term;
                }
                let mut accept = |machine: &mut Machine| {
                    matches += 1;
                    visit(machine, code, frame, next)
                };
                if self.run(program, &code.instructions, frame, &mut EachMatch(&mut accept)) {
                    return true;
                }
            }
            let Some(habitats) = &query.habitats else { break };
            self.tick(program, None);
            if (depth as usize) < query.reach.max_depth {
                let header = self.heap.header(term);
                let is_lazy = !header.is_reduced() || !program.operator(header.symbol()).strategy.is_empty();
                self.push_arguments(program, next, query.reach.skip_frozen, &habitats[usize::from(is_lazy)]);
                let is_barren = before == (matches, self.rewrites, self.positions.len());
                if is_barren && depth as usize > query.reach.min_depth && !lazy && !is_lazy && values.is_empty() {
                    self.barren.add(&habitats[0], term);
                }
            }
            next += 1;
        }
        false
    }

    /// What to run at a position that has this term.
    #[inline]
    pub(super) fn code_for<'q>(&self, program: &Program, query: &'q Query, term: Term) -> Option<&'q Code> {
        if term == Term::NONE {
            return Some(&query.whole[1]);
        }
        let header = self.heap.header(term);
        let form = usize::from(!header.is_reduced());
        if query.habitats.is_none() {
            return Some(&query.whole[form]);
        }
        match query.by_top[form].binary_search_by_key(&header.symbol(), |&(top, _)| top) {
            Ok(index) if query.reach.extension => Some(&query.by_top[form][index].1),
            Ok(_) => Some(&query.whole[1]),
            Err(_) => Some(&*query.whole[1]).filter(|_| self.is_variable_of_kind(program, query, term)),
        }
    }

    fn is_variable_of_kind(&self, program: &Program, query: &Query, term: Term) -> bool {
        let header = self.heap.header(term);
        header.symbol() == program.store.variable_symbol()
            && Some(program.facts.signature().sorts.kind_of(header.sort())) == query.kind
    }
}
