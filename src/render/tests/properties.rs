//! What must hold of any picture, whatever its look.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::limits::Limits;
use crate::render::patch::CAPACITY;
use crate::render::stage::{MAX_PIECES, WIDEST_LINE, check_room};
use crate::render::visibility::TRANSLUCENT_LAYERS;
use crate::render::{Extent, Style};
use crate::scene::Light;

const STYLES: [Style; 3] = [Style::Shaded, Style::Toon, Style::Ink];

/// The pixel that shows a point of a scene that is `on_a_grid`.
fn pixel(image: &Texture, x: f32, y: f32) -> [u8; 4] {
    let at = (vec2(x, -y) + 1.0) / 2.0 * image.width as f32;
    image.pixels[at.y as usize * image.width as usize + at.x as usize]
}

fn clear(side: u32) -> Picture {
    Picture { transparent: true, ground: Some(false), ..square(side) }
}

/// The area that is covered, in pixels.
fn coverage(image: &Texture) -> f32 {
    image.pixels.iter().map(|pixel| f32::from(pixel[3]) / 255.0).sum()
}

fn covered_box(image: &Texture) -> Bounds {
    let covered = (0..).zip(&image.pixels).filter(|(_, pixel)| pixel[3] > 0);
    Bounds::of(covered.map(|(i, _)| vec3((i % image.width) as f32, (i / image.width) as f32, 0.0)))
}

fn whole_card(z: f32) -> Mesh {
    card(Vec2::NEG_ONE, Vec2::ONE, z)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn a_triangle_covers_its_area(corners in prop::array::uniform6(-1.0_f32..1.0)) {
        let positions = corners.chunks(2).map(|xy| vec3(xy[0], xy[1], 0.0)).collect();
        let mesh = Mesh::new(positions, vec![[0, 1, 2]]);
        let area = mesh.area() as f32 * 24.0 * 24.0;
        let image = draw(&Scene::default().with_mesh(mesh, painted(RED)).on_a_grid(), &clear(48));
        prop_assert!((coverage(&image) - area).abs() < 2.0 + 0.01 * area);
    }

    #[test]
    fn a_closed_surface_hides_what_it_holds(azimuth in 0.0_f32..360.0, elevation in -90.0_f32..90.0) {
        let mut scene = Scene::default()
            .with_mesh(ball(Vec3::ZERO, 1.0), painted(BLUE))
            .with_mesh(ball(Vec3::ZERO, 0.95), painted(RED));
        scene.view.unlit = true;
        let picture = Picture { azimuth: Some(azimuth), elevation: Some(elevation), ..clear(40) };
        let image = draw(&scene, &picture);
        prop_assert!(image.pixels.iter().all(|pixel| pixel[0] == 0));
        prop_assert!(image.pixels[20 * 40..][5..35].iter().all(|pixel| *pixel == [0, 0, 255, 255]));
    }

    #[test]
    fn a_model_is_framed_whole_and_large(half in prop::array::uniform3(0.1_f32..9.0), azimuth in 0.0_f32..360.0) {
        let mut scene = Scene::default().with_mesh(block(Vec3::splat(50.0), half.into()), painted(RED));
        scene.view.unlit = true;
        let Bounds { min, max } = covered_box(&draw(&scene, &Picture { azimuth: Some(azimuth), ..clear(50) }));
        prop_assert!(min.x.min(min.y) >= 1.0 && max.max_element() <= 48.0);
        prop_assert!((max - min).max_element() >= 41.0);
    }
}

#[test]
fn the_nearer_surface_shows_and_of_two_in_one_plane_the_later() {
    for (first, second, shown) in [(0.5, 0.0, 0), (0.0, 0.5, 2), (0.3, 0.3, 2)] {
        let scene = Scene::default()
            .with_mesh(card(Vec2::splat(-1.7), Vec2::splat(1.3), first), painted(RED))
            .with_mesh(whole_card(second), painted(BLUE));
        assert!(
            draw(&scene.on_a_grid(), &square(16)).pixels.iter().all(|pixel| pixel[shown] == 255)
        );
    }
}

