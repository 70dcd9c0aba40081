//! A plain decoder, written from `docs/format.md` alone. It shares no code with `src/`, so where
//! the two agree, the document is right too. It follows the document's sections in order and
//! prefers clarity to speed.

type Result<T> = std::result::Result<T, &'static str>;

fn require(rule: bool, broken: &'static str) -> Result<()> {
    if rule { Ok(()) } else { Err(broken) }
}

// Conventions

const ROW: usize = 128;

fn take<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    input.split_off(..count).ok_or("too few bytes")
}

fn take_last<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    let start = input.len().checked_sub(count).ok_or("too few bytes for the lanes")?;
    let last = &input[start..];
    *input = &input[..start];
    Ok(last)
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Extends the CRC of some bytes by more of them. The CRC of nothing is 0.
fn crc(so_far: u32, bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    !bytes.iter().fold(!so_far, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

struct BitStream<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitStream<'a> {
    fn bit(&mut self) -> Result<usize> {
        let byte = self.bytes.get(self.position / 8).ok_or("too few bits")?;
        let bit = byte >> (7 - self.position % 8) & 1;
        self.position += 1;
        Ok(bit.into())
    }

    fn field(&mut self, bits: u32) -> Result<usize> {
        (0..bits).try_fold(0, |value, _| Ok(value << 1 | self.bit()?))
    }

    fn gamma(&mut self) -> Result<usize> {
        let mut k = 0;
        while self.bit()? == 0 {
            k += 1;
            require(k < 16, "gamma above 65,535")?;
        }
        Ok(1 << k | self.field(k)?)
    }

    /// Checks the padding, and returns the stream's bytes and those after it.
    fn end(mut self) -> Result<(&'a [u8], &'a [u8])> {
        while !self.position.is_multiple_of(8) {
            require(self.bit()? == 0, "padding is not zero")?;
        }
        Ok(self.bytes.split_at(self.position / 8))
    }
}

// Files and frames

/// Returns the data that `file` stands for, or a rule that it breaks.
pub fn decode(mut file: &[u8]) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    loop {
        frame(&mut file, &mut data)?;
        if file.iter().all(|&byte| byte == 0) {
            return Ok(data);
        }
    }
}

fn frame(file: &mut &[u8], data: &mut Vec<u8>) -> Result<()> {
    let header = take(file, 5)?;
    require(header[..4] == [0x89, 0x48, 0x55, 0x46], "wrong magic")?;
    require(header[4] == 1, "unknown version")?;
    let mut chain = crc(0, header);
    let mut offset = 0u64;

    while file.first() != Some(&0xFF) {
        let header = take(file, 14)?;
        chain = crc(chain, &header[..11]);
        require(number(&header[11..]) == u64::from(chain & 0xFF_FFFF), "wrong header check")?;
        let size = number(&header[1..4]) as usize;
        require((1..=1 << 20).contains(&size), "original size out of range")?;
        let payload = take(file, number(&header[4..7]) as usize)?;

        let (original, layout) = if header[0] == 0xE0 {
            require(payload.len() == size, "stored block of the wrong size")?;
            (payload.to_vec(), &[][..])
        } else {
            require((1..size).contains(&payload.len()), "payload size out of range")?;
            coded_payload(&Transform::new(header[0])?, size, payload)?
        };
        let checksum = [&offset.to_le_bytes(), &original[..], layout].into_iter().fold(0, crc);
        require(number(&header[7..11]) == checksum.into(), "wrong checksum")?;
        offset = offset.checked_add(size as u64).ok_or("frame too long")?;
        data.extend(original);
    }

    let marker = take(file, 13)?;
    require(number(&marker[1..9]) == offset, "wrong total")?;
    require(number(&marker[9..]) == crc(chain, &marker[..9]).into(), "wrong end marker check")
}

// Block kinds and transforms

struct Transform {
    filter: u8,
    big_endian: bool,
    e: usize,
    w: usize,
}

