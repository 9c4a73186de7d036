//! From the bytes that people save to UTF-8 text, and back.

use std::fmt;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits;

/// How a file's characters were stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        mark: bool,
    },
    Utf16 {
        big_endian: bool,
        mark: bool,
    },
    /// The guess for bytes that are not valid UTF-8.
    Windows1252,
    /// UTF-8 with a few stray bytes, which are read as Windows-1252; `first` is the first of them.
    Mixed {
        first: char,
    },
}

/// What ended a file's first line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnding {
    Lf,
    CrLf,
    Cr,
}

/// Why some bytes are not source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Binary,
    BrokenUtf16,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20),
            Self::Binary => f.write_str("it is a binary file, not source text"),
            Self::BrokenUtf16 => f.write_str("it is damaged UTF-16 text"),
        }
    }
}

const BYTE_ORDER_MARK: char = '\u{FEFF}';

pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (text, encoding) = if let Some((big_endian, mark)) = detect_utf16(&bytes) {
        let decoder = if big_endian { UTF_16BE } else { UTF_16LE };
        let text = decoder
            .decode_without_bom_handling_and_without_replacement(&bytes[if mark { 2 } else { 0 }..])
            .ok_or(if mark { DecodeError::BrokenUtf16 } else { DecodeError::Binary })?;
        (text.into_owned(), Encoding::Utf16 { big_endian, mark })
    } else {
        decode_narrow(bytes)
    };
    if text.contains('\0') || (encoding != (Encoding::Utf8 { mark: false }) && is_noise(&text)) {
        return Err(DecodeError::Binary);
    }
    Ok((text, encoding))
}

/// The text of a file that a program reads, or the reason to give it. Line endings stay as they are.
/// `emit/js/runtime/decode.js` does the same for built programs.
pub fn decode_data(bytes: &[u8]) -> Result<String, String> {
    decode(bytes.to_vec()).map(|(text, _)| text).map_err(|error| match error {
        DecodeError::Binary => "it is a binary file, not text".to_owned(),
        _ => error.to_string(),
    })
}

fn decode_narrow(mut bytes: Vec<u8>) -> (String, Encoding) {
    let mark = bytes.starts_with(b"\xEF\xBB\xBF");
    if mark {
        bytes.drain(..BYTE_ORDER_MARK.len_utf8());
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, Encoding::Utf8 { mark }),
        Err(error) => decode_invalid(error.as_bytes()),
    }
}

/// One pasted byte must not turn every `λ` of the file into two other characters.
fn decode_invalid(bytes: &[u8]) -> (String, Encoding) {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: Vec<u8> = bytes.utf8_chunks().flat_map(|chunk| chunk.invalid()).copied().collect();
    match legacy(&stray).chars().next().filter(|_| sound >= stray.len()) {
        Some(first) => (
            bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect(),
            Encoding::Mixed { first },
        ),
        None => (legacy(bytes).into_owned(), Encoding::Windows1252),
    }
}

/// The byte order of UTF-16 text and whether it has a mark. Without one, the spaces and
/// punctuation of any program give it away: their zero bytes all fall on one side.
fn detect_utf16(bytes: &[u8]) -> Option<(bool, bool)> {
    match bytes {
        [0xFF, 0xFE, ..] => return Some((false, true)),
        [0xFE, 0xFF, ..] => return Some((true, true)),
        _ => {}
    }
    let sample = &bytes[..bytes.len().min(4096)];
    if !sample.contains(&0) {
        return None;
    }
    let units = sample.len() / 2;
    let zeros = |side: usize| sample.chunks_exact(2).filter(|unit| unit[side] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let lopsided = first.max(second) * 3 > units && first.min(second) * 10 < units;
    lopsided.then_some((first > second, false))
}

/// Whether control characters are as common as they are in compressed or random data.
fn is_noise(text: &str) -> bool {
    let sample = || text.chars().take(4096);
    let controls = sample().filter(|c| c.is_control() && !c.is_whitespace()).count();
    controls > 2 && controls * 20 > sample().count()
}

/// Turns every line ending into `\n`.
pub(super) fn normalize_line_endings(text: String) -> (String, LineEnding) {
    if !text.contains('\r') {
        return (text, LineEnding::Lf);
    }
    let first = text.find(['\r', '\n']).map_or("", |at| &text[at..]);
    let ending = match first.as_bytes() {
        [b'\r', b'\n', ..] => LineEnding::CrLf,
        [b'\r', ..] => LineEnding::Cr,
        _ => LineEnding::Lf,
    };
    (text.replace("\r\n", "\n").replace('\r', "\n"), ending)
}

impl LineEnding {
    /// `text` with this ending in place of each `\n`.
    pub fn apply(self, text: &str) -> String {
        match self {
            Self::Lf => text.to_owned(),
            Self::CrLf => text.replace('\n', "\r\n"),
            Self::Cr => text.replace('\n', "\r"),
        }
    }
}

impl Encoding {
    /// Whether `c` may have come from a byte that is not valid UTF-8.
    pub fn is_guess(self, c: char) -> bool {
        self == Self::Mixed { first: c } || (self == Self::Windows1252 && !c.is_ascii())
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = |mark: bool| mark.then_some(BYTE_ORDER_MARK).into_iter().chain(text.chars()).collect::<String>();
        match self {
            Self::Utf8 { mark } => marked(mark).into_bytes(),
            Self::Mixed { .. } => text.into(),
            Self::Utf16 { big_endian, mark } => {
                let bytes_of = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                marked(mark).encode_utf16().flat_map(bytes_of).collect()
            }
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}
