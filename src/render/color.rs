//! Between sRGB, in which colours are given and pictures stored, and the linear light that adds up.

use std::sync::LazyLock;

use glam::{Vec3, Vec3A, Vec4};

const STEPS: usize = 4096;

type Table = LazyLock<Box<[f32]>>;

fn table(curve: impl Fn(f32) -> f32) -> Box<[f32]> {
    (0..=STEPS).map(|step| curve(step as f32 / STEPS as f32)).collect()
}

static DECODED: Table = LazyLock::new(|| {
    table(|c| if c <= 0.04045 { c / 12.92 } else { libm::powf((c + 0.055) / 1.055, 2.4) })
});

static ENCODED: Table = LazyLock::new(|| {
    table(|c| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * libm::powf(c, 1.0 / 2.4) - 0.055 })
});

fn look_up(table: &[f32], color: Vec3A) -> Vec3A {
    (color * STEPS as f32 + 0.5).map(|step| table[(step as u32 as usize).min(STEPS)])
}

#[inline]
pub(super) fn linear(srgb: Vec3A) -> Vec3A {
    look_up(&DECODED, srgb)
}

#[inline]
pub(super) fn srgb(linear: Vec3A) -> Vec3A {
    look_up(&ENCODED, linear)
}

/// Leaves all but the brightest light alone, and rolls that off toward white with its hue kept.
#[inline]
pub(super) fn tone(light: Vec3A) -> Vec3A {
    const KNEE: f32 = 0.75;
    const ROOM: f32 = 1.0 - KNEE;
    let peak = light.max_element();
    if peak <= KNEE {
        return light;
    }
    let rolled = 1.0 - ROOM * ROOM / (peak - KNEE + ROOM);
    let whitening = 1.0 - 1.0 / (0.2 * (peak - rolled) + 1.0);
    (light * (rolled / peak)).lerp(Vec3A::splat(rolled), whitening)
}

pub(super) fn brightness(color: Vec3A) -> f32 {
    color.dot(Vec3A::new(0.2126, 0.7152, 0.0722))
}

/// Near black on a light background, near white on a dark one.
pub(super) fn contrasting(background: Vec3A) -> Vec3A {
    if brightness(background) > 0.4 { Vec3A::new(0.11, 0.1, 0.12) } else { Vec3A::splat(0.94) }
}

/// Lays one colour over another. Both are multiplied by their alpha.
#[inline]
pub(super) fn over(top: Vec4, bottom: Vec4) -> Vec4 {
    top + bottom * (1.0 - top.w)
}

/// The bytes of a colour that is multiplied by its alpha.
#[inline]
pub(super) fn to_bytes(color: Vec4) -> [u8; 4] {
    let straight =
        if color.w < 0.999 { (color / color.w.max(1e-6)).with_w(color.w) } else { color };
    (straight * 255.0 + 0.5).to_array().map(|channel| channel as u8)
}

/// A pixel's colour, multiplied by its alpha.
pub(super) fn from_bytes([r, g, b, a]: [u8; 4]) -> Vec4 {
    (Vec3::new(r.into(), g.into(), b.into()) / 255.0).extend(1.0) * (f32::from(a) / 255.0)
}

/// 0 up to `from`, 1 from `to` on, and an S-curve between.
#[inline]
pub(super) fn ramp(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
