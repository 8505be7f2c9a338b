//! The HTTP client: proxies, certificates, time limits, and what a refusal means.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Result, anyhow, bail};
use ureq::http::{Response, StatusCode};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body, Proxy};

use super::Failure;
use crate::variable;

const CONNECT_LIMIT: Duration = Duration::from_secs(20);
/// A server that sends a byte now and then never stalls, but must end too.
const DOWNLOAD_LIMIT: Duration = Duration::from_secs(1800);
/// A user would rather come back later than watch a longer wait.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(120);
/// In the order in which the client reads them.
const PROXY_VARIABLES: [&str; 6] =
    ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];

/// A client that follows redirects and the proxy variables, and gives up on a silence of `stall`.
pub(super) fn agent(stall: Duration) -> Result<Agent> {
    // The client would pass over a proxy that it cannot use, and connect directly.
    if let Some((name, value)) =
        PROXY_VARIABLES.iter().find_map(|name| Some((name, variable(name)?)))
        && value.to_str().is_none_or(|value| Proxy::new(value).is_err())
    {
        bail!(
            "${name} is no proxy address; write http://HOST:PORT or socks5h://HOST:PORT, or unset it"
        );
    }
    #[allow(deprecated, reason = "it lacks post-quantum secrecy, which public files do not need")]
    let cryptography = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(cryptography))
        .root_certs(root_certificates()?);
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .http_status_as_error(false)
        .timeout_connect(Some(CONNECT_LIMIT))
        .timeout_per_read(Some(stall))
        .timeout_global(Some(DOWNLOAD_LIMIT))
        .user_agent(concat!("satderby/", env!("CARGO_PKG_VERSION")));
    Ok(config.build().new_agent())
}

/// Those of `SSL_CERT_FILE` and `SSL_CERT_DIR`, or else the system's, or else Mozilla's.
fn root_certificates() -> Result<RootCerts> {
    let found = rustls_native_certs::load_native_certs().certs;
    if !found.is_empty() {
        return Ok(found.iter().map(|der| Certificate::from_der(der).to_owned()).into());
    }
    match variable("SSL_CERT_FILE") {
        Some(file) => bail!(
            "$SSL_CERT_FILE: no certificate in {}; name a PEM file, or unset it",
            file.display()
        ),
        None => Ok(RootCerts::WebPki),
    }
}

/// The response to a request for `url` from the byte `start` on, if it is a success or refuses that range.
pub(super) fn get(agent: &Agent, url: &str, start: u64) -> Result<Response<Body>, Failure> {
    let mut request = agent.get(url);
    if start > 0 {
        request = request.header("Range", format!("bytes={start}-"));
    }
    let response = request.call().map_err(failure)?;
    let status = response.status();
    if status.is_success() || (start > 0 && status == StatusCode::RANGE_NOT_SATISFIABLE) {
        return Ok(response);
    }
    let error = anyhow!("the server says {status}");
    let header = response.headers().get("Retry-After").and_then(|value| value.to_str().ok());
    let wait = header.and_then(|value| retry_after(value, SystemTime::now()));
    Err(match (status.as_u16(), wait) {
        (408 | 429 | 500.., Some(wait)) if wait > MAX_RETRY_AFTER => {
            Failure::Final(anyhow!("{error}, and to come back in {} s", wait.as_secs()))
        }
        (408 | 429 | 500.., Some(wait)) => Failure::Deferred(error, wait),
        (408 | 429 | 500.., None) => Failure::Passing(error),
        _ => Failure::Final(error),
    })
}

/// Whether another attempt is worth making after `error`.
pub(super) fn failure(error: ureq::Error) -> Failure {
    match error {
        ureq::Error::Timeout(_) => Failure::Stalled,
        ureq::Error::Io(error) if error.get_ref().is_some_and(|why| why.is::<rustls::Error>()) => {
            Failure::Final(anyhow!("{error} ($SSL_CERT_FILE can name the certificates to trust)"))
        }
        ureq::Error::Io(_) | ureq::Error::Protocol(_) => Failure::Passing(error.into()),
        _ => Failure::Final(error.into()),
    }
}

/// The wait that a `Retry-After` header asks for, in seconds or as a date.
fn retry_after(value: &str, now: SystemTime) -> Option<Duration> {
    let value = value.trim();
    value.parse().map(Duration::from_secs).ok().or_else(|| {
        Some(httpdate::parse_http_date(value).ok()?.duration_since(now).unwrap_or_default())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(60);
        for (value, seconds) in [
            (" 7", Some(7)),
            ("Thu, 01 Jan 1970 00:01:30 GMT", Some(30)),
            ("Thu, 01 Jan 1970 00:00:30 GMT", Some(0)),
            ("soon", None),
        ] {
            assert_eq!(retry_after(value, now), seconds.map(Duration::from_secs), "{value}");
        }
    }
}
