//! Animation files (`.a`), which say what steps of a derivation are shown.

use glam::Vec3;

use super::{Scanner, commands};
use crate::formats::error::{Place, ReadError};

/// No derivation is longer.
const LAST_STEP: usize = 10_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Animation {
    intervals: Vec<Interval>,
    /// Each frame is framed by itself, where otherwise all share one view.
    pub refits: bool,
    /// The commands that ask for something we don't do.
    pub unheeded: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Interval {
    first: usize,
    /// Without it, the derivation's last step.
    last: Option<usize>,
    stride: usize,
    rotation: Vec3,
    scale: Vec3,
}

const EVERY_STEP: Interval =
    Interval { first: 1, last: None, stride: 1, rotation: Vec3::ZERO, scale: Vec3::ONE };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    /// The derivation step that it shows.
    pub step: usize,
    /// How far the model has turned by now about x, y and z, in degrees.
    pub rotation: Vec3,
    /// How much it has been scaled by now.
    pub scale: Vec3,
}

impl Animation {
    /// The furthest step that it names.
    pub fn last_step(&self) -> Option<usize> {
        self.intervals.iter().filter_map(|interval| interval.last).max()
    }

    /// The frames in order, for a derivation of `steps`.
    pub fn frames(&self, steps: usize) -> impl Iterator<Item = Frame> {
        let each = move |interval: &Interval| {
            let (last, interval) = (interval.last.unwrap_or(steps), *interval);
            (interval.first.min(last)..=last)
                .step_by(interval.stride)
                .map(move |step| (step, interval))
        };
        let start = (Vec3::ZERO, Vec3::ONE);
        self.intervals.iter().flat_map(each).scan(start, |(rotation, scale), (step, interval)| {
            let frame = Frame { step, rotation: *rotation, scale: *scale };
            (*rotation, *scale) = (*rotation + interval.rotation, *scale * interval.scale);
            Some(frame)
        })
    }

    fn take(
        &mut self,
        name: &str,
        scanner: &mut Scanner,
        whole: &mut Interval,
    ) -> Result<bool, ReadError> {
        match name {
            "first frame" => whole.first = scanner.count(LAST_STEP)?,
            "last frame" if scanner.clone().number()? < 0.0 => whole.last = None,
            "last frame" => whole.last = Some(scanner.count(LAST_STEP)?),
            "step" => whole.stride = scanner.count(LAST_STEP)?.max(1),
            "frame intervals" => {
                while scanner.peek().is_some() {
                    self.intervals.push(interval(scanner)?);
                }
            }
            "scale between frames" | "new view between frames" => self.refits |= scanner.flag()?,
            "clear between frames" | "double buffer" => return scanner.flag(),
            "hcenter between frames" | "display on request" => return Ok(!scanner.flag()?),
            "frame numbers" => return Ok(scanner.accept("consecutive")),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

pub(crate) fn read(text: &str) -> Result<Animation, ReadError> {
    let text = without_comments(text);
    let (mut animation, mut whole) = (Animation::default(), EVERY_STEP);
    for command in commands(&text) {
        let heeded =
            animation.take(&command.name, &mut Scanner::new(command.arguments), &mut whole);
        let line = || text[..command.range.start].matches('\n').count() + 1;
        let heeded = heeded.map_err(|error| error.at(Place::Line(line())))?;
        if !heeded && !animation.unheeded.contains(&command.name) {
            animation.unheeded.push(command.name);
        }
    }
    if animation.intervals.is_empty() {
        animation.intervals.push(whole);
    }
    Ok(animation)
}

/// Keeps the line breaks, so that lines keep their numbers.
fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once("/*") {
        let (comment, after) = rest.split_once("*/").unwrap_or((rest, ""));
        kept.push_str(before);
        kept.extend(comment.matches('\n'));
        text = after;
    }
    (kept + text).lines().flat_map(|line| [line.split("//").next().unwrap_or(line), "\n"]).collect()
}

fn interval(scanner: &mut Scanner) -> Result<Interval, ReadError> {
    let range = scanner.peek().unwrap_or_default();
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let step = |text: &str| text.parse().ok().filter(|&step| step <= LAST_STEP);
    let (Some(first), Some(last)) = (step(first), step(last)) else {
        return Err(scanner.expected("a step or a range such as `3-10`"));
    };
    scanner.word();
    let mut interval = Interval { first, last: Some(last), ..EVERY_STEP };
    loop {
        if scanner.accept("step") {
            interval.stride = scanner.count(LAST_STEP)?.max(1);
        } else if scanner.accept("rotate") {
            interval.rotation = scanner.vector()?.as_vec3();
        } else if scanner.accept("scale") {
            interval.scale = scanner.vector()?.as_vec3();
        } else {
            return Ok(interval);
        }
    }
}
