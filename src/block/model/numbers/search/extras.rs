//! The last stage: prediction and contexts, on top of the best recipe without them.

use super::guess::Guess;
use super::pricer::{Pricer, Trial};
use crate::block::cost::{self, BIT, Cost};
use crate::block::level::PredictionEffort;
use crate::block::model::numbers::Candidate;
use crate::block::model::numbers::recipe::{
    Contexts, Finish, Lags, MAX_LAGS, MAX_RECORD, Prediction, Recipe,
};
use crate::block::model::numbers::steps::{Points, Source};

/// The gain is judged in so many parts of the block, by a fit to so many values in each.
const REGIONS: usize = 6;
const POINTS: usize = 96;
/// Below this for each value, the residuals are mostly zeros that rounding would only spoil.
const LEAST_COST: Cost = 3 * BIT / 2;
const WEIGHT_COST: Cost = 13 * BIT;
/// Shorter blocks cannot pay for their weights, or for their tables.
const LEAST_VALUES: usize = 16 << 10;

/// The taps for records of `stride` values, with a `row` or without. `reach` is 1 or 2.
fn taps(
    stride: usize,
    row: Option<usize>,
    reach: usize,
) -> [(usize, usize); Prediction::MOST_RUNS] {
    // Each run covers whole records, whichever channel is predicted.
    let run = |first: usize, records: usize| (first, records * stride + stride - 1);
    match row {
        None => [
            (1, (16 * reach).max((2 + reach) * stride).min(Prediction::MOST_TAPS)),
            (0, 0),
            (0, 0),
            (0, 0),
        ],
        Some(row) => {
            let side = if stride == 1 { 1 + reach } else { reach };
            // The row before the last gets up to three records, while they fit.
            let second = match (stride, reach) {
                (1, 1) => (2 * row, 1),
                (_, 1) => (0, 0),
                (..=4, _) => (2 * row - stride, 3 * stride),
                _ => (2 * row, stride),
            };
            [run(1, side), (row - side * stride, (2 * side + 1) * stride), second, (0, 0)]
        }
    }
}

/// `best` with a prediction in place of most of its lags, if that gains enough.
pub(super) fn predicted(pricer: &mut Pricer, best: Trial) -> Option<Candidate> {
    let effort = pricer.effort.prediction.as_ref()?;
    let is_mostly_fill = best
        .guess
        .fill
        .is_some_and(|_| best.cost < LEAST_COST * pricer.source(best.guess).len() as Cost);
    let whole = pricer.price(Guess { fill: None, ..best.guess });
    let (guess, source) = (whole.guess, pricer.source(whole.guess));
    let (count, stride) = (source.len(), guess.stride);
    let is_suited = (guess.order > 0 || guess.row.is_some())
        && source.base.is_none()
        && source.elements.size <= 4;
    // Long records of bytes are those of a database, and no signal.
    let is_database = source.elements.size == 1 && stride > 8 && !pricer.effort.is_thorough;
    if !is_suited
        || is_database
        || is_mostly_fill
        || count < LEAST_VALUES
        || whole.cost < LEAST_COST * count as Cost
    {
        return None;
    }
    // A stretch knows nothing of the one before, so it has to hold many rows.
    let is_near = |&row: &usize| row > 4 * stride && 8 * row <= count / Prediction::STRETCHES;
    let far_row = guess.row.filter(|row| !is_near(row));
    // A frame may have taken the place of a row.
    let is_alike = |other: &Guess| {
        (other.elements, other.map, other.stride) == (guess.elements, guess.map, stride)
    };
    let mut rows = pricer.ranking().into_iter().map(|trial| trial.guess).filter(is_alike);
    let near_row = rows.find_map(|guess| guess.row.filter(is_near));
    // The weights are too coarse for wide values that are this smooth.
    if near_row.is_some() && near_row == guess.row && guess.order > 1 && source.elements.size > 2 {
        return None;
    }
    // A row that did not pay by itself may be an accident.
    let as_grid =
        near_row.and_then(|row| with_prediction(pricer, effort, whole, Some(row), far_row));
    let as_signal = (near_row.is_none() || near_row != guess.row)
        .then(|| with_prediction(pricer, effort, whole, None, far_row));
    let found = as_signal.flatten().into_iter().chain(as_grid).min_by_key(|found| found.cost)?;
    (found.cost < best.cost - best.cost / effort.least_share).then_some(found)
}

