//! How fast a core is at the moment.
//!
//! CPU time is no steady measure. A core runs slower at a lower clock, and up to twice as slow while its
//! other hardware thread works, which in a virtual machine nothing else shows. A fixed loop shows both.

use std::time::{Duration, Instant};

/// A few microseconds. Stored times depend on this and the loop staying as they are.
const ROUNDS: u64 = 3000;
/// The least of so many attempts is one that nothing has interrupted.
const ATTEMPTS: usize = 3;

/// Keeps the core's decoders full, which is what two hardware threads share most. It is written in
/// assembly so that every build has the same. Returns whether this architecture has it.
fn spin() -> bool {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the loop counts down a register of its own, from above 0, and touches no memory.
    unsafe {
        std::arch::asm!(
            ".p2align 6", "2:", ".rept 30", "nop", ".endr", "dec {0}", "jnz 2b",
            inout(reg) ROUNDS => _,
            options(nomem, nostack),
        );
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        std::arch::asm!(
            ".p2align 6", "2:", ".rept 30", "nop", ".endr", "subs {0}, {0}, #1", "b.ne 2b",
            inout(reg) ROUNDS => _,
            options(nomem, nostack),
        );
    }
    cfg!(any(target_arch = "x86_64", target_arch = "aarch64"))
}

/// The time that a fixed loop takes on the calling thread's core now.
pub fn yardstick() -> Option<Duration> {
    let attempt = |_| {
        let start = Instant::now();
        spin().then(|| start.elapsed())
    };
    (0..ATTEMPTS).filter_map(attempt).min()
}
