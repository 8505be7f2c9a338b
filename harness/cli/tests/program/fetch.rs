//! Downloads from a server on the loopback address.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crate::common::{Ran, SAT, Sandbox, UNSAT, finish, tar_gz};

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

/// Fetches with one proxy variable set, from a mirror that nobody serves. Also returns its port.
fn through_proxy(variable: &str, proxy: &str) -> (Ran, u16) {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&format!("fetch pret --mirror http://127.0.0.1:{port}"));
    for name in ["NO_PROXY", "ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    (finish(command.env(variable, proxy)), port)
}

#[test]
fn the_proxy_variables_are_followed() {
    let (proxy, requests) = serve(vec![ok(&archive())]);
    let (ran, port) = through_proxy("http_proxy", &proxy);
    ran.exits(0);
    assert!(requests.recv().unwrap().contains(&format!("127.0.0.1:{port}")));
    through_proxy("ALL_PROXY", "gopher://127.0.0.1:1")
        .0
        .exits(1)
        .complains("$ALL_PROXY is no proxy");
}

#[test]
fn a_socks_proxy_is_not_bypassed() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let proxy = format!("socks5://{}", listener.local_addr().unwrap());
    // RFC 1928: a greeting with its methods, then a request for an IPv4 address and a port.
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let (mut greeting, mut request) = ([0; 2], [0; 10]);
        stream.read_exact(&mut greeting).unwrap();
        stream.read_exact(&mut vec![0; greeting[1].into()]).unwrap();
        stream.write_all(&[5, 0]).unwrap();
        stream.read_exact(&mut request).unwrap();
        stream.write_all(&[5, 0, 0, 1, 127, 0, 0, 1, 0, 0]).unwrap();
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        stream.write_all(&ok(&archive())).unwrap();
        u16::from_be_bytes([request[8], request[9]])
    });
    let (ran, port) = through_proxy("all_proxy", &proxy);
    ran.exits(0);
    assert_eq!(server.join().unwrap(), port);
}

#[test]
fn retry_after_is_waited_for_unless_it_is_long() {
    let busy = |seconds: u32| response(&format!("429 Slow down\r\nRetry-After: {seconds}"), b"", 0);
    let (mirror, _requests) = serve(vec![busy(2), ok(&archive())]);
    let start = Instant::now();
    Sandbox::new().run(&format!("fetch pret --mirror {mirror}")).exits(0);
    assert!(start.elapsed() >= Duration::from_secs(2));
    let (mirror, _requests) = serve(vec![busy(3600), ok(&archive())]);
    Sandbox::new()
        .run(&format!("fetch pret --mirror {mirror}"))
        .exits(1)
        .complains("come back in 3600 s");
}

#[test]
fn a_stalled_download_is_given_up() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mirror = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten().take(2) {
            _ = stream.write_all(&response("200 OK", b"half", 8));
            // Until the client hangs up.
            _ = stream.read_to_end(&mut Vec::new());
        }
    });
    Sandbox::new()
        .run(&format!("fetch pret --mirror {mirror} --timeout 300ms"))
        .exits(1)
        .complains("it stalled for 0.3 s");
}

#[test]
fn a_mistyped_set_gets_the_nearest() {
    Sandbox::new().run("fetch uf250").exits(2).complains("did you mean `uf250-1065`?");
}
