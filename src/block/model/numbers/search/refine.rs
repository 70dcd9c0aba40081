//! Improving a recipe: its lags, channels, row and fill.

use super::Search;
use super::guess::Guess;
use super::row::{self, Reach};
use super::trial::Trial;

/// Fewer elements that show no sign of being smooth are coded before a row is found.
const MIN_TABLE: usize = 64 << 10;

impl Search<'_> {
    /// Changes one part of the recipe at a time, and keeps what gains.
    pub(super) fn refine(&mut self, mut best: Trial) -> Trial {
        // Scattered fills hide how smooth the rest is, or are all that a lag had gained on.
        if best.guess.fill.is_some()
            && best.guess.order <= 1
            && self.improve(&mut best, Guess::with_other_orders)
        {
            self.refine_order(&mut best);
        }
        self.refine_channels(&mut best);
        self.refine_row(&mut best);
        if self.improve(&mut best, Guess::with_row_as_record) {
            self.refine_order(&mut best);
            self.refine_row(&mut best);
        }
        best = self.try_fill(best);
        if best.guess.row.is_some() {
            self.improve(&mut best, Guess::with_other_orders);
        }
        best
    }

    pub(super) fn refine_channels(&mut self, best: &mut Trial) {
        if best.guess.order == 0 {
            return;
        }
        let (channels, fill) =
            (self.profile.channels(best.guess.elements.size), self.fill_of(best.guess));
        if self.improve(best, |guess| guess.across_channels(channels, fill)) {
            self.refine_order(best);
            self.improve(best, |guess| guess.across_channels(channels, fill));
        }
    }

    fn refine_row(&mut self, best: &mut Trial) {
        let Guess { order, fill, stride, row, .. } = best.guess;
        // Data that lags do not help may still be a table whose columns differ.
        let is_smooth = order > 0
            || row.is_some()
            || fill.is_some() && best.guess.elements.size == 1
            || best.guess.has_palette;
        if !is_smooth
            && !self.effort.is_thorough
            && self.trials.source(best.guess).len() < MIN_TABLE
        {
            return;
        }
        let reaches: &[_] = if is_smooth { &[Reach::Short, Reach::Long] } else { &[Reach::Brief] };
        for &reach in reaches {
            let source = self.trials.source(best.guess);
            let rows =
                row::find(self.kernel, self.effort, source, self.trials.spots(), stride, reach);
            let before = best.cost;
            self.improve(best, |guess| guess.with_rows(&rows));
            // A slant in the few places that were compared can put the length off by one.
            if let Some(&row) = rows.first().filter(|&&row| row > 64 * stride) {
                let row = best.guess.row.unwrap_or(row);
                self.improve(best, |guess| guess.with_rows_beside(row));
            }
            if best.cost < before - before / 50 && !self.effort.is_thorough {
                break;
            }
        }
    }

    /// The better of `trial` with and without a fill.
    pub(super) fn try_fill(&mut self, trial: Trial) -> Trial {
        let fill = trial.guess.fill.xor(self.fill_of(trial.guess));
        trial.min(self.trials.run(Guess { fill, ..trial.guess }))
    }

    pub(super) fn refine_order(&mut self, best: &mut Trial) {
        while best.guess.order > 0
            && self.improve(best, |guess| guess.with_higher_order().into_iter().collect())
        {}
    }

    /// Whether any of the changes gained.
    fn improve(&mut self, best: &mut Trial, changes: impl FnOnce(Guess) -> Vec<Guess>) -> bool {
        let before = *best;
        *best = changes(best.guess)
            .into_iter()
            .map(|guess| self.trials.run(guess))
            .fold(before, Trial::min);
        best.cost < before.cost
    }
}
