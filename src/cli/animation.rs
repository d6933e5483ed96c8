//! Writes the frames of an animation while a derivation goes on.

use std::io;
use std::path::{Path, PathBuf};

use super::Failure;
use super::progress::Progress;
use super::shots::{Shot, Timeline};
use super::stats::Stats;
use crate::formats::{Outputs, gif};
use crate::model::{Exporter, Format, Steps};
use crate::render::{Extent, Pose};
use crate::vm::Reader;
use crate::{Derivation, Error, Grammar, Picture, Scene};

/// In the name of a file, it stands for the frame's number.
const NUMBER: &str = "{n}";

fn is_numbered(path: &Path) -> bool {
    path.to_str().is_some_and(|text| text.contains(NUMBER))
}

pub(super) fn is_animated(path: &Path) -> bool {
    is_numbered(path) || matches!(Format::of(path), Ok(Format::Gif))
}

pub(super) fn is_picture(path: &Path) -> bool {
    matches!(Format::of(path), Ok(Format::Png | Format::Gif | Format::Svg))
}

pub(super) fn is_string(path: &Path) -> bool {
    matches!(Format::of(path), Ok(Format::String))
}

/// Numbers count from 1 and are all as long as the last, so that the names sort in order.
fn numbered(path: &Path, number: usize, last: usize) -> PathBuf {
    let digits = last.to_string().len();
    path.to_string_lossy().replace(NUMBER, &format!("{number:0digits$}")).into()
}

/// Takes a derivation on to a step, or to its end if the grammar stops it before that.
fn advance_to(derivation: &mut Derivation, shown: Steps) -> Result<(), Error> {
    derivation.shown = Some(shown);
    let step = shown.taken();
    let is_last = step >= derivation.last_step;
    while (is_last || derivation.step() < step) && derivation.advance()? {}
    Ok(())
}

pub(super) struct Animation<'a> {
    pub grammar: &'a Grammar,
    pub timeline: Timeline,
    pub paths: Vec<&'a Path>,
    pub picture: &'a Picture,
    /// In milliseconds.
    pub delay: u32,
    /// Strings are given as they are after the homomorphism.
    pub interpreted: bool,
    /// The most joints of a rig.
    pub rig: Option<u16>,
    pub progress: &'a Progress,
}

