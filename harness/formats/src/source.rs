//! Instances that have been found but not yet read.

use std::io::{self, Cursor};
use std::path::PathBuf;
use std::sync::Arc;

use satderby_core::Answer;

use crate::archive::Member;
use crate::gbd::Address;
use crate::instance::Audience;
use crate::{Diagnostic, Instance, Language, Stream, open};

/// Where an instance's bytes are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// In a file.
    File(PathBuf),
    /// In memory.
    Bytes(Arc<[u8]>),
    /// In an archive.
    Member(Member),
    /// On a server, from which it has not been downloaded yet.
    #[doc(hidden)]
    Remote(Address),
    /// Out of reach, for this reason.
    Unreadable(Diagnostic),
}

/// An instance to run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// Its path as the user gave it; for a member, the archive's path and then the member's.
    pub name: String,
    /// The group that tables and charts put it in.
    pub family: String,
    /// Its bytes.
    pub content: Content,
    /// Its answer, if known beforehand.
    pub expected: Option<Answer>,
    /// For a generated sweep, the swept option and its value, as `name=value`.
    pub parameter: Option<String>,
}

impl Source {
    /// An instance with no known answer.
    pub fn new(name: impl Into<String>, family: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), family: family.into(), content, expected: None, parameter: None }
    }

    /// Where it can be downloaded, if it has not been yet.
    #[doc(hidden)]
    pub fn address(&self) -> Option<&Address> {
        if let Content::Remote(address) = &self.content { Some(address) } else { None }
    }

    /// The bytes as stored, still compressed if they were.
    pub fn bytes(&self) -> Result<Vec<u8>, Diagnostic> {
        let failed = |error: io::Error| Diagnostic::io(&self.name, &error);
        match &self.content {
            Content::File(path) => std::fs::read(path).map_err(failed),
            Content::Bytes(bytes) => Ok(bytes.to_vec()),
            Content::Member(member) => member.bytes().map_err(failed),
            Content::Remote(_) => Err(Diagnostic::new(
                &self.name,
                "it has not been downloaded; give its list to `satderby bench` or `satderby fetch`",
            )),
            Content::Unreadable(reason) => Err(reason.clone()),
        }
    }

    /// Reads the instance.
    pub fn read(&self, strict: bool) -> Result<Instance, Diagnostic> {
        self.read_for(Audience::Engines, strict)
    }

    /// Like [`Source::read`], but keeps a well-formed file that only outside solvers can take.
    #[doc(hidden)]
    pub fn read_for_outsiders(&self, strict: bool) -> Result<Instance, Diagnostic> {
        self.read_for(Audience::Outsiders, strict)
    }

    fn read_for(&self, audience: Audience, strict: bool) -> Result<Instance, Diagnostic> {
        let (name, stream): (_, Stream<'_>) = match &self.content {
            // The name may be relative to another directory, and includes are looked for beside the file.
            Content::File(path) => {
                (path.to_str().filter(|path| Language::of_name(path).is_some()), open(path)?)
            }
            _ => (None, Box::new(Cursor::new(self.bytes()?))),
        };
        Instance::read_for(audience, name.unwrap_or(&self.name), stream, strict)
            .map_err(|refusal| refusal.diagnostic)
    }
}
