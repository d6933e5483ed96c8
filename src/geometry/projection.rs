//! From longitude and latitude to metres on a plane that touches the Earth nearby.

use glam::{DVec2, DVec3};

/// The WGS 84 ellipsoid's equatorial radius in metres, and its flattening.
const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// Positions are (longitude, latitude) in degrees.
pub(crate) struct TangentPlane {
    origin: DVec3,
    east: DVec3,
    north: DVec3,
}

impl TangentPlane {
    pub fn at(origin: DVec2) -> Self {
        let up = vertical(origin);
        let east = DVec2::from_angle(origin.x.to_radians()).perp().extend(0.0);
        Self { origin: on_ellipsoid(origin), east, north: up.cross(east) }
    }

    /// Metres east and north of the origin.
    pub fn project(&self, position: DVec2) -> DVec2 {
        let offset = on_ellipsoid(position) - self.origin;
        DVec2::new(offset.dot(self.east), offset.dot(self.north))
    }

    /// The straight distance from the origin, in metres.
    pub fn distance(&self, position: DVec2) -> f64 {
        on_ellipsoid(position).distance(self.origin)
    }
}

fn vertical(position: DVec2) -> DVec3 {
    let (sin, cos) = libm::sincos(position.y.to_radians());
    (DVec2::from_angle(position.x.to_radians()) * cos).extend(sin)
}

fn on_ellipsoid(position: DVec2) -> DVec3 {
    let up = vertical(position);
    let squashed = (1.0 - FLATTENING) * (1.0 - FLATTENING);
    let normal_radius = RADIUS / (1.0 - (1.0 - squashed) * up.z * up.z).sqrt();
    up.with_z(up.z * squashed) * normal_radius
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degree_has_its_known_length() {
        // Metres in a degree of longitude and of latitude.
        for (latitude, degree) in [(0.0, (111_319.5, 110_574.3)), (-60.0, (55_800.0, 111_412.3))] {
            let origin = DVec2::new(151.0, latitude);
            let metres = TangentPlane::at(origin).project(origin + 1e-5) * 1e5;
            assert!(metres.distance(degree.into()) < 0.5, "{metres}");
        }
    }
}
