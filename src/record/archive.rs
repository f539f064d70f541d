//! Arrays that grow by rows, and their NumPy archive, as `numpy.lib.format` defines it.

use std::io::{self, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::platform::files::Spool;

/// An array whose first axis grows.
pub struct GrowingArray {
    pub name: String,
    /// NumPy's code for the type of an element.
    element: String,
    rows: usize,
    /// The lengths of the axes after the first.
    pub row_shape: Vec<usize>,
    spool: Spool,
}

impl GrowingArray {
    fn new(name: String, element: String, row_shape: &[usize], beside: &Path) -> Self {
        Self { name, element, rows: 0, row_shape: row_shape.to_vec(), spool: Spool::beside(beside) }
    }

    /// An empty array of 64-bit floats, which waits `beside` the archive's path.
    pub fn of_numbers(name: String, row_shape: &[usize], beside: &Path) -> Self {
        Self::new(name, "<f8".to_owned(), row_shape, beside)
    }

    pub fn of_indices(name: String, beside: &Path) -> Self {
        Self::new(name, "<i8".to_owned(), &[], beside)
    }

    pub fn of_texts(name: String, texts: &[&str], beside: &Path) -> io::Result<Self> {
        let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(1);
        let mut array = Self::new(name, format!("<U{width}"), &[], beside);
        for text in texts {
            let letters = text.chars().map(u32::from).chain(std::iter::repeat(0)).take(width);
            array.push_bytes(&Vec::from_iter(letters.flat_map(u32::to_le_bytes)))?;
        }
        Ok(array)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn bytes(&self) -> u64 {
        self.spool.bytes()
    }

    fn push_bytes(&mut self, row: &[u8]) -> io::Result<()> {
        self.rows += 1;
        self.spool.add(row)
    }

    /// Adds a row. NaN stands for the `numbers` that it lacks.
    pub fn push(&mut self, numbers: &[f64]) -> io::Result<()> {
        let length = self.row_shape.iter().product();
        let mut row = Vec::from_iter(numbers.iter().map(|number| number.to_le_bytes()));
        row.resize(length, f64::NAN.to_le_bytes());
        self.push_bytes(row.as_flattened())
    }

    pub fn push_index(&mut self, index: usize) -> io::Result<()> {
        self.push_bytes(&(index as i64).to_le_bytes())
    }

    fn header(&self) -> Vec<u8> {
        const START: &[u8] = b"\x93NUMPY\x01\x00";
        /// The numbers start at a multiple of so many bytes.
        const ALIGNMENT: usize = 64;
        let shape: String =
            [self.rows].iter().chain(&self.row_shape).map(|length| format!("{length},")).collect();
        let text = format!("{{'descr': '{}', 'fortran_order': False, 'shape': ({shape})}}", self.element);
        let before = START.len() + size_of::<u16>();
        let width = (before + text.len() + 1).next_multiple_of(ALIGNMENT) - before - 1;
        [START, &(width as u16 + 1).to_le_bytes(), format!("{text:width$}\n").as_bytes()].concat()
    }
}

/// Writes the `arrays` as an .npz file, without compression.
pub fn write(arrays: Vec<GrowingArray>, file: &mut dyn Write) -> io::Result<()> {
    let mut archive = ZipWriter::new_stream(file);
    for array in arrays {
        let header = array.header();
        let is_large = array.bytes() + header.len() as u64 >= u64::from(u32::MAX);
        let options =
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(is_large);
        archive.start_file(format!("{}.npy", array.name), options)?;
        archive.write_all(&header)?;
        array.spool.pour_into(&mut archive)?;
    }
    archive.finish()?.flush()
}
