//! `lsc derive`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, value_parser};

use super::animation::{Animation, is_animated, is_picture, is_string};
use super::input::{self, is_standard_stream};
use super::picture::PictureFlags;
use super::progress::Progress;
use super::run_flags::RunFlags;
use super::shots::AnimationFlags;
use super::stats::Stats;
use super::{Failure, advice, terminal};
use crate::formats::Outputs;
use crate::limits::{Limits, MAX_JOINTS};
use crate::model::{Exporter, Format};
use crate::render::Pose;
use crate::source::{Diagnostic, Files};
use crate::vm::{Printer, Reader};
use crate::{Derivation, Grammar, Options, Scene};

const EXAMPLES: &str = "\
Examples:
  lsc derive clouds.lsys --steps 25             write clouds.obj
  lsc derive ting.lsys -D sides=6 -o ting.png   set a parameter, and make a picture
  lsc derive tree.lsys -o grow.gif              animate the growth
  lsc derive plant.l --view plant.v --colors plant.mat -o plant.obj
  echo 'Axiom: F+F' | lsc derive - -o -         print the string";

/// Derive a grammar, and write a mesh, a picture or the string
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Derive {
    /// A .lsys or .l file, or - for standard input [default: main.lsys, or the only .lsys here]
    file: Option<PathBuf>,
    /// Where to write: .obj .ply .glb .csv .svg .png .gif .str, or - to print the string
    #[arg(short, long = "output", value_name = "OUT", value_parser = output_path)]
    outputs: Vec<PathBuf>,
    /// Give a .glb file a skeleton of at most this many joints [default: 256]
    #[arg(long, value_name = "JOINTS", num_args = 0..=1, default_missing_value = "256",
        value_parser = value_parser!(u16).range(1..=i64::from(MAX_JOINTS)))]
    rig: Option<u16>,
    /// Give the string as it is after the homomorphism
    #[arg(long)]
    interpreted: bool,
    /// Print counts, bounds and times as JSON
    #[arg(long)]
    stats: bool,
    /// Derive again whenever the grammar, or a file that it reads, is saved
    #[arg(long)]
    watch: bool,
    /// Start this program as the environment that answers `?E`
    #[arg(long, value_name = "PATH")]
    environment_program: Option<PathBuf>,
    /// How long that program may take over one reply
    #[arg(long, value_name = "SECONDS", requires = "environment_program",
        default_value_t = Limits::default().reply_seconds, value_parser = value_parser!(u32).range(1..))]
    environment_timeout: u32,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    animation: AnimationFlags,
}

fn output_path(text: &str) -> Result<PathBuf, String> {
    let path = Path::new(text);
    if is_standard_stream(path) {
        Ok(path.into())
    } else {
        Format::of(path).map(|_| path.into()).map_err(|error| error.diagnostics[0].message.clone())
    }
}

impl Derive {
    pub fn run(self) -> Result<(), Failure> {
        self.run.start_threads()?;
        let path = input::choose(self.file.as_deref())?;
        let mut options = self.run.options();
        options.environment_program.clone_from(&self.environment_program);
        options.limits.reply_seconds = self.environment_timeout;
        if self.stats || self.outputs.iter().any(|output| is_standard_stream(output)) {
            options.controls.printer = Printer::Stderr;
        }
        options.controls.holds_files = true;
        self.check_flags(&options)?;
        terminal::clean_up_on_interrupt();
        if self.watch {
            return super::watch::repeat(&path, options, |options, files| {
                self.once(&path, options, files)
            });
        }
        self.once(&path, &options, options.files())
    }

    fn check_flags(&self, options: &Options) -> Result<(), Failure> {
        let mut animated = self.outputs.iter().filter(|path| is_animated(path)).peekable();
        if self.animation.any_given() && animated.peek().is_none() {
            return Err(Failure::Usage(
                "an animation needs `-o NAME.gif`, or `{n}` in an output's name".into(),
            ));
        }
        if self.rig.is_some() && !self.outputs.iter().any(|path| is_of(Format::Glb, path)) {
            return Err(Failure::Usage(
                "--rig needs `-o NAME.glb`: no other format holds a skeleton".into(),
            ));
        }
        if self.animation.turns() && !animated.any(|path| is_picture(path)) {
            return Err(Failure::Usage(
                "--turntable turns only pictures: .gif, .png or .svg".into(),
            ));
        }
        self.picture.picture().check(options.limits).map_err(|error| Failure::Usage(error.into()))
    }

