//! Reading a large file of the usual sort in one pass, without holding its bytes.

use std::io::Read;

use crate::Kind;
use crate::codec::att::LineReader;
use crate::codec::{Format, ReadOptions, detect, openfst};
use crate::contents::{Contents, contents};
use crate::document::{Draft, Notes};
use crate::pieces::{WINDOW, Window};

/// So many bytes of the end of a text are kept for telling its format.
const KEPT_END: usize = 1 << 12;

/// The signs of other formats are looked for among fewer than this many first lines.
const KEPT_LINES: usize = 64;

/// Reads AT&T text or a compiled OpenFst file of `len` bytes in pieces, which takes less time and memory
/// than to load it first. The result is that of [`read`](super::read()).
///
/// `None` means that the file must be given to `read`, from its start: it is small, is packed, has another
/// format or several automata, or is at fault.
pub fn read_in_pieces(source: &mut dyn Read, len: u64, options: &ReadOptions) -> Option<Contents> {
    let len = usize::try_from(len).ok().filter(|&len| len > WINDOW)?;
    let window = &mut Window::new(source);
    window.is_at_end()?;
    let format = detect::by_magic(window.unparsed()).unwrap_or(Format::Att);
    if options.format.is_some_and(|asked| asked != format)
        || options.kind.is_some_and(|kind| kind != Kind::Acceptor)
    {
        return None;
    }
    let mut notes = Notes::new();
    let draft = match format {
        Format::OpenFst => openfst::read_in_pieces(window, len, options, &mut notes)?,
        Format::Att
            if options.encoding.is_none()
                && options.fields.is_empty()
                && !options.is_named_yaml =>
        {
            text(window, len, options, &mut notes)?
        }
        _ => return None,
    };
    Some(contents(format, vec![options.finish(draft).ok()?], notes, options))
}

fn text(
    window: &mut Window<'_>,
    len: usize,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Option<Draft> {
    if !window.unparsed().first()?.is_ascii_digit() {
        return None;
    }
    let mut reader = LineReader::new(options, len);
    // Every line starts with a number, so only the ends of the text could be a sign of another format.
    let mut ends = String::new();
    let mut latest = String::new();
    let mut first_lines = 0;
    let mut has_tab = false;
    let mut take = |bytes: &[u8], is_last: bool| {
        let lines = str::from_utf8(bytes).ok().filter(|_| memchr::memchr(0, bytes).is_none())?;
        has_tab = has_tab || lines.contains('\t');
        if first_lines < KEPT_LINES {
            first_lines += memchr::memchr_iter(b'\n', bytes).take(KEPT_LINES).count();
            ends += lines;
        } else if is_last {
            latest += lines;
        } else {
            let cut = memchr::memrchr(b'\n', &bytes[..bytes.len().saturating_sub(KEPT_END)]);
            lines[cut.map_or(0, |cut| cut + 1)..].clone_into(&mut latest);
        }
        // A guess at the empty word needs a second pass.
        reader.take(lines).ok().filter(|()| reader.unmarked_epsilon().is_none())
    };
    while let Some(taken) = window.parse(|bytes| {
        let used = memchr::memrchr(b'\n', bytes)? + 1;
        Some((take(&bytes[..used], false), used))
    }) {
        taken?;
    }
    // The parsing above has ended either at the end of the file or at an error in reading it.
    window.parse(|bytes| Some((take(bytes, true), bytes.len())))??;
    let is_att = window.is_at_end()?
        && ends.contains('\n')
        && detect::by_content(&(ends + &latest)) == Some(Format::Att);
    let draft = reader.finish(notes);
    // Lines of numbers with no tab must be confirmed, unless they are plainly arcs in order.
    (is_att && (has_tab || !draft.ordered.is_empty())).then_some(draft)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{RngSeed, TestRunner};

    use super::*;
    use crate::io::{read, write};

    /// Returns whether the bytes could be read in pieces.
    fn check(bytes: &[u8], options: &ReadOptions) -> bool {
        let Some(found) = read_in_pieces(&mut &*bytes, bytes.len() as u64, options) else {
            return false;
        };
        let expected = read(bytes, options).unwrap();
        assert_eq!(found.documents, expected.documents);
        assert_eq!(
            (found.format, &found.notes, found.rival),
            (expected.format, &expected.notes, expected.rival)
        );
        true
    }

    #[test]
    fn pieces_are_read_as_the_whole_is_even_if_damaged() {
        let config = ProptestConfig {
            cases: 1500,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        };
        let row =
            "(S\t[0-9]\t(1\t1|0\t0|22\t3|a\tb\t0[.]5|long-label\tlong-label)\n){0,3}(S(\t1)?\n)?";
        let damage = prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 4);
        let streamed = std::cell::Cell::new([0, 0]);
        let test =
            |(rows, separator, damage): (Vec<String>, String, Vec<(prop::sample::Index, u8)>)| {
                let numbered = rows
                    .iter()
                    .enumerate()
                    .map(|(state, row)| row.replace('S', &state.to_string()));
                let text = numbered.collect::<String>().replace('\t', &separator).into_bytes();
                let Ok(contents) = read(&text, &ReadOptions::new().format(Format::Att)) else {
                    return Ok(());
                };
                let mut compiled = Vec::new();
                write(&contents.documents, Format::OpenFst, &mut compiled).unwrap();
                let mut counts = streamed.get();
                for (bytes, count) in [text, compiled].iter().zip(&mut counts) {
                    *count += usize::from(check(bytes, &ReadOptions::new()));
                    check(bytes, &ReadOptions::new().epsilon("1").initial("1"));
                    check(&bytes.repeat(2), &ReadOptions::new());
                    for (place, byte) in &damage {
                        let mut altered = bytes.clone();
                        altered[place.index(bytes.len())] = *byte;
                        check(&altered, &ReadOptions::new());
                        check(&bytes[..place.index(bytes.len())], &ReadOptions::new());
                    }
                }
                streamed.set(counts);
                Ok(())
            };
        TestRunner::new(config)
            .run(&(prop::collection::vec(row, 10), "\t| ", damage), test)
            .unwrap();
        assert!(streamed.get().iter().all(|&count| count > 500), "{streamed:?}");
    }
}
