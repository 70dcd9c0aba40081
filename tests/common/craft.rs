//! A naive encoder that writes what huff's own would not: any transform on any data,
//! lanes in a tiny block, and broken rules under valid checksums.

use super::Rng;

pub const STORED: u8 = 0xE0;

/// The bytes of a frame so far, and those that its chain covers.
pub struct Frame {
    bytes: Vec<u8>,
    chain: crc32fast::Hasher,
    len: u64,
}

impl Frame {
    pub fn new() -> Self {
        let mut frame = Self { bytes: Vec::new(), chain: crc32fast::Hasher::new(), len: 0 };
        frame.header(b"\x89HUF\x01", 0);
        frame
    }

    fn header(&mut self, fields: &[u8], check_len: usize) {
        self.chain.update(fields);
        self.bytes.extend(fields);
        self.bytes.extend(&self.chain.clone().finalize().to_le_bytes()[..check_len]);
    }

    /// A block with a valid header check, whatever its fields say.
    pub fn raw(mut self, kind: u8, sizes: [usize; 2], checksum: u32, payload: &[u8]) -> Self {
        let [original, packed] = sizes.map(usize::to_le_bytes);
        self.header(&[&[kind], &original[..3], &packed[..3], &checksum.to_le_bytes()].concat(), 3);
        self.bytes.extend(payload);
        self.len += sizes[0] as u64;
        self
    }

    /// A block with a valid checksum for `data`.
    pub fn block(self, kind: u8, data: &[u8], layout: &[u8], rest: &[u8]) -> Self {
        let checksum = crc32fast::hash(&[&self.len.to_le_bytes(), data, layout].concat());
        self.raw(kind, [data.len(), layout.len() + rest.len()], checksum, &[layout, rest].concat())
    }

    pub fn coded(self, block: &Coded) -> Self {
        let (layout, rest) = block.payload();
        self.block(block.kind, &block.data, &layout, &rest)
    }

    pub fn end(mut self) -> Vec<u8> {
        self.header(&[&[0xFF][..], &self.len.to_le_bytes()].concat(), 4);
        self.bytes
    }
}

#[derive(Default)]
pub struct Bits(pub Vec<bool>);

impl Bits {
    pub fn put(&mut self, value: usize, width: u32) -> &mut Self {
        self.0.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
        self
    }

    pub fn gamma(&mut self, number: usize) -> &mut Self {
        self.put(number, 2 * number.ilog2() + 1)
    }

    /// Writes any lengths up to 11, complete or not.
    pub fn table(&mut self, lengths: &Lengths) -> &mut Self {
        const INNER: [u8; 11] = [3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4];
        self.put((lengths[0] > 0).into(), 1);
        for run in lengths.chunk_by(|a, b| (*a > 0) == (*b > 0)) {
            self.gamma(run.len());
        }
        for length in INNER {
            self.put(length.into(), 3);
        }
        let inner = words(&INNER);
        lengths
            .iter()
            .filter(|&&length| length > 0)
            .for_each(|&length| self.0.extend(&inner[usize::from(length) - 1]));
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.chunks(8).map(|bits| (number(bits) << (8 - bits.len())) as u8).collect()
    }
}

pub(super) fn number(bits: &[bool]) -> u32 {
    bits.iter().fold(0, |number, &bit| number << 1 | u32::from(bit))
}

pub(super) fn words(lengths: &[u8]) -> Vec<Vec<bool>> {
    huff::code::canonical_code(lengths).unwrap().iter().map(|word| word.bits().collect()).collect()
}

pub type Lengths = [u8; 256];

/// Codes for all 256 values in which zero takes one bit: one of depth 9, one of depth 11.
pub fn universal_table(index: usize) -> Lengths {
    let (mut lengths, short) = if index.is_multiple_of(2) {
        ([9; 256], &[1, 8][..])
    } else {
        ([11; 256], &[1, 2, 3, 10, 10, 10][..])
    };
    lengths[..short.len()].copy_from_slice(short);
    lengths
}

/// Mostly zeros, which stay compressible under every transform.
pub fn sparse(len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut data) = (Rng(seed), vec![0; len]);
    for at in (0..len / 120)
        .map(|_| rng.below(len / 2))
        .collect::<Vec<_>>()
        .into_iter()
        .chain([0, len - 1])
    {
        data[at] = rng.next() as u8;
    }
    data
}

/// The 58 kinds that name a transform.
pub fn coded_kinds() -> impl Iterator<Item = u8> {
    (0..0xA0).filter(|kind| {
        let (filter, is_big_endian, element, width) =
            (kind >> 5, kind & 16 != 0, kind >> 2 & 3, kind & 3);
        let fits = match filter {
            0 => element == 0,
            1 => element == width && width > 0,
            _ => element <= width,
        };
        fits && (element > 0 || !is_big_endian)
    })
}

