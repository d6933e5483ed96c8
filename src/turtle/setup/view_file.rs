//! Reads a cpfg view file (`.v`).

use std::path::Path;

use super::camera::Picture;
use super::{Lines, Setup};
use crate::builtins::Tropism;
use crate::formats::cpfg::{Scanner, commands};
use crate::limits::MAX_SIDES;
use crate::source::{
    Defines, Diagnostic, Dialect, Expanded, File, Files, Origin, Sources, Span, closest, preprocess,
};

/// The commands that cpfg has and that change nothing here.
const UNHEEDED: &[&str] = &[
    "ambient light",
    "antialiasing",
    "background",
    "background color",
    "cue range",
    "diffuse reflection",
    "font",
    "generate on view change",
    "interpretation step",
    "max zoom",
    "min zoom",
    "rayshade objects",
    "rayshade scale",
    "shadow map",
    "z buffer",
];

/// The commands that a misspelt one is likeliest to mean.
const COMMON: &[&str] = &[
    "angle factor",
    "angle increment",
    "background scene",
    "color increment",
    "contour",
    "contour sides",
    "function",
    "function set",
    "initial color",
    "initial line width",
    "initial scale",
    "light",
    "line style",
    "line width increment",
    "projection",
    "render mode",
    "scale factor",
    "surface",
    "tapered lines",
    "texture",
    "torque",
    "tropism",
    "twist of cylinders",
    "view reference point",
    "viewpoint",
];

pub(super) struct Reader<'a> {
    pub setup: &'a mut Setup,
    pub picture: Picture,
    pub files: &'a Files,
    pub origin: Origin,
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    /// The line being read.
    pub span: Span,
    /// What the file asks for in vain, as it is to be named to the user.
    pub unheeded: Vec<String>,
}

impl Setup {
    /// Reads a view file and the files it names. As in cpfg, a faulty line only warns.
    pub fn load_view(
        &mut self,
        path: &Path,
        files: &Files,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let file = match files.read_path(path) {
            Ok(file) => file,
            Err(cause) => return diagnostics.push(Diagnostic::error(cause)),
        };
        let mut reader = Reader {
            setup: self,
            picture: Picture::default(),
            files,
            origin: file.origin(),
            sources,
            diagnostics,
            span: Span::default(),
            unheeded: Vec::new(),
        };
        let expanded = reader.expand(file);
        for command in commands(&expanded.text) {
            reader.span = expanded.span(command.range);
            if let Err(cause) = reader.take(&command.name, &mut Scanner::new(command.arguments)) {
                reader.warn(format!("this line is skipped: {cause}"));
            }
        }
        let Reader { picture, mut unheeded, .. } = reader;
        // In cpfg too, it acts only on a colour map.
        unheeded.retain(|name| name != "diffuse reflection" || !self.palette.has_materials());
        self.palette.ambient_light = picture.ambient_light();
        self.planes.viewpoint = picture.viewpoint;
        self.view = picture.view();
        if !unheeded.is_empty() {
            let list = unheeded.join("`, `");
            diagnostics
                .push(Diagnostic::warning(format!("{}: no effect here: `{list}`", path.display())));
        }
    }
}

