//! Telling a lab's definition from the scene's own keys in one file, so that the definition keeps its text and its comments.

use std::ops::Range;
use std::sync::Arc;

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::toml_text::TomlText;
use crate::labs::{Definition, Lab};
use crate::{Error, Result};

/// The lines of one key with its value, or of one table's header.
struct Statement<'a> {
    /// The top-level key that it belongs to.
    owner: &'a str,
    /// The bytes of that key.
    key: Range<usize>,
    /// Its bytes, with the end of its last line.
    bytes: Range<usize>,
}

/// The statements of a valid TOML `text`. Blank lines and those with only a comment lie between them.
fn statements(text: &str) -> Vec<Statement<'_>> {
    let mut statements = Vec::new();
    let (mut start, mut depth) = (0, 0_usize);
    let mut is_header = false;
    let mut key: Option<Range<usize>> = None;
    let mut table: Option<Range<usize>> = None;
    for token in Source::new(text).lex() {
        let span = token.span().start()..token.span().end();
        match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => {
                is_header |= key.is_none();
                depth += 1;
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => depth = depth.saturating_sub(1),
            TokenKind::Atom | TokenKind::BasicString | TokenKind::LiteralString => {
                _ = key.get_or_insert(span)
            }
            TokenKind::Newline | TokenKind::Eof if depth == 0 => {
                if std::mem::take(&mut is_header) {
                    table.clone_from(&key);
                }
                if let Some(key) = key.take().map(|key| table.clone().unwrap_or(key)) {
                    statements.push(Statement {
                        owner: text[key.clone()].trim_matches(['"', '\'']),
                        key,
                        bytes: start..span.end,
                    });
                }
                start = span.end;
            }
            _ => {}
        }
    }
    statements
}

/// A `text` with spaces in place of some `statements`, so that all else keeps its line and its byte.
fn blanked(text: &str, statements: &[Statement<'_>]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for statement in statements {
        bytes[statement.bytes.clone()]
            .iter_mut()
            .filter(|byte| **byte != b'\n')
            .for_each(|byte| *byte = b' ');
    }
    String::from_utf8(bytes).expect("whole characters were replaced")
}

/// A `text` without some `statements`, and without the blank lines that would pile up in their places.
fn without(text: &str, statements: &[Statement<'_>]) -> String {
    let mut kept = String::new();
    let mut rest = 0;
    for bytes in
        statements.iter().map(|statement| statement.bytes.clone()).chain(Some(text.len()..text.len()))
    {
        let between = &text[rest..bytes.start];
        kept += if kept.ends_with("\n\n") { between.trim_start_matches('\n') } else { between };
        rest = bytes.end;
    }
    kept.trim().to_owned()
}

/// Makes the lab that a `source` defines, in the way of the `usual` definition. Also gives the source's text with only the
/// `scene_keys` left in it.
pub fn read(usual: &Definition, source: &TomlText<'_>, scene_keys: &[&str]) -> Result<(Arc<Lab>, String)> {
    let text = source.text;
    let (of_scene, of_lab): (Vec<_>, Vec<_>) =
        statements(text).into_iter().partition(|statement| scene_keys.contains(&statement.owner));
    if let Some(Statement { owner, key, .. }) =
        of_lab.iter().find(|statement| !usual.keys.contains(&statement.owner))
    {
        return source
            .at(key.clone(), Err(Error::unknown("key", owner, usual.keys.iter().chain(scene_keys))));
    }
    let lab = usual.lab_of(&without(text, &of_scene)).or_else(|flaw| {
        // It is read again with every byte where the file has it, for the place of the flaw.
        let placed = (usual.read)(&blanked(text, &of_scene)).err().unwrap_or(flaw);
        source.at(placed.place, Err(placed.error))
    })?;
    Ok((lab, blanked(text, &of_lab)))
}
