//! Downloads from a server on the loopback address.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};

use crate::common::{SAT, Sandbox, UNSAT, finish, tar_gz};

fn response(status: &str, body: &[u8], claimed_len: usize) -> Vec<u8> {
    [
        format!("HTTP/1.1 {status}\r\nContent-Length: {claimed_len}\r\nConnection: close\r\n\r\n")
            .as_bytes(),
        body,
    ]
    .concat()
}

fn ok(body: &[u8]) -> Vec<u8> {
    response("200 OK", body, body.len())
}

/// Gives `responses` in turn, one to a connection, and then stops. Returns its address and the
/// request lines it gets. It also serves as a proxy, by answering inside the tunnel itself.
fn serve(responses: Vec<Vec<u8>>) -> (String, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, (sender, requests)) =
        (format!("http://{}", listener.local_addr().unwrap()), channel());
    std::thread::spawn(move || {
        for (response, stream) in responses.iter().zip(listener.incoming().flatten()) {
            let mut lines = BufReader::new(&stream).lines().map_while(Result::ok);
            loop {
                let head: Vec<String> =
                    lines.by_ref().take_while(|line| !line.is_empty()).collect();
                _ = sender.send(head[0].clone());
                if !head[0].starts_with("CONNECT") {
                    break;
                }
                _ = (&stream).write_all(b"HTTP/1.1 200 OK\r\n\r\n");
            }
            _ = (&stream).write_all(response);
        }
    });
    (address, requests)
}

fn archive() -> Vec<u8> {
    tar_gz(&[("hole6.cnf", UNSAT.as_bytes()), ("../../../escaped.cnf", UNSAT.as_bytes())])
}

#[test]
fn a_set_is_fetched_through_errors_and_redirects_and_then_cached() {
    let (sandbox, whole) = (Sandbox::new(), archive());
    let moved = response("302 Found\r\nLocation: /moved.tar.gz", b"", 0);
    let (mirror, requests) = serve(vec![
        response("503 Busy", b"", 0),
        response("200 OK", &whole[..40], whole.len()),
        moved,
        ok(&whole),
    ]);
    sandbox
        .run(&format!("fetch pigeon-hole --mirror {mirror}/copy/"))
        .exits(0)
        .prints("pigeon-hole.tar.gz");
    let requests: Vec<String> = requests.try_iter().collect();
    assert_eq!(requests[0], "GET /copy/Benchmarks/SAT/DIMACS/PHOLE/pigeon-hole.tar.gz HTTP/1.1");
    assert_eq!(requests[3], "GET /moved.tar.gz HTTP/1.1");
    sandbox.run("bench satlib:pigeon-hole -e cdcl --no-report -o out").exits(0);
    let rows = sandbox.cells("out/runs.csv", "instance family expected verdict");
    assert_eq!(rows[1], "satlib:pigeon-hole/hole6.cnf pigeon-hole unsat agreed");
    assert_eq!(
        (sandbox.list("."), sandbox.list("cache/satlib")),
        (vec!["cache".into(), "out".into()], vec!["pigeon-hole.tar.gz".into()])
    );
    assert!(
        sandbox
            .run("fetch --list")
            .exits(0)
            .out
            .lines()
            .any(|line| line.starts_with("pigeon-hole") && line.ends_with("yes"))
    );
}

#[test]
fn nothing_but_a_whole_archive_enters_the_cache() {
    let whole = archive();
    let mut header = tar::Header::new_gnu();
    header.set_path("bomb.cnf").unwrap();
    header.set_size(1 << 40);
    header.set_cksum();
    for (answer, complaint) in [
        (response("404 Not Found", b"", 0), "404"),
        (ok(b"<html>Moved, sorry</html>"), "such as an error page"),
        (ok(&whole[..whole.len() - 4]), "cut short or damaged"),
        (ok(&tar_gz(&[("README", SAT.as_bytes())])), "no instance"),
        (ok(&zstd::encode_all(&header.as_bytes()[..], 1).unwrap()), "decompression bomb"),
    ] {
        let (sandbox, (mirror, _requests)) = (Sandbox::new(), serve(vec![answer; 4]));
        sandbox.run(&format!("fetch uf20-91 --mirror {mirror}")).exits(1).complains(complaint);
        assert_eq!(sandbox.list("cache/satlib"), [""; 0]);
    }
}

#[test]
fn the_proxy_variables_are_followed() {
    let (sandbox, (proxy, requests)) = (Sandbox::new(), serve(vec![ok(&archive())]));
    let (mirror, _requests) = serve(Vec::new());
    let mut command = sandbox.command(&format!("fetch pret --mirror {mirror}"));
    for name in ["NO_PROXY", "ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    finish(command.env("http_proxy", proxy)).exits(0);
    assert!(requests.recv().unwrap().contains(mirror.trim_start_matches("http://")));
}

#[test]
fn a_mistyped_set_gets_the_nearest() {
    Sandbox::new().run("fetch uf250").exits(2).complains("did you mean `uf250-1065`?");
}
