//! Meshes, curves and polygons, and what is computed on them. Knows nothing of the language.

mod anchors;
mod arrange;
mod bounds;
mod box_tree;
mod curve;
pub(crate) mod displacement;
pub(crate) mod erosion;
mod fit;
mod frame;
mod material;
mod mesh;
pub(crate) mod morph;
mod normals;
pub(crate) mod polygon;
pub(crate) mod projection;
mod quadric;
mod raycast;
pub(crate) mod roof;
pub(crate) mod simplify;
mod skin;
mod solids;
#[cfg(test)]
pub(crate) mod specimens;
pub(crate) mod spline;
mod sweep;
pub(crate) mod topology;
mod triangulate;
mod trim;
pub(crate) mod walls;
mod welder;

pub(crate) use anchors::{PlanIndex, Run, runs};
pub(crate) use bounds::Bounds;
pub(crate) use curve::Curve;
pub(crate) use fit::fit_bezier;
pub(crate) use frame::{Frame, frames};
pub(crate) use material::{Material, Phong, Texture};
pub(crate) use mesh::Mesh;
pub(crate) use normals::{corner_normals, smoothed};
pub(crate) use polygon::Polygon;
pub(crate) use solids::{extrude, lathe, loft, patch};
pub(crate) use sweep::{Sweep, sweep};
pub(crate) use triangulate::{count_triangles, triangulate, triangulate_rings};
pub(crate) use trim::Trimmer;
