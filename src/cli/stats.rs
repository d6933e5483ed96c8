//! The figures of `--stats`.

use std::time::Instant;

use serde::Serialize;

use crate::Derivation;
use crate::model::Steps;
use crate::turtle::Measure;

const STAGES: [&str; 5] = ["compile", "derive", "interpret", "turtle", "write"];

/// The seconds spent in each stage.
#[derive(Default)]
pub(super) struct Stats([f64; STAGES.len()]);

#[derive(Serialize)]
struct Report {
    steps: Steps,
    modules: usize,
    triangles: u64,
    bounds: Corners,
    seconds: serde_json::Map<String, serde_json::Value>,
}

#[derive(Default, Serialize)]
struct Corners {
    min: [f32; 3],
    max: [f32; 3],
}

impl Stats {
    pub fn time<T>(&mut self, stage: &str, work: impl FnOnce() -> T) -> T {
        let (start, result) = (Instant::now(), work());
        let index = STAGES.iter().position(|known| *known == stage).expect("a known stage");
        self.0[index] += start.elapsed().as_secs_f64();
        result
    }

    pub fn json(&self, derivation: &Derivation, Measure { bounds, triangles }: Measure) -> String {
        let microseconds = |seconds: f64| (seconds * 1e6).round() / 1e6;
        let report = Report {
            steps: derivation.age(),
            modules: derivation.modules(),
            triangles,
            bounds: match bounds.is_empty() {
                true => Corners::default(),
                false => Corners { min: bounds.min.into(), max: bounds.max.into() },
            },
            seconds: STAGES
                .map(String::from)
                .into_iter()
                .zip(self.0.map(|s| microseconds(s).into()))
                .collect(),
        };
        serde_json::to_string(&report).expect("plain data has a JSON form")
    }
}
