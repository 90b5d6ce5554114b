//! Numbers, floats, strings, quoted identifiers and variables as nodes, and towers of an `iter` symbol.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Header, Heap, Nodes, Shape, Term, Theory, Variable};
use crate::signature::{Literal, NumberFamily, SortId, SymbolId};

/// Reading the nodes that hold data. A number's node has its magnitude, in at least two words, and its symbol
/// tells its sign. Any other has a length in bytes, then the bytes.
pub trait Data: Nodes {
    /// The value of one of the plain numbers, if it fits.
    #[inline(always)]
    fn small_integer(&self, term: Term) -> Option<i64> {
        if term.is_immediate() {
            return Some(term.immediate_value());
        }
        let (header, family) = (self.header(term), self.store().plain.as_ref()?);
        if header.shape() != Shape::Data {
            return None;
        }
        let &[low, high] = self.counted(term) else { return None };
        let magnitude = i64::try_from(u64::from(low.bits()) | u64::from(high.bits()) << 32).ok()?;
        match header.symbol() {
            symbol if symbol == family.successor => Some(magnitude),
            symbol if Some(symbol) == family.minus => Some(-magnitude),
            _ => None,
        }
    }

    /// The magnitude of a number, or the count in a tower.
    fn magnitude(&self, term: Term) -> UBig {
        if term.is_immediate() {
            return term.immediate_value().unsigned_abs().into();
        }
        let join = |[low, high]: &[Term; 2]| u64::from(low.bits()) | u64::from(high.bits()) << 32;
        match self.counted(term) {
            short @ ([_, _] | [_, _, _] | [_, _, _, _]) => {
                short.iter().rfold(0, |high, low| high << 32 | u128::from(low.bits())).into()
            }
            long => {
                let (pairs, last) = long.as_chunks();
                let mut words = Vec::with_capacity(pairs.len() + 1);
                words.extend(pairs.iter().map(join));
                words.extend(last.iter().map(|low| u64::from(low.bits())));
                UBig::from_words(&words)
            }
        }
    }

    fn byte_count(&self, term: Term) -> usize {
        self.counted(term)[0].bits() as usize
    }

    fn bytes(&self, term: Term) -> Vec<u8> {
        self.some_bytes(term, 0, usize::MAX)
    }

    /// Up to `most` of them from `start` on, which may lie beyond the end.
    fn some_bytes(&self, term: Term, start: usize, most: usize) -> Vec<u8> {
        let end = start.saturating_add(most).min(self.byte_count(term));
        let start = start.min(end);
        let words = &self.counted(term)[1..][start / 4..end.div_ceil(4)];
        let chunks: Vec<[u8; 4]> = words.iter().map(|word| word.bits().to_be_bytes()).collect();
        let mut bytes = chunks.into_flattened();
        bytes.drain(..start % 4);
        bytes.truncate(end - start);
        bytes
    }

    #[inline(always)]
    fn float(&self, term: Term) -> f64 {
        let words = self.words(term, 3, 2);
        float_from_key(u64::from(words[0].bits()) << 32 | u64::from(words[1].bits()))
    }

    /// The owner and value of a literal. Zero counts as one.
    fn literal_of(&self, term: Term) -> Option<(SymbolId, Literal)> {
        let (header, signature) = (self.header(term), self.store().signature());
        let symbol = header.symbol();
        if let Some(family) = signature.number_family(symbol) {
            let value = match header.shape() {
                _ if symbol == family.zero => IBig::ZERO,
                Shape::Data if symbol == family.successor => self.magnitude(term).into(),
                Shape::Data => IBig::from_parts(Sign::Negative, self.magnitude(term)),
                _ => return None,
            };
            return Some((family.successor, Literal::Integer(value)));
        }
        if header.shape() != Shape::Data || symbol >= self.store().variable_symbol() {
            return None;
        }
        let literal = match signature.symbol(symbol).hooks.builtin() {
            Some("FloatSymbol") => Literal::Float(self.float(term)),
            Some("StringSymbol") => Literal::String(self.bytes(term)),
            _ => Literal::Qid(String::from_utf8_lossy(&self.bytes(term)).into()),
        };
        Some((symbol, literal))
    }

