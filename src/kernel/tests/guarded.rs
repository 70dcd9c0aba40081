//! Buffers that touch a page without access, so that one byte too far faults.

use std::ops::{Deref, DerefMut};

#[derive(Clone, Copy)]
pub enum Guard {
    Before,
    After,
}

pub struct Guarded {
    mapping: *mut u8,
    mapping_len: usize,
    start: usize,
    len: usize,
}

impl Guarded {
    pub fn new(bytes: &[u8], guard: Guard) -> Self {
        // A multiple of every common page size.
        const PAGE: usize = 64 << 10;
        let inner = bytes.len().max(1).next_multiple_of(PAGE);
        let mapping_len = inner + 2 * PAGE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: a fresh mapping, of which only the inner pages are opened.
        let mapping = unsafe {
            let mapping =
                libc::mmap(std::ptr::null_mut(), mapping_len, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(
                libc::mprotect(mapping.add(PAGE), inner, libc::PROT_READ | libc::PROT_WRITE),
                0
            );
            mapping.cast()
        };
        let start = match guard {
            Guard::Before => PAGE,
            Guard::After => PAGE + inner - bytes.len(),
        };
        let mut guarded = Self { mapping, mapping_len, start, len: bytes.len() };
        guarded.copy_from_slice(bytes);
        guarded
    }
}

impl Deref for Guarded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: these bytes lie in the open pages, which live as long as `self`.
        unsafe { std::slice::from_raw_parts(self.mapping.add(self.start), self.len) }
    }
}

impl DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`, and `self` is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.start), self.len) }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: the mapping is this value's own.
        unsafe { libc::munmap(self.mapping.cast(), self.mapping_len) };
    }
}
