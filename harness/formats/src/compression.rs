//! Opening files, with compression told by content.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use crate::Diagnostic;

/// A stream of bytes.
pub type Stream<'a> = Box<dyn Read + 'a>;

/// Compression inside compression is unwrapped this many times.
const MAX_LAYERS: usize = 4;

/// Opens `path`, or standard input for `-`.
pub fn open(path: &Path) -> Result<Stream<'static>, Diagnostic> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Diagnostic::io(path.display(), &error))?))
}

/// The first `len` bytes of `stream`, and a stream that still starts with them.
pub(crate) fn peek(mut stream: Stream<'_>, len: usize) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::with_capacity(len);
    stream.by_ref().take(len as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// Removes gzip, bzip2, xz and zstd layers.
pub(crate) fn decompress(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    for _ in 0..=MAX_LAYERS {
        let (head, whole) = peek(stream, 6)?;
        stream = match head[..] {
            [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(whole)),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                Box::new(bzip2::read::MultiBzDecoder::new(whole))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0] => {
                Box::new(liblzma::read::XzDecoder::new_multi_decoder(whole))
            }
            // The older `.lzma` container, which early competitions used.
            [0x5d, 0, 0, ..] => {
                let decoder = liblzma::stream::Stream::new_lzma_decoder(u64::MAX)?;
                Box::new(liblzma::read::XzDecoder::new_stream(whole, decoder))
            }
            // The second form starts with a skippable frame, as `pzstd` writes.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Box::new(zstd::Decoder::new(whole)?)
            }
            _ => return Ok(whole),
        };
    }
    let message = format!("compressed more than {MAX_LAYERS} times over; unpack it first");
    Err(io::Error::new(io::ErrorKind::FileTooLarge, message))
}
