//! The third stage: changing one part of a seed's recipe at a time, and keeping what gains.

use super::clues::frame::Frames;
use super::clues::period::Profile;
use super::clues::row::{self, Reach};
use super::guess::{Guess, Map};
use super::pricer::{Pricer, Trial};
use super::readings::Seed;
use crate::block::cost::{BYTE, Cost};

/// Fewer elements that show no sign of being smooth are coded before a row is found.
const MIN_TABLE: usize = 64 << 10;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// One lag more or less, for as long as that gains.
    Order,
    Channels,
    /// Takes an element as two channels, such as those of stereo.
    Halves,
    Row,
    /// Takes a very short row as a record.
    Record,
    Frame,
    Fill,
}

/// Cheap enough for every seed that has a chance. Wider elements gain more from them.
pub(super) const FIRST_MOVES: [Move; 4] = [Move::Order, Move::Halves, Move::Channels, Move::Order];
pub(super) const LATER_MOVES: [Move; 6] =
    [Move::Row, Move::Record, Move::Order, Move::Frame, Move::Fill, Move::Order];

impl Move {
    pub fn make(self, pricer: &mut Pricer, profile: &Profile, seed: &mut Seed) {
        let guess = seed.best.guess;
        let guesses = match self {
            // Without a lag, a row or a fill, one lag has been tried and has lost.
            Self::Order if guess.order == 0 && guess.row.is_none() && guess.fill.is_none() => {
                return;
            }
            Self::Order => guess.with_other_orders(),
            _ if !pricer.effort.seeks_structure => return,
            Self::Channels => {
                guess.across_channels(profile.channels(guess.elements.size), seed.fill(pricer))
            }
            Self::Halves => {
                let best = pricer.improve(seed.best, guess.in_halves());
                // The census was of whole elements.
                seed.census = seed.census.take().filter(|_| best.guess == guess);
                seed.best = best;
                return;
            }
            Self::Row => return try_rows(pricer, seed),
            Self::Record => guess.with_row_as_record(),
            // Dense weights are common, and have no frames.
            Self::Frame if is_dense(pricer, seed.best) && !pricer.effort.is_thorough => return,
            Self::Frame => with_frames(pricer, guess),
            Self::Fill => seed.with_other_fill(pricer).into_iter().collect(),
        };
        seed.best = pricer.improve(seed.best, guesses);
        if seed.best.guess != guess && matches!(self, Self::Order | Self::Channels) {
            self.make(pricer, profile, seed);
        }
    }
}

fn is_dense(pricer: &Pricer, trial: Trial) -> bool {
    trial.guess.order == 0 && trial.cost > pricer.block.len() as Cost * BYTE / 5 * 4
}

/// Data that lags do not help may still be a table whose columns differ.
fn is_smooth(guess: Guess) -> bool {
    let has_shapes = guess.fill.is_some() && guess.elements.size == 1;
    guess.order > 0
        || guess.row.is_some()
        || has_shapes
        || matches!(guess.map, Map::Palette(_) | Map::Decimals(_))
}

fn try_rows(pricer: &mut Pricer, seed: &mut Seed) {
    /// A short row that gains this share spares the search for long ones.
    const ENOUGH: i64 = 50;
    let (before, effort) = (seed.best, pricer.effort);
    let reaches: &[_] = match is_smooth(before.guess) {
        true => &[Reach::Short, Reach::Long],
        false if effort.is_thorough || pricer.source(before.guess).len() >= MIN_TABLE => {
            &[Reach::Brief]
        }
        false => &[],
    };
    for &reach in reaches {
        let (source, stride) = (pricer.source(before.guess), before.guess.stride);
        let rows = row::find(pricer.kernel, effort.row_care, source, &pricer.spots, stride, reach);
        seed.best = pricer.improve(seed.best, seed.best.guess.with_rows(&rows));
        // A slant in the few places that were compared can put a long row off by one.
        if let Some(&row) = rows.first().filter(|&&row| row > 64 * stride) {
            seed.best = pricer.improve(
                seed.best,
                seed.best.guess.with_rows_beside(seed.best.guess.row.unwrap_or(row)),
            );
        }
        if seed.best.score < before.score - before.score / ENOUGH && !effort.is_thorough {
            return;
        }
    }
}

pub(super) fn frames(pricer: &Pricer, guess: Guess) -> Vec<usize> {
    let frames = Frames { source: pricer.source(guess), stride: guess.stride };
    // The elements of a difference from a base are not at hand one by one.
    if guess.map == Map::Base {
        return Vec::new();
    }
    let slice = guess.row.and_then(|row| frames.by_rows(&pricer.spots, row));
    frames.by_signs().into_iter().chain(slice).collect()
}

fn with_frames(pricer: &Pricer, guess: Guess) -> Vec<Guess> {
    let with = |row, order| Guess { row: Some(row), order, crosses: false, ..guess };
    frames(pricer, guess).into_iter().flat_map(|row| [with(row, 0), with(row, 1)]).collect()
}
