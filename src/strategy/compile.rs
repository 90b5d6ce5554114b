//! Compiles strategy expressions, from their end backwards, so that each part knows what follows it.

use std::collections::BTreeSet;
use std::slice;

use rustc_hash::FxHashMap;

use super::code::{
    Address, Application, Branch, Call, Definition, Instruction, Jump, Machine, Passes, Point, Premise, Semantics,
    Subterms,
};
use super::visit::each_term;
use crate::limits::{Stop, StopCause, deep};
use crate::module::{Module, Rule};
use crate::rewrite::{Program, Query, Reach, RuleId, Selection, Template};
use crate::syntax::Name;
use crate::term::{Extent, Fragment, Pattern, Strategy, StrategyId, Variable};

impl Machine {
    /// A machine for a [`super::Stepper`].
    pub fn new(program: &Program, strategy: &Strategy, semantics: Semantics) -> Result<Self, Stop> {
        Self::compile(program, strategy, semantics, true)
    }

    pub(super) fn for_solutions(program: &Program, strategy: &Strategy) -> Result<Self, Stop> {
        Self::compile(program, strategy, Semantics::default(), false)
    }

    fn compile(program: &Program, strategy: &Strategy, semantics: Semantics, observed: bool) -> Result<Self, Stop> {
        let module = &**program.module();
        let fixed = [(Instruction::Return, Strategy::Idle), (Instruction::Fail, Strategy::Fail)];
        let points = fixed.map(|(instruction, source)| Point {
            instruction,
            scope: Vec::new(),
            source: (source, Address::RETURN),
        });
        let mut compiler = Compiler {
            program,
            module,
            opaque: &semantics.opaque,
            points: points.into(),
            compiled: FxHashMap::default(),
            called: Vec::new(),
            observed,
        };
        let entry = compiler.compile(strategy, &[], Address::RETURN)?;
        let mut definitions = Vec::new();
        while let Some(&(called, observed)) = compiler.called.get(definitions.len()) {
            compiler.observed = observed;
            definitions.push(compiler.definitions(called)?);
        }
        Ok(Self { points: compiler.points, definitions, entry, semantics })
    }
}

struct Compiler<'a> {
    program: &'a Program,
    module: &'a Module,
    opaque: &'a [Name],
    points: Vec<Point>,
    /// Equal work shares a point, so that states do not differ by where in the text they stand.
    compiled: FxHashMap<(Strategy, Vec<Variable>, Address, bool), Address>,
    /// Each strategy that is called, and whether its steps are observed there.
    called: Vec<(StrategyId, bool)>,
    /// Whether the steps of what is being compiled are edges. As in Maude, `one` has no effect there: which result is
    /// the first depends on the search, and a verdict must hold for any.
    observed: bool,
}

