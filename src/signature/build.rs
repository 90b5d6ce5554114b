//! From operator declarations to symbols.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    Attributes, Declaration, Gather, Hooks, KindId, MAX_SYMBOLS, NumberFamily, Signature, SortId, Sorts, Symbol,
    SymbolId, sort_test_name,
};
use crate::syntax::Name;

/// An argument or result of an operator declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Sort(SortId),
    /// A position named by the `poly` attribute.
    Universal,
}

#[derive(Clone, Debug)]
pub struct OperatorDeclaration {
    pub name: Name,
    pub domain: Vec<Place>,
    pub range: Place,
    pub ctor: bool,
    /// The first declaration of a symbol decides its attributes.
    pub attributes: Attributes,
    pub id_hooks: Vec<(Name, Vec<Name>)>,
}

pub struct SignatureBuilder {
    sorts: Sorts,
    symbols: Vec<Symbol>,
    index: FxHashMap<(Name, SmallVec<[KindId; 8]>, KindId), usize>,
    polymorphs: Vec<OperatorDeclaration>,
}

impl SignatureBuilder {
    pub fn new(sorts: Sorts) -> Self {
        let index = FxHashMap::with_capacity_and_hasher(8 * sorts.count(), Default::default());
        Self { sorts, symbols: Vec::new(), index, polymorphs: Vec::new() }
    }

    pub fn sorts(&self) -> &Sorts {
        &self.sorts
    }

    /// Declarations must come in Maude's order, imported ones first, since it decides the order of terms.
    pub fn declare(&mut self, operator: OperatorDeclaration) {
        if operator.range == Place::Universal || operator.domain.contains(&Place::Universal) {
            self.polymorphs.push(operator);
        } else {
            self.add(&operator, None);
        }
    }

    fn add(&mut self, operator: &OperatorDeclaration, instance: Option<KindId>) {
        let resolve = |place: &Place| match *place {
            Place::Sort(sort) => sort,
            Place::Universal => self.sorts.error_sort(instance.unwrap_or(KindId(0))),
        };
        let domain: Vec<SortId> = operator.domain.iter().map(resolve).collect();
        let range = resolve(&operator.range);
        let kinds: Vec<KindId> = domain.iter().map(|&sort| self.sorts.kind_of(sort)).collect();
        let key = (operator.name.clone(), SmallVec::from_slice(&kinds), self.sorts.kind_of(range));
        let index = *self.index.entry(key).or_insert_with(|| {
            self.symbols.push(Symbol {
                name: operator.name.clone(),
                domain: kinds,
                range: self.sorts.kind_of(range),
                declarations: Vec::new(),
                sort_declarations: Vec::new(),
                attributes: operator.attributes.clone(),
                hooks: Hooks { ids: operator.id_hooks.clone(), ..Hooks::default() },
                instance,
                qid_sorts: Vec::new(),
            });
            self.symbols.len() - 1
        });
        if let Some((hook, words)) = operator.id_hooks.first()
            && &**hook == "QuotedIdentifierSymbol"
        {
            self.symbols[index].qid_sorts.extend(words.first().map(|word| (word.clone(), range)));
        }
        let declaration = Declaration { domain, range, ctor: operator.ctor };
        if !self.symbols[index].declarations.contains(&declaration) {
            self.symbols[index].declarations.push(declaration);
        }
    }

    /// Wherever there are truth values, each sort `S` has an operator `_:: S`.
    fn add_sort_tests(&mut self) {
        let truth = |builtin| self.symbols.iter().find(|symbol| symbol.hooks.builtin() == Some(builtin));
        let Some(truth) = truth("SystemFalse").and(truth("SystemTrue")) else { return };
        let range = Place::Sort(truth.declarations[0].range);
        for sort in self.sorts.declared().to_vec() {
            let name = self.sorts.name(sort);
            let test = OperatorDeclaration {
                name: sort_test_name(name),
                domain: vec![Place::Sort(self.sorts.error_sort(self.sorts.kind_of(sort)))],
                range,
                ctor: false,
                attributes: Attributes { prec: Some(0), gather: vec![Gather::Any], ..Attributes::default() },
                id_hooks: vec![("SortTestSymbol".into(), vec![name.clone()])],
            };
            self.add(&test, None);
        }
    }

