//! The user's module with the operators of LTL, CTL* and the μ-calculus.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::connective::{Connective, Connectives};
use super::one_line;
use crate::mixfix::{Coverage, Grammar, Parse, Scope};
use crate::model::Label;
use crate::module::{Database, Module};
use crate::signature::{Hooks, KindId, Signature, SortId, SymbolId};
use crate::syntax::outline::{self, Item};
use crate::syntax::{Diagnostic, Name, Reader, Severity, Source, Span, Token, nearest};
use crate::term::{Pattern, Store, Term};

const FORMULA: &str = "@Formula@";
const VARIABLE: &str = "@MCVariable@";
const SPECIFICATION: &str = "@ActionSpec@";
const LIST: &str = "@ActionList@";
const STRATEGY: &str = "@Strategy@";

/// Name, argument sorts, result sort, attributes and meaning. `FORMULA` stands for the module's sort of formulae if it
/// has one. An operator that the module already has is left as it is, with its equations.
const OPERATORS: [(&str, &[&str], &str, &str, Connective); 28] = [
    ("True", &[], FORMULA, "", Connective::True),
    ("False", &[], FORMULA, "", Connective::False),
    ("~_", &[FORMULA], FORMULA, "prec 53", Connective::Not),
    ("_/\\_", &[FORMULA; 2], FORMULA, "prec 55 gather (E e)", Connective::And),
    ("_\\/_", &[FORMULA; 2], FORMULA, "prec 59 gather (E e)", Connective::Or),
    ("O_", &[FORMULA], FORMULA, "prec 53", Connective::Next),
    ("_U_", &[FORMULA; 2], FORMULA, "prec 63", Connective::Until),
    ("_R_", &[FORMULA; 2], FORMULA, "prec 63", Connective::Release),
    ("_->_", &[FORMULA; 2], FORMULA, "prec 65 gather (e E)", Connective::Implies),
    ("_<->_", &[FORMULA; 2], FORMULA, "prec 65", Connective::Iff),
    ("<>_", &[FORMULA], FORMULA, "prec 53", Connective::Eventually),
    ("`[`]_", &[FORMULA], FORMULA, "prec 53", Connective::Always),
    ("_W_", &[FORMULA; 2], FORMULA, "prec 63", Connective::WeakUntil),
    ("_|->_", &[FORMULA; 2], FORMULA, "prec 63", Connective::LeadsTo),
    ("_=>_", &[FORMULA; 2], FORMULA, "prec 65 gather (e E)", Connective::AlwaysImplies),
    ("_<=>_", &[FORMULA; 2], FORMULA, "prec 65", Connective::AlwaysIff),
    ("A_", &[FORMULA], FORMULA, "prec 53", Connective::ForAll),
    ("E_", &[FORMULA], FORMULA, "prec 53", Connective::Exists),
    ("<.>_", &[FORMULA], FORMULA, "prec 53", Connective::Diamond),
    ("<`.`>_", &[FORMULA], FORMULA, "prec 53", Connective::Diamond),
    ("`[.`]_", &[FORMULA], FORMULA, "prec 53", Connective::Box),
    ("<_>_", &[SPECIFICATION, FORMULA], FORMULA, "prec 53", Connective::Diamond),
    ("`[_`]_", &[SPECIFICATION, FORMULA], FORMULA, "prec 53", Connective::Box),
    ("mu_._", &[VARIABLE, FORMULA], FORMULA, "prec 64", Connective::Mu),
    ("nu_._", &[VARIABLE, FORMULA], FORMULA, "prec 64", Connective::Nu),
    ("__", &[LIST; 2], LIST, "assoc", Connective::Actions),
    ("~_", &[LIST], SPECIFICATION, "prec 53", Connective::Complement),
    ("opaque", &[STRATEGY], LIST, "", Connective::Actions),
];

