//! NumPy's .npy files, and the .npz archives of them.

use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use npyz::{DType, Endianness, NpyHeader, TypeChar};

use super::mat::COMPLEX_NUMBERS;
use super::number::{Kind, NumberType};
use super::{Array, Order, Walk, count};
use crate::Result;
use crate::data::file::{MOST_BYTES, damaged, open, open_archive, unpacks_too_large};

/// Reads a .npy file again from its start, and hands the stream to a function.
type Reopen = Arc<dyn Fn(&dyn Fn(&mut dyn Read) -> Result<Vec<u8>>) -> Result<Vec<u8>> + Send + Sync>;

/// The file's array is named as the file is, and the fields of a record array by their own names.
pub fn read(path: &Path) -> Result<Vec<Array>> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let header = header(&mut BufReader::new(open(path)?))?;
    let path = path.to_owned();
    Ok(arrays(name, "", &header, Arc::new(move |read| read(&mut BufReader::new(open(&path)?)))))
}

pub fn read_archive(path: &Path, walk: &mut Walk) -> Result<Vec<Array>> {
    let mut archive = open_archive(path)?;
    let mut all = Vec::new();
    for index in 0..archive.len() {
        walk.enter(0)?;
        let mut part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        let Some(name) = name.strip_suffix(".npy") else { continue };
        let path = path.to_owned();
        let reopen: Reopen =
            Arc::new(move |read| read(&mut open_archive(&path)?.by_index(index).map_err(damaged)?));
        all.extend(arrays(name.to_owned(), &format!("{name}."), &header(&mut part)?, reopen));
    }
    Ok(all)
}

/// Checks what `npyz` would trust: the header's declared length, its nesting and its numbers.
fn header(stream: &mut dyn Read) -> Result<NpyHeader> {
    const LONGEST: u32 = 1 << 20;
    const MOST_NESTING: i32 = 5;
    let mut bytes = vec![0; 12];
    stream.read_exact(&mut bytes).map_err(damaged)?;
    let length = match bytes[6] {
        1 => 10 + u32::from(u16::from_le_bytes([bytes[8], bytes[9]])),
        _ => u32::from_le_bytes([bytes[8], bytes[9], bytes[10], bytes[11]]).saturating_add(12),
    };
    if !(12..=LONGEST).contains(&length) {
        return Err(damaged("its header has an impossible length"));
    }
    bytes.resize(length as usize, 0);
    stream.read_exact(&mut bytes[12..]).map_err(damaged)?;
    let mut depths = bytes[12..].iter().scan(0, |depth, byte| {
        *depth = (*depth + i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte))).max(0);
        Some(*depth)
    });
    if depths.any(|depth| depth > MOST_NESTING) {
        return Err(damaged("its header is nested too deeply"));
    }
    NpyHeader::from_reader(bytes.as_slice()).map_err(|_| damaged("its header cannot be read"))
}

fn arrays(name: String, prefix: &str, header: &NpyHeader, reopen: Reopen) -> Vec<Array> {
    let length = |&length: &u64| usize::try_from(length).unwrap_or(usize::MAX);
    let shape: Vec<usize> = header.shape().iter().map(length).collect();
    let order = if header.order() == npyz::Order::C { Order::RowMajor } else { Order::ColumnMajor };
    let dtype = header.dtype();
    let Some(record) = dtype.num_bytes().filter(|_| !dtype.uses_pickled_array()) else {
        return vec![Array::other(name, shape, "pickled Python objects: save arrays of numbers instead")];
    };
    let total = count(&shape).saturating_mul(record);
    let (fields, order) = match dtype {
        DType::Record(fields) if shape.len() <= 1 => {
            let named = fields.into_iter().map(|field| (format!("{prefix}{}", field.name), field.dtype));
            (named.collect(), Order::RowMajor)
        }
        dtype => (vec![(name, dtype)], order),
    };
    let mut offset = 0;
    let array = |(name, mut dtype): (String, DType)| {
        let within = offset..offset + dtype.num_bytes().unwrap_or(0);
        offset = within.end;
        let mut shape = shape.clone();
        while let DType::Array(inner_length, inner) = dtype {
            shape.push(length(&inner_length));
            dtype = *inner;
        }
        let number = match number_type(&dtype) {
            Ok(number) => number,
            Err(holds) => return Array::other(name, shape, holds),
        };
        let reopen = Arc::clone(&reopen);
        Array::new(name, shape, order, move || {
            let mut bytes = reopen(&|stream| body(stream, total))?;
            if within.len() < record {
                bytes = bytes.chunks_exact(record).flat_map(|row| &row[within.clone()]).copied().collect();
            }
            Ok(number.decode(&bytes))
        })
    };
    fields.into_iter().map(array).collect()
}

/// The `size` bytes after the header. Memory grows with the bytes that are really there.
fn body(stream: &mut dyn Read, size: usize) -> Result<Vec<u8>> {
    if size as u64 > MOST_BYTES {
        return Err(unpacks_too_large());
    }
    header(stream)?;
    let mut bytes = Vec::new();
    // Asking for more than is due reaches an archive's checksum.
    stream.take(size as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    match bytes.len() {
        found if found < size => Err(damaged(format_args!("{found} of {size} bytes are there"))),
        found if found > size => Err(damaged("there are more values than its shape declares")),
        _ => Ok(bytes),
    }
}

fn number_type(dtype: &DType) -> std::result::Result<NumberType, &'static str> {
    let DType::Plain(plain) = dtype else { return Err("nested records") };
    let kind = match plain.type_char() {
        TypeChar::Int => Kind::Signed,
        TypeChar::Uint | TypeChar::Bool => Kind::Unsigned,
        TypeChar::Float => Kind::Float,
        TypeChar::Complex => return Err(COMPLEX_NUMBERS),
        TypeChar::DateTime | TypeChar::TimeDelta => return Err("dates or times"),
        _ => return Err("text"),
    };
    NumberType::new(kind, plain.size_field() as usize, plain.endianness() == Endianness::Big)
        .ok_or("extended precision: save it as float64")
}
