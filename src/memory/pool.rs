//! Scratch memory that is kept from call to call.
//!
//! Fresh pages cost more than coding them does, so a program that compresses many chunks of
//! a megabyte would otherwise run at half speed.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

/// This many are kept at most, of a few MiB each.
const MOST_KEPT: usize = 4;

pub(crate) struct Pool<T>(Mutex<Vec<T>>);

/// Goes back to its pool when it is dropped.
pub(crate) struct Pooled<T: Default + 'static> {
    value: T,
    pool: &'static Pool<T>,
}

impl<T: Default> Pool<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Never waits for the lock, which a forked process may find taken for ever.
    pub fn take(&'static self) -> Pooled<T> {
        let kept = self.0.try_lock().ok().and_then(|mut kept| kept.pop());
        Pooled { value: kept.unwrap_or_default(), pool: self }
    }
}

impl<T: Default> Drop for Pooled<T> {
    fn drop(&mut self) {
        if let Ok(mut kept) = self.pool.0.try_lock()
            && kept.len() < MOST_KEPT
        {
            kept.push(std::mem::take(&mut self.value));
        }
    }
}

impl<T: Default> Deref for Pooled<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Pooled<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