pub struct Extension {
    pub module: Arc<Module>,
    formula: SortId,
    /// The constants that were added: name, sort and meaning.
    constants: Vec<(Name, &'static str, Connective)>,
}

pub fn is_binder(token: &Token) -> bool {
    token.is("mu") || token.is("nu")
}

impl Extension {
    pub fn new(database: &Database, base: &Module, formula: &[Token]) -> Result<Self, Vec<Diagnostic>> {
        let signature = &*base.signature;
        let own_sort = formula_sort(signature);
        let mut constants: Vec<(Name, _, _)> = Vec::new();
        let binders = formula.windows(3).filter(|window| is_binder(&window[0]) && window[2].is("."));
        for Token { text: name, span } in binders.map(|window| &window[1]) {
            let mut sorts = own_sort.into_iter().chain(proposition_sort(signature));
            if sorts.any(|sort| signature.find_symbol(name, &[], Some(signature.sorts.kind_of(sort))).is_some()) {
                return Err(vec![
                    Diagnostic::error(format!("{name} is a constant, so it cannot be a variable")).at(span),
                ]);
            }
            if constants.iter().all(|(other, ..)| other != name) {
                constants.push((name.clone(), VARIABLE, Connective::Variable(name.clone())));
            }
        }
        for name in BTreeSet::from_iter(base.unit.rule_labels()) {
            constants.push((name.clone(), LIST, Connective::Action(Label::Rule(Some(name)))));
        }
        for name in BTreeSet::from_iter(base.strategies.iter().map(|strategy| strategy.name.clone())) {
            constants.push((name.clone(), STRATEGY, Connective::Action(Label::Opaque(name))));
        }
        let mut module = database.extend(base, addition(signature, own_sort, &constants)?)?;
        if let Some(error) = module.unit.diagnostics.iter().find(|it| it.severity == Severity::Error) {
            return Err(vec![clash(&error.message)]);
        }
        if let Some(module) = Arc::get_mut(&mut module) {
            remove_simplifier(module);
        }
        let name = own_sort.map_or(FORMULA, |sort| signature.sorts.name(sort));
        let formula = module.signature.sorts.find(name).ok_or_else(|| vec![clash("there is no sort of formulae")])?;
        Ok(Self { module, formula, constants })
    }

    fn kind(&self, sort: &str) -> Option<KindId> {
        let sorts = &self.module.signature.sorts;
        (if sort == FORMULA { Some(self.formula) } else { sorts.find(sort) }).map(|sort| sorts.kind_of(sort))
    }

    fn symbol(&self, name: &str, domain: &[&str], range: &str) -> Option<SymbolId> {
        let domain: Vec<KindId> = domain.iter().map(|sort| self.kind(sort)).collect::<Option<_>>()?;
        self.module.signature.find_symbol(name, &domain, self.kind(range))
    }

    pub fn connectives(&self) -> Connectives {
        let signature = &*self.module.signature;
        let mut connectives = Connectives::default();
        for (name, domain, range, _, meaning) in OPERATORS {
            connectives.meanings.extend(self.symbol(name, domain, range).map(|symbol| (symbol, meaning)));
        }
        for (name, sort, meaning) in &self.constants {
            connectives.meanings.extend(self.symbol(name, &[], sort).map(|symbol| (symbol, meaning.clone())));
        }
        connectives
            .meanings
            .extend(checker_hooks(signature).into_iter().flat_map(|it| Connectives::from_hooks(it).meanings));
        if let Some(proposition) = proposition_sort(signature).filter(|&sort| !signature.sorts.leq(self.formula, sort))
        {
            let all = signature.sorts.declared().iter().copied();
            connectives.atomic.extend(all.filter(|&sort| signature.sorts.leq(sort, proposition)));
        }
        connectives
    }

    pub fn parse(&self, tokens: &[Token]) -> Parse<Pattern> {
        let mut variables = self.module.grammar.scope().variables.clone();
        // An operator of the logics or a variable of the formula hides a variable of the module.
        variables.retain(|variable| {
            let is_bound = |(name, sort, _): &(Name, &str, _)| *sort == VARIABLE && *name == variable.name;
            !self.constants.iter().any(is_bound) && !["A", "E"].contains(&&*variable.name)
        });
        let grammar = Grammar::new(self.module.signature.clone(), Scope { variables, ..Scope::default() });
        let grammar = grammar.covering(Coverage::Terms);
        let kind = self.kind(FORMULA);
        grammar.parse_term(tokens, kind).map_err(|error| match grammar.stuck_at(tokens, kind) {
            Some(position) if position < tokens.len() => self.explain(error, tokens, position),
            _ => error,
        })
    }

    fn names(&self, sort: &'static str) -> impl Iterator<Item = &str> {
        self.constants.iter().filter(move |constant| constant.1 == sort).map(|constant| &*constant.0)
    }

