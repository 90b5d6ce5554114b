//! Matching, reduction and rule application.
//!
//! A module is compiled once into an immutable [`Program`]. Each thread runs it in an [`Engine`] of its own.
//! A left side and its condition become a flat list of matching instructions over registers; a right side becomes
//! an expression that is evaluated innermost first, so unreduced terms are never built.
//!
//! Invariants: every term that crosses the engine's interface is interned. What a call returns, and the rewrites
//! that it counts, depend only on its arguments: not on caches, threads or ids.
//!
//! Sources: Clavel et al., *Maude Manual*, chapters 4 and 5; Eker, *Associative-commutative matching via bipartite
//! graph matching* (1995), for the problem that the general matcher solves.

#![forbid(unsafe_code)]

mod arithmetic;
mod builtin;
mod cache;
mod code;
mod compile;
mod context;
mod decomposition;
mod delivery;
mod engine;
mod evaluate;
mod graft;
mod habitat;
mod machine;
mod matches;
mod matching;
mod membership;
mod operator;
mod position;
mod program;
mod query;
mod reduce;
mod rules;
mod run;
mod special;
mod suspects;
mod values;
mod waiting;

pub use builtin::solve_system;
pub use context::Context;
pub use engine::{Engine, Expansions};
pub use matches::Matches;
pub use position::Reach;
pub use program::{Announcer, Hook, Program, StatementId};
pub use query::{Query, Selection, Template};
pub use rules::{Rewrite, RuleId, RuleSet};
pub use run::Run;

#[cfg(test)]
mod tests;
