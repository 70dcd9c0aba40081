//! From original bytes to streams: the recipe's steps, and the sparse levels.

use std::collections::HashMap;

use super::further::{Contexts, Decimals, Prediction};

pub const ELEMENT_SIZES: [usize; 5] = [1, 2, 3, 4, 8];

#[derive(Clone, Debug)]
pub struct Recipe {
    pub head: usize,
    pub element_size: usize,
    pub is_big_endian: bool,
    pub palette: Option<Palette>,
    /// With a palette, this is a rank.
    pub fill: Option<u64>,
    pub lags: Vec<usize>,
    pub row: Option<usize>,
    pub finish: Finish,
    pub channels: usize,
    pub decimals: Option<Decimals>,
    pub prediction: Option<Prediction>,
    pub contexts: Option<Contexts>,
}

#[derive(Clone, Debug)]
pub struct Palette {
    pub values: Vec<u64>,
    pub lag_count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finish {
    None,
    Shift,
    Zigzag,
    Reserved,
}

pub fn mask(size: usize) -> u64 {
    u64::MAX >> (64 - 8 * size)
}

impl Recipe {
    /// Only the steps that no recipe can leave out.
    pub fn plain(element_size: usize) -> Self {
        Self {
            head: 0,
            element_size,
            is_big_endian: false,
            palette: None,
            fill: None,
            lags: Vec::new(),
            row: None,
            finish: Finish::None,
            channels: 1,
            decimals: None,
            prediction: None,
            contexts: None,
        }
    }

    pub fn with_palette(self, values: &[u64], lag_count: usize) -> Self {
        Self { palette: Some(Palette { values: values.to_vec(), lag_count }), ..self }
    }

    pub fn value_size(&self) -> usize {
        match &self.palette {
            Some(palette) if palette.values.len() <= 256 => 1,
            Some(_) => 2,
            None => self.decimals.map_or(self.element_size, |decimals| decimals.value_size),
        }
    }

    /// Whether it has decimals, prediction and contexts.
    pub fn further_steps(&self) -> [bool; 3] {
        [self.decimals.is_some(), self.prediction.is_some(), self.contexts.is_some()]
    }

    /// Original bytes that this recipe reads as a head, these elements and a tail.
    pub fn data(&self, elements: &[u64], tail: usize) -> Vec<u8> {
        let mut data: Vec<u8> = (0xA0..).take(self.head).collect();
        for element in elements {
            let bytes = element.to_le_bytes().into_iter().take(self.element_size);
            if self.is_big_endian { data.extend(bytes.rev()) } else { data.extend(bytes) }
        }
        data.extend((0xB0..).take(tail));
        data
    }

    pub fn elements(&self, data: &[u8]) -> Vec<u64> {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        let read = |bytes: &[u8]| match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        };
        let groups = data[self.head..].chunks_exact(self.element_size * self.channels);
        groups.flat_map(|group| group.chunks(self.element_size)).map(read).collect()
    }

