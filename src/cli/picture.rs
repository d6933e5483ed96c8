//! The flags that say how a picture looks.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::scene::parse_color;
use crate::{Picture, Style};

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub(super) struct PictureFlags {
    /// The size in pixels, such as 1200x800, or 1200 for a square [default: 800]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// How surfaces are drawn
    #[arg(long, value_parser = PossibleValuesParser::new(["shaded", "toon", "ink"])
        .map(|name| Style::named(&name).expect("a listed style")))]
    style: Option<Style>,
    /// Look from this direction: x,y,z, or front, back, left, right, top or bottom
    #[arg(long, value_name = "X,Y,Z", value_parser = direction, allow_hyphen_values = true)]
    direction: Option<[f32; 3]>,
    /// Look from this many degrees to the right of the front
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    azimuth: Option<f32>,
    /// Look from this many degrees above the horizon
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    elevation: Option<f32>,
    /// Put this point in the middle
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    target: Option<[f32; 3]>,
    /// Magnify the model; at 1 it just fits
    #[arg(long, value_name = "FACTOR", value_parser = number, allow_hyphen_values = true)]
    zoom: Option<f32>,
    /// The colour behind the model, such as '#f4efe6' or white
    #[arg(long, value_name = "COLOR", value_parser = color)]
    background: Option<[f32; 3]>,
    /// Leave the background clear
    #[arg(long)]
    transparent: bool,
    /// Stand the model on a floor that takes its shadow
    #[arg(long, overrides_with = "no_ground")]
    ground: bool,
    /// Leave the floor out
    #[arg(long)]
    no_ground: bool,
}

impl PictureFlags {
    pub fn picture(&self) -> Picture {
        let &Self { style, direction, azimuth, elevation, target, zoom, background, .. } = self;
        Picture {
            size: self.size.unwrap_or(Picture::default().size),
            style,
            direction,
            azimuth,
            elevation,
            target,
            zoom,
            background,
            transparent: self.transparent,
            ground: (self.ground || self.no_ground).then_some(self.ground),
        }
    }
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    match [width, height].map(|side| side.trim().parse()) {
        [Ok(width), Ok(height)] => Ok([width, height]),
        _ => Err("write it as 1200x800, or as one whole number for a square"),
    }
}

fn number(text: &str) -> Result<f32, String> {
    let number = text.trim().parse().ok().filter(|number: &f32| number.is_finite());
    number.ok_or_else(|| format!("`{text}` is not a finite number"))
}

fn vector(text: &str) -> Result<[f32; 3], String> {
    let parts: Vec<f32> = text.split(',').map(number).collect::<Result<_, _>>()?;
    parts.try_into().map_err(|_| "write it as three numbers, x,y,z".into())
}

fn direction(text: &str) -> Result<[f32; 3], String> {
    Ok(match text {
        "front" => [0.0, 0.0, 1.0],
        "back" => [0.0, 0.0, -1.0],
        "left" => [-1.0, 0.0, 0.0],
        "right" => [1.0, 0.0, 0.0],
        "top" => [0.0, 1.0, 0.0],
        "bottom" => [0.0, -1.0, 0.0],
        _ => vector(text).or(Err("write x,y,z, or front, back, left, right, top or bottom"))?,
    })
}

fn color(text: &str) -> Result<[f32; 3], String> {
    parse_color(text).map(Into::into)
}
