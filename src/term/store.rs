//! The hash-consed terms of one module, shared by all threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::arena::{Arena, CHUNK_WORDS, Extent};
use super::diagram::{Diagrams, Walk};
use super::intern::Blocks;
use super::node::Base;
use super::table::Table;
use super::{Header, Nodes, Shape, Term};
use crate::signature::{Axioms, NumberFamily, Signature, SortId, SymbolId};

/// How the applications of a symbol are made canonical and matched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Theory {
    #[default]
    Free,
    /// Any of `comm`, an identity and `idem`, without `assoc`.
    Binary,
    /// `assoc`, perhaps with an identity.
    Sequence,
    /// `assoc` and `comm`, perhaps with an identity.
    Bag,
    Iterated,
    /// The minus sign of integers: free, but applied to a positive number it is a literal.
    Minus,
}

impl Theory {
    pub fn is_collection(self) -> bool {
        matches!(self, Self::Sequence | Self::Bag)
    }
}

/// What the store must be told about a symbol, since it follows from the module's statements.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Whether a membership, or an equation, may apply at the top of its terms.
    pub has_memberships: bool,
    pub has_equations: bool,
    /// Whether it is expected in normal forms. `if` and `==` are not, and could put a term of any sort inside any
    /// other. Terms record whether they are free of such symbols, so that sorts can tell what they may contain.
    pub is_usual: bool,
}

impl Traits {
    /// Whether no statement applies at the top of its terms.
    pub fn is_inert(self) -> bool {
        !self.has_equations && !self.has_memberships
    }
}

/// What the hot paths need to know of a symbol.
#[derive(Default)]
pub struct SymbolInfo {
    pub theory: Theory,
    pub axioms: Axioms,
    pub traits: Traits,
    /// The subterms of a node of fixed shape.
    pub(super) children: u16,
    /// The place in the order of terms.
    pub(super) rank: u32,
    pub(super) diagram: Walk,
    /// Whether a collection's sort follows from the sorts of its parts, however it is cut.
    pub composes: bool,
    /// The sorts that a well-sorted collection keeps whatever is added to it, by the low six bits of their ids.
    pub(super) settled: u64,
    /// Likewise, sorts that any part of a collection has if the whole has one, and the other way round. None is a kind.
    pub(super) closed: u64,
    /// Likewise, the sorts of the parts that give any collection of a `closed` sort one sort, and that sort.
    pub(super) decisive: (u64, SortId),
    /// The identity element of a binary symbol; the one term of a constant.
    term: AtomicU32,
}

impl SymbolInfo {
    /// Whether it is free and has one argument.
    #[inline(always)]
    pub fn is_unary(&self) -> bool {
        self.theory == Theory::Free && self.children == 1
    }
}

pub struct Store {
    signature: Arc<Signature>,
    /// The signature's symbols, then those of variables and of records.
    symbols: Vec<SymbolInfo>,
    pub(super) diagrams: Diagrams,
    /// For each sort, whether it is a kind.
    errors: Vec<bool>,
    /// The numbers whose small values are immediate.
    pub(super) plain: Option<NumberFamily>,
    /// The headers of negative, zero and positive immediates.
    immediates: [Header; 3],
    pub(super) base: Base,
    pub(super) table: Table,
    extents: Mutex<Vec<Extent>>,
    /// Partly used chunks, left by heaps that have ended.
    pub(super) spare: Mutex<Vec<Blocks>>,
}