    /// Steps 3 to 8. Returns the planes, how many exceptions there are, and each class's records.
    fn planes(&self, mut values: Vec<u64>) -> (Vec<Vec<u8>>, usize, Vec<usize>) {
        let (mut planes, mut exceptions) = (Vec::new(), Vec::new());
        if let Some(palette) = &self.palette {
            let ranks: HashMap<_, _> = palette.values.iter().zip(0..).collect();
            values = values.iter().map(|value| ranks[value]).collect();
            let list = (0..palette.lag_count).fold(palette.values.clone(), |x, _| lagged(&x, 1));
            planes.extend(dealt(
                &finished(&list, Finish::Zigzag, self.element_size),
                self.element_size,
                1,
            ));
        }
        if let Some(decimals) = self.decimals {
            for value in &mut values {
                let element = std::mem::replace(value, decimals.value(*value, self.element_size));
                exceptions.extend((*value == decimals.least()).then_some(element));
            }
            planes.extend(dealt(&exceptions, self.element_size, 1));
        }
        let is_kept: Vec<_> = values.iter().map(|&value| Some(value) != self.fill).collect();
        planes.extend(self.fill.map(|_| bitmap(&is_kept)));
        values = self.lags.iter().fold(kept(&values, &is_kept), |x, &lag| lagged(&x, lag));
        if let Some(row) = self.row {
            let mut rest = values.into_iter();
            let place = |&is_kept: &bool| if is_kept { rest.next().unwrap() } else { 0 };
            let in_place: Vec<_> = is_kept.iter().map(place).collect();
            values = kept(&lagged(&in_place, row), &is_kept);
        }
        let (size, channels) = (self.value_size(), self.channels);
        if let Some(prediction) = &self.prediction {
            values = prediction.residuals(&values, size, channels);
            planes.extend(weight_planes(prediction, channels));
        }
        let values = finished(&values, self.finish, size);
        let classes = match self.contexts {
            Some(contexts) => contexts.classes_of(&values, channels),
            None => vec![values],
        };
        planes.extend(classes.iter().flat_map(|class| dealt(class, size, channels)));
        (planes, exceptions.len(), classes.iter().map(|class| class.len() / channels).collect())
    }
}

fn lagged(x: &[u64], lag: usize) -> Vec<u64> {
    (0..x.len()).map(|i| x[i].wrapping_sub(if i < lag { 0 } else { x[i - lag] })).collect()
}

fn kept<T: Copy>(all: &[T], is_kept: &[bool]) -> Vec<T> {
    all.iter().zip(is_kept).filter_map(|(&value, is_kept)| is_kept.then_some(value)).collect()
}

fn bitmap(is_kept: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
    is_kept.chunks(8).map(byte).collect()
}

fn weight_planes(prediction: &Prediction, channels: usize) -> Vec<Vec<u8>> {
    let weights: Vec<_> = prediction.all_weights(channels).iter().map(|&x| x as u64).collect();
    dealt(&finished(&weights, Finish::Zigzag, 2), 2, 1)
}

/// Step 7.
fn finished(values: &[u64], finish: Finish, size: usize) -> Vec<u64> {
    let finished = values.iter().map(|value| {
        let top_bit = value >> (8 * size - 1) & 1;
        match finish {
            Finish::None | Finish::Reserved => *value,
            Finish::Shift => value << 1 | top_bit,
            Finish::Zigzag => value << 1 ^ top_bit.wrapping_neg(),
        }
    });
    finished.map(|value| value & mask(size)).collect()
}

/// Step 8.
fn dealt(values: &[u64], size: usize, channels: usize) -> Vec<Vec<u8>> {
    let mut planes = vec![Vec::new(); size * channels];
    for (j, byte) in values.iter().flat_map(|x| x.to_le_bytes().into_iter().take(size)).enumerate()
    {
        planes[j % (size * channels)].push(byte);
    }
    planes
}

pub struct Level {
    pub fill: u8,
    pub kept: Vec<u8>,
    /// The length of the plane or bitmap that the level works on.
    pub len: usize,
}

pub struct Plane {
    pub levels: Vec<Level>,
    /// The plane itself, or else the last level's bitmap.
    pub last_stream: Vec<u8>,
}

impl Plane {
    pub fn add_level(&mut self, fill: u8) {
        let bytes = &self.last_stream;
        let is_kept: Vec<_> = bytes.iter().map(|&byte| byte != fill).collect();
        self.levels.push(Level { fill, kept: kept(bytes, &is_kept), len: bytes.len() });
        self.last_stream = bitmap(&is_kept);
    }

    pub fn streams(&self) -> impl Iterator<Item = &[u8]> {
        self.levels.iter().map(|level| &level.kept[..]).chain([&self.last_stream[..]])
    }
}

/// A base, as a block at `offset` in its frame sees it.
pub struct Base<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
    pub shift: i32,
}

