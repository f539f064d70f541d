//! MATLAB's level 5 MAT-files, which `save -v6` and `save -v7` write.
//!
//! After a header of 128 bytes come elements, each a type, a size and that many bytes. A matrix is
//! an element that holds its flags, shape, name and values as further elements.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use flate2::bufread::ZlibDecoder;

use super::number::{NumberKind, NumberType};
use super::{Array, Order, Walk, count, gather};
use crate::data::file::{MOST_BYTES, damaged, read_bytes, unpacks_too_large};
use crate::data::names::tidy;
use crate::{Error, Result};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;
const UTF16: u32 = 17;
pub const COMPLEX_NUMBERS: &str = "complex numbers";
pub const OBJECT: &str = "a MATLAB object: save a table with writetable, or its columns as arrays";

pub fn read(path: &Path, walk: &mut Walk) -> Result<Vec<Array>> {
    let bytes = read_bytes(path, MOST_BYTES)?;
    let is_big_endian = bytes.get(126) == Some(&b'M');
    let mut file = Element { kind: 0, range: 128..bytes.len(), buffer: Arc::new(bytes), is_big_endian };
    let mut room = MOST_BYTES;
    let mut arrays = Vec::new();
    while !file.range.is_empty() {
        let mut element = file.take()?;
        if element.kind == COMPRESSED {
            element = element.unpack(&mut room)?;
        }
        // The nameless variable is MATLAB's own store for objects.
        arrays.extend(matrix(element, None, 0, walk)?.into_iter().filter(|array| !array.name.is_empty()));
    }
    Ok(arrays)
}

/// The arrays in a matrix element. A field or a cell gets its `given` name from its parent.
fn matrix(mut body: Element, given: Option<String>, depth: usize, walk: &mut Walk) -> Result<Vec<Array>> {
    walk.enter(depth)?;
    if body.kind != MATRIX {
        return Err(damaged("a variable is not a matrix"));
    }
    if body.range.is_empty() {
        return Ok(vec![Array::empty(given.unwrap_or_default())]);
    }
    let flags = body.take()?.word(0)?;
    let class = flags & 0xff;
    let is_complex = flags & 0x800 != 0;
    let is_logical = flags & 0x200 != 0;
    // An opaque object has no shape.
    let shape = if class == 17 { vec![1, 1] } else { body.take()?.lengths()? };
    let own_name = name(body.take()?.bytes());
    let name = given.unwrap_or(own_name);
    let array = match class {
        1 => {
            let cells =
                (0..count(&shape)).map(|_| matrix(body.take()?, Some(String::new()), depth + 1, walk));
            return Ok(gather(&name, ['{', '}'], &shape, cells.collect::<Result<_>>()?));
        }
        2 => return structure(body, &name, &shape, depth, walk),
        4 => {
            let codes = body.take().ok();
            Array::characters(name, shape, move || {
                codes.as_ref().map_or(Ok(Vec::new()), Element::utf16_codes)
            })
        }
        5..=15 if is_complex => Array::other(name, shape, COMPLEX_NUMBERS),
        5 => {
            let rows = body.take()?;
            let starts = body.take()?;
            let mut values = body.take()?;
            // MATLAB calls a logical matrix's values doubles, yet stores a byte for each.
            if is_logical && values.range.len() <= rows.range.len() / 4 {
                values.kind = 2;
            }
            let shape = shape.try_into().map_err(|_| damaged("a sparse matrix is not flat"))?;
            Array::sparse(name, shape, move || Ok([starts.numbers()?, rows.numbers()?, values.numbers()?]))
        }
        6..=15 => {
            // The stored type may be narrower than the class: doubles that are counts take a byte each.
            let values = body.take()?;
            if count(&shape).checked_mul(values.number_type()?.size()) != Some(values.range.len()) {
                return Err(damaged(format_args!("the values of \"{name}\" do not fill its shape")));
            }
            Array::new(name, shape, Order::ColumnMajor, move || values.numbers())
        }
        3 | 16..=18 => Array::other(name, shape, OBJECT),
        _ => return Err(damaged(format_args!("\"{name}\" has an unknown class"))),
    };
    Ok(vec![array])
}

fn structure(
    mut body: Element,
    own: &str,
    shape: &[usize],
    depth: usize,
    walk: &mut Walk,
) -> Result<Vec<Array>> {
    let name_length = body.take()?.word(0)? as usize;
    let fields = body.take()?;
    let mut element = |prefix: &str| {
        walk.enter(depth)?;
        let mut arrays = Vec::new();
        for field in fields.bytes().chunks(name_length.max(1)) {
            arrays.extend(matrix(body.take()?, Some(format!("{prefix}.{}", name(field))), depth + 1, walk)?);
        }
        Ok(arrays)
    };
    let length = count(shape);
    if length == 1 {
        return element(own);
    }
    Ok(gather(own, ['(', ')'], shape, (0..length).map(|_| element("")).collect::<Result<_>>()?))
}

