//! The subsort order and its connected components.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::limits::deep;
use crate::syntax::Name;

/// Sorts and kinds of one module together; a term's header has 12 bits for its sort.
pub const MAX_SORTS: usize = 1 << 12;

/// A sort, or a kind in the role of a sort (its error sort).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct KindId(pub u16);

impl SortId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl KindId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Debug)]
pub struct Kind {
    pub error: SortId,
    /// The number of sorts, the error sort included.
    pub size: usize,
    pub maximal: Vec<SortId>,
}

impl Kind {
    /// The error sort, then the proper sorts.
    pub fn sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (self.error.0..self.error.0 + self.size as u16).map(SortId)
    }
}

#[derive(Debug, Default)]
pub struct Sorts {
    names: Vec<Name>,
    kind_of: Vec<KindId>,
    below: Vec<FixedBitSet>,
    kinds: Vec<Kind>,
    by_name: FxHashMap<Name, SortId>,
    declared: Vec<SortId>,
}

impl Sorts {
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// A proper sort by its name as it is printed, such as `List{Nat}` or `Map{K,V}`: no backquotes or spaces.
    pub fn find(&self, name: &str) -> Option<SortId> {
        self.by_name.get(name).copied()
    }

    /// The name as it is printed; `[A,B]` for an error sort.
    pub fn name(&self, sort: SortId) -> &Name {
        &self.names[sort.index()]
    }

    /// The proper sorts in order of declaration.
    pub fn declared(&self) -> &[SortId] {
        &self.declared
    }

    pub fn kind_of(&self, sort: SortId) -> KindId {
        self.kind_of[sort.index()]
    }

    pub fn kind(&self, kind: KindId) -> &Kind {
        &self.kinds[kind.index()]
    }

    pub fn kinds(&self) -> impl ExactSizeIterator<Item = KindId> + use<> {
        (0..self.kinds.len() as u16).map(KindId)
    }

    pub fn error_sort(&self, kind: KindId) -> SortId {
        self.kind(kind).error
    }

    /// The name of a sort that stands for its kind in any larger signature too.
    pub fn representative(&self, kind: KindId) -> &Name {
        self.name(self.kind(kind).maximal[0])
    }

    pub fn is_error(&self, sort: SortId) -> bool {
        self.error_sort(self.kind_of(sort)) == sort
    }

    #[inline]
    pub fn leq(&self, lower: SortId, upper: SortId) -> bool {
        self.below[upper.index()].contains(lower.index())
    }
}

/// Collects sorts and subsort declarations.
#[derive(Default)]
pub struct SortsBuilder {
    names: Vec<Name>,
    by_name: FxHashMap<Name, usize>,
    subsorts: Vec<Vec<usize>>,
    supersorts: Vec<Vec<usize>>,
}

impl SortsBuilder {
    /// Declaring a sort again changes nothing.
    pub fn sort(&mut self, name: &Name) {
        self.number(name);
    }

    /// Also declares the two sorts. A repetition counts, since in Maude it can change the order of a kind's sorts.
    pub fn subsort(&mut self, lower: &Name, upper: &Name) {
        let (lower, upper) = (self.number(lower), self.number(upper));
        self.subsorts[upper].push(lower);
        self.supersorts[lower].push(upper);
    }

    fn number(&mut self, name: &Name) -> usize {
        *self.by_name.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            self.subsorts.push(Vec::new());
            self.supersorts.push(Vec::new());
            self.names.len() - 1
        })
    }

    /// Fails with the cause if the order has a cycle or there are too many sorts.
    pub fn finish(self) -> Result<Sorts, String> {
        let mut sorts = Sorts { declared: vec![SortId(0); self.names.len()], ..Sorts::default() };
        let mut seen = vec![false; self.names.len()];
        for first in 0..self.names.len() {
            if !seen[first] {
                let mut component = Vec::new();
                self.connect(first, &mut seen, &mut component);
                self.add_kind(&component, &mut sorts)?;
            }
        }
        Ok(sorts)
    }

    /// Lists a connected component in the order in which Maude names a kind's maximal sorts.
    fn connect(&self, sort: usize, seen: &mut [bool], component: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[sort], true) {
            deep(|| {
                self.subsorts[sort].iter().for_each(|&next| self.connect(next, seen, component));
                component.push(sort);
                self.supersorts[sort].iter().for_each(|&next| self.connect(next, seen, component));
            });
        }
    }

    fn add_kind(&self, component: &[usize], sorts: &mut Sorts) -> Result<(), String> {
        let mut order: Vec<usize> = component.iter().copied().filter(|&s| self.supersorts[s].is_empty()).collect();
        let maximal = order.len();
        let mut waiting: FxHashMap<usize, usize> = component.iter().map(|&s| (s, self.supersorts[s].len())).collect();
        let mut next = 0;
        while let Some(&sort) = order.get(next) {
            for &lower in &self.subsorts[sort] {
                let count = waiting.entry(lower).or_default();
                *count -= 1;
                if *count == 0 {
                    order.push(lower);
                }
            }
            next += 1;
        }
        if let Some(&start) = component.iter().find(|sort| waiting[sort] > 0) {
            // A sort that still waits has a supersort that does, so climbing long enough ends on the cycle.
            let climb = |sort: usize| self.supersorts[sort].iter().copied().find(|s| waiting[s] > 0).unwrap_or(sort);
            let on_cycle = component.iter().fold(start, |sort, _| climb(sort));
            return Err(format!("the subsort declarations form a cycle through {}", self.names[on_cycle]));
        }
        let (first, size) = (sorts.names.len(), order.len() + 1);
        if first + size > MAX_SORTS {
            return Err(format!("a module may have at most {MAX_SORTS} sorts and kinds"));
        }
        let tops: Vec<&str> = order[..maximal].iter().map(|&sort| &*self.names[sort]).collect();
        sorts.names.push(format!("[{}]", tops.join(",")).into());
        for &sort in &order {
            sorts.declared[sort] = SortId(sorts.names.len() as u16);
            sorts.by_name.insert(self.names[sort].clone(), sorts.declared[sort]);
            sorts.names.push(self.names[sort].clone());
        }
        sorts.kind_of.resize(first + size, KindId(sorts.kinds.len() as u16));
        sorts.below.resize(first + size, FixedBitSet::with_capacity(first + size));
        sorts.below[first].insert_range(first..);
        for &sort in order.iter().rev() {
            let id = sorts.declared[sort].index();
            let (upper, lower) = sorts.below.split_at_mut(id + 1);
            upper[id].insert(id);
            for &subsort in &self.subsorts[sort] {
                upper[id].union_with(&lower[sorts.declared[subsort].index() - id - 1]);
            }
        }
        let maximal = order[..maximal].iter().map(|&sort| sorts.declared[sort]).collect();
        sorts.kinds.push(Kind { error: SortId(first as u16), size, maximal });
        Ok(())
    }
}
