//! What work may use, and what ends it early: cores, limits, interruption, and the guard for deep recursion.
//!
//! Invariant: work that was stopped yields a [`Stop`] and never a result.

mod control;
mod halt;
mod landing;
mod leftover;
mod memory;
mod placement;
mod progress;
mod stack;
mod watchdog;

pub use control::{Control, Limits, Stop, StopCause};
pub use halt::{halt, until_halt};
pub use leftover::{Leftover, Listed};
pub use memory::{Usage, address_space};
pub use placement::spawn_elsewhere;
pub use progress::Progress;
pub use stack::{StackFloor, deep};
pub use watchdog::Watchdog;