#[test]
fn the_scale_and_place_of_a_scene_do_not_matter() {
    let usual = draw(&still_life(1.0, Vec3::ZERO), &square(64));
    for (scale, shift) in [(1e-20, 0.0), (1e20, 0.0), (1.0, 500.0)] {
        let image = draw(&still_life(scale, Vec3::splat(shift)), &square(64));
        let share = difference(&usual, &image);
        assert!(share < 0.01, "{share} differs at {scale}, {shift}");
    }
}

#[test]
fn the_number_of_threads_does_not_matter() {
    let scene = still_life(1.0, Vec3::ZERO);
    for style in STYLES {
        let [one, many] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| draw(&scene, &Picture { style: Some(style), ..square(60) }))
        });
        assert!(one == many, "{style:?}");
    }
}

#[test]
fn a_texture_is_upright_and_its_holes_are_open() {
    let scene = Scene::default().with_mesh(whole_card(0.0), chequered()).on_a_grid();
    let image = draw(&scene, &clear(32));
    let corners = [(-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)].map(|(x, y)| pixel(&image, x, y));
    assert_eq!(corners, [[255, 0, 0, 255], [0, 0, 255, 255], [0; 4]]);
}

#[test]
fn translucent_surfaces_add_up_to_a_limit() {
    let alpha = |layers: usize| {
        let veil = Material { opacity: 0.1, ..painted(RED) };
        let add =
            |scene: Scene, layer| scene.with_mesh(whole_card(layer as f32 / 10.0), veil.clone());
        pixel(&draw(&(0..layers).fold(Scene::default(), add).on_a_grid(), &clear(4)), 0.0, 0.0)[3]
    };
    assert_eq!(alpha(2), (255.0 * 0.19_f32).round() as u8);
    assert!(alpha(TRANSLUCENT_LAYERS) > alpha(TRANSLUCENT_LAYERS - 1));
    assert_eq!(alpha(TRANSLUCENT_LAYERS + 1), alpha(TRANSLUCENT_LAYERS));
}

#[test]
fn the_back_of_a_surface_has_its_own_colour() {
    let material = Material { back_color: Some(BLUE), ..painted(RED) };
    let scene = Scene::default().with_mesh(whole_card(0.0), material).on_a_grid();
    let from =
        |azimuth| pixel(&draw(&scene, &Picture { azimuth: Some(azimuth), ..square(4) }), 0.0, 0.0);
    assert_eq!([from(0.0), from(180.0)], [[255, 0, 0, 255], [0, 0, 255, 255]]);
}

#[test]
fn a_line_is_as_wide_as_it_says_up_to_a_limit() {
    for (width, drawn) in [(0.0, 1.0), (4.0, 4.0), (WIDEST_LINE, WIDEST_LINE), (1e9, WIDEST_LINE)] {
        let mut scene =
            Scene::default().with_line(Vec3::NEG_Y * 9.0, Vec3::Y * 9.0, width).on_a_grid();
        scene.view.camera.frame = Some(Bounds::of([Vec3::NEG_X, Vec3::X]));
        let image = draw(&scene, &Picture { size: [300, 2], ..clear(0) });
        assert!((coverage(&image) / 2.0 - drawn).abs() < 0.4, "{width}: {}", coverage(&image));
    }
}

#[test]
fn a_shadow_falls_away_from_the_light_and_corners_are_dim() {
    let lit_from = |vector| {
        let mut scene = Scene::default()
            .with_mesh(whole_card(0.0), Material::default())
            .with_mesh(block(Vec3::Z * 0.25, Vec3::splat(0.25)), Material::default())
            .on_a_grid();
        scene.view.unlit = false;
        scene.view.lights =
            vec![Light { vector, is_point: false, follows_camera: false, color: Vec3::ONE }];
        draw(&scene, &square(96))
    };
    let image = lit_from(vec3(-1.0, 0.0, 1.0));
    assert!(pixel(&image, 0.55, 0.0)[0] + 40 < pixel(&image, -0.55, 0.0)[0]);
    let image = lit_from(Vec3::NEG_Z);
    assert!(pixel(&image, 0.27, 0.0)[0] + 5 < pixel(&image, 0.9, 0.0)[0]);
}

#[test]
fn the_ground_shows_only_as_a_shadow() {
    let scene = Scene::default().with_mesh(ball(Vec3::ZERO, 1.0), painted(RED));
    let image = draw(&scene, &Picture { ground: Some(true), ..clear(64) });
    assert!(coverage(&image) > coverage(&draw(&scene, &clear(64))) + 15.0);
    assert!(image.pixels[..64].iter().all(|pixel| pixel[3] == 0));
}

