//! `.uri` lists, from a server on the loopback address.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use satderby_formats::{Instance, Language};

use crate::common::Sandbox;

/// Serves instance N of `FILES`, which has N + 1 clauses, as `HASH-iN.cnf`.
struct Server {
    address: String,
    /// The number of each file that was asked for, and from which byte.
    requests: Arc<Mutex<Vec<(usize, usize)>>>,
}

const FILES: usize = 40;

fn text(number: usize) -> String {
    let clauses: String = (1..=number + 1).map(|var| format!("{var} -99 0\n")).collect();
    format!("p cnf 99 {}\n{clauses}", number + 1)
}

fn hash(number: usize) -> String {
    Instance::parse("x", &text(number), Language::Dimacs).unwrap().gbd_hash().unwrap()
}

impl Server {
    /// `spoil` may change the whole response to the request that has a file and so many earlier ones for it.
    fn start(spoil: fn(usize, usize, &mut String)) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let requests = Arc::<Mutex<Vec<(usize, usize)>>>::default();
        let (log, numbers) =
            (requests.clone(), HashMap::<_, _>::from_iter((0..FILES).map(|n| (hash(n), n))));
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n");
                let after = |mark: &str| Some(head.to_lowercase().split_once(mark)?.1.to_owned());
                let Some(&number) = after("/file/").and_then(|rest| numbers.get(&rest[..32]))
                else {
                    _ = stream.write_all(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n");
                    continue;
                };
                let start = after("range: bytes=")
                    .map_or(0, |it| it.split('-').next().unwrap().parse().unwrap());
                let (whole, hash) = (text(number), hash(number));
                let status = match start {
                    0 => "200 OK".to_owned(),
                    _ => format!(
                        "206 Partial\r\nContent-Range: bytes {start}-{}/{}",
                        whole.len() - 1,
                        whole.len()
                    ),
                };
                let mut response = format!(
                    "HTTP/1.1 {status}\r\nContent-Disposition: attachment; filename={hash}-i{number}.cnf\r\n\
                     Content-Length: {}\r\nConnection: close\r\n\r\n{}",
                    whole.len() - start,
                    &whole[start..]
                );
                let mut log = log.lock().unwrap();
                spoil(number, log.iter().filter(|it| it.0 == number).count(), &mut response);
                log.push((number, start));
                _ = stream.write_all(response.as_bytes());
            }
        });
        Self { address, requests }
    }

    /// With `main.uri`, which lists the first `count` files, and `meta.csv`, where every fourth is a miter.
    fn sandbox(&self, count: usize) -> Sandbox {
        let line = |n| format!("{}/file/{}?context=cnf\n", self.address, hash(n));
        let row = |n| format!("{} {}\n", hash(n), if n % 4 == 0 { "miter" } else { "planning" });
        let sandbox = Sandbox::new();
        sandbox.write("main.uri", String::from_iter((0..count).map(line)));
        sandbox
            .write("meta.csv", format!("hash family\n{}", String::from_iter((0..count).map(row))));
        sandbox
    }

    /// The requests since the last call, sorted.
    fn taken(&self) -> Vec<(usize, usize)> {
        let mut requests = std::mem::take(&mut *self.requests.lock().unwrap());
        requests.sort_unstable();
        requests
    }
}

