//! The flags of an animation, and the frames that they ask for.

use std::f32::consts::TAU;
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use glam::{EulerRot, Quat};

use super::{Failure, terminal};
use crate::Grammar;
use crate::formats::cpfg::animation;
use crate::limits::MAX_FRAMES;
use crate::model::Steps;
use crate::render::Pose;
use crate::source::Diagnostic;

const DELAY: u32 = 80;

/// A GIF counts hundredths of a second in 16 bits.
const MAX_DELAY: i64 = 655_350;

#[derive(Args)]
#[command(next_help_heading = "Animation (-o x.gif, or numbered files such as -o 'frame-{n}.png')")]
pub(super) struct AnimationFlags {
    /// Make a frame every N steps; 0.1 makes ten to a step [default: 1]
    #[arg(long, value_name = "N", value_parser = interval)]
    every: Option<f64>,
    /// How long a GIF shows each frame, in milliseconds [default: 80]
    #[arg(long, value_name = "MS", value_parser = value_parser!(u32).range(..=MAX_DELAY))]
    delay: Option<u32>,
    /// Turn the finished model once round in this many frames; with --every, it turns as it grows
    #[arg(long, value_name = "FRAMES", num_args = 0..=1, default_missing_value = "36",
        value_parser = value_parser!(u32).range(1..=MAX_FRAMES as i64))]
    turntable: Option<u32>,
    /// A cpfg animation file
    #[arg(long, value_name = "FILE.a", conflicts_with_all = ["every", "turntable"])]
    animation: Option<PathBuf>,
}

fn interval(text: &str) -> Result<f64, &'static str> {
    let is_usable = |steps: &f64| steps.is_finite() && *steps > 0.0;
    text.parse().ok().filter(is_usable).ok_or("it must be a number above 0")
}

/// What one frame shows.
#[derive(Clone, Copy)]
pub(super) struct Shot {
    pub step: Steps,
    pub pose: Pose,
}

pub(super) struct Timeline {
    /// Their steps never go back.
    pub shots: Vec<Shot>,
    /// Each step is framed by itself.
    pub refits: bool,
}

impl AnimationFlags {
    pub fn any_given(&self) -> bool {
        self.every.is_some() || self.delay.or(self.turntable).is_some() || self.animation.is_some()
    }

    pub fn turns(&self) -> bool {
        self.turntable.is_some()
    }

    pub fn delay(&self) -> u32 {
        self.delay.unwrap_or(DELAY)
    }

    /// The frames of a grammar that takes this many steps.
    pub fn timeline(&self, grammar: &Grammar, steps: Steps) -> Result<Timeline, Failure> {
        let own = grammar.animation.as_ref().filter(|_| self.every.is_none() && !self.turns());
        let timeline = match self.animation.as_ref().or(own) {
            Some(path) => read(path, grammar, steps.taken())?,
            None => Timeline { shots: self.shots(steps), refits: false },
        };
        if timeline.shots.len() > MAX_FRAMES {
            let hint = "make fewer with --every or --steps";
            return Err(format!("an animation has at most {MAX_FRAMES} frames; {hint}").into());
        }
        Ok(timeline)
    }

    fn shots(&self, steps: Steps) -> Vec<Shot> {
        let every = self.every.unwrap_or(if self.turns() { steps.count().max(1.0) } else { 1.0 });
        // A turn is finished, so that the animation loops.
        let per_turn = self.turntable.unwrap_or(1) as usize;
        let frames = Steps::new((steps.count() / every).min(MAX_FRAMES as f64 + 1.0))
            .taken()
            .max(1)
            .next_multiple_of(per_turn);
        let shot = |frame: usize| {
            let turn = Quat::from_rotation_y(TAU * (frame % per_turn) as f32 / per_turn as f32);
            let step = Steps::new(((frame + 1) as f64 * every).min(steps.count()));
            Shot { step, pose: Pose { turn, ..Pose::default() } }
        };
        (0..frames.min(MAX_FRAMES + 1)).map(shot).collect()
    }
}

fn read(path: &Path, grammar: &Grammar, steps: usize) -> Result<Timeline, Failure> {
    let named = |text: &str| format!("{}: {text}", path.display());
    let text = grammar.files.read_path(path)?.text();
    let file = animation::read(&text).map_err(|cause| named(&cause.to_string()))?;
    if !file.unheeded.is_empty() {
        let warning = named(&format!("lsc does not heed `{}`", file.unheeded.join("`, `")));
        terminal::show(&[Diagnostic::warning(warning)], &grammar.sources);
    }
    let shot = |frame: animation::Frame| {
        let [x, y, z] = frame.rotation.to_array().map(|degrees| (degrees % 360.0).to_radians());
        let scale = frame.scale.abs().element_sum() / 3.0;
        Shot {
            step: frame.step.into(),
            pose: Pose { turn: Quat::from_euler(EulerRot::XYZ, x, y, z), scale },
        }
    };
    // As in cpfg, frames may go on past the derivation length; but not past `--steps`.
    let last = grammar.options.steps.map_or(usize::MAX, |steps| steps.count() as usize);
    let frames = file.frames(steps).filter(|frame| frame.step <= last);
    let shots: Vec<Shot> = frames.take(MAX_FRAMES + 1).map(shot).collect();
    if shots.is_empty() {
        return Err(named(&format!("it has no frame within {last} steps")).into());
    }
    if let Some([a, b]) = shots.array_windows().find(|[a, b]| a.step > b.step) {
        return Err(named(&format!(
            "its frames go back from step {} to {}",
            a.step.count(),
            b.step.count()
        ))
        .into());
    }
    Ok(Timeline { shots, refits: file.refits })
}
