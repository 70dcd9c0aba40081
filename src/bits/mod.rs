//! Plain bit streams, most significant bit first.

mod reader;
mod writer;

pub(crate) use reader::BitReader;
pub(crate) use writer::BitWriter;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_come_back_as_written() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let fields: Vec<_> = (0..count)
                .map(|_| rng.u32(0..=24))
                .collect::<Vec<_>>()
                .into_iter()
                .map(|width| (rng.u32(..1 << width), width, rng.u32(1..1 << 16)))
                .collect();
            let mut writer = BitWriter::default();
            for &(value, width, number) in &fields {
                writer.put(value, width);
                writer.put_gamma(number);
            }
            let bytes = writer.finish();
            let mut reader = BitReader::new(&bytes);
            for &(value, width, number) in &fields {
                assert_eq!(reader.take(width), value);
                assert_eq!(reader.take_gamma(), Some(number));
            }
            assert_eq!(reader.finish(), Some(bytes.len()));
        }
    }

    #[test]
    fn the_first_bit_is_the_top_bit() {
        let mut writer = BitWriter::default();
        writer.put(0b10, 2);
        writer.put_gamma(5);
        assert_eq!(writer.finish(), [0b1000_1010]);
    }

    #[test]
    fn overruns_and_dirty_padding_are_refused() {
        let mut reader = BitReader::new(&[0]);
        assert_eq!(reader.take(9), 0);
        assert_eq!(reader.finish(), None);

        let mut reader = BitReader::new(&[1]);
        reader.take(7);
        assert_eq!(reader.finish(), None);

        assert_eq!(BitReader::new(&[0; 8]).take_gamma(), None);
    }
}
