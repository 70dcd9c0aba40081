//! Byte planes for any vector type `V`, from its way to zip and unzip two vectors.
//!
//! Each round of unzipping doubles the number of planes. Both functions leave the
//! groups that do not fill a vector, and return how many they did.

/// `unzip` returns the even bytes of two vectors, and the odd ones.
#[inline(always)]
pub(super) fn split<V: Copy, const W: usize>(
    groups: &[[u8; W]],
    planes: &mut [&mut [u8]; W],
    load: impl Fn(&[u8]) -> V,
    store: impl Fn(&mut [u8], V),
    unzip: impl Fn(V, V) -> (V, V),
) -> usize {
    let size = size_of::<V>();
    for (index, batch) in groups.chunks_exact(size).enumerate() {
        let bytes = batch.as_flattened();
        let mut vectors = [load(bytes); W];
        for place in 1..W {
            vectors[place] = load(&bytes[place * size..]);
        }
        for _ in 0..W.ilog2() {
            let before = vectors;
            for pair in 0..W / 2 {
                (vectors[pair], vectors[W / 2 + pair]) =
                    unzip(before[2 * pair], before[2 * pair + 1]);
            }
        }
        for place in 0..W {
            store(&mut planes[place][index * size..], vectors[place]);
        }
    }
    groups.len() / size * size
}

/// `zip` interleaves the bytes of two vectors.
#[inline(always)]
pub(super) fn merge<V: Copy, const W: usize>(
    planes: [&[u8]; W],
    groups: &mut [[u8; W]],
    load: impl Fn(&[u8]) -> V,
    store: impl Fn(&mut [u8], V),
    zip: impl Fn(V, V) -> (V, V),
) -> usize {
    let size = size_of::<V>();
    for (index, batch) in groups.chunks_exact_mut(size).enumerate() {
        let mut vectors = [load(&planes[0][index * size..]); W];
        for place in 1..W {
            vectors[place] = load(&planes[place][index * size..]);
        }
        let vectors = zip_rounds(vectors, W.ilog2(), &zip);
        for (to, vector) in batch.as_flattened_mut().chunks_exact_mut(size).zip(vectors) {
            store(to, vector);
        }
    }
    groups.len() / size * size
}

/// Zips the first half of the vectors with the second, `rounds` times. Each round rotates
/// the bits of every byte's place left by one.
#[inline(always)]
pub(super) fn zip_rounds<V: Copy, const W: usize>(
    mut vectors: [V; W],
    rounds: u32,
    zip: impl Fn(V, V) -> (V, V),
) -> [V; W] {
    for _ in 0..rounds {
        let before = vectors;
        for pair in 0..W / 2 {
            (vectors[2 * pair], vectors[2 * pair + 1]) = zip(before[pair], before[W / 2 + pair]);
        }
    }
    vectors
}
