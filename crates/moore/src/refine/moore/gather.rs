//! The inner loop of a packed round.

/// An unsigned integer of at most 32 bits that stores signatures.
pub(super) trait Word: Copy + Default + Into<u32> + Send + Sync {
    fn truncate(value: u32) -> Self;
}

macro_rules! word {
    ($($type:ty),*) => {$(
        impl Word for $type {
            #[inline]
            fn truncate(value: u32) -> Self {
                value as Self
            }
        }
    )*};
}
word!(u8, u16, u32);

/// Where the parts of a new signature go.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) letters: usize,
    /// The width of the state's initial class, which is also the low end of its old signature.
    pub(super) own_bits: u32,
    /// The width of an old signature.
    pub(super) target_bits: u32,
}

/// Writes the next signatures of the states from `first` on.
pub(super) fn deepen<I: Word, O: Word>(
    table: &[u32],
    old: &[I],
    first: usize,
    new: &mut [O],
    layout: Layout,
) {
    let table = &table[first * layout.letters..];
    // Constant row lengths unroll, which doubles the speed for small alphabets.
    match layout.letters {
        1 => deepen_unary(table, old, first, new, layout),
        2 => deepen_rows(table.as_chunks::<2>().0.iter(), old, first, new, layout),
        3 => deepen_rows(table.as_chunks::<3>().0.iter(), old, first, new, layout),
        letters => deepen_rows(table.chunks_exact(letters), old, first, new, layout),
    }
}

/// With one letter, canonical numbering sends every state but the last to the next. Where that
/// holds the gather is a sequential read, which the compiler vectorizes.
fn deepen_unary<I: Word, O: Word>(
    table: &[u32],
    old: &[I],
    first: usize,
    new: &mut [O],
    layout: Layout,
) {
    const BLOCK: usize = 256;
    let own_mask = (1 << layout.own_bits) - 1;
    for ((new, targets), first) in
        new.chunks_mut(BLOCK).zip(table.chunks(BLOCK)).zip((first..).step_by(BLOCK))
    {
        if targets
            .iter()
            .zip(first as u32 + 1..)
            .fold(0, |stray, (&target, next)| stray | target ^ next)
            != 0
        {
            deepen_rows(targets.as_chunks::<1>().0.iter(), old, first, new, layout);
            continue;
        }
        for ((signature, &own), &next) in new.iter_mut().zip(&old[first..]).zip(&old[first + 1..]) {
            *signature = O::truncate(next.into() << layout.own_bits | own.into() & own_mask);
        }
    }
}

fn deepen_rows<I: Word, O: Word>(
    rows: impl Iterator<Item = impl AsRef<[u32]>>,
    old: &[I],
    first: usize,
    new: &mut [O],
    Layout { own_bits, target_bits, .. }: Layout,
) {
    let own_mask = (1 << own_bits) - 1;
    for ((signature, row), &own) in new.iter_mut().zip(rows).zip(&old[first..]) {
        let targets = row.as_ref().iter().rev();
        let packed =
            targets.fold(0, |packed, &target| packed << target_bits | old[target as usize].into());
        *signature = O::truncate(packed << own_bits | own.into() & own_mask);
    }
}
