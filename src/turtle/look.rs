//! All that decides a shape's material and part. It means the same in every stretch of a walk.

use glam::Vec3;

/// The bits of a value's handle in the heap.
pub(super) type HandleBits = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Paint {
    Indexed(i32),
    /// The bits of a colour.
    Plain([u32; 3]),
    Material(HandleBits),
}

impl Paint {
    pub fn plain(color: Vec3) -> Self {
        Self::Plain(color.to_array().map(f32::to_bits))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TextureId {
    /// An index into the view's textures.
    Numbered(u32),
    /// An index into the images that the view's surfaces name.
    OfSurface(u32),
    /// The path of `@Tx("file")`.
    File(HandleBits),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub paint: Paint,
    pub back: Option<i32>,
    pub texture: Option<TextureId>,
    /// The part's name.
    pub part: Option<HandleBits>,
}