impl Animation<'_> {
    /// Calls `frames` at each step of the timeline, with the shots of that step.
    fn play(
        &self,
        derivation: &mut Derivation,
        stats: &mut Stats,
        mut frames: impl FnMut(&mut Derivation, &[Shot], &mut Stats) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let shots = &self.timeline.shots;
        derivation.last_step =
            derivation.last_step.max(shots.last().map_or(0, |shot| shot.step.taken()));
        let is_still = shots.iter().all(|shot| shot.pose == shots[0].pose);
        let (mut shown, asked) = (None, derivation.shown);
        for shots in shots.chunk_by(|a, b| a.step == b.step) {
            stats.time("derive", || advance_to(derivation, shots[0].step))?;
            // Once the grammar has stopped, only turning gives new frames.
            if shown.replace(derivation.age()) == Some(derivation.age()) && is_still {
                break;
            }
            frames(derivation, shots, stats)?;
        }
        derivation.shown = asked;
        Ok(())
    }

    fn with_turns(&self, extent: &Extent) -> Extent {
        let mut turns: Vec<_> = self.timeline.shots.iter().map(|shot| shot.pose.turn).collect();
        turns.dedup();
        extent.turned(turns)
    }

    /// The room that all the frames take up, if they need one camera. A silent run finds it,
    /// since keeping every frame's scene until the last is known could take any amount of memory.
    fn rehearse(&self, stats: &mut Stats) -> Result<Option<Extent>, Failure> {
        let Timeline { shots, refits } = &self.timeline;
        let grows = shots.iter().any(|shot| shot.step != shots[0].step);
        if *refits || !grows || !self.paths.iter().any(|path| is_picture(path)) {
            return Ok(None);
        }
        self.progress.begin("framing", shots.len());
        let mut extent = Extent::default();
        self.play(&mut self.grammar.rehearse()?, stats, |derivation, shots, stats| {
            let scene = stats.time("turtle", || derivation.draw())?;
            extent.include(&stats.time("write", || scene.extent())?);
            shots.iter().for_each(|_| self.progress.advance());
            Ok(())
        })?;
        Ok(Some(self.with_turns(&extent)))
    }

    pub fn write(
        &self,
        derivation: &mut Derivation,
        outputs: &mut Outputs,
        stats: &mut Stats,
    ) -> Result<(), Failure> {
        let steady = self.rehearse(stats)?;
        let mut writer = FrameWriter::new(self)?;
        let is_drawn = self.paths.iter().any(|path| !is_string(path));
        let mut is_blank = is_drawn;
        self.progress.begin("frames", self.timeline.shots.len());
        self.play(derivation, stats, |derivation, shots, stats| {
            if self.interpreted || is_drawn {
                let reader = if is_drawn { Reader::Turtle } else { Reader::Text };
                stats.time("interpret", || derivation.interpret(reader))?;
            }
            let scene = stats.time("turtle", || is_drawn.then(|| derivation.draw())).transpose()?;
            is_blank &= scene.as_ref().is_some_and(Scene::is_empty);
            let extent = match &scene {
                Some(scene) if steady.is_none() && shots.len() > 1 => {
                    Some(self.with_turns(&scene.extent()?))
                }
                _ => steady.clone(),
            };
            let exporter = scene
                .as_ref()
                .map(|scene| Exporter::new(scene, self.picture, extent).with_rig(self.rig));
            let add = |shot: &Shot| writer.add(derivation, exporter.as_ref(), shot.pose, outputs);
            stats.time("write", || shots.iter().try_for_each(add))
        })?;
        if is_blank {
            // This says why nothing is drawn.
            derivation.scene()?;
        }
        writer.finish(outputs)
    }
}

/// The frames so far.
struct FrameWriter<'a> {
    animation: &'a Animation<'a>,
    frames: usize,
    gif: Option<gif::Writer<Vec<u8>>>,
}

fn gif_fault(error: io::Error) -> Failure {
    format!("cannot make the GIF: {error}").into()
}

impl<'a> FrameWriter<'a> {
    fn new(animation: &'a Animation) -> Result<Self, Failure> {
        let Picture { size, transparent, .. } = *animation.picture;
        let gif = (animation.paths.iter().any(|path| !is_numbered(path)))
            .then(|| gif::Writer::new(Vec::new(), size, animation.delay, transparent));
        Ok(Self { animation, frames: 0, gif: gif.transpose().map_err(gif_fault)? })
    }

    /// There is no exporter if only strings are written.
    fn add(
        &mut self,
        derivation: &Derivation,
        exporter: Option<&Exporter>,
        pose: Pose,
        outputs: &mut Outputs,
    ) -> Result<(), Failure> {
        let Animation { paths, timeline, interpreted, progress, .. } = self.animation;
        self.frames += 1;
        for path in paths.iter().filter(|path| is_numbered(path)) {
            let path = numbered(path, self.frames, timeline.shots.len());
            match exporter.filter(|_| !is_string(&path)) {
                Some(exporter) => exporter.stage(&path, pose, outputs)?,
                None => outputs.write(&path, |out| derivation.write_string(*interpreted, out))?,
            }
        }
        if let Some((gif, exporter)) = self.gif.as_mut().zip(exporter) {
            gif.add(exporter.image(pose)?).map_err(gif_fault)?;
        }
        progress.advance();
        Ok(())
    }

    fn finish(self, outputs: &mut Outputs) -> Result<(), Failure> {
        let Some(gif) = self.gif else { return Ok(()) };
        let bytes = gif.finish().map_err(gif_fault)?;
        let mut paths = self.animation.paths.iter().filter(|path| !is_numbered(path));
        Ok(paths.try_for_each(|path| outputs.write(path, |out| out.write_all(&bytes)))?)
    }
}