impl Transform {
    fn new(kind: u8) -> Result<Self> {
        let (filter, big_endian) = (kind >> 5, kind & 0x10 != 0);
        let (e, w) = (1 << (kind >> 2 & 3), 1 << (kind & 3));
        let sizes_fit = match filter {
            0 => e == 1,
            1 => e == w && e >= 2,
            2..=4 => e <= w,
            _ => false,
        };
        require(sizes_fit && !(e == 1 && big_endian), "reserved block kind")?;
        Ok(Self { filter, big_endian, e, w })
    }

    /// Turns the planes, laid end to end, back into groups: the encoder's steps 3, 2 and 1.
    fn undo(&self, planes: &[u8]) -> Vec<u8> {
        let Self { filter, big_endian, e, w } = *self;
        let n = planes.len() / w;
        let groups: Vec<u8> = (0..n * w).map(|i| planes[i % w * n + i / w]).collect();
        let mut x: Vec<u64> = groups.chunks(e).map(number).collect();

        // Bits above `8e` never reach the ones below, so dropping them at the end is enough.
        if filter == 1 {
            x.iter_mut().for_each(|v| *v = *v >> 1 | *v << (8 * e - 1));
        } else if filter >= 2 {
            x.iter_mut().for_each(|v| *v = if *v & 1 == 0 { *v / 2 } else { !(*v / 2) });
            for _ in 1..filter {
                for i in w / e..x.len() {
                    x[i] = x[i].wrapping_add(x[i - w / e]);
                }
            }
        }

        let byte = |v: u64, j| v.to_le_bytes()[if big_endian { e - 1 - j } else { j }];
        x.into_iter().flat_map(|v| (0..e).map(move |j| byte(v, j))).collect()
    }
}

// A coded payload

/// Returns the original bytes, and the layout for the checksum.
fn coded_payload<'a>(t: &Transform, size: usize, payload: &'a [u8]) -> Result<(Vec<u8>, &'a [u8])> {
    let mut bits = BitStream { bytes: payload, position: 0 };
    let head = bits.field(3)?;
    require(head < t.e, "head is not less than an element")?;
    require(head + t.w <= size, "block without a group")?;
    let (n, tail) = ((size - head) / t.w, (size - head) % t.w);
    let has_lanes = bits.bit()? == 1;
    let table_count = bits.gamma()? - 1;
    require(table_count <= 256, "too many tables")?;
    let tables = (0..table_count).map(|_| table(&mut bits)).collect::<Result<Vec<_>>>()?;
    let mut planes = vec![0; n * t.w];
    let segments = segments(&mut bits, planes.chunks_mut(n), &tables)?;
    let (layout, mut rest) = bits.end()?;

    let (head, tail) = (take(&mut rest, head)?, take(&mut rest, tail)?);
    let mut huffman = Vec::new();
    for (segment, bytes) in segments {
        match segment {
            Segment::Stored => bytes.copy_from_slice(take(&mut rest, bytes.len())?),
            Segment::Run(byte) => bytes.fill(byte),
            Segment::Huffman(code) => huffman.push((code, bytes)),
        }
    }

    // The plain words come first, so that what they leave must be exactly the lanes' part.
    let mut bits = BitStream { bytes: rest, position: 0 };
    let mut rows = Vec::new();
    for (code, bytes) in huffman {
        let (in_lanes, plain) =
            bytes.split_at_mut(if has_lanes { bytes.len() / ROW * ROW } else { 0 });
        rows.extend(in_lanes.chunks_mut(ROW).map(|row| (code, row)));
        for byte in plain {
            *byte = code.symbol(|| bits.bit())?;
        }
    }
    let (_, mut rest) = bits.end()?;
    if has_lanes {
        lanes(&mut rest, rows)?;
    }
    require(rest.is_empty(), "unused bytes in the payload")?;
    Ok(([head, &t.undo(&planes), tail].concat(), layout))
}

// Layout

enum Segment<'a> {
    Stored,
    Run(u8),
    Huffman(&'a Code),
}