    /// Numbers the symbols. `link` then gives, for each symbol, its op-hooks and term-hooks; it runs on the
    /// finished signature so that it can look symbols up.
    pub fn finish(mut self, mut link: impl FnMut(&Signature, SymbolId) -> Hooks) -> Result<Signature, String> {
        for polymorph in std::mem::take(&mut self.polymorphs) {
            for kind in self.sorts.kinds() {
                self.add(&polymorph, Some(kind));
            }
        }
        self.add_sort_tests();
        let Self { sorts, mut symbols, .. } = self;
        if symbols.len() > MAX_SYMBOLS {
            return Err(format!("a module may have at most {MAX_SYMBOLS} operators"));
        }
        // Symbols are large, and this moves each only once.
        symbols.sort_by_cached_key(Symbol::arity);
        symbols.shrink_to_fit();
        let mut by_name: FxHashMap<Name, SmallVec<[SymbolId; 8]>> = FxHashMap::default();
        by_name.reserve(symbols.len());
        for (index, symbol) in symbols.iter_mut().enumerate() {
            symbol.sort_declarations = sort_declarations(symbol, &sorts);
            by_name.entry(symbol.name.clone()).or_default().push(SymbolId(index as u16));
        }
        let mut signature = Signature { sorts, symbols, by_name, numbers: Vec::new() };
        let truths: Vec<(Name, SymbolId)> = [("trueTerm", "SystemTrue"), ("falseTerm", "SystemFalse")]
            .into_iter()
            .filter_map(|(purpose, builtin)| {
                let (id, _) = signature.symbols().find(|(_, symbol)| symbol.hooks.builtin() == Some(builtin))?;
                Some((purpose.into(), id))
            })
            .collect();
        for index in 0..signature.symbols.len() {
            if signature.symbols[index].is_sort_test() {
                signature.symbols[index].hooks.constants = truths.clone();
            } else if signature.symbols[index].hooks.builtin().is_some() {
                let Hooks { operators, constants, .. } = link(&signature, SymbolId(index as u16));
                let hooks = &mut signature.symbols[index].hooks;
                (hooks.operators, hooks.constants) = (operators, constants);
            }
        }
        signature.numbers = number_families(&signature);
        Ok(signature)
    }
}

fn sort_declarations(symbol: &Symbol, sorts: &Sorts) -> Vec<Declaration> {
    let mut all = symbol.declarations.clone();
    if symbol.attributes.axioms.comm {
        for declaration in &symbol.declarations {
            let domain = declaration.domain.iter().rev().copied().collect();
            let mirrored = Declaration { domain, ..declaration.clone() };
            if !all.contains(&mirrored) {
                all.push(mirrored);
            }
        }
    }
    if symbol.hooks.builtin() == Some("BranchSymbol") && symbol.arity() > 0 {
        for sort in sorts.kind(symbol.range).sorts().skip(1) {
            let mut domain = vec![sort; symbol.arity()];
            domain[0] = symbol.declarations[0].domain[0];
            all.push(Declaration { domain, range: sort, ctor: false });
        }
    }
    all
}

fn number_families(signature: &Signature) -> Vec<NumberFamily> {
    let built_in = |name: &'static str, arity: usize| {
        signature.symbols().filter(move |(_, symbol)| symbol.hooks.builtin() == Some(name) && symbol.arity() == arity)
    };
    let family = |(successor, symbol): (SymbolId, &Symbol)| {
        let over = |name, arity| {
            built_in(name, arity).find(|(_, s)| s.hooks.symbol("succSymbol") == Some(successor)).map(|(id, _)| id)
        };
        let zero = symbol.hooks.symbol("zeroTerm")?;
        Some(NumberFamily { zero, successor, minus: over("MinusSymbol", 1), division: over("DivisionSymbol", 2) })
    };
    built_in("SuccSymbol", 1).filter_map(family).collect()
}
