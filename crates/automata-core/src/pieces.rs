//! Work on the pieces of a large job, on the current rayon pool if there is that feature.

/// Pieces that are prepared at once: few enough that their results stay in cache.
const WAVE: usize = 8;

/// Calls `take` on the result of `prepare` for each piece, in order, while later pieces are prepared.
pub(crate) fn pipeline<P: Send, R: Send, E>(
    pieces: impl Iterator<Item = P>,
    prepare: impl Fn(P) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let mut pieces = pieces.fuse();
    let first: Vec<P> = pieces.by_ref().take(WAVE).collect();
    // Asking for the pool's size starts the pool, so small files must not ask.
    #[cfg(feature = "rayon")]
    if first.len() == WAVE && rayon::current_num_threads() > 1 {
        use rayon::prelude::*;
        let mut wave = first;
        let mut ready = Vec::new();
        while !wave.is_empty() || !ready.is_empty() {
            let mut next = Vec::new();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = wave.into_par_iter().map(&prepare).collect());
                ready.into_iter().try_for_each(&mut take)
            })?;
            wave = pieces.by_ref().take(WAVE).collect();
            ready = next;
        }
        return Ok(());
    }
    first.into_iter().chain(pieces).try_for_each(|piece| take(prepare(piece)))
}
