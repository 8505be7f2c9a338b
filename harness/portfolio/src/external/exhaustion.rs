//! The ways in which programs say that they have run out of memory.

/// In lower case, and with nothing between the words.
const PHRASES: [&str; 19] = [
    "outofmemory",
    "ranoutofmem",
    "badalloc",
    "memoryerror",
    "cannotallocate",
    "couldnotallocate",
    "failedtoallocate",
    "unabletoallocate",
    "allocationfailed",
    "memoryallocationof",
    "mallocfailed",
    "reallocfailed",
    "memoryexhausted",
    "heapexhausted",
    "notenoughmemory",
    "insufficientmemory",
    "memorylimitexceeded",
    "memorylimitreached",
    "maxmemoryexceeded",
];
/// These also name options and counters, so they count only at the end of a line.
const AMBIGUOUS_PHRASES: [&str; 2] = ["memout", "memoryout"];
/// On standard output a solver also echoes its options, so only so many last lines are searched.
const LAST_LINES: usize = 5;

fn says_so(line: &str) -> bool {
    // An SZS status is followed by the problem's name.
    let line = line.split_once(" for ").filter(|_| line.contains("SZS")).map_or(line, |cut| cut.0);
    let letters: String =
        line.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    PHRASES.iter().any(|phrase| letters.contains(phrase))
        || AMBIGUOUS_PHRASES.iter().any(|word| letters.ends_with(word))
}

/// The line in which a program that gave no answer says that it has run out of memory.
pub(super) fn find<'a>(stdout: &'a str, stderr: &'a str) -> Option<&'a str> {
    let last = stdout.lines().rev().filter(|line| !line.trim().is_empty()).take(LAST_LINES);
    stderr.lines().chain(last).find(|line| says_so(line)).map(str::trim)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_and_solver_is_understood() {
        for line in [
            "terminate called after throwing an instance of 'std::bad_alloc'",
            "Exception in thread \"main\" java.lang.OutOfMemoryError: Java heap space",
            "MemoryError",
            "memory allocation of 4096 bytes failed",
            "fatal error: out-of-memory allocating 64 bytes",
            "Fatal error: exception Out_of_memory",
            "sh: fork: Cannot allocate memory",
            "(error \"out of memory\")",
            "% SZS status MemoryOut for input",
            "s MEMOUT",
        ] {
            let trace = format!("{line}\n{}", "  at frame\n".repeat(50));
            assert_eq!([find(line, ""), find("", &trace)], [Some(line); 2]);
        }
    }

    #[test]
    fn options_and_statistics_are_not() {
        for text in ["c memory limit: 4096 MB", "c memout=2000", "c Memory used: 12 MB"] {
            assert_eq!(find(text, text), None);
        }
        assert_eq!(find(&format!("c gives up if out of memory\n{}", "c\n".repeat(9)), ""), None);
    }
}
