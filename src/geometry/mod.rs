//! Meshes, curves and polygons, and what is computed on them. Knows nothing of the language.

mod bounds;
mod curve;
mod material;
mod mesh;
mod polygon;
mod quadric;
pub(crate) mod simplify;
#[cfg(test)]
pub(crate) mod specimens;
pub(crate) mod topology;
mod triangulate;

pub(crate) use bounds::Bounds;
pub(crate) use curve::Curve;
pub(crate) use material::{Material, Texture};
pub(crate) use mesh::Mesh;
pub(crate) use polygon::Polygon;
pub(crate) use triangulate::{triangulate, triangulate_rings};
