//! Starting a process so that its time and memory are its own.
//!
//! A forked child is a copy of its parent. Making the copy takes time, and the kernel's figure for
//! the child's peak memory starts at the copy's size. So a *launcher*, which is this program started
//! afresh and therefore small, makes the copy and leaves it to the process that asked. The copy then
//! waits until the clock starts.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::Receiver;
use std::time::Instant;

use rustix::io::{FdFlags, fcntl_setfd};

use crate::{InstructionCounter, Supervisor, die_with_parent, exit_at_once, os};

/// The first argument that makes a program a launcher, which must then call [`launch`].
pub const ARGUMENT: &str = "--internal-launcher";
/// What shells exit with for a program that cannot be started.
const CANNOT_START: u8 = 127;

/// A child whose clock is running.
#[derive(Debug)]
pub struct Timed {
    /// Watches and ends it.
    pub supervisor: Supervisor,
    /// When it was let go.
    pub start: Instant,
    /// Receives the moment at which it ends.
    pub exit_time: Receiver<Instant>,
    /// If they were asked for and can be counted.
    pub instructions: Option<InstructionCounter>,
    /// On this a launched child tells why its program did not start.
    socket: Option<UnixStream>,
    /// The kernel's figure for the child's peak memory says nothing up to this.
    inherited_kib: u64,
}

/// The command by which `launcher` prepares `command`, and reports on `socket`.
fn through(launcher: &Path, command: &Command, socket: UnixStream) -> Command {
    let mut launch = Command::new(launcher);
    launch.args([ARGUMENT, &socket.as_raw_fd().to_string()]);
    launch.arg(command.get_program()).args(command.get_args());
    launch.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    if let Some(directory) = command.get_current_dir() {
        launch.current_dir(directory);
    }
    // SAFETY: the hook makes one system call without pointers, which is safe after a fork.
    unsafe {
        launch.pre_exec(move || Ok(fcntl_setfd(&socket, FdFlags::empty())?));
    }
    launch
}

impl Timed {
    /// Starts `command` on the three standard `streams`, through `launcher` if there is one and the
    /// system allows it. The child ends with the calling thread.
    pub fn start(
        mut command: Command,
        streams: [Stdio; 3],
        launcher: Option<&Path>,
        counts_instructions: bool,
    ) -> io::Result<Self> {
        let [stdin, stdout, stderr] = streams;
        let Some(launcher) = launcher.filter(|_| os::FORKS_SIBLINGS) else {
            die_with_parent(command.stdin(stdin).stdout(stdout).stderr(stderr));
            let (inherited_kib, start) = (crate::peak_memory_kib(), Instant::now());
            let supervisor = Supervisor::spawn(&mut command)?;
            let exit_time = supervisor.exit_time();
            let (instructions, socket) = (None, None);
            return Ok(Self { supervisor, start, exit_time, instructions, socket, inherited_kib });
        };
        let (mut socket, theirs) = UnixStream::pair()?;
        let mut launch = through(launcher, &command, theirs);
        let ended = launch.stdin(stdin).stdout(stdout).stderr(stderr).process_group(0).status()?;
        // With it goes our copy of the other end, so that a launcher that has failed is noticed.
        drop(launch);
        let mut pid = [0; 4];
        socket
            .read_exact(&mut pid)
            .map_err(|_| io::Error::other(format!("the launcher ended with {ended}")))?;
        let pid = u32::from_ne_bytes(pid);
        let supervisor = Supervisor::adopt(pid);
        let instructions =
            counts_instructions.then(|| InstructionCounter::attach(pid).ok()).flatten();
        let exit_time = supervisor.exit_time();
        // The thread that waits for the exit is to be asleep before the clock starts.
        std::thread::yield_now();
        let start = Instant::now();
        socket.write_all(&[0])?;
        Ok(Self {
            supervisor,
            start,
            exit_time,
            instructions,
            socket: Some(socket),
            inherited_kib: 0,
        })
    }

    /// Once the child has been ended: the error, if its program never started.
    pub fn check_start(&mut self) -> io::Result<()> {
        let mut number = [0; 4];
        match self.socket.as_mut().map(|socket| socket.read_exact(&mut number)) {
            Some(Ok(())) => Err(io::Error::from_raw_os_error(i32::from_ne_bytes(number))),
            _ => Ok(()),
        }
    }

    /// Whether the kernel's figure for the peak memory of the child is the child's own.
    pub fn owns_peak(&self, peak_kib: u64) -> bool {
        peak_kib > self.inherited_kib
    }
}

/// Does a launcher's job. `arguments` are those after [`ARGUMENT`].
pub fn launch(arguments: &[OsString]) -> ! {
    let [socket, program, arguments @ ..] = arguments else { exit_at_once(CANNOT_START) };
    let socket = socket.to_str().and_then(|number| number.parse().ok());
    let Some(descriptor @ 3..) = socket else { exit_at_once(CANNOT_START) };
    // SAFETY: `Timed::start` has left this descriptor open, and nothing else here uses it.
    let mut socket = unsafe { UnixStream::from_raw_fd(descriptor) };
    _ = fcntl_setfd(&socket, FdFlags::CLOEXEC);
    let mut command = Command::new(program);
    command.args(arguments);
    if !os::fork_sibling() {
        exit_at_once(0);
    }
    let pid = std::process::id().to_ne_bytes();
    if socket.write_all(&pid).and_then(|()| socket.read_exact(&mut [0])).is_ok() {
        let number = command.exec().raw_os_error().unwrap_or(libc::EINVAL);
        _ = socket.write_all(&number.to_ne_bytes());
    }
    exit_at_once(CANNOT_START)
}
