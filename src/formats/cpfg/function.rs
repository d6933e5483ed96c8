//! Functions of one variable (`.func`), and sets of them (`.fset`).

use glam::{DVec2, FloatExt};

use super::Scanner;
use crate::formats::ReadError;
use crate::limits::MAX_CURVE_POINTS;

/// cpfg stops its search for `x` this near to it, and models depend on the values that gives.
const TOLERANCE: f64 = 1e-3;

/// The search ends here if the curve never reaches `x`.
const MAX_HALVINGS: usize = 50;

/// The graph of a function on 0..1: a cubic B-spline that starts and ends on its control points.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub name: String,
    controls: Vec<DVec2>,
    /// Evenly spaced values, which stand in for the spline if there are any.
    samples: Vec<f64>,
}

impl Graph {
    /// With fewer than two `samples`, each value is found on the spline.
    pub fn new(name: String, controls: Vec<DVec2>, samples: usize) -> Result<Self, ReadError> {
        if controls.len() < 4 {
            return Err(
                format!("a graph needs 4 points or more, but has {}", controls.len()).into()
            );
        }
        let mut graph = Self { name, controls, samples: Vec::new() };
        if samples >= 2 {
            let sample = |index| graph.search(index as f64 / (samples - 1) as f64);
            graph.samples = (0..samples).map(sample).collect();
        }
        Ok(graph)
    }

    pub fn value(&self, x: f64) -> f64 {
        let x = x.clamp(0.0, 1.0);
        if self.samples.is_empty() {
            return self.search(x);
        }
        let place = x * (self.samples.len() - 1) as f64;
        let index = (place as usize).min(self.samples.len() - 2);
        self.samples[index].lerp(self.samples[index + 1], place - index as f64)
    }

    /// The ends of `segments` pieces of the spline.
    pub fn points(&self, segments: usize) -> impl Iterator<Item = DVec2> {
        (0..=segments).map(move |index| self.point(index as f64 / segments as f64))
    }

    fn search(&self, x: f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        let mut point = DVec2::ZERO;
        for _ in 0..MAX_HALVINGS {
            let middle = (low + high) / 2.0;
            point = self.point(middle);
            if (point.x - x).abs() <= TOLERANCE {
                break;
            }
            *(if point.x < x { &mut low } else { &mut high }) = middle;
        }
        point.y
    }

    /// De Boor's algorithm, on even knots that are fourfold at the ends.
    fn point(&self, parameter: f64) -> DVec2 {
        let spans = self.controls.len() - 3;
        let t = parameter * spans as f64;
        let span = (t as usize).min(spans - 1);
        let knot = |index: usize| (span + index).saturating_sub(3).min(spans) as f64;
        let mut points = [0, 1, 2, 3].map(|index| self.controls[span + index]);
        for level in 1..=3 {
            for index in (level..=3).rev() {
                let share = (t - knot(index)) / (knot(index + 4 - level) - knot(index));
                points[index] = points[index - 1].lerp(points[index], share);
            }
        }
        points[3]
    }
}

/// Reads a function, or a set of them. `samples` serves for one that states no count of its own.
pub(crate) fn read(text: &str, samples: usize) -> Result<Vec<Graph>, ReadError> {
    gallery(text, "funcgalleryver", |scanner| graph(scanner, samples))
}

/// Reads one item, or several if the text starts with the word `mark`.
pub(super) fn gallery<T>(
    text: &str,
    mark: &str,
    item: impl Fn(&mut Scanner) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let mut scanner = Scanner::new(text);
    let mut count = 1;
    if scanner.accept(mark) {
        scanner.rest_of_line();
        scanner.expect("items")?;
        count = scanner.count(crate::limits::MAX_GALLERY_ITEMS)?;
    }
    (0..count).map(|_| item(&mut scanner)).collect()
}

fn graph(scanner: &mut Scanner, mut samples: usize) -> Result<Graph, ReadError> {
    let mut name = String::new();
    while !scanner.accept("points") {
        if scanner.accept("name") {
            name = scanner.rest_of_line().to_owned();
        } else if scanner.accept("samples") {
            samples = scanner.count(MAX_CURVE_POINTS)?;
        } else if ["fver", "range", "flip", "background", "backgroundXY"]
            .iter()
            .any(|key| scanner.accept(key))
        {
            // These serve the editor.
            scanner.rest_of_line();
        } else {
            return Err(scanner.expected("`points:`"));
        }
    }
    let count = scanner.count(MAX_CURVE_POINTS)?;
    let control = |_| {
        let point = scanner.numbers().map(DVec2::from);
        scanner.rest_of_line();
        point
    };
    let controls = (0..count).map(control).collect::<Result<_, _>>()?;
    Graph::new(name, controls, samples).map_err(|cause| scanner.fault(cause))
}
