//! Large arrays.
//!
//! Minimization reads its arrays at random, so address translation and page faults are a large
//! part of its time. Arrays from here ask Linux for huge pages, which removes most of both.

/// A zeroed array whose pages are first touched by whoever first writes them.
pub fn zeroed<T: Copy + Default>(len: usize) -> Vec<T> {
    let array = vec![T::default(); len];
    prefer_huge_pages(&array);
    array
}

/// An empty array with room for `capacity` entries.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let array = Vec::with_capacity(capacity);
    prefer_huge_pages(&array);
    array
}

/// An array of `len` copies of `value`.
pub fn filled<T: Copy>(len: usize, value: T) -> Vec<T> {
    let mut array = with_capacity(len);
    array.resize(len, value);
    array
}

/// The first `len` entries of a reusable buffer, with unspecified contents.
pub fn scratch<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        // Free the old array first, so that the two never coexist.
        *buffer = Vec::new();
        *buffer = zeroed(len);
    }
    &mut buffer[..len]
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_huge_pages<T>(array: &Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = array.as_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let len = (array.capacity() * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies inside the array's allocation, and this advice changes neither
        // contents nor protection. If it is refused, the array keeps its ordinary pages.
        unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
#[allow(clippy::ptr_arg)]
fn prefer_huge_pages<T>(_: &Vec<T>) {}
