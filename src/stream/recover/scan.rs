//! Finding runs of headers that follow from each other.

use super::place::{Placer, Support};
use super::run::{BLOCK, Block, Break, Hops, MARKER, Run};
use crate::Error;
use crate::block::{Fault, MAX_BLOCK};
use crate::frame::{BLOCK_HEADER_LEN, Chain, END_MARKER_LEN, FRAME_HEADER, Header, total_of};

pub(super) struct Scanner<'a> {
    pub placer: Placer<'a>,
    /// How far the search has come. It never goes back.
    pub position: u64,
}

impl Scanner<'_> {
    /// The next run after `at`, and after the `last` one that was found since.
    pub fn next_run(&mut self, at: &Break, last: Option<&Run>) -> Result<Option<Run>, Error> {
        let breaks: Vec<_> = last.map(|run| run.end).into_iter().chain([*at]).collect();
        self.position = self.position.max(breaks[0].from);
        loop {
            let bytes = self.placer.window.advance_to(self.position)?;
            if bytes.len() < END_MARKER_LEN {
                return Ok(None);
            }
            // The place after these is always looked at, since a marker is shorter than a header.
            let places = bytes.windows(BLOCK_HEADER_LEN).take(MAX_BLOCK);
            let misses = places.take_while(|bytes| !bytes.first_chunk().is_some_and(is_lead));
            let position = self.position + misses.count() as u64;
            self.position = position + 1;
            let header = self.placer.window.header(position)?;
            let run = match (Chain::fields_of(&header), total_of(&header)) {
                (Some(summary), _) => {
                    self.blocks_at(Block { position, summary }, header, &breaks)?
                }
                (_, Some(total)) => self.marker_at(position, total, &breaks)?,
                _ => None,
            };
            if run.is_some() {
                return Ok(run);
            }
        }
    }

    fn blocks_at(
        &mut self,
        first: Block,
        header: Header,
        breaks: &[Break],
    ) -> Result<Option<Run>, Error> {
        let (position, len) = (first.position, first.summary.original_len as u64);
        let next = Some(self.placer.window.header(first.payload().end)?).filter(is_lead);
        let leads_on = |chain: &Chain| next.is_some_and(|next| chain.leads_to(&next));
        // A header that a known chain leads to, or through, needs no checksum to place it.
        let mut known = breaks.iter().map(|at| at.chain).chain([Chain::new()]);
        let known = known.find(|chain| chain.leads_to(&header) || leads_on(&chain.past(&header)));
        let (offset, chain, is_guess) = if let Some(before) = known {
            (before.len, before.past(&header), false)
        } else {
            let linked = next.and_then(|_| Chain::all_after(&header).find(leads_on));
            let hops = linked.map(|chain| Hops { chain: chain.at(len), last: first });
            let Some((offset, support)) = self.placer.place(first, hops, breaks)? else {
                return Ok(None);
            };
            // The byte of the chain that a header does not show can hide a wrong size in the next
            // one. So without a witness, a chain is taken that ends the run after one block.
            let unlinked = || Chain::all_after(&header).find(|chain| !leads_on(chain));
            let chain = linked.filter(|_| support == Support::Witness).or_else(unlinked);
            (offset, chain.expect("few lead on").at(offset + len), support == Support::Guess)
        };

        let (window, mut hops) = (&self.placer.window, Hops { chain, last: first });
        let is_long = |hops: &Hops| hops.last.payload().start - position > BLOCK;
        while !is_long(&hops) && hops.next(window)?.is_some() {}
        let (last, is_closed) = (hops.last.payload(), hops.start(window)? == Some(0));
        // Bytes may have been dropped from the last block, unless it has just been decoded.
        let from =
            if known.is_none() && hops.last.position == position { last.end } else { last.start };
        let end = match is_closed {
            true => Break::new(window, None, last.end + MARKER, last.end + MARKER)?,
            false => Break::new(window, Some(hops.chain), from, last.end)?,
        };
        let is_outer = is_long(&hops) || is_closed && window.is_end(end.from)?;
        let is_lone_start = offset == 0 && hops.last.position == position && !is_closed;
        let is_hollow =
            is_lone_start && matches!(self.placer.verify(first, 0)?, Err(Fault::Damaged(_)));
        self.placer.reward(hops.chain.len - offset);
        let first = Some((first, chain));
        Ok(Some(Run { position, header, first, offset, is_guess, is_outer, is_hollow, end }))
    }

    /// An end marker whose last block is lost may have no check that can be tested. It then counts
    /// only if its total is likely, and the input ends or another frame begins after it.
    fn marker_at(&self, position: u64, total: u64, breaks: &[Break]) -> Result<Option<Run>, Error> {
        let run = Run::marker(&self.placer.window, position, total)?;
        let is_guess = !breaks.iter().any(|at| at.proves(&run));
        // Such a total only adds zeros, so little is lost by refusing one of data that shrank more.
        let most_lost = |at: &Break| 2 * BLOCK + 64 * at.room(&run);
        let is_likely =
            breaks.iter().any(|at| at.lost(&run).is_some_and(|lost| lost <= most_lost(at)));
        let is_last =
            run.is_outer || self.placer.window.header(run.end.from)?.starts_with(&FRAME_HEADER);
        let has_check = run.header[9..END_MARKER_LEN] != [0; 4];
        Ok((!is_guess || is_likely && is_last && has_check).then_some(Run { is_guess, ..run }))
    }

    /// An end marker that is hit ends the frame if it still shows its total or its check, and the
    /// damage goes no further.
    pub fn damaged_marker(&self, at: &Break) -> Result<Option<Run>, Error> {
        let (window, expected) = (&self.placer.window, at.chain.end_marker());
        let bytes = window.get(at.due, END_MARKER_LEN + FRAME_HEADER.len())?;
        let Some((found, rest)) = bytes.split_at_checked(END_MARKER_LEN) else { return Ok(None) };
        let is_recognised = at.is_in_frame
            && (found[..9] == expected[..9] || found[9..] == expected[9..])
            && FRAME_HEADER.starts_with(rest);
        is_recognised.then(|| Run::marker(window, at.due, at.chain.len)).transpose()
    }
}

#[inline]
fn is_lead(bytes: &Header) -> bool {
    Chain::fields_of(bytes).is_some() || total_of(bytes).is_some()
}
