//! A module whose signature is complete and whose statements are yet to come, from its text or from a program.

use std::sync::Arc;

use super::binding::disable_unbound;
use super::completion::Completion;
use super::flat::Module;
use super::names::unquote;
use super::statement::{Definition, Equation, Membership, PrintItem, Rule, StatementAttributes, Statements};
use super::unit::{Unit, Vocabulary};
use super::{Outcome, fail};
use crate::mixfix::{Coverage, DefinitionBody, Grammar, MembershipBody, RewriteBody};
use crate::signature::SymbolId;
use crate::syntax::outline::{self, StatementKind};
use crate::syntax::{Diagnostic, Severity, Span, Token, explain_slip};
use crate::term::{Fragment, Pattern};

pub struct Draft {
    pub(super) unit: Unit,
}

impl Draft {
    pub fn vocabulary(&self) -> &Arc<Vocabulary> {
        &self.unit.vocabulary
    }

    /// The complaints about its own declarations.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.unit.diagnostics
    }

    /// The symbol of the outline's operator declaration at `index`; for a polymorph, its first instance.
    pub fn symbol(&self, index: usize) -> Option<SymbolId> {
        self.unit.declarations.operators.get(index)?.profile.any_symbol(self.unit.signature())
    }

    /// The module with these statements of its own, which must give an identity to each new symbol that has one.
    pub fn finish(mut self, statements: Statements) -> Outcome<Arc<Module>> {
        let labels = statements.rules.iter().filter_map(|rule| rule.attributes.label.clone());
        self.unit.declarations.labels.extend(labels.map(|label| (label, true)));
        let module = Module::flatten(Arc::new(self.with(statements)), None);
        let module = module.map_err(|cause| vec![Diagnostic::error(cause)])?;
        for (id, symbol) in module.signature.symbols() {
            let axioms = symbol.attributes.axioms;
            if (axioms.left_id || axioms.right_id) && module.identity(id).is_none() {
                return Err(vec![Diagnostic::error(format!(
                    "the operator {} lacks its identity",
                    unquote(&symbol.name)
                ))]);
            }
        }
        Ok(Arc::new(module))
    }

    fn with(mut self, mut statements: Statements) -> Unit {
        statements.identities.retain(|(symbol, _)| self.identity_position(*symbol).is_some());
        disable_unbound(&mut statements, &mut self.unit.diagnostics);
        self.unit.diagnostics.sort_by_key(|diagnostic| diagnostic.span.as_ref().map(|span| span.start));
        Unit { statements, ..self.unit }
    }

    fn identity_position(&self, symbol: SymbolId) -> Option<usize> {
        let axioms = self.unit.signature().symbol(symbol).attributes.axioms;
        [axioms.left_id, axioms.right_id].iter().position(|&has| has)
    }

    /// A statement that does not parse is left out. An identity that does not parse makes the module unusable.
    pub(super) fn parse(mut self, text: &outline::Module) -> Outcome<Unit> {
        let has_definitions = text.statements.iter().any(|statement| statement.kind == StatementKind::Definition);
        let coverage =
            if has_definitions || text.kind.has_strategies() { Coverage::Strategies } else { Coverage::Statements };
        let (grammar, signature) = (self.unit.grammar().covering(coverage), self.unit.signature().clone());
        let mut parser = StatementParser {
            grammar: &grammar,
            completion: text.kind.has_classes().then(|| Completion::new(&signature)).flatten(),
            statements: Statements::default(),
            diagnostics: std::mem::take(&mut self.unit.diagnostics),
        };
        for (index, operator) in text.ops.iter().enumerate() {
            if let Some((_, tokens)) = &operator.attributes.identity
                && let Some(symbol) = self.symbol(index)
                && let Some(position) = self.identity_position(symbol)
                && let Err(fatal) = parser.identity(symbol, position, tokens, &operator.name.span)
            {
                return Err([parser.diagnostics, fatal].concat());
            }
        }
        for statement in &text.statements {
            parser.check_kind(statement, text);
            if let Err(mut error) = parser.statement(statement)
                && statement.without_label().is_none_or(|other| parser.statement(&other).is_err())
            {
                error.notes.extend(explain_slip(&statement.body));
                parser.diagnostics.push(placed(error, &statement.span));
            }
        }
        self.unit.diagnostics = parser.diagnostics;
        Ok(self.with(parser.statements))
    }
}

/// The diagnostic, at `span` if it has no place of its own.
pub(super) fn placed(diagnostic: Diagnostic, span: &Span) -> Diagnostic {
    if diagnostic.span.is_some() { diagnostic } else { diagnostic.at(span) }
}

struct StatementParser<'a> {
    grammar: &'a Grammar,
    completion: Option<Completion<'a>>,
    statements: Statements,
    diagnostics: Vec<Diagnostic>,
}

