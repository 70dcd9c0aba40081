//! Which of the runs after a break are the file's own.
//!
//! A run can verify and still be foreign: a huff file may be stored inside another. So the
//! runs are gathered up to one that is certain, and the way to it that assumes the least
//! damage is taken.

use std::collections::VecDeque;
use std::io;

use super::run::{BLOCK, Break, HEADER, Join, MIN_BLOCK_BYTES, Run};
use super::scan::Scanner;

/// How many runs are weighed against each other, at most.
const MOST_RUNS: usize = 4096;
/// Fewer bytes cannot have been a frame with data.
const MIN_FRAME_BYTES: u64 = 33;

/// How a run joins on to the output.
#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    /// The bytes that are known to be lost before it.
    pub lost: u64,
    /// Whether more may be.
    pub has_gap: bool,
    pub is_guess: bool,
}

pub(super) struct Chooser<'a> {
    pub scanner: Scanner<'a>,
    /// The runs that were chosen, and that the decoder has not yet reached.
    route: VecDeque<Run>,
    /// The lost bytes that were believed although the input shows no room for them.
    unseen_loss: u64,
}

impl<'a> Chooser<'a> {
    pub fn new(scanner: Scanner<'a>) -> Self {
        Self { scanner, route: VecDeque::new(), unseen_loss: 0 }
    }

    /// The run to go on with, unless the rest of the input has none.
    pub fn next(&mut self, at: Break) -> io::Result<Option<(Run, Fit)>> {
        if let Some(marker) = self.scanner.damaged_marker(at)? {
            return Ok(Some((marker, Fit::default())));
        }
        let mut searched_to = at.position;
        loop {
            while let Some(run) = self.route.pop_front() {
                let is_passed = run.position + HEADER <= at.position;
                if let Some((join, lost)) = at.join(&run).filter(|_| !is_passed) {
                    return Ok(Some((run, self.fit(at, &run, join, lost)?)));
                }
            }
            let mut runs = self.gather(at, searched_to)?;
            let route = cheapest_route(at, &runs);
            // If the search was cut short, the last runs were judged with too little after them.
            if runs.len() == MOST_RUNS {
                runs.truncate(route.first().map_or(0, |first| first + 1).max(MOST_RUNS / 2));
            }
            let Some(last) = runs.last() else { return Ok(None) };
            searched_to = last.understood;
            self.route.extend(route.into_iter().filter_map(|index| runs.get(index)));
        }
    }

    fn gather(&mut self, at: Break, mut position: u64) -> io::Result<Vec<Run>> {
        let (mut runs, mut breaks) = (Vec::new(), vec![at]);
        while runs.len() < MOST_RUNS
            && let Some(run) = self.scanner.next_run(position, &breaks)?
        {
            if matches!(at.join(&run), Some((Join::Exact, _)))
                && !runs.iter().any(|earlier| leads_to(at, earlier, &run))
            {
                return Ok(vec![run]);
            }
            runs.push(run);
            if run.is_outer {
                break;
            }
            (position, breaks) = (run.understood, vec![at, run.break_after()]);
        }
        Ok(runs)
    }

    fn fit(&mut self, at: Break, run: &Run, join: Join, lost: u64) -> io::Result<Fit> {
        let has_gap = match join {
            Join::Exact | Join::Fitting | Join::Shortened => false,
            Join::NewFrame => at.chain.is_some() || at.room(run) >= MIN_FRAME_BYTES,
            Join::Lengthened | Join::OtherFrame => true,
        };
        let is_next_exact = self.route.front().is_some_and(|next| {
            next.is_confirmed && run.break_after().join(next) == Some((Join::Exact, 0))
        });
        let is_guess =
            !(run.is_confirmed || run.chain.is_none() || join == Join::Exact || is_next_exact);
        Ok(match self.believes(lost, at.room(run), run)? {
            true => Fit { lost, has_gap, is_guess },
            false => Fit { lost: 0, has_gap: true, is_guess },
        })
    }

    /// Whether `lost` bytes can have stood in `room`. This keeps a false offset from making a
    /// huge output.
    fn believes(&mut self, lost: u64, room: u64, run: &Run) -> io::Result<bool> {
        let last = self.route.back().unwrap_or(run);
        let is_borne_out = last.is_outer && last.offset >= run.offset;
        let per_byte = if is_borne_out { BLOCK / MIN_BLOCK_BYTES } else { 64 };
        // Bytes can have been dropped, so some loss needs no room.
        let unseen =
            self.unseen_loss.saturating_add(lost.saturating_sub(room.saturating_mul(per_byte)));
        let is_believed = unseen <= 64 * BLOCK + self.scanner.window.len()?.saturating_mul(16);
        if is_believed {
            self.unseen_loss = unseen;
        }
        Ok(is_believed)
    }
}

/// Whether `earlier` is of the open frame and `run` follows it with nothing to explain.
fn leads_to(at: Break, earlier: &Run, run: &Run) -> bool {
    let is_same_frame = |(join, _)| !matches!(join, Join::NewFrame | Join::OtherFrame);
    at.join(earlier).is_some_and(is_same_frame)
        && earlier.break_after().join(run) == Some((Join::Exact, 0))
}

/// What speaks against a join. One within a frame is evidence for its run, and counts below zero.
fn cost(at: Break, run: &Run, (join, lost): (Join, u64), is_last: bool) -> i32 {
    const FAR_FETCHED: i32 = 12;
    let is_open = at.chain.is_some();
    let is_bare_total = run.chain.is_none() && !run.is_confirmed && !is_last;
    // Blocks of odd lengths hardly ever add up to a whole number of full ones.
    let is_coincidence =
        run.chain.is_some() && run.offset.is_multiple_of(BLOCK) && !at.offset().is_multiple_of(512);
    let for_whole_blocks = if lost.is_multiple_of(BLOCK) { 2 } else { 0 };
    match join {
        Join::NewFrame => i32::from(!is_open && at.room(run) > 0),
        Join::OtherFrame => FAR_FETCHED,
        _ if !is_open || is_bare_total => 0,
        _ if is_coincidence => FAR_FETCHED,
        _ if lost == 0 => -2,
        Join::Exact | Join::Fitting => -2 - for_whole_blocks,
        Join::Shortened | Join::Lengthened => -1 - for_whole_blocks,
    }
}

/// The runs to take, by their indices.
fn cheapest_route(at: Break, runs: &[Run]) -> Vec<usize> {
    // For each run, the cost of the rest of the way, and the run that comes next on it.
    let mut onward: Vec<(i32, Option<usize>)> = vec![(0, None); runs.len()];
    let best_from = |at: Break, first: usize, onward: &[(i32, Option<usize>)]| {
        let (mut best, mut passes_over) = (None::<(i32, usize)>, false);
        for (index, run) in runs.iter().enumerate().skip(first) {
            // Good blocks are passed over only as the content of blocks that are lost.
            let is_allowed = |(join, _): &(Join, u64)| {
                !passes_over || matches!(join, Join::Exact | Join::Fitting)
            };
            if let Some(join) = at.join(run).filter(is_allowed) {
                let way = (cost(at, run, join, index + 1 == runs.len()) + onward[index].0, index);
                best = Some(best.map_or(way, |best| best.min(way)));
            }
            passes_over |= run.stands_alone();
        }
        best.map_or((0, None), |(cost, index)| (cost, Some(index)))
    };
    for (index, run) in runs.iter().enumerate().rev() {
        onward[index] = best_from(run.break_after(), index + 1, &onward);
    }
    std::iter::successors(best_from(at, 0, &onward).1, |&index| onward[index].1).collect()
}
