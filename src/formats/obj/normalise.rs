//! Checks an OBJ file line by line, and rewrites it in the plain form that tobj reads rightly.
//!
//! tobj's errors name no line. It also rejects continuations and trailing comments, takes
//! polylines for faces, and splits a mesh at every group and material.

use glam::Vec3;

use crate::formats::error::{Place, ReadError, not_a_number, quoted};
use crate::formats::mesh_reading::TriangleCounter;
use crate::limits::Limits;

/// What a corner's three indices point at, in their order.
const KINDS: [&str; 3] = ["vertex", "texture coordinate", "normal"];

#[derive(Default)]
pub(super) struct Normalised {
    /// Only `v`, `vt`, `vn` and `f` lines, all valid.
    pub text: String,
    /// How many there are of each of [`KINDS`].
    pub counts: [usize; 3],
    /// How many corners leave out each of [`KINDS`].
    pub omitted: [usize; 3],
    /// The number of corners of each face.
    pub faces: Vec<u32>,
    /// Up to the last vertex that has a colour.
    pub colors: Vec<Option<Vec3>>,
    /// What follows each `mtllib`.
    pub libraries: Vec<String>,
    /// Each `usemtl`: the first face that it applies to, and the name.
    pub materials: Vec<(usize, String)>,
    /// The largest index of each kind, and its line. A face may come before its vertices.
    largest: [(usize, usize); 3],
}

pub(super) fn normalise(text: &str, limits: &Limits) -> Result<Normalised, ReadError> {
    let (mut plain, mut counter) = (Normalised::default(), TriangleCounter::new(limits));
    let mut lines = (1..).zip(text.lines());
    let mut joined = String::new();
    while let Some((number, mut line)) = lines.next() {
        joined.clear();
        while let Some(head) = continued(line) {
            joined.extend([head, " "]);
            line = lines.next().map_or("", |(_, line)| line);
        }
        joined.push_str(line);
        let read = plain.statement(&joined, number, &mut counter);
        read.map_err(|error| error.at(Place::Line(number)))?;
    }
    for ((kind, count), (index, line)) in KINDS.iter().zip(plain.counts).zip(plain.largest) {
        // Some exporters keep the indices of texture coordinates and normals that they left out.
        if index > count && (count > 0 || *kind == KINDS[0]) {
            let cause = format!("a face uses {kind} {index}, of only {count}");
            return Err(ReadError::from(cause).at(Place::Line(line)));
        }
    }
    Ok(plain)
}

/// A line without the backslash that continues it. Only geometry is continued: a comment or a
/// name may well end in a Windows folder.
fn continued(line: &str) -> Option<&str> {
    let head = line.trim_end().strip_suffix('\\')?;
    let is_name = matches!(keyword(head).0, "o" | "g" | "usemtl" | "mtllib");
    (!is_name && !head.contains('#')).then_some(head)
}

/// A line's first word, and the rest. Joined files have a byte-order mark in the middle.
pub(super) fn keyword(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches('\u{feff}').trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

impl Normalised {
    fn statement(
        &mut self,
        line: &str,
        number: usize,
        counter: &mut TriangleCounter,
    ) -> Result<(), ReadError> {
        let (keyword, rest) = keyword(line);
        let data = rest.split_once('#').map_or(rest, |(data, _)| data);
        match keyword {
            "v" | "V" => {
                let (values, count) = self.numbers("v", data, 0, 3)?;
                if count >= 6 {
                    self.colors.resize(self.counts[0] - 1, None);
                    self.colors.push(Some(Vec3::from_slice(&values[3..])));
                }
            }
            "vt" | "VT" => _ = self.numbers("vt", data, 1, 1)?,
            "vn" | "VN" => _ = self.numbers("vn", data, 2, 3)?,
            "f" | "F" | "fo" => counter.add_face(self.face(data, number)?)?,
            "mtllib" => self.libraries.push(rest.to_owned()),
            "usemtl" => self.materials.push((self.faces.len(), rest.to_owned())),
            // Skipping a damaged vertex would shift all the later ones.
            _ if is_run_together(keyword) => {
                return Err(
                    format!("{} needs a space after its first letter", quoted(keyword)).into()
                );
            }
            _ => {}
        }
        Ok(())
    }

    /// Passes on the first three numbers of a line. Gives the first six, and how many it has.
    fn numbers(
        &mut self,
        keyword: &str,
        data: &str,
        kind: usize,
        least: usize,
    ) -> Result<([f32; 6], usize), ReadError> {
        let (mut values, mut count) = ([0.0; 6], 0);
        self.text.push_str(keyword);
        for (value, word) in values.iter_mut().zip(data.split_whitespace()) {
            let word = match word.parse::<f32>() {
                Ok(parsed) if parsed.is_finite() => {
                    *value = parsed;
                    word
                }
                // Exporters give degenerate faces such normals, and shading can do without.
                _ if keyword == "vn" && word.to_lowercase().contains("nan") => "0",
                _ => return Err(not_a_number(word)),
            };
            count += 1;
            if count <= 3 {
                self.text.extend([" ", word]);
            }
        }
        if count < least {
            return Err(format!("`{keyword}` has {count} numbers, and needs {least}").into());
        }
        self.text.push_str(if count == 1 { " 0\n" } else { "\n" });
        self.counts[kind] += 1;
        Ok((values, count))
    }

    /// Passes on a face, and gives its number of corners.
    fn face(&mut self, data: &str, line: usize) -> Result<usize, ReadError> {
        let mut corners = 0;
        for corner in data.split_whitespace() {
            self.corner(corner, line)?;
            corners += 1;
        }
        if corners < 3 {
            return Err(format!("a face has {corners} corners, and needs 3").into());
        }
        self.text.extend(["f ", data, "\n"]);
        self.faces.push(corners as u32);
        Ok(corners)
    }

    fn corner(&mut self, corner: &str, line: usize) -> Result<(), ReadError> {
        let malformed = || format!("{} is not a corner, such as `1` or `1/2/3`", quoted(corner));
        let mut words = corner.split('/');
        for (kind, name) in KINDS.iter().enumerate() {
            let word = words.next().filter(|word| !word.is_empty());
            let index: i32 = word.map_or(Ok(0), str::parse).map_err(|_| malformed())?;
            let (size, count) = (index.unsigned_abs() as usize, self.counts[kind]);
            match index {
                0 if kind == 0 => return Err("a face uses vertex 0, but OBJ counts from 1".into()),
                0 => self.omitted[kind] += 1,
                ..0 if size > count => {
                    return Err(
                        format!("a face uses {name} {index}, of only {count} so far").into()
                    );
                }
                1.. if size > self.largest[kind].0 => self.largest[kind] = (size, line),
                _ => {}
            }
        }
        if words.next().is_some() { Err(malformed().into()) } else { Ok(()) }
    }
}

/// Such as `v1.0` or `f,1,2,3`.
fn is_run_together(keyword: &str) -> bool {
    let starts_data = |next: char| next.is_ascii_digit() || "-+.,;".contains(next);
    keyword.strip_prefix(['v', 'f']).is_some_and(|rest| rest.starts_with(starts_data))
}
