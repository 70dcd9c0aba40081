//! The general compressors. Each gets the whole input in one call, reuses its contexts, and
//! writes and checks its format's checksum of the content.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use libz_sys as z;
use lz4_sys::*;
use openzl::OpenZl;
use zstd_sys::*;

use crate::Codec;

/// A compressor that writes into the caller's buffer. All calls panic on an error.
pub trait Compressor {
    /// The room that `encode` needs for so many bytes.
    fn bound(&mut self, len: usize) -> usize;
    /// Returns the length that it wrote.
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize;
    fn decode(&mut self, packed: &[u8], out: &mut [u8]);
}

/// Gives a compressor a buffer that only grows, so that no timed call clears memory.
pub struct Buffered<C> {
    compressor: C,
    packed: Vec<u8>,
    len: usize,
}

impl<C: Compressor> Buffered<C> {
    pub fn new(compressor: C) -> Self {
        Self { compressor, packed: Vec::new(), len: 0 }
    }

    pub fn decompress_into(&mut self, out: &mut [u8]) {
        self.compressor.decode(&self.packed[..self.len], out);
    }
}

impl<C: Compressor> Codec for Buffered<C> {
    fn compress(&mut self, data: &[u8]) -> usize {
        self.packed.resize(self.compressor.bound(data.len()).max(self.packed.len()), 0);
        self.len = self.compressor.encode(data, &mut self.packed);
        self.len
    }

    fn decompress(&mut self, out: &mut Vec<u8>) {
        self.decompress_into(out);
    }
}

impl Compressor for OpenZl {
    fn bound(&mut self, len: usize) -> usize {
        OpenZl::bound(len)
    }

    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        self.compress(data, out).expect("OpenZL takes any input")
    }

    fn decode(&mut self, packed: &[u8], out: &mut [u8]) {
        self.decompress(packed, out).expect("OpenZL reads its own output");
    }
}

pub struct Zstd {
    encoder: *mut ZSTD_CCtx,
    decoder: *mut ZSTD_DCtx,
}

impl Zstd {
    pub fn new(level: c_int) -> Self {
        use ZSTD_cParameter::{ZSTD_c_checksumFlag, ZSTD_c_compressionLevel};
        // SAFETY: the contexts are checked before use.
        unsafe {
            let (encoder, decoder) = (ZSTD_createCCtx(), ZSTD_createDCtx());
            assert!(!encoder.is_null() && !decoder.is_null(), "no memory");
            Self::value(ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, level));
            Self::value(ZSTD_CCtx_setParameter(encoder, ZSTD_c_checksumFlag, 1));
            Self { encoder, decoder }
        }
    }

    fn value(code: usize) -> usize {
        // SAFETY: this is only arithmetic.
        assert!(unsafe { ZSTD_isError(code) } == 0, "zstd reports an error");
        code
    }
}

impl Compressor for Zstd {
    fn bound(&mut self, len: usize) -> usize {
        // SAFETY: this is only arithmetic.
        unsafe { ZSTD_compressBound(len) }
    }

    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        let (to, from) = (out.as_mut_ptr().cast(), data.as_ptr().cast());
        // SAFETY: every buffer is passed with its own length.
        Self::value(unsafe { ZSTD_compress2(self.encoder, to, out.len(), from, data.len()) })
    }

    fn decode(&mut self, packed: &[u8], out: &mut [u8]) {
        let (to, from) = (out.as_mut_ptr().cast(), packed.as_ptr().cast());
        // SAFETY: every buffer is passed with its own length.
        Self::value(unsafe {
            ZSTD_decompressDCtx(self.decoder, to, out.len(), from, packed.len())
        });
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: the contexts are this value's own.
        unsafe {
            ZSTD_freeCCtx(self.encoder);
            ZSTD_freeDCtx(self.decoder);
        }
    }
}

pub struct Lz4 {
    encoder: LZ4FCompressionContext,
    decoder: LZ4FDecompressionContext,
}

impl Lz4 {
    /// The frames that the `lz4` command writes.
    const FRAME: LZ4FPreferences = LZ4FPreferences {
        frame_info: LZ4FFrameInfo {
            block_size_id: BlockSize::Max4MB,
            block_mode: BlockMode::Independent,
            content_checksum_flag: ContentChecksum::ChecksumEnabled,
            frame_type: FrameType::Frame,
            content_size: 0,
            dict_id: 0,
            block_checksum_flag: BlockChecksum::NoBlockChecksum,
        },
        compression_level: 1,
        auto_flush: 1,
        favor_dec_speed: 0,
        reserved: [0; 3],
    };
    const MAX_HEADER: usize = 19;

    pub fn new() -> Self {
        let (mut encoder, mut decoder) =
            (LZ4FCompressionContext(null_mut()), LZ4FDecompressionContext(null_mut()));
        // SAFETY: each call only fills in its context.
        unsafe {
            Self::value(LZ4F_createCompressionContext(&mut encoder, LZ4F_VERSION));
            Self::value(LZ4F_createDecompressionContext(&mut decoder, LZ4F_VERSION));
        }
        Self { encoder, decoder }
    }

