//! A spreadsheet's sum is easily copied along, and would take half of the tree.

use super::Reading;
use super::entry::{Entry, Place};
use crate::message::Usage;

/// The more a text says of itself, the surer it is that a line named `Total` is no symbol.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Plain,
    /// Names and then weights, under a heading of weights.
    Headed,
    /// Any other table with such a heading.
    Columns,
}

pub fn is_name(name: &str) -> bool {
    let name = name.trim_end_matches(':');
    matches!(name, "Σ" | "∑") || name.eq_ignore_ascii_case("totals") || is_usual_name(name)
}

fn is_usual_name(name: &str) -> bool {
    matches!(&*name.to_lowercase(), "total" | "grand total" | "sum")
}

impl Reading<'_> {
    /// Removes a table's total, and says whether it had one. `units` are the entries' weights.
    pub fn remove_total(&mut self, units: &[u64]) -> Result<bool, Usage> {
        // In a list of Greek letters, `Σ` is one of them.
        let is_name = if self.layout == Layout::Columns { is_name } else { is_usual_name };
        let is_named = |entry: &Entry| {
            matches!(entry.place, Place::Line(_)) && entry.name.as_deref().is_some_and(is_name)
        };
        let all: u64 = units.iter().sum();
        // Shares are rounded, so their total may be a little off.
        let is_sum = |at: usize| units[at].abs_diff(all - units[at]) <= units[at] / 50;
        let at = match (self.layout, self.entries.len().checked_sub(1)) {
            (_, Some(last)) if is_named(&self.entries[last]) => last,
            (Layout::Columns, Some(_)) if is_named(&self.entries[0]) && is_sum(0) => 0,
            _ => return Ok(false),
        };
        let problem = match (self.layout, is_sum(at)) {
            (Layout::Plain | Layout::Headed, false) => return Ok(false),
            (Layout::Plain, true) => "this is the sum of the other lines",
            (Layout::Columns, false) => "this is not the sum of the other lines",
            (_, true) => {
                let total = self.entries.remove(at);
                self.notes.push(total.place.skipped(total.source, "a total"));
                return Ok(true);
            }
        };
        Err(self.entries[at].error(&format!("{problem}; leave it out, or rename it")))
    }
}
