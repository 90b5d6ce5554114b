//! The productions of a module's grammar.

use super::bubble::Bubble;
use super::lexicon::{Role, Terminal};
use super::literal::backquote;
use super::notation::{ANY, ARGUMENT, Notation, Piece, sort_tokens};
use super::tables::{Element, Tables};
use super::{Coverage, Grammar, SearchArrow};
use crate::signature::{KindId, SortId, Symbol, SymbolId};
use crate::term::{Extent, StrategyId};

/// The precedences of strategy expressions.
pub mod prec {
    pub const MATCH: u8 = 21;
    pub const SEQUENCE: u8 = 39;
    pub const UNION: u8 = 41;
    pub const OR_ELSE: u8 = 43;
    pub const CONDITIONAL: u8 = 55;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    Term(KindId),
    AnyTerm,
    /// Two or more arguments of an associative operator in prefix form.
    Arguments(KindId),
    Sort(KindId),
    Sorts(KindId),
    /// The `.Nat` of `(0).Nat`.
    Qualifier(KindId),
    /// Rewriting fragments have precedence 1, the others 0.
    Fragment,
    Condition,
    RuleCondition,
    SuchThat,
    /// A statement without its condition.
    Plain(Statement),
    Conditional(Statement),
    /// A command without its condition.
    Sides(Command),
    Command(Command),
    Srewrite,
    Strategy,
    Strategies,
    Call,
    Binding,
    Bindings,
    Using,
    Usings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    Membership,
    Equation,
    Rule,
    Definition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    Match,
    Search,
}

/// What a production means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Its phrases, for the enclosing production to read.
    Parts,
    /// A list, then one more element.
    Append,
    /// The same as its first phrase.
    Group,
    Apply(SymbolId),
    ApplyToList(SymbolId),
    /// An object without attributes, and the empty set of attributes.
    BareObject(SymbolId, SymbolId),
    Iterate(SymbolId),
    Literal(SymbolId, Terminal),
    /// The division and the successor.
    Rational(SymbolId, SymbolId),
    Bubble(SymbolId),
    DeclaredVariable(SortId),
    Variable(SortId),
    Sort(SortId),
    Equal,
    /// A Boolean term as a fragment, and `true`.
    Holds(SymbolId),
    HasSort,
    Assign,
    Rewrite,
    Arrow(SearchArrow),
    Idle,
    Fail,
    All,
    Label {
        substitution: bool,
        strategies: bool,
    },
    Top,
    Match(Extent),
    MatchRewrite(Extent),
    Sequence,
    Union,
    Star,
    Plus,
    Normalize,
    Conditional,
    OrElse,
    Not,
    Test,
    Try,
    One,
    Call(StrategyId),
}

/// With `leftward`, an associative operator that gathers both ways only nests to the left.
pub fn tables(grammar: &Grammar, leftward: bool) -> Tables {
    let signature = grammar.signature();
    let bubble_kinds =
        signature.symbols().filter_map(|(_, symbol)| Bubble::new(symbol).map(|_| symbol.range)).collect();
    let tables = Tables::new(signature.sorts.kinds().len());
    let mut writer = Writer { grammar, tables, bubble_kinds, elements: Vec::new() };
    for (id, symbol) in signature.symbols() {
        let generic = if symbol.is_sort_test() { symbol.domain.first() } else { symbol.instance.as_ref() };
        if !generic.is_some_and(|kind| writer.bubble_kinds.contains(kind)) {
            writer.operator(id, symbol, leftward);
        }
    }
    writer.numbers();
    writer.sorts();
    if grammar.coverage >= Coverage::Statements {
        writer.statements();
    }
    if grammar.coverage >= Coverage::Strategies {
        writer.strategies();
        writer.calls();
    }
    if grammar.coverage >= Coverage::Commands {
        writer.commands();
    }
    writer.tables
}

