//! OpenZL's selector for numbers, which is told the type in a .npy file's header.
//!
//! It gets the values alone: the header counts for nothing in its size.

use anyhow::Result;
use openzl::{Element, Graph, OpenZl};

use crate::Codec;
use crate::general::Buffered;

pub struct Numbers {
    header: Vec<u8>,
    codec: Buffered<OpenZl>,
}

/// The header and the type, if this is a .npy file of plain numbers: not of records, say.
fn read_header(file: &[u8]) -> Option<(&[u8], Element)> {
    // NumPy writes later versions only for records.
    let (len, rest) = file.strip_prefix(b"\x93NUMPY\x01\x00")?.split_first_chunk()?;
    let (text, values) = rest.split_at_checked(u16::from_le_bytes(*len).into())?;
    let (_, description) = str::from_utf8(text).ok()?.split_once("'descr': '")?;
    let &[order, b'b' | b'i' | b'u' | b'f', digit @ b'1'..=b'8', b'\'', ..] =
        description.as_bytes()
    else {
        return None;
    };
    let bytes = usize::from(digit - b'0');
    let element = Element::new(bytes, order == b'>')?;
    (values.len() % bytes == 0).then_some((&file[..file.len() - values.len()], element))
}

impl Numbers {
    /// A contender for the whole of this file, if it is one that OpenZL can be told about.
    pub fn for_file(file: &[u8], level: i32) -> Result<Option<Self>> {
        let Some((header, element)) = read_header(file) else { return Ok(None) };
        let codec = Buffered::new(OpenZl::new(Graph::Numbers(element), level)?);
        Ok(Some(Self { header: header.to_vec(), codec }))
    }
}

impl Codec for Numbers {
    fn compress(&mut self, data: &[u8]) -> usize {
        self.codec.compress(&data[self.header.len()..])
    }

    fn decompress(&mut self, out: &mut Vec<u8>) {
        let (header, values) = out.split_at_mut(self.header.len());
        header.copy_from_slice(&self.header);
        self.codec.decompress_into(values);
    }
}
