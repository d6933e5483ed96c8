//! The rules of the representation, on sound meshes and awkward ones.

use glam::Vec3;

use super::*;
use crate::geometry::specimens::{cube, joined, moved, sheet, sphere};
use crate::geometry::topology::components;

fn encoded(mesh: &Mesh) -> DisplacementMap {
    DisplacementMap::encode(mesh, 4000, 0.03).unwrap()
}

fn bumpy() -> Mesh {
    moved(sphere(24), |p| p * (1.0 + 0.02 * libm::sinf(9.0 * p.x) * libm::sinf(7.0 * p.y)))
}

/// Each triangle with vertices of its own.
fn soup(mesh: &Mesh) -> Mesh {
    let apart = |&triangle| Mesh::new(mesh.corners(triangle).to_vec(), vec![[0, 1, 2]]);
    joined(&mesh.triangles.iter().map(apart).collect::<Vec<_>>())
}

#[track_caller]
fn assert_solid(map: &DisplacementMap, volume: f64, pieces: usize) {
    let surface = map.surface();
    assert!(surface.is_closed());
    assert!((surface.volume() / volume - 1.0).abs() < 0.01, "{} for {volume}", surface.volume());
    assert_eq!(components(surface.positions.len(), &surface.triangles).1, pieces);
}

#[test]
fn a_cube_is_kept_exactly() {
    let map = encoded(&cube(1));
    assert_eq!(map.base.triangles.len(), 12);
    assert!(map.largest_error(&cube(1)).unwrap() < 1e-4);
}

#[test]
fn the_base_is_coarse_and_lies_outside_in_a_thin_shell() {
    let (mesh, map) = (bumpy(), encoded(&bumpy()));
    assert!(map.base.triangles.len() * 10 < mesh.triangles.len());
    assert!(map.depths.iter().all(|depth| (0.0..0.035).contains(depth)));
    assert!(map.frame.restore(map.base.clone()).volume() > mesh.volume());
    assert!(map.saving(&mesh).unwrap() > 0.7);
    assert!((0.001..0.02).contains(&map.largest_error(&mesh).unwrap()));
    let thinner = DisplacementMap::encode(&mesh, 4000, 0.01).unwrap();
    assert!(thinner.base.triangles.len() > map.base.triangles.len());
}

#[test]
fn simplification_stops_at_an_overhang() {
    // A pleat, far thinner than the shell: only its overhang can keep the base from flattening it.
    let pleat = |p: Vec3| {
        let bell = libm::expf(-16.0 * p.x * p.x);
        Vec3::new(p.x * (1.0 - 3.0 * bell), p.y, 0.05 * libm::tanhf(6.0 * p.x))
    };
    let mesh = moved(sheet(40), pleat);
    let map = DisplacementMap::encode(&mesh, 6000, 0.2).unwrap();
    assert!((map.surface().area() / mesh.area() - 1.0).abs() < 0.02);
    assert!(map.base.triangles.len() < mesh.triangles.len() / 4);
}

#[test]
fn samples_follow_the_area_covered() {
    let map = encoded(&joined(&[cube(1), moved(cube(1), |p| 2.0 * p + 5.0)]));
    let on_small = map.surface().positions.iter().filter(|p| p.x < 2.0).count();
    assert!((700..900).contains(&on_small) && (3700..4300).contains(&map.depths.len()));

    let corrugated =
        moved(sheet(32), |p| p.with_z(0.05 * libm::sinf(8.0 * std::f32::consts::PI * p.x)));
    let map = encoded(&joined(&[moved(sheet(1), |p| p - 9.0 * Vec3::Y), corrugated.clone()]));
    let on_flat = map.surface().positions.iter().filter(|p| p.y < -2.0).count();
    let ratio = (map.depths.len() - on_flat) as f64 / on_flat as f64;
    assert!((ratio / (corrugated.area() / 4.0) - 1.0).abs() < 0.12, "{ratio}");
}

#[test]
fn samples_keep_the_original_normals() {
    let surface = encoded(&sphere(16)).resampled(0.4).unwrap().surface();
    assert!(
        surface.positions.iter().zip(&surface.normals).all(|(p, n)| p.normalize().dot(*n) > 0.995)
    );
}

#[test]
fn no_resolution_has_cracks_or_folds() {
    let radii = Vec3::new(3.0, 1.0, 0.6);
    let map = encoded(&moved(sphere(12), |p| p * radii));
    for detail in [0.01, 0.3, 0.77, 1.0, 2.3] {
        let surface = map.resampled(detail).unwrap().surface();
        let faces_out = |&t: &[u32; 3]| {
            let [a, b, c] = surface.corners(t);
            (b - a).cross(c - a).dot((a + b + c) / (radii * radii)) > 0.0
        };
        assert!(surface.is_closed(), "{detail}");
        // A sliver that is drawn from its corners alone may lean past upright on a curved surface.
        let leaning = surface.triangles.iter().copied().filter(|t| !faces_out(t)).collect();
        assert!(
            Mesh::new(surface.positions.clone(), leaning).area() < 0.002 * surface.area(),
            "{detail}"
        );
    }
    let ratio = map.resampled(2.0).unwrap().depths.len() as f64 / map.depths.len() as f64;
    assert!((ratio - 4.0).abs() < 0.2);
}

