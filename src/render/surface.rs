//! What a triangle or line is like at one point: its normal and its colour.

use glam::{Vec2, Vec3, Vec3A, Vec4};

use super::paint::{AlphaMode, Paint, texel};
use super::patch::CAPACITY;
use super::stage::{Piece, Stage};

/// One of a piece's triangles or, counting on from them, one of its lines.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Hit(pub u32);

impl Hit {
    #[inline]
    pub fn new(piece: u32, part: u32) -> Self {
        Self(piece * CAPACITY as u32 + part)
    }

    #[inline]
    fn piece(self) -> usize {
        self.0 as usize / CAPACITY
    }

    #[inline]
    fn part(self) -> usize {
        self.0 as usize % CAPACITY
    }
}

pub(super) struct Surface<'a> {
    pub position: Vec3A,
    pub toward_eye: Vec3A,
    /// On the side that is seen. A line has none.
    pub normal: Option<Vec3A>,
    /// In sRGB.
    pub color: Vec3A,
    /// The texture's part in `color`.
    pub texel: Vec3A,
    pub is_back: bool,
    pub alpha: f32,
    pub paint: &'a Paint,
}

/// A point of a triangle.
struct SurfacePoint<'a> {
    piece: &'a Piece,
    corners: [usize; 3],
    weights: Vec3A,
    /// The triangle's normal by its winding, of any length.
    face: Vec3A,
}

impl<'a> SurfacePoint<'a> {
    #[inline(always)]
    fn new(piece: &'a Piece, corners: [u16; 3], position: Vec3A) -> Self {
        let corners = [corners[0].into(), corners[1].into(), corners[2].into()];
        let point = |corner: usize| Vec3A::from(piece.patch.positions[corner]);
        let (a, b, c) = (point(corners[0]), point(corners[1]), point(corners[2]));
        let (u, v) = (piece.transform.matrix3 * (b - a), piece.transform.matrix3 * (c - a));
        let offset = position - piece.transform.transform_point3a(a);
        let face = u.cross(v);
        let (whole, s, t) = (face.dot(face), offset.cross(v).dot(face), u.cross(offset).dot(face));
        let weights = Vec3A::new(whole - s - t, s, t).max(Vec3A::splat(1e-36));
        Self { piece, corners, weights: weights / weights.element_sum(), face }
    }

    #[inline]
    fn blend(&self, values: &[Vec3]) -> Option<Vec3A> {
        let value = |corner: usize| values.get(self.corners[corner]).map(|&v| Vec3A::from(v));
        Some(value(0)? * self.weights.x + value(1)? * self.weights.y + value(2)? * self.weights.z)
    }

    #[inline]
    fn texel(&self, paint: &Paint) -> Option<Vec4> {
        let texture = paint.texture.as_ref()?;
        let part = |corner: usize| {
            self.piece.patch.uvs.get(self.corners[corner]).map(|uv| *uv * self.weights[corner])
        };
        let uv: Vec2 = part(0)? + part(1)? + part(2)?;
        uv.is_finite().then(|| texel(texture, uv))
    }

    /// The smooth normal, on the same side of the triangle as the eye.
    #[inline]
    fn normal(&self, toward_eye: Vec3A) -> Vec3A {
        let (n, m) = (self.blend(&self.piece.patch.normals), &self.piece.transform.matrix3);
        let size = (m.x_axis.abs() + m.y_axis.abs() + m.z_axis.abs()).max_element();
        let (n, m) = (n.unwrap_or_default(), *m * size.recip());
        // The cofactors carry normals even through a transform that flattens.
        let normal = m.y_axis.cross(m.z_axis) * n.x
            + m.z_axis.cross(m.x_axis) * n.y
            + m.x_axis.cross(m.y_axis) * n.z;
        let unit = normal.try_normalize().unwrap_or_else(|| self.face.normalize_or(toward_eye));
        if (unit.dot(self.face) < 0.0) == (toward_eye.dot(self.face) < 0.0) { unit } else { -unit }
    }
}

impl Stage {
    #[inline]
    pub fn paint(&self, hit: Hit) -> &Paint {
        let piece = &self.pieces[hit.piece()];
        let (patch, part) = (&piece.patch, hit.part());
        let paint = match patch.triangles.get(part) {
            Some(triangle) => triangle.paint,
            None => patch.lines[part - patch.triangles.len()].paint,
        };
        &self.paints[piece.paint_index(paint)]
    }

    #[inline]
    fn spot(&self, hit: Hit, position: Vec3A) -> Option<SurfacePoint<'_>> {
        let piece = &self.pieces[hit.piece()];
        Some(SurfacePoint::new(piece, piece.patch.triangles.get(hit.part())?.corners, position))
    }

    pub fn alpha(&self, hit: Hit, position: impl Fn() -> Vec3A) -> f32 {
        let paint = self.paint(hit);
        let texel = paint.texture.as_ref().and_then(|_| self.spot(hit, position())?.texel(paint));
        paint.opacity * texel.map_or(1.0, |texel| texel.w)
    }

    pub fn normal(&self, hit: Hit, position: Vec3A, toward_eye: Vec3A) -> Vec3A {
        self.spot(hit, position).map_or(toward_eye, |spot| spot.normal(toward_eye))
    }

    #[inline]
    pub fn surface(&self, hit: Hit, position: Vec3A, toward_eye: Vec3A) -> Surface<'_> {
        let paint = self.paint(hit);
        let (color, alpha) = (paint.colors[0], paint.opacity);
        let (texel, is_back) = (Vec3A::ONE, false);
        let mut surface =
            Surface { position, toward_eye, normal: None, color, texel, is_back, alpha, paint };
        let Some(spot) = self.spot(hit, position) else { return surface };
        surface.normal = Some(spot.normal(toward_eye));
        surface.is_back = (spot.face.dot(toward_eye) < 0.0) != spot.piece.mirrored;
        let own_color = spot.blend(&spot.piece.patch.colors).filter(|color| color.is_finite());
        surface.color = own_color.unwrap_or(paint.colors[usize::from(surface.is_back)]);
        if let Some(texel) = spot.texel(paint) {
            surface.texel = Vec3A::from_vec4(texel) / texel.w.max(1e-6);
            surface.color *= surface.texel;
            surface.alpha *= if paint.cover == AlphaMode::Translucent { texel.w } else { 1.0 };
        }
        surface
    }

    /// A test of whether a hit in the same pixel looks so like this one that it can share its colour.
    #[inline]
    pub fn likeness(&self, hit: Hit) -> impl Fn(Hit) -> bool {
        let triangles = &self.pieces[hit.piece()].patch.triangles[..];
        let own = triangles.get(hit.part()).copied();
        move |other| {
            own.zip(triangles.get(other.part())).is_some_and(|(a, b)| {
                let product = |axis: usize| i32::from(a.facing[axis]) * i32::from(b.facing[axis]);
                let is_smooth = product(0) + product(1) + product(2) > 127 * 127 * 7 / 10;
                (other.piece() == hit.piece()) & (a.paint == b.paint) & is_smooth
            })
        }
    }
}
