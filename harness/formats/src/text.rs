//! Text in any common encoding, as UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use crate::Diagnostic;
use crate::compression::{Stream, decompress, peek};

/// The size limit of a file that is read whole.
const MAX_TEXT_BYTES: u64 = 1 << 30;

/// Drops a byte-order mark and converts UTF-16 and UTF-32. Other bytes pass through.
pub(crate) fn decode(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, mut stream) = peek(stream, 4)?;
    // Without a mark, wide text shows by the zero bytes of its first ASCII characters.
    let (mark, width, is_big_endian) = match head[..] {
        [0xef, 0xbb, 0xbf, ..] => (3, 1, false),
        [0xff, 0xfe, 0, 0] => (4, 4, false),
        [0, 0, 0xfe, 0xff] => (4, 4, true),
        [0xff, 0xfe, ..] => (2, 2, false),
        [0xfe, 0xff, ..] => (2, 2, true),
        [1..=255, 0, 0, 0] => (0, 4, false),
        [0, 0, 0, 1..=255] => (0, 4, true),
        [1..=255, 0, 1..=255, 0] => (0, 2, false),
        [0, 1..=255, 0, 1..=255] => (0, 2, true),
        _ => (0, 1, false),
    };
    stream.read_exact(&mut [0; 4][..mark])?;
    if width == 1 {
        return Ok(stream);
    }
    Ok(Box::new(Wide { stream: BufReader::new(stream), width, is_big_endian, pending: Vec::new() }))
}

struct Wide<'a> {
    stream: BufReader<Stream<'a>>,
    width: usize,
    is_big_endian: bool,
    /// The rest of the current character's UTF-8 bytes, last first.
    pending: Vec<u8>,
}

impl Wide<'_> {
    fn unit(&mut self) -> io::Result<u32> {
        let bytes = &mut [0; 4][..self.width];
        self.stream.read_exact(bytes)?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |unit, &byte| unit << 8 | u32::from(byte)))
    }

    fn character(&mut self) -> io::Result<char> {
        let mut code = self.unit()?;
        if (0xd800..0xdc00).contains(&code) {
            code = 0x1_0000 + ((code & 0x3ff) << 10 | self.unit()? & 0x3ff);
        }
        Ok(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}

impl Read for Wide<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        for (filled, slot) in out.iter_mut().enumerate() {
            if self.pending.is_empty() {
                if self.stream.fill_buf()?.is_empty() {
                    return Ok(filled);
                }
                let character = self.character()?;
                self.pending.extend(character.encode_utf8(&mut [0; 4]).bytes().rev());
            }
            *slot = self.pending.pop().expect("a character has a byte");
        }
        Ok(out.len())
    }
}

/// Reads a whole text file, compressed or not, with all line endings as `\n`. Bytes that are not
/// UTF-8, UTF-16 or UTF-32 are read as Latin-1.
pub fn read_text(name: &str, stream: Stream<'_>) -> Result<String, Diagnostic> {
    let text = read_verbatim(name, stream)?;
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// Like [`read_text`], but leaves line endings alone.
pub(crate) fn read_verbatim(name: &str, stream: Stream<'_>) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    decompress(stream)
        .and_then(decode)
        .and_then(|stream| stream.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Diagnostic::io(name, &error))?;
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        return Err(Diagnostic::new(name, "over 1 GiB of text; split the file"));
    }
    Ok(utf8_or_latin1(bytes))
}

pub(crate) fn utf8_or_latin1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "ab ¬é𝔹\r\nc\r";
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{text}");
            let encodings: [Vec<u8>; 5] = [
                marked.clone().into_bytes(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(read_text("t", Box::new(&bytes[..])).unwrap(), "ab ¬é𝔹\nc\n");
            }
        }
        assert_eq!(read_text("t", Box::new(&b"St\xfctzle"[..])).unwrap(), "Stützle");
    }
}
