//! Brings a map's coordinates to metres near the origin, where an `f32` holds them well.

use glam::DVec2;

use super::features::{Feature, Rings};
use crate::formats::ReadError;
use crate::geometry::Polygon;
use crate::geometry::polygon::{Flaw, extent};
use crate::geometry::projection::TangentPlane;

/// An outline that spans more degrees than this is no building, so its units are not degrees.
pub(super) const WIDEST_DEGREES: f64 = 0.5;
/// Metres from the origin. There, the projection shortens lengths by 0.3%.
pub(super) const FARTHEST_PROJECTED: f64 = 500_000.0;
/// At this many times its size from the origin, rounding moves a corner by 0.1% of that size.
const FARTHEST_SHARP: f64 = 1e4;

/// What a file's coordinates are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Crs {
    /// Longitude and latitude in degrees.
    Wgs84,
    /// East and north in any one unit of length.
    Planar,
}

/// Why a polygon is left out. It follows the footprint's name in a message.
#[derive(Debug, thiserror::Error)]
pub(super) enum Skipped {
    #[error("has malformed coordinates")]
    Malformed,
    #[error("is over {} km from the origin", FARTHEST_PROJECTED / 1000.0)]
    TooFar,
    #[error("{0}")]
    Flawed(Flaw),
}

pub(super) struct Placement {
    pub origin: DVec2,
    plane: Option<TangentPlane>,
}

impl Placement {
    pub fn of(features: &[Feature], crs: Crs, origin: Option<DVec2>) -> Result<Self, ReadError> {
        let mut boxes = Vec::new();
        for Feature { name, polygons, .. } in features {
            for rings in polygons.iter().flatten().filter(|rings| !rings.concat().is_empty()) {
                boxes.push(match crs {
                    Crs::Planar => extent(rings.concat()),
                    Crs::Wgs84 => extent_in_degrees(&rings.concat()).map_err(|cause| {
                        format!(
                            "`{name}` {cause}, so its coordinates are not longitude and latitude; \
                             if they are metres, set `crs` to \"planar\""
                        )
                    })?,
                });
            }
        }
        let origin = origin.unwrap_or_else(|| middle(boxes, crs));
        Ok(Self { origin, plane: (crs == Crs::Wgs84).then(|| TangentPlane::at(origin)) })
    }

    pub fn polygons(&self, mut rings: Rings) -> Result<Vec<Polygon>, Skipped> {
        let Some(plane) = &self.plane else {
            let pieces = Polygon::from_rings(rings).map_err(Skipped::Flawed)?;
            return Ok(pieces.iter().map(|piece| piece.moved(|at| at - self.origin)).collect());
        };
        for corner in rings.iter_mut().flatten() {
            *corner = beside(self.origin, *corner);
            if plane.distance(*corner) > FARTHEST_PROJECTED {
                return Err(Skipped::TooFar);
            }
        }
        // Rings are joined first, since a corner on an edge is no longer on it once projected.
        let projected = || -> Result<Vec<Polygon>, Flaw> {
            let mut pieces = Vec::new();
            for piece in Polygon::from_rings(rings)? {
                let piece = piece.moved(|corner| plane.project(corner));
                pieces.extend(Polygon::from_rings(piece.rings().map(<[_]>::to_vec).collect())?);
            }
            Ok(pieces)
        };
        projected().map_err(Skipped::Flawed)
    }

    /// Warnings about a map that was read, but perhaps not as its maker meant. Each footprint
    /// is its name and its parts.
    pub fn warnings<'a>(
        &self,
        footprints: impl Iterator<Item = (&'a str, &'a [Polygon])> + Clone,
    ) -> Vec<String> {
        let is_blurred = |part: &Polygon| part.outline[0].length() > FARTHEST_SHARP * part.size();
        let looks_like_degrees = |part: &Polygon| {
            part.size() < 0.01 && is_on_earth(self.origin) && self.origin != DVec2::ZERO
        };
        let mut warnings = Vec::new();
        if let Some((name, _)) = footprints.clone().find(|(_, parts)| parts.iter().all(is_blurred))
        {
            warnings.push(format!(
                "`{name}` is so far from the origin that its corners are rounded; split the map"
            ));
        }
        if self.plane.is_none() && footprints.flat_map(|(_, parts)| parts).all(looks_like_degrees) {
            warnings.push("the footprints are tiny; for degrees, set `crs` to \"wgs84\"".into());
        }
        warnings
    }
}

/// Maps that straddle the date line go a little past 180°.
pub(crate) fn is_on_earth(position: DVec2) -> bool {
    position.x.abs() <= 181.0 && position.y.abs() <= 90.0
}

fn extent_in_degrees(corners: &[DVec2]) -> Result<[DVec2; 2], String> {
    if let Some(DVec2 { x, y }) = corners.iter().find(|&&corner| !is_on_earth(corner)) {
        return Err(format!("has a corner at ({x:?}, {y:?})"));
    }
    let [min, max] = extent(corners.iter().map(|&corner| beside(corners[0], corner)));
    match (max - min).max_element() {
        span if span > WIDEST_DEGREES => Err(format!("would be {span:.1}° across")),
        _ => Ok([min, max]),
    }
}

/// The same place, with its longitude on `anchor`'s side of the date line.
fn beside(anchor: DVec2, position: DVec2) -> DVec2 {
    position - DVec2::X * 360.0 * ((position.x - anchor.x) / 360.0).round()
}

/// A round point in the middle of the map, which a few stray features don't move.
fn middle(mut boxes: Vec<[DVec2; 2]>, crs: Crs) -> DVec2 {
    boxes.sort_by(|a, b| a[0].element_sum().total_cmp(&b[0].element_sum()));
    let Some(&[anchor, far_corner]) = boxes.get(boxes.len() / 2) else { return DVec2::ZERO };
    let corners = boxes.into_iter().flatten();
    let corners =
        corners.map(|corner| if crs == Crs::Wgs84 { beside(anchor, corner) } else { corner });
    let reach = FARTHEST_SHARP * anchor.distance(far_corner);
    let reach = if crs == Crs::Wgs84 { reach.clamp(0.1, 2.0) } else { reach };
    let [min, max] = extent(corners.filter(|corner| corner.distance(anchor) <= reach));
    let (centre, size) = (min.midpoint(max), (max - min).max_element());
    let steps = match crs {
        Crs::Wgs84 => 1e5,
        Crs::Planar if centre.length() <= (16.0 * size).min(1000.0) => return DVec2::ZERO,
        Crs::Planar => libm::exp10(-libm::log10(size.clamp(1e-9, 1.0)).floor()),
    };
    (centre * steps).round() / steps + 0.0
}
