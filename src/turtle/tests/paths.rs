//! The quick loop and the parallel walk give what the general path gives, to the bit.

use std::fmt::Debug;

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
    "?P(0,0,0)",
    "?U(0,0,0)",
    "{.F(1)+(70)g(1)f(0.5)[-F.]&G(1)?H(0,0,0).}",
];

/// What outlasts a module, but not its branch.
const LASTING: &[&str] = &[
    "{.f[+f.]-f}",
    "@Gs",
    "@Gc",
    "f@Gc(1)",
    "f@Gc(2)",
    "@Ge(2)",
    "@R(1,2,3)",
    "@Gr(20,1)",
    "@J",
    "F",
    "F",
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

/// What each of the three sinks holds after a walk, and the warnings. Numbers are printed in the
/// digits that tell their bits apart, -0 from 0 too.
fn findings(model: &Model, dispatch: &Dispatch, threads: usize) -> Vec<String> {
    fn walk<S: Sink>(
        walker: &Walker,
        word: &Word,
        sink: S,
        threads: usize,
    ) -> (S, impl Debug + use<S>) {
        if threads == 1 {
            return walker.clone().walk(word, sink).unwrap();
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(move || parallel::walk(walker, word, &sink)).expect("the string is cut")
    }
    let mut assets = model.turtle().assets();
    let (walker, word) = (&Walker::new(dispatch, assets.clone()), &model.word);
    let (bounds, warnings) = walk(walker, word, BoundsSink::new(&model.setup), threads);
    let keep = |query: &Query| Some(query.clone());
    let queries = walk(walker, word, QuerySink::new(&keep), threads).0.into_kept();
    let (scene, _) = walk(walker, word, SceneSink::new(&model.setup), threads);
    let size = |sink: &BoundsSink| (sink.bounds(), sink.triangles());
    let sizes = [size(&bounds), size(scene.bounds())];
    let scene = scene.into_scene(&mut assets);
    assert_eq!(sizes[0], sizes[1]);
    assert_eq!(
        sizes[0].1,
        scene.items.iter().map(|item| scene.size_of(item).1 as u64).sum::<u64>()
    );
    [&sizes as &dyn Debug, &warnings, &queries, &scene].map(|it| format!("{it:?}")).into()
}

#[track_caller]
fn assert_agrees_with_the_general_path(model: &Model, threads: usize, seed: u64) {
    let dispatch = || model.turtle().dispatch();
    let wanted = findings(model, &dispatch().without_quick_loop(), 1);
    let found = findings(model, &dispatch(), threads);
    for (index, name) in ["sizes", "warnings", "queries", "scenes"].into_iter().enumerate() {
        assert!(found[index] == wanted[index], "the {name} of seed {seed} differ");
    }
}

#[test]
fn the_quick_loop_agrees() {
    for seed in 0..60 {
        let modules = if seed < 30 { PLAIN.to_vec() } else { [PLAIN, FAR_REACHING].concat() };
        let model = random_model(seed, &modules, 100);
        model.scene();
        assert_agrees_with_the_general_path(&model, 1, seed);
    }
}

#[test]
fn the_parallel_walk_agrees() {
    let mixed = [PLAIN, LASTING].concat();
    let limbs = ["F", "F(0.7)", "+", "^(71.5)", "#(2)", "@!(5)", ";", "F", "-(33)", "F(0)"];
    for (seed, threads, modules) in
        [(1, 2, &mixed[..]), (2, 3, PLAIN), (3, 3, &mixed), (6, 2, &limbs)]
    {
        assert_agrees_with_the_general_path(&random_model(seed, modules, 200_000), threads, seed);
    }
}

#[test]
fn a_polygon_around_many_branches_is_drawn_whole() {
    let model = Model::new(&format!("{{.{}}}", "[+g.]-(0.001)g".repeat(20_000)), "");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let scene = pool.install(|| model.turtle().draw(&model.word)).unwrap();
    assert_eq!((scene.items.len(), scene.points.len()), (1, 20_001));
}

#[test]
fn a_query_has_the_turtles_whole_state_and_its_own_place() {
    let model = Model::new("F(2)@D(3)#(0.5)+(90)?E(7,8)?P(0,0)", "");
    let queries = model.turtle().queries(&model.word, |query| Some(query.clone())).unwrap();
    let wanted = Query {
        command: Command::QueryEnvironment,
        symbols: 5..7,
        values: 4..6,
        position: Vec3::Y * 2.0,
        heading: Vec3::NEG_X,
        left: Vec3::NEG_Y,
        up: Vec3::NEG_Z,
        width: 1.5,
        scale: 3.0,
    };
    assert_eq!((&queries[0], queries.len()), (&wanted, 2));
}