impl Store {
    pub fn new(signature: Arc<Signature>, traits: impl Fn(SymbolId) -> Traits) -> Self {
        let mut diagrams = Diagrams::default();
        let mut symbols: Vec<SymbolInfo> =
            signature.symbols().map(|(id, _)| describe(&signature, id, &mut diagrams, traits(id))).collect();
        // Maude orders variables after the constants.
        let constants = signature.symbols().filter(|(_, symbol)| symbol.arity() == 0).count();
        symbols.push(SymbolInfo { rank: 2 * constants as u32, ..SymbolInfo::default() });
        symbols.push(SymbolInfo { rank: u32::MAX, ..SymbolInfo::default() });
        let record = Header::new(SymbolId(symbols.len() as u16 - 1), SortId(0), Shape::Data).reduced_if(true);
        let errors = (0..signature.sorts.count() as u16).map(|sort| signature.sorts.is_error(SortId(sort))).collect();
        let mut store = Self {
            errors,
            signature,
            symbols,
            diagrams,
            plain: None,
            immediates: [record; 3],
            base: Base(Arena::get().base()),
            table: Table::default(),
            extents: Mutex::default(),
            spare: Mutex::default(),
        };
        store.create_constants(constants);
        store.choose_plain_numbers();
        store
    }

    fn create_constants(&mut self, count: usize) {
        let start = self.take_chunks((3 * count + 1).div_ceil(CHUNK_WORDS), 1);
        for (index, info) in self.symbols[..count].iter().enumerate() {
            let header =
                Header::new(SymbolId(index as u16), info.diagram.sort(), Shape::Fixed).usual_if(info.traits.is_usual);
            // As any shared node, it has a word for its first parent, a header, and at least one more word.
            self.base.write(start + 3 * index, &[Term::NONE, Term::from_bits(header.0), Term::NONE]);
            info.term.store((start + 3 * index + 1) as u32, Relaxed);
        }
    }

    /// An immediate has no header of its own, so its sort must follow from its sign, and it must be reduced.
    fn choose_plain_numbers(&mut self) {
        let Some(&family) = self.signature.number_families().first() else { return };
        let zero = self.signature.least_sort(family.zero, &[]);
        let positive = self.signature.least_sort(family.successor, &[zero]);
        let constructors = [Some(family.zero), Some(family.successor), family.minus];
        if self.signature.least_sort(family.successor, &[positive]) != positive
            || constructors.into_iter().flatten().any(|symbol| self.info(symbol).traits.has_memberships)
            || [family.zero, family.successor].into_iter().any(|symbol| self.info(symbol).traits.has_equations)
        {
            return;
        }
        let header = |symbol, sort| Header::new(symbol, sort, Shape::Data).reduced_if(true).usual_if(true);
        self.immediates[1] = header(family.zero, zero);
        self.immediates[2] = header(family.successor, positive);
        if let Some(minus) = family.minus {
            self.immediates[0] = header(minus, self.signature.least_sort(minus, &[positive]));
        }
        self.symbols[family.zero.index()].term.store(Term::number(0).bits(), Relaxed);
        self.plain = Some(family);
    }

