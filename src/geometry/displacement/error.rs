//! Why a mesh cannot become a displacement map, or be compared with one.

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum MapError {
    #[error("the mesh has no triangles")]
    NoTriangles,
    #[error("the mesh has a vertex that is not a number, or is beyond 1e30")]
    NotFinite,
    #[error("the mesh has no area: all its vertices are in one place")]
    OnePoint,
    #[error("the mesh has no area: its triangles are all points or lines")]
    NoArea,
    #[error("the mesh is far larger than the map, or far away, so it is not its original")]
    NotTheOriginal,
    #[error("the displacement map would have {triangles} triangles, over the limit of {limit}")]
    TooManyTriangles { triangles: f64, limit: usize },
}

into_message!(MapError);
