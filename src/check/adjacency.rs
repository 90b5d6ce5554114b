//! Lists of neighbours in two flat arrays.

use crate::model::{Edge, Graph, StateId};

#[derive(Debug)]
pub struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups items by their index, which is below `count`. Each group keeps its order.
    pub fn new(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut lists = Self::with_room(count, pairs.clone().map(|(index, _)| index));
        pairs.for_each(|(index, item)| lists.push(index, item));
        lists
    }

    /// For each state, an item for each edge that enters it, made from the edge's source and the edge.
    pub fn reversing(graph: &Graph, item: impl Fn(u32, &Edge) -> T) -> Self {
        let mut lists = Self::with_room(graph.state_count(), graph.all_edges().iter().map(|edge| edge.target.0));
        for source in 0..graph.state_count() as u32 {
            for edge in graph.edges(StateId(source)) {
                lists.push(edge.target.0, item(source, edge));
            }
        }
        lists
    }

    /// It is not ready until an item has been pushed for each of the indices.
    fn with_room(count: usize, indices: impl Iterator<Item = u32>) -> Self {
        let mut starts = vec![0; count + 2];
        indices.for_each(|index| starts[index as usize + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        Self { starts, items: vec![T::default(); total as usize] }
    }

    #[inline(always)]
    fn push(&mut self, index: u32, item: T) {
        let next = &mut self.starts[index as usize + 1];
        self.items[*next as usize] = item;
        *next += 1;
    }

    #[inline]
    pub fn of(&self, index: u32) -> &[T] {
        &self.items[self.starts[index as usize] as usize..self.starts[index as usize + 1] as usize]
    }
}
