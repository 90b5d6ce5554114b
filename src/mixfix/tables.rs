//! A context-free grammar with precedences, indexed for the chart parser.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lexicon::{Lexeme, Lexicon, Terminal};
use super::notation::ANY;
use super::productions::{Action, Category};

/// A category by its number.
pub type Nonterminal = u32;
/// An index into [`Tables::slots`]: a production with a dot in it.
pub type Dot = u32;
/// A nonterminal with the highest precedence that it may have, by its number.
pub type Goal = u32;

/// One element of a production's right side.
#[derive(Clone, Copy, Debug)]
pub enum Element {
    Token(Terminal),
    Phrase(Category, u8),
}

/// What follows a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Token(Terminal),
    Phrase(Goal),
    /// The number of the production that ends here.
    End(u32),
}

/// What a production yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Head {
    pub nonterminal: Nonterminal,
    pub prec: u8,
}

impl Head {
    pub fn is_in(self, predicted: &[u8]) -> bool {
        predicted[self.nonterminal as usize] > self.prec
    }
}

/// A production just after its first element.
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub head: Head,
    pub dot: Dot,
    /// The bound of the first element, if that is a phrase.
    pub bound: u8,
}

/// No production is empty, and no category derives itself.
pub struct Tables {
    pub lexicon: Lexicon,
    pub slots: Vec<Slot>,
    pub productions: Vec<(Head, Action)>,
    /// By nonterminal, the productions that start with it.
    pub corners: Vec<Vec<Opening>>,
    /// By terminal, the productions that start with it, and whether it also occurs further in.
    terminals: Vec<(SmallVec<[Opening; 1]>, bool)>,
    /// By nonterminal, the precedence and the first element of its productions that start with a phrase.
    descents: Vec<Vec<(u8, Head)>>,
    goals: Vec<(Head, OnceLock<Vec<u8>>)>,
    goal_numbers: FxHashMap<Head, Goal>,
    roots: FxHashMap<Category, Dot>,
    categories: FxHashMap<Category, Nonterminal>,
}

impl Tables {
    /// The terms of each kind have that kind's number.
    pub fn new(kinds: usize) -> Self {
        Self {
            lexicon: Lexicon::default(),
            slots: Vec::new(),
            productions: Vec::new(),
            corners: vec![Vec::new(); kinds],
            terminals: Vec::new(),
            descents: vec![Vec::new(); kinds],
            goals: Vec::new(),
            goal_numbers: FxHashMap::default(),
            roots: FxHashMap::default(),
            categories: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, category: Category, prec: u8, elements: &[Element], action: Action) {
        let head = self.head(category, prec);
        let dot = self.slots.len() as Dot;
        self.terminals.resize_with(self.lexicon.len(), Default::default);
        match elements[0] {
            Element::Token(terminal) => self.terminals[terminal.index()].0.push(Opening { head, dot, bound: 0 }),
            Element::Phrase(category, bound) => {
                let corner = self.head(category, bound);
                self.corners[corner.nonterminal as usize].push(Opening { head, dot, bound });
                self.descents[head.nonterminal as usize].push((prec, corner));
            }
        }
        elements[1..].iter().for_each(|&element| self.push_slot(element));
        self.slots.push(Slot::End(self.productions.len() as u32));
        self.productions.push((head, action));
    }

    /// Lets a whole text be parsed as a category.
    pub fn add_root(&mut self, category: Category) {
        self.terminals.resize_with(self.lexicon.len(), Default::default);
        self.roots.insert(category, self.slots.len() as Dot);
        self.push_slot(Element::Phrase(category, ANY));
        self.push_slot(Element::Token(Terminal::END));
    }

    fn push_slot(&mut self, element: Element) {
        let slot = match element {
            Element::Token(terminal) => {
                self.terminals[terminal.index()].1 = true;
                Slot::Token(terminal)
            }
            Element::Phrase(category, bound) => {
                let head = self.head(category, bound);
                Slot::Phrase(*self.goal_numbers.entry(head).or_insert_with(|| {
                    self.goals.push((head, OnceLock::new()));
                    self.goals.len() as Goal - 1
                }))
            }
        };
        self.slots.push(slot);
    }

    fn head(&mut self, category: Category, prec: u8) -> Head {
        if let Category::Term(kind) = category {
            return Head { nonterminal: kind.index() as Nonterminal, prec };
        }
        let nonterminal = *self.categories.entry(category).or_insert_with(|| {
            self.corners.push(Vec::new());
            self.descents.push(Vec::new());
            self.corners.len() as Nonterminal - 1
        });
        Head { nonterminal, prec }
    }

    pub fn root(&self, category: Category) -> Dot {
        self.roots[&category]
    }

    pub fn accepts(&self, goal: Goal, head: Head) -> bool {
        let wanted = self.goals[goal as usize].0;
        wanted.nonterminal == head.nonterminal && wanted.prec >= head.prec
    }

    /// The phrases with which a goal can begin: by nonterminal, one more than their highest precedence, or zero.
    pub fn predicted(&self, goal: Goal) -> &[u8] {
        let (wanted, predicted) = &self.goals[goal as usize];
        predicted.get_or_init(|| {
            let mut predicted = vec![0; self.corners.len()];
            let mut pending = vec![*wanted];
            while let Some(head) = pending.pop() {
                if !head.is_in(&predicted) {
                    predicted[head.nonterminal as usize] = head.prec + 1;
                    let descents = self.descents[head.nonterminal as usize].iter();
                    pending.extend(descents.filter(|(prec, _)| *prec <= head.prec).map(|&(_, corner)| corner));
                }
            }
            predicted
        })
    }

    pub fn openings(&self, terminal: Terminal) -> &[Opening] {
        &self.terminals[terminal.index()].0
    }

    /// Whether what follows a dot can begin with a token. The end of a production allows any.
    pub fn allows(&self, dot: Dot, next: Lexeme) -> bool {
        match self.slots[dot as usize] {
            Slot::Token(terminal) => next.contains(&terminal),
            Slot::Phrase(goal) => {
                let predicted = self.predicted(goal);
                let begins = |&terminal: &Terminal| self.openings(terminal).iter().any(|o| o.head.is_in(predicted));
                next.iter().any(begins) || (next[0] != Terminal::END && begins(&Terminal::BUBBLE))
            }
            Slot::End(_) => true,
        }
    }

    /// Equal for tokens that [`Tables::allows`] cannot tell apart, such as the constants of one kind.
    pub fn lookahead_class(&self, lexeme: Lexeme) -> [u32; 2] {
        lexeme.map(|terminal| match &self.terminals[terminal.index()] {
            (openings, false) if openings.len() == 1 => {
                !(openings[0].head.nonterminal << 8 | u32::from(openings[0].head.prec))
            }
            _ => terminal.index() as u32,
        })
    }
}