/// Pairs each segment with the part of its plane that it is to fill.
fn segments<'a>(
    bits: &mut BitStream,
    planes: impl Iterator<Item = &'a mut [u8]>,
    tables: &'a [Code],
) -> Result<Vec<(Segment<'a>, &'a mut [u8])>> {
    let mut segments = Vec::new();
    for mut plane in planes {
        while !plane.is_empty() {
            let rows = bits.gamma()?;
            require(rows <= plane.len().div_ceil(ROW), "segment longer than its plane")?;
            let segment = if bits.bit()? == 1 {
                let index = bits.field(tables.len().next_power_of_two().ilog2())?;
                Segment::Huffman(tables.get(index).ok_or("no such table")?)
            } else if bits.bit()? == 1 {
                Segment::Run(bits.field(8)? as u8)
            } else {
                Segment::Stored
            };
            let (bytes, rest) = plane.split_at_mut(plane.len().min(rows * ROW));
            segments.push((segment, bytes));
            plane = rest;
        }
    }
    Ok(segments)
}

// Tables

fn table(bits: &mut BitStream) -> Result<Code> {
    let mut values = Vec::new();
    let (mut start, mut has_code) = (0, bits.bit()? == 1);
    while start < 256 {
        let end = start + bits.gamma()?;
        require(end <= 256, "runs add up to more than 256")?;
        if has_code {
            values.extend(start..end);
        }
        (start, has_code) = (end, !has_code);
    }
    let inner = Code::new(1..=11, || bits.field(3))?;
    Code::new(values, || Ok(inner.symbol(|| bits.bit())?.into()))
}

/// A canonical code: for each length, its symbols in rising order.
struct Code([Vec<u8>; 12]);

impl Code {
    fn new(
        symbols: impl IntoIterator<Item = usize>,
        mut next_length: impl FnMut() -> Result<usize>,
    ) -> Result<Self> {
        let mut by_length: [Vec<u8>; 12] = Default::default();
        for symbol in symbols {
            by_length[next_length()?].push(symbol as u8);
        }
        let sum: usize = (1..=11).map(|length| by_length[length].len() << (11 - length)).sum();
        require(sum == 1 << 11, "code is not complete")?;
        Ok(Self(by_length))
    }

    /// Reads one word. The words of a length are consecutive numbers, starting at `first`.
    fn symbol(&self, mut next_bit: impl FnMut() -> Result<usize>) -> Result<u8> {
        let (mut word, mut first) = (0, 0);
        for symbols in &self.0[1..] {
            word = word << 1 | next_bit()?;
            if let Some(&symbol) = symbols.get(word - first) {
                return Ok(symbol);
            }
            first = (first + symbols.len()) << 1;
        }
        Err("code is not complete")
    }
}

// Lanes

/// Fills `rows`, taking the lane states and then the lane words off the end of `stack`.
fn lanes(stack: &mut &[u8], rows: Vec<(&Code, &mut [u8])>) -> Result<()> {
    let (vs, us) = take_last(stack, 576)?.split_at(ROW * 4);
    // A queue is the low `length` bits of `v`. The bits above them are kept at zero.
    let mut queues = Vec::new();
    for (lane, v) in vs.chunks(4).map(number).enumerate() {
        let length = 32 - (us[lane / 2] >> (lane % 2 * 4) & 15);
        require(v >> length == 0, "lane state has bits above its queue")?;
        queues.push((v, length));
    }

    for (code, row) in rows {
        for (byte, (v, length)) in row.iter_mut().zip(&mut queues).rev() {
            // A queue has at least 17 bits and a word at most 11, so it cannot run dry.
            *byte = code.symbol(|| {
                *length -= 1;
                Ok((*v >> *length & 1) as usize)
            })?;
            *v &= (1 << *length) - 1;
            if *length <= 16 {
                *v = *v << 16 | number(take_last(stack, 2)?);
                *length += 16;
            }
        }
    }
    require(queues.iter().all(|&queue| queue == (0, 17)), "lane does not end with 17 zero bits")
}
