//! `lsc derive`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::input::{self, is_standard_stream};
use super::run_flags::RunFlags;
use super::stats::Stats;
use super::{Failure, terminal};
use crate::formats::Outputs;
use crate::model::Format;
use crate::source::Files;
use crate::vm::Printer;
use crate::{Derivation, Grammar, Options, Picture};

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
    /// Where to write: .obj .ply .glb .svg .png .gif .str, or - to print the string
    #[arg(short, long = "output", value_name = "OUT", value_parser = output_path)]
    outputs: Vec<PathBuf>,
    /// Give the string as it is after the homomorphism
    #[arg(long)]
    interpreted: bool,
    /// Print counts, bounds and times as JSON
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    run: RunFlags,
}

fn output_path(text: &str) -> Result<PathBuf, String> {
    let path = Path::new(text);
    if is_standard_stream(path) { Ok(path.into()) } else { Format::of(path).map(|_| path.into()) }
}

impl Derive {
    pub fn run(self) -> Result<(), Failure> {
        self.run.start_threads()?;
        let path = input::choose(self.file.as_deref())?;
        let mut options = self.run.options();
        if self.stats || self.outputs.iter().any(|output| is_standard_stream(output)) {
            options.controls.printer = Printer::Stderr;
        }
        terminal::clean_up_on_interrupt();
        self.once(&path, &options, options.files())
    }

    /// `files` records what the run reads.
    fn once(&self, path: &Path, options: &Options, files: Arc<Files>) -> Result<(), Failure> {
        let mut stats = Stats::default();
        let source = input::read(path, &files)?;
        let grammar = stats.time("compile", || Grammar::from_source(source, options, files))?;
        terminal::show(&grammar.remarks, &grammar.sources);
        let mut derivation = stats.time("derive", || grammar.derive())?;

        let default = (self.outputs.is_empty() && !self.stats).then(|| default_output(path));
        let paths = default.as_ref().map_or(&self.outputs[..], std::slice::from_ref);
        self.write(paths, &mut derivation, &grammar.files, &mut stats)?;
        let measure = self.stats.then(|| {
            stats.time("interpret", || derivation.interpret())?;
            stats.time("turtle", || derivation.measure())
        });
        let measure = measure.transpose()?;
        terminal::show(&derivation.take_remarks(), &grammar.sources);
        if let Some(path) = default {
            terminal::say(&format!("wrote {}\n", path.display()));
        }
        measure.map_or(Ok(()), |measure| {
            terminal::print(|out| writeln!(out, "{}", stats.json(&derivation, measure)))
        })
    }

    /// Either all the files appear, or none does.
    fn write(
        &self,
        paths: &[PathBuf],
        derivation: &mut Derivation,
        files: &Files,
        stats: &mut Stats,
    ) -> Result<(), Failure> {
        let is_string =
            |path: &&PathBuf| is_standard_stream(path) || Format::of(path) == Ok(Format::String);
        let (strings, drawings): (Vec<_>, Vec<_>) = paths.iter().partition(is_string);
        if self.interpreted || !drawings.is_empty() {
            stats.time("interpret", || derivation.interpret())?;
        }
        let mut outputs = Outputs::new(files);
        if !drawings.is_empty() {
            let scene = stats.time("turtle", || derivation.scene())?;
            for path in drawings {
                stats.time("write", || scene.stage(path, &Picture::default(), &mut outputs))?;
            }
        }
        for path in strings {
            let write =
                |out: &mut dyn std::io::Write| derivation.write_string(self.interpreted, out);
            stats.time("write", || match is_standard_stream(path) {
                true => terminal::print(write),
                false => Ok(outputs.write(path, write)?),
            })?;
        }
        Ok(stats.time("write", || outputs.commit())?)
    }
}

/// `<stem>.obj`, in the working folder.
fn default_output(grammar: &Path) -> PathBuf {
    let stem = grammar.file_stem().filter(|_| !is_standard_stream(grammar));
    let mut name = stem.unwrap_or("model".as_ref()).to_owned();
    name.push(".obj");
    name.into()
}
