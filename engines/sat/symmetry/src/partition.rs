//! Colour refinement on the graph of a formula (McKay and Piperno, 2014).
//!
//! The vertices are the literals and then the long clauses. A literal is adjacent to its negation, to
//! those that a binary clause forbids beside it, and to its long clauses. Vertices share a *cell*
//! while nothing tells them apart, so a symmetry maps each cell to itself.

use std::collections::VecDeque;
use std::ops::Range;

use satderby_core::{Clock, Lit};
use satderby_probing::Prober;

pub(crate) type Vertex = u32;
/// A cell is named by its first place in the order. That depends on the graph, not on its numbering.
pub(crate) type Cell = u32;

/// The weight of the edge to the negation, which no number of other edges adds up to.
const NEGATION: u32 = 1 << 31;
/// The ticks of using a cell to split others, and of splitting one, besides their vertices and edges.
const CELL_COST: usize = 12;

#[derive(Clone, Copy, Default)]
struct Place {
    position: u32,
    cell: Cell,
    /// Its edges to the cell that is splitting others.
    edges: u32,
}

#[derive(Clone, Copy, Default)]
struct Extent {
    end: u32,
    /// So many of its last vertices have an edge to the cell that is splitting others.
    touched: u32,
    is_queued: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Partition {
    order: Vec<Vertex>,
    /// By vertex.
    places: Vec<Place>,
    /// By cell.
    extents: Vec<Extent>,
    /// The cells that have been split off, in order.
    splits: Vec<Cell>,
    /// The cells that may split others.
    queue: VecDeque<Cell>,
    touched: Vec<Cell>,
    splitter: Vec<Vertex>,
    /// A hash of the splits since a vertex was last individualised.
    trace: u64,
}

impl Partition {
    /// The coarsest partition in which the vertices of a cell have equally many neighbours in each.
    pub(crate) async fn equitable(prober: &Prober, clock: &Clock) -> Self {
        let literals = 2 * prober.variables();
        let vertices = literals + prober.long_clauses().len();
        let (used, unused): (Vec<Lit>, Vec<Lit>) =
            Lit::range(prober.variables()).partition(|lit| prober.is_used(lit.var()));
        let mut partition = Self {
            order: Vec::with_capacity(vertices),
            places: vec![Place::default(); vertices],
            extents: vec![Extent::default(); vertices],
            ..Self::default()
        };
        partition.add_cell(used.iter().map(|lit| lit.code()), true);
        partition.add_cell(literals as Vertex..vertices as Vertex, true);
        for lit in unused {
            partition.add_cell([lit.code()].into_iter(), false);
        }
        clock.spend(3 * vertices);
        partition.refine(prober, clock).await;
        partition.splits.clear();
        partition
    }

    fn add_cell(&mut self, vertices: impl Iterator<Item = Vertex>, is_queued: bool) {
        let cell = self.order.len() as Cell;
        for vertex in vertices {
            self.places[vertex as usize] =
                Place { position: self.order.len() as u32, cell, edges: 0 };
            self.order.push(vertex);
        }
        if self.order.len() > cell as usize {
            self.extents[cell as usize].end = self.order.len() as u32;
            if is_queued {
                self.enqueue(cell);
            }
        }
    }

    #[inline]
    pub(crate) fn cell(&self, vertex: Vertex) -> Cell {
        self.places[vertex as usize].cell
    }

    #[inline]
    pub(crate) fn members(&self, cell: Cell) -> &[Vertex] {
        &self.order[self.range(cell)]
    }

    /// The size of the cell of `vertex`.
    #[inline]
    pub(crate) fn size(&self, vertex: Vertex) -> usize {
        self.range(self.cell(vertex)).len()
    }

    #[inline]
    fn range(&self, cell: Cell) -> Range<usize> {
        cell as usize..self.extents[cell as usize].end as usize
    }

    pub(crate) fn splits(&self) -> &[Cell] {
        &self.splits
    }

    /// Gives `vertex`, which is not alone, a cell of its own, and refines. Returns a hash of how that
    /// went, which is the same for any vertex that a symmetry takes it to.
    pub(crate) async fn individualise(
        &mut self,
        vertex: Vertex,
        prober: &Prober,
        clock: &Clock,
    ) -> u64 {
        self.trace = 0;
        self.touch(vertex, 1);
        self.split_touched(clock);
        self.refine(prober, clock).await;
        self.trace
    }

    /// Joins cells again until `splits` are left.
    pub(crate) fn undo(&mut self, splits: usize) {
        while self.splits.len() > splits {
            let cell = self.splits.pop().expect("there are more");
            let parent = self.cell(self.order[cell as usize - 1]);
            for position in self.range(cell) {
                self.places[self.order[position] as usize].cell = parent;
            }
            self.extents[parent as usize].end = self.extents[cell as usize].end;
        }
    }

    fn enqueue(&mut self, cell: Cell) {
        if !std::mem::replace(&mut self.extents[cell as usize].is_queued, true) {
            self.queue.push_back(cell);
        }
    }

