//! Choosing for each column between its words and its numbers, and what those are guessed from.

use super::column::Column;
use super::forms::Forms;
use super::numbers::Numbers;
use super::price;
use crate::block::cost::{BIT, Cost};
use crate::block::model::table::description::Guess;

/// About what a byte of a list of forms takes, after repeats.
const FORM_BYTE: Cost = 3 * BIT;
/// A guess must save this on each row. Less may be chance in the sample.
const LEAST_GAIN: Cost = BIT / 4;

#[derive(Clone, Copy)]
struct Choice {
    cost: Cost,
    /// None for words or text.
    guess: Option<Guess>,
}

impl Choice {
    fn or(self, cost: Cost, guess: Guess) -> Self {
        if cost + LEAST_GAIN < self.cost { Self { cost, guess: Some(guess) } } else { self }
    }
}

/// A column that can be read as numbers.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    numbers: &'a Numbers,
    /// The cost of their forms and ranks.
    forms: Cost,
    /// The best as numbers that need no other column.
    own: Choice,
    best: Choice,
}

impl Candidate<'_> {
    /// What it loses if it has to be coded as `own`.
    fn fee(&self) -> Cost {
        self.own.cost - self.best.cost
    }
}

pub(super) struct Planner<'a> {
    pub columns: &'a [Column],
    /// Some rows after the first.
    pub sampled: &'a [usize],
    /// How many columns away a guess may come from.
    pub reach: usize,
}

impl<'a> Planner<'a> {
    /// For each column its guess, if it is to be coded as numbers.
    pub fn plan(&self) -> Vec<Option<Guess>> {
        let mut all: Vec<_> = self.columns.iter().map(|column| self.candidate(column)).collect();
        (0..all.len()).for_each(|column| self.guess_from_the_left(&mut all, column));
        let mut is_needed_first = vec![false; all.len()];
        for later in 0..all.len() {
            is_needed_first[later] = self.offer_to_the_row_below(&mut all, later, &is_needed_first);
        }
        all.into_iter().map(|candidate| candidate?.best.guess).collect()
    }

    fn candidate(&self, column: &'a Column) -> Option<Candidate<'a>> {
        let numbers = column.numbers.as_ref()?;
        let forms = self.cost_of(&numbers.forms);
        let cost = |guess| forms + self.cost_with(numbers, guess);
        let own = Choice { cost: cost(Guess::Zero), guess: Some(Guess::Zero) };
        let own = own.or(cost(Guess::Above), Guess::Above);
        // Words are quicker to decode.
        let words = column.words.as_ref().map(|words| self.cost_of(words));
        let words = words.filter(|&cost| cost <= own.cost + LEAST_GAIN);
        let best = words.map_or(own, |cost| Choice { cost, guess: None });
        Some(Candidate { numbers, forms, own, best })
    }

    /// The columns before this one that are within reach, the nearest first.
    fn before(&self, column: usize) -> impl Iterator<Item = usize> {
        (column.saturating_sub(self.reach)..column).rev()
    }

    fn guess_from_the_left(&self, all: &mut [Option<Candidate>], column: usize) {
        let (earlier, [Some(ours), ..]) = all.split_at_mut(column) else { return };
        for other in self.before(column) {
            let Some(theirs) = &earlier[other] else { continue };
            // Words that another column is guessed from must become numbers.
            let fee = if theirs.best.guess.is_none() { theirs.fee() } else { 0 };
            let guess = Guess::Left(other);
            ours.best = ours.best.or(ours.forms + self.cost_with(ours.numbers, guess) + fee, guess);
        }
        if let Some(Guess::Left(other)) = ours.best.guess
            && let Some(theirs) =
                earlier[other].as_mut().filter(|theirs| theirs.best.guess.is_none())
        {
            theirs.best = theirs.own;
        }
    }

    /// Returns whether an earlier column takes its guess from the row above in `later`. That is
    /// then decoded first, so it can need no other.
    fn offer_to_the_row_below(
        &self,
        all: &mut [Option<Candidate>],
        later: usize,
        is_needed_first: &[bool],
    ) -> bool {
        let (earlier, [Some(theirs), ..]) = all.split_at_mut(later) else { return false };
        let (guess, mut is_taken) = (Guess::AboveRight(later), false);
        for column in self.before(later).filter(|&column| !is_needed_first[column]) {
            let Some(ours) = &mut earlier[column] else { continue };
            let cost = ours.forms + self.cost_with(ours.numbers, guess);
            if cost + theirs.fee() + LEAST_GAIN < ours.best.cost {
                ours.best = Choice { cost, guess: Some(guess) };
                (theirs.best, is_taken) = (theirs.own, true);
            }
        }
        is_taken
    }

    fn cost_with(&self, Numbers { values, .. }: &Numbers, guess: Guess) -> Cost {
        match source_of(self.columns, values, guess) {
            None => price::of_series(self.sampled, |row| values[row]),
            Some((theirs, back)) => {
                price::of_series(self.sampled, |row| values[row].wrapping_sub(theirs[row - back]))
            }
        }
    }

    /// Of the list and the ranks.
    fn cost_of(&self, forms: &Forms) -> Cost {
        let list = forms.strings.len() as Cost * FORM_BYTE / forms.ranks.len() as Cost;
        list + rank_guess(forms, self.sampled).1
    }
}

/// The numbers that `guess` takes for a column with the numbers `own`, and from how many rows back.
pub(super) fn source_of<'a>(
    columns: &'a [Column],
    own: &'a [i64],
    guess: Guess,
) -> Option<(&'a [i64], usize)> {
    let of =
        |column: usize| &columns[column].numbers.as_ref().expect("a column of numbers").values[..];
    match guess {
        Guess::Zero => None,
        Guess::Above => Some((own, 1)),
        Guess::Left(column) => Some((of(column), 0)),
        Guess::AboveRight(column) => Some((of(column), 1)),
    }
}

/// The better guess for the ranks, and their cost with it.
pub(super) fn rank_guess(forms: &Forms, sampled: &[usize]) -> (Guess, Cost) {
    let alone = price::of_ranks(forms);
    if alone == 0 {
        return (Guess::Zero, 0);
    }
    let above = price::of_series(sampled, |row| {
        i64::from(forms.ranks[row]) - i64::from(forms.ranks[row - 1])
    });
    if above + above / 16 < alone { (Guess::Above, above) } else { (Guess::Zero, alone) }
}