#[test]
fn only_what_is_selected_is_downloaded_and_only_once() {
    let server = Server::start(|_, _, _| {});
    let sandbox = server.sandbox(12);
    let bench = "bench main.uri -e cdcl --no-report --meta meta.csv --where 'family = miter'";
    sandbox
        .run(&format!("{bench} --dry-run"))
        .exits(0)
        .prints("3 instances x")
        .prints("To download: 3");
    assert_eq!(server.taken(), []);
    sandbox.run(&format!("{bench} -o a")).exits(0).prints("3 satisfiable");
    assert_eq!(server.taken(), [(0, 0), (4, 0), (8, 0)]);
    let row = format!("main.uri/{0}-i4.cnf miter {0}", hash(4));
    assert_eq!(sandbox.cells("a/runs.csv", "instance family gbd_hash")[1], row);
    sandbox.run(&format!("{bench} -o b")).exits(0);
    sandbox
        .run(&format!("bench b/manifest.json --instance main.uri/{} -o c", hash(8)))
        .exits(0)
        .prints("1 run on");
    assert_eq!(server.taken(), []);

    // Without the cache, a resumed folder needs just the files that lack runs.
    sandbox.keep_rows("a/runs.csv", 2).shell("rm -r cache meta.csv").exits(0);
    sandbox.run("bench --resume -o a").exits(0).prints("3 runs on 3 instances");
    assert_eq!(server.taken(), [(8, 0)]);
}

#[test]
fn a_size_that_no_table_has_is_learnt_from_the_files_that_are_still_in_question() {
    let server = Server::start(|_, _, _| {});
    let line =
        "bench main.uri -e cdcl --meta meta.csv --where 'family = miter and clauses < 6' -o a";
    server.sandbox(12).run(line).exits(0).prints("2 runs on").complains("the size of 3 instances");
    assert_eq!(server.taken(), [(0, 0), (4, 0), (8, 0)]);
}

#[test]
fn a_cut_download_goes_on_where_it_was_and_a_false_file_stays_out() {
    let server = Server::start(|number, earlier, response| match (number, earlier) {
        (1, 0) => response.truncate(response.len() - 5),
        (2, _) => *response = response.replace("-99", "-98"),
        (3, 0) => *response = "HTTP/1.1 503 Busy\r\nContent-Length: 0\r\n\r\n".to_owned(),
        _ => {}
    });
    let sandbox = server.sandbox(4);
    sandbox
        .run("bench main.uri -e cdcl -o a")
        .exits(1)
        .complains("has another hash")
        .prints("3 satisfiable");
    assert_eq!(server.taken(), [(0, 0), (1, 0), (1, text(1).len() - 5), (2, 0), (3, 0), (3, 0)]);
    assert_eq!(sandbox.list(&format!("cache/gbd/{}", hash(2))), [""; 0]);

    let mirror = Server::start(|_, _, _| {});
    sandbox.run(&format!("bench --resume -o a --mirror {}/copy", mirror.address)).exits(0);
    assert_eq!((server.taken(), mirror.taken()), (vec![], vec![(2, 0)]));
    assert_eq!(sandbox.cells("a/runs.csv", "status"), ["sat"; 4]);
}

#[test]
fn a_damaged_part_from_before_is_not_built_on() {
    let server = Server::start(|_, _, _| {});
    let sandbox = server.sandbox(1);
    sandbox.write(&format!("cache/gbd/{}/.partial", hash(0)), "p cnf 99 1\n7");
    sandbox.run("fetch main.uri").exits(0).prints(&format!("{}-i0.cnf\n", hash(0)));
    assert_eq!(server.taken(), [(0, 0), (0, 12)]);
}

#[test]
fn under_a_budget_files_come_as_they_are_needed() {
    let server = Server::start(|_, _, _| {});
    let sandbox = server.sandbox(FILES);
    sandbox.script("slow", "sleep 0.5");
    sandbox.run("bench main.uri --solver 'slow=./slow {input}' -j 1 --budget 3 --no-report -o a");
    assert!(server.taken().len() <= 8);
    sandbox.run("bench main.uri -e cdcl --budget 1h -j 1 -o b").exits(0).prints("40 satisfiable");
}

#[test]
fn a_site_that_has_nothing_ends_the_benchmark() {
    let server = Server::start(|_, _, _| {});
    let sandbox = Sandbox::new();
    let line = |n: usize| format!("{}/file/{n:032x}\n", server.address);
    sandbox.write("gone.uri", String::from_iter((0..500).map(line)));
    sandbox
        .run("bench gone.uri -e cdcl -o a")
        .exits(1)
        .complains("12 downloads in a row have failed");
}
