//! PNG images: 8-bit colour for textures and pictures, 16-bit for heights and normals.

use std::io::{self, Cursor, Write};

use png::{BitDepth, ColorType, Decoder, DecodingError, Encoder, EncodingError, Transformations};

use super::error::{Place, ReadError};
use crate::geometry::Texture;

/// An image with 16 bits a channel, top row first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image16<Pixel> {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<Pixel>,
}

pub(crate) type Gray16 = Image16<u16>;
pub(crate) type Rgb16 = Image16<[u16; 3]>;

/// Reads any PNG as 8-bit RGBA.
pub(crate) fn decode(bytes: &[u8], max_pixels: u64) -> Result<Texture, ReadError> {
    let (frame, samples) = samples(bytes, max_pixels, Transformations::normalize_to_color8())?;
    let rgba = |pixel: &[u8]| match *pixel {
        [gray] => [gray, gray, gray, 255],
        [gray, alpha] => [gray, gray, gray, alpha],
        _ => [pixel[0], pixel[1], pixel[2], pixel.get(3).copied().unwrap_or(255)],
    };
    let pixels = samples.chunks_exact(frame.color_type.samples()).map(rgba).collect();
    Ok(Texture { width: frame.width, height: frame.height, pixels })
}

/// Reads the first channel of any PNG at 16 bits. An 8-bit 255 becomes 65535.
pub(crate) fn decode_gray16(bytes: &[u8], max_pixels: u64) -> Result<Gray16, ReadError> {
    let Rgb16 { width, height, pixels } = decode_rgb16(bytes, max_pixels)?;
    Ok(Gray16 { width, height, pixels: pixels.into_iter().map(|[red, ..]| red).collect() })
}

/// Reads any PNG as 16-bit RGB.
pub(crate) fn decode_rgb16(bytes: &[u8], max_pixels: u64) -> Result<Rgb16, ReadError> {
    let (frame, samples) = samples(bytes, max_pixels, Transformations::EXPAND)?;
    let low_byte = usize::from(frame.bit_depth == BitDepth::Sixteen);
    let channels = if frame.color_type.samples() < 3 { [0; 3] } else { [0, 1, 2] };
    let starts = channels.map(|channel: usize| channel << low_byte);
    let rgb = |pixel: &[u8]| starts.map(|at| u16::from_be_bytes([pixel[at], pixel[at + low_byte]]));
    let pixels = samples.chunks_exact(frame.color_type.samples() << low_byte).map(rgb);
    Ok(Rgb16 { width: frame.width, height: frame.height, pixels: pixels.collect() })
}

fn samples(
    bytes: &[u8],
    max_pixels: u64,
    transformations: Transformations,
) -> Result<(png::OutputInfo, Vec<u8>), ReadError> {
    if !bytes.starts_with(b"\x89PNG") {
        return Err("it is not a PNG image".into());
    }
    let (width, height) = decoding(bytes, |mut decoder| Ok(decoder.read_header_info()?.size()))?;
    ReadError::check_pixels(width, height, max_pixels)?;
    decoding(bytes, |mut decoder| {
        decoder.set_transformations(transformations);
        let mut reader = decoder.read_info()?;
        let mut samples =
            vec![0; reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded)?];
        let frame = reader.next_frame(&mut samples)?;
        samples.truncate(frame.buffer_size());
        Ok((frame, samples))
    })
}

/// Runs a decoder, and puts its error at the byte that it had reached.
fn decoding<T>(
    bytes: &[u8],
    read: impl FnOnce(Decoder<&mut Cursor<&[u8]>>) -> Result<T, DecodingError>,
) -> Result<T, ReadError> {
    let mut input = Cursor::new(bytes);
    read(Decoder::new(&mut input)).map_err(|error| {
        let error = ReadError::from(format!("the PNG image is damaged: {error}"));
        error.at(Place::Byte(input.position() as usize))
    })
}

/// Writes RGBA, or RGB if every pixel is opaque.
pub(crate) fn encode(image: &Texture, out: &mut dyn Write) -> io::Result<()> {
    let size = (image.width, image.height);
    if has_alpha(image) {
        return write(size, ColorType::Rgba, BitDepth::Eight, image.pixels.as_flattened(), out);
    }
    let samples: Vec<u8> = image.pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
    write(size, ColorType::Rgb, BitDepth::Eight, &samples, out)
}

pub(crate) fn encode_gray16(image: &Gray16, out: &mut dyn Write) -> io::Result<()> {
    let samples: Vec<u8> = image.pixels.iter().flat_map(|pixel| pixel.to_be_bytes()).collect();
    write((image.width, image.height), ColorType::Grayscale, BitDepth::Sixteen, &samples, out)
}

pub(crate) fn encode_rgb16(image: &Rgb16, out: &mut dyn Write) -> io::Result<()> {
    let samples: Vec<u8> =
        image.pixels.iter().flatten().flat_map(|part| part.to_be_bytes()).collect();
    write((image.width, image.height), ColorType::Rgb, BitDepth::Sixteen, &samples, out)
}

pub(crate) fn has_alpha(image: &Texture) -> bool {
    image.pixels.iter().any(|pixel| pixel[3] < 255)
}

fn write(
    (width, height): (u32, u32),
    color: ColorType,
    depth: BitDepth,
    samples: &[u8],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut encoder = Encoder::new(out, width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(samples)?;
        writer.finish()
    });
    written.map_err(|error| match error {
        EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(alpha: u8) -> (Texture, Vec<u8>) {
        let pixels = (0..6).map(|index| [index, 255 - index, 7, alpha]).collect();
        let (image, mut bytes) = (Texture { width: 3, height: 2, pixels }, Vec::new());
        encode(&image, &mut bytes).unwrap();
        (image, bytes)
    }

    #[test]
    fn colour_survives_with_and_without_alpha() {
        for (image, bytes) in [encoded(255), encoded(9)] {
            assert_eq!(decode(&bytes, 6).unwrap(), image);
        }
    }

    #[test]
    fn depths_convert_both_ways() {
        let (gray, mut bytes) = (Gray16 { width: 2, height: 1, pixels: vec![1, 0xfe01] }, vec![]);
        encode_gray16(&gray, &mut bytes).unwrap();
        assert_eq!(decode_gray16(&bytes, 2).unwrap(), gray);
        assert_eq!(decode(&bytes, 2).unwrap().pixels[1], [0xfe, 0xfe, 0xfe, 255]);
        assert_eq!(decode_gray16(&encoded(9).1, 6).unwrap().pixels[2], 0x0202);
    }

    #[test]
    fn bad_images_are_refused() {
        let (_, bytes) = encoded(255);
        assert!(decode(&bytes, 5).unwrap_err().to_string().contains("limit of 5 pixels"));
        assert_eq!(decode(&bytes[..45], 6).unwrap_err().place, Some(Place::Byte(45)));
        assert!(decode(b"\xff\xd8\xff", 6).unwrap_err().to_string().contains("not a PNG"));
    }
}
