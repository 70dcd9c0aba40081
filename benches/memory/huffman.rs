//! zstd's huff0 and OpenZL's PivCo-Huffman, through their internal entry points.
//!
//! Both get a new table every 128 KiB, huff0's largest block. Neither computes a
//! checksum or a container, and PivCo's table is not counted in its size.

use std::ffi::{c_int, c_uint, c_void};

use {openzl_sys as _, zstd_sys as _};

use crate::Codec;

const BLOCK: usize = 128 << 10;
const MAX_LEN: c_uint = 11;
const USE_BMI2: c_int = cfg!(target_arch = "x86_64") as c_int;
const PIVCO_SUB_BLOCK: usize = 32 << 10;
const SCRATCH_BYTES: usize = 1 << 20;

#[rustfmt::skip]
unsafe extern "C" {
    fn HUF_compress4X_repeat(
        to: *mut u8, capacity: usize, from: *const u8, len: usize, max_symbol: c_uint,
        max_len: c_uint, scratch: *mut u64, scratch_bytes: usize, table: *mut u64,
        repeat: *mut c_int, flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32, to: *mut u8, len: usize, from: *const u8, from_len: usize,
        scratch: *mut u64, scratch_bytes: usize, flags: c_int,
    ) -> usize;
    fn ZL_Histogram_count(
        counts: *mut u32, max_symbol: *mut c_uint, distinct: *mut c_uint, from: *const u8,
        len: usize, width: usize,
    ) -> u32;
    fn ZS_HUF_buildCTable(table: *mut u64, counts: *const u32, max_symbol: u32, max_len: u32) -> usize;
    fn ZS_HUF_getNbBitsFromCTable(table: *const u64, symbol: u32) -> u32;
    fn ZL_PivCoHuffman_encode(
        to: *mut u8, capacity: usize, scratch: *mut u8, scratch_bytes: usize, weights: *const u8,
        weight_count: usize, longest: c_int, from: *const u8, len: usize, sub_block: usize,
        kernel: *const c_void,
    ) -> usize;
    fn ZL_PivCoHuffman_decode(
        to: *mut u8, len: usize, scratch: *mut u8, scratch_bytes: usize, weights: *const u8,
        weight_count: usize, from: *const u8, from_len: usize, sub_block: usize,
        kernel: *const c_void,
    ) -> bool;
}

/// How a block was kept. The peers leave runs and incompressible blocks to their caller.
#[derive(Clone, Copy)]
enum Kept<T> {
    Stored,
    Run,
    Coded(T),
}

/// A coder of single blocks. `Table` is what it needs beside the coded bytes.
pub trait BlockCoder {
    type Table: Copy;
    /// The table and the coded length, for a block of two or more distinct bytes.
    fn encode(&mut self, block: &[u8], out: &mut [u8]) -> Option<(Self::Table, usize)>;
    fn decode(&mut self, table: &Self::Table, coded: &[u8], block: &mut [u8]);
}

/// Applies a block coder to a whole input, with the coded blocks end to end.
pub struct Blockwise<C: BlockCoder> {
    coder: C,
    packed: Vec<u8>,
    blocks: Vec<(Kept<C::Table>, usize)>,
}

impl<C: BlockCoder> Blockwise<C> {
    pub fn new(coder: C) -> Self {
        Self { coder, packed: Vec::new(), blocks: Vec::new() }
    }
}

impl<C: BlockCoder> Codec for Blockwise<C> {
    fn compress(&mut self, data: &[u8]) -> usize {
        self.packed.resize(data.len() + 2 * BLOCK, 0);
        self.blocks.clear();
        let mut size = 0;
        for block in data.chunks(BLOCK) {
            let out = &mut self.packed[size..][..2 * BLOCK];
            let (kept, len) = if block.iter().all(|&byte| byte == block[0]) {
                out[0] = block[0];
                (Kept::Run, 1)
            } else if let Some((table, len)) =
                self.coder.encode(block, out).filter(|(_, len)| *len < block.len())
            {
                (Kept::Coded(table), len)
            } else {
                out[..block.len()].copy_from_slice(block);
                (Kept::Stored, block.len())
            };
            self.blocks.push((kept, len));
            size += len;
        }
        size
    }

    fn decompress(&mut self, out: &mut Vec<u8>) {
        let mut rest = &self.packed[..];
        for (block, (kept, len)) in out.chunks_mut(BLOCK).zip(&self.blocks) {
            let coded = rest.split_off(..*len).expect("what was written");
            match kept {
                Kept::Stored => block.copy_from_slice(coded),
                Kept::Run => block.fill(coded[0]),
                Kept::Coded(table) => self.coder.decode(table, coded, block),
            }
        }
    }
}

pub struct Huff0 {
    scratch: Vec<u64>,
    decode_table: Vec<u32>,
}

impl Huff0 {
    pub fn new() -> Self {
        Self { scratch: vec![0; 2048], decode_table: vec![0; 1 + (1 << 12)] }
    }
}

