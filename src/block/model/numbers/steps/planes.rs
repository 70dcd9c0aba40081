//! Dealing the bytes of values out to planes, and merging those again, a part at a time.

use super::TILE_BYTES;
use crate::block::model::numbers::recipe::Elements;
use crate::kernel::Kernel;

/// The whole records in about a tile, in bytes.
fn part_len(values: Elements, channels: usize) -> usize {
    let record = values.width().bytes() * channels;
    TILE_BYTES.div_ceil(record) * record
}

pub(super) struct PlaneWriter<'a> {
    kernel: Kernel,
    values: Elements,
    rooms: Vec<&'a mut [u8]>,
    /// The bytes that pad values go to planes of their own, which are dropped.
    waste: Vec<u8>,
    records: usize,
}

impl<'a> PlaneWriter<'a> {
    /// Cuts planes for up to `records` from `room`.
    pub fn new(
        kernel: Kernel,
        values: Elements,
        channels: usize,
        records: usize,
        room: &mut &'a mut [u8],
    ) -> Self {
        let cut = |_| room.split_off_mut(..records).expect("room for every plane");
        Self {
            kernel,
            values,
            rooms: (0..values.size * channels).map(cut).collect(),
            waste: Vec::new(),
            records: 0,
        }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        let (size, width) = (self.values.size, self.values.width().bytes());
        let channels = self.rooms.len() / size;
        for part in bytes.chunks(part_len(self.values, channels)) {
            let more = part.len() / (width * channels);
            self.waste.resize(more * channels * (width - size), 0);
            let (mut wastes, mut parts) =
                (self.waste.chunks_mut(more), Vec::with_capacity(width * channels));
            for value in self.rooms.chunks_mut(size) {
                parts.extend(wastes.next());
                parts.extend(value.iter_mut().map(|room| &mut room[self.records..][..more]));
            }
            self.kernel.split(part, &mut parts);
            self.records += more;
        }
    }

    pub fn finish(self) -> Vec<&'a [u8]> {
        self.rooms.into_iter().map(|room| &room[..self.records]).collect()
    }
}

pub(super) struct PlaneReader<'a> {
    kernel: Kernel,
    values: Elements,
    planes: &'a [&'a [u8]],
    records: usize,
}

impl<'a> PlaneReader<'a> {
    pub fn new(kernel: Kernel, values: Elements, planes: &'a [&'a [u8]]) -> Self {
        Self { kernel, values, planes, records: 0 }
    }

    /// Fills `bytes` with the next records.
    pub fn read(&mut self, bytes: &mut [u8]) {
        static ZEROS: [u8; TILE_BYTES] = [0; TILE_BYTES];
        let (values, channels) = (self.values, self.planes.len() / self.values.size);
        let mut parts = Vec::with_capacity(values.width().bytes() * channels);
        for part in bytes.chunks_mut(part_len(values, channels)) {
            let more = part.len() / (values.width().bytes() * channels);
            parts.clear();
            for value in self.planes.chunks(values.size) {
                parts.extend((values.padding() > 0).then(|| &ZEROS[..more]));
                parts.extend(value.iter().map(|plane| &plane[self.records..][..more]));
            }
            self.kernel.merge(&parts, part);
            self.records += more;
        }
    }
}
