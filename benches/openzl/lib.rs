//! OpenZL's public calls, for the `memory` benchmark and the `openzl-lz` filter.

use std::ffi::c_int;

use anyhow::{Result, ensure};
use openzl_sys::*;

/// Fails if the peers' C code was compiled without the flags of `.cargo/config.toml`.
pub fn check_build() -> Result<()> {
    ensure!(
        option_env!("CFLAGS").is_some_and(|flags| flags.contains("-DNDEBUG")),
        "this build slows the peers down: run cargo in benches/, with no CFLAGS set"
    );
    Ok(())
}

/// A type of number, as far as OpenZL can be told it.
#[derive(Clone, Copy)]
pub struct Element(ZL_NodeID);

impl Element {
    /// None for a width that OpenZL has no numbers of.
    pub fn new(bytes: usize, is_big_endian: bool) -> Option<Self> {
        let nid = match (bytes, is_big_endian) {
            (1, _) => ZL_StandardNodeID_convert_serial_to_num8,
            (2, false) => ZL_StandardNodeID_convert_serial_to_num_le16,
            (4, false) => ZL_StandardNodeID_convert_serial_to_num_le32,
            (8, false) => ZL_StandardNodeID_convert_serial_to_num_le64,
            (2, true) => ZL_StandardNodeID_convert_serial_to_num_be16,
            (4, true) => ZL_StandardNodeID_convert_serial_to_num_be32,
            (8, true) => ZL_StandardNodeID_convert_serial_to_num_be64,
            _ => return None,
        };
        Some(Self(ZL_NodeID { nid }))
    }
}

/// How OpenZL is to treat its input.
#[derive(Clone, Copy)]
pub enum Graph {
    /// `ZL_GRAPH_LZ`
    Lz,
    /// `ZL_GRAPH_NUMERIC`, the selector for numbers.
    Numbers(Element),
}

/// Contexts for both directions, which are reused from call to call.
pub struct OpenZl {
    compressor: *mut ZL_Compressor,
    encoder: *mut ZL_CCtx,
    decoder: *mut ZL_DCtx,
}

fn value(report: ZL_Report) -> Result<usize> {
    // SAFETY: both calls only read the report.
    unsafe {
        ensure!(ZL_isError(report) == 0, "OpenZL reports an error");
        Ok(ZL_validResult(report))
    }
}

impl OpenZl {
    pub fn new(graph: Graph, level: c_int) -> Result<Self> {
        let parameters = [
            (ZL_CParam_stickyParameters, 1),
            (ZL_CParam_formatVersion, ZL_MAX_FORMAT_VERSION as c_int),
            (ZL_CParam_compressionLevel, level),
            // One checksum, as the others have. By default OpenZL pays for two.
            (ZL_CParam_contentChecksum, ZL_TernaryParam_enable as c_int),
            (ZL_CParam_compressedChecksum, ZL_TernaryParam_disable as c_int),
        ];
        // SAFETY: the contexts are checked before use, and the compressor lives as long as the
        // encoder that refers to it.
        unsafe {
            let (compressor, encoder, decoder) =
                (ZL_Compressor_create(), ZL_CCtx_create(), ZL_DCtx_create());
            let this = Self { compressor, encoder, decoder };
            ensure!(!compressor.is_null() && !encoder.is_null() && !decoder.is_null(), "no memory");
            let start = match graph {
                Graph::Lz => ZL_GraphID { gid: ZL_StandardGraphID_lz },
                Graph::Numbers(Element(node)) => {
                    let selector = ZL_GraphID { gid: ZL_StandardGraphID_select_numeric };
                    ZL_Compressor_registerStaticGraph_fromNode1o(compressor, node, selector)
                }
            };
            value(ZL_Compressor_selectStartingGraphID(compressor, start))?;
            value(ZL_CCtx_refCompressor(encoder, compressor))?;
            for (parameter, setting) in parameters {
                value(ZL_CCtx_setParameter(encoder, parameter, setting))?;
            }
            Ok(this)
        }
    }

    /// The room that `compress` needs for so many bytes.
    pub fn bound(len: usize) -> usize {
        // SAFETY: this is only arithmetic.
        unsafe { ZL_compressBound(len) }
    }

    /// Returns the length of the frame that it wrote.
    pub fn compress(&mut self, data: &[u8], out: &mut [u8]) -> Result<usize> {
        let (to, from) = (out.as_mut_ptr().cast(), data.as_ptr().cast());
        // SAFETY: every buffer is passed with its own length.
        value(unsafe { ZL_CCtx_compress(self.encoder, to, out.len(), from, data.len()) })
    }

    /// Returns the length of the data that it wrote.
    pub fn decompress(&mut self, frame: &[u8], out: &mut [u8]) -> Result<usize> {
        let (to, from) = (out.as_mut_ptr().cast(), frame.as_ptr().cast());
        // SAFETY: every buffer is passed with its own length.
        value(unsafe { ZL_DCtx_decompress(self.decoder, to, out.len(), from, frame.len()) })
    }
}

impl Drop for OpenZl {
    fn drop(&mut self) {
        // SAFETY: each context is this value's own, or null, which these calls allow.
        unsafe {
            ZL_DCtx_free(self.decoder);
            ZL_CCtx_free(self.encoder);
            ZL_Compressor_free(self.compressor);
        }
    }
}
