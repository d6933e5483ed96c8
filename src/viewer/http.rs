//! Just enough HTTP for one browser on loopback: one request to a connection, all of it bounded.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::time::Duration;

/// The most bytes in a request, its body included.
pub(super) const MAX_REQUEST: usize = 1 << 18;

/// How long a connection may stall.
const PATIENCE: Duration = Duration::from_secs(30);

/// The page loads nothing from elsewhere, and nothing from elsewhere may load or frame it.
const POLICY: &str = "Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'\r\n\
                      Cross-Origin-Resource-Policy: same-origin\r\n\
                      X-Content-Type-Options: nosniff\r\n\
                      Cache-Control: no-store\r\n\
                      Connection: close\r\n";

pub(super) struct Request {
    pub method: String,
    pub path: String,
    query: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    fn read(stream: &mut TcpStream) -> Result<Self, Response> {
        let (mut bytes, mut chunk) = (Vec::new(), [0; 8192]);
        loop {
            match stream.read(&mut chunk) {
                Ok(count @ 1..) => bytes.extend(&chunk[..count]),
                _ => return Err(Response::refusal(400, "the request is cut short")),
            }
            if bytes.len() > MAX_REQUEST {
                return Err(Response::refusal(413, "the request is too long"));
            }
            if let Some(request) = Self::parse(&bytes)? {
                return Ok(request);
            }
        }
    }

    /// `None` if there is more to come.
    fn parse(bytes: &[u8]) -> Result<Option<Self>, Response> {
        let malformed = || Response::refusal(400, "the request is malformed");
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut parsed = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(head) = parsed.parse(bytes).map_err(|_| malformed())? else {
            return Ok(None);
        };
        let target = parsed.path.unwrap_or_default();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let owned = |h: &httparse::Header| (h.name.into(), String::from_utf8_lossy(h.value).into());
        let request = Self {
            method: parsed.method.unwrap_or_default().into(),
            path: path.into(),
            query: query.into(),
            headers: parsed.headers.iter().map(owned).collect(),
            body: bytes[head..].to_vec(),
        };
        let length = request.header("content-length").map_or(Ok(0), str::parse::<usize>);
        Ok((request.body.len() >= length.map_err(|_| malformed())?).then_some(request))
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let found = self.headers.iter().find(|(given, _)| given.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }

    /// A value of the query, as it was sent. The page sends only numbers and plain words.
    pub fn argument(&self, name: &str) -> Option<&str> {
        self.query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    /// Whether it may come from another site. A foreign host name means that the site has pointed
    /// its own name at this machine. The port is free, so that a tunnel can forward another.
    pub fn is_foreign(&self) -> bool {
        let host = self.header("host").unwrap_or_default();
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        let is_local = matches!(name, "127.0.0.1" | "localhost") && port.parse::<u16>().is_ok();
        let is_own = |origin: &str| origin.strip_prefix("http://") == Some(host);
        // Browsers send no origin when they load an image or a script, but they do send this.
        let is_embedded = matches!(self.header("sec-fetch-site"), Some("cross-site" | "same-site"));
        !is_local || !self.header("origin").is_none_or(is_own) || is_embedded && self.path != "/"
    }
}

pub(super) struct Response {
    status: u16,
    content_type: Cow<'static, str>,
    body: Arc<Vec<u8>>,
}

impl Response {
    pub fn new(content_type: impl Into<Cow<'static, str>>, body: impl Into<Arc<Vec<u8>>>) -> Self {
        Self { status: 200, content_type: content_type.into(), body: body.into() }
    }

    pub fn refusal(status: u16, reason: impl Into<String>) -> Self {
        Self { status, ..Self::new("text/plain; charset=utf-8", reason.into().into_bytes()) }
    }

    fn write(&self, stream: &mut TcpStream) -> io::Result<()> {
        let (Self { status, content_type, body }, length) = (self, self.body.len());
        let phrase = if *status == 200 { "OK" } else { "Refused" };
        let head = format!(
            "HTTP/1.1 {status} {phrase}\r\nContent-Type: {content_type}\r\n\
             Content-Length: {length}\r\n{POLICY}\r\n"
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(body)
    }
}

/// Answers the one request of a connection.
pub(super) fn exchange(
    mut stream: TcpStream,
    answer: impl FnOnce(&Request) -> Result<Response, Response>,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    // A browser opens spare connections. An answer left on one would be taken for a later one's.
    if stream.peek(&mut [0])? == 0 {
        return Ok(());
    }
    let (Ok(response) | Err(response)) = Request::read(&mut stream).and_then(|r| answer(&r));
    response.write(&mut stream)
}
