//! Counting the instructions that a process executes, by Linux's `perf_event_open`.

use std::fs::File;
use std::io::{self, Read};

/// The type and the configuration of an event.
type Event = (u32, u64);
const INSTRUCTIONS: Event = (0, 1);

/// The first version of the kernel's `perf_event_attr`, which every later kernel takes.
#[derive(Default)]
#[repr(C)]
struct Attributes {
    kind: u32,
    size: u32,
    config: u64,
    sampling: [u64; 2],
    read_format: u64,
    flags: u64,
    unused: [u64; 2],
}

/// A read gives the count, and for how long it was wanted and was taken.
const WITH_TIMES: u64 = 0b11;
/// Off at first (bit 0), with all children (1), without the kernel (5) and a hypervisor (6), and on
/// from the next `exec` (12).
const FLAGS: u64 = 1 | 1 << 1 | 1 << 5 | 1 << 6 | 1 << 12;

/// The instructions of one program and of all that it starts, outside the kernel.
#[derive(Debug)]
pub struct InstructionCounter(File);

#[cfg(all(target_os = "linux", target_endian = "little"))]
fn open(attributes: &Attributes, pid: u32) -> io::Result<File> {
    use std::os::fd::FromRawFd;
    const CLOSE_ON_EXEC: libc::c_ulong = 8;
    debug_assert_eq!(attributes.size as usize, size_of::<Attributes>());
    // SAFETY: the pointer is to a live value of the size that it states, and a descriptor that the
    // call returns is new.
    unsafe {
        let pointer = std::ptr::from_ref(attributes);
        match libc::syscall(libc::SYS_perf_event_open, pointer, pid, -1, -1, CLOSE_ON_EXEC) {
            ..0 => Err(io::Error::last_os_error()),
            descriptor => Ok(File::from_raw_fd(descriptor as i32)),
        }
    }
}

#[cfg(not(all(target_os = "linux", target_endian = "little")))]
fn open(_: &Attributes, _pid: u32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

impl InstructionCounter {
    fn of_event((kind, config): Event, pid: u32) -> io::Result<Self> {
        let (size, read_format) = (size_of::<Attributes>() as u32, WITH_TIMES);
        let attributes =
            Attributes { kind, size, config, read_format, flags: FLAGS, ..Attributes::default() };
        open(&attributes, pid).map(Self)
    }

    /// Counts for the next program that the process `pid` executes.
    pub(crate) fn attach(pid: u32) -> io::Result<Self> {
        Self::of_event(INSTRUCTIONS, pid)
    }

    /// Says why instructions cannot be counted here, if they cannot.
    pub fn check() -> Result<(), &'static str> {
        Self::attach(std::process::id()).map(drop).map_err(|error| match error.kind() {
            io::ErrorKind::PermissionDenied => {
                "the kernel forbids it; `sysctl kernel.perf_event_paranoid=2` allows it, and a container also needs the capability PERFMON"
            }
            _ => "the kernel has no such counter, as in most virtual machines",
        })
    }

    /// The count, once the processes have ended. `None` if it has gaps, as when other programs have
    /// taken the processor's counters.
    pub fn read(&self) -> Option<u64> {
        let mut numbers = [[0; 8]; 3];
        (&self.0).read_exact(numbers.as_flattened_mut()).ok()?;
        let [count, wanted, taken] = numbers.map(u64::from_ne_bytes);
        (wanted > 0 && taken == wanted).then_some(count)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::Write;
    use std::process::{Command, Stdio};

    use super::*;

    /// Virtual machines count page faults, though not instructions.
    const PAGE_FAULTS: Event = (1, 2);

    /// The events of `script`, which a waiting shell executes.
    fn count(event: Event, script: &str) -> io::Result<Option<u64>> {
        let mut shell = Command::new("sh");
        shell.args(["-c", "echo; read go; exec sh -c \"$0\"", script]);
        let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        child.stdout.as_mut().unwrap().read_exact(&mut [0])?;
        let counter = InstructionCounter::of_event(event, child.id());
        let before = counter.as_ref().ok().and_then(InstructionCounter::read);
        child.stdin.take().unwrap().write_all(b"\n")?;
        child.wait()?;
        assert_eq!(before, None, "nothing is counted before the program starts");
        Ok(counter?.read())
    }

    #[test]
    fn a_count_covers_the_children_or_else_the_refusal_is_explained() {
        for event in [PAGE_FAULTS, INSTRUCTIONS] {
            match count(event, ":") {
                Ok(alone) => {
                    let many = count(event, "for i in 1 2 3 4 5 6 7 8; do sh -c :; done").unwrap();
                    assert!(alone > Some(0) && many > alone.map(|alone| 4 * alone));
                }
                Err(_) => assert!(InstructionCounter::check().is_err()),
            }
        }
    }
}
