//! Contours (`.con`) in all their versions, and sets of them (`.cset`).

use std::iter::repeat_n;

use glam::DVec3;

use super::Scanner;
use super::function::gallery;
use crate::geometry::Curve;
use crate::geometry::spline::b_spline;
use crate::limits::MOST_CURVE_POINTS;

/// Each span of the spline is cut so finely that arc lengths are right to six digits.
const SEGMENTS_PER_SPAN: usize = 256;

/// A cubic spline has a corner at a threefold point, and more changes nothing.
const MOST_MULTIPLICITY: usize = 4;

/// The lines that serve the editor, or that cpfg reads and never uses.
const UNUSED_KEYS: &[&str] = &[
    "cver",
    "version",
    "samples",
    "background",
    "backgroundXY",
    "contact",
    "end",
    "heading",
    "up",
    "size",
    "range",
    "dimension",
];

#[derive(Clone, Debug)]
pub(crate) struct Contour {
    pub name: String,
    pub curve: Curve,
}

/// Reads a contour, or a set of them.
pub(crate) fn read(text: &str) -> Result<Vec<Contour>, String> {
    gallery(text, "contourgalleryver", contour)
}

#[derive(Default)]
struct Header {
    name: String,
    count: usize,
    closed: bool,
}

impl Header {
    /// Reads lines of the form `key: value` for as long as they come.
    fn read(&mut self, scanner: &mut Scanner) -> Result<(), String> {
        loop {
            if scanner.accept("name") {
                self.name = scanner.clone().rest_of_line().to_owned();
            } else if scanner.accept("points") {
                self.count = scanner.count(MOST_CURVE_POINTS)?;
            } else if scanner.accept("type") {
                self.closed = is_closed(scanner)?;
            } else if !UNUSED_KEYS.iter().any(|key| scanner.accept(key)) {
                return Ok(());
            }
            scanner.rest_of_line();
        }
    }
}

fn is_closed(scanner: &mut Scanner) -> Result<bool, String> {
    let open = ["or", "oe", "open", "bspline"].map(|word| (word, false));
    scanner.choice(&[&open[..], &["cr", "ce", "closed"].map(|word| (word, true))].concat())
}

fn contour(scanner: &mut Scanner) -> Result<Contour, String> {
    let mut header = Header::default();
    if scanner.clone().optional_number().is_some() {
        header.count = scanner.count(MOST_CURVE_POINTS)?;
        scanner.number()?;
        header.closed = is_closed(scanner)?;
    } else {
        header.read(scanner)?;
    }
    if header.count == 0 {
        return Err(scanner.expected("`points:` and their count"));
    }
    let mut controls = Vec::new();
    for _ in 0..header.count {
        let [x, y] = scanner.numbers()?;
        let z = if scanner.line_goes_on() { scanner.number()? } else { 0.0 };
        let times = if scanner.line_goes_on() { scanner.number()? as usize } else { 1 };
        controls.extend(repeat_n(DVec3::new(x, y, z), times.clamp(1, MOST_MULTIPLICITY)));
    }
    // The type may also follow the points.
    if scanner.accept("type") {
        header.closed = is_closed(scanner)?;
    }
    if scanner.accept("samples") {
        scanner.rest_of_line();
    }
    let curve = spline(controls, header.closed)
        .ok_or_else(|| scanner.fault("a contour needs 4 points or more, or 3 if it is closed"))?;
    Ok(Contour { name: header.name, curve })
}

/// A uniform B-spline, which starts near the second control point.
fn spline(mut controls: Vec<DVec3>, closed: bool) -> Option<Curve> {
    if controls.len() < 4 - usize::from(closed) {
        return None;
    }
    let segments = SEGMENTS_PER_SPAN.min(MOST_CURVE_POINTS / controls.len()).max(1);
    if closed {
        controls.rotate_left(1);
        return Curve::polyline(b_spline(&controls, true, segments), true);
    }
    let points = b_spline(&controls, false, segments);
    Curve::polyline(points[segments..points.len() - segments].to_vec(), false)
}
