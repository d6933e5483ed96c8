//! Colour swatches.

use lsp_types::{Color, ColorInformation, Range};
use serde_json::{Value, json};

use super::snapshot::{OWN, Snapshot};
use crate::scene::parse_color;
use crate::source::typed::PartKind;

/// What stands before a string that is surely a colour. Elsewhere "green" may name a choice.
const COLOR_TAKERS: &[&str] = &["Color(", "rgb(", "material(", "color:", "background:"];

pub(super) fn swatches(snapshot: &Snapshot) -> Vec<ColorInformation> {
    let text = snapshot.text();
    let strings = snapshot.typed(OWN).parts.iter().filter(|part| part.kind == PartKind::String);
    let swatches = strings.filter_map(|part| {
        let quoted = part.plain(text);
        let before = text[..part.range.start].trim_end();
        let is_color =
            quoted.starts_with("\"#") || COLOR_TAKERS.iter().any(|t| before.ends_with(t));
        let rgb = parse_color(&quoted[1..quoted.len() - 1]).ok().filter(|_| is_color)?;
        let color = Color { red: rgb.x, green: rgb.y, blue: rgb.z, alpha: 1.0 };
        Some(ColorInformation { range: snapshot.own_range(part.range.clone()), color })
    });
    swatches.collect()
}

/// How to write a colour that was picked.
pub(super) fn spelling(color: Color, range: Range) -> Value {
    let [red, green, blue] =
        [color.red, color.green, color.blue].map(|x| (x * 255.0).round() as u8);
    let label = format!("#{red:02x}{green:02x}{blue:02x}");
    json!({ "textEdit": { "range": range, "newText": format!("\"{label}\"") }, "label": label })
}
