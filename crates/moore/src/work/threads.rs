//! Work that is spread over the current rayon pool when that is allowed and pays.

/// Whether a pass may use several threads. Results never depend on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    parallel: bool,
}

impl Threads {
    /// States in one piece of a pass: enough to hide the cost of scheduling it.
    pub(crate) const CHUNK: usize = if cfg!(test) { 64 } else { 1 << 17 };

    pub(crate) fn new(allowed: bool, states: usize) -> Self {
        // Asking for the pool's size starts the pool, so small inputs must not ask.
        Self { parallel: allowed && states > 2 * Self::CHUNK && pool_size() > 1 }
    }

    /// For pieces that each take long.
    #[cfg(feature = "patterns")]
    pub(crate) fn for_jobs(allowed: bool, jobs: usize) -> Self {
        const FEW: usize = 16;
        Self { parallel: allowed && jobs > FEW && pool_size() > 1 }
    }

    /// Returns the threads for a pass over only some of the states.
    pub(crate) fn for_size(self, states: usize) -> Self {
        Self::new(self.parallel, states)
    }

    pub(crate) fn only_if(self, pays: bool) -> Self {
        Self { parallel: self.parallel && pays }
    }

    pub(crate) fn is_parallel(self) -> bool {
        self.parallel
    }

    pub(crate) fn count(self) -> usize {
        if self.parallel { pool_size() } else { 1 }
    }

    /// Does work of many passes on a thread of the pool. From outside, each pass would wake two threads
    /// and put the caller to sleep, which takes as long as a short pass does. Allocate large arrays
    /// beforehand: another thread's heap cannot reuse what the caller has freed.
    pub(crate) fn enter<R: Send>(self, work: impl FnOnce() -> R + Send) -> R {
        let mut result = None;
        self.beside(|| result = Some(work()), std::iter::empty(), |()| {});
        result.expect("the work has been done")
    }

    /// The results of `job` on each piece, in order.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        pieces: impl Iterator<Item = T>,
        job: impl Fn(T) -> R + Sync + Send,
    ) -> Vec<R> {
        #[cfg(feature = "rayon")]
        if self.parallel {
            return self.beside_with(None, pieces, job);
        }
        pieces.map(job).collect()
    }

    /// Each piece passes through a slot of its own, so that the pool sees only numbers.
    #[cfg(feature = "rayon")]
    fn beside_with<T: Send, R: Send>(
        self,
        single: Option<Single<'_>>,
        pieces: impl Iterator<Item = T>,
        job: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        use std::sync::{Mutex, PoisonError};
        let slots: Vec<_> = pieces.map(|piece| Mutex::new((Some(piece), None))).collect();
        on_pool(single, slots.len(), &|index| {
            let (piece, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            *result = piece.take().map(&job);
        });
        slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
    }

    /// Runs `single` once, and meanwhile `job` on each piece.
    pub(crate) fn beside<T: Send>(
        self,
        single: impl FnOnce() + Send,
        pieces: impl Iterator<Item = T>,
        job: impl Fn(T) + Sync + Send,
    ) {
        #[cfg(feature = "rayon")]
        if self.parallel {
            self.beside_with(Some(Box::new(single)), pieces, job);
            return;
        }
        single();
        for piece in pieces {
            job(piece);
        }
    }

    /// The entries of `array` at some positions.
    pub(crate) fn gather<T: Copy + Default + Send + Sync>(
        self,
        array: &[T],
        positions: &[u32],
    ) -> Vec<T> {
        let mut picked = automata_core::raw::zeroed(positions.len());
        self.fill(&mut picked, |offset, chunk| {
            for (entry, &at) in chunk.iter_mut().zip(&positions[offset..]) {
                *entry = array[at as usize];
            }
        });
        picked
    }

    /// Calls `job` with the offset and the contents of each chunk of `array`.
    pub(crate) fn fill<T: Send>(
        self,
        array: &mut [T],
        job: impl Fn(usize, &mut [T]) + Sync + Send,
    ) {
        if self.parallel {
            // A fresh huge page is cleared by the thread that first writes it. Chunks of several
            // pages keep threads from waiting for, or repeating, each other's clearing.
            let turns = (array.len() / (pool_size() * Self::CHUNK)).clamp(1, 8);
            let len = array.len().div_ceil(turns * pool_size()).max(Self::CHUNK);
            self.map(array.chunks_mut(len).enumerate(), |(i, chunk)| job(i * len, chunk));
        } else {
            job(0, array);
        }
    }

    /// A copy of `array`.
    pub(crate) fn copy<T: Copy + Default + Send + Sync>(self, array: &[T]) -> Vec<T> {
        let mut copy = automata_core::raw::zeroed(array.len());
        self.fill(&mut copy, |offset, chunk| {
            chunk.copy_from_slice(&array[offset..][..chunk.len()])
        });
        copy
    }
}

#[cfg(feature = "rayon")]
type Single<'a> = Box<dyn FnOnce() + Send + 'a>;

/// The only instance of rayon's generic code, of which one for each pass would slow every build.
///
/// The calling thread takes the first pieces. So from pass to pass, a thread mostly meets the same
/// part of an array, which is in its cache.
#[cfg(feature = "rayon")]
fn on_pool(single: Option<Single<'_>>, pieces: usize, job: &(dyn Fn(usize) + Sync)) {
    fn halve(pieces: std::ops::Range<usize>, job: &(dyn Fn(usize) + Sync)) {
        match pieces.len() {
            0 => {}
            1 => job(pieces.start),
            _ => {
                let middle = pieces.start.midpoint(pieces.end);
                rayon::join(|| halve(pieces.start..middle, job), || halve(middle..pieces.end, job));
            }
        }
    }
    match single {
        Some(single) => _ = rayon::join(single, || halve(0..pieces, job)),
        None => halve(0..pieces, job),
    }
}

fn pool_size() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}
