//! Huffman's construction.

use super::heap::{Key, MinHeap};
use super::{CodeError, Codeword};

/// A node of a [`Tree`]. Nodes sort in the order in which they came: leaves by
/// symbol, then inner nodes by merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// A symbol, by its index in the weights.
    Leaf(usize),
    /// The result of a merge, by its index in [`Tree::merges`].
    Inner(usize),
}

/// One step of the construction: the two lightest nodes become one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merge {
    /// The first node taken from the heap. Its edge is 0.
    pub left: Node,
    /// The second node taken from the heap. Its edge is 1.
    pub right: Node,
    /// The sum of their weights.
    pub weight: u64,
}

/// A Huffman tree, with no limit on its depth.
///
/// Of two nodes with equal weights, the one that came first is taken first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    symbols: usize,
    root: Option<Node>,
    merges: Vec<Merge>,
}

impl Tree {
    /// Builds the tree. A symbol of weight zero gets no leaf.
    ///
    /// # Errors
    ///
    /// [`CodeError::WeightOverflow`] if the weights' sum does not fit in a `u64`.
    pub fn new(weights: &[u64]) -> Result<Self, CodeError> {
        let total = weights.iter().try_fold(0u64, |sum, &weight| sum.checked_add(weight));
        let total = total.ok_or(CodeError::WeightOverflow)?;
        let is_small = total <= u32::MAX.into() && weights.len() <= i16::MAX as usize;
        Ok(if is_small { Self::build::<u64>(weights) } else { Self::build::<WideKey>(weights) })
    }

    fn build<K: NodeKey>(weights: &[u64]) -> Self {
        let symbols = weights.len();
        let node = |key: K| match key.arrival().checked_sub(symbols) {
            None => Node::Leaf(key.arrival()),
            Some(merge) => Node::Inner(merge),
        };
        let leaves = weights.iter().filter(|&&weight| weight > 0).count();
        let (mut heap, mut least) = MinHeap::new(leaves, |seats| {
            // The next leaf takes the seat of a symbol of no weight: a branch would be a coin toss.
            let mut seat = 0;
            for (symbol, &weight) in weights.iter().enumerate() {
                let Some(key) = seats.get_mut(seat) else { break };
                *key = K::new(weight, symbol, seat);
                seat += usize::from(weight > 0);
            }
        });
        let merge = |index: usize| {
            let left = least;
            let right = heap.replace(left.seat(), K::VACANT);
            let weight = left.weight() + right.weight();
            least = heap.replace(right.seat(), K::new(weight, symbols + index, right.seat()));
            Merge { left: node(left), right: node(right), weight }
        };
        let merges = (0..leaves.saturating_sub(1)).map(merge).collect();
        Self { symbols, root: (leaves > 0).then(|| node(least)), merges }
    }

    /// The root, unless every weight is zero.
    pub fn root(&self) -> Option<Node> {
        self.root
    }

    /// The merges in the order in which they were made.
    pub fn merges(&self) -> &[Merge] {
        &self.merges
    }

    /// The sum of weight times depth over all symbols, which is also the sum of
    /// the inner nodes' weights.
    pub fn total_bits(&self) -> u128 {
        self.merges.iter().map(|merge| u128::from(merge.weight)).sum()
    }

    /// Each symbol's depth: zero for a symbol with no leaf, and for a lone symbol,
    /// which is the root. Weights of 64 bits cannot make a tree 100 deep.
    pub fn lengths(&self) -> Vec<u8> {
        self.descend(|depth, _| depth + 1)
    }

    /// Each symbol's path from the root, empty where its length is zero.
    pub fn codewords(&self) -> Vec<Codeword> {
        self.descend(Codeword::followed_by)
    }

    /// Hands a value down from the root through `step`, and returns those of the leaves.
    fn descend<T: Clone + Default>(&self, step: impl Fn(&T, bool) -> T) -> Vec<T> {
        let mut values = vec![T::default(); self.symbols + self.merges.len()];
        let place = |node| match node {
            Node::Leaf(symbol) => symbol,
            Node::Inner(merge) => self.symbols + merge,
        };
        // A parent is made after its children, so going backwards meets it first.
        for (index, merge) in self.merges.iter().enumerate().rev() {
            for (child, edge) in [(merge.left, false), (merge.right, true)] {
                values[place(child)] = step(&values[self.symbols + index], edge);
            }
        }
        values.truncate(self.symbols);
        values
    }
}

/// A node in the heap. Keys sort by weight, and then in order of arrival.
trait NodeKey: Key {
    fn new(weight: u64, arrival: usize, seat: usize) -> Self;
    fn weight(self) -> u64;
    fn arrival(self) -> usize;
}

/// For a block's counts all three fit in one integer, which is compared in one step.
impl NodeKey for u64 {
    fn new(weight: u64, arrival: usize, seat: usize) -> Self {
        weight << 32 | (arrival << 16 | seat) as u64
    }

    fn weight(self) -> u64 {
        self >> 32
    }

    fn arrival(self) -> usize {
        usize::from((self >> 16) as u16)
    }
}

impl Key for u64 {
    const VACANT: Self = Self::MAX;

    fn seat(self) -> usize {
        usize::from(self as u16)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct WideKey {
    weight: u64,
    arrival: usize,
    seat: usize,
}

impl NodeKey for WideKey {
    fn new(weight: u64, arrival: usize, seat: usize) -> Self {
        Self { weight, arrival, seat }
    }

    fn weight(self) -> u64 {
        self.weight
    }

    fn arrival(self) -> usize {
        self.arrival
    }
}

impl Key for WideKey {
    const VACANT: Self = Self { weight: u64::MAX, arrival: usize::MAX, seat: 0 };

    fn seat(self) -> usize {
        self.seat
    }
}
