//! Running out of memory as an error like any other.
//!
//! Rust aborts when an allocation fails, with status 134 and a temporary file left behind. Stable
//! Rust has no hook for that but the allocator itself, which is why this file needs `unsafe`.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use moore::format::SavedFile;

struct Exiting;

#[global_allocator]
static ALLOCATOR: Exiting = Exiting;

// SAFETY: every call goes to the system's allocator unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Exiting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is the same there.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() { give_up(size) } else { block }
}

#[cold]
fn give_up(size: usize) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    if IS_ENDING.swap(true, Ordering::Relaxed) {
        // Another thread, or this one further up, is reporting it.
        std::thread::sleep(std::time::Duration::from_secs(1));
    } else {
        SavedFile::abandon_all();
        _ = writeln!(
            std::io::stderr(),
            "error: ran out of memory, on asking for {size} more bytes; the machine, its \
             container or `ulimit` allows no more"
        );
    }
    // SAFETY: this only ends the process. Unlike `exit`, it flushes no half-written output.
    unsafe { libc::_exit(2) }
}
