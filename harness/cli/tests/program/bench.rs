use std::io::Write;
use std::process::Stdio;

use crate::common::{SAT, Sandbox, UNSAT, eventually, finish, is_alive, repository, tar_gz};

#[test]
fn the_starter_set_gives_checked_answers_tables_and_charts() {
    let sandbox = Sandbox::new();
    sandbox.run("bench --ticks 1M").exits(0).prints("on 25 instances").prints("No disagreement");
    let out = format!("results/{}", sandbox.list("results")[0]);
    for name in ["cactus", "scatter", "par2"] {
        assert!(sandbox.read(&format!("{out}/{name}.svg")).contains("cdcl-vsids"));
        assert!(
            std::fs::read(sandbox.path(&format!("{out}/{name}.png")))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }
    assert_eq!(
        [25, 25 * 12, 8 * 12],
        ["instances", "runs", "summary"]
            .map(|table| sandbox.rows(&format!("{out}/{table}.csv")).len())
    );
    assert!(sandbox.read(&format!("{out}/runs.csv")).starts_with(
        "instance,family,engine,seed,status,verdict,wall_s,cpu_s,peak_memory_kib,ticks,decisions,propagations,conflicts,instance_hash,detail"
    ));
    // So few ticks show most lessons, but leave all of random-unsat open.
    let ran = sandbox
        .run(&format!("report {out} --metric ticks"))
        .exits(0)
        .prints("Truth tables blow up: on random-small, dpll solves 3 of 3")
        .prints("Counting beats clause learning: on pigeonhole, cardinality solves 3 of 3")
        .prints("10.0 times the clauses take two-sat");
    assert!(ran.out.contains("\ncdcl-vsids ") && !ran.out.contains("Look-ahead"), "{}", ran.out);
    assert!(sandbox.read(&format!("{out}/report.html")).contains("<li>Truth tables blow up"));
    sandbox.run(&format!("bench -e horn --out {out}")).exits(1).complains("never overwritten");
}

#[test]
fn archives_folders_and_lists_are_read_and_a_bad_file_costs_one_row() {
    let sandbox = Sandbox::new();
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [("a/one.cnf", SAT), ("b/two.cnf", UNSAT), ("b/._two.cnf", "junk")] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let tar = tar_gz(&[
        ("ai/hoos/UF3/uf3-010.cnf", SAT.as_bytes()),
        ("ai/hoos/UF3/uf3-02.cnf", SAT.as_bytes()),
        ("README", b"hello"),
    ]);
    sandbox.write("data/z.zip", zip.finish().unwrap().into_inner()).write("data/uf3.tar.gz", tar);
    sandbox
        .write("data/set/bad.cnf", "p wcnf 1 1\n")
        .write("data/set/good.CNF", UNSAT)
        .write("data/set/notes.txt", "hello");
    sandbox.write("data/list.txt", "# all\r\nset  # a folder\r\nuf3.tar.gz\r\n\r\nz.zip\r\n");
    sandbox
        .run("bench @data/list.txt -e cdcl -e dp -o out --no-report")
        .exits(1)
        .complains("bad.cnf:1: this is a weighted");
    let mut rows = sandbox.cells("out/runs.csv", "instance family status verdict");
    assert_eq!(rows.len(), 11);
    rows.dedup();
    assert_eq!(
        rows,
        [
            "data/set/bad.cnf set error unchecked",
            "data/set/good.CNF set unsat agreed",
            "data/uf3.tar.gz/ai/hoos/UF3/uf3-02.cnf uf3 sat certified",
            "data/uf3.tar.gz/ai/hoos/UF3/uf3-010.cnf uf3 sat certified",
            "data/z.zip/a/one.cnf a sat certified",
            "data/z.zip/b/two.cnf b unsat agreed",
        ]
    );
}

#[test]
fn a_false_known_answer_is_loud_and_can_be_reproduced() {
    let sandbox = Sandbox::new();
    sandbox
        .write("set/uuf3-01.cnf", SAT)
        .write("set/b.cnf", UNSAT)
        .write("set/known.csv", "\u{feff}Expected;Instance\r\nSAT;b.cnf\r\n");
    sandbox
        .run("bench set --expected set/known.csv -e cdcl -o out --no-report")
        .exits(3)
        .complains("a checked proof shows that it is wrong");
    assert_eq!(
        sandbox.cells("out/runs.csv", "status verdict evidence"),
        ["unsat disputed proof", "sat disputed model"]
    );
    sandbox.shell("sh out/disagreements/1/reproduce.sh").exits(20);
    sandbox
        .write("bad.csv", "instance,expected\nset/b.cnf,maybe\n")
        .run("bench set --expected bad.csv")
        .exits(1)
        .complains("bad.csv:2: `maybe`");
}

#[test]
fn giving_up_skips_the_rest_of_a_family_and_says_so() {
    let sandbox = Sandbox::new();
    sandbox.run("bench generate:pigeonhole:holes=2/9/10/11 generate:horn -e dpll --ticks 50000 --give-up 2 -j 1 -o out --no-report").exits(0);
    let rows = sandbox.cells("out/runs.csv", "status detail");
    let skipped = "unknown not run: given up on this family after 2 timeouts in a row";
    assert_eq!(rows, ["unsat ", "timeout tick limit", "timeout tick limit", skipped, "unsat "]);
}

#[test]
fn a_tick_limit_gives_the_same_rows_and_shuffling_gives_other_ticks() {
    let sandbox = Sandbox::new();
    let rows = |out: &str, more: &str| {
        sandbox.run(&format!("bench generate:random:vars=90,count=4 -e cdcl -e portfolio -e dpll --ticks 400k --no-report -o {out} {more}")).exits(0);
        sandbox.cells(&format!("{out}/runs.csv"), "instance_hash engine status ticks conflicts")
    };
    assert_eq!(rows("a", ""), rows("b", "-j 1"));
    assert_eq!(rows("c", "--shuffle 1"), rows("d", "--shuffle 1"));
    assert_ne!(sandbox.cells("a/runs.csv", "ticks"), sandbox.cells("c/runs.csv", "ticks"));
    sandbox.run("compare a c --metric ticks --threshold 1000").exits(0).prints("--shuffle");
}

/// Two quick runs, then one in which the solver `slow` waits for a file named `go`.
fn stuck_bench(sandbox: &Sandbox) -> std::process::Child {
    sandbox
        .write("set/a.cnf", UNSAT)
        .write("set/b.cnf", UNSAT)
        .write("set/c.cnf", format!("{UNSAT}c\n").replace("2 4", "9 4"));
    sandbox.script("slow", "[ -f \"$1\" ] || exit; echo >>calls; if [ $(wc -l <calls) -gt 2 ] && [ ! -e go ]; then echo $$ $PPID >pids.new; mv pids.new pids; exec sleep 300; fi; exit 20");
    let mut command =
        sandbox.command("bench set --solver 'slow=./slow' --timeout 200 -j 1 -o out --no-report");
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually("the third run starts", || sandbox.path("pids").exists());
    child
}

#[test]
fn after_any_signal_rows_are_intact_no_process_lives_and_resume_completes() {
    for signal in ["-INT", "-TERM", "-KILL"] {
        let sandbox = Sandbox::new();
        let mut child = stuck_bench(&sandbox);
        sandbox.run("bench --resume -o out").exits(1).complains("another satderby is writing");
        finish(sandbox.tool("kill").args([signal, &child.id().to_string()])).exits(0);
        assert!(!child.wait().unwrap().success());
        eventually("the worker and the solver end", || {
            !sandbox.read("pids").split(' ').any(is_alive)
        });
        let kept = sandbox.rows("out/runs.csv");
        assert_eq!(kept.len(), 2);
        sandbox.write("go", "").run("bench --resume -o out --no-report").exits(0);
        let all = sandbox.rows("out/runs.csv");
        assert!(all.len() == 3 && kept.iter().all(|row| all.contains(row)));
    }
}

#[test]
fn a_full_disk_leaves_whole_rows_and_resume_completes() {
    let sandbox = Sandbox::new();
    let bench = "bench generate:horn:count=12 -e dpll:branch=first/jw/moms/dlis --no-report -o out";
    sandbox.shell(&format!("ulimit -f 8; $SATDERBY {bench}")).exits(1).complains("--resume");
    assert!(
        sandbox.read("out/runs.csv").ends_with('\n')
            && (1..48).contains(&sandbox.rows("out/runs.csv").len())
    );
    sandbox.run(&format!("{bench} --resume")).exits(0);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 48);
}