/// The reading of `whole` with taps around `near_row`, after `far_row` has been subtracted.
fn with_prediction(
    pricer: &Pricer,
    effort: &PredictionEffort,
    whole: Trial,
    near_row: Option<usize>,
    far_row: Option<usize>,
) -> Option<Candidate> {
    let (guess, source) = (whole.guess, pricer.source(whole.guess));
    let (count, stride) = (source.len(), guess.stride);
    // Differences along a row hide those between rows. Those of a signal keep its weights small.
    let order = match (near_row, far_row) {
        (Some(_), _) => guess.order.saturating_sub(1),
        (None, Some(_)) => guess.order.min(1),
        (None, None) => guess.order.saturating_sub(1).max(1),
    };
    let runs = taps(stride, near_row, effort.reach);
    // Sound changes from moment to moment, and a picture hardly from part to part.
    let section = near_row.map_or(effort.section.max(2048 * stride), |_| count);
    let prediction = Prediction {
        runs: runs.map(|(first, count)| (first as u32, count.min(255) as u8)),
        sections: (count / Prediction::STRETCHES / section).max(1),
        is_unsigned: order == 0 && far_row.is_none() && is_unsigned(source, stride),
    };
    let recipe = Recipe {
        lags: Lags::new(&[stride; MAX_LAGS][..order]),
        row: far_row,
        prediction: Some(prediction),
        finish: Finish::Zigzag,
        channels: stride,
        ..whole.recipe
    };
    recipe.shape(pricer.block.len())?;

    let [old, new] = pricer.kernel.vectorized(
        #[inline(always)]
        || mean_logarithms(source, &whole.recipe, &recipe, prediction),
    )?;
    // Where a few values are common, the old residuals cost less than their size suggests. The new
    // ones are noise, which takes up to a bit and a half more than its mean logarithm.
    let values = (whole.cost + (new - old) * count as Cost)
        .max((new + (new / 2).min(3 * BIT / 2)) * count as Cost);
    let cost = values + WEIGHT_COST * prediction.weights(stride) as Cost;
    Some(Candidate::new(recipe, cost))
}

/// Whether neighbours are nearer to each other as unsigned numbers. Bytes mostly are.
fn is_unsigned(source: Source, stride: usize) -> bool {
    let unused = 64 - 8 * source.elements.size;
    let jumps = |flip: u64| {
        let number = |place: usize| i128::from((source.get(place) << unused ^ flip) as i64);
        let places = (stride..source.len()).step_by((source.len() / 256) | 1);
        places.map(|place| (number(place) - number(place - stride)).abs()).sum::<i128>()
    };
    jumps(1 << 63) < jumps(0) + i128::from(source.elements.size == 1)
}

/// The value at a place after the lags and the row of `recipe`.
#[inline(always)]
fn filtered(source: Source, recipe: &Recipe) -> impl Fn(usize) -> u32 {
    // Each subtraction doubles the terms.
    let mut terms = vec![(0, 1u64)];
    for distance in recipe.lags.iter().chain(recipe.row) {
        terms.extend(
            terms.clone().into_iter().map(|(back, sign)| (back + distance, sign.wrapping_neg())),
        );
    }
    #[inline(always)]
    move |place| {
        let term = |&(back, sign): &(usize, u64)| {
            place.checked_sub(back).map_or(0, |place| source.get(place).wrapping_mul(sign))
        };
        terms.iter().map(term).fold(0, u64::wrapping_add) as u32
    }
}

/// Of the residuals of both recipes, at the same places.
#[inline(always)]
fn mean_logarithms(
    source: Source,
    before: &Recipe,
    after: &Recipe,
    prediction: Prediction,
) -> Option<[Cost; 2]> {
    let bits = |residual: f64| cost::of_choice((2.0 * residual.abs() + 1.5).min(1e7) as usize);
    let (old, new, size) =
        (filtered(source, before), filtered(source, after), source.elements.size);
    let signed = Prediction { is_unsigned: false, ..prediction };
    let old = |place| signed.number(old(place), size);
    let new = |place| prediction.number(new(place), size);
    let (stride, wanted) = (after.channels, POINTS.max(4 * prediction.taps()));
    let share = source.len() / REGIONS / stride * stride;
    let section = source.len() / Prediction::STRETCHES / prediction.sections / stride * stride;
    let (mut sums, mut judged) = ([0; 2], 0);
    for region in 0..REGIONS {
        let end = (region + 1) * share;
        let range = end - share.min(section) + region % stride..end;
        let points = Points::gather(prediction, stride, after.is_raw(), range, wanted, new)?;
        sums[0] += points.places.iter().map(|&place| bits(old(place).into())).sum::<Cost>();
        sums[1] += points
            .residuals(&points.fit())
            .into_iter()
            .map(|residual| bits(residual.round()))
            .sum::<Cost>();
        // Each weight fits the points better than the rest, by about this.
        sums[1] += cost::OVERFIT * prediction.taps() as Cost;
        judged += points.places.len() as Cost;
    }
    Some(sums.map(|sum| sum / judged))
}

/// `recipe` with contexts, if its values are residuals that can have them. `row` is that of its grid.
pub(super) fn with_contexts(
    recipe: Recipe,
    row: Option<usize>,
    block_len: usize,
) -> Option<Recipe> {
    let (count, channels) = (recipe.shape(block_len)?.count, recipe.channels);
    let group = (8 / channels).max(2);
    // The kept values of a fill have no rows.
    let above = row
        .filter(|&row| recipe.fill.is_none() && (2 * group * channels..=count / 4).contains(&row));
    let classes = Contexts::MOST_CLASSES.min(4 * MAX_RECORD / recipe.value_planes());
    let left = above.map_or(32, |_| 8).max(2 * channels);
    let recipe = Recipe {
        contexts: Some(Contexts { classes, first_grade: 0, group, left, above }),
        ..recipe
    };
    (recipe.finish == Finish::Zigzag && count >= LEAST_VALUES && recipe.shape(block_len).is_some())
        .then_some(recipe)
}