    fn value(code: usize) -> usize {
        // SAFETY: this is only arithmetic.
        assert!(unsafe { LZ4F_isError(code) } == 0, "lz4 reports an error");
        code
    }
}

impl Compressor for Lz4 {
    fn bound(&mut self, len: usize) -> usize {
        // SAFETY: the call only reads the preferences.
        Self::MAX_HEADER + unsafe { LZ4F_compressBound(len, &Self::FRAME) }
    }

    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        let (encoder, to, room) = (self.encoder, out.as_mut_ptr(), out.len());
        // SAFETY: each call is given the room that those before it left.
        unsafe {
            let mut len = Self::value(LZ4F_compressBegin(encoder, to, room, &Self::FRAME));
            len += Self::value(LZ4F_compressUpdate(
                encoder,
                to.add(len),
                room - len,
                data.as_ptr(),
                data.len(),
                null(),
            ));
            len + Self::value(LZ4F_compressEnd(encoder, to.add(len), room - len, null()))
        }
    }

    fn decode(&mut self, packed: &[u8], out: &mut [u8]) {
        let (to, mut room, mut len) = (out.as_mut_ptr(), out.len(), packed.len());
        // SAFETY: every buffer is passed with its own length.
        let wanted = unsafe {
            LZ4F_decompress(self.decoder, to, &mut room, packed.as_ptr(), &mut len, null())
        };
        assert!(Self::value(wanted) == 0, "lz4 stopped before the checksum");
    }
}

impl Drop for Lz4 {
    fn drop(&mut self) {
        // SAFETY: the contexts are this value's own.
        unsafe {
            LZ4F_freeCompressionContext(self.encoder);
            LZ4F_freeDecompressionContext(self.decoder);
        }
    }
}

/// zlib's streams must not move, and Rust's type for them forbids the nulls that they start with.
type Stream = Box<MaybeUninit<z::z_stream>>;

pub struct Gzip {
    encoder: Stream,
    decoder: Stream,
}

impl Gzip {
    pub fn new(level: c_int) -> Self {
        /// A window of 32 KiB; 16 more asks for gzip's header and CRC.
        const WINDOW: c_int = 15 + 16;
        const DEFAULT_MEMORY: c_int = 8;
        let [mut encoder, mut decoder] = [(); 2].map(|()| Box::new(MaybeUninit::zeroed()));
        // SAFETY: a zeroed stream asks zlib for its own allocator.
        let codes = unsafe {
            let (version, size) = (z::zlibVersion(), size_of::<z::z_stream>() as c_int);
            [
                z::deflateInit2_(
                    encoder.as_mut_ptr(),
                    level,
                    z::Z_DEFLATED,
                    WINDOW,
                    DEFAULT_MEMORY,
                    z::Z_DEFAULT_STRATEGY,
                    version,
                    size,
                ),
                z::inflateInit2_(decoder.as_mut_ptr(), WINDOW, version, size),
            ]
        };
        assert_eq!(codes, [z::Z_OK; 2]);
        Self { encoder, decoder }
    }

    /// Runs one direction from start to end, and returns the length that it wrote.
    fn run(
        stream: &mut Stream,
        reset: unsafe extern "C" fn(z::z_streamp) -> c_int,
        work: unsafe extern "C" fn(z::z_streamp, c_int) -> c_int,
        from: &[u8],
        to: &mut [u8],
    ) -> usize {
        let len = |bytes: &[u8]| bytes.len().try_into().expect("zlib takes under 4 GiB a call");
        // SAFETY: `new` set the stream up, and every buffer is passed with its own length.
        unsafe {
            let stream = stream.assume_init_mut();
            assert_eq!(reset(stream), z::Z_OK);
            (stream.avail_in, stream.next_in) = (len(from), from.as_ptr().cast_mut());
            (stream.avail_out, stream.next_out) = (len(to), to.as_mut_ptr());
            assert_eq!(work(stream, z::Z_FINISH), z::Z_STREAM_END);
            stream.total_out as usize
        }
    }
}

impl Compressor for Gzip {
    fn bound(&mut self, len: usize) -> usize {
        /// zlib's own bound leaves room for its shorter wrapper only.
        const WRAPPER: usize = 18;
        // SAFETY: this is only arithmetic.
        WRAPPER + unsafe { z::compressBound(len as z::uLong) } as usize
    }

    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        Self::run(&mut self.encoder, z::deflateReset, z::deflate, data, out)
    }

    fn decode(&mut self, packed: &[u8], out: &mut [u8]) {
        Self::run(&mut self.decoder, z::inflateReset, z::inflate, packed, out);
    }
}

impl Drop for Gzip {
    fn drop(&mut self) {
        // SAFETY: `new` set both streams up.
        unsafe {
            z::deflateEnd(self.encoder.as_mut_ptr());
            z::inflateEnd(self.decoder.as_mut_ptr());
        }
    }
}
