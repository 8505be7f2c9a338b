//! Compression, told by content for reading and by name for writing.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Write};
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

/// Has `write` write to `out`, through the compression that the ending of `path` names.
pub fn compress_by_name(
    path: &Path,
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    /// Proofs are large, and higher levels of xz take longer than finding one.
    const XZ_LEVEL: u32 = 1;
    fn fill<W: Write>(
        encoder: W,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<W> {
        let mut buffered = BufWriter::new(encoder);
        write(&mut buffered)?;
        buffered.into_inner().map_err(io::IntoInnerError::into_error)
    }
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("gz") => fill(flate2::write::GzEncoder::new(out, Default::default()), write)?.finish(),
        Some("bz2") => fill(bzip2::write::BzEncoder::new(out, Default::default()), write)?.finish(),
        Some("xz") => fill(liblzma::write::XzEncoder::new(out, XZ_LEVEL), write)?.finish(),
        Some("lzma") => {
            let options = liblzma::stream::LzmaOptions::new_preset(XZ_LEVEL)?;
            let stream = liblzma::stream::Stream::new_lzma_encoder(&options)?;
            fill(liblzma::write::XzEncoder::new_stream(out, stream), write)?.finish()
        }
        Some("zst" | "zstd") => fill(zstd::Encoder::new(out, 0)?, write)?.finish(),
        _ => return write(out),
    }
    .map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_compressed_by_name_is_read_back_by_content() {
        let text = "1 -2 0\n".repeat(500);
        for name in ["p.gz", "p.bz2", "p.drat.XZ", "p.lzma", "p.zst", "p.drat"] {
            let (mut packed, mut unpacked) = (Vec::new(), String::new());
            compress_by_name(Path::new(name), &mut packed, |out| out.write_all(text.as_bytes()))
                .unwrap();
            assert_eq!(packed.len() < 200, name != "p.drat", "{name}");
            decompress(Box::new(&packed[..])).unwrap().read_to_string(&mut unpacked).unwrap();
            assert_eq!(unpacked, text);
        }
    }
}
