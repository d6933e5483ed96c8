//! The live preview: a server on loopback, and the page that it serves.
//!
//! One thread derives the grammar whenever a file or the page's wishes change, and posts the
//! result on a [`Board`]. Each connection has a thread of its own, which only reads the board or
//! leaves wishes on it.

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
use self::state::Board;
use crate::Options;

/// Serves a grammar until the process ends.
pub(crate) fn serve(listener: &TcpListener, path: &Path, options: &Options) {
    let board = Board::new(path);
    thread::scope(|scope| {
        scope.spawn(|| {
            for stream in listener.incoming().flatten() {
                let exchange = || http::exchange(stream, |request| routes::answer(request, &board));
                // With no thread to be had, the connection is dropped, and the page tries again.
                let _ = thread::Builder::new().spawn_scoped(scope, exchange);
            }
        });
        Session { path, options, board: &board }.follow();
    });
}
