//! Decoding the streams as their layout says.

use std::cell::OnceCell;

use super::layout::{Coded, Coding, LaneUse, Layout, Segment};
use super::plain;
use crate::bits::BitReader;
use crate::block::{Damage, require};
use crate::kernel::{Kernel, LANES, Lanes, carry};
use crate::memory::{Scratch, copy};

/// Bytes decoded at a time, so that the checksum finds them still in the cache.
const BATCH: usize = 512 * LANES;

/// What follows a layout.
pub(in crate::block) struct Payload<'a> {
    kernel: Kernel,
    layout: &'a Layout,
    /// The stored segments.
    literals: &'a [u8],
    /// Plain words from its start on, the lanes' words from `top` down, and their state.
    coded: &'a [u8],
    top: usize,
    lanes: Lanes,
}

impl<'a> Payload<'a> {
    pub fn new(kernel: Kernel, layout: &'a Layout, bytes: &'a [u8]) -> Option<Self> {
        let stored = layout.segments.iter().filter(|segment| segment.coding == Coding::Stored);
        let (literals, coded) =
            bytes.split_at_checked(stored.map(|segment| segment.range.len()).sum())?;
        let (lanes, top) = match layout.lanes {
            LaneUse::None => (Lanes::END, coded.len()),
            LaneUse::Padded => {
                (Lanes::from_bytes(coded.last_chunk()?)?, coded.len() - Lanes::STORED_BYTES)
            }
            LaneUse::Carrying { .. } => kernel.vectorized(
                #[inline(always)]
                || carry::from_stored(coded),
            )?,
        };
        Some(Self { kernel, layout, literals, coded, top, lanes })
    }

    /// Decodes streams of these lengths into `room`, end to end.
    pub fn decode_joined(self, lens: &[usize], mut room: &mut [u8]) -> Result<(), Damage> {
        let cut = |&len: &usize| room.split_off_mut(..len).expect("room for every stream");
        self.decode(&mut lens.iter().map(cut).collect::<Vec<_>>(), &mut |_| {})
    }

    /// Decodes streams of these lengths into `room`, except those that are stored whole,
    /// which stay where they are.
    pub fn decode_apart<'out>(
        self,
        lens: &[usize],
        mut room: &'out mut [u8],
    ) -> Result<Vec<&'out [u8]>, Damage>
    where
        'a: 'out,
    {
        let mut streams: Vec<_> = lens.iter().map(|&len| (len, None)).collect();
        let mut literals = self.literals;
        for segment in
            self.layout.segments.iter().filter(|segment| segment.coding == Coding::Stored)
        {
            let (len, whole) = &mut streams[segment.stream];
            *whole = literals.split_off(..segment.range.len()).filter(|bytes| bytes.len() == *len);
        }
        let mut cut = |len| room.split_off_mut(..len).expect("room for every stream");
        let mut rooms: Vec<_> = streams
            .iter()
            .map(|&(len, whole)| cut(if whole.is_some() { 0 } else { len }))
            .collect();
        self.decode(&mut rooms, &mut |_| {})?;
        Ok(streams.into_iter().zip(rooms).map(|((_, whole), room)| whole.unwrap_or(room)).collect())
    }

    /// Decodes into the `rooms` that are not empty, and shows the first to `inspect` in parts.
    pub fn decode(
        mut self,
        rooms: &mut [&mut [u8]],
        inspect: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Damage> {
        let (coded, mut scratch) = (self.layout.coded(), Scratch::default());
        let laned_tables =
            if self.layout.lanes == LaneUse::None { 0 } else { self.layout.tables.len() };
        let tables: Vec<_> = (0..laned_tables).map(|_| OnceCell::new()).collect();
        // Plain words come last, since the lanes may carry them. `inspect` must wait for them.
        let first_plain = coded.iter().find(|coded| coded.laned < coded.segment.range.len());
        let ready = first_plain.filter(|coded| coded.segment.stream == 0);
        // A table with no parts has no streams.
        let first_len = rooms.first().map_or(0, |room| room.len());
        let ready = ready.map_or(first_len, |coded| coded.segment.range.start + coded.laned);
        let (mut laned, mut inspected) = (coded.iter().map(|coded| coded.laned), 0);
        for &Segment { stream, ref range, coding } in &self.layout.segments {
            let len = if let Coding::Huffman(_) = coding { laned.next() } else { None };
            let end = range.start + len.unwrap_or(range.len());
            for start in (range.start..end).step_by(BATCH) {
                let end = end.min(start + BATCH);
                let part = rooms[stream].get_mut(start..end).unwrap_or_default();
                match coding {
                    Coding::Stored => {
                        let literals =
                            self.literals.split_off(..end - start).expect("they were counted");
                        copy(&literals[..part.len()], part);
                    }
                    Coding::Run(byte) => part.fill(byte),
                    Coding::Huffman(index) => {
                        let table = &self.layout.tables[index];
                        let prepared = tables[index].get_or_init(|| table.for_lanes(self.kernel));
                        let mut decode = |bytes: &mut [u8]| {
                            self.lanes.decode(
                                prepared,
                                self.coded,
                                self.top,
                                bytes.as_chunks_mut().0,
                            )
                        };
                        let top = match prepared.unpacks() {
                            true => decode(part),
                            false => table.fill(self.kernel, part, &mut scratch, decode),
                        };
                        self.top = top.ok_or(Damage::Bits)?;
                    }
                }
                if stream == 0 && end <= ready && end - inspected >= BATCH / 2 {
                    inspect(&rooms[0][inspected..end]);
                    inspected = end;
                }
            }
        }
        self.decode_plain(&coded, rooms)?;
        rooms.first().inspect(|room| inspect(&room[inspected..]));
        Ok(())
    }

    fn decode_plain(&self, coded: &[Coded], rooms: &mut [&mut [u8]]) -> Result<(), Damage> {
        let written = &self.coded[..self.top];
        let is_carrying = matches!(self.layout.lanes, LaneUse::Carrying { .. });
        let unloaded = is_carrying.then(|| {
            self.kernel.vectorized(
                #[inline(always)]
                || carry::unload(&self.lanes, written),
            )
        });
        let (words, bit_len) =
            unloaded.as_ref().map_or((written, 8 * written.len()), |(words, len)| (words, *len));

        let (mut reader, mut scratch) = (BitReader::new(words), Scratch::default());
        for &Coded { segment, table: index, laned } in coded {
            let (table, part) = (
                &self.layout.tables[index],
                &mut rooms[segment.stream][segment.range.clone()][laned..],
            );
            if !part.is_empty() {
                let lookup = table.lookup(self.kernel);
                let decode = |symbols: &mut [u8]| {
                    self.kernel.vectorized(
                        #[inline(always)]
                        || plain::decode(lookup, &mut reader, self.layout.has_quarters(), symbols),
                    )
                };
                require(table.fill(self.kernel, part, &mut scratch, decode), Damage::Bits)?;
            }
        }
        // Zeros fill up the last byte that is written, or else the lanes.
        let fits = bit_len
            .checked_sub(reader.position())
            .is_some_and(|left| left < 8 || written.is_empty());
        let is_padded =
            reader.finish().is_some_and(|end| words[end..].iter().all(|&byte| byte == 0));
        require(fits && is_padded && (is_carrying || self.lanes.is_at_end()), Damage::Bits)
    }
}
