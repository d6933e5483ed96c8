//! The flags of every command that runs a grammar.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::Failure;
use crate::Options;
use crate::limits::Limits;
use crate::model::Steps;

const MAX_THREADS: i64 = 1024;

#[derive(Args, Clone)]
pub(super) struct RunFlags {
    /// How many steps to take, in place of `derivation length`; 7.5 is halfway from 7 to 8
    #[arg(long, value_name = "N")]
    steps: Option<Steps>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Values saved from `lsc view`; -D, --seed and --steps overrule them
    #[arg(long, value_name = "FILE")]
    params: Option<PathBuf>,
    #[command(flatten)]
    grammar: GrammarFlags,
    /// Let the grammar write files
    #[arg(long)]
    allow_write: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
    #[command(flatten)]
    limits: LimitFlags,
}

/// The flags that bear on how a grammar compiles.
#[derive(Args, Clone)]
pub(super) struct GrammarFlags {
    /// Set a `param` or override a `#define`; a vector is x,y,z
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = name_and_value)]
    defines: Vec<(String, String)>,
    /// A cpfg view file
    #[arg(long, value_name = "FILE.v")]
    view: Option<PathBuf>,
    /// A cpfg colour map or material file; repeat it for further maps
    #[arg(long, value_name = "FILE")]
    colors: Vec<PathBuf>,
    /// A cpfg communication file, which names the environment that answers `?E`
    #[arg(long, value_name = "FILE.e")]
    environment: Option<PathBuf>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// The most modules in the string
    #[arg(long, value_name = "N", default_value_t = Limits::default().modules)]
    max_modules: usize,
    /// The most megabytes in the string, and in a run's meshes and lists
    #[arg(long, value_name = "MB", default_value_t = Limits::default().memory >> 20)]
    max_memory: usize,
    /// The most loop iterations and calls in one rule or block
    #[arg(long, value_name = "N", default_value_t = Limits::default().iterations)]
    max_iterations: u64,
    /// The most triangles in a scene or a mesh
    #[arg(long, value_name = "N", default_value_t = Limits::default().triangles)]
    max_triangles: u64,
    /// The most pixels in a picture, written or read
    #[arg(long, value_name = "N", default_value_t = Limits::default().pixels)]
    max_pixels: u64,
}

fn name_and_value(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = parts.ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

impl GrammarFlags {
    pub fn options(&self) -> Options {
        let Self { view, colors, environment, .. } = self.clone();
        let options = Options { view, colors, environment, ..Options::new() };
        self.defines.iter().fold(options, |options, (name, value)| options.define(name, value))
    }
}

impl RunFlags {
    pub fn options(&self) -> Options {
        let mut options = self.grammar.options();
        options.steps = self.steps;
        options.controls.seed = self.seed;
        options.params.clone_from(&self.params);
        options.allow_write = self.allow_write;
        options.limits = Limits {
            modules: self.limits.max_modules,
            memory: self.limits.max_memory.saturating_mul(1 << 20),
            iterations: self.limits.max_iterations,
            triangles: self.limits.max_triangles,
            pixels: self.limits.max_pixels,
            ..Limits::default()
        };
        options
    }

    /// Call it once, before any work.
    pub fn start_threads(&self) -> Result<(), Failure> {
        let Some(threads) = self.threads else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))
    }
}
