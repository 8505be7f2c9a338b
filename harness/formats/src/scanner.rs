//! A fast byte scanner for files of whitespace-separated numbers.

use std::io;

use satderby_core::{Lit, Var};

use crate::Diagnostic;
use crate::compression::Stream;

const BUFFER_LEN: usize = 1 << 16;
/// Longer words are cut in messages.
const MAX_WORD: usize = 40;
/// Enough for any 64-bit number with its sign and the byte after it.
const LOOKAHEAD: usize = 24;

/// A read error looks like the end of the input until [`Scanner::check`] or [`Scanner::error`].
pub(crate) struct Scanner<'a> {
    name: String,
    stream: Stream<'a>,
    buffer: Vec<u8>,
    position: usize,
    is_exhausted: bool,
    failure: Option<io::Error>,
    pub(crate) line: u64,
}

/// Blank, tab, vertical tab, form feed and DOS's end-of-file mark.
#[inline]
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

/// The length of the no-break space (UTF-8 or Latin-1) or stray byte-order mark that `bytes` start
/// with. They come from web pages and from joining files.
fn exotic_blank(bytes: &[u8]) -> usize {
    match bytes {
        [0xa0, ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xef, 0xbb, 0xbf, ..] => 3,
        _ => 0,
    }
}

#[inline]
fn ends_word(bytes: &[u8]) -> bool {
    match bytes.first() {
        None | Some(b' ' | b'\n' | b'\r') => true,
        Some(&byte) => is_blank(byte) || exotic_blank(bytes) > 0,
    }
}

/// The value and the number of the digits that `bytes` start with, if they are one to seven. All
/// eight bytes are looked at together, since the end of a number is hard to predict.
#[inline]
fn short_number(bytes: [u8; 8]) -> Option<(u32, usize)> {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(bytes) ^ (u64::from(b'0') * ONES);
    // A byte from 10 up gets its top bit set. A carry spoils only the bytes after it.
    let others = (digits | digits.wrapping_add((0x80 - 10) * ONES)) & (0x80 * ONES);
    let len = others.trailing_zeros() as usize / 8;
    if !(1..8).contains(&len) {
        return None;
    }
    // Neighbours are joined: digits to pairs, those to fours, and those to all eight.
    let digits = digits << (64 - 8 * len);
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours as u32) * 10_000 + (fours >> 32) as u32, len))
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(name: &str, stream: Stream<'a>) -> Self {
        let (name, buffer) = (name.to_owned(), Vec::with_capacity(BUFFER_LEN));
        Self { name, stream, buffer, position: 0, is_exhausted: false, failure: None, line: 1 }
    }

    /// The unread bytes at hand: at least [`LOOKAHEAD`], unless the input ends sooner.
    #[inline]
    fn rest(&mut self) -> &[u8] {
        if self.buffer.len() - self.position < LOOKAHEAD && !self.is_exhausted {
            self.refill();
        }
        &self.buffer[self.position..]
    }

    #[cold]
    fn refill(&mut self) {
        use io::Read;
        self.buffer.drain(..self.position);
        self.position = 0;
        let room = (BUFFER_LEN - self.buffer.len()) as u64;
        self.failure = self.stream.by_ref().take(room).read_to_end(&mut self.buffer).err();
        self.is_exhausted = self.failure.is_some() || self.buffer.len() < BUFFER_LEN;
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.position += 1;
        Some(byte)
    }

    /// Skips white space, and returns the first byte of the next word without consuming it.
    #[inline]
    pub(crate) fn next_word_start(&mut self) -> Option<u8> {
        loop {
            let (len, lines) = match *self.rest() {
                [] => return None,
                [byte @ b'!'..=b'~', ..] => return Some(byte),
                [b'\r', b'\n', ..] => (2, 1),
                [b'\n' | b'\r', ..] => (1, 1),
                [byte, ..] if is_blank(byte) => (1, 0),
                ref rest => match exotic_blank(rest) {
                    0 => return Some(rest[0]),
                    len => (len, 0),
                },
            };
            self.position += len;
            self.line += lines;
        }
    }

    /// Skips white space, and tells whether the next word is on `line`.
    pub(crate) fn has_word_on(&mut self, line: u64) -> bool {
        self.next_word_start().is_some() && self.line == line
    }

    /// Skips to the end of the line.
    pub(crate) fn skip_line(&mut self) {
        loop {
            let rest = self.rest();
            let (len, end) =
                (rest.len(), rest.iter().position(|&byte| byte == b'\n' || byte == b'\r'));
            self.position += end.unwrap_or(len);
            if end.is_some() || len == 0 {
                return;
            }
        }
    }

    /// Consumes the word that starts here, or its first [`MAX_WORD`] bytes.
    pub(crate) fn word(&mut self) -> String {
        let mut word = Vec::new();
        while word.len() < MAX_WORD && !ends_word(self.rest()) {
            word.extend(self.byte());
        }
        String::from_utf8_lossy(&word).into_owned()
    }

    /// Consumes the word that starts here if it is an integer of at most 18 digits.
    #[inline]
    pub(crate) fn integer(&mut self) -> Option<i64> {
        let rest = self.rest();
        let is_negative = *rest.first()? == b'-';
        let start = usize::from(is_negative || rest[0] == b'+');
        let (mut end, mut value) = (start, 0i64);
        while let Some(digit @ 0..=9) = rest.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            if end - start == 18 {
                return None;
            }
            value = 10 * value + i64::from(digit);
            end += 1;
        }
        if end == start || !ends_word(&rest[end..]) {
            return None;
        }
        self.position += end;
        Some(if is_negative { -value } else { value })
    }

    /// Consumes the clause that starts here and puts it into `clause`, which must be empty, if it is
    /// written as nearly all are: short numbers and single blanks, then a 0 that ends the line.
    #[inline]
    pub(crate) fn plain_clause(&mut self, clause: &mut Vec<Lit>) -> bool {
        let mut rest = &self.buffer[self.position..];
        loop {
            if let [b'0', b'\n' | b'\r', ..] = rest {
                self.position = self.buffer.len() - rest.len() + 1;
                return true;
            }
            let is_negative = rest.first() == Some(&b'-');
            rest = &rest[usize::from(is_negative)..];
            match rest.first_chunk().and_then(|&bytes| short_number(bytes)) {
                Some((number @ 1.., len)) if rest[len] == b' ' => {
                    clause.push(Var::new(number as usize - 1).lit(!is_negative));
                    rest = &rest[len + 1..];
                }
                _ => {
                    clause.clear();
                    return false;
                }
            }
        }
    }

    /// A remark on the current line; or the read error, if one cut the input short.
    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.check().err().unwrap_or_else(|| self.remark(message).at(self.line))
    }

    /// A remark on the whole file.
    pub(crate) fn remark(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&self.name, message)
    }

    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        self.failure.as_ref().map_or(Ok(()), |error| Err(Diagnostic::io(&self.name, error)))
    }
}
