//! Writes a scene's segments as a table, one to a row.

use std::io::{self, Write};

use super::stream;
use crate::scene::Scene;

const HEADER: &str =
    "id,parent,order,length,start_radius,end_radius,start_x,start_y,start_z,end_x,end_y,end_z,part";

/// The rows that one thread formats at a time.
const JOB_ROWS: usize = 2048;

pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let (segments, orders) = (scene.axes.segments(), scene.axes.orders());
    let parts: Vec<String> = scene.parts.iter().map(|name| text(name)).collect();
    writeln!(out, "{HEADER}")?;
    stream::in_order((0..segments.len()).step_by(JOB_ROWS), out, |&first, bytes| {
        for (index, segment) in segments.iter().enumerate().skip(first).take(JOB_ROWS) {
            let mut cell = |text: &str| {
                bytes.extend_from_slice(text.as_bytes());
                bytes.push(b',');
            };
            // Ids count from 1, and a root's parent is 0.
            for whole in [index as u32 + 1, segment.parent.wrapping_add(1), orders[index]] {
                cell(itoa::Buffer::new().format(whole));
            }
            let sizes = [segment.length(), segment.radii[0], segment.radii[1]];
            for &number in [sizes, segment.from.into(), segment.to.into()].as_flattened() {
                // Adding zero turns -0 into 0.
                cell(zmij::Buffer::new().format(number + 0.0));
            }
            bytes.extend_from_slice(parts[segment.part as usize].as_bytes());
            bytes.push(b'\n');
        }
    })
}

/// A user's name as one cell, which no spreadsheet takes for a formula.
fn text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    let cell = format!("{}{}", if is_formula { "'" } else { "" }, name.replace('"', "\"\""));
    let is_plain = !name.contains(|c: char| matches!(c, '"' | ',' | ';') || c.is_control());
    if is_plain { cell } else { format!("\"{cell}\"") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grammar, Options};

    #[test]
    fn a_row_for_each_segment_and_span() {
        let axiom = r#"Axiom: #(0.4) F(2) #(0.2) [ Part("=a,b") +(90) F [ F ] ] @Gs f(3) @Ge"#;
        let scene = Grammar::compile(axiom, &Options::new()).unwrap().derive().unwrap().scene();
        let mut bytes = Vec::new();
        write(&scene.unwrap().inner, &mut bytes).unwrap();
        let rows = [
            HEADER,
            "1,0,0,2.0,0.2,0.1,0.0,0.0,0.0,0.0,2.0,0.0,",
            "2,1,1,1.0,0.1,0.1,0.0,2.0,0.0,-1.0,2.0,0.0,\"'=a,b\"",
            "3,2,2,1.0,0.1,0.1,-1.0,2.0,0.0,-2.0,2.0,0.0,\"'=a,b\"",
            "4,1,0,3.0,0.1,0.1,0.0,2.0,0.0,0.0,5.0,0.0,",
        ];
        assert_eq!(String::from_utf8(bytes).unwrap().lines().collect::<Vec<_>>(), rows);
    }

    #[test]
    fn quotes_and_line_breaks_stay_in_their_cell() {
        assert_eq!(text("a \"b\"\nc"), "\"a \"\"b\"\"\nc\"");
    }
}
