//! Every output is written whole or not at all.

use crate::common::{Sandbox, UNSAT};

/// With two shards, and an instance whose proof is longer than a block.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 4..8).write("u.cnf", UNSAT);
    for shard in 1..=2 {
        let bench = format!("bench set -e cdcl -e dpll --no-report --shard {shard}/2 -o s{shard}");
        sandbox.run(&bench).exits(0);
    }
    sandbox.run("generate random:vars=60,ratio=8 -o hard.cnf").exits(0);
    sandbox.run("solve hard.cnf -e cdcl --proof hard.drat").exits(20);
    sandbox
}

/// Every name, and the checksum of every file.
fn state(sandbox: &Sandbox) -> String {
    sandbox.shell("find . | sort; find . -type f | sort | xargs cksum").exits(0).out
}

#[test]
fn past_a_limit_on_file_size_all_stays_as_it_was_and_a_second_try_works() {
    let sandbox = sandbox();
    sandbox.run("report s1 -o paper").exits(0);
    for name in ["f.tex", "f.png", "core.cnf", "p.lrat", "g.cnf", "c.txt", "made/expected.csv"] {
        sandbox.write(name, "UNSAT\n");
    }
    // The larger limits let the first files through.
    for (blocks, line) in [
        (40, "plot s1 s2 -o f.tex -o f.png"),
        (40, "report s1 s2 -o paper"),
        (40, "report s1 s2 -o new/paper"),
        (1, "merge s1 s2 -o first"),
        (40, "merge s1 s2 -o second"),
        (1, "check hard.cnf --proof hard.drat --core core.cnf"),
        (1, "check hard.cnf --proof hard.drat --lrat p.lrat"),
        (1, "generate random:vars=100 -o g.cnf"),
        (8, "generate pigeonhole:holes=2/20 -o made"),
        (1, "convert hard.cnf --to dimacs -o c.txt"),
    ] {
        let before = state(&sandbox);
        let ran = sandbox.shell(&format!("ulimit -f {blocks}; $SATDERBY {line}"));
        ran.exits(1).complains("cannot write it: File too large");
        assert_eq!(state(&sandbox), before, "{line}");
        sandbox.run(line).exits(0);
        assert_ne!(state(&sandbox), before, "{line}");
    }
}

#[test]
fn a_signal_among_the_writes_leaves_all_as_it_was() {
    let sandbox = sandbox();
    sandbox.write("f.svg", "old").shell("mkfifo unread.pdf").exits(0);
    let before = state(&sandbox);
    // The second figure waits for a reader, with the first one staged.
    let line = "$SATDERBY plot s1 s2 -o f.svg -o unread.pdf &
        until ls -a | grep -q partial || ! kill -0 $!; do sleep 0.05; done
        kill -TERM $!; wait $!; kill -l $?";
    sandbox.shell(line).prints("TERM").complains("interrupted");
    assert_eq!(state(&sandbox), before);
}

#[test]
fn pipes_devices_and_descriptors_are_written_through() {
    let sandbox = Sandbox::new();
    sandbox.write("u.cnf", UNSAT);
    sandbox.run("solve u.cnf /dev/null").exits(20);
    sandbox.run("solve u.cnf /dev/stdout").exits(20).prints("UNSAT\n");
    let line = "mkfifo pipe; $SATDERBY solve u.cnf pipe >/dev/null & cat pipe; test -p pipe";
    sandbox.shell(line).exits(0).prints("UNSAT\n");
    let line = "exec 3>held 4<held; $SATDERBY solve u.cnf /dev/fd/3 >/dev/null; cat <&4";
    sandbox.shell(line).prints("UNSAT\n");
}

#[test]
fn generators_that_share_a_folder_lose_no_answer() {
    let sandbox = Sandbox::new();
    let line =
        "for n in 2 3 4 5 6 7 8 9; do $SATDERBY generate pigeonhole:holes=$n -o set & done; wait";
    sandbox.shell(line).exits(0);
    assert_eq!(sandbox.rows("set/expected.csv").len(), 8);
}
