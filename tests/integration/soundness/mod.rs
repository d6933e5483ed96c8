//! What the checker accepts runs without a panic, and gives one answer.
//!
//! The run is seeded and short. For a longer one: `GRAMMARS=20000 cargo test soundness`.

mod generator;

use std::panic::{AssertUnwindSafe, catch_unwind};

use generator::{Generator, Sample};
use lsc::{Error, Grammar, Options};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::common::folder_with;

#[derive(Debug, PartialEq)]
enum Answer {
    Refused,
    /// The first line of the error.
    Failed(String),
    /// The string, the interpreted string, and a mesh file.
    Made(String, String, Vec<u8>),
}

fn text(sample: &Sample, extra: &str) -> String {
    format!("{extra}\n{}\n{}", sample.declarations.join("\n"), sample.rules)
}

fn answer(sample: &Sample, extra: &str, threads: &ThreadPool) -> Answer {
    let main = text(sample, extra);
    let folder = folder_with(&[("main.lsys", &main), ("library.lsys", &sample.library)]);
    let options = Options::new().max_modules(1_000_000).max_triangles(300_000);
    let Ok(grammar) = Grammar::load(folder.path().join("main.lsys"), &options) else {
        return Answer::Refused;
    };
    let run = || -> Result<Answer, Error> {
        let mut derivation = grammar.derive()?;
        let (string, interpreted) = (derivation.string(), derivation.interpreted_string()?);
        let path = folder.path().join("model.glb");
        if !sample.is_long {
            derivation.scene()?.write(&path)?;
        }
        Ok(Answer::Made(string, interpreted, std::fs::read(path).unwrap_or_default()))
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| threads.install(run)));
    let outcome = outcome.unwrap_or_else(|_| panic!("{main}\n// library\n{}", sample.library));
    outcome.unwrap_or_else(|error| {
        let shown = error.to_string().replace(&folder.path().display().to_string(), "");
        Answer::Failed(shown.lines().find(|line| line.starts_with("error")).unwrap().to_owned())
    })
}

#[test]
fn accepted_grammars_give_one_answer_whatever_the_threads_globals_and_asserts() {
    let count = std::env::var("GRAMMARS").map_or(120, |count| count.parse().unwrap());
    let [one, three] = [1, 3].map(|n| ThreadPoolBuilder::new().num_threads(n).build().unwrap());
    let (mut made, mut long, mut refused) = (0, 0, 0);
    for seed in 0..count {
        let sample = Generator::sample(seed);
        let plain = answer(&sample, "", &one);
        let compare = |extra: &str, threads| {
            let (other, text) = (answer(&sample, extra, threads), text(&sample, extra));
            let cut = |answer: &Answer| format!("{answer:?}").chars().take(300).collect::<String>();
            let (library, both) = (&sample.library, [&plain, &other].map(cut).join("\n"));
            assert!(other == plain, "seed {seed}:\n{text}\n// library\n{library}\n{both}");
        };
        refused += u64::from(plain == Answer::Refused);
        compare("", &three);
        if matches!(plain, Answer::Made(..)) {
            (made, long) = (made + 1, long + u64::from(sample.is_long));
            compare("Start: { unused = 0; idle = [1]; }", &one);
            // An assert makes a constant run that nothing else needs, and that one may fail.
            let truth = &sample.truths[seed as usize % sample.truths.len()];
            let assert = format!("assert {truth}, \"untrue\"");
            match answer(&sample, &assert, &one) {
                Answer::Failed(error) => assert!(!error.contains("untrue"), "seed {seed}"),
                Answer::Refused => {}
                Answer::Made(..) => compare(&assert, &one),
            }
        }
    }
    assert!(made > count / 3 && long > count / 40, "only {made} ran, {long} of them long");
    assert!(refused > 0 && refused < count / 3, "{refused} were refused");
}
