//! Colour swatches.

use std::sync::LazyLock;

use lsp_types::{Color, ColorInformation, Range};
use serde_json::{Value, json};

use super::files::OWN;
use super::snapshot::Snapshot;
use crate::builtins::{SETTINGS, Setting};
use crate::reference::{Entry, builtins};
use crate::scene::parse_color;
use crate::source::typed::PartKind;

/// What stands before a string that is surely a colour: the label of a parameter or a setting that
/// takes one, or the opening of a call that takes one first. Elsewhere "green" may name a choice.
static COLOR_OPENINGS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let takes_color = |entry: &&Entry| {
        entry.signatures.iter().any(|signature| signature.contains("(color: string"))
    };
    let calls = builtins().iter().filter(takes_color).map(|entry| format!("{}(", entry.name));
    // Only a colour may be given either as a string or as a vector.
    let is_color = |setting: &&Setting| setting.types == ["string", "vec3"];
    let settings = SETTINGS.iter().filter(is_color).map(|setting| format!("{}:", setting.name));
    calls.chain(settings).chain(["color:".to_owned()]).collect()
});

pub(super) fn swatches(snapshot: &Snapshot) -> Vec<ColorInformation> {
    let text = snapshot.text();
    let strings = snapshot.typed(OWN).parts.iter().filter(|part| part.kind == PartKind::String);
    let swatches = strings.filter_map(|part| {
        let quoted = part.plain(text);
        let before = text[..part.range.start].trim_end();
        let is_color = quoted.starts_with("\"#")
            || COLOR_OPENINGS.iter().any(|opening| before.ends_with(opening));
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