impl StatementParser<'_> {
    fn identity(&mut self, id: SymbolId, position: usize, tokens: &[Token], span: &Span) -> Outcome<()> {
        let symbol = self.grammar.signature().symbol(id);
        let name = unquote(&symbol.name);
        let parsed = self.grammar.parse_term(tokens, Some(symbol.domain[position]));
        let parsed =
            parsed.map_err(|error| vec![placed(error, span).note(format!("this is the identity of {name}"))])?;
        let identity = parsed.warn(&mut self.diagnostics);
        if identity.variables().next().is_some() {
            return Err(fail(format!("the identity of {name} contains a variable"), span));
        }
        match self.statements.identities.iter().find(|(owner, _)| *owner == id) {
            None => self.statements.identities.push((id, identity)),
            Some((_, earlier)) if *earlier == identity => {}
            Some(_) => {
                let message = format!("the operator {name} already has another identity, which holds");
                self.diagnostics.push(Diagnostic::warning(message).at(span));
            }
        }
        Ok(())
    }

    /// Maude keeps a statement that does not suit its module.
    fn check_kind(&mut self, statement: &outline::Statement, text: &outline::Module) {
        let (what, wanted) = match statement.kind {
            StatementKind::Rule if !text.kind.has_rules() => ("rule", "mod"),
            StatementKind::Definition if !text.kind.has_strategies() => ("strategy definition", "smod"),
            _ => return,
        };
        let warning = Diagnostic::warning(format!("a {what} does not belong in this {}", text.kind.keywords().0));
        self.diagnostics.push(warning.at(&statement.span).note(format!("declare the module with {wanted}")));
    }

    fn statement(&mut self, statement: &outline::Statement) -> Result<(), Diagnostic> {
        let (grammar, body, conditional) = (self.grammar, &statement.body, statement.conditional);
        match statement.kind {
            StatementKind::Membership => {
                let MembershipBody { mut subject, sort, mut condition } =
                    grammar.parse_membership(body, conditional)?.warn(&mut self.diagnostics);
                self.complete(statement, &mut subject, None, &mut condition);
                let attributes = self.attributes(statement);
                self.statements.memberships.push(Membership { subject, sort, condition, attributes });
            }
            StatementKind::Equation | StatementKind::Rule => {
                let is_rule = statement.kind == StatementKind::Rule;
                let parse = if is_rule { Grammar::parse_rule } else { Grammar::parse_equation };
                let RewriteBody { mut left, mut right, mut condition } =
                    parse(grammar, body, conditional)?.warn(&mut self.diagnostics);
                self.complete(statement, &mut left, Some(&mut right), &mut condition);
                let attributes = self.attributes(statement);
                if is_rule {
                    self.statements.rules.push(Rule { left, right, condition, attributes });
                } else {
                    self.statements.equations.push(Equation { left, right, condition, attributes });
                }
            }
            StatementKind::Definition => {
                let DefinitionBody { call, body, condition } =
                    grammar.parse_definition(body, conditional)?.warn(&mut self.diagnostics);
                let (strategy, arguments, attributes) = (call.strategy, call.arguments, self.attributes(statement));
                self.statements.definitions.push(Definition { strategy, arguments, body, condition, attributes });
            }
        }
        Ok(())
    }

    fn complete(
        &mut self,
        statement: &outline::Statement,
        left: &mut Pattern,
        right: Option<&mut Pattern>,
        condition: &mut [Fragment],
    ) {
        let Some(completion) = self.completion.as_ref().filter(|_| !statement.attributes.dnt) else { return };
        if let Err(obstacle) = completion.complete(left, right, condition) {
            let message = "the objects in this statement match only with exactly the class and attributes written";
            let advice = Diagnostic { severity: Severity::Advice, ..Diagnostic::error(message) };
            self.diagnostics.push(advice.at(&statement.span).note(obstacle));
        }
    }

    fn attributes(&mut self, statement: &outline::Statement) -> StatementAttributes {
        let written = &statement.attributes;
        let mut admit = |name: &str, present: bool, fits: bool| {
            if present && !fits {
                let message = format!("the attribute {name} does not apply to this kind of statement, and is ignored");
                self.diagnostics.push(Diagnostic::warning(message).at(&statement.span));
            }
            present && fits
        };
        let (is_equation, is_rule) = (statement.kind == StatementKind::Equation, statement.kind == StatementKind::Rule);
        StatementAttributes {
            label: statement.label.as_ref().map(|label| label.text.clone()),
            nonexec: written.nonexec,
            owise: admit("owise", written.owise, is_equation),
            variant: admit("variant", written.variant, is_equation && !statement.conditional),
            narrowing: admit("narrowing", written.narrowing, is_rule && !statement.conditional),
            metadata: written.metadata.as_ref().map(|token| token.text.clone()),
            print: written.print.as_ref().map(|tokens| self.print_items(tokens)),
            span: Some(statement.span.clone()),
        }
    }

    fn print_items(&mut self, mut tokens: &[Token]) -> Vec<PrintItem> {
        let mut items = Vec::new();
        while let Some(first) = tokens.first() {
            // A variable such as `X:List{Nat}` takes several tokens, so the longest reading wins.
            let run = tokens.iter().take_while(|token| !token.text.starts_with('"')).count();
            let variable =
                (1..=run).rev().find_map(|length| match self.grammar.parse_term(&tokens[..length], None).ok()?.value {
                    Pattern::Variable(variable) => Some((length, variable)),
                    _ => None,
                });
            tokens = &tokens[variable.as_ref().map_or(1, |(length, _)| *length)..];
            match variable {
                Some((_, variable)) => items.push(PrintItem::Variable(variable)),
                None if run == 0 => items.push(PrintItem::Text(first.text.clone())),
                None => {
                    let message = format!("{} is neither a string nor a variable, so print ignores it", first.text);
                    self.diagnostics.push(Diagnostic::warning(message).at(&first.span));
                }
            }
        }
        items
    }
}
