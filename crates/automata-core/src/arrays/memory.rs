//! Large arrays.
//!
//! Minimization reads its arrays at random, so address translation and page faults are a large
//! part of its time. Arrays from here ask Linux for huge pages, which removes most of both.

use std::ops::Range;

/// A zeroed array that will be written all over.
pub fn zeroed<T: Copy + Default>(len: usize) -> Vec<T> {
    let array = untouched(len);
    map_small_pages(&array);
    array
}

/// A zeroed array of which a page costs nothing until it is written.
pub fn untouched<T: Copy + Default>(len: usize) -> Vec<T> {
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
    map_small_pages(&array);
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

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// Smaller arrays mostly come from memory that is mapped already.
const LEAST_MAPPED: usize = 1 << 20;

#[derive(Clone, Copy)]
enum Advice {
    HugePages,
    MapNow,
}

/// The addresses of an array's whole pages of some size.
#[allow(clippy::ptr_arg, reason = "its capacity counts")]
fn pages<T>(array: &Vec<T>, size: usize) -> Range<usize> {
    let start = array.as_ptr().addr();
    let end = start + array.capacity() * size_of::<T>();
    start.next_multiple_of(size)..end / size * size
}

fn prefer_huge_pages<T>(array: &Vec<T>) {
    advise(pages(array, HUGE_PAGE), Advice::HugePages);
}

/// Has the ends that no huge page covers mapped in one call each, and not by a fault for each page.
fn map_small_pages<T>(array: &Vec<T>) {
    let all = pages(array, PAGE);
    if all.len() < LEAST_MAPPED {
        return;
    }
    let huge = pages(array, HUGE_PAGE);
    if huge.is_empty() {
        return advise(all, Advice::MapNow);
    }
    advise(all.start..huge.start, Advice::MapNow);
    advise(huge.end..all.end, Advice::MapNow);
}

/// The addresses must be those of whole pages of an array.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise(addresses: Range<usize>, advice: Advice) {
    let advice = match advice {
        Advice::HugePages => libc::MADV_HUGEPAGE,
        Advice::MapNow => libc::MADV_POPULATE_WRITE,
    };
    if !addresses.is_empty() {
        let start = std::ptr::without_provenance_mut(addresses.start);
        // SAFETY: the range lies inside an allocation, and neither advice changes contents or
        // protection. If it is refused, pages stay small, or are mapped when first written.
        unsafe { libc::madvise(start, addresses.len(), advice) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise(_: Range<usize>, _: Advice) {}