    fn variable_of(&self, term: Term) -> Option<Variable> {
        (self.header(term).symbol() == self.store().variable_symbol()).then(|| {
            let bytes = self.bytes(term);
            let sort = SortId(u16::from_be_bytes([bytes[0], bytes[1]]));
            Variable { name: String::from_utf8_lossy(&bytes[2..]).into(), sort }
        })
    }

    /// A term as a tower of an `iter` symbol: its height, perhaps 0, and what it stands on.
    fn tower(&self, symbol: SymbolId, term: Term) -> (UBig, Term) {
        let header = self.header(term);
        if header.symbol() != symbol {
            return (UBig::ZERO, term);
        }
        match self.store().signature().number_family(symbol) {
            Some(family) if header.shape() == Shape::Data => (self.magnitude(term), self.store().constant(family.zero)),
            _ => (self.magnitude(self.argument(term, 0)), self.argument(term, 1)),
        }
    }
}

impl<N: Nodes + ?Sized> Data for N {}

/// Floats are stored so that their bytes compare as their values do.
fn float_key(value: f64) -> u64 {
    if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | 1 << 63 }
}

fn float_from_key(key: u64) -> f64 {
    f64::from_bits(if key >> 63 == 0 { !key } else { key & !(1 << 63) })
}

impl Heap {
    /// One of the plain numbers. It is negative only if the module has negative numbers.
    #[inline(always)]
    pub fn small(&mut self, value: i64) -> Term {
        Term::immediate(value).unwrap_or_else(|| {
            let (term, magnitude) = (self.open_counted(self.plain_header(value.signum()), 2), value.unsigned_abs());
            self.words.extend([Term::from_bits(magnitude as u32), Term::from_bits((magnitude >> 32) as u32)]);
            term
        })
    }

    /// All the plain numbers of one sign have the same.
    #[inline(always)]
    fn plain_header(&self, sign: i64) -> Header {
        self.store.immediate_header(Term::immediate(sign).unwrap_or_default())
    }

    /// A number with the magnitude in these words, of which the last is not 0.
    fn big(&mut self, header: Header, words: &[u64]) -> Term {
        let length = (2 * words.len() - usize::from(words.last().is_some_and(|top| top >> 32 == 0))).max(2);
        let term = self.open_counted(header, length);
        let start = self.words.len();
        self.words.resize(start + 2 * words.len().max(1), Term::NONE);
        for (halves, &word) in self.words[start..].as_chunks_mut().0.iter_mut().zip(words) {
            *halves = [word as u32, (word >> 32) as u32].map(Term::from_bits);
        }
        self.words.truncate(start + length);
        term
    }

    /// `None` if the number is negative and the family has no minus sign.
    pub fn integer(&mut self, family: &NumberFamily, value: &IBig) -> Option<Term> {
        if value.is_zero() {
            return Some(self.store.constant(family.zero));
        }
        let (sign, words) = value.as_sign_words();
        let symbol = if sign == Sign::Negative { family.minus? } else { family.successor };
        let plain = self.store.plain.is_some_and(|plain| plain.successor == family.successor);
        if plain {
            return Some(match i64::try_from(value) {
                Ok(small) => self.small(small),
                Err(_) => self.big(self.plain_header(if sign == Sign::Negative { -1 } else { 1 }), words),
            });
        }
        let sort = self.store.signature().literal_sort(family.successor, &Literal::Integer(value.clone()));
        Some(self.big(Header::new(symbol, sort, Shape::Data).usual_if(true), words))
    }

    /// A natural number that is not a term of the module: the count in a tower.
    pub fn count(&mut self, count: &UBig) -> Term {
        let header = Header::new(self.store.record_symbol(), SortId(0), Shape::Data);
        i64::try_from(count).ok().and_then(Term::immediate).unwrap_or_else(|| self.big(header, count.as_words()))
    }

    #[inline(always)]
    fn text(&mut self, symbol: SymbolId, sort: SortId, bytes: &[u8]) -> Term {
        let traits = self.store.info(symbol).traits;
        let header = Header::new(symbol, sort, Shape::Data).usual_if(traits.is_usual).reduced_if(traits.is_inert());
        let term = self.open_counted(header, 1 + bytes.len().div_ceil(4));
        self.words.push(Term::from_bits(bytes.len() as u32));
        self.push_bytes(bytes);
        term
    }

