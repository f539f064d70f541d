use super::header::{Element, Header};
use super::{Order, Result};

fn read(version: u8, text: &str) -> Result<Header> {
    let length = (text.len() as u32).to_le_bytes();
    let length = if version == 1 { &length[..2] } else { &length[..] };
    let bytes = [b"\x93NUMPY", &[version, 0][..], length, text.as_bytes()].concat();
    Header::read(&mut bytes.as_slice())
}

fn element(description: &str) -> Result<Element> {
    let text = format!("{{'descr': {description}, 'fortran_order': False, 'shape': (), }}  \n");
    read(3, &text).map(|header| header.element)
}

#[test]
fn every_version_is_read_however_its_writer_spells_it() {
    for version in 1..=3 {
        for text in [
            "{'descr': '>i2', 'fortran_order': True, 'shape': (40, 5), }    \n",
            "{\"shape\":[40,5,],\"fortran_order\":True,\"descr\":\">i2\"}",
        ] {
            let header = read(version, text).unwrap();
            assert_eq!(header.shape, [40, 5]);
            assert!(header.order == Order::ColumnMajor);
            assert_eq!(header.element.number().unwrap().decode(&[0xff, 0xfe]), [-2.0]);
        }
    }
}

#[test]
fn a_record_has_the_names_and_sizes_of_its_fields() {
    let description = r#"[("it's (°", '<U3'), ('\'\xe9\u03b8\t', '<f4', (2, 3)), ('at', '<M8[ns]'),
        ('', '|V7'), ('pair', [('a', '|b1'), ('b', '<c16')], (2,))]"#;
    let Element::Record(fields) = element(description).unwrap() else { panic!("no record") };
    let found: Vec<_> = fields
        .iter()
        .map(|field| (field.name.as_str(), field.bytes().unwrap(), field.element.number().err()))
        .collect();
    let expected = [
        ("it's (°", 12, Some("text")),
        ("'éθ\t", 24, None),
        ("at", 8, Some("dates or times")),
        ("", 7, Some("text")),
        ("pair", 34, Some("nested records")),
    ];
    assert_eq!(found, expected);
    assert_eq!(element("[('a', '<f8'), ('b', '|O')]").unwrap().bytes(), None);
}

#[test]
fn a_header_that_numpy_would_not_write_is_refused() {
    let descriptions = ["'<f3'", "'|f8'", "'<é8'", "'<'", "'<f8", "8", "[('a',)]", r"[('\x€', '<f8')]"];
    let texts = [
        (4, "{'descr': '<f8', 'fortran_order': False, 'shape': (2,)}"),
        (1, "{'descr': '<f8', 'fortran_order': False, 'shape': (2,)} 1"),
        (1, "{'descr': '<f8', 'fortran_order': False, 'shape': (-2,)}"),
        (1, "{'descr': '<f8', 'fortran_order': False, 'shape': (2 3)}"),
        (1, "{'descr': '<f8', 'fortran_order': False, 'shape': (99999999999999999999,)}"),
        (1, "{'descr': '<f8', 'shape': (2,)}"),
    ];
    let of_descriptions = descriptions.map(|text| (text, element(text).err()));
    let of_texts = texts.map(|(version, text)| (text, read(version, text).err()));
    for (text, error) in of_descriptions.into_iter().chain(of_texts) {
        assert!(error.is_some_and(|error| error.to_string().contains("its header cannot be read")), "{text}");
    }
}
