use std::collections::VecDeque;

use fastrand::Rng;

use super::*;

/// Weights of very different sizes, with zeros and ties among them.
fn random_weights(rng: &mut Rng, count: usize) -> Vec<u64> {
    let spread = rng.u32(1..=20);
    (0..count).map(|_| rng.u64(..1 << 20) >> (20 - spread) >> rng.u32(..spread)).collect()
}

fn cost(weights: &[u64], lengths: &[u8]) -> u64 {
    weights.iter().zip(lengths).map(|(&weight, &length)| weight * u64::from(length)).sum()
}

fn sorted_positive(weights: &[u64]) -> Vec<u64> {
    let mut sorted: Vec<_> = weights.iter().copied().filter(|&weight| weight > 0).collect();
    sorted.sort();
    sorted
}

/// Van Leeuwen's linear-time construction, which needs no heap.
fn two_queue_cost(weights: &[u64]) -> u128 {
    let mut leaves = VecDeque::from(sorted_positive(weights));
    let mut inner = VecDeque::new();
    let mut total = 0;
    while leaves.len() + inner.len() > 1 {
        let mut lightest = || match (leaves.front(), inner.front()) {
            (Some(leaf), Some(node)) if node < leaf => inner.pop_front().unwrap(),
            (Some(_), _) => leaves.pop_front().unwrap(),
            (None, _) => inner.pop_front().unwrap(),
        };
        let sum = lightest() + lightest();
        inner.push_back(sum);
        total += u128::from(sum);
    }
    total
}

/// Tries every length for every symbol, heaviest first, in `room` units of code space.
fn brute_force_cost(ascending: &[u64], shortest: u8, limit: u8, room: u64) -> Option<u64> {
    let Some((heaviest, rest)) = ascending.split_last() else { return Some(0) };
    let with_length = |length: u8| {
        let room = room.checked_sub(1 << (limit - length))?;
        Some(heaviest * u64::from(length) + brute_force_cost(rest, length, limit, room)?)
    };
    (shortest..=limit).filter_map(with_length).min()
}

fn plain_package_merge_cost(weights: &[u64], limit: u8) -> u64 {
    let leaves = sorted_positive(weights);
    let mut level = leaves.clone();
    for _ in 1..limit {
        level = level.chunks_exact(2).map(|pair| pair[0] + pair[1]).chain(leaves.clone()).collect();
        level.sort();
    }
    level[..2 * leaves.len() - 2].iter().sum()
}

fn assert_complete_and_prefix_free(words: &[Codeword]) {
    let mut words: Vec<_> = words.iter().filter(|w| !w.is_empty()).map(|w| w.to_string()).collect();
    words.sort();
    assert!(words.windows(2).all(|pair| !pair[1].starts_with(&pair[0])), "{words:?}");
    assert_eq!(words.iter().map(|word| 1u128 << (100 - word.len())).sum::<u128>(), 1 << 100);
}

#[test]
fn the_tree_costs_what_two_queues_cost() {
    let mut rng = Rng::with_seed(1);
    for round in 0..600 {
        // Large weights take the heap's wide keys.
        let scale = if round % 2 == 0 { 1 } else { 1 << 24 };
        let weights: Vec<_> =
            random_weights(&mut rng, round / 2).iter().map(|w| w * scale).collect();
        let tree = Tree::new(&weights).unwrap();
        assert_eq!(tree.total_bits(), two_queue_cost(&weights));
        assert_eq!(tree.total_bits(), cost(&weights, &tree.lengths()).into());
        if !tree.merges().is_empty() {
            assert_complete_and_prefix_free(&tree.codewords());
            assert_complete_and_prefix_free(&canonical_code(&tree.lengths()).unwrap());
        }
    }
}

#[test]
fn ties_go_to_the_node_that_came_first() {
    // Both leaves of weight 2 are taken before the inner node of weight 2.
    let words = Tree::new(&[1, 1, 2, 2]).unwrap().codewords();
    assert_eq!(words.iter().map(|w| w.to_string()).collect::<Vec<_>>(), ["00", "01", "10", "11"]);
}

#[test]
fn the_limited_code_costs_what_brute_force_finds() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let count = rng.usize(2..=10);
        let weights: Vec<_> = random_weights(&mut rng, count).iter().map(|w| w + 1).collect();
        let limit = rng.u8(count.next_power_of_two().ilog2() as u8..=6);
        let rehung = limited_lengths(&weights, limit, Limiting::Quick);
        let space: u64 =
            rehung.iter().filter(|&&length| length > 0).map(|length| 1 << (limit - length)).sum();
        assert!(
            space == 1 << limit && weights.iter().zip(&rehung).all(|(&w, &l)| (w > 0) == (l > 0))
        );
        let lengths = limited_lengths(&weights, limit, Limiting::Exact);
        assert!(lengths.iter().all(|length| (1..=limit).contains(length)));
        let optimum = brute_force_cost(&sorted_positive(&weights), 1, limit, 1 << limit);
        assert_eq!(Some(cost(&weights, &lengths)), optimum, "{weights:?} in {limit} bits");
        assert_complete_and_prefix_free(&canonical_code(&lengths).unwrap());
    }
}

#[test]
fn byte_codes_are_optimal_and_canonical() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..1000 {
        let count = rng.usize(..=254);
        let weights = [random_weights(&mut rng, count), vec![1, 2]].concat();
        let code = ByteCode::optimal(&weights, MAX_LEN);
        assert_eq!(
            cost(&weights, code.lengths()),
            plain_package_merge_cost(&weights, MAX_LEN as u8)
        );
        let lookup = Lookup::new(&code);
        let words = canonical_code(code.lengths()).unwrap();
        for (symbol, (word, packed)) in words.iter().zip(code.packed_words()).enumerate() {
            let value = word.bits().fold(0, |value, bit| value << 1 | usize::from(bit));
            assert_eq!(usize::from(packed), value << 4 | word.len());
            if !word.is_empty() {
                let entry = lookup.get(value << (MAX_LEN - word.len()));
                assert_eq!((entry.symbol().into(), entry.length() as usize), (symbol, word.len()));
            }
        }
    }
}

#[test]
fn fibonacci_weights_give_words_beyond_64_bits() {
    let mut weights = vec![1u64, 1];
    (2..90).for_each(|i| weights.push(weights[i - 1] + weights[i - 2]));
    let tree = Tree::new(&weights).unwrap();
    assert_eq!(tree.lengths()[0], 89);
    assert_complete_and_prefix_free(&tree.codewords());
    assert_complete_and_prefix_free(&canonical_code(&tree.lengths()).unwrap());
}

#[test]
fn impossible_inputs_are_refused() {
    assert_eq!(Tree::new(&[u64::MAX, 1]), Err(CodeError::WeightOverflow));
    assert_eq!(canonical_code(&[1, 1, 2]), Err(CodeError::Oversubscribed));
    for lengths in [&[1, 1, 2][..], &[1, 2], &[1], &[], &[1, 12, 12], &[1; 256]] {
        assert_eq!(<ByteCode>::from_lengths(lengths), None, "{lengths:?}");
    }
}

#[test]
fn the_histogram_counts_past_sixteen_bits() {
    let mut histogram = Histogram::default();
    histogram.add(&vec![7; 1_000_003]);
    histogram.add(&[7, 9]);
    assert_eq!((histogram.counts()[7], histogram.counts()[9]), (1_000_004, 1));
}
