//! From text back to bytes, for a file that is changed in place.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::decode;

/// Saves `text` the way that `original` was saved: its encoding, byte-order mark and line ends.
///
/// Gives `None` unless `original` comes back byte for byte from its own reading. So a comment
/// keeps its bytes even when its code page was guessed wrongly.
pub(crate) fn like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let encoding = decode::encoding(original);
    let (mark, body) = original.split_at(Encoding::for_bom(original).map_or(0, |(_, size)| size));
    let read = encoding.decode_without_bom_handling_and_without_replacement(body)?;
    if bytes(encoding, &read)? != body {
        return None;
    }
    Some([mark, &bytes(encoding, &text.replace('\n', line_end(&read)))?].concat())
}

/// What ends a text's first line.
pub(crate) fn line_end(text: &str) -> &'static str {
    let end = &text[text.find(['\r', '\n']).unwrap_or(text.len())..];
    ["\r\n", "\r"].into_iter().find(|known| end.starts_with(known)).unwrap_or("\n")
}

fn bytes(encoding: &'static Encoding, text: &str) -> Option<Vec<u8>> {
    // encoding_rs reads UTF-16 but doesn't write it.
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let order = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(order).collect());
    }
    let (bytes, _, is_lossy) = encoding.encode(text);
    (!is_lossy).then(|| bytes.into_owned())
}
