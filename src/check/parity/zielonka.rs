//! Who wins where, and how.

use super::components::Components;
use super::game::{Game, Player};
use crate::limits::{Control, Stop, deep};

/// Known for the vertex that was asked about, and for each one that a play can reach from it while its winner follows
/// the strategy.
#[derive(Debug)]
pub struct Solution {
    winners: Vec<Player>,
    strategy: Vec<u32>,
}

impl Solution {
    pub fn winner(&self, vertex: u32) -> Player {
        self.winners[vertex as usize]
    }

    /// The move to make in a vertex that its owner wins. A play that can be won in finitely many moves is won in fewest.
    pub fn choice(&self, vertex: u32) -> u32 {
        self.strategy[vertex as usize]
    }
}

pub fn solve(game: &impl Game, start: u32, control: &Control) -> Result<Solution, Stop> {
    let count = game.vertex_count() as usize;
    let solution = Solution { winners: vec![Player::Even; count], strategy: vec![0; count] };
    let (places, escapes) = (vec![Place::Inside; count], vec![0; count]);
    let mut solver = Solver { game, control, solution, places, escapes };
    solver.settle_exits(0..game.vertex_count())?;
    if solver.places[start as usize] == Place::Outside {
        return Ok(solver.solution);
    }
    solver.places.iter_mut().filter(|place| **place == Place::Inside).for_each(|place| *place = Place::Waiting);

    let mut components = Components::new(game, start);
    let mut component = Vec::new();
    while components.next(game, |vertex| solver.places[vertex as usize] == Place::Waiting, &mut component) {
        solver.put(&component, Place::Inside);
        solver.settle_exits(component.iter().copied())?;
        component.retain(|&vertex| solver.is_inside(vertex));
        solver.zielonka(component.clone())?;
        solver.put(&component, Place::Outside);
    }
    Ok(solver.solution)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// In a component whose turn has not come.
    Waiting,
    /// In the subgame that is being solved.
    Inside,
    /// Inside, and in the attractor that is being computed.
    Attracted,
    Outside,
}

struct Solver<'a, G> {
    game: &'a G,
    control: &'a Control,
    solution: Solution,
    places: Vec<Place>,
    /// While an attractor is computed, the moves by which a vertex can still avoid it; zero until they are counted.
    escapes: Vec<u32>,
}

impl<G: Game> Solver<'_, G> {
    fn is_inside(&self, vertex: u32) -> bool {
        self.places[vertex as usize] == Place::Inside
    }

    fn put(&mut self, vertices: &[u32], place: Place) {
        vertices.iter().for_each(|&vertex| self.places[vertex as usize] = place);
    }

    /// Takes out the vertices from which a player can force a dead end, or a way out to where that player has won.
    fn settle_exits(&mut self, vertices: impl Iterator<Item = u32>) -> Result<(), Stop> {
        // Neither attractor takes a seed of the other player, or makes a new one, so one pass finds them all.
        let mut seeds = [Vec::new(), Vec::new()];
        for vertex in vertices {
            if !self.is_inside(vertex) {
                continue;
            }
            let (owner, mut exit, mut is_lost) = (self.game.owner(vertex), None, true);
            self.game.successors(vertex, |next| {
                exit = exit.or(self.is_won(next, owner).then_some(next));
                is_lost &= self.is_won(next, owner.opponent());
            });
            if let Some(exit) = exit {
                self.solution.strategy[vertex as usize] = exit;
                seeds[owner as usize].push(vertex);
            } else if is_lost {
                seeds[owner.opponent() as usize].push(vertex);
            }
        }
        for (player, seeds) in [Player::Even, Player::Odd].into_iter().zip(seeds) {
            self.attract(player, seeds, true)?;
        }
        Ok(())
    }

    fn is_won(&self, vertex: u32, player: Player) -> bool {
        self.places[vertex as usize] == Place::Outside && self.solution.winner(vertex) == player
    }

    /// Extends `region` to all from where `player` can force a play into it, gives it to `player` and takes it out of
    /// the subgame. With `exits`, the opponent may also leave the subgame for a vertex that the opponent has won.
    fn attract(&mut self, player: Player, mut region: Vec<u32>, exits: bool) -> Result<Vec<u32>, Stop> {
        let game = self.game;
        let mut counted = Vec::new();
        self.put(&region, Place::Attracted);
        let mut done = 0;
        while let Some(&target) = region.get(done) {
            self.control.poll()?;
            done += 1;
            game.predecessors(target, |vertex| {
                if !self.is_inside(vertex) {
                    return;
                }
                if game.owner(vertex) != player {
                    if self.escapes[vertex as usize] == 0 {
                        self.escapes[vertex as usize] = self.count_escapes(vertex, player, exits);
                        counted.push(vertex);
                    }
                    self.escapes[vertex as usize] -= 1;
                    if self.escapes[vertex as usize] > 0 {
                        return;
                    }
                }
                self.solution.strategy[vertex as usize] = target;
                self.places[vertex as usize] = Place::Attracted;
                region.push(vertex);
            });
        }
        counted.iter().for_each(|&vertex| self.escapes[vertex as usize] = 0);
        region.iter().for_each(|&vertex| self.solution.winners[vertex as usize] = player);
        self.put(&region, Place::Outside);
        Ok(region)
    }

    fn count_escapes(&self, vertex: u32, player: Player, exits: bool) -> u32 {
        let mut count = 0;
        self.game.successors(vertex, |next| {
            let inside = matches!(self.places[next as usize], Place::Inside | Place::Attracted);
            count += u32::from(inside || exits && self.is_won(next, player.opponent()));
        });
        count
    }

    /// Solves the subgame, which consists of `vertices` and has no dead end, and leaves it in place.
    fn zielonka(&mut self, mut vertices: Vec<u32>) -> Result<(), Stop> {
        let game = self.game;
        let mut decided = Vec::new();
        while let Some(top) = vertices.iter().map(|&vertex| game.priority(vertex)).max() {
            let player = Player::favoured_by(top);
            // All priorities above the opponent's best are as good as the top one.
            let priorities = vertices.iter().map(|&vertex| game.priority(vertex));
            let rival = priorities.filter(|&priority| Player::favoured_by(priority) != player).max();
            let best: Vec<_> = vertices.iter().copied().filter(|&vertex| Some(game.priority(vertex)) > rival).collect();
            for &vertex in best.iter().filter(|&&vertex| game.owner(vertex) == player) {
                let mut stay = None;
                game.successors(vertex, |next| stay = stay.or(self.is_inside(next).then_some(next)));
                self.solution.strategy[vertex as usize] = stay.expect("a subgame has no dead end");
            }
            if rival.is_none() {
                best.iter().for_each(|&vertex| self.solution.winners[vertex as usize] = player);
                break;
            }

            let attractor = self.attract(player, best, false)?;
            let rest = vertices.iter().copied().filter(|&vertex| self.is_inside(vertex)).collect();
            deep(|| self.zielonka(rest))?;
            self.put(&attractor, Place::Inside);
            let lost: Vec<_> =
                vertices.iter().copied().filter(|&vertex| self.solution.winner(vertex) != player).collect();
            if lost.is_empty() {
                break;
            }
            decided.extend(self.attract(player.opponent(), lost, false)?);
            vertices.retain(|&vertex| self.is_inside(vertex));
        }
        self.put(&decided, Place::Inside);
        Ok(())
    }
}
