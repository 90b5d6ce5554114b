//! A signature's grammar: parsing and printing of terms, conditions and strategy expressions.
//!
//! Invariants: parsing is at the level of kinds, so sorts never choose a parse. What is printed with the default
//! options parses back to the same term, modulo associativity.
//!
//! Sources: Clavel et al., *Maude Manual*, sections 3.9 and 4.4; Earley, "An efficient context-free parsing
//! algorithm" (1970); Leo, "A general context-free parsing algorithm running in linear time on every LR(k) grammar
//! without using lookahead" (1991).

#![forbid(unsafe_code)]

mod bubble;
mod chart;
mod explain;
mod grammar;
mod lexicon;
pub mod literal;
mod notation;
mod phrase;
mod print;
mod productions;
mod reader;
mod tables;
#[cfg(test)]
mod tests;

pub use grammar::{Coverage, Grammar, Scope};
pub use phrase::{
    DefinitionBody, MatchBody, MembershipBody, Parse, Parsed, RewriteBody, SearchArrow, SearchBody, StrategyCall,
};
pub use print::{PrintOptions, Printer};
