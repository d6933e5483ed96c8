//! The rules of erosion, each on the simplest shape that shows it.

use glam::{DVec3, Vec3};

use super::law::MAX_LOSS;
use super::stone::MAX_STONE_PARTS;
use super::*;
use crate::geometry::Texture;
use crate::geometry::specimens::{cube, joined, moved, sheet, sphere};

const USUAL: Losses =
    Losses { flat: 0.04, medium: 0.25, edge: 0.8, ambient: 0.3, dust: 0.1, hardness: 1.0 };
/// Large, so that few samples resolve what it does.
const UNIT: f64 = 0.02;

fn plain(hardness: f32) -> Arc<Stone> {
    patterned(Pattern::Plain(Losses { hardness, ..USUAL }.law(), None), vec![])
}

fn patterned(pattern: Pattern, parts: Vec<Arc<Stone>>) -> Arc<Stone> {
    Arc::new(Stone::new(pattern, parts).unwrap())
}

fn start(mesh: &Mesh, stone: &Stone, samples: usize, unit: f64) -> Weathering {
    Weathering::new(&DisplacementMap::encode(mesh, samples, 0.01).unwrap(), stone, unit).unwrap()
}

/// With the wind coming from +z.
fn after(mut state: Weathering, steps: usize) -> Weathering {
    (0..steps).for_each(|_| state.step(DVec3::NEG_Z));
    state
}

fn eroded(mesh: &Mesh, stone: &Stone, steps: usize) -> Weathering {
    after(start(mesh, stone, 4000, UNIT), steps)
}

