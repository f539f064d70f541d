//! The header of a .npy file, as `numpy.lib.format` describes it.

use std::io::Read;

use super::literal::Literal;
use crate::Result;
use crate::data::arrays::mat::COMPLEX_NUMBERS;
use crate::data::arrays::number::{NumberKind, NumberType};
use crate::data::arrays::{Order, count};
use crate::data::file::damaged;

pub const PICKLED_OBJECTS: &str = "pickled Python objects: save arrays of numbers instead";
const MOST_HEADER_BYTES: u32 = 1 << 20;

pub struct Header {
    pub element: Element,
    pub shape: Vec<usize>,
    pub(in crate::data::arrays) order: Order,
}

/// NumPy's `dtype`.
pub enum Element {
    Number(NumberType),
    /// An element that is no readable number. `holds` says what it is, and `bytes` is its size.
    Other {
        holds: &'static str,
        bytes: usize,
    },
    /// Text of this many `characters`, padded with zeros. Each character is a number of the type `code`.
    Text {
        code: NumberType,
        characters: usize,
    },
    Pickled,
    Record(Vec<Field>),
}

pub struct Field {
    pub name: String,
    pub element: Element,
    /// The shape of the array that each record has in this field. It is empty for a single element.
    pub shape: Vec<usize>,
}

impl Header {
    /// Reads the header, and leaves `stream` at the first value.
    pub fn read(stream: &mut dyn Read) -> Result<Self> {
        let mut bytes = vec![0; 12];
        stream.read_exact(&mut bytes).map_err(damaged)?;
        let (text_start, text_length) = match bytes[6] {
            1 => (10, u16::from_le_bytes([bytes[8], bytes[9]]).into()),
            _ => (12, u32::from_le_bytes([bytes[8], bytes[9], bytes[10], bytes[11]])),
        };
        let length = text_length.saturating_add(text_start);
        if !(12..=MOST_HEADER_BYTES).contains(&length) {
            return Err(damaged("its header has an impossible length"));
        }
        bytes.resize(length as usize, 0);
        stream.read_exact(&mut bytes[12..]).map_err(damaged)?;

        let unreadable = || damaged("its header cannot be read");
        if !bytes.starts_with(b"\x93NUMPY") || !matches!(bytes[6..8], [1..=3, 0]) {
            return Err(unreadable());
        }
        let text = str::from_utf8(&bytes[text_start as usize..]).map_err(|_| unreadable())?;
        Literal::parse(text)?.as_ref().and_then(Self::of).ok_or_else(unreadable)
    }

    fn of(literal: &Literal) -> Option<Self> {
        let Literal::Dictionary(entries) = literal else { return None };
        let entry = |name: &str| entries.iter().rfind(|(key, _)| key == name).map(|(_, value)| value);
        let order = match entry("fortran_order")? {
            Literal::Flag(true) => Order::ColumnMajor,
            Literal::Flag(false) => Order::RowMajor,
            _ => return None,
        };
        Some(Self { element: Element::of(entry("descr")?)?, shape: shape_of(entry("shape")?)?, order })
    }
}

impl Element {
    fn of(description: &Literal) -> Option<Self> {
        match description {
            Literal::Text(code) => Self::of_code(code),
            Literal::Sequence(fields) => {
                fields.iter().map(Field::of).collect::<Option<_>>().map(Self::Record)
            }
            _ => None,
        }
    }

    /// The element of a type code, which is a byte order, a kind and a size, such as `<f8`. A time adds its unit, as in
    /// `<M8[ns]`.
    fn of_code(code: &str) -> Option<Self> {
        let &[byte_order @ (b'<' | b'>' | b'|'), kind, ..] = code.as_bytes() else { return None };
        if kind == b'O' {
            return Some(Self::Pickled);
        }
        let size: usize = code.get(2..)?.split('[').next()?.parse().ok()?;
        let other = |holds, bytes| Some(Self::Other { holds, bytes });
        let text = |bytes| {
            Some(Self::Text {
                code: NumberType::new(NumberKind::Unsigned, bytes, byte_order == b'>')?,
                characters: size,
            })
        };
        let kind = match (kind, size) {
            (b'S' | b'a' | b'V', _) => return text(1),
            (b'U', _) => return text(4),
            (b'c', 8 | 16 | 32) => return other(COMPLEX_NUMBERS, size),
            (b'm' | b'M', 8) => return other("dates or times", size),
            (b'f', 16) => return other("extended precision: save it as float64", size),
            (b'f', _) => NumberKind::Float,
            (b'i', _) => NumberKind::Signed,
            (b'u', _) | (b'b', 1) => NumberKind::Unsigned,
            _ => return None,
        };
        if byte_order == b'|' && size > 1 {
            return None;
        }
        NumberType::new(kind, size, byte_order == b'>').map(Self::Number)
    }

    /// The size of one element in bytes, or `None` if it is not fixed or overflows.
    pub fn bytes(&self) -> Option<usize> {
        match self {
            Self::Number(number) => Some(number.size()),
            Self::Other { bytes, .. } => Some(*bytes),
            Self::Text { code, characters } => characters.checked_mul(code.size()),
            Self::Pickled => None,
            Self::Record(fields) => fields.iter().try_fold(0, |sum, field| field.bytes()?.checked_add(sum)),
        }
    }

    /// The type of the number, or what the element holds instead.
    pub fn number(&self) -> std::result::Result<NumberType, &'static str> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Other { holds, .. } => Err(holds),
            Self::Text { .. } => Err("text"),
            Self::Pickled => Err(PICKLED_OBJECTS),
            Self::Record(_) => Err("nested records"),
        }
    }
}

impl Field {
    fn of(literal: &Literal) -> Option<Self> {
        let Literal::Sequence(parts) = literal else { return None };
        let [Literal::Text(name), description, rest @ ..] = parts.as_slice() else { return None };
        let shape = match rest {
            [] => Vec::new(),
            [shape] => shape_of(shape)?,
            _ => return None,
        };
        Some(Self { name: name.clone(), element: Element::of(description)?, shape })
    }

    pub fn bytes(&self) -> Option<usize> {
        self.element.bytes()?.checked_mul(count(&self.shape))
    }
}

fn shape_of(literal: &Literal) -> Option<Vec<usize>> {
    let Literal::Sequence(lengths) = literal else { return None };
    let length = |literal: &Literal| match literal {
        Literal::Integer(length) => Some(usize::try_from(*length).unwrap_or(usize::MAX)),
        _ => None,
    };
    lengths.iter().map(length).collect()
}