#[test]
fn split_vertices_are_joined_even_if_rounding_parts_them() {
    let mut mesh = soup(&cube(2));
    assert_solid(&encoded(&mesh), 8.0, 1);
    mesh.positions.iter_mut().step_by(5).for_each(|position| *position *= 1.000_000_3);
    assert_solid(&encoded(&mesh), 8.0, 1);
}

#[test]
fn solids_that_touch_or_overlap_stay_separate_shells() {
    for offset in [Vec3::X * 2.0, Vec3::new(2.0, 2.0, 0.0), Vec3::splat(2.0), Vec3::splat(0.01)] {
        assert_solid(&encoded(&joined(&[cube(1), moved(cube(1), |p| p + offset)])), 16.0, 2);
    }
}

#[test]
fn winding_is_mended() {
    let mut mesh = cube(2);
    mesh.triangles.iter_mut().step_by(4).for_each(|triangle| triangle.swap(0, 1));
    assert_solid(&encoded(&mesh), 8.0, 1);
    assert_solid(&encoded(&moved(cube(2), |p| -p)), 8.0, 1);
}

#[test]
fn thin_plates_and_rods_keep_their_volume() {
    assert_solid(&encoded(&moved(cube(1), |p| p * Vec3::new(1.0, 1.0, 0.002))), 0.016, 1);
    assert_solid(&encoded(&moved(cube(1), |p| p * Vec3::new(1.0, 0.01, 0.01))), 0.0008, 1);
}

#[test]
fn slivers_around_a_crowded_vertex_give_even_samples() {
    let turn = |i: u32| Vec2::from_angle(std::f32::consts::TAU * i as f32 / 600.0).extend(0.0);
    let fan = (0..600).map(|i| [600, i, (i + 1) % 600]);
    let disc = Mesh::new((0..600).map(turn).chain([Vec3::ZERO]).collect(), fan.collect());
    let surface = DisplacementMap::encode(&disc, 1000, 0.01).unwrap().surface();
    let longest = |&triangle| prism::longest_side(&surface.positions, triangle);
    assert!(
        surface
            .triangles
            .iter()
            .map(longest)
            .all(|side| side < 4.0 * spacing(disc.area() as f32, 1000))
    );
    assert!(surface.triangles.len() < 3000 && (surface.area() / disc.area() - 1.0).abs() < 0.01);
}

#[test]
fn a_hole_keeps_its_outline() {
    let mut mesh = sheet(20);
    let kept = |&t: &[u32; 3]| mesh.corners(t).iter().sum::<Vec3>().length() > 0.6;
    mesh.triangles = mesh.triangles.iter().copied().filter(kept).collect();
    assert!(encoded(&mesh).largest_error(&mesh).unwrap() < 0.02);
}

#[test]
fn materials_and_textures_reach_the_samples() {
    let mut mesh = sheet(4);
    let texture = Texture { width: 1, height: 2, pixels: vec![[255, 0, 0, 255], [0, 0, 255, 255]] };
    let textured =
        Material { color: Vec3::ONE, texture: Some(texture.into()), ..Material::default() };
    mesh.materials = vec![Material::default(), textured];
    mesh.face_materials = (0..32).map(|face| u32::from(face % 8 >= 4)).collect();
    mesh.uvs = mesh.positions.iter().map(|p| p.truncate() * 0.49 + 0.5).collect();
    let surface = encoded(&mesh).surface();
    assert_eq!(surface.face_materials.len(), surface.triangles.len());
    for (p, &color) in
        surface.positions.iter().zip(&surface.colors).filter(|(p, _)| (p.x * p.y).abs() > 0.01)
    {
        let on_texture = if p.y > 0.0 { Vec3::X } else { Vec3::Z };
        assert_eq!(color, if p.x > 0.0 { on_texture } else { Material::default().color });
    }
}

#[test]
fn meshes_with_no_surface_are_refused() {
    let error = |mesh: Mesh| DisplacementMap::encode(&mesh, 100, 0.01).unwrap_err().to_string();
    assert!(error(Mesh::default()).contains("no triangles"));
    assert!(error(moved(cube(1), |p| p * Vec3::X)).contains("no area"));
    assert!(error(moved(cube(1), |_| Vec3::X)).contains("no area"));
    assert!(error(moved(cube(1), |p| p / 0.0)).contains("not a number"));
}

#[test]
fn the_size_of_a_lattice_is_limited() {
    assert_eq!(count_triangles(&[2000, 2000, 2000]), Ok(MAX_MAP_TRIANGLES));
    assert!(count_triangles(&[2000, 2000, 2000, 1]).is_err());
    assert!(encoded(&cube(1)).resampled(1e30).unwrap_err().to_string().contains("over the limit"));
}