    async fn refine(&mut self, prober: &Prober, clock: &Clock) {
        while let Some(cell) = self.queue.pop_front() {
            self.extents[cell as usize].is_queued = false;
            let mut splitter = std::mem::take(&mut self.splitter);
            splitter.clear();
            splitter.extend(self.members(cell));
            let edges: usize =
                splitter.iter().map(|&vertex| self.touch_around(vertex, prober)).sum();
            self.splitter = splitter;
            self.split_touched(clock);
            clock.tick(CELL_COST + 3 * edges / 2).await;
        }
    }

    /// Returns the number of neighbours.
    fn touch_around(&mut self, vertex: Vertex, prober: &Prober) -> usize {
        let literals = 2 * prober.variables() as Vertex;
        if let Some(position) = vertex.checked_sub(literals) {
            let clause = prober.long_clauses().clause(position as usize);
            for lit in clause {
                self.touch(lit.code(), 1);
            }
            return clause.len();
        }
        let lit = Lit::from_code(vertex);
        self.touch((!lit).code(), NEGATION);
        for other in prober.conflicts(lit) {
            self.touch(other.code(), 1);
        }
        for position in prober.occurrences(lit) {
            self.touch(literals + position, 1);
        }
        1 + prober.conflicts(lit).len() + prober.occurrences(lit).len()
    }

    /// Counts an edge. Its first moves the vertex to the end of its cell, so that a split costs no
    /// more than the edges did.
    #[inline]
    fn touch(&mut self, vertex: Vertex, weight: u32) {
        let Place { position, cell, edges } = self.places[vertex as usize];
        if edges == 0 {
            let extent = &mut self.extents[cell as usize];
            if extent.end == cell + 1 {
                return;
            } else if extent.touched == 0 {
                self.touched.push(cell);
            }
            extent.touched += 1;
            let last = extent.end - extent.touched;
            self.places[self.order[last as usize] as usize].position = position;
            self.places[vertex as usize].position = last;
            self.order.swap(position as usize, last as usize);
        }
        self.places[vertex as usize].edges = edges + weight;
    }

    fn split_touched(&mut self, clock: &Clock) {
        let mut touched = std::mem::take(&mut self.touched);
        touched.sort_unstable();
        for cell in touched.drain(..) {
            clock.spend(CELL_COST + 2 * self.extents[cell as usize].touched as usize);
            self.split(cell);
        }
        self.touched = touched;
    }

    /// Splits a cell by the edges of its vertices. Those with the fewest keep its name.
    fn split(&mut self, cell: Cell) {
        let Extent { end, touched, is_queued } = self.extents[cell as usize];
        let tail = (end - touched) as usize..end as usize;
        let places = &mut self.places;
        self.order[tail.clone()].sort_unstable_by_key(|&vertex| places[vertex as usize].edges);
        let first_new = self.splits.len();
        let mut piece_end = end;
        // From the back, so that undoing joins each piece straight to the first.
        for position in tail.rev() {
            let place = &mut places[self.order[position] as usize];
            place.position = position as u32;
            let edges = std::mem::take(&mut place.edges);
            let piece = position as Cell;
            if piece > cell && places[self.order[position - 1] as usize].edges != edges {
                for &vertex in &self.order[position..piece_end as usize] {
                    places[vertex as usize].cell = piece;
                }
                self.extents[position] = Extent { end: piece_end, touched: 0, is_queued: false };
                self.splits.push(piece);
                self.trace = mix(self.trace, u64::from(piece) << 32 | u64::from(edges));
                piece_end = piece;
            }
        }
        self.extents[cell as usize] = Extent { end: piece_end, touched: 0, is_queued };
        // What the largest piece would split follows from the whole and the other pieces (Hopcroft).
        let pieces = self.splits[first_new..].iter().copied().chain([cell]);
        let largest = pieces.max_by_key(|&piece| self.range(piece).len()).filter(|_| !is_queued);
        for index in first_new..=self.splits.len() {
            let piece = self.splits.get(index).copied().unwrap_or(cell);
            if Some(piece) != largest {
                self.enqueue(piece);
            }
        }
    }
}

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[cfg(test)]
mod tests {
    use satderby_instances::Recipe;

    use super::*;

    #[test]
    fn a_pigeon_in_a_hole_sets_its_row_and_column_apart_until_that_is_undone() {
        let clock = Clock::default();
        let cnf = Recipe::parse("pigeonhole:holes=4").unwrap()[0].make(0).0;
        let prober = Prober::new(&cnf, &clock).unwrap();
        let mut partition = clock.complete(Partition::equitable(&prober, &clock));
        let sizes = |partition: &Partition| {
            [1, 2, 5, 6].map(|number| partition.size(Lit::from_dimacs(number).code()))
        };
        let trace = clock.complete(partition.individualise(0, &prober, &clock));
        assert_eq!(sizes(&partition), [1, 3, 4, 12]);
        partition.undo(0);
        assert_eq!(sizes(&partition), [20; 4]);
        assert_eq!(clock.complete(partition.individualise(14, &prober, &clock)), trace);
    }
}
