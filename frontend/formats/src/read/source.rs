//! From bytes as people save them to text with `\n` line ends.

/// Where Unicode breaks a line, besides `\n`. A comment must end wherever an editor may show it to end.
const LINE_ENDS: [char; 6] = ['\r', '\u{B}', '\u{C}', '\u{85}', '\u{2028}', '\u{2029}'];

/// The decoded text of a file.
pub struct Source {
    pub text: String,
    /// Whether some bytes were not valid in the file's encoding, so that their characters are a guess.
    pub(crate) guessed: bool,
}

impl Source {
    /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte order mark.
    pub(crate) fn decode(bytes: &[u8]) -> Self {
        // Every format starts with an ASCII character, whose zero bytes give the encoding away.
        let Self { text, guessed } = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
            _ => utf8(bytes),
        };
        // DOS tools end a file with Ctrl-Z.
        let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
        let text = if text.contains(LINE_ENDS) {
            text.replace("\r\n", "\n").replace(LINE_ENDS, "\n")
        } else {
            text.to_owned()
        };
        Self { text, guessed }
    }
}

/// A stray byte is read as Latin-1. One replacement character for all would merge different names.
fn utf8(bytes: &[u8]) -> Source {
    let mut source = Source { text: String::with_capacity(bytes.len()), guessed: false };
    for chunk in bytes.utf8_chunks() {
        source.text.push_str(chunk.valid());
        // On Windows this byte is an ellipsis, and no line end.
        source.text.extend(chunk.invalid().iter().map(|&byte| if byte == 0x85 { '…' } else { char::from(byte) }));
        source.guessed |= !chunk.invalid().is_empty();
    }
    source
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Source {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Source {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

/// An invalid unit becomes NUL, which a comment may hold and a name may not.
fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Source {
    let mut text: String = characters.map(|character| character.unwrap_or('\0')).collect();
    if !rest.iter().all(u8::is_ascii_whitespace) {
        text.push('\0');
    }
    Source { text, guessed: false }
}
