//! Every contender, by name.

use anyhow::{Result, bail};
use huff::{Kernel, Level, Options};
use openzl::{Graph, OpenZl};

use crate::general::{Buffered, Gzip, Lz4, Zstd};
use crate::huffman::{Blockwise, Huff0, PivCo};
use crate::numbers::Numbers;
use crate::{Codec, Contender};

/// Who runs unless others are named.
pub const USUAL: &str = "zstd -3,zstd -1,zstd -9,OpenZL LZ -1,OpenZL LZ -3,lz4,gzip -6,\
                         huff --fast,huff,huff --best";

const LEVELS: [(&str, Level); 4] = [
    ("huff", Level::Default),
    ("huff --fast", Level::Fast),
    ("huff --best", Level::Best),
    ("huff --huffman", Level::HuffmanOnly),
];

struct Huff {
    options: Options,
    packed: Vec<u8>,
}

impl Codec for Huff {
    fn compress(&mut self, data: &[u8]) -> usize {
        huff::compress_into(data, &mut self.packed, self.options);
        self.packed.len()
    }

    fn decompress(&mut self, out: &mut Vec<u8>) {
        huff::decompress_into(&self.packed, out, out.len(), self.options)
            .expect("huff reads its own output");
    }
}

/// A name, and its codec unless that does not apply to the file.
type Entry = (String, Option<Box<dyn Codec>>);

fn entry(name: impl Into<String>, codec: impl Codec + 'static) -> Entry {
    (name.into(), Some(Box::new(codec)))
}

fn all(file: &[u8]) -> Result<Vec<Entry>> {
    let mut all = Vec::new();
    for (name, level) in LEVELS {
        let (options, huff) =
            (Options::new().level(level), |options| Huff { options, packed: Vec::new() });
        all.push(entry(name, huff(options)));
        for kernel in Kernel::available() {
            all.push(entry(format!("{name} {kernel}"), huff(options.kernel(kernel))));
        }
    }
    all.push(entry("huff0", Blockwise::new(Huff0::new())));
    for kernel in Kernel::available() {
        if let Some(pivco) = PivCo::matching(kernel) {
            all.push(entry(format!("PivCo {kernel}"), Blockwise::new(pivco)));
        }
    }
    for level in [1, 3, 9] {
        all.push(entry(format!("zstd -{level}"), Buffered::new(Zstd::new(level))));
    }
    for level in [1, 3] {
        let codec = Buffered::new(OpenZl::new(Graph::Lz, level)?);
        all.push(entry(format!("OpenZL LZ -{level}"), codec));
    }
    // 6 is OpenZL's default. From 7 on, a trained model picks the steps.
    for level in [6, 7] {
        let codec = Numbers::for_file(file, level)?.map(|codec| Box::new(codec) as _);
        all.push((format!("OpenZL numbers -{level}"), codec));
    }
    all.push(entry("lz4", Buffered::new(Lz4::new())));
    all.push(entry("gzip -6", Buffered::new(Gzip::new(6))));
    Ok(all)
}

pub fn names() -> Result<Vec<String>> {
    Ok(all(&[])?.into_iter().map(|(name, _)| name).collect())
}

/// Those of the named that apply to this file, in the order of their names.
pub fn named(names: &[String], file: &[u8]) -> Result<Vec<Contender>> {
    let (mut all, mut chosen) = (all(file)?, Vec::new());
    for name in names {
        let Some((_, codec)) = all.iter_mut().find(|(known, _)| known == name) else {
            bail!("no contender is called '{name}' on this CPU; --list gives the names");
        };
        chosen.extend(codec.take().map(|codec| (name.clone(), codec)));
    }
    Ok(chosen)
}
