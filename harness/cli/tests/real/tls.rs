use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use crate::common::{Sandbox, UNSAT, eventually, finish, tar_gz};

/// A server that ends with this value.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
#[ignore = "needs OpenSSL"]
fn a_mirror_is_trusted_just_if_ssl_cert_file_has_its_authority() {
    let sandbox = Sandbox::new();
    let archive = tar_gz(&[("hole6.cnf", UNSAT.as_bytes())]);
    sandbox.write("Benchmarks/SAT/DIMACS/PHOLE/pigeon-hole.tar.gz", archive).write("empty.pem", "");
    let request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    for (name, more) in [
        ("authority", ""),
        ("stranger", ""),
        (
            "server",
            "-CA authority.pem -CAkey authority.key -addext subjectAltName=IP:127.0.0.1 \
             -addext basicConstraints=CA:FALSE",
        ),
    ] {
        sandbox
            .shell(&format!("{request} -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"))
            .exits(0);
    }
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    let mut server = sandbox.tool("openssl");
    server.args([
        "s_server",
        "-WWW",
        "-cert",
        "server.pem",
        "-key",
        "server.key",
        "-accept",
        &address,
    ]);
    let _server = Server(server.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    eventually("the server listens", || TcpStream::connect(&address).is_ok());
    let fetch = |certificates: &str| {
        let mut command = sandbox.command(&format!("fetch pigeon-hole --mirror https://{address}"));
        finish(command.env_remove("SSL_CERT_DIR").env("SSL_CERT_FILE", certificates))
    };
    fetch("empty.pem").exits(1).complains("no certificate in empty.pem");
    fetch("stranger.pem").exits(1).complains("$SSL_CERT_FILE can name the certificates to trust");
    fetch("authority.pem").exits(0).prints("pigeon-hole.tar.gz");
}
