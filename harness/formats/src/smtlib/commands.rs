//! Cutting a stream into commands, without waiting for a byte beyond each.

use std::io::{self, BufRead, Cursor, ErrorKind, Read};

use crate::compression::Stream;
use crate::{Diagnostic, Language};

/// As for a file that is read whole.
const MAX_COMMAND_BYTES: usize = 1 << 30;
/// As much of a stream as [`Language::of_head`] is shown elsewhere.
const HEAD_LEN: usize = 512;

/// The text of one command, with the comments before it.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) text: String,
    /// How many lines come before it, and how many characters on its first.
    pub(super) origin: (u64, usize),
}

impl Source {
    /// A remark on the byte at `offset`, in the file `name`.
    pub(super) fn locate_at(
        &self,
        name: &str,
        offset: usize,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(name, message).in_text(&self.text, offset).after(self.origin)
    }

    /// A remark on the command, in the file `name`.
    pub fn locate(&self, name: &str, message: impl Into<String>) -> Diagnostic {
        let mut scanner = Scanner::default();
        let start = self.text.bytes().position(|byte| scanner.ends_with(byte) || scanner.depth > 0);
        self.locate_at(name, start.unwrap_or(0), message)
    }
}

/// The commands of a stream in UTF-8 or Latin-1. Text that is no command comes as one too.
pub struct Commands<R> {
    name: String,
    reader: R,
    origin: (u64, usize),
    /// Whether the last byte was a carriage return, which with a line feed is one line ending.
    is_after_return: bool,
}

/// Where the bytes so far have left off.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Within {
    #[default]
    Nothing,
    Comment,
    Quotes(u8),
    /// A word outside all brackets.
    Stray,
}

#[derive(Default)]
struct Scanner {
    within: Within,
    depth: usize,
    has_content: bool,
}

impl Scanner {
    /// Whether `byte` is the last of a command.
    #[inline]
    fn ends_with(&mut self, byte: u8) -> bool {
        match (self.within, byte) {
            (Within::Comment, b'\n') => self.within = Within::Nothing,
            (Within::Quotes(mark), _) if byte == mark => self.within = Within::Nothing,
            (Within::Stray, b'\n') => return true,
            (Within::Comment | Within::Quotes(_) | Within::Stray, _) => {}
            (_, b';') => self.within = Within::Comment,
            (_, b'(') => (self.depth, self.has_content) = (self.depth + 1, true),
            (_, b')') if self.depth <= 1 => return true,
            (_, b')') => self.depth -= 1,
            (_, b'|' | b'"') if self.depth > 0 => self.within = Within::Quotes(byte),
            (_, b'!'..=b'~') if self.depth == 0 => {
                (self.within, self.has_content) = (Within::Stray, true)
            }
            _ => self.has_content |= !byte.is_ascii(),
        }
        false
    }
}

impl<R: BufRead> Commands<R> {
    /// `name` is for messages.
    pub fn new(name: &str, reader: R) -> Self {
        Self { name: name.to_owned(), reader, origin: (0, 0), is_after_return: false }
    }

    /// With all line endings as `\n`. `None` if only blanks and comments are left.
    fn next_bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        let (mut bytes, mut scanner) = (Vec::new(), Scanner::default());
        while bytes.len() <= MAX_COMMAND_BYTES {
            let buffer = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok([]) => return Ok(scanner.has_content.then_some(bytes)),
                read => read?,
            };
            let end = buffer.iter().position(|&byte| {
                let is_after_return = std::mem::replace(&mut self.is_after_return, byte == b'\r');
                (byte != b'\n' || !is_after_return) && {
                    let byte = if byte == b'\r' { b'\n' } else { byte };
                    bytes.push(byte);
                    scanner.ends_with(byte)
                }
            });
            let len = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(len);
            if end.is_some() {
                return Ok(Some(bytes));
            }
        }
        Err(io::Error::new(ErrorKind::FileTooLarge, "a command of over 1 GiB; split it"))
    }
}

impl<R: BufRead> Iterator for Commands<R> {
    type Item = Result<Source, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let bytes = match self.next_bytes() {
            Ok(bytes) => bytes?,
            Err(error) => {
                return Some(Err(Diagnostic::io(&self.name, &error).at(self.origin.0 + 1)));
            }
        };
        let text = crate::text::utf8_or_latin1(bytes);
        let origin @ (lines, columns) = self.origin;
        self.origin = match text.rfind('\n') {
            Some(last) => {
                let ends = text.bytes().filter(|&byte| byte == b'\n').count();
                (lines + ends as u64, text[last + 1..].chars().count())
            }
            None => (lines, columns + text.chars().count()),
        };
        Some(Ok(Source { text, origin }))
    }
}

/// Whether `stream` starts like a plain script, and the stream again from its start. If it does, no
/// more than its first command was waited for.
pub fn sniff(mut stream: Stream<'_>) -> io::Result<(bool, Stream<'_>)> {
    let mut head = Vec::new();
    let is_script = loop {
        let mut chunk = [0; HEAD_LEN];
        let len = match stream.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            read => read?,
        };
        head.extend(&chunk[..len]);
        if Language::of_head(&head) == Language::SmtLib {
            // Wide text has zero bytes, and must be decoded first.
            break !head.contains(&0);
        } else if len == 0 || head.len() >= HEAD_LEN {
            break false;
        }
    };
    Ok((is_script, Box::new(Cursor::new(head).chain(stream))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_comments_and_quotes_end_nothing() {
        let text = "; (\r(echo \")\")(assert |)|; )\r\n) oops (\n) ; the end";
        let found: Vec<_> = Commands::new("it", text.as_bytes())
            .map(|source| source.map(|Source { text, origin }| (text, origin)).unwrap())
            .collect();
        let expected = [
            ("; (\n(echo \")\")", (0, 0)),
            ("(assert |)|; )\n)", (1, 10)),
            (" oops (\n", (2, 1)),
            (")", (3, 0)),
        ];
        assert_eq!(found, expected.map(|(text, origin)| (text.to_owned(), origin)));
    }

    #[test]
    fn nothing_is_read_beyond_a_command() {
        struct Silent;
        impl Read for Silent {
            fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
                panic!("this would wait for ever")
            }
        }
        let (is_script, stream) =
            sniff(Box::new(b" (".chain(&b"push)"[..]).chain(Silent))).unwrap();
        let first = Commands::new("it", io::BufReader::new(stream)).next().unwrap().unwrap();
        assert_eq!((is_script, &*first.text), (true, " (push)"));
    }
}
