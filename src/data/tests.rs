use std::io::{Cursor, Read, Write};
use std::path::Path;

use super::fixtures::{Damage, assert_no_damage_panics, counts, damage, path};
use super::{FileResult, ItemLayout, Source};
use crate::{Result, Task};

const TYPES: &str = "int8 uint8 int16 uint16 int32 uint32 int64 uint64 float32 float64";

fn series(file: &Path, name: &str, transposed: bool) -> Result<Vec<f64>> {
    let mut source = Source::read(file, &Default::default(), &Task::default())?;
    let picks = source.pick(name, &Task::default())?;
    let series = picks.iter().map(|pick| source.series(pick.item, transposed));
    Ok(series.collect::<FileResult<Vec<_>>>()?.concat())
}

fn with_file<T>(name: &str, bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read(&folder.path().join(name))
}

fn bytes_of(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

/// Reads all that can be read, and gives the first error.
fn read_all(file: &Path) -> Result<()> {
    let source = Source::read(file, &Default::default(), &Task::default())?;
    let numeric = (0..source.items().len()).filter(|&item| source.items()[item].layout != ItemLayout::Other);
    let read = |item: usize| match source.items()[item].layout {
        ItemLayout::Matrix => source.series(item, item.is_multiple_of(2)).map(drop),
        _ => source.blocks(item).map(|all| all.blocks.iter().for_each(|block| block.for_each(|_, _| ()))),
    };
    let texts = (0..source.items().len())
        .filter(|&item| source.items()[item].is_text)
        .map(|item| source.ids(item).map(drop));
    let results: Vec<_> = numeric.map(read).chain(texts).collect();
    Ok(results.into_iter().collect::<FileResult<()>>()?)
}

#[test]
fn every_format_type_and_order_gives_the_same_counts() {
    let files = [
        ("v6.mat", "SPIKES", true),
        ("v7.mat", TYPES, false),
        ("v7.mat", "session.neural.spikes spikes trial.counts cells{2} sparse", false),
        ("v73.mat", "session.spikes sparse", false),
        ("v73.mat", "cells", true),
        ("links.h5", "group/relative chained", false),
        ("two_headers.csv", "n*", false),
        ("types.npz", TYPES, false),
        ("types.npz", "float16 swapped", false),
        ("counts.npy", "counts", false),
        ("records.npy", "counts", false),
        ("labels.npy", "counts.npy", false),
        ("trials.csv", "n* n1,n2,N3,n4,n5", false),
        ("trials.xlsx", "n*", false),
    ];
    for (file, names, transposed) in files {
        for name in names.split(' ') {
            assert_eq!(series(&path(file), name, transposed), Ok(counts()), "{name} in {file}");
        }
    }
}

#[test]
fn what_is_no_matrix_of_numbers_says_what_it_is() {
    for (file, name, holds) in [
        ("v7.mat", "session.monkey", "holds text"),
        ("v73.mat", "session.monkey", "holds text"),
        ("v7.mat", "complex", "holds complex numbers"),
        ("v7.mat", "cube", "holds more than two dimensions"),
        ("types.npz", "pickled", "holds pickled Python objects"),
        ("links.h5", "round", "holds a link that leads round in a circle"),
        ("links.h5", "virtual", "uses a virtual data set"),
        ("loop.h5", "group", "levels of nesting"),
    ] {
        let message = series(&path(file), name, false).unwrap_err().to_string();
        assert!(message.contains(holds), "{message}");
    }
}

/// A big-endian MAT-file with one matrix of doubles, `x`, that stores 1 and −2 as 16-bit integers.
fn big_endian_mat(shape: [u32; 2]) -> Vec<u8> {
    let name = u32::from_be_bytes(*b"x\0\0\0");
    let words = [14, 48, 6, 8, 6, 0, 5, 8, shape[0], shape[1], 1 << 16 | 1, name, 4 << 16 | 3, 0x0001_fffe];
    [&[b' '; 124][..], b"\x01\0MI", words.map(u32::to_be_bytes).as_flattened()].concat()
}

#[test]
fn a_big_endian_mat_file_with_narrow_storage_is_read() {
    assert_eq!(
        with_file("x.mat", &big_endian_mat([2, 1]), |file| series(file, "x", false)),
        Ok(vec![1.0, -2.0])
    );
}

#[test]
fn the_listing_shows_true_shapes() {
    let size = |file: &str, name: &str| {
        let source = Source::read(&path(file), &Default::default(), &Task::default()).unwrap();
        source.items()[source.position(name).unwrap()].size.clone()
    };
    assert_eq!(size("shapes.mat", "cube"), "5 × 8 × 3");
    assert_eq!(size("shapes.mat", "trial.bins"), "25 of up to 5 × 6");
    assert_eq!(size("shapes.mat", "trial.counts"), "25 of 5");
    assert!(size("shapes.mat", "own").starts_with("5 × 24 of up to "));
    assert!(size("trials.nwb", "units/spike_times").starts_with("5 lists"));
}

#[test]
fn a_header_from_python_2_is_read() {
    let header = "{'descr': [(u'a', '|u1')], 'fortran_order': False, 'shape': (2L,), }\n";
    let bytes =
        [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &[7, 9]].concat();
    assert_eq!(with_file("x.npy", &bytes, |file| series(file, "a", false)), Ok(vec![7.0, 9.0]));
}

#[test]
fn declared_sizes_are_checked_before_allocating() {
    let npy = |shape: &str| {
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}\n");
        [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &[0; 16]].concat()
    };
    for (name, bytes, expected) in [
        ("x.mat", big_endian_mat([1 << 30, 1 << 30]), "do not fill its shape"),
        ("x.npy", npy("(1000000, 1000000)"), "limit of 100 million values"),
        ("x.npy", npy("(1000, 1000)"), "16 of 8000000 bytes"),
        ("x.npy", npy(&"(".repeat(9000)), "nested too deeply"),
        ("x.npy", b"\x93NUMPY\x02\0\xff\xff\xff\xff".to_vec(), "impossible length"),
    ] {
        let message = with_file(name, &bytes, read_all).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

const BINARY_FILES: [&str; 8] =
    ["v6.mat", "v7.mat", "v73.mat", "trials.nwb", "counts.npy", "records.npy", "types.npz", "trials.xlsx"];

#[test]
fn a_file_cut_short_is_refused() {
    for name in BINARY_FILES {
        let bytes = bytes_of(name);
        for length in [3, 101, bytes.len() / 2 + 1, bytes.len() - 9] {
            let message = with_file(name, &bytes[..length], read_all).unwrap_err().to_string();
            assert!(message.contains(name) && message.contains("cut short"), "{length} bytes: {message}");
        }
    }
}

fn assert_survives(name: &str, damaged: impl Fn(&[Damage]) -> Vec<u8>) {
    assert_no_damage_panics(name, 200, |damages| with_file(name, &damaged(damages), read_all));
}

#[test]
fn no_damaged_file_gives_a_panic() {
    for name in BINARY_FILES.into_iter().chain([
        "trials.csv",
        "two_headers.csv",
        "links.h5",
        "texts.mat",
        "texts.npz",
        "merged.xlsx",
    ]) {
        assert_survives(name, |damages| {
            let mut bytes = bytes_of(name);
            damage(&mut bytes, damages);
            bytes
        });
    }
}

/// A checksum catches most damage to a compressed file, so this test damages the unpacked contents.
#[test]
fn no_damage_under_a_sound_checksum_gives_a_panic() {
    let packed = bytes_of("v7.mat");
    let mut unpacked = packed[..128].to_vec();
    let mut rest = &packed[128..];
    while !rest.is_empty() {
        rest = &rest[8..];
        flate2::bufread::ZlibDecoder::new(&mut rest).read_to_end(&mut unpacked).unwrap();
    }
    assert_eq!(with_file("v7.mat", &unpacked, |file| series(file, "sparse", false)), Ok(counts()));
    assert_survives("v7.mat", |damages| {
        let mut bytes = unpacked.clone();
        damage(&mut bytes, damages);
        bytes
    });

    assert_survives("trials.xlsx", |damages| {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes_of("trials.xlsx"))).unwrap();
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).unwrap();
            let mut bytes = Vec::new();
            part.read_to_end(&mut bytes).unwrap();
            let name = part.name().unwrap();
            if name.ends_with("sheet2.xml") {
                damage(&mut bytes, damages);
            }
            writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            writer.write_all(&bytes).unwrap();
        }
        writer.finish().unwrap().into_inner()
    });
}
