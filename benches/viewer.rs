//! From a move of the default Ting's width slider to the new scene's last byte, by the requests
//! that the page makes. The browser's own drawing is not counted.

mod common;

use std::error::Error;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};

use common::{bundled, median_seconds};
use lsc::{Grammar, Options};
use serde_json::{Value, json};

const RUNS: usize = 31;

/// The body of the answer.
fn ask(host: &str, request: &str, body: &str) -> Vec<u8> {
    let (mut stream, mut answer) = (TcpStream::connect(host).unwrap(), Vec::new());
    let headers =
        format!("Host: {host}\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
    stream.write_all(format!("{request} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes()).unwrap();
    stream.read_to_end(&mut answer).unwrap();
    answer.split_off(answer.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4)
}

/// Gives the size of the new scene.
fn move_slider(host: &str, width: usize) -> usize {
    let parsed = |bytes: Vec<u8>| serde_json::from_slice::<Value>(&bytes).unwrap();
    let changes = json!({ "params": { "width": width } }).to_string();
    let (ticket, mut state) = (parsed(ask(host, "POST /changes", &changes)), Value::Null);
    while state["answered"] != ticket {
        state = parsed(ask(host, &format!("GET /state?seen={}", state["revision"]), ""));
    }
    assert_eq!(state["error"], "");
    ask(host, "GET /scene", "").len()
}

fn main() -> Result<(), Box<dyn Error>> {
    let ting = bundled("ting");
    let mut command = Command::new(env!("CARGO_BIN_EXE_lsc"));
    command.args(["view", "--no-open", "--port", "0"]).arg(&ting).stderr(Stdio::piped());
    let (mut server, mut greeting) = (command.spawn()?, String::new());
    BufReader::new(server.stderr.take().ok_or("no pipe")?).read_line(&mut greeting)?;
    let host = greeting.rsplit('/').nth(1).ok_or(greeting.clone())?;

    let (size, mut widths) = (move_slider(host, 250), 251..);
    let live = median_seconds(RUNS, || widths.next().map(|width| move_slider(host, width)));
    server.kill().and_then(|()| server.wait())?;

    let scene = || Grammar::load(&ting, &Options::new())?.derive()?.scene();
    let (triangles, alone) = (scene()?.triangles(), median_seconds(RUNS, scene));
    println!("the Ting: {triangles} triangles, sent as {:.1} MB", size as f64 / 1e6);
    println!("slider to new scene: {:.1} ms (aim: 100)", live * 1e3);
    println!(
        "compiling, deriving and drawing alone: {:.1} ms; ratio {:.2}",
        alone * 1e3,
        live / alone
    );
    Ok(())
}
