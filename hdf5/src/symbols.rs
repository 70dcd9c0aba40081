//! Finding the shared library that called us, and its symbols.

#[cfg(any(all(target_os = "linux", target_env = "gnu"), target_os = "macos"))]
mod system {
    use std::ffi::{CStr, c_void};
    use std::mem::MaybeUninit;
    use std::ptr::{self, NonNull};

    /// Where the function that this is inlined into will return to.
    #[inline(always)]
    pub fn return_address() -> *const c_void {
        let mut frames = [ptr::null_mut(); 2];
        // SAFETY: there is room for two addresses.
        unsafe { libc::backtrace(frames.as_mut_ptr(), 2) };
        frames[1]
    }

    /// It is never closed, so its symbols stay valid.
    pub struct Library(NonNull<c_void>);

    impl Library {
        pub fn around(address: *const c_void) -> Option<Self> {
            let mut place = MaybeUninit::<libc::Dl_info>::zeroed();
            // SAFETY: `dladdr` takes any address, and on success names its file. That is only
            // opened if it is loaded already, so none of its code runs.
            let handle = unsafe {
                if libc::dladdr(address, place.as_mut_ptr()) == 0 {
                    return None;
                }
                libc::dlopen(place.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD)
            };
            NonNull::new(handle).map(Self)
        }

        pub(super) fn symbol(&self, name: &CStr) -> Option<NonNull<c_void>> {
            // SAFETY: the handle is open, and the name ends in a zero.
            NonNull::new(unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) })
        }
    }
}

/// Elsewhere, the caller stays hidden.
#[cfg(not(any(all(target_os = "linux", target_env = "gnu"), target_os = "macos")))]
mod system {
    use std::ffi::{CStr, c_void};
    use std::ptr::{self, NonNull};

    pub fn return_address() -> *const c_void {
        ptr::null()
    }

    pub enum Library {}

    impl Library {
        pub fn around(_: *const c_void) -> Option<Self> {
            None
        }

        pub(super) fn symbol(&self, _: &CStr) -> Option<NonNull<c_void>> {
            match *self {}
        }
    }
}

pub use system::{Library, return_address};

impl Library {
    /// # Safety
    ///
    /// `T` is a pointer to what the library has under this name.
    pub unsafe fn get<T>(&self, name: &std::ffi::CStr) -> Option<T> {
        // SAFETY: by the caller's promise.
        self.symbol(name).map(|address| unsafe { std::mem::transmute_copy(&address) })
    }
}
