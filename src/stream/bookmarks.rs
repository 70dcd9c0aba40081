//! Places in a file from which seeking can resume.

use crate::frame::Cursor;

const MOST_BOOKMARKS: usize = 4096;

pub(super) struct Bookmarks {
    /// In the file's order, from its start on.
    marks: Vec<Cursor>,
    /// The least compressed bytes between two.
    spacing: u64,
}

impl Bookmarks {
    pub fn new() -> Self {
        Self { marks: vec![Cursor::default()], spacing: 64 << 10 }
    }

    /// Keeps `cursor` if it is well beyond the last. So that an endless stream takes bounded
    /// memory, a full list loses every second mark.
    pub fn note(&mut self, cursor: Cursor) {
        if self.marks.len() == MOST_BOOKMARKS {
            self.marks = self.marks.iter().copied().step_by(2).collect();
            self.spacing = self.spacing.max(cursor.position / self.marks.len() as u64);
        }
        if self.marks.last().is_some_and(|last| cursor.position >= last.position + self.spacing) {
            self.marks.push(cursor);
        }
    }

    /// The last one at or before `offset` in the original data.
    pub fn before(&self, offset: u64) -> Cursor {
        self.marks[self.marks.partition_point(|mark| mark.offset <= offset) - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_stream_keeps_few_marks_evenly_spread() {
        let (mut bookmarks, mut cursor) = (Bookmarks::new(), Cursor::default());
        for block in 0..1 << 20 {
            (cursor.position, cursor.offset) = (block << 19, block << 20);
            bookmarks.note(cursor);
            assert!(bookmarks.marks.len() <= MOST_BOOKMARKS);
        }
        for offset in (0..cursor.offset).step_by(999_999_999) {
            assert!(offset - bookmarks.before(offset).offset < cursor.offset / 1000);
        }
    }
}
