//! Dealing values out to classes by how large those around them are, and gathering them again.
//!
//! Quiet places then get a code of their own. A class depends only on earlier values, so the decoder
//! works it out too, and nothing is stored.

use std::ops::Range;

use crate::block::Damage;
use crate::block::model::numbers::recipe::{Contexts, Elements};
use crate::kernel::{Element, with_element};

/// About twice the logarithm of `sum`.
fn grade(sum: u64) -> u32 {
    let top = (sum + 1).ilog2();
    2 * top + ((sum + 1) << 1 >> top & 1) as u32
}

/// Grades one group after another.
struct Grader {
    contexts: Contexts,
    /// The values in a group.
    group: usize,
    padding: u32,
    /// The sum of the values before each of the last places, as a ring.
    sums: Vec<u64>,
    end: usize,
}

impl Grader {
    fn new(contexts: Contexts, channels: usize, values: Elements) -> Self {
        let group = contexts.group * channels;
        let reach = contexts.left.max(contexts.above.unwrap_or(0) + group);
        Self {
            contexts,
            group,
            padding: values.padding(),
            sums: vec![0; (reach + 1).next_power_of_two()],
            end: 0,
        }
    }

    #[inline(always)]
    fn next_grade(&self) -> u32 {
        let before = |back: usize| self.sums[self.end.saturating_sub(back) & (self.sums.len() - 1)];
        let margin = self.group / 2;
        let above = self
            .contexts
            .above
            .map_or(0, |above| before(above - self.group - margin) - before(above + margin));
        grade(before(0) - before(self.contexts.left) + above)
    }

    #[inline(always)]
    fn pass<E: Element>(&mut self, group: &[u8]) {
        let mask = self.sums.len() - 1;
        let mut sum = self.sums[self.end & mask];
        for value in group.chunks_exact(E::BYTES) {
            sum += E::read(value).into() >> self.padding;
            self.end += 1;
            self.sums[self.end & mask] = sum;
        }
    }
}

fn class_of(contexts: Contexts, grade: u32) -> usize {
    (grade.saturating_sub(contexts.first_grade) as usize).min(contexts.classes - 1)
}

/// Copies `bytes` to `dealt`, class by class, and returns the records in each. It also sets which
/// grades have a class of their own.
pub(super) fn deal(
    contexts: &mut Contexts,
    channels: usize,
    values: Elements,
    bytes: &[u8],
    dealt: &mut [u8],
) -> Vec<usize> {
    fn grades<E: Element>(mut grader: Grader, bytes: &[u8]) -> Vec<u8> {
        let len = grader.group * E::BYTES;
        let grade = |group| {
            let grade = grader.next_grade() as u8;
            grader.pass::<E>(group);
            grade
        };
        bytes.chunks(len).map(grade).collect()
    }
    let grades =
        with_element!(values.width(), grades(Grader::new(*contexts, channels, values), bytes));
    let usual = usual_grades(&grades, contexts.classes);
    (contexts.first_grade, contexts.classes) = (usual.start as u32, usual.len());

    let record = channels * values.width().bytes();
    let groups = || {
        bytes
            .chunks(contexts.group * record)
            .zip(&grades)
            .map(|(group, &grade)| (class_of(*contexts, grade.into()), group))
    };
    let mut lens = vec![0; contexts.classes];
    groups().for_each(|(class, group)| lens[class] += group.len());
    let mut rest = dealt;
    let mut rooms: Vec<_> =
        lens.iter().map(|&len| rest.split_off_mut(..len).expect("their sum")).collect();
    for (class, group) in groups() {
        rooms[class].split_off_mut(..group.len()).expect("it was counted").copy_from_slice(group);
    }
    lens.iter().map(|len| len / record).collect()
}

/// At most `most` grades, with too few groups beyond them to pay for a table.
fn usual_grades(grades: &[u8], most: usize) -> Range<usize> {
    const FEW: usize = 256;
    let mut counts = [0; 128];
    grades.iter().for_each(|&grade| counts[usize::from(grade)] += 1);
    let (mut low, mut high) = (0, counts.len() - 1);
    while low < high && (high - low >= most || counts[low].min(counts[high]) < FEW) {
        if counts[low] < counts[high] {
            counts[low + 1] += counts[low];
            low += 1;
        } else {
            counts[high - 1] += counts[high];
            high -= 1;
        }
    }
    low..high + 1
}

/// Undoes [`deal`], given each class's bytes.
pub(super) fn gather(
    contexts: Contexts,
    channels: usize,
    values: Elements,
    classes: &mut [&[u8]],
    bytes: &mut [u8],
) -> Result<(), Damage> {
    fn run<E: Element>(mut grader: Grader, classes: &mut [&[u8]], bytes: &mut [u8]) -> Option<()> {
        for group in bytes.chunks_mut(grader.group * E::BYTES) {
            let next =
                classes[class_of(grader.contexts, grader.next_grade())].split_off(..group.len())?;
            grader.pass::<E>(next);
            group.copy_from_slice(next);
        }
        Some(())
    }
    with_element!(values.width(), run(Grader::new(contexts, channels, values), classes, bytes))
        .ok_or(Damage::Streams)
}
