//! How a number is spelled, in the way of a spreadsheet's formats. With `00.0#`, 150 is `01.5`.

/// No picture has more digits.
pub(super) const MOST_DIGITS: u8 = 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Picture {
    /// The fewest digits before the point.
    pub width: u8,
    pub point: u8,
    /// The fewest after it, and the most. The integer counts in units of the last of those.
    pub least_places: u8,
    pub places: u8,
}

impl Picture {
    pub fn write(self, string: &mut Vec<u8>) {
        let runs = [
            (b'0', self.width),
            (self.point, self.places.min(1)),
            (b'0', self.least_places),
            (b'#', self.places - self.least_places),
        ];
        runs.into_iter().for_each(|(byte, count)| string.extend((0..count).map(|_| byte)));
    }

    pub fn read(mut string: &[u8]) -> Option<Self> {
        let mut run = |bytes: &[u8], most: u8| {
            let count =
                string.iter().take(most.into()).take_while(|byte| bytes.contains(byte)).count();
            (count as u8, string.split_off(..count).and_then(<[u8]>::first).copied())
        };
        let ((width, _), (points, point)) = (run(b"0", MOST_DIGITS), run(b".,", 1));
        let (least_places, _) = run(b"0", MOST_DIGITS - width);
        let places = least_places + run(b"#", MOST_DIGITS - width - least_places).0;
        let is_valid = string.is_empty() && points == places.min(1);
        is_valid.then_some(Self { width, point: point.unwrap_or(b'.'), least_places, places })
    }
}