/// How far the sample that started nearest to a point has sunk, in erosion units.
fn sunk(state: &Weathering, point: [f32; 3]) -> f32 {
    let Invariants { map, start, unit, .. } = &*state.invariants;
    let distance = |&sample: &usize| start[sample].distance(map.frame.to_unit(point.into()).into());
    let nearest = (0..start.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    state.worn[nearest.unwrap()] / unit
}

#[track_caller]
fn assert_near(value: f32, expected: f32, share: f32) {
    assert!((value - expected).abs() <= share * expected.abs(), "{value}, expected {expected}");
}

#[test]
fn the_law_passes_through_the_three_losses_and_rises_between() {
    let law = USUAL.law();
    assert_near(law.loss(0.0, 0.0), USUAL.flat, 1e-5);
    assert_near(law.loss(0.5, 0.5), USUAL.medium, 1e-5);
    assert_near(law.loss(1.0, 1.0), USUAL.edge, 1e-5);
    assert_near(law.loss(1.0, -1.0), -USUAL.dust, 1e-5);
    assert!((-10..=10).map(|tenth| law.loss(0.4, tenth as f32 / 10.0)).is_sorted_by(|a, b| a < b));
}

#[test]
fn values_out_of_range_are_corrected_with_a_warning() {
    let correct = |losses: Losses| {
        let mut warnings = Vec::new();
        (losses.corrected(|warning| warnings.push(warning)), warnings)
    };
    assert_eq!(correct(USUAL), (USUAL, vec![]));
    assert!(correct(Losses { edge: MAX_LOSS, ..USUAL }).1.is_empty());
    for (name, losses) in [
        ("ambient", Losses { ambient: 0.05, ..USUAL }),
        ("medium", Losses { medium: 0.1, ..USUAL }),
        ("medium", Losses { medium: 0.5, ..USUAL }),
        ("edge", Losses { edge: 0.04, ..USUAL }),
        ("edge", Losses { edge: MAX_LOSS + 0.01, ..USUAL }),
        ("flat", Losses { flat: f32::NAN, ..USUAL }),
        ("flat", Losses { flat: f32::INFINITY, ..USUAL }),
        ("dust", Losses { dust: -1.0, ..USUAL }),
        ("hardness", Losses { hardness: 0.0, ..USUAL }),
    ] {
        let (used, warnings) = correct(losses);
        assert!(warnings[0].starts_with(&format!("`{name}` is")), "{warnings:?}");
        assert!(used.ambient > used.flat / (used.edge - used.flat));
        let losses = [0.0, 0.5, 1.0].map(|curvature| used.law().loss(1.0, curvature));
        assert!(losses.is_sorted_by(|a, b| *a <= b * 1.001) && losses[2] <= MAX_LOSS * 1.001);
    }
}

#[test]
fn flat_ground_loses_the_ambient_wind_plus_the_cosine() {
    let ground = start(&sheet(1), &plain(1.0), 500, UNIT);
    for (wind, cosine) in
        [([0.0, 0.0, -7.0], 1.0), ([0.8, 0.0, -0.6], 0.6), ([0.0, 0.6, 0.8], 0.0), ([0.0; 3], 0.0)]
    {
        let mut state = ground.clone();
        state.step(wind.into());
        assert_near(sunk(&state, [0.0; 3]), (0.3 + cosine) * 0.04 / 0.3, 1e-3);
    }
}

#[test]
fn a_ball_wears_by_its_mean_curvature() {
    let state = after(start(&sphere(40), &plain(1.0), 3000, 0.05), 1);
    assert_near(sunk(&state, [0.0, 0.0, -1.0]), USUAL.law().loss(0.0, 0.5), 0.1);
    assert_near(sunk(&state, [0.0, 0.0, 1.0]), USUAL.law().loss(1.0, 0.5), 0.1);
}

#[test]
fn corners_wear_before_edges_and_edges_before_faces() {
    let state = eroded(&cube(1), &plain(1.0), 10);
    let places = [[0.0, 0.0, -1.0], [0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0; 3]];
    assert!(places.map(|place| sunk(&state, place)).is_sorted_by(|a, b| 1.2 * a < *b));
    assert!(state.surface().is_closed());
}

#[test]
fn a_hollow_gains() {
    let dented = moved(sheet(30), |p| p.with_z(-0.3 * libm::expf(-12.0 * p.length_squared())));
    let state = eroded(&dented, &plain(1.0), 3);
    assert!(sunk(&state, [0.0, 0.0, -0.3]) < -0.1 && sunk(&state, [0.8, 0.8, 0.0]) > 0.0);
}

#[test]
fn what_lies_behind_another_part_is_sheltered() {
    let scene = joined(&[sheet(1), moved(sheet(1), |p| 0.4 * p + Vec3::new(0.5, 0.5, 0.7))]);
    let mut state = after(start(&scene, &plain(1.0), 4000, 0.005), 1);
    assert_near(sunk(&state, [0.5, 0.5, 0.0]), 0.04, 0.01);
    assert_near(sunk(&state, [-0.5, -0.5, 0.0]), 0.04 * 1.3 / 0.3, 0.01);
    state.step(DVec3::new(-1.0, -1.0, -0.7));
    assert_near(sunk(&state, [-0.5, -0.5, 0.0]), 0.04 * 1.3 / 0.3 + 0.04, 0.02);
}

/// Black where x < 0.
fn half_black(mapping: Mapping) -> Arc<Stone> {
    let image = Texture { width: 2, height: 1, pixels: vec![[0, 0, 0, 255], [255; 4]] };
    patterned(Pattern::ByImage(image, mapping), vec![plain(100.0), plain(1.0)])
}

#[test]
fn losses_are_low_passed() {
    let state = after(start(&sheet(1), &half_black(Mapping::Front), 4000, 0.05), 1);
    let across = [-0.6, -0.08, 0.08, 0.6].map(|x| sunk(&state, [x, 0.3, 0.0]));
    assert!(across.is_sorted_by(|a, b| a + 0.01 < *b), "{across:?}");
}

#[test]
fn hard_parts_come_to_stand_proud_by_image_material_and_strata() {
    let mut slab = sheet(2);
    slab.uvs = slab.positions.iter().map(|p| p.truncate() * 0.49 + 0.5).collect();
    slab.materials = ["letters", "ground"]
        .map(|name| Material { name: name.into(), ..Material::default() })
        .into();
    slab.face_materials = vec![0, 0, 1, 1, 0, 0, 1, 1];
    let beds = Pattern::Strata { tops: vec![50.0, 100.0], up: DVec3::X, waviness: 2.0, seed: 0 };
    for stone in [
        half_black(Mapping::Uv),
        half_black(Mapping::Front),
        patterned(Pattern::ByMaterial(vec!["letters".into()]), vec![plain(100.0), plain(1.0)]),
        patterned(beds, vec![plain(1.0), plain(100.0)]),
    ] {
        let state = after(start(&slab, &stone, 1000, UNIT), 10);
        assert!(
            sunk(&state, [0.5, 0.0, 0.0]) > 1.5 && sunk(&state, [-0.5, 0.0, 0.0]) < 0.05,
            "{stone:?}"
        );
    }
}

#[test]
fn mottling_covers_its_share_and_shows_its_colours() {
    let colored = |color| patterned(Pattern::Plain(USUAL.law(), Some(color)), vec![]);
    for amount in [0.0, 0.25, 0.5, 1.0] {
        let stone = patterned(
            Pattern::Mottled { size: 4.0, amount, seed: 1 },
            vec![colored(Vec3::ZERO), colored(Vec3::ONE)],
        );
        let colors = eroded(&sheet(1), &stone, 0).surface().colors;
        assert_near(
            colors.iter().map(|color| color.x).sum::<f32>() / colors.len() as f32,
            amount,
            0.12,
        );
    }
}

#[test]
fn a_pattern_that_the_mesh_cannot_carry_is_refused() {
    let map = DisplacementMap::encode(&cube(1), 100, 0.01).unwrap();
    let error = |stone: Arc<Stone>| Weathering::new(&map, &stone, UNIT).unwrap_err().to_string();
    assert!(error(half_black(Mapping::Uv)).contains("no texture coordinates"));
    let named = patterned(Pattern::ByMaterial(vec!["gold".into()]), vec![plain(1.0), plain(1.0)]);
    assert_eq!(error(named), "the mesh has no material \"gold\"; it has none");
}

#[test]
fn nesting_is_limited() {
    let wrap = |stone| Stone::new(Pattern::ByMaterial(vec![]), vec![stone]).map(Arc::new);
    let deepest = (1..MAX_STONE_PARTS).try_fold(plain(1.0), |stone, _| wrap(stone)).unwrap();
    assert!(wrap(deepest).is_err());
}

#[test]
fn results_depend_on_neither_units_nor_much_on_resolution() {
    let lost = |scale: f64, cells: u32, samples: usize| {
        let block = moved(cube(cells), |p| p * scale as f32);
        let state = after(start(&block, &plain(1.0), samples, UNIT * scale), 10);
        (8.0 - state.surface().volume() / (scale * scale * scale)) as f32
    };
    let usual = lost(1.0, 1, 5000);
    assert_near(lost(1e-12, 1, 5000), usual, 0.005);
    assert_near(lost(3e14, 1, 5000), usual, 0.005);
    assert_near(lost(1.0, 9, 5000), usual, 0.03);
    assert_near(lost(1.0, 1, 20000), usual, 0.08);
}

#[test]
fn the_eroded_map_rebuilds_the_eroded_surface() {
    let state = eroded(&sphere(6), &plain(1.0), 5);
    let map = state.map();
    assert!(map.largest_error(&state.surface()).unwrap() < 1e-4);
    assert!(map.depths.iter().all(|&depth| depth >= 0.0));
}

#[test]
fn long_erosion_of_awkward_meshes_leaves_no_spike_and_wears_nothing_through() {
    let mut open = cube(2);
    open.triangles.truncate(40);
    let plate = moved(cube(1), |p| p * Vec3::new(1.0, 1.0, 0.02));
    let rod = moved(cube(1), |p| p * Vec3::new(0.03, 1.0, 0.03));
    let two_sided = joined(&[sheet(2), moved(sheet(2), |p| p * Vec3::new(-1.0, 1.0, 1.0))]);
    let overlapping = joined(&[cube(1), moved(sphere(4), |p| p + 0.7)]);
    for (index, mesh) in [open, plate, rod, two_sided, overlapping].iter().enumerate() {
        let first = start(mesh, &plain(0.1), 1000, UNIT);
        let (before, now) = (first.surface(), after(first, 20).surface());
        let sides = now.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        for [a, b] in sides.map(|side| side.map(|vertex| vertex as usize)) {
            let length = |mesh: &Mesh| mesh.positions[a].distance(mesh.positions[b]);
            assert!(length(&now) < 2.0 * length(&before) + 0.02, "mesh {index}");
        }
        assert!(now.volume() >= 0.05 * before.volume() - 1e-3, "mesh {index}");
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| after(start(&sphere(8), &plain(1.0), 10_000, UNIT), 2).surface())
    };
    assert!(run(1) == run(3));
}
