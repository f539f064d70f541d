//! NumPy's .npy files, and the .npz archives of them.

mod header;
mod literal;
#[cfg(test)]
mod tests;

use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use self::header::{Element, Field, Header, PICKLED_OBJECTS};
use super::{Array, Order, Walk, count};
use crate::Result;
use crate::data::file::{MOST_BYTES, damaged, open, open_archive, unpacks_too_large};

/// Reads a .npy file again from its start, and hands the stream to a function.
type Reopen = Arc<dyn Fn(&dyn Fn(&mut dyn Read) -> Result<Vec<u8>>) -> Result<Vec<u8>> + Send + Sync>;

/// Reads a .npy file. Its array is named as the file is, and the fields of a record array by their own names.
pub fn read(path: &Path) -> Result<Vec<Array>> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let header = Header::read(&mut BufReader::new(open(path)?))?;
    let path = path.to_owned();
    Ok(arrays(name, "", header, Arc::new(move |read| read(&mut BufReader::new(open(&path)?)))))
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
        all.extend(arrays(name.to_owned(), &format!("{name}."), Header::read(&mut part)?, reopen));
    }
    Ok(all)
}

fn arrays(name: String, prefix: &str, header: Header, reopen: Reopen) -> Vec<Array> {
    let Header { element, shape, order } = header;
    let Some(record) = element.bytes() else { return vec![Array::other(name, shape, PICKLED_OBJECTS)] };
    let total = count(&shape).saturating_mul(record);
    let (fields, order) = match element {
        Element::Record(fields) if shape.len() <= 1 => {
            let prefixed = |field: Field| Field { name: format!("{prefix}{}", field.name), ..field };
            (fields.into_iter().map(prefixed).collect(), Order::RowMajor)
        }
        element => (vec![Field { name, element, shape: Vec::new() }], order),
    };
    let mut offset = 0;
    let array = |field: Field| {
        let within = offset..offset + field.bytes().unwrap_or(0);
        offset = within.end;
        let shape = [shape.as_slice(), &field.shape].concat();
        let reopen = Arc::clone(&reopen);
        let own_bytes = move || -> Result<Vec<u8>> {
            let bytes = reopen(&|stream| body(stream, total))?;
            let own = || bytes.chunks_exact(record).flat_map(|row| &row[within.clone()]).copied().collect();
            Ok(if within.len() < record { own() } else { bytes })
        };
        match (field.element.number(), field.element) {
            (Ok(number), _) => Array::new(field.name, shape, order, move || Ok(number.decode(&own_bytes()?))),
            (_, Element::Text { code, characters }) => Array::text(field.name, shape, move || {
                Ok(code.decode(&own_bytes()?).chunks(characters.max(1)).map(padded_text).collect())
            }),
            (Err(holds), _) => Array::other(field.name, shape, holds),
        }
    };
    fields.into_iter().map(array).collect()
}

fn padded_text(codes: &[f64]) -> String {
    codes.iter().take_while(|code| **code != 0.0).filter_map(|code| char::from_u32(*code as u32)).collect()
}

/// The `size` bytes after the header. Memory grows with the bytes that are really there.
fn body(stream: &mut dyn Read, size: usize) -> Result<Vec<u8>> {
    if size as u64 > MOST_BYTES {
        return Err(unpacks_too_large());
    }
    Header::read(stream)?;
    let mut bytes = Vec::new();
    // Asking for more than is due reaches an archive's checksum.
    stream.take(size as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    match bytes.len() {
        found if found < size => Err(damaged(format_args!("{found} of {size} bytes are there"))),
        found if found > size => Err(damaged("there are more values than its shape declares")),
        _ => Ok(bytes),
    }
}