pub struct Coded {
    pub kind: u8,
    pub head: usize,
    pub has_lanes: bool,
    pub table_count: usize,
    pub data: Vec<u8>,
}

impl Coded {
    /// A small block with the longest head, a tail, and every kind of segment.
    pub fn sample(kind: u8, has_lanes: bool) -> Self {
        let head = (1 << (kind >> 2 & 3)) - 1;
        Self {
            kind,
            head,
            has_lanes,
            table_count: 2,
            data: sparse(head + 2400 + (1 << (kind & 3)) - 1, kind.into()),
        }
    }

    fn planes(&self) -> Vec<Vec<u8>> {
        let (filter, size, width) =
            (self.kind >> 5, 1usize << (self.kind >> 2 & 3), 1usize << (self.kind & 3));
        let body =
            self.data[self.head..].chunks_exact(width).flatten().copied().collect::<Vec<_>>();
        let (bits, stride) = (8 * size, width / size);
        let read = |bytes: &[u8]| {
            let value = bytes.iter().fold(0u64, |value, &byte| value << 8 | u64::from(byte));
            if self.kind & 16 != 0 { value } else { value.swap_bytes() >> (64 - bits) }
        };
        let mut values: Vec<_> = body.chunks(size).map(read).collect();
        for _ in 1..filter {
            (stride..values.len())
                .rev()
                .for_each(|i| values[i] = values[i].wrapping_sub(values[i - stride]));
        }
        let finish = |value: u64| match filter {
            0 => value,
            1 => value << 1 | value >> (bits - 1),
            _ => value << 1 ^ (value >> (bits - 1) & 1).wrapping_neg(),
        };
        let bytes: Vec<_> = values
            .into_iter()
            .flat_map(|value| finish(value).to_le_bytes().into_iter().take(size))
            .collect();
        (0..width).map(|plane| bytes.iter().copied().skip(plane).step_by(width).collect()).collect()
    }

    /// The layout, and the rest of the payload.
    pub fn payload(&self) -> (Vec<u8>, Vec<u8>) {
        let (mut layout, mut plain, mut rows) = (Bits::default(), Bits::default(), Vec::new());
        layout.put(self.head, 3).put(self.has_lanes.into(), 1).gamma(self.table_count + 1);
        for index in 0..self.table_count {
            layout.table(&universal_table(index));
        }
        let codes = [0, 1].map(|index| words(&universal_table(index)));
        let planes = self.planes();
        let mut literals =
            [&self.data[..self.head], &self.data[self.head + planes.concat().len()..]].concat();
        for (index, segment) in planes.iter().flat_map(|plane| plane.chunks(128)).enumerate() {
            layout.gamma(1);
            if index == 1 {
                layout.put(0b00, 2);
                literals.extend(segment);
            } else if index % 4 != 0 && segment.iter().all(|&byte| byte == segment[0]) {
                layout.put(0b01, 2).put(segment[0].into(), 8);
            } else {
                let table = index / 2 % self.table_count;
                layout.put(1, 1).put(table, self.table_count.next_power_of_two().ilog2());
                let row: Vec<_> =
                    segment.iter().map(|&byte| &codes[table % 2][usize::from(byte)]).collect();
                match self.has_lanes && row.len() == 128 {
                    true => rows.push(row),
                    false => plain.0.extend(row.into_iter().flatten()),
                }
            }
        }
        let lanes = if self.has_lanes { lanes(&rows) } else { Vec::new() };
        (layout.bytes(), [literals, plain.bytes(), lanes].concat())
    }
}

/// The lane words and states, found by acting out the decoder.
fn lanes(rows: &[Vec<&Vec<bool>>]) -> Vec<u8> {
    let stream = |lane: usize| {
        rows.iter().flat_map(|row| row[lane].clone()).chain([false; 17]).collect::<Vec<_>>()
    };
    let streams: Vec<_> = (0..128).map(stream).collect();
    let first: Vec<_> = streams.iter().map(|bits| 17 + (bits.len() - 17) % 16).collect();
    let (mut given, mut queued, mut taken) = (first.clone(), first.clone(), Vec::new());
    for (row, lane) in rows.iter().flat_map(|row| (0..128).rev().map(move |lane| (row, lane))) {
        queued[lane] -= row[lane].len();
        if queued[lane] <= 16 {
            taken.push(number(&streams[lane][given[lane]..][..16]) as u16);
            given[lane] += 16;
            queued[lane] += 16;
        }
    }
    let values = (0..128).flat_map(|lane| number(&streams[lane][..first[lane]]).to_le_bytes());
    let nibbles = first.chunks(2).map(|pair| ((32 - pair[0]) | (32 - pair[1]) << 4) as u8);
    taken.iter().rev().flat_map(|word| word.to_le_bytes()).chain(values).chain(nibbles).collect()
}
