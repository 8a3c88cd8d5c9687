//! OpenFst's compiled files, put together here field by field, and gzipped files.

use std::io::Write;

use automata_core::format::{Format, SavedFile, Semiring};

use crate::behaviour::{SAMPLES, document, read, summary, write};

/// (input, output, weight, target)
type StoredArc = (i32, i32, f32, i32);

/// Each state's final weight and arcs. The start is state 1.
const STATES: [(f32, &[StoredArc]); 3] =
    [(0.0, &[]), (f32::INFINITY, &[(0, 0, 0.0, 2), (1, 2, 0.5, 0)]), (1.5, &[(2, 2, 0.0, 0)])];

fn string(text: &str) -> Vec<u8> {
    [&(text.len() as i32).to_le_bytes(), text.as_bytes()].concat()
}

pub(crate) fn file(layout: &str, arc_type: &str, has_symbols: bool) -> Vec<u8> {
    let mut bytes =
        [2_125_659_606i32.to_le_bytes().into(), string(layout), string(arc_type)].concat();
    bytes.extend([2, 3 * i32::from(has_symbols)].into_iter().flat_map(i32::to_le_bytes));
    bytes.extend([0, 1, 3, 3].into_iter().flat_map(i64::to_le_bytes));
    for _ in 0..2 * usize::from(has_symbols) {
        bytes.extend([2_125_658_996i32.to_le_bytes().into(), string("table")].concat());
        bytes.extend([4, 4].into_iter().flat_map(i64::to_le_bytes));
        for (key, name) in (0i64..).zip(["<eps>", "a", "b", "unused"]) {
            bytes.extend([string(name), key.to_le_bytes().into()].concat());
        }
    }
    let mut later = Vec::new();
    let mut done = 0;
    for (weight, arcs) in STATES {
        let fields = arcs
            .iter()
            .flat_map(|arc| [arc.0, arc.1, arc.2.to_bits() as i32, arc.3])
            .flat_map(i32::to_le_bytes);
        bytes.extend(weight.to_le_bytes());
        if layout == "const" {
            bytes.extend([done, arcs.len() as i32, 0, 0].into_iter().flat_map(i32::to_le_bytes));
            later.extend(fields);
            done += arcs.len() as i32;
        } else {
            bytes.extend((arcs.len() as i64).to_le_bytes().into_iter().chain(fields));
        }
    }
    [bytes, later].concat()
}

fn contains(bytes: &[u8], text: &str) -> bool {
    bytes.windows(4 + text.len()).any(|window| window == string(text))
}

#[test]
fn each_layout_is_read_and_keeps_its_symbols_and_arc_type() {
    for (layout, arc_type) in
        [("vector", "standard"), ("vector", "log"), ("const", "standard"), ("const", "log")]
    {
        for (has_symbols, expected) in
            [(false, "()=1.5 | 1:2/0.5 | 2"), (true, "()=1.5 | a:b/0.5 | b")]
        {
            let original = document(file(layout, arc_type, has_symbols));
            assert_eq!(summary(&original), expected);
            // Our own binary format keeps what the compiled one needs.
            let written =
                write(&document(write(&original, Format::Binary).unwrap()), Format::OpenFst)
                    .unwrap();
            assert_eq!(summary(&document(&written)), expected);
            assert!(contains(&written, "vector") && contains(&written, arc_type));
            assert_eq!(contains(&written, "unused"), has_symbols);
        }
    }
}

#[test]
fn cuts_and_false_counts_are_reported() {
    let cause = |bytes: &[u8]| read(bytes, |_| {}).unwrap_err().to_string();
    for layout in ["vector", "const"] {
        let bytes = file(layout, "log", true);
        for len in 4..bytes.len() {
            assert!(cause(&bytes[..len]).contains("cut short"), "{len}: {}", cause(&bytes[..len]));
        }
        let mut boastful = bytes;
        let states = 4 + 4 + layout.len() + 7 + 8 + 16;
        boastful[states..states + 8].copy_from_slice(&(1i64 << 30).to_le_bytes());
        assert!(cause(&boastful).contains("cut short"), "{}", cause(&boastful));
    }
    assert!(cause(&file("compact_string", "standard", false)).contains("fstconvert"));
    assert!(cause(&file("vector", "lattice4", false)).contains("fstprint"));
}

#[test]
fn many_distinct_weights_are_written_as_few_are() {
    let line = |n: u32| format!("{}\t{}\t{}\t7\t{n}.5\n", n / 4, n / 4 + 1, 12 - n % 4);
    let original = document((0..40_000).map(line).collect::<String>() + "10000\n");
    let again = document(write(&original, Format::OpenFst).unwrap());
    assert!(write(&again, Format::Att).unwrap() == write(&original, Format::Att).unwrap());
}

#[test]
fn version_2_of_the_binary_format_opens() {
    let stored = read(include_bytes!("version-2.moore"), |_| {}).unwrap().documents;
    assert_eq!(stored, [document(file("vector", "log", true))]);
}

#[test]
fn version_3_of_the_binary_format_opens() {
    let stored = read(include_bytes!("version-3.moore"), |_| {}).unwrap().documents;
    let table = String::from_utf8(write(&stored[0], Format::Table).unwrap()).unwrap();
    assert_eq!(table, "state,\\d,\"[^\\d\"\"]\"\n→q0,q1,\nq1,q2,q2\n*q2,,\n");
    let stored = read(include_bytes!("version-3-log.moore"), |_| {}).unwrap().documents;
    assert_eq!(stored[0].semiring(), Some(Semiring::Log));
    assert_eq!(write(&stored[0], Format::Att).unwrap(), b"0\t1\ta\ta\t0.5\n1\n");
}

#[test]
fn version_4_of_the_binary_format_opens() {
    let stored = read(include_bytes!("version-4.moore"), |_| {}).unwrap().documents;
    assert!(automata_core::format::parts::Seam::conventions(&stored[0]).is_text);
    assert_eq!((stored[0].machine().state_count(), stored[0].alphabet().len()), (6, 26));
}

#[test]
fn version_5_of_the_binary_format_opens() {
    let bytes = include_bytes!("version-5.moore");
    assert_eq!(read(bytes, |_| {}).unwrap().documents[0].machine().transition_count(), 1);
    let counted = read(bytes, |options| options.semiring = Some(Semiring::Log)).unwrap().documents;
    assert_eq!(counted[0].machine().transition_count(), 2);
}

#[test]
fn gzip_is_written_by_name_and_read_by_content_up_to_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let packed = |bytes: &[u8]| {
        let path = folder.path().join("file.gz");
        let mut file = SavedFile::create_by_name(&path).unwrap();
        file.write_all(bytes).unwrap();
        file.commit().unwrap();
        std::fs::read(path).unwrap()
    };
    for sample in SAMPLES.map(Vec::from).into_iter().chain([file("const", "log", true)]) {
        let bytes = packed(&sample);
        assert!(bytes.starts_with(&[0x1f, 0x8b]));
        assert_eq!(document(&bytes), document(&sample));
        assert!(read(&bytes[..bytes.len() - 1], |_| {}).is_err());
        assert!(read(&bytes, |options| options.size_limit = Some(sample.len() as u64)).is_ok());
        let error = read(&bytes, |options| options.size_limit = Some(sample.len() as u64 - 1));
        assert!(error.unwrap_err().to_string().contains("limit"));
    }
    assert_eq!(summary(&document([packed(b"0 1 a\n"), packed(b"1\n")].concat())), "a");
}
