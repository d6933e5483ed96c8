//! `lsc view` as a client sees it, `--params` and `--watch`. The page's tests are in `web/`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, ChildStderr, Stdio};

use serde_json::{Value, json};

use crate::common::{command, folder_with, lsc};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// A process that runs until it is dropped.
struct Running(Child, BufReader<ChildStderr>);

impl Running {
    fn start(folder: &Path, arguments: &[&str]) -> Self {
        let mut child = command(folder).args(arguments).stderr(Stdio::piped()).spawn().unwrap();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        Self(child, stderr)
    }

    /// What it says, up to the end of the next line with this word.
    fn hear(&mut self, word: &str) -> String {
        let mut text = String::new();
        while !text.contains(word) {
            assert!(self.1.read_line(&mut text).unwrap() > 0, "it ended after {text}");
        }
        text
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

struct Viewer {
    _process: Running,
    host: String,
}

impl Viewer {
    fn start(folder: &Path, arguments: &[&str]) -> Self {
        let arguments = [&["view", "--no-open", "--port", "0"], arguments].concat();
        let mut process = Running::start(folder, &arguments);
        let host = process.hear("http://").rsplit('/').nth(1).unwrap().to_owned();
        Self { _process: process, host }
    }

    fn send(&self, request: &str) -> (u16, String) {
        let (mut stream, mut bytes) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        (text[9..12].parse().unwrap(), text.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn get(&self, path: &str) -> (u16, String) {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n\r\n", self.host))
    }

    fn post(&self, body: &str, headers: &str) -> (u16, String) {
        let (host, length) = (&self.host, body.len());
        let head = format!("POST /changes HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}");
        self.send(&format!("{head}\r\n{headers}\r\n\r\n{body}"))
    }

    fn state_when(&self, holds: impl Fn(&Value) -> bool) -> Value {
        let mut state = Value::Null;
        loop {
            let (_, text) = self.get(&format!("/state?seen={}", state["revision"]));
            let seen = std::mem::replace(&mut state, serde_json::from_str(&text).unwrap());
            if holds(&state) {
                return state;
            }
            assert_ne!(state["revision"], seen["revision"], "nothing more happens: {state}");
        }
    }

    fn change(&self, changes: Value) -> Value {
        let (_, ticket) = self.post(&changes.to_string(), "Content-Type: application/json");
        let ticket: u64 = ticket.parse().unwrap();
        self.state_when(|state| state["answered"] == ticket)
    }

    /// The first file of a download.
    fn download(&self, kind: &str) -> String {
        let (_, form) = self.get(&format!("/download/{kind}"));
        form.split_once("\r\n\r\n").unwrap().1.split_once("\r\n--lsc").unwrap().0.to_owned()
    }
}

#[test]
fn only_its_own_page_is_answered_and_nothing_comes_from_disk() {
    let folder = folder_with(&[("main.lsys", "Axiom: F")]);
    let viewer = Viewer::start(folder.path(), &[]);
    let host = &viewer.host;
    assert!(host.starts_with("127.0.0.1:"));
    let status =
        |headers: &str| viewer.send(&format!("GET /state HTTP/1.1\r\n{headers}\r\n\r\n")).0;
    assert_eq!(status(&format!("Host: {host}\r\nOrigin: http://{host}")), 200);
    for foreign in [
        "Accept: */*".to_owned(),
        "Host: other.invalid".to_owned(),
        "Host: localhost.other.invalid:80".to_owned(),
        format!("Host: {host}\r\nOrigin: http://other.invalid"),
        format!("Host: {host}\r\nOrigin: null"),
        format!("Host: {host}\r\nSec-Fetch-Site: cross-site"),
    ] {
        assert_eq!(status(&foreign), 403, "{foreign}");
    }
    assert_eq!(viewer.post("{}", "Content-Type: text/plain").0, 405);
    assert_eq!(viewer.post("[", "Content-Type: application/json").0, 400);
    assert_eq!(viewer.get("/").0, 200);
    for path in ["/main.lsys", "/../main.lsys", "/page/../main.js"] {
        assert_eq!(viewer.get(path).0, 404, "{path}");
    }
}

#[test]
fn requests_and_pictures_have_limits() {
    let folder = folder_with(&[("main.lsys", "Axiom: F")]);
    let viewer = Viewer::start(folder.path(), &[]);
    let head = format!("GET / HTTP/1.1\r\nHost: {}\r\nPadding: ", viewer.host);
    let status = |length: usize| {
        viewer.send(&format!("{head}{}\r\n\r\n", "x".repeat(length - head.len() - 4))).0
    };
    assert_eq!((status(1 << 18), status((1 << 18) + 1)), (200, 413));
    viewer.state_when(|state| state["model"] == 1);
    let view = "/download/png?eye=0,0,9&target=0,0,0&angle=24&style=toon";
    let status = |size: &str| viewer.get(&format!("{view}&size={size}")).0;
    assert_eq!(
        [status("4096,1"), status("4097,1"), status("0,1"), status("NaN,1")],
        [200, 400, 400, 400]
    );
}

#[test]
fn a_request_reads_only_the_files_that_the_grammar_names() {
    let grammar = "#define MORE F\nparam free = \"a.obj\"\nparam picked = \"a.obj\" in [\"a.obj\", \"b.obj\"]\n\
                   Axiom: Mesh(load_mesh(free)) Mesh(load_mesh(picked)) MORE";
    let doubled = format!("{TRIANGLE}f 3 2 1");
    let folder = folder_with(&[
        ("main.lsys", grammar),
        ("a.obj", TRIANGLE),
        ("b.obj", &doubled),
        ("c.obj", TRIANGLE),
    ]);
    let viewer = Viewer::start(folder.path(), &[]);
    let faces = |params: Value| {
        assert_eq!(viewer.change(json!({ "params": params }))["error"], "");
        viewer.download("obj").matches("\nf ").count()
    };
    let plain = faces(json!({}));
    assert_eq!(faces(json!({ "picked": "b.obj" })), plain + 1);
    assert_eq!(faces(json!({ "MORE": "Mesh(load_mesh(\"c.obj\"))" })), plain);
    for (name, cause) in [("free", "is not a file that the grammar"), ("picked", "must be one of")]
    {
        let state = viewer.change(json!({ "params": { name: "c.obj" } }));
        assert!(state["error"].as_str().unwrap().contains(cause), "{state}");
    }
    lsc(folder.path(), &["view", "--allow-write"]).fails_with(2, "never writes");
}

#[test]
fn saved_values_give_the_same_model_from_any_folder() {
    let grammar = "param size = 1\nparam turn = 30\nparam file = \"a.obj\"\n\
                   Axiom: Mesh(load_mesh(file)) F\nF --> F(size * ran(1)) +(turn) F";
    let folder = folder_with(&[("g/main.lsys", grammar), ("b.obj", TRIANGLE), ("saved/none", "")]);
    let viewer =
        Viewer::start(folder.path(), &["g/main.lsys", "-D", "turn=45", "-D", "file=b.obj"]);
    viewer.change(json!({ "params": { "size": 2.125 }, "seed": 7, "steps": 3 }));
    let saved = folder.path().join("saved");
    fs::write(saved.join("v.json"), viewer.download("params")).unwrap();
    let derive = |more: &[&str]| {
        lsc(&saved, &[&["derive", "../g/main.lsys", "--params", "v.json"], more].concat())
            .succeeds();
        fs::read_to_string(saved.join("main.obj")).unwrap()
    };
    assert_eq!(derive(&[]), viewer.download("obj"));
    assert_ne!(derive(&["-D", "size=2"]), viewer.download("obj"));
}

#[test]
fn a_value_follows_a_range_that_moves_from_under_it() {
    let grammar =
        "param a = 9\nparam b = 1 in 0..a / 3\nparam n = 1 in 1..a step 2\nAxiom: F(b + n)";
    let folder = folder_with(&[("main.lsys", grammar)]);
    let viewer = Viewer::start(folder.path(), &[]);
    let state = viewer.change(json!({ "params": { "a": 4, "b": 3, "n": 9 } }));
    assert_eq!(state["changes"]["params"], json!({ "a": 4, "b": 4.0 / 3.0, "n": 3.0 }));
    assert_eq!(state["error"], "");
}

#[test]
fn an_edit_cancels_a_long_derivation_and_drops_changes_to_lost_params() {
    let folder = folder_with(&[("main.lsys", "param a = 1\nparam b = 1\nAxiom: F(a + b)")]);
    let viewer = Viewer::start(folder.path(), &["--max-iterations", "1000000000000000"]);
    viewer.change(json!({ "params": { "a": 2, "b": 3 } }));
    let save = |text: &str| fs::write(folder.path().join("main.lsys"), text).unwrap();
    save("param a = 1\nparam b = 1\nAxiom: A\nA : {x = a; while (x > 0) {x = b;}} * --> F");
    viewer.state_when(|state| state["busy"] == true);
    save("param b = 1\nAxiom: F(b)");
    let state = viewer.state_when(|state| state["busy"] == false);
    assert_eq!(
        (&state["changes"], &state["error"]),
        (&json!({ "params": { "b": 3 } }), &json!(""))
    );
}

#[test]
fn watch_follows_an_import_through_an_error() {
    let files =
        [("main.lsys", "import \"part.lsys\"\nAxiom: F(size)"), ("part.lsys", "let size = 1")];
    let folder = folder_with(&files);
    let mut watch = Running::start(folder.path(), &["derive", "--watch", "-o", "out.str"]);
    watch.hear("watching");
    for (text, said, written) in
        [("let size = oops", "oops", "F(1)"), ("let size = 22", "up to date", "F(22)")]
    {
        fs::write(folder.path().join("part.lsys"), text).unwrap();
        watch.hear(said);
        assert_eq!(fs::read_to_string(folder.path().join("out.str")).unwrap().trim(), written);
    }
    lsc(folder.path(), &["derive", "-", "--watch"]).fails_with(2, "cannot be watched");
}
