//! SMT-LIB over a pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Stdio};

use crate::common::Sandbox;

/// A client that sends nothing until it has the last response.
struct Client {
    child: Child,
    responses: BufReader<ChildStdout>,
}

impl Client {
    fn start(sandbox: &Sandbox, flags: &str) -> Self {
        let mut command = sandbox.command(&format!("solve - {flags}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let responses = BufReader::new(child.stdout.take().unwrap());
        let mut client = Self { child, responses };
        assert_eq!(client.ask("(set-option :print-success true)"), "success");
        client
    }

    /// No line ending follows the command.
    fn ask(&mut self, command: &str) -> String {
        self.child.stdin.as_mut().unwrap().write_all(command.as_bytes()).unwrap();
        let mut line = String::new();
        self.responses.read_line(&mut line).unwrap();
        line.trim_end().to_owned()
    }
}

#[test]
fn each_command_is_answered_before_the_next_is_sent() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, "");
    let exchanges = [
        ("(declare-const t Real)", "success"),
        ("(assert (= (+ t t) 1))", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (t))", "((t (/ 1.0 2.0)))"),
        ("(check-sat-assuming ((> t 1)))", "unsat"),
        ("(exit)", "success"),
    ];
    for (command, response) in exchanges {
        assert_eq!(client.ask(command), response);
    }
    assert_eq!(client.child.wait().unwrap().code(), Some(20));
}

#[test]
fn the_time_that_a_client_takes_is_not_counted() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, "--timeout 2");
    std::thread::sleep(std::time::Duration::from_secs(3));
    assert_eq!(client.ask("(check-sat)"), "sat");
    drop(client.child.stdin.take());
    assert_eq!(client.child.wait().unwrap().code(), Some(10));
}

#[test]
fn a_signal_ends_the_wait_for_a_command() {
    let sandbox = Sandbox::new();
    let mut client = Client::start(&sandbox, "");
    let _open = client.child.stdin.take();
    sandbox.shell(&format!("kill {}", client.child.id())).exits(0);
    assert_eq!(client.child.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn a_packed_script_on_standard_input_is_read_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("in", "(assert false)(check-sat)");
    assert_eq!(sandbox.shell("gzip <in | \"$SATDERBY\" solve -").exits(20).out, "unsat\n");
}
