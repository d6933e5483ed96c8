//! The language server. It asks the compiler's front end, and never runs a derivation.

mod actions;
mod colors;
mod completion;
mod cursor;
mod diagnostics;
mod files;
mod hover;
mod index;
mod lines;
mod navigation;
mod occurrences;
mod outline;
mod rename;
mod requests;
mod semantic;
mod signature;
mod snapshot;
mod uri;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{Connection, ErrorCode, Message, Notification, ProtocolError, Request, Response};
use serde_json::json;

use workspace::Workspace;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ServeError {
    #[error(transparent)]
    Protocol(#[from] ProtocolError),
    #[error("cannot talk to the editor: {0}")]
    Pipe(#[from] std::io::Error),
    #[error("the editor has stopped listening")]
    Disconnected,
    #[error("the editor left without a `shutdown` request")]
    NoShutdown,
}

/// Serves one editor until it says `exit`.
pub(crate) fn serve() -> Result<(), ServeError> {
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start()?;
    let server = json!({ "name": "lsc", "version": env!("CARGO_PKG_VERSION") });
    let greeting = json!({ "capabilities": requests::capabilities(), "serverInfo": server });
    connection.initialize_finish(id, greeting)?;

    let mut server = Server { connection, workspace: Workspace::new(&parameters), is_shut: false };
    let outcome = server.run();
    drop(server);
    // After a closed pipe the reader may still be waiting, so it is not joined.
    let was_shut = outcome?;
    threads.join()?;
    if was_shut { Ok(()) } else { Err(ServeError::NoShutdown) }
}

struct Server {
    connection: Connection,
    workspace: Workspace,
    is_shut: bool,
}

impl Server {
    /// Gives whether the editor asked to shut down before it left.
    fn run(&mut self) -> Result<bool, ServeError> {
        while let Some(message) = self.next_message()? {
            match message {
                Message::Request(request) => {
                    self.refresh()?;
                    let response = self.respond(request);
                    self.send(response.into())?;
                }
                Message::Notification(notice) if notice.method == "exit" => break,
                Message::Notification(notice) => {
                    self.workspace.notify(&notice.method, notice.params)
                }
                Message::Response(_) => {}
            }
        }
        Ok(self.is_shut)
    }

    /// Edits that have piled up are all taken in before any is analysed.
    fn next_message(&mut self) -> Result<Option<Message>, ServeError> {
        if let Ok(waiting) = self.connection.receiver.try_recv() {
            return Ok(Some(waiting));
        }
        self.refresh()?;
        Ok(self.connection.receiver.recv().ok())
    }

    fn refresh(&mut self) -> Result<(), ServeError> {
        for report in self.workspace.refresh() {
            self.send(Notification::new("textDocument/publishDiagnostics".into(), report).into())?;
        }
        Ok(())
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse = |code, message: &str| Err((code, message.to_owned()));
        let answer = match method.as_str() {
            _ if self.is_shut => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            "shutdown" => {
                self.is_shut = true;
                Ok(json!(null))
            }
            // A bug in one feature must not take the others from someone who is typing.
            _ => catch_unwind(AssertUnwindSafe(|| {
                requests::answer(&self.workspace, &method, params)
            }))
            .unwrap_or_else(|_| refuse(ErrorCode::InternalError, "lsc has a bug here")),
        };
        match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn send(&self, message: Message) -> Result<(), ServeError> {
        self.connection.sender.send(message).map_err(|_| ServeError::Disconnected)
    }
}
