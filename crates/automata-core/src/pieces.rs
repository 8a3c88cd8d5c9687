//! Large jobs in pieces: reading through a window, and work on the current rayon pool if there is that feature.

use std::io::Read;

/// A window of this many bytes stays in the cache.
pub(crate) const WINDOW: usize = if cfg!(test) { 64 } else { 1 << 18 };

/// What has been read of a file and not yet parsed. One buffer serves for all of it, where fresh pages
/// would cost more than parsing does.
pub(crate) struct Window<'a> {
    source: &'a mut dyn Read,
    buffer: Vec<u8>,
    unparsed: std::ops::Range<usize>,
}

impl<'a> Window<'a> {
    pub(crate) fn new(source: &'a mut dyn Read) -> Self {
        Self { source, buffer: vec![0; WINDOW], unparsed: 0..0 }
    }

    /// Gives `parse` more and more bytes, until it returns a result and how many it has used. `None` if
    /// the file ends before that, or cannot be read.
    pub(crate) fn parse<T>(
        &mut self,
        mut parse: impl FnMut(&[u8]) -> Option<(T, usize)>,
    ) -> Option<T> {
        loop {
            if let Some((result, used)) = parse(self.unparsed()) {
                self.unparsed.start += used;
                return Some(result);
            }
            if self.fill()? == 0 {
                return None;
            }
        }
    }

    pub(crate) fn unparsed(&self) -> &[u8] {
        &self.buffer[self.unparsed.clone()]
    }

    /// `None` if the file cannot be read.
    pub(crate) fn is_at_end(&mut self) -> Option<bool> {
        Some(self.unparsed.is_empty() && self.fill()? == 0)
    }

    /// Returns how many bytes are new.
    fn fill(&mut self) -> Option<usize> {
        let kept = self.unparsed.len();
        self.buffer.copy_within(self.unparsed.clone(), 0);
        self.buffer.resize(self.buffer.len().max(2 * kept), 0);
        let new = self.source.read(&mut self.buffer[kept..]).ok()?;
        self.unparsed = 0..kept + new;
        Some(new)
    }
}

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
