//! Files as people save them, and files that are damaged.

use automata_core::format::{Format, align};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::behaviour::{SAMPLES, document, read, write};
use crate::writable;

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    for sample in SAMPLES {
        let marked = format!("\u{feff}{sample}");
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(sample, u16::to_le_bytes),
            utf16(sample, u16::to_be_bytes),
            sample.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            sample.replace('\n', "\r\n").into_bytes(),
            sample.replace('\n', "\r").into_bytes(),
            sample.replace('\n', "  \n").into_bytes(),
            format!("\n{}", sample.replace('\n', "\n \n").replace("\\\n \n", "\\\n")).into_bytes(),
            sample.trim_end().into(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(
                read(variant, |_| {}).unwrap().documents,
                read(sample, |_| {}).unwrap().documents,
                "variant {index} of {sample}"
            );
        }
    }
}

#[test]
fn an_unclear_encoding_is_named() {
    let mixed = read(b"0 1 \xc3\xa9\n1 2 \xe9\n", |_| {}).unwrap_err();
    assert!(
        mixed.line() == Some(2) && mixed.to_string().contains("ReadOptions::encoding"),
        "{mixed}"
    );
    assert!(read(b"0 1 \xe6\n", |_| {}).unwrap().notes[0].contains("Windows-1252"));
    let cyrillic =
        read(b"0 1 \xe6\n", |options| options.encoding = Some("windows-1251".into())).unwrap();
    assert_eq!(cyrillic.documents[0].alphabet()[0].to_string(), "ж");
    assert!(read(b"HFST\0\xe6", |_| {}).unwrap_err().to_string().contains("hfst-fst2txt"));
}

#[test]
fn every_cut_and_every_altered_byte_of_a_binary_file_is_reported() {
    let bytes = write(&document(SAMPLES[2]), Format::Binary).unwrap();
    for position in 0..bytes.len() {
        let mut altered = bytes.clone();
        altered[position] ^= 0x10;
        assert!(read(altered, |_| {}).unwrap_err().to_string().contains("damaged"), "{position}");
        assert!(
            position == 0
                || read(&bytes[..position], |_| {}).unwrap_err().to_string().contains("cut short")
        );
    }
}

fn seeds() -> Vec<Vec<u8>> {
    let formulas = "@NFA-bits\n%Initial q0\n%Final q1\nq0 (a1 & !a2) q1\nq1 (a2 | a3) q0\n";
    let compiled = ["vector", "const"].map(|layout| crate::compiled::file(layout, "log", true));
    SAMPLES.into_iter().chain([formulas]).map(Vec::from).chain(compiled).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30_000, rng_seed: RngSeed::Fixed(1956), failure_persistence: None, ..ProptestConfig::default() })]

    /// What is read must also be fit to write and to compare. Binary files get a right checksum
    /// again, so that the damage reaches the decoder.
    #[test]
    fn mutated_files_are_read_or_refused(
        sample in prop::sample::select(seeds()),
        rewritten in prop::option::of(0..writable().len()),
        edits in prop::collection::vec((0..4u8, any::<usize>(), any::<usize>(), prop::sample::select(b"\0\n\t \"\\{}[]<>&*-019\xff\xfd\xfc\xc3".to_vec())), 1..4),
    ) {
        let original = document(&sample);
        let mut bytes = rewritten.and_then(|format| write(&original, writable()[format]).ok()).unwrap_or(sample);
        let is_binary = bytes[0] == 0x89;
        let header = if is_binary { bytes.truncate(bytes.len() - 4); bytes.drain(..20).take(12).collect() } else { Vec::new() };
        for (edit, at, from, byte) in edits {
let at = at % (bytes.len() + 1);
let from = from % (bytes.len() + 1);
            match edit {
                0 => bytes.insert(at, byte),
                1 => _ = bytes.splice(at..(at + 1).min(bytes.len()), [byte]),
                2 => _ = bytes.drain(at..(at + 1 + from % 9).min(bytes.len())),
                _ => _ = bytes.splice(at..at, bytes[from..(from + 9).min(bytes.len())].to_vec()),
            }
        }
        if is_binary {
            bytes = [&header[..], &(bytes.len() as u64).to_le_bytes(), &bytes].concat();
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        }
        match read(&bytes, |_| {}) {
            Err(error) => prop_assert!(error.line().is_none_or(|line| line <= bytes.len() + 1) && !error.to_string().is_empty()),
            Ok(contents) => {
                let mutated = &contents.documents[0];
                for format in writable().into_iter() {
_ = write(mutated, format);
}
                prop_assert_eq!(&document(write(mutated, Format::Binary).unwrap()), mutated);
                let have_one_kind = mutated.machine().kind() == original.machine().kind();
                match align([mutated.clone(), original.clone()]) {
                    Ok(_) => prop_assert!(have_one_kind),
                    Err(error) => prop_assert!(!have_one_kind || error.to_string().contains("formula"), "{error}"),
                }
            }
        }
    }
}
