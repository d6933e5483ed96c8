//! Tests of the renderer, on scenes that are built here, without the turtle.

mod properties;
mod references;

use std::sync::Arc;

use glam::{Affine3, Vec2, Vec3, vec2, vec3};

use super::{Picture, Pose, Renderer};
use crate::geometry::{Bounds, Material, Mesh, Texture, specimens};
use crate::scene::{Item, Line, NO_SEGMENT, Projection, Scene, Shape};

const RED: Vec3 = Vec3::X;
const BLUE: Vec3 = Vec3::Z;

fn painted(color: Vec3) -> Material {
    Material { color, ..Material::default() }
}

impl Scene {
    fn with(mut self, shape: Shape, material: Material, bounds: Bounds) -> Self {
        self.items.push(Item {
            shape,
            material: self.materials.len() as u32,
            part: 0,
            parent: NO_SEGMENT,
        });
        self.materials.push(material);
        self.bounds = self.bounds.union(bounds);
        self
    }

    fn with_mesh(mut self, mesh: Mesh, material: Material) -> Self {
        let (index, bounds) = (self.meshes.len() as u32, mesh.bounds());
        self.meshes.push(Arc::new(mesh));
        self.with(Shape::Instance { mesh: index, transform: Affine3::IDENTITY }, material, bounds)
    }

    fn with_line(self, from: Vec3, to: Vec3, width: f32) -> Self {
        self.with(Shape::Line(Line { from, to, width }), painted(RED), Bounds::of([from, to]))
    }

    /// Seen from the front in plain colours, with the square from -1 to 1 filling the picture.
    fn on_a_grid(mut self) -> Self {
        self.view.unlit = true;
        self.view.background = Some(Vec3::ZERO);
        self.view.camera.direction = Some(Vec3::Z);
        self.view.camera.projection = Some(Projection::Parallel);
        self.view.camera.frame = Some(Bounds { min: Vec3::NEG_ONE, max: Vec3::ONE });
        self
    }
}

/// A rectangle that faces the front.
fn card(min: Vec2, max: Vec2, z: f32) -> Mesh {
    let uvs = vec![Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    let positions = uvs.iter().map(|uv| (min + (max - min) * uv).extend(z)).collect();
    Mesh { uvs, ..Mesh::new(positions, vec![[0, 1, 2], [0, 2, 3]]) }
}

/// A mesh made to fit a box.
fn fitted(mesh: Mesh, center: Vec3, half: Vec3) -> Mesh {
    let bounds = mesh.bounds();
    specimens::moved(mesh, |p| {
        center + half * 2.0 * (p - bounds.center()) / (bounds.max - bounds.min)
    })
}

fn ball(center: Vec3, radius: f32) -> Mesh {
    fitted(specimens::sphere(8), center, Vec3::splat(radius))
}

fn block(center: Vec3, half: Vec3) -> Mesh {
    fitted(specimens::cube(1), center, half)
}

/// Red at the top left, blue at the bottom right, and clear elsewhere.
fn chequered() -> Material {
    let pixel = |i: u32| match (i % 16 < 8, i / 16 < 8) {
        (true, true) => [255, 0, 0, 255],
        (false, false) => [0, 0, 255, 255],
        _ => [0; 4],
    };
    let texture = Texture { width: 16, height: 16, pixels: (0..256).map(pixel).collect() };
    Material { texture: Some(Arc::new(texture)), ..painted(Vec3::ONE) }
}

/// A little of everything, with each point `p` at `p * scale + shift`.
fn still_life(scale: f32, shift: Vec3) -> Scene {
    let gold = Material { metallic: 1.0, roughness: 0.35, ..painted(vec3(0.95, 0.75, 0.3)) };
    let glass = Material { opacity: 0.4, ..painted(vec3(0.3, 0.55, 0.9)) };
    let things = [
        (block(vec3(0.0, 0.1, 0.0), vec3(2.0, 0.1, 1.5)), Material::default()),
        (block(vec3(0.9, 1.2, -0.6), vec3(0.5, 1.0, 0.5)), painted(vec3(0.7, 0.2, 0.15))),
        (ball(vec3(-0.7, 1.0, 0.2), 0.8), gold),
        (ball(vec3(1.2, 0.7, 0.9), 0.5), glass),
        (card(vec2(-1.8, 1.6), vec2(-0.6, 2.8), -1.0), chequered()),
    ];
    let place = |p| p * scale + shift;
    let line =
        Scene::default().with_line(place(vec3(0.9, 2.2, -0.6)), place(vec3(0.0, 3.0, 0.0)), 2.0);
    let add =
        |scene: Scene, (mesh, material)| scene.with_mesh(specimens::moved(mesh, place), material);
    things.into_iter().fold(line, add)
}

fn square(side: u32) -> Picture {
    Picture { size: [side; 2], ..Picture::default() }
}

fn draw(scene: &Scene, picture: &Picture) -> Texture {
    Renderer::new(scene).draw(picture, Pose::default())
}

/// The share of the pixels that differ visibly.
fn difference(a: &Texture, b: &Texture) -> f32 {
    assert_eq!((a.width, a.height), (b.width, b.height));
    let differs = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|c| a[c].abs_diff(b[c]) > 10);
    a.pixels.iter().zip(&b.pixels).filter(differs).count() as f32 / a.pixels.len() as f32
}
