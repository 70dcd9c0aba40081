//! Finding runs of headers that follow from each other.

use std::io;
use std::sync::Arc;

use super::budget::Budget;
use super::place::Placer;
use super::run::{BLOCK, Break, HEADER, Run};
use super::window::Window;
use crate::block::{BlockDecoder, Kind, MAX_BLOCK, Summary};
use crate::frame::{Chain, END_MARKER_LEN, FRAME_HEADER, Header, total_of};
use crate::source::ReadAt;

pub(super) struct Scanner<'a> {
    pub window: Window<'a>,
    placer: Placer<'a>,
    linked_budget: Budget,
    /// Lone headers have a budget of their own, since some data looks like a great many.
    lone_budget: Budget,
}

impl<'a> Scanner<'a> {
    pub fn new(source: Arc<dyn ReadAt + 'a>, decoder: BlockDecoder<'a>) -> Self {
        Self {
            window: Window::new(source),
            placer: Placer::new(decoder),
            linked_budget: Budget::default(),
            lone_budget: Budget::default(),
        }
    }

    /// The first run from `position` on. It is expected to come after one of the `breaks`.
    pub fn next_run(&mut self, mut position: u64, breaks: &[Break]) -> io::Result<Option<Run>> {
        loop {
            let bytes = self.window.from(position)?;
            let places = bytes.len().saturating_sub(END_MARKER_LEN - 1).min(MAX_BLOCK);
            if places == 0 {
                return Ok(None);
            }
            // No frame is as long as a total whose top bytes are not zero.
            let may_end = |start: &[u8]| (start[0] == 0xFF) & (start[7] | start[8] == 0);
            let is_lead = |&index: &usize| {
                bytes[index..].first_chunk().and_then(Chain::fields_of).is_some()
                    || may_end(&bytes[index..])
            };
            let lead = (0..places).find(is_lead);
            position += lead.unwrap_or(places) as u64;
            if lead.is_some() {
                let header: Header = self.window.peek(position)?;
                let run = match Chain::fields_of(&header) {
                    Some(first) => self.run_at(position, &header, &first, breaks)?,
                    None => self.marker_at(position, breaks)?,
                };
                if run.is_some() {
                    return Ok(run);
                }
                position += 1;
            }
        }
    }

    fn run_at(
        &mut self,
        position: u64,
        header: &Header,
        first: &Summary,
        breaks: &[Break],
    ) -> io::Result<Option<Run>> {
        let follows = |mut chain: Chain| chain.read_block(header).ok().map(|_| chain);
        let start = position
            .checked_sub(FRAME_HEADER.len() as u64)
            .filter(|&start| start >= breaks[0].position);
        let begins_frame = start.map(|start| self.window.peek(start)).transpose()?
            == Some(FRAME_HEADER)
            && follows(Chain::new()).is_some();
        // A header that follows from a known one needs no checksum to say where it belongs.
        let mut known =
            breaks.iter().filter(|_| !begins_frame).filter_map(|at| at.chain).chain([Chain::new()]);
        if let Some((before, after)) = known.find_map(|chain| Some((chain, follows(chain)?))) {
            let (run, _) = self.follow(position, header, first, after, BLOCK)?;
            return Ok(Some(Run { offset: before.len, begins_frame, ..run }));
        }

        let linked = self.chain_before(position, header, first)?;
        let after = linked.or(Chain::all_after(header).next()).expect("there are 256");
        if !self.budget(linked).is_left_at(position) {
            return Ok(None);
        }
        // A block that needs a base may have nothing but the end marker to place it.
        let reach = if first.kind == Kind::Based { self.budget(linked).reach() } else { BLOCK };
        let (run, total) = self.follow(position, header, first, after, reach)?;
        let budget = if linked.is_some() { &mut self.linked_budget } else { &mut self.lone_budget };
        budget.spend_on_headers(run.understood - position);
        let Some(place) = self.placer.place(&mut self.window, &run, total, breaks, budget)? else {
            return Ok(None);
        };
        // The byte of the chain that was guessed can hide a wrong length in the second header.
        // With any other in its place, the run ends after one block.
        let run = match linked.filter(|_| !place.has_witness) {
            Some(linked) => {
                self.follow(position, header, first, linked.with_other_hidden_byte(), 0)?.0
            }
            None => run,
        };
        Ok(Some(Run { offset: place.offset, is_confirmed: place.is_confirmed, ..run }))
    }