impl Compiler<'_> {
    fn definitions(&mut self, strategy: StrategyId) -> Result<Vec<Definition>, Stop> {
        let mut definitions = Vec::new();
        for written in &self.module.definitions {
            if written.strategy != strategy || written.attributes.nonexec {
                continue;
            }
            let query = (!written.arguments.is_empty() || !written.condition.is_empty())
                .then(|| self.program.query(&written.arguments, &written.condition, &[], Extent::Top.into()))
                .transpose()?;
            let body = self.part(&written.body, query.as_ref().map_or(&[], Query::scope), Address::RETURN)?;
            definitions.push(Definition { query, body });
        }
        Ok(definitions)
    }

    /// The point that runs `strategy` where the variables `bound` have values, and then goes to `next`.
    fn compile(&mut self, strategy: &Strategy, bound: &[Variable], next: Address) -> Result<Address, Stop> {
        deep(|| match strategy {
            Strategy::Idle => Ok(next),
            Strategy::Fail => Ok(Address::FAIL),
            Strategy::Sequence(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, bound, next))
            }
            Strategy::One(body) if self.observed => self.compile(body, bound, next),
            Strategy::Plus(body) => {
                let again = self.compile(&Strategy::Star(body.clone()), bound, next)?;
                self.compile(body, bound, again)
            }
            _ => {
                let mut source = strategy.clone();
                let mut live: BTreeSet<Variable> = self.scope(next).iter().cloned().collect();
                each_term(&mut source, &mut |term| {
                    live.extend(term.variables().filter(|v| bound.contains(v)).cloned())
                });
                let key = (source, live.into_iter().collect::<Vec<_>>(), next, self.observed);
                if let Some(&address) = self.compiled.get(&key) {
                    return Ok(address);
                }
                let scope = key.1.clone();
                let here = self.add(Instruction::Fail, scope.clone(), (key.0.clone(), next));
                self.compiled.insert(key, here);
                self.points[here.0 as usize].instruction = self.instruction(strategy, &scope, here, next)?;
                Ok(here)
            }
        })
    }

    fn instruction(
        &mut self,
        strategy: &Strategy,
        scope: &[Variable],
        here: Address,
        next: Address,
    ) -> Result<Instruction, Stop> {
        let exit = self.jump(scope, next);
        Ok(match strategy {
            Strategy::Apply { label, substitution, strategies, top } if strategies.is_empty() => {
                let given: Vec<Variable> = substitution.iter().map(|(variable, _)| variable.clone()).collect();
                let executable = (0..).zip(&self.module.rules).filter(|(_, rule)| !rule.attributes.nonexec);
                let rules = match label {
                    Some(label) => Some(self.rules(label, 0)),
                    None => top.then(|| executable.map(|(index, _)| RuleId(index)).collect()),
                };
                let rules = rules.map(|rules| self.program.rule_set(&rules, &given, !top)).transpose()?;
                let substitution = self.templates(substitution.iter().map(|(_, value)| value), scope)?;
                Instruction::Apply(Application { rules, substitution, top: *top }, exit)
            }
            Strategy::Apply { label, substitution, strategies, top } => {
                let (mut rules, observed) = (Vec::new(), std::mem::replace(&mut self.observed, false));
                for id in label.iter().flat_map(|label| self.rules(label, strategies.len())).collect::<Vec<_>>() {
                    let rule = &self.module.rules[id.0 as usize];
                    if let Some(first) = self.premises(rule, substitution, strategies, *top, scope)? {
                        rules.push((id, self.jump(scope, first)));
                    }
                }
                self.observed = observed;
                Instruction::Controlled(rules, exit)
            }
            Strategy::Match { extent, pattern, condition } => Instruction::Test(
                self.program.query(slice::from_ref(pattern), condition, scope, (*extent).into())?,
                exit,
            ),
            Strategy::MatchRewrite { extent, pattern, condition, using } => {
                let (variables, urgent) = needed(pattern, condition, using, scope)?;
                let selection = Selection { variables: &variables, focus: (using.len() == 1).then_some(urgent) };
                let (patterns, reach) = (slice::from_ref(pattern), (*extent).into());
                let query = self.program.selective_query(patterns, condition, scope, reach, &selection)?;
                Instruction::MatchRewrite(Box::new(self.subterms(query, pattern, using, here)?), exit)
            }
            Strategy::Union(parts) => {
                Instruction::Union(parts.iter().map(|part| self.part(part, scope, next)).collect::<Result<_, _>>()?)
            }
            Strategy::Star(body) => Instruction::Iterate { body: self.part(body, scope, here)?, exit },
            Strategy::Conditional(parts) => {
                let then = self.compile(&parts[1], scope, next)?;
                let otherwise = self.compile(&parts[2], scope, next)?;
                self.branch(&parts[0], scope, Passes::EveryResult, then, otherwise)?
            }
            Strategy::OrElse(parts) => {
                let otherwise = self.compile(&parts[1], scope, next)?;
                self.branch(&parts[0], scope, Passes::EveryResult, next, otherwise)?
            }
            Strategy::Normalize(body) => self.branch(body, scope, Passes::EveryResult, here, next)?,
            Strategy::Try(body) => self.branch(body, scope, Passes::EveryResult, next, next)?,
            Strategy::Not(body) => self.branch(body, scope, Passes::Subject, Address::FAIL, next)?,
            Strategy::Test(body) => self.branch(body, scope, Passes::Subject, next, Address::FAIL)?,
            Strategy::One(body) => self.branch(body, scope, Passes::FirstResult, next, Address::FAIL)?,
            Strategy::Call(id, arguments) => {
                let opaque = self.opaque.contains(&self.module.strategies[id.0 as usize].name);
                let called = (*id, self.observed && !opaque);
                let definitions = self.called.iter().position(|&other| other == called).unwrap_or_else(|| {
                    self.called.push(called);
                    self.called.len() - 1
                });
                let arguments = self.templates(arguments, scope)?;
                Instruction::Call(Call { strategy: *id, definitions, arguments, opaque }, exit)
            }
            Strategy::Idle | Strategy::Fail | Strategy::Sequence(_) | Strategy::Plus(_) => {
                unreachable!("these need no instruction of their own")
            }
        })
    }

    fn branch(
        &mut self,
        condition: &Strategy,
        scope: &[Variable],
        passes: Passes,
        then: Address,
        otherwise: Address,
    ) -> Result<Instruction, Stop> {
        let condition = self.part(condition, scope, Address::RETURN)?;
        Ok(Instruction::Branch(Branch {
            condition,
            passes,
            then: self.jump(scope, then),
            otherwise: self.jump(scope, otherwise),
        }))
    }

    fn subterms(
        &mut self,
        query: Query,
        pattern: &Pattern,
        using: &[(Variable, Strategy)],
        start: Address,
    ) -> Result<Subterms, Stop> {
        let variables: Vec<Variable> = pattern.variables().collect::<BTreeSet<_>>().into_iter().cloned().collect();
        let mut parts: Vec<(usize, Jump)> = Vec::new();
        for (variable, strategy) in using {
            let place = variables.iter().position(|other| other == variable).expect("the pattern has the variable");
            parts.push((place, self.part(strategy, query.scope(), Address::RETURN)?));
        }
        let is_variable = matches!(pattern, Pattern::Variable(_)) && parts.len() == 1;
        let template = (!is_variable).then(|| self.program.template(pattern, &variables)).transpose()?;
        let inside = self.add(Instruction::Inside(start), variables, (Strategy::Idle, Address::RETURN));
        Ok(Subterms { inside: self.jump(query.scope(), inside), query, pattern: template, parts })
    }

    /// The first premise of a rule, or `None` if the substitution leaves one of its variables unbound.
    fn premises(
        &mut self,
        rule: &Rule,
        substitution: &[(Variable, Pattern)],
        strategies: &[Strategy],
        top: bool,
        scope: &[Variable],
    ) -> Result<Option<Address>, Stop> {
        let mut bound: Vec<Variable> = substitution.iter().map(|(variable, _)| variable.clone()).collect();
        let mut searches = rule.condition.iter().filter_map(|fragment| match fragment {
            Fragment::Rewrite { subject, pattern } => Some((subject, pattern)),
            _ => None,
        });
        let mut reach = Reach { skip_frozen: true, ..if top { Extent::Top } else { Extent::Anywhere }.into() };
        let mut pattern = &rule.left;
        let mut stretches = Vec::new();
        for condition in rule.condition.split(|fragment| matches!(fragment, Fragment::Rewrite { .. })) {
            let query = match self.program.query(slice::from_ref(pattern), condition, &bound, reach) {
                Err(stop) if matches!(stop.cause(), StopCause::Refused(_)) => return Ok(None),
                query => query?,
            };
            bound = query.scope().to_vec();
            let (term, target) = searches.next().unwrap_or((&rule.right, pattern));
            if !term.variables().all(|variable| bound.contains(variable)) {
                return Ok(None);
            }
            stretches.push((query, self.program.template(term, &bound)?));
            (pattern, reach) = (target, Extent::Top.into());
        }
        let mut later = None;
        for (index, (query, term)) in stretches.into_iter().enumerate().rev() {
            let next = match later {
                Some(premise) => Some((self.part(&strategies[index], scope, Address::RETURN)?, premise)),
                None => None,
            };
            let values = substitution.iter().map(|(_, value)| value);
            let substitution = (index == 0).then(|| self.templates(values, scope)).transpose()?;
            let premise = Premise { strategy_variables: scope.len(), substitution, query, term, next };
            later = Some(self.add(Instruction::Premise(premise), scope.to_vec(), (Strategy::Idle, Address::RETURN)));
        }
        Ok(later)
    }

    /// The rules with this label and this many rewriting conditions.
    fn rules(&self, label: &Name, searches: usize) -> Vec<RuleId> {
        let fits = |rule: &Rule| {
            rule.attributes.label.as_ref() == Some(label)
                && rule.condition.iter().filter(|fragment| matches!(fragment, Fragment::Rewrite { .. })).count()
                    == searches
        };
        (0..).zip(&self.module.rules).filter(|(_, rule)| fits(rule)).map(|(index, _)| RuleId(index)).collect()
    }

    fn templates<'p>(
        &self,
        terms: impl IntoIterator<Item = &'p Pattern>,
        scope: &[Variable],
    ) -> Result<Vec<Template>, Stop> {
        terms.into_iter().map(|term| self.program.template(term, scope)).collect()
    }

    fn part(&mut self, strategy: &Strategy, scope: &[Variable], next: Address) -> Result<Jump, Stop> {
        let target = self.compile(strategy, scope, next)?;
        Ok(self.jump(scope, target))
    }

    fn jump(&self, from: &[Variable], target: Address) -> Jump {
        let place = |live| from.iter().position(|variable| variable == live).expect("what is live later is bound here");
        Jump { target, kept: self.scope(target).iter().map(|live| place(live) as u32).collect() }
    }

    fn scope(&self, address: Address) -> &[Variable] {
        &self.points[address.0 as usize].scope
    }

    fn add(&mut self, instruction: Instruction, scope: Vec<Variable>, source: (Strategy, Address)) -> Address {
        self.points.push(Point { instruction, scope, source });
        Address(self.points.len() as u32 - 1)
    }
}

