//! Starting a program file as it is: a script may lack its run bit, or have Windows line endings.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

/// A mended shell script is passed as an argument, and Linux allows 128 KiB for one.
const MAX_SCRIPT_LEN: u64 = 120 << 10;
const SHELLS: [&str; 5] = ["sh", "bash", "dash", "ksh", "zsh"];
/// The interpreter for a script without a `#!` line, by its ending.
const INTERPRETERS: [(&str, &str); 5] =
    [("sh", "sh"), ("py", "python3"), ("pl", "perl"), ("rb", "ruby"), ("js", "node")];

fn has_run_bit(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// The start of the file, if it is text.
fn text(path: &Path) -> Option<String> {
    let (mut file, mut bytes) = (path.is_file().then(|| File::open(path).ok())??, Vec::new());
    // A binary shows within its first bytes.
    for len in [64, MAX_SCRIPT_LEN] {
        file.by_ref().take(len).read_to_end(&mut bytes).ok().filter(|_| !bytes.contains(&0))?;
    }
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

fn interpreter_by_ending(path: &Path) -> Option<&'static str> {
    let ending = path.extension()?;
    INTERPRETERS.iter().find(|(known, _)| ending == *known).map(|&(_, interpreter)| interpreter)
}

pub(super) fn can_start(path: &Path) -> bool {
    has_run_bit(path) || text(path).is_some()
}

/// Whether an argument that names this file names code, and not data or a log.
pub(super) fn is_code(path: &Path) -> bool {
    let is_named_so = interpreter_by_ending(path).is_some()
        || path.extension().is_some_and(|ending| ending == "jar");
    has_run_bit(path)
        || (path.is_file() && is_named_so)
        || text(path).is_some_and(|text| text.starts_with("#!"))
}

/// The command that runs the program at `path`.
pub(super) fn command(path: &Path) -> Command {
    let Some(text) = text(path) else { return Command::new(path) };
    let is_clean = text.starts_with("#!") && !text.contains("\r\n");
    if is_clean && has_run_bit(path) {
        return Command::new(path);
    }
    let mended = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let stated = mended
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("#!"))
        .filter(|line| !line.trim().is_empty());
    let words: Vec<&str> =
        stated.or(interpreter_by_ending(path)).unwrap_or("sh").split_whitespace().collect();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]);
    let is_shell =
        words.iter().any(|word| SHELLS.contains(&word.rsplit('/').next().unwrap_or(word)));
    // Other interpreters read either line ending. With `-c`, `$0` is still the script's own path.
    if is_shell && mended != text && (text.len() as u64) < MAX_SCRIPT_LEN {
        command.args(["-c", &mended]);
    }
    command.arg(path);
    command
}

/// Whether something is there whose path starts as `template` does, up to its first placeholder.
pub(super) fn has_candidate(template: &Path) -> bool {
    let template = template.to_string_lossy();
    let fixed = template.split('{').next().unwrap_or_default();
    let Some((folder, start)) = fixed.rsplit_once('/') else { return false };
    let mut entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.any(|entry| entry.file_name().to_string_lossy().starts_with(start))
}
