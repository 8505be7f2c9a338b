//! Where a result folder keeps what its runs have printed.

use std::fmt::Write;
use std::path::{Path, PathBuf};

const FOLDER: &str = "output";
/// File systems take 255 bytes.
const MAX_NAME_LEN: usize = 200;

/// `text` as a file's name, different for each text. A slash becomes `+`.
fn file_name(text: &str) -> String {
    let mut name = String::new();
    for (position, byte) in text.bytes().enumerate() {
        match byte {
            b'/' => name.push('+'),
            b'.' | b'-' if position > 0 => name.push(byte.into()),
            _ if byte.is_ascii_alphanumeric() || b"_=,:".contains(&byte) => name.push(byte.into()),
            _ => _ = write!(name, "%{byte:02X}"),
        }
    }
    match name.len().checked_sub(MAX_NAME_LEN) {
        Some(excess @ 1..) => {
            format!("{:016x}~{}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()), &name[excess..])
        }
        _ => name,
    }
}

/// The file for one run, from the result folder.
#[doc(hidden)]
pub fn output_file(engine: &str, instance: &str, seed: u64) -> PathBuf {
    Path::new(FOLDER).join(file_name(engine)).join(format!("{}.{seed}.txt", file_name(instance)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_apart_and_inside_their_folder() {
        assert_eq!(
            ["../a/b.cnf", "a+b", "-ü"].map(file_name),
            ["%2E.+a+b.cnf", "a%2Bb", "%2D%C3%BC"]
        );
        let [a, b] = ["a", "b"].map(|start| file_name(&format!("{start}{}", "x".repeat(300))));
        assert!(a != b && a.len() < 230);
    }
}
