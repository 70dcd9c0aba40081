//! Living within a limit on memory, and ending cleanly if that cannot be done.

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::process::{Resource, getrlimit};

use super::signals;

/// The bytes that this process may map, as set by `ulimit -v` or `-d`.
pub fn memory_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|limit| getrlimit(limit).current).min()
}

/// glibc reserves 64 MiB of addresses for each thread's heap, and those count against a limit.
pub fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call only sets a number, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

/// The system's allocator. Where Rust would abort, it ends as any other failure does.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn or_end(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        signals::fail_at_once("out of memory; raise the limit (ulimit -v), or lower -T");
    }
    memory
}

// SAFETY: every call goes to the system's allocator as it is, and `or_end` does not unwind.
unsafe impl GlobalAlloc for Allocator {
    /// # Safety
    ///
    /// As for [`GlobalAlloc::alloc`].
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        or_end(unsafe { System.alloc(layout) })
    }

    /// # Safety
    ///
    /// As for [`GlobalAlloc::alloc_zeroed`].
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        or_end(unsafe { System.alloc_zeroed(layout) })
    }

    /// # Safety
    ///
    /// As for [`GlobalAlloc::realloc`].
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        or_end(unsafe { System.realloc(memory, layout, size) })
    }

    /// # Safety
    ///
    /// As for [`GlobalAlloc::dealloc`].
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(memory, layout) }
    }
}