    /// Adds what the parser cannot know to its complaint about the token at `position`.
    fn explain(&self, error: Diagnostic, tokens: &[Token], position: usize) -> Diagnostic {
        let (before, token) = (&tokens[..position], &tokens[position]);
        let name = &*token.text;
        let is_action = |token: &Token| token.is("~") || self.names(LIST).any(|label| token.is(label));
        let in_list = before.iter().rfind(|token| !is_action(token)).is_some_and(|open| open.is("<") || open.is("["));
        let in_opaque = matches!(before, [.., word, open] if word.is("opaque") && open.is("("));
        if (in_list || in_opaque) && name.starts_with(char::is_alphanumeric) && (in_opaque || !is_action(token)) {
            let (what, sort) = if in_opaque { ("strategy", STRATEGY) } else { ("rule label", LIST) };
            let note = match nearest(name, self.names(sort)) {
                Some(other) => format!("did you mean `{other}`?"),
                None => format!("the module has these: {}", self.names(sort).collect::<Vec<_>>().join(" ")),
            };
            let error = Diagnostic::error(format!("`{name}` is not a {what} of the module")).at(&token.span);
            return if self.names(sort).next().is_some() { error.note(note) } else { error };
        }
        let is_operand = tokens.get(position + 1).is_none_or(|next| [")", "/\\", "\\/", "->"].contains(&&*next.text));
        let is_variable = is_operand && name.starts_with(char::is_uppercase);
        if let Some(ours) = respell(name).filter(|_| !is_variable) {
            Diagnostic { notes: vec![format!("in a formula, write `{ours}` for `{name}`")], ..error }
        } else if is_binder(token) {
            error.note("`mu` and `nu` bind weakly: write `(mu Z . …)` inside another operator")
        } else if proposition_sort(&self.module.signature).is_none() {
            error.note("the module has no propositions: it must include SATISFACTION, from `load model-checker`")
        } else if name.starts_with(char::is_uppercase) && self.module.signature.symbols_named(name).is_empty() {
            error.note(format!(
                "as a variable of the μ-calculus, {name} is free: no `mu {name} .` or `nu {name} .` binds it"
            ))
        } else {
            error
        }
    }

