//! The strongly connected components of a game, by the path-based algorithm (Gabow, 2000).

use super::game::Game;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Yields the components that a vertex reaches, each after all those that it reaches.
pub struct Components {
    /// One of the constants, or one more than an index into `open`.
    numbers: Vec<u32>,
    open: Vec<u32>,
    roots: Vec<u32>,
    /// The number of each vertex on the path, and how many of the pending moves are its own.
    frames: Vec<(u32, u32)>,
    pending: Vec<u32>,
}

impl Components {
    pub fn new(game: &impl Game, start: u32) -> Self {
        let numbers = vec![UNSEEN; game.vertex_count() as usize];
        Self { numbers, open: Vec::new(), roots: Vec::new(), frames: vec![(0, 1)], pending: vec![start] }
    }

    /// Replaces `component` by the next one, if there is any. Only the vertices that `relevant` accepts are followed.
    pub fn next(&mut self, game: &impl Game, relevant: impl Fn(u32) -> bool, component: &mut Vec<u32>) -> bool {
        while let Some((number, waiting)) = self.frames.last_mut() {
            let number = *number;
            if *waiting > 0 {
                *waiting -= 1;
                let vertex = self.pending.pop().expect("a frame counts its pending moves");
                // A vertex that was entered meanwhile lies below this one, so the move closes no new cycle.
                if self.numbers[vertex as usize] == UNSEEN {
                    self.enter(game, &relevant, vertex);
                }
                continue;
            }
            self.frames.pop();
            if self.roots.pop_if(|root| *root == number).is_some() {
                component.clear();
                component.extend(self.open.drain(number as usize - 1..));
                component.iter().for_each(|&vertex| self.numbers[vertex as usize] = DONE);
                return true;
            }
        }
        false
    }

    fn enter(&mut self, game: &impl Game, relevant: &impl Fn(u32) -> bool, vertex: u32) {
        self.open.push(vertex);
        let number = self.open.len() as u32;
        self.numbers[vertex as usize] = number;
        self.roots.push(number);
        let before = self.pending.len();
        game.successors(vertex, |next| match self.numbers[next as usize] {
            UNSEEN => self.pending.extend(relevant(next).then_some(next)),
            older => while self.roots.pop_if(|root| *root > older).is_some() {},
        });
        self.frames.push((number, (self.pending.len() - before) as u32));
    }
}

/// All the components that a vertex reaches, each after those that it reaches.
pub fn components(game: &impl Game, start: u32) -> Vec<Vec<u32>> {
    let (mut search, mut component) = (Components::new(game, start), Vec::new());
    std::iter::from_fn(|| search.next(game, |_| true, &mut component).then(|| component.clone())).collect()
}
