//! Tar and zip archives.
//!
//! A compressed tar can only be read front to back, so wanted members are copied once to a spool:
//! memory at first, a nameless temporary file when that grows. No member's path is ever used to
//! make a file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex};

use satderby_core::locked;
use tempfile::SpooledTempFile;

use crate::compression::{decompress, peek};

/// The most that one archive may expand to.
pub const MAX_ARCHIVE_BYTES: u64 = 16 << 30;
/// The most entries in one archive.
pub const MAX_ARCHIVE_MEMBERS: usize = 1_000_000;
/// Past [`FREE_BYTES`], an archive may expand to this many times its size. Real CNF reaches a few
/// hundred with xz; bombs need more.
const MAX_EXPANSION: u64 = 500;
const FREE_BYTES: u64 = 256 << 20;
const SPOOL_MEMORY: usize = 32 << 20;

/// The bytes that [`Kind::of`] needs.
pub(crate) const HEAD_LEN: usize = 512;

pub(crate) enum Kind {
    Tar,
    Zip,
}

impl Kind {
    /// Tells an archive by its first bytes after decompression.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
            return Some(Self::Zip);
        }
        // Tar files from before POSIX have no magic word, but all have a header checksum.
        let header = tar::Header::from_byte_slice(head.get(..HEAD_LEN)?);
        let blanked = |(position, &byte): (usize, &u8)| {
            if (148..156).contains(&position) { 32 } else { u32::from(byte) }
        };
        let sum: u32 = head[..HEAD_LEN].iter().enumerate().map(blanked).sum();
        (head[..HEAD_LEN].contains(&0) && header.cksum().ok() == Some(sum)).then_some(Self::Tar)
    }

    pub(crate) fn of_file(path: &Path) -> Option<Self> {
        let stream = decompress(Box::new(File::open(path).ok()?)).ok()?;
        Self::of(&peek(stream, HEAD_LEN).ok()?.0)
    }
}

/// The bytes of one member of an archive.
#[derive(Clone, Debug)]
pub struct Member {
    spool: Arc<Mutex<SpooledTempFile>>,
    offset: u64,
    len: u64,
}

impl Member {
    pub(crate) fn bytes(&self) -> io::Result<Vec<u8>> {
        let mut spool = locked(&self.spool);
        spool.seek(SeekFrom::Start(self.offset))?;
        let mut bytes = vec![0; self.len as usize];
        spool.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// Fails once more than `allowance` bytes have passed.
struct Metered<R> {
    stream: R,
    allowance: u64,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.stream.read(out)?;
        self.allowance = self.allowance.checked_sub(len as u64).ok_or_else(bomb)?;
        Ok(len)
    }
}

fn bomb() -> io::Error {
    let message = format!(
        "refused as a decompression bomb: it expands over {MAX_EXPANSION}-fold, to over 16 GiB or to \
         over {MAX_ARCHIVE_MEMBERS} entries; if you trust it, unpack it and give the folder"
    );
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

/// Collects the wanted members of one archive.
pub(crate) struct Unpacker {
    is_wanted: fn(&str) -> bool,
    spool: Arc<Mutex<SpooledTempFile>>,
    /// What was read, even if an error came later.
    pub(crate) members: Vec<(String, Member)>,
}

impl Unpacker {
    pub(crate) fn new(is_wanted: fn(&str) -> bool) -> Self {
        let spool = Arc::new(Mutex::new(SpooledTempFile::new(SPOOL_MEMORY)));
        Self { is_wanted, spool, members: Vec::new() }
    }

    pub(crate) fn read(&mut self, path: &Path, kind: &Kind) -> io::Result<()> {
        let file = File::open(path)?;
        let allowance = file
            .metadata()?
            .len()
            .saturating_mul(MAX_EXPANSION)
            .clamp(FREE_BYTES, MAX_ARCHIVE_BYTES);
        match kind {
            Kind::Tar => self.read_tar(file, allowance),
            Kind::Zip => self.read_zip(file, allowance),
        }
    }

    fn read_tar(&mut self, file: File, allowance: u64) -> io::Result<()> {
        let stream = io::BufReader::new(Metered { stream: decompress(Box::new(file))?, allowance });
        let mut archive = tar::Archive::new(stream);
        for (count, entry) in archive.entries()?.enumerate() {
            let mut entry = entry?;
            // A sparse member is longer than the bytes that the meter sees.
            if count == MAX_ARCHIVE_MEMBERS || entry.size() > allowance {
                return Err(bomb());
            }
            if entry.header().entry_type().is_file() {
                let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
                self.keep(&name, entry.size(), &mut entry)?;
            }
        }
        // The compression's checksum comes after the last member.
        io::copy(&mut archive.into_inner(), &mut io::sink()).map(drop)
    }

    fn read_zip(&mut self, file: File, mut allowance: u64) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(io::BufReader::new(file))?;
        if archive.len() > MAX_ARCHIVE_MEMBERS {
            return Err(bomb());
        }
        for index in 0..archive.len() {
            let entry = archive.by_index(index)?;
            let (name, size) = (entry.name().replace('\\', "/"), entry.size());
            allowance = allowance.checked_sub(size).ok_or_else(bomb)?;
            if entry.is_file() {
                self.keep(&name, size, &mut Metered { stream: entry, allowance: size })?;
            }
        }
        Ok(())
    }

    fn keep(&mut self, name: &str, size: u64, content: &mut dyn Read) -> io::Result<()> {
        let parts: Vec<&str> =
            name.split('/').filter(|part| !["", ".", ".."].contains(part)).collect();
        if !parts.last().is_some_and(|file| (self.is_wanted)(file)) {
            return Ok(());
        }
        let mut spool = locked(&self.spool);
        let offset = spool.stream_position()?;
        let len = io::copy(content, &mut *spool)?;
        if len < size {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.members
            .push((parts.join("/"), Member { spool: Arc::clone(&self.spool), offset, len }));
        Ok(())
    }
}
