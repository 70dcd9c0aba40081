//! Prediction is left to the portable loops.

use crate::kernel::portable;
use crate::kernel::predict::{Predictor, Strips};

#[target_feature(enable = "neon")]
pub fn add_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    portable::add_predictions(predictor, strips, len);
}

#[target_feature(enable = "neon")]
pub fn subtract_predictions(predictor: &mut Predictor, strips: &mut Strips, len: usize) {
    portable::subtract_predictions(predictor, strips, len);
}