    /// A leaf of the reduced formula, as a proposition of the user's module.
    pub fn atom(&self, store: &Store, leaf: Term, base: &Module) -> Result<Pattern, Diagnostic> {
        let (signature, pattern) = (&*self.module.signature, store.to_pattern(leaf));
        let refuse = |cause: &str| {
            Diagnostic::error(format!(
                "`{}` in the formula is not a proposition: {cause}",
                one_line(&self.module, &pattern)
            ))
        };
        if let Some(variable) = pattern.variables().next() {
            return Err(refuse(&format!("the variable {} is free", variable.name)));
        }
        let sort = store.sort(leaf);
        if signature.sorts.is_error(sort) {
            return Err(refuse("it has no sort; check the sorts of its arguments"));
        }
        // Maude's own checker takes any formula for an atom, so some models declare theirs that way.
        let is_defined = || {
            let mut sides = self.module.equations.iter().map(|equation| &equation.left);
            sides.any(|left| {
                left.symbol().is_some_and(|top| &*signature.symbol(top).name == "_|=_")
                    && left.arguments().get(1).is_some_and(|atom| atom.symbol() == pattern.symbol())
            })
        };
        if !proposition_sort(signature).is_some_and(|proposition| signature.sorts.leq(sort, proposition))
            && !is_defined()
        {
            return Err(refuse(&format!("its sort is {}, and no equation reduces it", signature.sorts.name(sort))));
        }
        base.translate(&pattern, &self.module).map_err(|_| refuse("it has an operator of the logics inside"))
    }
}

fn clash(cause: &str) -> Diagnostic {
    Diagnostic::error("the module's operators clash with those of formulae").note(cause)
}

/// They name the connectives even if `LTL` was renamed.
fn checker_hooks(signature: &Signature) -> Option<&Hooks> {
    signature.symbols().map(|(_, symbol)| &symbol.hooks).find(|hooks| hooks.symbol("untilSymbol").is_some())
}

/// The sort `Formula`, if the module includes `LTL`: a sort of that name may also be the model's own.
fn formula_sort(signature: &Signature) -> Option<SortId> {
    let until = checker_hooks(signature).and_then(|hooks| hooks.symbol("untilSymbol")).or_else(|| {
        let kind = signature.sorts.kind_of(signature.sorts.find("Formula")?);
        signature.find_symbol("_R_", &[kind; 2], Some(kind)).and(signature.find_symbol("_U_", &[kind; 2], Some(kind)))
    });
    Some(signature.symbol(until?).declarations[0].range)
}

/// The sort `Prop`, under whatever name it has.
fn proposition_sort(signature: &Signature) -> Option<SortId> {
    let named = signature.sorts.find("Prop");
    let mut symbols = signature.symbols_named("_|=_").iter().map(|&id| signature.symbol(id));
    let Some(satisfies) = symbols.find(|symbol| symbol.attributes.frozen.len() == 2) else { return named };
    named.filter(|&sort| signature.sorts.kind_of(sort) == satisfies.domain[1]).or_else(|| {
        let kind = signature.sorts.kind(satisfies.domain[1]);
        let declared = satisfies.declarations[0].domain[1];
        if declared == kind.error { kind.maximal.first().copied() } else { Some(declared) }
    })
}

/// The declarations that a module lacks.
fn addition(
    signature: &Signature,
    own_sort: Option<SortId>,
    constants: &[(Name, &str, Connective)],
) -> Result<outline::Module, Vec<Diagnostic>> {
    let sorts = &signature.sorts;
    let formula = own_sort.map_or(FORMULA, |sort| sorts.name(sort));
    let mut text = format!("mod @FORMULA@ is sorts {VARIABLE} {SPECIFICATION} {LIST} {STRATEGY} .\n");
    if own_sort.is_none() {
        text += &format!("sort {FORMULA} .\n");
    }
    text += &format!("subsort {VARIABLE} < {formula} . subsort {LIST} < {SPECIFICATION} .\n");
    let proposition = proposition_sort(signature);
    if let Some(lower) =
        proposition.filter(|&lower| !own_sort.is_some_and(|own| sorts.leq(own, lower) || sorts.leq(lower, own)))
    {
        text += &format!("subsort {} < {formula} .\n", sorts.name(lower));
    }
    // Their names are put in afterwards, since a label need not be valid in a declaration.
    constants.iter().for_each(|(_, sort, _)| text += &format!("op @ : -> {sort} [ctor] .\n"));
    for (name, domain, range, attributes, _) in OPERATORS {
        let has = |sort: SortId| {
            let kind = sorts.kind_of(sort);
            signature.find_symbol(name, &vec![kind; domain.len()], Some(kind)).is_some()
        };
        let on_formulae = domain.iter().chain([&range]).all(|&sort| sort == FORMULA);
        if !(on_formulae && own_sort.into_iter().chain(proposition).any(has)) {
            let profile = format!("{} -> {range}", domain.join(" ")).replace(FORMULA, formula);
            text += &format!("op {name} : {profile} [ctor {attributes}] .\n");
        }
    }
    let Some(Item::Module(mut module)) = Reader::new(Source::new("<formula operators>", text + "endm")).next() else {
        return Err(vec![clash("their declarations cannot be read")]);
    };
    for (operator, (name, ..)) in module.ops.iter_mut().zip(constants) {
        operator.name.text = name.clone();
    }
    Ok(module)
}

/// `LTL-SIMPLIFIER` would change the logic of a formula, and with it the model on which it is checked.
fn remove_simplifier(module: &mut Module) {
    let place = |span: &Option<Span>| span.as_ref().map(|span| (Arc::as_ptr(&span.source), span.start));
    let simplifiers = module.unit.ancestors.iter().filter(|unit| &*unit.header.name == "LTL-SIMPLIFIER");
    let equations = simplifiers.flat_map(|unit| &unit.statements.equations);
    let places: BTreeSet<_> = equations.filter_map(|equation| place(&equation.attributes.span)).collect();
    module.equations.retain(|equation| !place(&equation.attributes.span).is_some_and(|it| places.contains(&it)));
}

/// Our spelling of an operator that is written as in Spin, NuSMV or `BOOL`.
fn respell(word: &str) -> Option<String> {
    let (quantifier, operator) = match word.split_at_checked(1) {
        Some((quantifier @ ("A" | "E"), operator @ ("G" | "F" | "X"))) => (format!("{quantifier} "), operator),
        _ => (String::new(), word),
    };
    let ours = match operator {
        "G" => "[]",
        "F" => "<>",
        "X" => "O",
        "!" | "not" => "~",
        "&" | "&&" | "and" => "/\\",
        "|" | "||" | "or" => "\\/",
        "implies" => "->",
        "true" => "True",
        "false" => "False",
        _ => {
            return word
                .strip_prefix('!')
                .filter(|rest| rest.starts_with(char::is_alphabetic))
                .map(|it| format!("~ {it}"));
        }
    };
    Some(quantifier + ours)
}
