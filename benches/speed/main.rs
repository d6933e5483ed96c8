//! The VM beside a loop written by hand, growth to over 100 million modules, and start-up.

mod by_hand;
#[path = "../common/mod.rs"]
mod common;

use std::process::{Command, Stdio};

use common::{arguments, bundled, median, median_seconds};
use lsc::{Grammar, Options};

/// Each is 10 times as long with `size` 10 as with 1, and then has over 100 million modules.
const GROWING: [(&str, &str); 4] = [
    (
        "context-free",
        "derivation length: 10\nAxiom: for (i in 0..size * 36) { [X] }\nX --> F[+X][-X]/X",
    ),
    (
        "parametric",
        "derivation length: 16\nAxiom: for (i in 0..size * 27) { [A(1)] }\n\
         A(l) --> F(l)[+(30)A(l * 0.7)]/(90)A(l * 0.9)\nF(l) --> F(l * 1.1)",
    ),
    (
        "context-sensitive",
        "derivation length: 16\nignore: + /\nAxiom: for (i in 0..size * 24) { [I(1)A] }\nA --> I(0)[+A]/A F\n\
         I(v) > [I(a)=]I(b) --> I(a + b)\nI(p) < I(v) --> I(p)",
    ),
    (
        "deep branching",
        "derivation length: 3\nAxiom: for (i in 0..size * 1050000) { [S(1) } for (i in 0..size * 1050000) { ]S(2) }\n\
         S(p) < S(v) > [S(w)=]S(x) --> S(p + w + x)F+F-FF\nS(v) --> S(v)",
    ),
];

fn main() {
    match &arguments()[..] {
        [case, size] => grow(case, size),
        _ => {
            beside_the_hand_written_loop();
            growth();
            start_up();
        }
    }
}

fn beside_the_hand_written_loop() {
    const STEPS: usize = 20;
    let grammar = Grammar::compile(by_hand::GRAMMAR, &Options::new().steps(STEPS)).unwrap();
    let modules = by_hand::derive(STEPS);
    assert_eq!(grammar.derive().unwrap().modules(), modules);
    let limit = median_seconds(7, || by_hand::derive(STEPS));
    println!("{modules} modules by a plain Rust loop: {:.0} ms", limit * 1e3);
    for threads in [1, rayon::current_num_threads()] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let seconds = median_seconds(7, || pool.install(|| grammar.derive().unwrap().modules()));
        println!(
            "  by the VM on {threads} threads: {:.0} ms, {:.2} times as long",
            seconds * 1e3,
            seconds / limit
        );
    }
}

/// Runs in a process of its own, so that the peak of memory is this case's. Prints three figures.
fn grow(case: &str, size: &str) {
    let (_, text) = GROWING.iter().find(|(name, _)| *name == case).unwrap();
    let grammar =
        Grammar::compile(&format!("param size = {size}\n{text}"), &Options::new()).unwrap();
    let mut modules = 0;
    let seconds = median_seconds(1, || modules = grammar.derive().unwrap().modules());
    println!("{modules} {seconds} {}", peak_megabytes().unwrap_or(f64::NAN));
}

/// Only Linux tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

fn growth() {
    for (case, _) in GROWING {
        let figures = |size| {
            let run = |_| -> Vec<f64> {
                let output = Command::new(std::env::current_exe().unwrap())
                    .args([case, size])
                    .output()
                    .unwrap();
                assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
                String::from_utf8_lossy(&output.stdout)
                    .split_whitespace()
                    .map(|f| f.parse().unwrap())
                    .collect()
            };
            let runs: Vec<_> = (0..5).map(run).collect();
            [0, 1, 2].map(|figure| median(runs.iter().map(|run| run[figure]).collect()))
        };
        let (small, large) = (figures("1"), figures("10"));
        let [modules, time, memory] = [0, 1, 2].map(|figure| large[figure] / small[figure]);
        println!(
            "{case}: {:.0} million modules in {:.2} s and {:.0} MB; \
             {modules:.1} times the modules take {time:.1} times the time and {memory:.1} times the memory",
            large[0] / 1e6,
            large[1],
            large[2],
        );
    }
}

fn start_up() {
    let seconds = |arguments: &[&std::ffi::OsStr]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lsc"));
        command.args(arguments).stdout(Stdio::null());
        median_seconds(31, || assert!(command.status().unwrap().success()))
    };
    let idle = seconds(&["--version".as_ref()]);
    for name in ["koch", "ting", "town", "pailou"] {
        let check = seconds(&["check".as_ref(), bundled(name).as_os_str()]);
        println!(
            "lsc check {name}.lsys: {:.1} ms, {:.1} times lsc --version",
            check * 1e3,
            check / idle
        );
    }
}
