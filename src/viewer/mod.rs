//! The live preview: a server on loopback, and the page that it serves.
//!
//! One thread derives the grammar whenever a file or the page's submission changes, and posts the
//! result in a [`Mailbox`]. Each connection has a thread of its own, which only reads the mailbox or
//! leaves a submission in it.

mod downloads;
mod http;
mod packet;
mod params;
mod routes;
mod session;
mod state;

use std::net::TcpListener;
use std::path::Path;
use std::thread;

use self::session::Session;
use self::state::Mailbox;
use crate::Options;

/// Serves a grammar until the process ends.
pub(crate) fn serve(listener: &TcpListener, path: &Path, options: &Options) {
    let mailbox = Mailbox::new(path);
    thread::scope(|scope| {
        scope.spawn(|| {
            for stream in listener.incoming().flatten() {
                let exchange =
                    || http::exchange(stream, |request| routes::answer(request, &mailbox));
                // With no thread to be had, the connection is dropped, and the page tries again.
                let _ = thread::Builder::new().spawn_scoped(scope, exchange);
            }
        });
        Session { path, options, mailbox: &mailbox }.follow();
    });
}
