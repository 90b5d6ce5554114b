//! Parity games and their solution.
//!
//! A player who cannot move loses. An infinite play is won by [`Player::Even`] if the greatest priority that it meets
//! infinitely often is even. The solver is Zielonka's ("Infinite games on finitely coloured graphs", TCS 1998), run on
//! one strongly connected component at a time as in Friedmann and Lange, "Solving parity games in practice" (ATVA 2009).

mod components;
mod game;
mod zielonka;

pub(super) use components::components;
pub use game::{ExplicitGame, Game, Player};
pub use zielonka::{Solution, solve};
