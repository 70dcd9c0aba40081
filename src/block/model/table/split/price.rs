//! About what ranks and numbers cost for each row.

use super::forms::Forms;
use crate::block::cost::{self, BIT, Cost};

/// The mean cost of choices with these counts.
fn entropy(counts: &[u32]) -> Cost {
    let total: u32 = counts.iter().sum();
    let own = |&count: &u32| Cost::from(count) * cost::of_choice(count as usize);
    cost::of_choice(total as usize)
        - counts.iter().map(own).sum::<Cost>() / Cost::from(total.max(1))
}

pub(super) fn of_ranks(forms: &Forms) -> Cost {
    if forms.len == 1 {
        return 0;
    }
    let mut counts = vec![0; forms.len];
    forms.ranks.iter().for_each(|&rank| counts[usize::from(rank)] += 1);
    entropy(&counts)
}

/// Of the integers that `at` gives for `rows`: the size of their distance from a middle one, and
/// its lower bits as noise.
#[inline(always)]
pub(super) fn of_series(rows: &[usize], at: impl Fn(usize) -> i64) -> Cost {
    let mut few: [i64; 7] = std::array::from_fn(|index| at(rows[index * rows.len() / 7]));
    few.sort_unstable();
    let (mut counts, mut bits) = ([0; 130], 0);
    for &row in rows {
        let distance = at(row).wrapping_sub(few[3]);
        let size = 64 - distance.unsigned_abs().leading_zeros();
        counts[2 * size as usize + usize::from(distance < 0)] += 1;
        bits += size.saturating_sub(1);
    }
    let used = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    entropy(&counts[..used]) + Cost::from(bits) * BIT / rows.len() as Cost
}