impl Base<'_> {
    pub fn window(&self, len: usize) -> Vec<u8> {
        let byte = |at| usize::try_from(at).ok().and_then(|at| self.bytes.get(at).copied());
        let start = self.offset as i64 + i64::from(self.shift);
        (start..).take(len).map(|at| byte(at).unwrap_or(0)).collect()
    }

    /// Changes `data` so that subtracting the base gives the elements that it has now.
    pub fn add_to(&self, data: &[u8], recipe: &Recipe) -> Vec<u8> {
        let pairs =
            recipe.elements(data).into_iter().zip(recipe.elements(&self.window(data.len())));
        let sums: Vec<_> = pairs.map(|(ours, theirs)| ours.wrapping_add(theirs)).collect();
        recipe.data(&sums, data.len() - recipe.head - sums.len() * recipe.element_size)
    }
}

/// What the layout begins with. All but the first are of kind `C2`.
#[derive(PartialEq)]
pub enum Model {
    Recipe,
    Numbers,
    /// The planes are its streams.
    Repeats,
    /// These bits are its fields, and the planes are those of its parts.
    Table(Vec<bool>),
    /// These two bits, and then the fields of a recipe.
    Reserved(usize),
}

pub struct Draft {
    pub model: Model,
    pub data: Vec<u8>,
    pub recipe: Recipe,
    /// Empty without a base.
    pub reference: Vec<u8>,
    pub element_count: usize,
    pub exception_count: usize,
    pub kept_count: usize,
    pub class_records: Vec<usize>,
    /// Sets the layout's sparse bit even if no plane has a level.
    pub lists_levels: bool,
    pub planes: Vec<Plane>,
}

impl Draft {
    pub fn new(data: Vec<u8>, recipe: Recipe, base: Option<&Base>) -> Self {
        let (mut elements, mut reference) = (recipe.elements(&data), Vec::new());
        if let Some(base) = base {
            let window = base.window(data.len());
            for (ours, theirs) in elements.iter_mut().zip(recipe.elements(&window)) {
                *ours = ours.wrapping_sub(theirs) & mask(recipe.element_size);
            }
            reference = [base.shift.to_le_bytes(), crc32fast::hash(&window).to_le_bytes()].concat();
            reference.extend((crc32fast::hash(&reference) as u16).to_le_bytes());
        }
        let element_count = elements.len();
        let (planes, exception_count, class_records) = recipe.planes(elements);
        let kept_count = class_records.iter().sum::<usize>() * recipe.channels;
        let plane = |last_stream| Plane { levels: Vec::new(), last_stream };
        let planes = planes.into_iter().map(plane).collect();
        let model =
            if recipe.further_steps().contains(&true) { Model::Numbers } else { Model::Recipe };
        Self {
            model,
            data,
            recipe,
            reference,
            element_count,
            exception_count,
            kept_count,
            class_records,
            lists_levels: false,
            planes,
        }
    }

    /// A block with no tail and no base.
    pub fn of(elements: &[u64], recipe: Recipe) -> Self {
        Self::new(recipe.data(elements, 0), recipe, None)
    }

    /// Leaves the values' planes as they are, so they no longer stand for `data`.
    pub fn replace_weights(&mut self, weights: &[i16]) {
        let (size, channels) = (self.recipe.value_size(), self.recipe.channels);
        let first = self.planes.len() - self.class_records.len() * size * channels - 2;
        let prediction = self.recipe.prediction.as_mut().unwrap();
        prediction.weights = weights.into();
        for (at, last_stream) in (first..).zip(weight_planes(prediction, channels)) {
            self.planes[at] = Plane { levels: Vec::new(), last_stream };
        }
    }

    /// Gives every plane `count` levels, each with the commonest byte as its fill.
    pub fn with_levels(mut self, count: usize) -> Self {
        for plane in &mut self.planes {
            (0..count).for_each(|_| plane.add_level(commonest_first(&plane.last_stream)[0]));
        }
        self
    }
}

/// All 256 values, by how often they occur in `bytes`.
pub fn commonest_first(bytes: &[u8]) -> Vec<u8> {
    let mut counts = [0; 256];
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let mut values: Vec<u8> = (0..=255).collect();
    values.sort_by_key(|&value| std::cmp::Reverse(counts[usize::from(value)]));
    values
}
