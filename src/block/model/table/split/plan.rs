//! Choosing for each column between its words and its numbers, and what those are guessed from.

use super::column::{Column, Numbers};
use super::forms::Forms;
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

pub(super) struct Planner<'a> {
    pub columns: &'a [Column],
    /// Some rows after the first.
    pub sampled: &'a [usize],
    /// How many columns away a guess may come from.
    pub reach: usize,
}

impl Planner<'_> {
    /// For each column its guess, if it is to be coded as numbers.
    #[inline(always)]
    pub fn plan(&self) -> Vec<Option<Guess>> {
        let (count, numbers) =
            (self.columns.len(), |column: usize| self.columns[column].numbers.as_ref());
        let forms: Vec<_> = (0..count)
            .map(|column| numbers(column).map_or(0, |own| self.cost_of(&own.forms)))
            .collect();
        // As numbers that need no other column, and as whatever is best without one.
        let (mut own, mut choices) = (Vec::new(), Vec::new());
        for (column, forms) in self.columns.iter().zip(&forms) {
            let mut choice = Choice { cost: Cost::MAX / 4, guess: None };
            if let Some(numbers) = &column.numbers {
                for guess in [Guess::Zero, Guess::Above] {
                    choice = choice.or(forms + self.cost_with(numbers, guess), guess);
                }
            }
            let words = column.words.as_ref().filter(|_| column.numbers.is_some());
            let cost = words
                .map(|words| self.cost_of(words))
                .filter(|&cost| cost <= choice.cost + LEAST_GAIN);
            own.push(choice);
            choices.push(cost.map_or(choice, |cost| Choice { cost, guess: None }));
        }
        let near = |column: usize| {
            (column.saturating_sub(self.reach)..column)
                .rev()
                .filter(|&other| numbers(other).is_some())
        };
        for (column, ours) in (0..count).filter_map(|column| Some((column, numbers(column)?))) {
            // Words that another column guesses from must become numbers.
            let fee = |other: usize| {
                if choices[other].guess.is_none() {
                    own[other].cost - choices[other].cost
                } else {
                    0
                }
            };
            choices[column] = near(column).fold(choices[column], |choice, other| {
                let guess = Guess::Left(other);
                choice.or(forms[column] + self.cost_with(ours, guess) + fee(other), guess)
            });
            if let Some(Guess::Left(other)) = choices[column].guess
                && choices[other].guess.is_none()
            {
                choices[other] = own[other];
            }
        }
        // A column that is guessed from in the row above is decoded first, so it can need no other.
        let mut is_needed_first = vec![false; count];
        for later in (0..count).filter(|&later| numbers(later).is_some()) {
            let (guess, fee) = (Guess::AboveRight(later), own[later].cost - choices[later].cost);
            for column in near(later) {
                let Some(ours) = numbers(column).filter(|_| !is_needed_first[column]) else {
                    continue;
                };
                let cost = forms[column] + self.cost_with(ours, guess);
                if cost + fee + LEAST_GAIN < choices[column].cost {
                    choices[column] = Choice { cost, guess: Some(guess) };
                    (choices[later], is_needed_first[later]) = (own[later], true);
                }
            }
        }
        choices.into_iter().map(|choice| choice.guess).collect()
    }

    #[inline(always)]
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
        rank_guess(forms, self.sampled).1
            + forms.strings.len() as Cost * FORM_BYTE / forms.ranks.len() as Cost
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
    let above = price::of_series(sampled, |row| {
        i64::from(forms.ranks[row]) - i64::from(forms.ranks[row - 1])
    });
    if above + above / 16 < alone { (Guess::Above, above) } else { (Guess::Zero, alone) }
}
