//! The quick loop and the parallel walk give what the general path gives, to the bit.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::*;

const PLAIN: &[&str] = &[
    "F",
    "F(0.7)",
    "F(0)",
    "f(0.3)",
    "g",
    "+",
    "-(33)",
    "&",
    "^(71.5)",
    "/",
    "\\(137.5)",
    "|",
    "!(0.4)",
    "#(2)",
    "!(-1)",
    "#",
    "A(1,2)",
    ";",
    "@O(3)",
    "@!(5)",
    "@D(0.9)",
    "@c",
];

const FAR_REACHING: &[&str] = &[
    "{",
    "}",
    ".",
    "@Gs",
    "@Gc",
    "@Ge(2)",
    "{(2)",
    "{(3)",
    "}(3)",
    "@R(1,2,3)",
    "_(0.1)",
    "@Gr(20,1)",
];

/// A random tree whose branches hold about `size` modules in all.
fn tree(random: &mut ChaCha8Rng, modules: &[&str], size: usize, out: &mut String) {
    for _ in 0..3 {
        out.extend((0..3).map(|_| modules[random.next_u32() as usize % modules.len()]));
        if size > 20 {
            out.push('[');
            tree(random, modules, size / 3, out);
            out.push(']');
        }
    }
}

fn random_model(seed: u64, modules: &[&str], size: usize) -> Model {
    let mut string = String::new();
    tree(&mut ChaCha8Rng::seed_from_u64(seed), modules, size, &mut string);
    let mut model = Model::new(&string, ["", CYLINDERS][seed as usize % 2]);
    if seed.is_multiple_of(3) {
        model.setup = Setup::new(Dialect::Lsys);
    }
    model
}

fn careful_measure(model: &Model) -> Measure {
    let careful = Dispatch::new(&model.alphabet, &model.setup).careful();
    let extent =
        model.turtle().walk(&model.word, &careful, Purpose::Measure).unwrap().canvas.extent;
    Measure { bounds: extent.bounds().unwrap(), triangles: extent.triangles }
}

#[test]
fn the_quick_loop_agrees() {
    for seed in 0..60 {
        let modules = if seed < 30 { PLAIN.to_vec() } else { [PLAIN, FAR_REACHING].concat() };
        let model = random_model(seed, &modules, 100);
        assert_eq!(model.scene().bounds, careful_measure(&model).bounds, "seed {seed}");
    }
}

#[test]
fn the_parallel_walk_agrees() {
    for (seed, threads) in [(1, 2), (3, 3)] {
        let model = random_model(seed, PLAIN, 600_000);
        let dispatch = Dispatch::new(&model.alphabet, &model.setup);
        let walker = Walker::new(model.turtle(), &dispatch, Purpose::Measure);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let extent = pool.install(|| parallel::measure(&walker, &model.word)).unwrap();
        let measure = Measure { bounds: extent.bounds().unwrap(), triangles: extent.triangles };
        assert_eq!(measure, careful_measure(&model));
    }
}