impl BlockCoder for Huff0 {
    type Table = ();

    fn encode(&mut self, block: &[u8], out: &mut [u8]) -> Option<((), usize)> {
        let (mut table, mut repeat) = ([0; 258], 0);
        // SAFETY: every buffer is passed with its own length; the table holds 256 symbols.
        let len = unsafe {
            HUF_compress4X_repeat(
                out.as_mut_ptr(),
                out.len(),
                block.as_ptr(),
                block.len(),
                255,
                MAX_LEN,
                self.scratch.as_mut_ptr(),
                8 * self.scratch.len(),
                table.as_mut_ptr(),
                &mut repeat,
                USE_BMI2,
            )
        };
        (len > 1).then_some(((), len))
    }

    fn decode(&mut self, (): &(), coded: &[u8], block: &mut [u8]) {
        // The first cell tells huff0 that the table has room for 12 bits, as in zstd.
        self.decode_table[0] = 12 * 0x0100_0001;
        // SAFETY: every buffer is passed with its own length.
        unsafe {
            HUF_decompress4X_hufOnly_wksp(
                self.decode_table.as_mut_ptr(),
                block.as_mut_ptr(),
                block.len(),
                coded.as_ptr(),
                coded.len(),
                self.scratch.as_mut_ptr(),
                8 * self.scratch.len(),
                USE_BMI2,
            );
        }
    }
}

pub struct PivCo {
    /// The encoding and the decoding kernel.
    kernels: [*const c_void; 2],
    scratch: Vec<u8>,
}

impl PivCo {
    /// PivCo with the instruction set of this huff kernel, if it has one to match.
    #[cfg(target_arch = "x86_64")]
    pub fn matching(kernel: huff::Kernel) -> Option<Self> {
        unsafe extern "C" {
            static ZL_PivCoHuffmanEncode_avx2: c_void;
            static ZL_PivCoHuffmanDecode_avx2: c_void;
            static ZL_PivCoHuffmanEncode_avx512: c_void;
            static ZL_PivCoHuffmanDecode_avx512: c_void;
        }
        let kernels = match kernel.name() {
            "avx2" => {
                [&raw const ZL_PivCoHuffmanEncode_avx2, &raw const ZL_PivCoHuffmanDecode_avx2]
            }
            "avx512" => {
                [&raw const ZL_PivCoHuffmanEncode_avx512, &raw const ZL_PivCoHuffmanDecode_avx512]
            }
            _ => return None,
        };
        Some(Self { kernels, scratch: vec![0; SCRATCH_BYTES] })
    }

    /// Elsewhere, a null kernel lets PivCo choose.
    #[cfg(not(target_arch = "x86_64"))]
    pub fn matching(kernel: huff::Kernel) -> Option<Self> {
        (kernel.name() != "portable")
            .then(|| Self { kernels: [std::ptr::null(); 2], scratch: vec![0; SCRATCH_BYTES] })
    }
}

impl BlockCoder for PivCo {
    /// Per byte value, how much shorter than the longest its code is, plus one.
    type Table = [u8; 256];

    fn encode(&mut self, block: &[u8], out: &mut [u8]) -> Option<([u8; 256], usize)> {
        let (mut counts, mut max_symbol, mut distinct, mut table) = ([0; 256], 255, 0, [0; 258]);
        // SAFETY: the counts and the table hold 256 symbols; the block comes with its length.
        let lengths: [u8; 256] = unsafe {
            ZL_Histogram_count(
                counts.as_mut_ptr(),
                &mut max_symbol,
                &mut distinct,
                block.as_ptr(),
                block.len(),
                1,
            );
            ZS_HUF_buildCTable(table.as_mut_ptr(), counts.as_ptr(), max_symbol, MAX_LEN);
            std::array::from_fn(|symbol| match counts[symbol] {
                0 => 0,
                _ => ZS_HUF_getNbBitsFromCTable(table.as_ptr(), symbol as u32) as u8,
            })
        };
        let longest = lengths.into_iter().max()?;
        let weights = lengths.map(|length| if length == 0 { 0 } else { longest + 1 - length });
        // SAFETY: every buffer is passed with its own length, and the CPU has the kernel.
        let len = unsafe {
            ZL_PivCoHuffman_encode(
                out.as_mut_ptr(),
                out.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                weights.as_ptr(),
                256,
                longest.into(),
                block.as_ptr(),
                block.len(),
                PIVCO_SUB_BLOCK,
                self.kernels[0],
            )
        };
        Some((weights, len))
    }

    fn decode(&mut self, weights: &[u8; 256], coded: &[u8], block: &mut [u8]) {
        // SAFETY: every buffer is passed with its own length, and the CPU has the kernel.
        unsafe {
            ZL_PivCoHuffman_decode(
                block.as_mut_ptr(),
                block.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                weights.as_ptr(),
                256,
                coded.as_ptr(),
                coded.len(),
                PIVCO_SUB_BLOCK,
                self.kernels[1],
            );
        }
    }
}