struct Writer<'a> {
    grammar: &'a Grammar,
    tables: Tables,
    /// Almost any text is a bubble, so these kinds get only the productions that were declared for them.
    bubble_kinds: Vec<KindId>,
    /// The right side under way.
    elements: Vec<Element>,
}

fn any(category: Category) -> (Category, u8) {
    (category, ANY)
}

impl Writer<'_> {
    fn terminal(&mut self, terminal: Terminal) -> &mut Self {
        self.elements.push(Element::Token(terminal));
        self
    }

    fn text(&mut self, role: Role, text: &str) -> &mut Self {
        let terminal = self.tables.lexicon.intern(role, text);
        self.terminal(terminal)
    }

    fn word(&mut self, text: &str) -> &mut Self {
        self.text(Role::Word, text)
    }

    fn phrase(&mut self, category: Category, bound: u8) -> &mut Self {
        self.elements.push(Element::Phrase(category, bound));
        self
    }

    /// Words between spaces, in which each `_` stands for the next of `phrases`.
    fn form(&mut self, form: &str, phrases: &[(Category, u8)]) -> &mut Self {
        let mut phrases = phrases.iter();
        for word in form.split_ascii_whitespace() {
            match (word == "_").then(|| phrases.next()).flatten() {
                Some(&(category, bound)) => self.phrase(category, bound),
                None => self.word(word),
            };
        }
        self
    }

    fn arguments(&mut self, kinds: impl Iterator<Item = KindId>) -> &mut Self {
        let mut any = false;
        for kind in kinds {
            self.word(if any { "," } else { "(" }).phrase(Category::Term(kind), ARGUMENT);
            any = true;
        }
        if any { self.word(")") } else { self }
    }

    fn yields(&mut self, category: Category, prec: u8, action: Action) {
        self.tables.add(category, prec, &self.elements, action);
        self.elements.clear();
    }

    /// One or more elements, with a separator between them.
    fn list(&mut self, list: Category, separator: &str, (element, bound): (Category, u8)) {
        self.phrase(element, bound).yields(list, 0, Action::Parts);
        self.phrase(list, ANY).word(separator).phrase(element, bound).yields(list, 0, Action::Append);
    }

    fn operator(&mut self, id: SymbolId, symbol: &Symbol, leftward: bool) {
        let term = Category::Term(symbol.range);
        if let Some(terminal) = literal_owner(symbol) {
            return self.terminal(terminal).yields(term, 0, Action::Literal(id, terminal));
        }
        if Bubble::new(symbol).is_some() {
            self.terminal(Terminal::BUBBLE).yields(term, 0, Action::Bubble(id));
        }
        if symbol.attributes.axioms.assoc {
            self.word(&symbol.name).form("( _ )", &[any(Category::Arguments(symbol.range))]);
            self.yields(term, 0, Action::ApplyToList(id));
        } else if !symbol.is_sort_test() {
            self.word(&symbol.name).arguments(symbol.domain.iter().copied()).yields(term, 0, Action::Apply(id));
        }
        if symbol.attributes.axioms.iter {
            self.text(Role::Iterated, &symbol.name).arguments(symbol.domain.iter().copied());
            self.yields(term, 0, Action::Iterate(id));
        }
        let notation = self.grammar.notation(id);
        if notation.pieces.is_empty() {
            return;
        }
        self.mixfix(symbol, notation, symbol.arity());
        if leftward
            && symbol.attributes.axioms.assoc
            && notation.gathers_both_ways()
            && let Some(Element::Phrase(_, bound)) = self.elements.last_mut()
        {
            *bound = notation.prec.saturating_sub(1);
        }
        self.yields(term, notation.prec, Action::Apply(id));
        if symbol.hooks.builtin() == Some("ObjectConstructorSymbol")
            && let [_, _, attributes] = symbol.domain[..]
            && let Some(none) = self.grammar.signature().find_symbol("none", &[], Some(attributes))
        {
            self.mixfix(symbol, notation, 2).yields(term, notation.prec, Action::BareObject(id, none));
        }
    }

    /// An operator's mixfix form, with only its first `holes` arguments.
    fn mixfix(&mut self, symbol: &Symbol, notation: &Notation, holes: usize) -> &mut Self {
        let mut places = symbol.domain.iter().zip(&notation.bounds).take(holes);
        for piece in &notation.pieces {
            if let Piece::Token(text) = piece {
                self.word(text);
            } else if let Some((&kind, &bound)) = places.next() {
                self.phrase(Category::Term(kind), bound);
            }
        }
        self
    }

    fn numbers(&mut self) {
        let signature = self.grammar.signature();
        for family in signature.number_families() {
            let term = Category::Term(signature.symbol(family.successor).range);
            let literal = |terminal| Action::Literal(family.successor, terminal);
            self.terminal(Terminal::POSITIVE).yields(term, 0, literal(Terminal::POSITIVE));
            if family.minus.is_some() {
                self.terminal(Terminal::NEGATIVE).yields(term, 0, literal(Terminal::NEGATIVE));
            }
            if let Some(division) = family.division {
                self.terminal(Terminal::RATIONAL).yields(term, 0, Action::Rational(division, family.successor));
            }
        }
    }

    /// Sort names, and the terms that hold them: variables and qualified terms.
    fn sorts(&mut self) {
        let sorts = &self.grammar.signature().sorts;
        for variable in &self.grammar.scope().variables {
            let term = Category::Term(sorts.kind_of(variable.sort));
            self.word(&variable.name).yields(term, 0, Action::DeclaredVariable(variable.sort));
        }
        for kind in sorts.kinds() {
            let (term, sort, qualifier) = (Category::Term(kind), Category::Sort(kind), Category::Qualifier(kind));
            for id in sorts.kind(kind).sorts().skip(1) {
                let name = sorts.name(id);
                self.sort_name(id, kind, &sort_tokens(name).collect::<Vec<_>>());
                if let Some(joined) = name.contains('{').then(|| backquote(name)).flatten() {
                    self.sort_name(id, kind, &[&joined]);
                }
            }
            let (error, bracketed) = (sorts.error_sort(kind), [any(Category::Sorts(kind))]);
            self.list(Category::Sorts(kind), ",", any(sort));
            self.terminal(Terminal::KIND_VARIABLE).form("[ _ ]", &bracketed).yields(term, 0, Action::Variable(error));
            self.form(". [ _ ]", &bracketed).yields(qualifier, 0, Action::Parts);
            self.form(". _", &[any(sort)]).yields(qualifier, 0, Action::Parts);
            let (arguments, argument) = (Category::Arguments(kind), (term, ARGUMENT));
            self.form("_ , _", &[argument, argument]).yields(arguments, 0, Action::Parts);
            self.form("_ , _", &[any(arguments), argument]).yields(arguments, 0, Action::Append);
            if !self.bubble_kinds.contains(&kind) {
                self.form("( _ )", &[any(term)]).yields(term, 0, Action::Group);
                self.form("( _ ) _", &[any(term), any(qualifier)]).yields(term, 0, Action::Group);
                self.phrase(term, ANY).yields(Category::AnyTerm, 0, Action::Group);
            }
            self.tables.add_root(term);
        }
        self.tables.add_root(Category::AnyTerm);
    }

    fn sort_name(&mut self, sort: SortId, kind: KindId, words: &[&str]) {
        let Some((&base, parameters)) = words.split_first() else { return };
        let uses = [
            (Role::Word, base, Category::Sort(kind), Action::Sort(sort)),
            (Role::Word, &format!(".{base}"), Category::Qualifier(kind), Action::Parts),
            (Role::VariableSort, base, Category::Term(kind), Action::Variable(sort)),
        ];
        for (role, first, category, action) in uses {
            parameters
                .iter()
                .fold(self.text(role, first), |writer, word| writer.word(word))
                .yields(category, 0, action);
        }
    }

    /// Those whose terms can be the sides of something.
    fn open_kinds(&self) -> Vec<KindId> {
        self.grammar.signature().sorts.kinds().filter(|kind| !self.bubble_kinds.contains(kind)).collect()
    }

    /// Conditions and statements.
    fn statements(&mut self) {
        use Category::{Condition, Fragment, Plain, RuleCondition};
        let signature = self.grammar.signature();
        for kind in self.open_kinds() {
            let term = any(Category::Term(kind));
            let (sides, membership) = ([term, term], [term, any(Category::Sort(kind))]);
            self.form("_ = _", &sides).yields(Fragment, 0, Action::Equal);
            self.form("_ := _", &sides).yields(Fragment, 0, Action::Assign);
            self.form("_ : _", &membership).yields(Fragment, 0, Action::HasSort);
            self.form("_ => _", &sides).yields(Fragment, 1, Action::Rewrite);
            self.form("_ : _", &membership).yields(Plain(Statement::Membership), 0, Action::Parts);
            self.form("_ = _", &sides).yields(Plain(Statement::Equation), 0, Action::Parts);
            self.form("_ => _", &sides).yields(Plain(Statement::Rule), 0, Action::Parts);
        }
        for (id, symbol) in signature.symbols().filter(|(_, symbol)| symbol.hooks.builtin() == Some("SystemTrue")) {
            self.phrase(Category::Term(symbol.range), ANY).yields(Fragment, 0, Action::Holds(id));
        }
        self.list(Condition, "/\\", (Fragment, 0));
        self.list(RuleCondition, "/\\", (Fragment, 1));
        self.form("such that _", &[any(Condition)]).yields(Category::SuchThat, 0, Action::Group);
        self.form("s.t. _", &[any(Condition)]).yields(Category::SuchThat, 0, Action::Group);
        self.form("_ := _", &[any(Category::Call), any(Category::Strategy)]);
        self.yields(Plain(Statement::Definition), 0, Action::Parts);
        for statement in [Statement::Membership, Statement::Equation, Statement::Rule, Statement::Definition] {
            let condition = if statement == Statement::Rule { RuleCondition } else { Condition };
            self.form("_ if _", &[any(Plain(statement)), any(condition)]);
            self.yields(Category::Conditional(statement), 0, Action::Parts);
            self.tables.add_root(Plain(statement));
            self.tables.add_root(Category::Conditional(statement));
        }
        self.tables.add_root(RuleCondition);
    }

    fn commands(&mut self) {
        use Category::Sides;
        for kind in self.open_kinds() {
            let term = any(Category::Term(kind));
            self.form("_ <=? _", &[term, term]).yields(Sides(Command::Match), 0, Action::Parts);
            for arrow in SearchArrow::ALL {
                self.form("_", &[term]).word(arrow.text()).form("_", &[term]);
                self.yields(Sides(Command::Search), 0, Action::Arrow(arrow));
            }
        }
        for command in [Command::Match, Command::Search] {
            let (whole, parts) = (Category::Command(command), [any(Sides(command)), any(Category::SuchThat)]);
            self.form("_", &parts).yields(whole, 0, Action::Parts);
            self.form("_ _", &parts).yields(whole, 0, Action::Parts);
            self.tables.add_root(whole);
        }
        self.form("_ using _", &[any(Category::AnyTerm), any(Category::Strategy)]);
        self.yields(Category::Srewrite, 0, Action::Parts);
        self.tables.add_root(Category::Srewrite);
    }

    fn strategies(&mut self) {
        use Category::{AnyTerm, Strategy, SuchThat, Usings};
        let whole = any(Strategy);
        for term in self.open_kinds().into_iter().map(Category::Term) {
            self.form("_ <- _", &[(term, 0), (term, ARGUMENT)]).yields(Category::Binding, 0, Action::Parts);
        }
        let closed = [
            ("idle", Action::Idle),
            ("fail", Action::Fail),
            ("all", Action::All),
            ("( _ )", Action::Group),
            ("top ( _ )", Action::Top),
            ("not ( _ )", Action::Not),
            ("test ( _ )", Action::Test),
            ("try ( _ )", Action::Try),
            ("one ( _ )", Action::One),
        ];
        for (form, action) in closed {
            self.form(form, &[whole]).yields(Strategy, 0, action);
        }
        for (form, action) in [("_ *", Action::Star), ("_ +", Action::Plus), ("_ !", Action::Normalize)] {
            self.form(form, &[(Strategy, 0)]).yields(Strategy, 0, action);
        }
        let infix = [
            ("_ ; _", prec::SEQUENCE, Action::Sequence),
            ("_ | _", prec::UNION, Action::Union),
            ("_ or-else _", prec::OR_ELSE, Action::OrElse),
        ];
        for (form, prec, action) in infix {
            self.form(form, &[(Strategy, prec - 1), (Strategy, prec)]).yields(Strategy, prec, action);
        }
        self.form("_ ? _ : _", &[(Strategy, prec::CONDITIONAL - 1), whole, (Strategy, prec::CONDITIONAL)]);
        self.yields(Strategy, prec::CONDITIONAL, Action::Conditional);
        for (prefix, extent) in [("", Extent::Top), ("x", Extent::Extension), ("a", Extent::Anywhere)] {
            for form in ["_", "_ _"] {
                let subject = [any(AnyTerm), any(SuchThat)];
                self.word(&format!("{prefix}match")).form(form, &subject);
                self.yields(Strategy, prec::MATCH, Action::Match(extent));
                self.word(&format!("{prefix}matchrew")).form(form, &subject).form("by _", &[any(Usings)]);
                self.yields(Strategy, prec::MATCH, Action::MatchRewrite(extent));
            }
        }
        self.form("_ using _", &[any(AnyTerm), (Strategy, prec::MATCH - 1)]).yields(Category::Using, 0, Action::Parts);
        self.list(Usings, ",", any(Category::Using));
        self.list(Category::Bindings, ",", any(Category::Binding));
        self.list(Category::Strategies, ",", whole);
        self.phrase(Category::Call, 0).yields(Strategy, 0, Action::Group);
        self.tables.add_root(Strategy);
        self.tables.add_root(Category::Call);
    }

    /// Rule applications and strategy calls.
    fn calls(&mut self) {
        let (scope, sorts) = (self.grammar.scope(), &self.grammar.signature().sorts);
        let mut labels: Vec<_> = scope.labels.iter().collect();
        labels.sort_unstable();
        labels.dedup();
        for label in &labels {
            for (substitution, strategies) in [(false, false), (true, false), (false, true), (true, true)] {
                self.word(label);
                if substitution {
                    self.form("[ _ ]", &[any(Category::Bindings)]);
                }
                if strategies {
                    self.form("{ _ }", &[any(Category::Strategies)]);
                }
                self.yields(Category::Strategy, 0, Action::Label { substitution, strategies });
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for (index, declaration) in scope.strategies.iter().enumerate() {
            let kinds: Vec<KindId> = declaration.domain.iter().map(|&sort| sorts.kind_of(sort)).collect();
            if seen.insert((&declaration.name, kinds.clone())) {
                let call = Action::Call(StrategyId(index as u32));
                if kinds.is_empty() {
                    self.word(&declaration.name).form("( )", &[]).yields(Category::Call, 0, call);
                }
                // In an expression, a bare name that is also a label means the rule.
                let hidden = kinds.is_empty() && labels.binary_search(&&declaration.name).is_ok();
                self.word(&declaration.name).arguments(kinds.into_iter()).yields(Category::Call, hidden.into(), call);
            }
        }
    }
}

/// The terminal of the literals that `<Floats>`, `<Strings>` or `<Qids>` stands for.
pub fn literal_owner(symbol: &Symbol) -> Option<Terminal> {
    match symbol.hooks.builtin()? {
        "FloatSymbol" => Some(Terminal::FLOAT),
        "StringSymbol" => Some(Terminal::STRING),
        "QuotedIdentifierSymbol" => Some(Terminal::QID),
        _ => None,
    }
}
