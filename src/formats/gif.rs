//! Writes animated GIFs. Each frame holds only what changed, in a palette of its own.

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::Texture;

/// Browsers slow down a GIF whose frames last less than this many hundredths of a second.
const SHORTEST_DELAY: u16 = 2;

/// One of the 256 places in a palette is kept for "leave as it is".
const COLORS: usize = 255;

pub(crate) struct Writer<W: Write> {
    encoder: Encoder<W>,
    /// In hundredths of a second.
    delay: u16,
    /// The pictures have a clear background, so each must replace the last whole.
    transparent: bool,
    shown: Vec<[u8; 4]>,
}

impl<W: Write> Writer<W> {
    /// Starts an animation that loops for ever. `delay` is in milliseconds.
    pub fn new(out: W, size: [u32; 2], delay: u32, transparent: bool) -> io::Result<Self> {
        let side = |side| u16::try_from(side).map_err(io::Error::other);
        let encoder = Encoder::new(out, side(size[0])?, side(size[1])?, &[]);
        let mut encoder = encoder.map_err(io::Error::other)?;
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let delay = u16::try_from(delay.saturating_add(5) / 10).unwrap_or(u16::MAX);
        Ok(Self { encoder, delay: delay.max(SHORTEST_DELAY), transparent, shown: Vec::new() })
    }

    /// The picture must have the animation's size.
    pub fn add(&mut self, picture: Texture) -> io::Result<()> {
        let to_draw = |(index, pixel): (usize, &[u8; 4])| {
            let draws = pixel[3] >= 128 && self.shown.get(index) != Some(pixel);
            draws.then_some([pixel[0], pixel[1], pixel[2]])
        };
        let pixels: Vec<_> = picture.pixels.iter().enumerate().map(to_draw).collect();
        let (mut palette, indices) = palette_of(pixels.iter().flatten());
        let clear = (palette.len() / 3) as u8;
        palette.extend([0; 3]);
        let frame = Frame {
            width: picture.width as u16,
            height: picture.height as u16,
            delay: self.delay,
            dispose: if self.transparent {
                DisposalMethod::Background
            } else {
                DisposalMethod::Keep
            },
            transparent: Some(clear),
            palette: Some(palette),
            buffer: pixels
                .iter()
                .map(|pixel| pixel.map_or(clear, |color| indices[&color]))
                .collect(),
            ..Frame::default()
        };
        if !self.transparent {
            self.shown = picture.pixels;
        }
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<W> {
        self.encoder.into_inner().map_err(io::Error::other)
    }
}

type Rgb = [u8; 3];

/// Colours that will share one place in the palette, each with its number of pixels.
struct Cluster {
    colors: Vec<(Rgb, u32)>,
    mean: DVec3,
    /// The sum of the squared errors, for each channel.
    error: DVec3,
}

impl Cluster {
    fn new(colors: Vec<(Rgb, u32)>) -> Self {
        let weighted =
            || colors.iter().map(|(rgb, n)| (DVec3::from(rgb.map(f64::from)), f64::from(*n)));
        let total: f64 = weighted().map(|(_, count)| count).sum();
        let mean = weighted().map(|(color, count)| color * count).sum::<DVec3>() / total;
        let error = weighted().map(|(color, count)| (color - mean) * (color - mean) * count).sum();
        Self { colors, mean, error }
    }

    fn split(self) -> [Self; 2] {
        let channel = self.error.max_position();
        let is_low = |(rgb, _): &(Rgb, u32)| f64::from(rgb[channel]) < self.mean[channel];
        <[_; 2]>::from(self.colors.into_iter().partition::<Vec<_>, _>(is_low)).map(Self::new)
    }
}

/// A palette, and each colour's place in it. Splitting the cluster with the most error first keeps
/// a flat background exact, which the `gif` crate's quantiser does not, so that it would flicker.
fn palette_of<'a>(pixels: impl Iterator<Item = &'a Rgb>) -> (Vec<u8>, FxHashMap<Rgb, u8>) {
    let mut counts = FxHashMap::<Rgb, u32>::default();
    pixels.for_each(|&color| *counts.entry(color).or_default() += 1);
    let mut colors: Vec<_> = counts.into_iter().collect();
    colors.sort_unstable();
    let mut clusters = Vec::from_iter((!colors.is_empty()).then(|| Cluster::new(colors)));
    while clusters.len() < COLORS {
        let mixed = (0..clusters.len()).filter(|&index| clusters[index].colors.len() > 1);
        let error = |index: &usize| clusters[*index].error.element_sum();
        let Some(worst) = mixed.max_by(|a, b| error(a).total_cmp(&error(b))) else { break };
        let halves = clusters.swap_remove(worst).split();
        clusters.extend(halves);
    }
    let palette =
        clusters.iter().flat_map(|cluster| cluster.mean.to_array().map(|c| c.round() as u8));
    let places = clusters.iter().enumerate().flat_map(|(place, cluster)| {
        cluster.colors.iter().map(move |&(color, _)| (color, place as u8))
    });
    (palette.collect(), places.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picture(pixel: impl Fn(u8, u8) -> [u8; 4]) -> Texture {
        let pixels = (0..64 * 64).map(|i| pixel((i % 64) as u8, (i / 64) as u8)).collect();
        Texture { width: 64, height: 64, pixels }
    }

    /// The delay of each frame, and what a viewer shows.
    fn play(pictures: &[Texture], delay: u32, transparent: bool) -> Vec<(u16, Vec<[u8; 4]>)> {
        let mut writer = Writer::new(Vec::new(), [64, 64], delay, transparent).unwrap();
        pictures.iter().for_each(|picture| writer.add(picture.clone()).unwrap());
        let (bytes, mut options) = (writer.finish().unwrap(), gif::DecodeOptions::new());
        options.set_color_output(gif::ColorOutput::RGBA);
        let mut screen = vec![[0; 4]; 64 * 64];
        let show = |frame: Frame| {
            for (old, new) in screen.iter_mut().zip(frame.buffer.as_chunks().0) {
                *old = if new[3] > 0 { *new } else { *old };
            }
            let shown = screen.clone();
            if frame.dispose == DisposalMethod::Background {
                screen.fill([0; 4]);
            }
            (frame.delay, shown)
        };
        options.read_info(&bytes[..]).unwrap().into_iter().map(Result::unwrap).map(show).collect()
    }

    #[test]
    fn many_colours_stay_close_and_the_background_exact() {
        let paper = [246, 244, 238, 255];
        let blend = picture(|x, y| if x < 32 { [x * 8, y * 4, 90, 255] } else { paper });
        let pictures = [blend.clone(), blend, picture(|_, _| paper)];
        let frames = play(&pictures, 80, false);
        assert_eq!(frames.len(), 3);
        for ((delay, shown), picture) in frames.iter().zip(&pictures) {
            assert_eq!(*delay, 8);
            for (shown, wanted) in shown.iter().zip(&picture.pixels) {
                let slack = if *wanted == paper { 0 } else { 16 };
                assert!(
                    (0..4).all(|c| shown[c].abs_diff(wanted[c]) <= slack),
                    "{shown:?} {wanted:?}"
                );
            }
        }
    }

    #[test]
    fn a_thing_that_moves_over_a_clear_background_leaves_no_trail() {
        let bar = |at| picture(move |x, _| if x == at { [200, 0, 0, 255] } else { [0; 4] });
        let frames = play(&[bar(3), bar(9)], 0, true);
        assert_eq!(frames[1], (SHORTEST_DELAY, bar(9).pixels));
    }
}
