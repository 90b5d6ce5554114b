//! Terms: patterns as they are written, and the store of canonical terms that rewriting works on.
//!
//! A [`Term`] is a 32-bit id. It is a small integer, a node of the [`Store`] that all threads share, or a node
//! of one thread's [`Heap`].
//!
//! Invariants:
//! - Every node is canonical modulo the axioms, and knows its least sort.
//! - Shared nodes are hash-consed and point only to shared nodes, so equal shared terms have equal ids.
//! - A heap node points only to older nodes. That lets a computation compact what it allocated without
//!   knowing who else holds terms.
//! - Commutative arguments are in Maude's structural order, never in the order of ids.
//!
//! `unsafe` is confined to `arena`, `table` and `node`, where unchecked reads of shared memory pay.
//!
//! Sources: Eker, *Associative-commutative rewriting on large terms* (RTA 2003); Eker, *Fast sort computations
//! for order-sorted matching and unification* (2011); Cheney, *A nonrecursive list compacting algorithm* (1970).

#[allow(unsafe_code)]
mod arena;
mod canonical;
mod collect;
mod collection;
mod condition;
mod data;
mod diagram;
mod graft;
mod heap;
mod id;
mod intern;
mod map;
#[allow(unsafe_code)]
mod node;
mod order;
mod pattern;
mod queue;
mod rope;
mod store;
mod strategy;
#[allow(unsafe_code)]
mod table;
mod view;
mod wire;

pub use collect::Region;
pub use condition::Fragment;
pub use data::Data;
pub use graft::{Piece, ones};
pub use heap::{Heap, Mark};
pub use id::{Header, Shape, Term};

pub use map::TermMap;
pub use node::Nodes;
pub use order::Order;
pub use pattern::{Pattern, Variable};
pub use queue::InternQueue;
pub use store::{Store, Theory, Traits};
pub use strategy::{Extent, Strategy, StrategyDeclaration, StrategyId};
pub use view::View;
