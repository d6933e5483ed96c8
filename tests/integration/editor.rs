//! An editor's side of the language server protocol, talking to the real binary.

use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    server: Child,
    input: ChildStdin,
    output: Receiver<Message>,
    root: PathBuf,
    counter: i32,
    /// The diagnostics that came while an answer was awaited, oldest first.
    reports: Vec<Value>,
    pub capabilities: Value,
}

impl Editor {
    pub fn start(root: &Path) -> Self {
        let root = root.canonicalize().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_lsc"));
        command.arg("lsp").current_dir(&root).env("XDG_CACHE_HOME", root.join(".cache"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut stdout) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut stdout) {
                let _ = sender.send(message);
            }
        });
        let (reports, capabilities) = (Vec::new(), Value::Null);
        let mut editor = Self { server, input, output, root, counter: 0, reports, capabilities };
        let hello = json!({ "capabilities": {}, "rootUri": editor.uri("") });
        editor.capabilities = editor.request("initialize", hello).unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.root.join(name).display().to_string();
        let encoded = path.bytes().map(|byte| match byte.is_ascii_graphic() {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        });
        format!("file://{}", encoded.collect::<String>())
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.into(), parameters)).write(&mut self.input).unwrap();
    }

    /// A refusal is its code and message.
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, (i32, String)> {
        self.counter += 1;
        let request = Request::new(self.counter.into(), method.into(), parameters);
        Message::from(request).write(&mut self.input).unwrap();
        loop {
            match self.output.recv_timeout(PATIENCE).unwrap() {
                Message::Response(response) => {
                    assert_eq!(response.id, self.counter.into());
                    return response.response_result.map_err(|error| (error.code, error.message));
                }
                Message::Notification(notice) => self.reports.push(notice.params),
                Message::Request(request) => panic!("{request:?}"),
            }
        }
    }

    /// Asks about a document. `more` holds the other parameters.
    pub fn ask(
        &mut self,
        feature: &str,
        name: &str,
        mut more: Value,
    ) -> Result<Value, (i32, String)> {
        more["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{feature}"), more)
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(name), "languageId": "lsys", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, text: &str) {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", change);
    }

    /// Waits for the server to publish diagnostics unasked, and gives them.
    #[allow(dead_code, reason = "only the editing benchmark waits")]
    pub fn next_diagnostics(&mut self) -> Value {
        match self.output.recv_timeout(PATIENCE).unwrap() {
            Message::Notification(mut notice) => notice.params["diagnostics"].take(),
            other => panic!("{other:?}"),
        }
    }

    /// What a file's diagnostics are once the server has taken in all that it was sent.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask("documentColor", name, json!({})).unwrap();
        let last = self.reports.iter().rfind(|report| report["uri"] == self.uri(name));
        last.map_or_else(Vec::new, |report| report["diagnostics"].as_array().unwrap().clone())
    }

    /// Says `exit`, and gives the server's exit status.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