#[test]
fn resume_redoes_a_torn_row_and_refuses_any_change() {
    let sandbox = Sandbox::new();
    sandbox
        .write("set/a.cnf", SAT)
        .write("set/b.cnf", UNSAT)
        .run("bench set -e cdcl --timeout 5 -o out --no-report")
        .exits(0);
    let table = sandbox.read("out/runs.csv");
    sandbox
        .write("out/runs.csv", &table[..table.len() - 70])
        .run("bench set -e cdcl --timeout 5 -o out --resume")
        .exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "status clauses"), ["sat 2", "unsat 4"]);
    let before = sandbox.read("out/runs.csv");
    sandbox
        .run("bench set -e cdcl --timeout 6 -o out --resume")
        .exits(1)
        .complains("the time limit was 5 s and is now 6 s");
    sandbox.run("bench set -e dpll -o out --resume").exits(1).complains("engine `cdcl` is gone");
    sandbox
        .write("set/a.cnf", UNSAT)
        .run("bench set -o out --resume")
        .exits(1)
        .complains("the content of set/a.cnf has changed");
    assert_eq!(sandbox.read("out/runs.csv"), before);
}

#[test]
fn an_experiment_file_sets_all_and_flags_override_it() {
    let sandbox = Sandbox::new();
    let experiment = "sets = ['set', 'generate:random:vars=10,ratio=3/5,count=2']\nengines = ['dpll:branch=jw/moms']\nseeds = [4, 9]\ntimeout = '2m'\n";
    sandbox.write("x/set/a.cnf", SAT).write("x/e.toml", experiment);
    sandbox
        .run("bench x/e.toml --dry-run -j 1")
        .exits(0)
        .prints("5 instances x 2 engines x 2 seeds: 20 runs")
        .prints("40m on 1 core");
    assert!(!sandbox.path("results").exists());
    sandbox.run("bench x/e.toml -e cdcl -o out").exits(0);
    assert_eq!(
        sandbox.cells("out/runs.csv", "family engine seed parameter")[9],
        "random-vars10 cdcl 9 ratio=5"
    );
    assert!(
        sandbox.read("out/growth-1.svg").contains("ratio")
            && sandbox.path("out/seeds.png").exists()
    );
    sandbox
        .write("bad.toml", "sets = []\n\ntimeot = 3\n")
        .run("bench bad.toml")
        .exits(1)
        .complains("bad.toml:3:1: unknown field `timeot`");
}

#[test]
fn the_shipped_experiments_are_valid() {
    let sandbox = Sandbox::new();
    let files = sandbox.list(&repository("experiments"));
    assert!(files.len() >= 4);
    for file in files {
        // Those on SATLIB sets find a stand-in in the cache.
        let text = sandbox.read(&repository(&format!("experiments/{file}")));
        for set in text.split('"').filter_map(|word| word.strip_prefix("satlib:")) {
            sandbox
                .write(&format!("cache/satlib/{set}.tar.gz"), tar_gz(&[("a.cnf", SAT.as_bytes())]));
        }
        sandbox
            .run(&format!("bench '{}/{file}' --dry-run", repository("experiments")))
            .exits(0)
            .prints("Worst case");
    }
}
