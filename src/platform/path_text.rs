//! Paths as text, for parameters, scene files and text boxes.
//!
//! On Unix a name can hold bytes that are not UTF-8. Each is written as � and two hexadecimal digits, so
//! the text still leads to the file.

use std::ffi::OsStr;
use std::path::PathBuf;

const MARK: char = char::REPLACEMENT_CHARACTER;

pub fn text_of(path: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for chunk in path.as_ref().as_encoded_bytes().utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("{MARK}{byte:02X}")));
    }
    text
}

pub fn path_of(text: &str) -> PathBuf {
    let literal = PathBuf::from(text);
    #[cfg(unix)]
    if text.contains(MARK) && !literal.exists() {
        use std::os::unix::ffi::OsStringExt;
        return std::ffi::OsString::from_vec(unescaped(text)).into();
    }
    literal
}

#[cfg(unix)]
fn unescaped(text: &str) -> Vec<u8> {
    let mut parts = text.split(MARK);
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let byte = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        match byte.filter(|byte| !byte.is_ascii()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend(format!("{MARK}{part}").bytes()),
        }
    }
    bytes
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    #[test]
    fn any_name_comes_back_from_its_text() {
        assert_eq!(text_of(OsStr::from_bytes(b"caf\xe9.csv")), "caf\u{fffd}E9.csv");
        for name in [&b"caf\xe9/\xff\xfe41"[..], b"cut\xe6\x97", "é日\u{fffd}41\u{fffd}".as_bytes(), b""] {
            let name = OsStr::from_bytes(name);
            assert_eq!(path_of(&text_of(name)), name);
        }
    }
}
