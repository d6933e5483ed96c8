//! Simple meshes for tests.

use glam::Vec3;

use super::Mesh;
use super::topology::weld;

/// The square from -1 to 1 in the plane z = 0, facing +z, with `cells` cells a side.
pub(crate) fn sheet(cells: u32) -> Mesh {
    let side = cells + 1;
    let coordinate = |i: u32| (2 * i as i32 - cells as i32) as f32 / cells as f32;
    let point = |i: u32| Vec3::new(coordinate(i % side), coordinate(i / side), 0.0);
    let corners = (0..cells * cells).map(|cell| cell + cell / cells);
    let triangles = corners.flat_map(|i| [[i, i + 1, i + side + 1], [i, i + side + 1, i + side]]);
    Mesh::new((0..side * side).map(point).collect(), triangles.collect())
}

/// The cube from -1 to 1.
pub(crate) fn cube(cells: u32) -> Mesh {
    let turns: [fn(Vec3) -> Vec3; 3] =
        [|p| p, |p| Vec3::new(p.z, p.x, p.y), |p| Vec3::new(p.y, p.z, p.x)];
    let front = moved(sheet(cells), |p| p + Vec3::Z);
    let back = moved(front.clone(), |p| p * Vec3::new(-1.0, 1.0, -1.0));
    let faces = turns.map(|turn| [moved(front.clone(), turn), moved(back.clone(), turn)]);
    let apart = joined(faces.as_flattened());
    let (positions, index) = weld(&apart.positions);
    Mesh::new(positions, apart.triangles.iter().map(|t| t.map(|v| index[v as usize])).collect())
}

/// The unit sphere.
pub(crate) fn sphere(cells: u32) -> Mesh {
    moved(cube(cells), Vec3::normalize)
}

pub(crate) fn moved(mut mesh: Mesh, motion: impl Fn(Vec3) -> Vec3) -> Mesh {
    mesh.positions.iter_mut().for_each(|position| *position = motion(*position));
    mesh
}

pub(crate) fn joined(meshes: &[Mesh]) -> Mesh {
    let mut all = Mesh::default();
    for mesh in meshes {
        let first = all.positions.len() as u32;
        all.triangles.extend(mesh.triangles.iter().map(|t| t.map(|vertex| vertex + first)));
        all.positions.extend(&mesh.positions);
    }
    all
}
