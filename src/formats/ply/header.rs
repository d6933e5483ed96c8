//! Finds a PLY file's header, and hands ply-rs its lines in the one spelling that it accepts.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{DefaultElement, Header};

use crate::formats::load::quoted;
use crate::source::decode;

/// Whether a file starts as PLY does, in any encoding of text.
pub(in crate::formats) fn recognises(bytes: &[u8]) -> bool {
    let start = decode::text(&bytes[..bytes.len().min(16)]);
    start.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("ply"))
}

/// A parsed header, and what follows it.
pub(super) struct Parts<'a> {
    pub header: Header,
    pub header_lines: usize,
    pub body: &'a [u8],
}

/// Works on bytes, since comments come in any code page and the body may be binary.
pub(super) fn split(bytes: &[u8]) -> Result<Parts<'_>, String> {
    if !recognises(bytes) {
        return Err("it does not start with `ply`, as a PLY file does".into());
    }
    let mut body = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    // A binary body may start with either byte, so the first line decides how lines end.
    let first_end = body.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(0);
    let only_returns = body[first_end] == b'\r' && body.get(first_end + 1) != Some(&b'\n');
    let ending = if only_returns { b'\r' } else { b'\n' };
    let parser = Parser::<DefaultElement>::new();
    let (mut plain, mut header_lines) = (String::new(), 0);
    while !plain.ends_with("\nend_header\n") {
        if body.is_empty() {
            return Err("its header has no `end_header`".into());
        }
        let length = body.iter().position(|&byte| byte == ending).map_or(body.len(), |at| at + 1);
        let line = String::from_utf8_lossy(body.split_off(..length).unwrap_or_default());
        header_lines += 1;
        let Some(statement) = statement(&line) else { continue };
        if parser.read_header_line(&statement).is_err() {
            let line = quoted(line.trim());
            return Err(format!("line {header_lines}: {line} does not belong in a PLY header"));
        }
        plain.extend([&statement, "\n"]);
    }
    let header = parser.read_header(&mut Reader::new(plain.as_bytes())).map_err(|error| {
        let error = error.to_string();
        let cause = error.lines().next().unwrap_or_default().rsplit(": ").next();
        format!("its header is wrong: {}", quoted(cause.unwrap_or_default()))
    })?;
    let declared = plain.lines().filter(|line| line.starts_with(['e', 'p'])).count() - 2;
    if declared
        != header.elements.values().map(|element| 1 + element.properties.len()).sum::<usize>()
    {
        return Err("its header names an element or a property twice".into());
    }
    Ok(Parts { header, header_lines, body })
}

/// A line in lower case with plain names, or `None` if it is blank or a comment.
fn statement(line: &str) -> Option<String> {
    let line = line.to_lowercase();
    let mut words: Vec<String> = line.split_whitespace().map(str::to_owned).collect();
    match words.first()?.as_str() {
        word if word.starts_with("comment") || word == "obj_info" => return None,
        // Names such as `scalar_Intensity(dB)` occur, in properties that are skipped anyway.
        "element" | "property" if words.len() > 2 => {
            let at = if words[0] == "element" { 1 } else { words.len() - 1 };
            let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
            if !words[at].chars().all(is_plain) || words[at].starts_with(char::is_numeric) {
                words[at] = words[at].bytes().map(|byte| format!("_{byte}")).collect();
            }
        }
        _ => {}
    }
    Some(words.join(" "))
}
