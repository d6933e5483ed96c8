//! Contours (`.con`) in all their versions, and sets of them (`.cset`).

use std::iter::repeat_n;

use glam::DVec3;

use super::Scanner;
use super::function::gallery;
use crate::formats::ReadError;
use crate::geometry::Curve;
use crate::limits::MAX_CURVE_POINTS;

const SEGMENTS_PER_SPAN: usize = 16;

/// cpfg measures a contour along this many chords, and models depend on the values that gives.
const CHORDS: usize = 99;

/// A cubic spline has a corner at a threefold point, and more changes nothing.
const MAX_MULTIPLICITY: usize = 4;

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
    /// The spline as a polyline.
    pub curve: Curve,
    /// A closed contour repeats its first three.
    controls: Vec<DVec3>,
    /// The distance along the chords to each of their ends.
    distances: Vec<f64>,
}

/// Reads a contour, or a set of them.
pub(crate) fn read(text: &str) -> Result<Vec<Contour>, ReadError> {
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
    fn read(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        loop {
            if scanner.accept("name") {
                self.name = scanner.clone().rest_of_line().to_owned();
            } else if scanner.accept("points") {
                self.count = scanner.count(MAX_CURVE_POINTS)?;
            } else if scanner.accept("type") {
                self.closed = is_closed(scanner)?;
            } else if !UNUSED_KEYS.iter().any(|key| scanner.accept(key)) {
                return Ok(());
            }
            scanner.rest_of_line();
        }
    }
}

fn is_closed(scanner: &mut Scanner) -> Result<bool, ReadError> {
    let open = ["or", "oe", "open", "bspline"].map(|word| (word, false));
    scanner.choice(&[&open[..], &["cr", "ce", "closed"].map(|word| (word, true))].concat())
}

fn contour(scanner: &mut Scanner) -> Result<Contour, ReadError> {
    let mut header = Header::default();
    if scanner.clone().optional_number().is_some() {
        header.count = scanner.count(MAX_CURVE_POINTS)?;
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
        controls.extend(repeat_n(DVec3::new(x, y, z), times.clamp(1, MAX_MULTIPLICITY)));
    }
    // The type may also follow the points.
    if scanner.accept("type") {
        header.closed = is_closed(scanner)?;
    }
    if scanner.accept("samples") {
        scanner.rest_of_line();
    }
    Contour::new(header.name, controls, header.closed)
        .ok_or_else(|| scanner.fault("a contour needs 4 points or more, or 3 if it is closed"))
}

impl Contour {
    fn new(name: String, mut controls: Vec<DVec3>, closed: bool) -> Option<Self> {
        if controls.len() < 4 - usize::from(closed) {
            return None;
        }
        if closed {
            controls.extend_from_within(..3);
        }
        let points = |count: usize| {
            (0..=count).map(|at| spline(&controls, at as f64 / count as f64)).collect::<Vec<_>>()
        };
        let segments = (SEGMENTS_PER_SPAN * (controls.len() - 3)).min(MAX_CURVE_POINTS - 1);
        let mut fine = points(segments);
        fine.truncate(segments + usize::from(!closed));
        let mut distances = vec![0.0];
        for (index, chord) in points(CHORDS).windows(2).enumerate() {
            distances.push(distances[index] + chord[0].distance(chord[1]));
        }
        Some(Self { name, curve: Curve::polyline(fine, closed)?, controls, distances })
    }

    /// The length as cpfg measures it.
    pub fn length(&self) -> f64 {
        self.distances[CHORDS]
    }

    /// The point at a share of that length.
    pub fn point_at(&self, share: f64) -> DVec3 {
        let distance = share.clamp(0.0, 1.0) * self.length();
        let end = self.distances.partition_point(|&known| known <= distance).clamp(1, CHORDS);
        let (from, to) = (self.distances[end - 1], self.distances[end]);
        let along = if to > from { (distance - from) / (to - from) } else { 0.0 };
        spline(&self.controls, (end as f64 - 1.0 + along) / CHORDS as f64)
    }
}

/// The point of a uniform cubic B-spline whose parameter runs from 0 to 1.
fn spline(controls: &[DVec3], parameter: f64) -> DVec3 {
    let place = parameter * (controls.len() - 3) as f64;
    let span = (place as usize).min(controls.len() - 4);
    let (t, s) = (place - span as f64, 1.0 - (place - span as f64));
    let inner = |t: f64| (3.0 * t - 6.0) * t * t + 4.0;
    let weights = [s * s * s, inner(t), inner(s), t * t * t];
    controls[span..].iter().zip(weights).map(|(&point, weight)| point * weight).sum::<DVec3>() / 6.0
}