#[test]
fn an_eye_inside_a_model_sees_its_walls() {
    let mut scene = Scene::default().with_mesh(block(Vec3::ZERO, Vec3::ONE), painted(RED));
    scene.view.camera.eye = Some(vec3(0.2, 0.1, 0.5));
    scene.view.camera.projection = Some(Projection::Perspective(130.0));
    assert_eq!(coverage(&draw(&scene, &clear(32))), 32.0 * 32.0);
}

#[test]
fn a_close_up_has_its_target_in_the_middle() {
    let mut scene = Scene::default()
        .with_mesh(ball(Vec3::ZERO, 9.0), painted(BLUE))
        .with_mesh(ball(vec3(9.0, 9.0, 9.0), 0.1), painted(RED));
    scene.view.unlit = true;
    let picture = Picture { target: Some([9.0; 3]), zoom: Some(400.0), ..square(16) };
    assert!(draw(&scene, &picture).pixels.iter().all(|pixel| *pixel == [255, 0, 0, 255]));
}

#[test]
fn toon_bands_take_the_palette_by_depth() {
    let mut scene = Scene::default()
        .with_mesh(card(Vec2::NEG_ONE, Vec2::Y, -1.0), Material::default())
        .with_mesh(card(Vec2::NEG_Y, Vec2::ONE, 1.0), Material::default())
        .on_a_grid();
    (scene.view.palette, scene.view.bands_by_depth) = (vec![BLUE, RED], true);
    let image = draw(&scene, &Picture { style: Some(Style::Toon), ..square(32) });
    assert_eq!([-0.5, 0.5].map(|x| pixel(&image, x, 0.0)), [[0, 0, 255, 255], [255, 0, 0, 255]]);
    assert!(pixel(&image, -0.01, 0.0)[2] < 200, "the step in depth has no outline");
}

#[test]
fn frames_that_share_an_extent_share_a_camera() {
    let small = Scene::default().with_mesh(ball(Vec3::ZERO, 1.0), painted(RED));
    let grown = small.clone().with_mesh(ball(Vec3::Y * 6.0, 1.0), painted(BLUE));
    let mut extent = Extent::of(&small);
    extent.include(&Extent::of(&grown));
    let [first, last] = [small, grown].map(|mut scene| {
        scene.view.unlit = true;
        Renderer::framing(&scene, extent.clone()).draw(&clear(32), Pose::default()).pixels
    });
    assert!(first[16 * 32..] == last[16 * 32..] && first != last);
}

#[test]
fn scenes_with_nothing_sound_in_them_still_give_a_picture() {
    let wild = |p: Vec3| Mesh::new(vec![Vec3::ZERO, Vec3::X, p], vec![[0, 1, 2], [0, 0, 0]]);
    let meshes = [Vec3::NAN, Vec3::INFINITY, Vec3::MAX, Vec3::X].map(wild);
    let scenes = meshes.map(|mesh| Scene::default().with_mesh(mesh, chequered()));
    let dot = Scene::default().with_line(Vec3::ONE, Vec3::ONE, f32::NAN);
    for scene in scenes.iter().chain([&Scene::default(), &dot, &still_life(1.0, Vec3::ZERO)]) {
        for (style, zoom) in STYLES.into_iter().zip([1e-30, 1.0, 1e30]) {
            let picture =
                Picture { size: [1, 7], style: Some(style), zoom: Some(zoom), ..clear(0) };
            assert_eq!(draw(scene, &Picture { ground: Some(true), ..picture }).pixels.len(), 7);
        }
    }
}

#[test]
fn the_number_of_placed_parts_has_a_limit() {
    const PARTS: usize = 4095;
    let mesh = Mesh::new(vec![Vec3::ZERO], vec![[0; 3]; PARTS * CAPACITY]);
    let mut scene = Scene::default().with_mesh(mesh, Material::default());
    let limits = Limits { memory: usize::MAX, ..Limits::default() };
    for (copies, fits) in [(MAX_PIECES / PARTS - 1, true), (MAX_PIECES / PARTS + 1, false)] {
        scene.items.resize(copies, scene.items[0].clone());
        assert_eq!(check_room(&scene, limits).is_ok(), fits);
    }
}
