//! What a recipe's steps make of the bytes at the spots, and what that would cost.

use super::spots::{SPOT, Spots};
use crate::block::cost::{self, BIT, BYTE, Cost, OVERFIT};
use crate::block::model::numbers::recipe::{Elements, Recipe};
use crate::block::model::numbers::steps::{Filters, Source, count_kept};
use crate::code::Counts;
use crate::kernel::Kernel;

/// Equal neighbours are counted in different tables, or each would wait for the one before.
const MIN_TABLES: usize = 8;

pub(super) struct Sample {
    values: Elements,
    channels: usize,
    /// For each byte of one or more records.
    counts: Vec<Counts>,
    bitmap: Option<Counts>,
    /// The elements that were counted, and those that they stand for.
    share: (Cost, Cost),
}

impl Sample {
    /// None if the block is too short for the recipe to be judged.
    pub fn of(kernel: Kernel, recipe: &Recipe, source: Source, spots: &Spots) -> Option<Self> {
        let (size, values, channels) = (recipe.elements.size, recipe.values(), recipe.channels);
        // Both are whole bytes of a bitmap. The margin is the history that the lags need.
        let counted = (SPOT / size).min(source.len()) / 8 * 8;
        let margin = recipe.lags.iter().sum::<usize>().next_multiple_of(8);
        if counted == 0 {
            return None;
        }
        let here = spots.starts.iter().map(|start| {
            ((start / size).min(source.len() - counted) / channels * channels) as isize
                - margin as isize
        });
        // The pieces one row earlier go first, so that all are the same distance from their own.
        let above = recipe
            .row
            .into_iter()
            .flat_map(|row| here.clone().map(move |start| start - row as isize));
        let starts: Vec<_> = above.chain(here.clone()).collect();
        let (piece, skipped) = (margin + counted, starts.len() - spots.starts.len());
        let mut pieces = source.gather(kernel, &starts, piece);
        let mut filters =
            Filters::new(kernel, &Recipe { row: recipe.row.map(|_| skipped * piece), ..*recipe });
        let mut bitmap = vec![0xFF; starts.len() * piece / 8];
        let mut kept = filters.apply(&mut pieces, &mut bitmap);

        let width = values.width().bytes();
        let mut counts = vec![[0; 256]; MIN_TABLES.next_multiple_of(width * channels)];
        let mut bitmap_counts = recipe.fill.map(|_| [0; 256]);
        let (bits_above, bits) = bitmap.split_at(skipped * piece / 8);
        kept = &kept[count_kept(kernel, bits_above) * width..];
        for (margin_bits, bits) in bits.chunks(piece / 8).map(|bits| bits.split_at(margin / 8)) {
            let [margin, counted] = match &mut bitmap_counts {
                Some(counts) => {
                    bits.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
                    [margin_bits, bits].map(|bits| count_kept(kernel, bits))
                }
                None => [margin, counted],
            };
            let (own, rest) = kept[margin * width..].split_at(counted * width);
            count(own, &mut counts);
            kept = rest;
        }
        let share = ((spots.starts.len() * counted) as Cost, (spots.represented / size) as Cost);
        Some(Self { values, channels, counts, bitmap: bitmap_counts, share })
    }

    /// The block's cost with one channel, and with the recipe's own number or halves of it.
    pub fn costs(&self, kernel: Kernel) -> Vec<(usize, Cost)> {
        let is_worth_trying = |channels: &usize| {
            *channels == 1
                || self.channels.is_multiple_of(*channels)
                    && (self.channels / channels).is_power_of_two()
        };
        let cost = |channels| {
            kernel.vectorized(
                #[inline(always)]
                || self.cost(channels),
            )
        };
        (1..=self.channels)
            .filter(is_worth_trying)
            .map(|channels| (channels, cost(channels)))
            .collect()
    }

    #[inline(always)]
    fn cost(&self, channels: usize) -> Cost {
        let width = self.values.width().bytes();
        let mut cost = 0;
        for plane in (0..width * channels).filter(|plane| plane % width >= width - self.values.size)
        {
            let mut counts = [0; 256];
            for part in self.counts[plane..].iter().step_by(width * channels) {
                counts.iter_mut().zip(part).for_each(|(sum, count)| *sum += count);
            }
            cost += self.of_plane(&counts);
        }
        if let Some(counts) = &self.bitmap {
            cost += self.of_plane(counts);
        }
        cost
    }

    #[inline(always)]
    fn of_plane(&self, counts: &Counts) -> Cost {
        let total: i32 = counts.iter().map(|&count| i32::from(count)).sum();
        let most = i32::from(counts.iter().fold(0, |most, &count| count.max(most)));
        if most == total {
            return 2 * BYTE;
        }
        // The bytes of one spot are alike, so it shows fewer values than a true sample would.
        let singles: i32 = counts.iter().map(|&count| i32::from(count == 1)).sum();
        let mut coded =
            cost::of_sample(counts) + OVERFIT * (Cost::from(singles) + cost::distinct(counts)) / 2;
        // In a small sample, a value that was seen once may as well be noise.
        coded +=
            Cost::from(singles) * (BYTE - cost::of_choice(total as usize) - 3 * OVERFIT).max(0);
        if 2 * most > total {
            // A sparse plane pays less than the bit that sets the commonest byte apart.
            coded -= (Cost::from(total) * BIT - cost::of_places(most, total) * 17 / 16).max(0);
        }
        let whole = |cost: Cost| cost * self.share.1 / self.share.0;
        (whole(coded) + cost::of_table(cost::distinct(counts))).min(whole(Cost::from(total) * BYTE))
    }
}

/// Counts each byte in the next table in turn.
fn count(bytes: &[u8], tables: &mut [Counts]) {
    #[inline(always)]
    fn run(bytes: &[u8], tables: &mut [Counts]) {
        let groups = bytes.chunks_exact(tables.len());
        let mut add = |group: &[u8]| {
            tables.iter_mut().zip(group).for_each(|(counts, &byte)| counts[usize::from(byte)] += 1);
        };
        add(groups.remainder());
        groups.for_each(add);
    }
    // The usual number is worth a loop of its own, which the compiler unrolls.
    match <&mut [Counts; MIN_TABLES]>::try_from(&mut *tables) {
        Ok(usual) => run(bytes, usual),
        Err(_) => run(bytes, tables),
    }
}
