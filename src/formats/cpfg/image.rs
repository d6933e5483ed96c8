//! Textures, in PNG or in SGI's RGB format.

use std::iter::repeat_n;

use crate::formats::error::{Place, ReadError};
use crate::formats::png;
use crate::geometry::Texture;

const SGI_MAGIC: [u8; 2] = [0x01, 0xda];
const HEADER_BYTES: usize = 512;

/// Reads either format, whatever the file is called.
pub(crate) fn read(bytes: &[u8], max_pixels: u64) -> Result<Texture, ReadError> {
    if bytes.starts_with(&SGI_MAGIC) {
        sgi(bytes, max_pixels)
    } else {
        png::decode(bytes, max_pixels)
    }
}

fn sgi(bytes: &[u8], max_pixels: u64) -> Result<Texture, ReadError> {
    let cut_short = || ReadError::from("the image is cut short").at(Place::Byte(bytes.len()));
    let (header, body) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(cut_short)?;
    let field = |at: usize| usize::from(u16::from_be_bytes([header[at], header[at + 1]]));
    let (packed, depth, dimensions) = (header[2] == 1, usize::from(header[3]), field(4));
    let height = if dimensions < 2 { 1 } else { field(8) };
    let (width, channels) = (field(6), if dimensions < 3 { 1 } else { field(10) });
    if width * height == 0 || !(1..=2).contains(&depth) || !(1..=4).contains(&channels) {
        return Err("the image's header is damaged".into());
    }
    ReadError::check_pixels(width as u32, height as u32, max_pixels)?;
    let row = |index: usize| {
        if packed {
            let start = u32::from_be_bytes(*body.get(4 * index..)?.first_chunk()?);
            return unpack(bytes.get(start as usize..)?, depth, width);
        }
        let samples = body.get(index * width * depth..)?.get(..width * depth)?;
        Some(samples.iter().step_by(depth).copied().collect())
    };
    // Memory is taken row by row, so a false header claims none.
    let mut pixels = Vec::new();
    for y in (0..height).rev() {
        let planes: Option<Vec<Vec<u8>>> = (0..channels).map(|c| row(c * height + y)).collect();
        let planes = planes.ok_or_else(cut_short)?;
        pixels.extend((0..width).map(|x| {
            let [red, green, blue] = [0, 1, 2].map(|c| planes[if channels < 3 { 0 } else { c }][x]);
            [red, green, blue, if channels % 2 == 0 { planes[channels - 1][x] } else { 255 }]
        }));
    }
    Ok(Texture { width: width as u32, height: height as u32, pixels })
}

/// Undoes one row's run-length coding, keeping each sample's high byte.
fn unpack(bytes: &[u8], depth: usize, width: usize) -> Option<Vec<u8>> {
    let mut units = bytes.chunks_exact(depth);
    let mut row = Vec::with_capacity(width);
    while row.len() < width {
        let code = units.next()?[depth - 1];
        match usize::from(code & 0x7f) {
            0 => return None,
            count if code < 0x80 => row.extend(repeat_n(units.next()?[0], count)),
            count => row.extend(units.by_ref().take(count).map(|unit| unit[0])),
        }
    }
    Some(row)
}
