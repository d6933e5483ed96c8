//! Colours as users write them.

use glam::Vec3;

/// As in CSS.
const NAMES: &[(&str, u32)] = &[
    ("black", 0x000000),
    ("blue", 0x0000ff),
    ("brown", 0xa52a2a),
    ("cyan", 0x00ffff),
    ("gold", 0xffd700),
    ("gray", 0x808080),
    ("green", 0x008000),
    ("grey", 0x808080),
    ("ivory", 0xfffff0),
    ("magenta", 0xff00ff),
    ("navy", 0x000080),
    ("olive", 0x808000),
    ("orange", 0xffa500),
    ("pink", 0xffc0cb),
    ("purple", 0x800080),
    ("red", 0xff0000),
    ("silver", 0xc0c0c0),
    ("tan", 0xd2b48c),
    ("teal", 0x008080),
    ("white", 0xffffff),
    ("yellow", 0xffff00),
];

/// Reads `#rgb`, `#rrggbb` or a colour's name.
pub(crate) fn parse_color(text: &str) -> Result<Vec3, String> {
    let named = || NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let Some(code) = hexadecimal(text).or_else(|| named().map(|&(_, code)| code)) else {
        let names: Vec<_> = NAMES.iter().map(|&(name, _)| name).collect();
        return Err(format!(
            "\"{text}\" is not a colour; write \"#rgb\", \"#rrggbb\" or one of {}",
            names.join(", ")
        ));
    };
    let [_, red, green, blue] = code.to_be_bytes().map(f32::from);
    Ok(Vec3::new(red, green, blue) / 255.0)
}

fn hexadecimal(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('#')?;
    let (step, weight) = match digits.len() {
        3 => (256, 17),
        6 => (16, 1),
        _ => return None,
    };
    digits.chars().try_fold(0, |code, digit| Some(code * step + digit.to_digit(16)? * weight))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_spellings_agree_and_others_are_refused() {
        for text in ["#f0f", "#FF00ff", "Magenta"] {
            assert_eq!(parse_color(text), Ok(Vec3::new(1.0, 0.0, 1.0)));
        }
        for text in ["", "#", "#12", "#+12", "#ff00fg", "f0f", "#é1"] {
            assert!(parse_color(text).is_err(), "{text}");
        }
    }
}