/// A name, which zero bytes may pad.
fn name(bytes: &[u8]) -> String {
    let letters: Vec<u8> = bytes.iter().copied().take_while(|&byte| byte != 0).take(255).collect();
    tidy(&String::from_utf8_lossy(&letters))
}

/// The part of an element's bytes that has not been taken yet.
struct Element {
    kind: u32,
    buffer: Arc<Vec<u8>>,
    range: Range<usize>,
    is_big_endian: bool,
}

impl Element {
    fn bytes(&self) -> &[u8] {
        self.buffer.get(self.range.clone()).unwrap_or_default()
    }

    fn word(&self, index: usize) -> Result<u32> {
        let bytes = *self.bytes().as_chunks::<4>().0.get(index).ok_or_else(ends_early)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// Takes the next element from within this one.
    fn take(&mut self) -> Result<Self> {
        let first = self.word(0)?;
        // Up to four bytes of data may share eight bytes with their type and size.
        let (kind, tag, size) =
            if first >> 16 == 0 { (first, 8, self.word(1)?) } else { (first & 0xffff, 4, first >> 16) };
        let end = (size as usize).saturating_add(tag);
        if end > self.range.len() {
            return Err(ends_early());
        }
        let range = self.range.start + tag..self.range.start + end;
        let padded = if kind == COMPRESSED { end } else { end.next_multiple_of(8) };
        self.range.start += padded.min(self.range.len());
        Ok(Self { kind, range, buffer: Arc::clone(&self.buffer), ..*self })
    }

    /// The element that this one holds compressed. Its size is taken from `room`.
    fn unpack(&self, room: &mut u64) -> Result<Self> {
        // Deflate cannot shrink data by more.
        const GREATEST_RATIO: usize = 1032;
        let whole =
            |bytes: Vec<u8>| Self { kind: 0, range: 0..bytes.len(), buffer: Arc::new(bytes), ..*self };
        let mut stream = ZlibDecoder::new(self.bytes());
        let mut bytes = vec![0; 8];
        stream.read_exact(&mut bytes).map_err(damaged)?;
        let size = whole(bytes.clone()).word(1)?;
        if size as usize / GREATEST_RATIO > self.range.len() {
            return Err(ends_early());
        }
        *room = room.checked_sub(size.into()).ok_or_else(unpacks_too_large)?;
        // Asking for more than is due reaches the checksum.
        let due = size as usize + 8;
        bytes.reserve_exact(due);
        if stream.take(due as u64).read_to_end(&mut bytes).map_err(damaged)? == due {
            return Err(damaged("a variable is longer than it declares"));
        }
        whole(bytes).take()
    }

    fn number_type(&self) -> Result<NumberType> {
        let (kind, size) = match self.kind {
            1 => (NumberKind::Signed, 1),
            2 => (NumberKind::Unsigned, 1),
            3 => (NumberKind::Signed, 2),
            4 => (NumberKind::Unsigned, 2),
            5 => (NumberKind::Signed, 4),
            6 => (NumberKind::Unsigned, 4),
            7 => (NumberKind::Float, 4),
            9 => (NumberKind::Float, 8),
            12 => (NumberKind::Signed, 8),
            13 => (NumberKind::Unsigned, 8),
            _ => (NumberKind::Float, 0),
        };
        NumberType::new(kind, size, self.is_big_endian).ok_or_else(|| damaged("an unknown type of number"))
    }

    fn numbers(&self) -> Result<Vec<f64>> {
        let number = self.number_type()?;
        if self.range.len() / number.size() > super::MOST_VALUES {
            return Err(super::too_many_values());
        }
        Ok(number.decode(self.bytes()))
    }

    /// The characters of a text, which is stored as numbers, as UTF-8 or as UTF-16.
    fn utf16_codes(&self) -> Result<Vec<f64>> {
        match self.kind {
            UTF8 => Ok(String::from_utf8_lossy(self.bytes()).encode_utf16().map(f64::from).collect()),
            UTF16 => Self { kind: 4, range: self.range.clone(), buffer: Arc::clone(&self.buffer), ..*self }
                .numbers(),
            _ => self.numbers(),
        }
    }

    fn lengths(&self) -> Result<Vec<usize>> {
        const MOST_AXES: usize = 32;
        if self.range.len() > 4 * MOST_AXES {
            return Err(damaged("a shape has too many axes"));
        }
        (0..self.range.len() / 4).map(|axis| Ok(self.word(axis)? as usize)).collect()
    }
}

fn ends_early() -> Error {
    damaged("a variable ends early")
}
