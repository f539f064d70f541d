//! A recording as a NumPy archive, as `numpy.lib.format` defines it.

use std::io::{self, Seek, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::growing::{Element, GrowingArray};
use crate::data::recorded::DIRECTIONS;

/// The header of an array of this `shape`, whose elements have a type `code` such as `f8`.
fn header(code: &str, shape: &[usize]) -> Vec<u8> {
    const START: &[u8] = b"\x93NUMPY\x01\x00";
    const BYTE_ORDER: char = if cfg!(target_endian = "little") { '<' } else { '>' };
    /// The numbers start at a multiple of so many bytes.
    const ALIGNMENT: usize = 64;
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let text = format!("{{'descr': '{BYTE_ORDER}{code}', 'fortran_order': False, 'shape': ({shape})}}");
    let before = START.len() + size_of::<u16>();
    let width = (before + text.len() + 1).next_multiple_of(ALIGNMENT) - before - 1;
    [START, &(width as u16 + 1).to_le_bytes(), format!("{text:width$}\n").as_bytes()].concat()
}

/// Starts the array of this `name` with its `header`, after which so many `bytes` are to come.
fn start(
    archive: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    header: &[u8],
    bytes: u64,
) -> io::Result<()> {
    let is_large = bytes + header.len() as u64 >= u64::from(u32::MAX);
    let options =
        SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(is_large);
    archive.start_file(format!("{name}.npy"), options)?;
    archive.write_all(header)
}

/// Writes the `arrays`, and the names of the `directions` among them, as an .npz file without compression.
pub fn write(arrays: Vec<GrowingArray>, directions: &[String], file: &mut dyn Write) -> io::Result<()> {
    let mut archive = ZipWriter::new_stream(file);
    for array in arrays {
        let code = if array.element == Element::Index { "i8" } else { "f8" };
        start(&mut archive, &array.name, &header(code, &array.shape()), array.bytes())?;
        array.pour_into(&mut archive)?;
    }
    let width = directions.iter().map(|name| name.chars().count()).max().unwrap_or(1);
    let letters = directions
        .iter()
        .flat_map(|name| name.chars().map(u32::from).chain(std::iter::repeat(0)).take(width));
    let bytes = Vec::from_iter(letters.flat_map(u32::to_ne_bytes));
    start(&mut archive, DIRECTIONS, &header(&format!("U{width}"), &[directions.len()]), bytes.len() as u64)?;
    archive.write_all(&bytes)?;
    archive.finish()?.flush()
}