    #[inline(always)]
    fn push_bytes(&mut self, bytes: &[u8]) {
        let (whole, rest) = bytes.as_chunks();
        self.words.extend(whole.iter().map(|&word| Term::from_bits(u32::from_be_bytes(word))));
        if !rest.is_empty() {
            let word = rest.iter().fold(0, |word, &byte| word << 8 | u32::from(byte));
            self.words.push(Term::from_bits(word << (32 - 8 * rest.len())));
        }
    }

    /// Joins two strings without decoding the first, whose header the result gets. `None` unless the first is long, and
    /// the whole well below the limit on strings.
    pub fn append_text(&mut self, left: Term, right: Term) -> Option<Term> {
        let [before, added] = [left, right].map(|term| self.byte_count(term));
        if before < 16 || before + added > 1 << 27 {
            return None;
        }
        let last = self.counted(left)[before.div_ceil(4)].bits().to_be_bytes();
        let tail = [&last[..before % 4], &self.bytes(right)].concat();
        let term = self.open_counted(self.header(left), 1 + (before + added).div_ceil(4));
        self.words.push(Term::from_bits((before + added) as u32));
        self.copy_words(left, 3, before / 4);
        self.push_bytes(&tail);
        Some(term)
    }

    /// A float with the symbol, the sort and the flags of another.
    #[inline(always)]
    pub fn float_like(&mut self, other: Term, value: f64) -> Term {
        let (term, key) = (self.open_counted(self.header(other), 3), float_key(value + 0.0));
        self.words.extend([8, (key >> 32) as u32, key as u32].map(Term::from_bits));
        term
    }

    /// `None` if the owner cannot have that value.
    pub fn literal(&mut self, owner: SymbolId, literal: &Literal) -> Option<Term> {
        let signature = self.store.signature();
        let sort = || signature.literal_sort(owner, literal);
        Some(match literal {
            Literal::Integer(value) => self.integer(&signature.number_family(owner).copied()?, value)?,
            Literal::Float(value) => self.text(owner, sort(), &float_key(*value + 0.0).to_be_bytes()),
            Literal::String(bytes) => self.text(owner, sort(), bytes),
            Literal::Qid(name) => self.text(owner, sort(), name.as_bytes()),
        })
    }

    pub fn variable(&mut self, variable: &Variable) -> Term {
        let bytes = [&variable.sort.0.to_be_bytes(), variable.name.as_bytes()].concat();
        self.text(self.store.variable_symbol(), variable.sort, &bytes)
    }

    /// Applies an `iter` symbol `count` times.
    pub fn iterate(&mut self, symbol: SymbolId, count: &UBig, argument: Term) -> Term {
        if count.is_zero() {
            return argument;
        }
        let (below, bottom) = self.tower(symbol, argument);
        let (height, signature) = (below + count, self.store.signature());
        let family = signature.number_family(symbol).filter(|family| self.store.constant(family.zero) == bottom);
        if let Some(&family) = family {
            return self.integer(&family, &height.into()).unwrap_or(bottom);
        }
        let sort = signature.iterated_sort(symbol, &height, self.header(bottom).sort());
        let height = self.count(&height);
        let usual = self.store.info(symbol).traits.is_usual && self.header(bottom).is_usual();
        let term = self.open(Header::new(symbol, sort, Shape::Fixed).usual_if(usual));
        self.words.extend([height, bottom]);
        term
    }

    /// Applies the minus sign.
    pub(super) fn negate(&mut self, symbol: SymbolId, argument: Term) -> Term {
        self.opposite(symbol, argument, Sign::Positive).unwrap_or_else(|| self.free(symbol, &[argument], false))
    }

    /// What a minus sign is applied to in `term`, which has that sign on top.
    pub fn negated(&mut self, symbol: SymbolId, term: Term) -> Term {
        debug_assert_eq!(self.store.info(symbol).theory, Theory::Minus);
        self.opposite(symbol, term, Sign::Negative).unwrap_or_else(|| self.argument(term, 0))
    }

    /// The opposite of a number other than zero, if it has the given sign.
    fn opposite(&mut self, minus: SymbolId, term: Term, sign: Sign) -> Option<Term> {
        let family = *self.store.signature().number_family(minus)?;
        match self.literal_of(term)? {
            (owner, Literal::Integer(n)) if owner == family.successor && !n.is_zero() && n.sign() == sign => {
                self.integer(&family, &-n)
            }
            _ => None,
        }
    }
}