    /// The offset of new space for nodes of at least `1 << stride` words.
    pub(super) fn take_chunks(&self, chunks: usize, stride: u8) -> usize {
        let extent = Arena::get().take(chunks, stride);
        self.extents.lock().push(extent);
        extent.first * CHUNK_WORDS
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    #[inline(always)]
    pub fn info(&self, symbol: SymbolId) -> &SymbolInfo {
        &self.symbols[symbol.index()]
    }

    /// The order of terms that have different top symbols.
    #[inline(always)]
    pub fn order_symbols(&self, left: SymbolId, right: SymbolId) -> std::cmp::Ordering {
        self.info(left).rank.cmp(&self.info(right).rank)
    }

    /// The symbol in the header of every variable.
    #[inline(always)]
    pub fn variable_symbol(&self) -> SymbolId {
        SymbolId(self.symbols.len() as u16 - 2)
    }

    #[inline(always)]
    pub(super) fn record_symbol(&self) -> SymbolId {
        SymbolId(self.symbols.len() as u16 - 1)
    }

    /// The numbers for which machine arithmetic may be used.
    pub fn plain_numbers(&self) -> Option<&NumberFamily> {
        self.plain.as_ref()
    }

    #[inline(always)]
    pub(super) fn immediate_header(&self, term: Term) -> Header {
        let zero = Term::number(0);
        self.immediates[usize::from(term >= zero) + usize::from(term > zero)]
    }

    #[inline(always)]
    pub fn constant(&self, symbol: SymbolId) -> Term {
        Term::from_bits(self.info(symbol).term.load(Relaxed))
    }

    /// The identity element of a binary symbol, or [`Term::NONE`].
    #[inline(always)]
    pub fn identity(&self, symbol: SymbolId) -> Term {
        self.constant(symbol)
    }

    /// Must be called before any application of the symbol is made.
    pub fn set_identity(&self, symbol: SymbolId, identity: Term) {
        self.info(symbol).term.store(identity.bits(), Relaxed);
    }

    #[inline(always)]
    pub fn is_error(&self, sort: SortId) -> bool {
        self.errors[sort.index()]
    }

    pub fn sort(&self, term: Term) -> SortId {
        self.header(term).sort()
    }

    /// The fields of a record.
    #[inline]
    pub fn fields(&self, record: Term) -> &[Term] {
        assert!(self.header(record).shape() == Shape::Counted, "not a record");
        self.counted(record)
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        Arena::get().give_back(std::mem::take(self.extents.get_mut()));
    }
}

fn describe(signature: &Signature, id: SymbolId, diagrams: &mut Diagrams, traits: Traits) -> SymbolInfo {
    let symbol = signature.symbol(id);
    let axioms = symbol.attributes.axioms;
    let theory = match symbol.arity() {
        1 if axioms.iter => Theory::Iterated,
        1 if signature.number_family(id).is_some_and(|family| family.minus == Some(id)) => Theory::Minus,
        2 if axioms.assoc && axioms.comm => Theory::Bag,
        2 if axioms.assoc => Theory::Sequence,
        2 if axioms.comm || axioms.left_id || axioms.right_id || axioms.idem => Theory::Binary,
        _ => Theory::Free,
    };
    let children = if theory == Theory::Iterated { 2 } else { symbol.arity() as u16 };
    let diagram = diagrams.add(signature, id);
    let mut info =
        SymbolInfo { theory, axioms, traits, children, rank: 2 * u32::from(id.0) + 1, diagram, ..Default::default() };
    if theory.is_collection() {
        let sorts: Vec<SortId> = signature.sorts.kind(symbol.range).sorts().collect();
        let (error, join) = (sorts[0], |left, right| diagrams.binary(diagram, left, right));
        info.composes = !traits.has_memberships && diagrams.is_associative(diagram, &sorts);
        if info.composes && sorts.iter().all(|&sort| join(sort, error) == error && join(error, sort) == error) {
            let stays = |&sort: &SortId| sorts.iter().all(|&other| [sort, error].contains(&join(sort, other)));
            let is_settled = |sort: SortId| join(sort, sort) != error && stays(&sort);
            let results: FxHashSet<SortId> =
                sorts.iter().flat_map(|&a| sorts.iter().map(move |&b| join(a, b))).collect();
            info.settled = mask(results.iter().filter(|&&sort| sort != error), is_settled);
            let joins = |sort: SortId| join(sort, sort) != error;
            if sorts.iter().all(|&a| sorts.iter().all(|&b| joins(join(a, b)) == (joins(a) && joins(b)))) {
                let decides = |sort: SortId| {
                    let mut others = sorts.iter().filter(|&&other| joins(other));
                    joins(sort) && others.all(|&other| [join(sort, other), join(other, sort)] == [join(sort, sort); 2])
                };
                let decided = sorts.iter().find(|&&sort| decides(sort)).map_or(error, |&sort| join(sort, sort));
                (info.closed, info.decisive) = (mask(&sorts, joins), (mask(&sorts, decides), decided));
            }
        }
    }
    info
}

/// The sorts that have a property, by the low six bits of their ids. In a kind of more than 64 sorts, a bit is set only
/// if all of those that share it have the property.
fn mask<'s>(sorts: impl IntoIterator<Item = &'s SortId>, has: impl Fn(SortId) -> bool) -> u64 {
    let mut bits = [0u64; 2];
    sorts.into_iter().for_each(|&sort| bits[usize::from(has(sort))] |= 1 << (sort.0 & 63));
    bits[1] & !bits[0]
}
