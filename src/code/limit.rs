//! Codes whose words are no longer than a limit.

use super::{Node, Tree};

/// What is done to a tree that is too deep.
#[derive(Clone, Copy)]
pub(crate) enum Limiting {
    /// The cheapest code within the limit is found.
    Exact,
    /// The deepest leaves are rehung, which is nearly as good if they are only a little too deep.
    Quick,
}

/// Code lengths of at most `limit` bits for up to `2^limit` symbols, whose
/// weights' sum is far below `u64::MAX`.
pub(crate) fn limited_lengths(weights: &[u64], limit: u8, limiting: Limiting) -> Vec<u8> {
    let tree = Tree::new(weights).expect("a block's counts are small");
    let mut lengths = tree.lengths();
    if lengths.iter().all(|&length| length <= limit) {
        return lengths;
    }
    // The heap gave out the leaves lightest first, so no sort is needed.
    let (mut lightest_first, mut count) = (vec![0; weights.len() + 1], 0);
    for node in tree.merges().iter().flat_map(|merge| [merge.left, merge.right]) {
        // Inner nodes are written too, then overwritten: a branch would be a coin toss.
        let (Node::Leaf(index) | Node::Inner(index)) = node;
        lightest_first[count] = index;
        count += usize::from(matches!(node, Node::Leaf(_)));
    }
    lightest_first.truncate(count);
    match limiting {
        Limiting::Exact => {
            let leaves = lightest_first.iter().map(|&symbol| weights[symbol]).collect();
            let limited = lightest_first.iter().zip(package_merge(leaves, limit));
            limited.for_each(|(&symbol, length)| lengths[symbol] = length);
        }
        Limiting::Quick => rehang(&mut lengths, &lightest_first, limit),
    }
    lengths
}

/// Cuts `lengths` down to the limit. That claims too much of the code space, so each
/// word too many becomes the sibling of the deepest leaf that can still go a level down.
fn rehang(lengths: &mut [u8], lightest_first: &[usize], limit: u8) {
    // Lengths fall as weights rise, so the words of each length lie together.
    let as_long = |least: u8| lightest_first.partition_point(|&symbol| lengths[symbol] >= least);
    let (mut counts, mut longer) = ([0usize; 16], 0);
    for length in (1..=limit).rev() {
        counts[usize::from(length)] = as_long(length) - longer;
        longer += counts[usize::from(length)];
    }
    let limit = usize::from(limit);
    let claimed: usize = (1..=limit).map(|length| counts[length] << (limit - length)).sum();
    for _ in 1 << limit..claimed {
        let deepest = (1..limit).rfind(|&length| counts[length] > 0).expect("the symbols fit");
        counts[deepest] -= 1;
        counts[deepest + 1] += 2;
        counts[limit] -= 1;
    }
    let mut rest = lightest_first;
    for length in (1..=limit).rev() {
        let leaves = rest.split_off(..counts[length]).expect("as many leaves");
        leaves.iter().for_each(|&symbol| lengths[symbol] = length as u8);
    }
}

/// Larmore and Hirschberg's package-merge, on ascending weights.
///
/// The deepest level lists the leaves. Each level above it lists the leaves and the
/// pairs ("packages") of the level below, in order of weight. Taking the lightest
/// `2n - 2` items of the top level takes each leaf once per bit of its code.
fn package_merge(mut leaves: Vec<u64>, limit: u8) -> Vec<u8> {
    /// Ends both inputs of a merge, so that it needs no test for either's end.
    const END: u64 = u64::MAX;
    let count = leaves.len();
    let stride = 2 * count;
    // For each level, how many of its first `i` items are leaves.
    let mut leaves_among = vec![0u16; stride * usize::from(limit)];
    let mut items = vec![0; stride];
    let mut packages = vec![END; count + 1];
    let mut package_count = 0;
    leaves.push(END);

    // Levels begin alike, and ever more so, so each resumes where the last one's
    // first changed package stood.
    let mut unchanged = 0;
    for level in 0..usize::from(limit) {
        let row = level * stride;
        leaves_among.copy_within(row.saturating_sub(stride)..row, row);
        let among = &mut leaves_among[row..row + stride];
        let item_count = count + package_count;
        let mut leaf = usize::from(among[unchanged]);
        for item in unchanged..item_count {
            let (next_leaf, next_package) = (leaves[leaf], packages[item - leaf]);
            items[item] = next_leaf.min(next_package);
            leaf += usize::from(next_leaf <= next_package);
            among[item + 1] = leaf as u16;
        }

        package_count = item_count / 2;
        let pair = |index: usize| items[2 * index] + items[2 * index + 1];
        let kept = (unchanged / 2..package_count).find(|&index| packages[index] != pair(index));
        let kept = kept.unwrap_or(package_count);
        (kept..package_count).for_each(|index| packages[index] = pair(index));
        while unchanged < item_count && unchanged - usize::from(among[unchanged]) < kept {
            unchanged += 1;
        }
    }

    let mut lengths = vec![0; count];
    let mut taken = 2 * count - 2;
    for among in leaves_among.chunks(stride).rev() {
        let leaves_taken = usize::from(among[taken]);
        lengths[..leaves_taken].iter_mut().for_each(|length| *length += 1);
        taken = 2 * (taken - leaves_taken);
    }
    lengths
}
