//! The one place where bytes become text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

/// Decodes a text file: UTF-8 or UTF-16, with or without a byte-order mark, else the likeliest
/// legacy code page. Every line ends in `\n`.
pub(crate) fn text(bytes: &[u8]) -> String {
    text_in(encoding(bytes), bytes)
}

/// What else a file may say, if its [`text`] doesn't parse. A few Chinese or Japanese characters
/// can pass for Latin ones, and a character's last byte then reads as a backslash.
pub(crate) fn other_readings(bytes: &[u8]) -> impl Iterator<Item = String> {
    let is_legacy = str::from_utf8(bytes).is_err();
    let fits = move |page: &&'static Encoding| is_legacy && !page.decode(bytes).2;
    [SHIFT_JIS, BIG5, GBK].into_iter().filter(fits).map(|page| text_in(page, bytes))
}

fn text_in(encoding: &'static Encoding, bytes: &[u8]) -> String {
    let (text, ..) = encoding.decode(bytes);
    // DOS editors end a file with Ctrl-Z.
    let text = match text.strip_suffix('\x1a') {
        Some(rest) => Cow::Borrowed(rest),
        None => text,
    };
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    }
}

pub(super) fn encoding(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    if let Some(wide) = unmarked_utf16(bytes) {
        return wide;
    }
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Our formats are mostly ASCII, which in UTF-16 leaves every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let mostly = |many: usize, few: usize| many * 6 > head.len() && few * 4 < many;
    if mostly(odd, even) { Some(UTF_16LE) } else { mostly(even, odd).then_some(UTF_16BE) }
}

/// The ASCII for a character that comes of pasting from a paper or typing on a CJK keyboard.
pub(crate) fn plain(character: char) -> Option<&'static str> {
    const ASCII: &str = "!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`\
                         abcdefghijklmnopqrstuvwxyz{|}~";
    Some(match character {
        '！'..='～' => &ASCII[character as usize - '！' as usize..][..1],
        '→' | '⟶' | '⇒' | '➔' | '➝' => "-->",
        '−' | '–' | '‐' | '‑' | '‒' => "-",
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => " ",
        '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => "",
        '×' | '∗' | '·' | '⋅' => "*",
        '÷' | '∕' => "/",
        '∖' => "\\",
        '∧' | 'ˆ' => "^",
        '∼' | '〜' => "~",
        '≤' | '≦' => "<=",
        '≥' | '≧' => ">=",
        '≠' => "!=",
        '“' | '”' => "\"",
        '。' => ".",
        '、' => ",",
        '【' => "[",
        '】' => "]",
        '《' | '〈' => "<",
        '》' | '〉' => ">",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let clean = "v 1 2 3 # 雲\nf 1 2 3\n";
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{clean}");
        for saved in [
            marked.clone().into_bytes(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            format!("{clean}\x1a").into_bytes(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(clean, u16::to_le_bytes),
            wide(clean, u16::to_be_bytes),
        ] {
            assert_eq!(text(&saved), clean, "{saved:?}");
        }
    }

    #[test]
    fn a_legacy_character_that_ends_in_a_backslash_byte_stays_whole() {
        let clean = "// 這是東方風格立體雲紋的語法，生成成功\n";
        assert_eq!(text(&encoding_rs::BIG5.encode(clean).0), clean);
    }
}