    fn budget(&mut self, linked: Option<Chain>) -> &mut Budget {
        if linked.is_some() { &mut self.linked_budget } else { &mut self.lone_budget }
    }

    /// Hops from header to header for more than `reach` bytes, if they go on so far. Returns the
    /// run at offset zero, and its frame's total if it came to the end marker.
    fn follow(
        &mut self,
        position: u64,
        header: &Header,
        first: &Summary,
        after_first: Chain,
        reach: u64,
    ) -> io::Result<(Run, Option<u64>)> {
        let (mut chain, mut len) = (after_first, first.original_len as u64);
        let (mut understood, mut end) =
            (position + HEADER, position + HEADER + first.payload_len as u64);
        while understood - position <= reach
            && let Ok(summary) = chain.read_block(&self.window.peek(end)?)
        {
            understood = end + HEADER;
            end = understood + summary.payload_len as u64;
            len += summary.original_len as u64;
        }
        let marker = self.window.peek(end)?;
        let total = total_of(&marker)
            .filter(|&total| total >= len && total >> 48 == 0 && chain.is_ended_by(&marker));
        if total.is_some() {
            end += END_MARKER_LEN as u64;
            understood = end;
        }
        let run = Run {
            position,
            end,
            understood,
            chain: Some(after_first.before(header)),
            last_chain: total.is_none().then_some(chain),
            offset: 0,
            len,
            begins_frame: false,
            is_confirmed: true,
            is_outer: understood - position > BLOCK || total.is_some() && self.is_end(end)?,
        };
        Ok((run, total))
    }

    /// The chain after `header`, if the header or end marker after its block follows from it.
    fn chain_before(
        &self,
        position: u64,
        header: &Header,
        first: &Summary,
    ) -> io::Result<Option<Chain>> {
        let next: Header = self.window.peek(position + HEADER + first.payload_len as u64)?;
        let marker = next.first_chunk().expect("a marker is shorter than a header");
        let is_plausible = Chain::fields_of(&next).is_some()
            || total_of(marker).is_some_and(|total| total >> 48 == 0);
        let is_followed = |chain: &Chain| {
            chain.is_ended_by(marker) || Chain::clone(chain).read_block(&next).is_ok()
        };
        Ok(is_plausible.then(|| Chain::all_after(header).find(is_followed)).flatten())
    }

    /// An end marker whose last block is lost has no check that can be tested. It counts only
    /// if the input ends or another frame begins after it.
    fn marker_at(&mut self, position: u64, breaks: &[Break]) -> io::Result<Option<Run>> {
        let (marker, end) = (self.window.peek(position)?, position + END_MARKER_LEN as u64);
        let Some(total) = total_of(&marker) else { return Ok(None) };
        let is_confirmed = breaks
            .iter()
            .filter_map(|at| at.chain)
            .any(|chain| chain.len == total && chain.end_marker() == marker);
        let has_check = marker[9..] != [0; 4];
        let is_last = has_check && self.is_end(end)?;
        let counts = is_confirmed || is_last || has_check && self.window.peek(end)? == FRAME_HEADER;
        Ok(counts.then_some(Run {
            is_confirmed,
            is_outer: is_last && is_confirmed,
            ..Run::marker(position, total)
        }))
    }

    /// An end marker that is hit but still shows its total or its check ends the frame.
    pub fn damaged_marker(&mut self, at: Break) -> io::Result<Option<Run>> {
        let Some(chain) = at.chain else { return Ok(None) };
        let (found, expected): ([u8; END_MARKER_LEN], _) =
            (self.window.peek(at.due)?, chain.end_marker());
        let is_whole = at.due + END_MARKER_LEN as u64 <= self.window.len()?;
        let is_recognised = found[..9] == expected[..9] || found[9..] == expected[9..];
        Ok((is_whole && is_recognised).then(|| Run::marker(at.due, chain.len)))
    }

    /// Whether nothing follows `position` but the zeros that a tape or tar pads with.
    fn is_end(&mut self, position: u64) -> io::Result<bool> {
        Ok(self.window.len()?.saturating_sub(position) <= BLOCK
            && self.window.from(position)?.iter().all(|&byte| byte == 0))
    }
}
