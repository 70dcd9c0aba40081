//! Deciding which run comes after a break, and how sure that is.

use std::collections::VecDeque;

use super::run::{BLOCK, Break, Run};
use super::scan::Scanner;
use crate::Error;

/// How many runs are looked at before one is taken. It bounds the memory, and the time for a break.
const MOST_RUNS: usize = 4096;
/// The most original bytes that a byte can stand for: a block takes at least 19.
const MOST_EXPANSION: u64 = BLOCK / 19;
/// What is believed for a run that may be data in a block. Too little costs a gap, but no block.
const LIKELY_EXPANSION: u64 = 64;
/// Bytes can have been dropped, so this much loss in all is believed without room for it.
const MOST_UNSEEN_LOSS: u64 = 64 * BLOCK;

/// All that is decided at a break.
pub(super) struct Join {
    pub run: Run,
    /// The zeros that go before it.
    pub lost: u64,
    /// Whether more may be missing.
    pub has_gap: bool,
}

#[derive(Default)]
pub(super) struct Chooser {
    /// The runs that were found, and that the decoder has not yet reached.
    ahead: VecDeque<Run>,
    unseen_loss: u64,
}

impl Chooser {
    /// How to go on, unless the rest of the input has no run.
    pub fn choose(&mut self, scanner: &mut Scanner, at: &Break) -> Result<Option<Join>, Error> {
        if let Some(run) = scanner.damaged_marker(at)? {
            return Ok(Some(Join { run, lost: 0, has_gap: false }));
        }
        while self.ahead.front().is_some_and(|run| at.has_passed(run)) {
            self.ahead.pop_front();
        }
        // A run can verify and still be foreign, since a huff file may be stored inside another.
        // So the first is taken only if none after it shows it to be the content of a lost block.
        // It is borne out if the runs go on from it, in order, to one that is proved or outer.
        let (mut seen, mut passes_over, mut is_borne_out) = (0, false, false);
        let (mut is_unbroken, mut are_hollow) = (true, true);
        while seen < MOST_RUNS {
            if seen == self.ahead.len() {
                let Some(run) = scanner.next_run(at, self.ahead.back())? else { break };
                self.ahead.push_back(run);
            }
            let run = self.ahead[seen];
            if let Some(previous) = seen.checked_sub(1).map(|index| &self.ahead[index].end) {
                if displaces(at, &self.ahead[0], are_hollow, previous, &run)
                    && !previous.proves(&run)
                {
                    self.ahead.drain(..seen);
                    (seen, passes_over, is_unbroken, are_hollow) = (0, true, true, true);
                } else {
                    is_unbroken &= previous.lost(&run).is_some();
                }
            }
            seen += 1;
            are_hollow &= run.is_hollow;
            if run.is_outer || seen == 1 && at.proves(&run) {
                is_borne_out = is_unbroken;
                break;
            }
        }
        let Some(run) = self.ahead.pop_front() else { return Ok(None) };
        // Blocks that were passed over may have been other frames, unless stored ones fill the room.
        let is_alone = is_borne_out && (!passes_over || at.slack(&run) == Some(0));
        let is_sure = at.proves(&run) || is_alone && is_ordinary_loss(at, &run);

        let lost = at.lost(&run).unwrap_or(run.offset);
        let expansion = if is_borne_out { MOST_EXPANSION } else { LIKELY_EXPANSION };
        let unseen = lost.saturating_sub(at.room(&run).saturating_mul(expansion));
        if self.unseen_loss + unseen > MOST_UNSEEN_LOSS {
            return Ok(Some(Join { run, lost: 0, has_gap: true }));
        }
        self.unseen_loss += unseen;
        Ok(Some(Join { run, lost, has_gap: !is_sure }))
    }
}

/// Whether `run` follows `at` better than it follows the runs from `first` up to `previous`.
fn displaces(at: &Break, first: &Run, are_hollow: bool, previous: &Break, run: &Run) -> bool {
    if at.proves(run) {
        return true;
    }
    // Hollow runs have nothing to save, so they get no benefit of the doubt.
    let may_go_on = previous.is_in_frame && !are_hollow;
    let follows_previous = may_go_on && previous.lost(run).is_some();
    let Some(slack) = at.slack(run) else { return false };
    // In a frame's first block, an end marker is in step with any flushed stream.
    if at.is_in_step(run) && (run.first.is_some() || at.chain.len > 0) {
        return !(follows_previous && previous.is_in_step(run));
    }
    // Otherwise it takes stored blocks that just fill the room, or a first run that is suspect.
    let is_inner = at.is_in_frame && at.chain.len.is_multiple_of(BLOCK) && at.lost(first).is_none();
    let is_suspect = is_inner || first.is_guess && first.first.is_some();
    !follows_previous && (slack == 0 || is_suspect && !(run.is_guess && may_go_on))
}

/// Whether a few full blocks are missing from a frame of full blocks. For `run` to be of another
/// frame instead, that one must have lost its start up to just where this one stops.
fn is_ordinary_loss(at: &Break, run: &Run) -> bool {
    // One block, or so few that a stretch across a seam would seldom end among them.
    let is_small = at.lost(run).is_some_and(|lost| lost <= BLOCK.max(at.chain.len / 8));
    // An unchecked total can misplace nothing if it ends the input.
    let is_placed = !run.is_guess || run.first.is_none() && run.is_outer;
    at.is_in_frame
        && at.is_clean
        && at.is_in_step(run)
        && at.slack(run).is_some()
        && is_small
        && is_placed
}
