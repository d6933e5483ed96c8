//! Makes `stdlib/bark.png`, a grey texture that repeats both ways.
//! `UPDATE=1 cargo test --test integration bark` writes it anew.

use std::fs::{self, File};
use std::io::Cursor;

use crate::common::project;

const SIDE: u32 = 384;

/// A number from 0 to 1 for each cell of a grid that repeats.
fn scatter([x, y]: [f64; 2], cells: [f64; 2], salt: u32) -> f64 {
    let key = x.rem_euclid(cells[0]) as u32 + 1024 * y.rem_euclid(cells[1]) as u32 + (salt << 20);
    let mixed =
        (0..3).fold(key, |it, _| (it ^ (it >> 15)).wrapping_mul(0x2c1b_3c6d).wrapping_add(1));
    f64::from(mixed >> 8) / f64::from(1 << 24)
}

/// Smooth noise from -0.5 to 0.5.
fn noise([u, v]: [f64; 2], cells: [f64; 2], salt: u32) -> f64 {
    let (x, y) = (u * cells[0], v * cells[1]);
    let [s, t] = [x - x.floor(), y - y.floor()].map(|it| it * it * (3.0 - 2.0 * it));
    let at = |right: f64, up: f64| scatter([x.floor() + right, y.floor() + up], cells, salt);
    let row = |up| at(0.0, up) * (1.0 - s) + at(1.0, up) * s;
    row(0.0) * (1.0 - t) + row(1.0) * t - 0.5
}

/// Long plates about scattered points, with furrows where two meet.
fn brightness(place: [f64; 2]) -> f64 {
    const PLATES: [f64; 2] = [26.0, 4.0];
    let waver = 0.9 * noise(place, [12.0, 9.0], 1) + 0.35 * noise(place, [40.0, 36.0], 2);
    let (x, y) = (place[0] * PLATES[0] + waver, place[1] * PLATES[1]);
    let mut nearest: Vec<(f64, f64)> = (0..25)
        .map(|index| {
            let cell = [x.floor() + f64::from(index % 5 - 2), y.floor() + f64::from(index / 5 - 2)];
            let [right, up, tone] = [3, 4, 5].map(|salt| scatter(cell, PLATES, salt));
            let (across, along) = (cell[0] + right - x, cell[1] + up - y);
            ((across * across + along * along).sqrt(), tone)
        })
        .collect();
    nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
    let height = ((nearest[1].0 - nearest[0].0) / 0.42).min(1.0);
    let plate = 0.78 + 0.16 * nearest[0].1 + 0.2 * noise(place, [128.0, 24.0], 6);
    let grain = 0.12 * noise(place, [96.0, 128.0], 7);
    0.36 + (plate + grain - 0.36) * height * (2.0 - height)
}

/// Sixty-four greys are enough, and make a smaller file.
fn pixels() -> Vec<u8> {
    let place = |index: u32| [index % SIDE, index / SIDE].map(|it| f64::from(it) / f64::from(SIDE));
    (0..SIDE * SIDE)
        .map(|index| (brightness(place(index)) * 63.0).clamp(0.0, 63.0) as u8 * 4)
        .collect()
}

#[test]
fn the_bundled_bark_is_this_one() {
    let (path, wanted) = (project().join("stdlib/bark.png"), pixels());
    if std::env::var_os("UPDATE").is_some() {
        let mut encoder = png::Encoder::new(File::create(&path).unwrap(), SIDE, SIDE);
        encoder.set_compression(png::Compression::High);
        encoder.write_header().unwrap().write_image_data(&wanted).unwrap();
    }
    let mut reader = png::Decoder::new(Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
    let mut found = vec![0; wanted.len()];
    reader.next_frame(&mut found).unwrap();
    assert!(found == wanted, "it is stale");
}