impl Reader<'_> {
    pub fn expand(&mut self, file: File) -> Expanded {
        let id = self.sources.add(file.into_source());
        preprocess(
            id,
            Dialect::Cpfg,
            Defines::default(),
            self.sources,
            self.files,
            self.diagnostics,
        )
    }

    pub fn warn(&mut self, message: String) {
        self.diagnostics.push(Diagnostic::warning(message).at(self.span));
    }

    pub fn pass_over(&mut self, name: &str) {
        if !self.unheeded.iter().any(|known| known == name) {
            self.unheeded.push(name.to_owned());
        }
    }

    fn take(&mut self, name: &str, scanner: &mut Scanner) -> Result<(), String> {
        let taken = self.take_turtle(name, scanner)?
            || self.take_tropism(name, scanner)?
            || self.take_picture(name, scanner)?
            || self.take_asset(name, scanner)?;
        let asks_for_what_we_do = match name {
            "z buffer" | "antialiasing" => scanner.accept("on"),
            "cue range" | "diffuse reflection" => scanner.optional_number() == Some(0.0),
            "rayshade scale" => scanner.optional_number() == Some(1.0),
            "generate on view change" => scanner.accept("off"),
            _ => name == "concave polygons",
        };
        match () {
            () if taken || asks_for_what_we_do => {}
            () if UNHEEDED.contains(&name) => self.pass_over(name),
            () => {
                let guess = closest(name, COMMON.iter().copied());
                let hint =
                    guess.map(|guess| format!("; did you mean `{guess}`?")).unwrap_or_default();
                return Err(format!("`{name:.40}` is not a view command{hint}"));
            }
        }
        Ok(())
    }

    fn take_turtle(&mut self, name: &str, scanner: &mut Scanner) -> Result<bool, String> {
        let setup = &mut *self.setup;
        match name {
            "angle increment" => setup.angle = scanner.number()? as f32,
            "angle factor" => setup.angle = 360.0 / nonzero(scanner)?,
            "initial color" => {
                setup.palette.start =
                    (scanner.number()? as i32, scanner.optional_number().map(|n| n as i32));
            }
            "color increment" => {
                let front = scanner.number()?;
                setup.palette.steps =
                    [front, scanner.optional_number().unwrap_or(front)].map(|n| n as i32);
            }
            "initial line width" => {
                setup.width = Some(scanner.number()?.max(0.0) as f32);
                // Without a unit, the width is the scene's and no longer the screen's.
                let in_pixels = scanner.word().is_some_and(|unit| unit.starts_with('p'));
                setup.lines = if in_pixels { Lines::Pixel } else { Lines::Cylinder };
            }
            "line width increment" => setup.width_step = scanner.number()? as f32,
            "line style" => {
                // cpfg's polygons always face the eye, so they have a cylinder's outline.
                let styles = [
                    ("pixel", Lines::Pixel),
                    ("polygon", Lines::Cylinder),
                    ("cylinder", Lines::Cylinder),
                ];
                setup.lines = scanner.choice(&styles)?;
            }
            "initial scale" => setup.scale = scanner.number()? as f32,
            "scale multiplier" => setup.scale_step = nonzero(scanner)?,
            "interpretation past %" => setup.stops_at_cut = !scanner.flag()?,
            "tapered lines" => setup.tapered = scanner.flag()?,
            "twist of cylinders" => setup.twist = scanner.flag()?,
            "contour sides" => setup.sides = scanner.count(MAX_SIDES)?.max(3) as u16,
            "polygonization level" => setup.sides = 2 << scanner.count(8)?.max(1),
            "surface ambient" => setup.palette.surface_light[0] = scanner.number()? as f32,
            "surface diffuse" => setup.palette.surface_light[1] = scanner.number()? as f32,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn take_tropism(&mut self, name: &str, scanner: &mut Scanner) -> Result<bool, String> {
        let old = &mut self.setup.old_tropism;
        match name {
            "tropism direction" => old.direction = scanner.vector()?.normalize_or_zero().as_vec3(),
            "initial elasticity" => old.elasticity = scanner.number()? as f32,
            "elasticity increment" => old.step = scanner.number()? as f32,
            "tropism" | "torque" => {
                let tropism = self.tropism(name == "torque", scanner)?;
                self.setup.add_tropism(tropism)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn tropism(&mut self, is_torque: bool, scanner: &mut Scanner) -> Result<Tropism, String> {
        let mut tropism = Tropism { is_torque, ..Tropism::default() };
        while scanner.peek().is_some() {
            match scanner.letter("TAIES")? {
                'T' => tropism.direction = scanner.vector()?.normalize_or_zero().as_vec3(),
                'A' => tropism.angle = scanner.number()? as f32,
                'E' => tropism.elasticity = scanner.number()? as f32,
                'S' => tropism.step = scanner.number()? as f32,
                // The intensity changes nothing in cpfg either.
                _ if scanner.number()? != 1.0 => self.pass_over("tropism I:"),
                _ => {}
            }
        }
        Ok(tropism)
    }
}

pub(super) fn nonzero(scanner: &mut Scanner) -> Result<f32, String> {
    let number = scanner.number()? as f32;
    if number.is_normal() { Ok(number) } else { Err("this cannot be 0".to_owned()) }
}
