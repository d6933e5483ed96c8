//! Finds a PLY file's header, and hands ply-rs its lines in the one spelling that it accepts.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{DefaultElement, Header};

use crate::formats::error::{Place, ReadError, quoted};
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
    /// The warning about lines that were skipped.
    pub skipped: Option<String>,
    pub body: &'a [u8],
}

/// Works on bytes, since comments come in any code page and the body may be binary.
pub(super) fn split(bytes: &[u8]) -> Result<Parts<'_>, ReadError> {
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
    let mut unknown = UnknownLines::default();
    while !plain.ends_with("\nend_header\n") {
        if body.is_empty() {
            let place = unknown.first_of_numbers.map(Place::Line);
            return Err(ReadError { place, .."its header has no `end_header`".into() });
        }
        let length = body.iter().position(|&byte| byte == ending).map_or(body.len(), |at| at + 1);
        let line = String::from_utf8_lossy(body.split_off(..length).unwrap_or_default());
        header_lines += 1;
        match classify(&line, &plain) {
            Line::Ignored => {}
            Line::Unknown => unknown.add(header_lines, line.trim()),
            Line::Statement(statement) if parser.read_header_line(&statement).is_ok() => {
                plain.extend([&statement, "\n"]);
            }
            Line::Statement(_) => {
                let cause = format!("{} does not belong in a PLY header", quoted(line.trim()));
                return Err(ReadError::from(cause).at(Place::Line(header_lines)));
            }
        }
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
    Ok(Parts { header, header_lines, skipped: unknown.warning(), body })
}

#[derive(Default)]
struct UnknownLines {
    count: usize,
    /// Its number, and its quoted text.
    first: Option<(usize, String)>,
    /// Where the body seems to start, should `end_header` never come.
    first_of_numbers: Option<usize>,
}

impl UnknownLines {
    fn add(&mut self, number: usize, line: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| (number, quoted(line)));
        if line.split_whitespace().all(|word| word.parse::<f64>().is_ok()) {
            self.first_of_numbers.get_or_insert(number);
        }
    }

    fn warning(self) -> Option<String> {
        let (number, line) = self.first?;
        let more =
            if self.count > 1 { format!(", with {} more", self.count - 1) } else { String::new() };
        Some(format!("line {number} is no statement of a PLY header, and is skipped{more}: {line}"))
    }
}

enum Line {
    /// A blank line or a comment.
    Ignored,
    Unknown,
    /// In lower case, with plain names.
    Statement(String),
}

/// `before` holds the statements so far.
fn classify(line: &str, before: &str) -> Line {
    let line = line.to_lowercase();
    let starts_remark = |word: &str| word.starts_with(['#', '{']) || word.starts_with("//");
    let words =
        line.split(|c: char| c.is_whitespace() || c == '\0').filter(|word| !word.is_empty());
    let mut words: Vec<String> = words.map(str::to_owned).collect();
    // A remark may follow a whole statement. Before that, such a word is a name.
    let length = if words.get(1).is_some_and(|word| word == "list") { 5 } else { 3 };
    if words.get(length).is_some_and(|word| starts_remark(word) || word == "comment") {
        words.truncate(length);
    }
    let Some(keyword) = words.first() else { return Line::Ignored };
    let names_encoding = |word: &String| word == "ascii" || word.starts_with("binary");
    match keyword.as_str() {
        word if word.starts_with("comment") || word == "obj_info" => return Line::Ignored,
        "ply" if before.is_empty() => words.truncate(1),
        "end_header" => words.truncate(1),
        // There has only ever been one version, however it is written.
        "format" if words.get(1).is_some_and(names_encoding) => {
            words.truncate(2);
            words.push("1.0".into());
            if before.lines().nth(1) == Some(&words.join(" ")) {
                return Line::Ignored;
            }
        }
        // Names such as `scalar_Intensity(dB)` occur, in properties that are skipped anyway.
        "element" | "property" if words.len() > 2 => {
            let at = if words[0] == "element" { 1 } else { words.len() - 1 };
            let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
            if !words[at].chars().all(is_plain) || words[at].starts_with(char::is_numeric) {
                words[at] = words[at].bytes().map(|byte| format!("_{byte}")).collect();
            }
        }
        "element" | "property" => {}
        _ => return Line::Unknown,
    }
    Line::Statement(words.join(" "))
}