    /// `files` records what the run reads.
    fn once(&self, path: &Path, options: &Options, files: Arc<Files>) -> Result<(), Failure> {
        let mut stats = Stats::default();
        let source = input::read(path, &files)?;
        let grammar = stats.time("compile", || Grammar::from_source(source, options, files))?;
        terminal::show(&grammar.remarks, &grammar.sources);
        let mut derivation = stats.time("derive", || grammar.start())?;

        let default = (self.outputs.is_empty() && !self.stats).then(|| default_output(path));
        let paths = default.as_ref().map_or(&self.outputs[..], std::slice::from_ref);
        // Either all the files appear, or none does.
        let mut outputs = self.stage(paths, &mut derivation, &grammar, &mut stats)?;
        let measure = self.stats.then(|| {
            stats.time("interpret", || derivation.interpret(Reader::Turtle))?;
            stats.time("turtle", || derivation.measure())
        });
        let measure = measure.transpose()?;
        derivation.stage_files(&mut outputs)?;
        stats.time("write", || outputs.commit())?;
        terminal::show(&derivation.take_remarks(), &grammar.sources);
        if let Some(path) = default {
            terminal::say(&format!("wrote {}\n", path.display()));
        }
        measure.map_or(Ok(()), |measure| {
            terminal::print(|out| writeln!(out, "{}", stats.json(&derivation, measure)))
        })
    }

    /// Takes the derivation to its end, and gives its outputs, which are yet to be committed.
    fn stage<'a>(
        &self,
        paths: &[PathBuf],
        derivation: &mut Derivation,
        grammar: &'a Grammar,
        stats: &mut Stats,
    ) -> Result<Outputs<'a>, Failure> {
        let (animated, stills): (Vec<_>, Vec<_>) =
            paths.iter().map(PathBuf::as_path).partition(|path| is_animated(path));
        let (strings, drawings): (Vec<_>, Vec<_>) =
            stills.into_iter().partition(|path| is_standard_stream(path) || is_string(path));
        let (picture, progress) = (&self.picture.picture(), Progress::new());
        let mut outputs = Outputs::new(&grammar.files);
        if !animated.is_empty() {
            let timeline = self.animation.timeline(grammar, derivation.last_age())?;
            let (delay, interpreted, progress) =
                (self.animation.delay(), self.interpreted, &progress);
            let animation = Animation {
                grammar,
                timeline,
                paths: animated,
                picture,
                delay,
                interpreted,
                rig: self.rig,
                progress,
            };
            animation.write(derivation, &mut outputs, stats)?;
        }
        progress.begin("steps", derivation.last_step - derivation.step());
        while stats.time("derive", || derivation.advance())? {
            progress.advance();
        }
        progress.begin("writing", drawings.len());
        if !drawings.is_empty() {
            stats.time("interpret", || derivation.interpret(Reader::Turtle))?;
            let scene = stats.time("turtle", || derivation.scene());
            let triangles = scene.as_ref().map_or(0, Scene::triangles);
            let notes =
                [advice::more_steps(grammar, derivation, triangles), advice::hairlines(grammar)];
            terminal::show(&Vec::from_iter(notes.into_iter().flatten()), &grammar.sources);
            let scene = scene?;
            let exporter = Exporter::new(&scene, picture, None).with_rig(self.rig);
            let is_table = |path: &&Path| is_of(Format::Csv, path);
            if !scene.has_segments() && (self.rig.is_some() || drawings.iter().any(is_table)) {
                let warning = Diagnostic::warning("the model has no segments to rig or to list")
                    .hint("`F`, `G` and tubes make segments; a mesh, even a grown one, has none");
                terminal::show(&[warning], &grammar.sources);
            }
            for path in drawings {
                stats.time("write", || exporter.stage(path, Pose::default(), &mut outputs))?;
                progress.advance();
            }
        }
        if self.interpreted {
            stats.time("interpret", || derivation.interpret(Reader::Text))?;
        }
        drop(progress);
        if !strings.is_empty() && derivation.age() != derivation.step().into() {
            let message =
                format!("a string has no fractions, so it is that of step {}", derivation.step());
            terminal::show(&[Diagnostic::warning(message)], &grammar.sources);
        }
        for path in strings {
            let write =
                |out: &mut dyn std::io::Write| derivation.write_string(self.interpreted, out);
            stats.time("write", || match is_standard_stream(path) {
                true => terminal::print(write),
                false => Ok(outputs.write(path, write)?),
            })?;
        }
        Ok(outputs)
    }
}

fn is_of(format: Format, path: &Path) -> bool {
    Format::of(path).is_ok_and(|found| found == format)
}

/// `<stem>.obj`, in the working folder.
fn default_output(grammar: &Path) -> PathBuf {
    let stem = grammar.file_stem().filter(|_| !is_standard_stream(grammar));
    let mut name = stem.unwrap_or("model".as_ref()).to_owned();
    name.push(".obj");
    name.into()
}