/// The variables that a `matchrew` uses after matching: those that it rewrites, those that their strategies mention,
/// and the rest of its pattern's. The number counts all but that rest.
fn needed(
    pattern: &Pattern,
    condition: &[Fragment],
    using: &[(Variable, Strategy)],
    scope: &[Variable],
) -> Result<(Vec<Variable>, usize), Stop> {
    let mut needed: Vec<Variable> = Vec::new();
    for (variable, _) in using {
        if needed.contains(variable) || pattern.variables().all(|other| other != variable) {
            let name = &variable.name;
            return Err(Stop::refused(format!("a matchrew must name {name} once, and have it in its pattern")));
        }
        needed.push(variable.clone());
    }
    let matched = condition.iter().filter_map(Fragment::pattern).chain([pattern]).flat_map(Pattern::variables);
    let mut bound: BTreeSet<Variable> = matched.chain(scope).filter(|it| !needed.contains(it)).cloned().collect();
    for (_, strategy) in using {
        each_term(&mut strategy.clone(), &mut |term| {
            needed.extend(term.variables().filter(|variable| bound.remove(variable)).cloned())
        });
    }
    let urgent = needed.len();
    needed.extend(pattern.variables().filter(|variable| bound.remove(variable)).cloned());
    Ok((needed, urgent))
}
