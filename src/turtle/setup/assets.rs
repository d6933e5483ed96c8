//! The commands of a view file that name other files.

use std::sync::Arc;

use glam::DVec2;

use super::view_file::Reader;
use super::{Contour, OwnTexture, ViewSurface, ViewTexture};
use crate::formats::cpfg::patch::USUAL_STRIPS;
use crate::formats::cpfg::{Scanner, background, contour, function, image, surface};
use crate::geometry::{Curve, Texture};
use crate::limits::{Limits, MAX_CURVE_POINTS, MAX_SOLID_TRIANGLES, MAX_STRIPS};
use crate::source::{Diagnostic, File};

impl Reader<'_> {
    pub fn take_asset(&mut self, name: &str, scanner: &mut Scanner) -> Result<bool, String> {
        match name {
            "function" | "function set" | "curve" => {
                // The string itself depends on these, so the model cannot do without them.
                if let Err(cause) = self.table(name == "curve", scanner) {
                    self.diagnostics.push(Diagnostic::error(cause).at(self.span));
                }
            }
            "contour" | "contour set" => self.contours(scanner)?,
            "surface" | "tsurface" => self.surface(scanner)?,
            "line" => {
                self.surface(scanner)?;
                self.pass_over("line (but `~` draws its surface)");
            }
            "texture" => self.texture(scanner)?,
            "background scene" => {
                while scanner.peek().is_some() {
                    let file = self.file(scanner)?;
                    self.background(file);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn file(&self, scanner: &mut Scanner) -> Result<File, String> {
        let path = scanner.word().ok_or("a file's name is missing")?;
        // A model from Windows may part folders with backslashes.
        Ok(self.files.read(&self.origin, &path.replace('\\', "/"))?)
    }

    fn table(&mut self, of_curves: bool, scanner: &mut Scanner) -> Result<(), String> {
        let file = self.file(scanner)?;
        let tables = Arc::make_mut(&mut self.setup.tables);
        if of_curves {
            tables.curves.extend(contour::read(&file.text()).map_err(in_file(&file))?);
        } else {
            let samples =
                if scanner.peek().is_some() { scanner.count(MAX_CURVE_POINTS)? } else { 0 };
            tables.graphs.extend(function::read(&file.text(), samples).map_err(in_file(&file))?);
        }
        Ok(())
    }

    /// The contours of a set take their numbers in order.
    fn contours(&mut self, scanner: &mut Scanner) -> Result<(), String> {
        let last = self.setup.contours.keys().next_back().copied().unwrap_or(0);
        let first = scanner.optional_number().map_or(last.saturating_add(1), |id| id as i32);
        let file = self.file(scanner)?;
        for (id, contour) in
            (first..i32::MAX).zip(contour::read(&file.text()).map_err(in_file(&file))?)
        {
            let contour = Contour { curve: aligned(contour.curve), keeps_points: false };
            self.setup.contours.insert(id, contour.into());
        }
        Ok(())
    }

    fn surface(&mut self, scanner: &mut Scanner) -> Result<(), String> {
        let name =
            scanner.word().and_then(|word| word.chars().next()).ok_or("a letter is missing")?;
        let file = self.file(scanner)?;
        let scale = scanner.optional_number().unwrap_or(1.0);
        let mut strips = [USUAL_STRIPS; 2];
        for count in &mut strips {
            if scanner.clone().optional_number().is_some() {
                *count =
                    Some(scanner.count(MAX_STRIPS)?).filter(|&given| given > 0).unwrap_or(*count);
            }
        }
        let texture = match scanner.optional_number() {
            Some(id) => (id >= 1.0).then_some(OwnTexture::Numbered(id as usize)),
            None if scanner.peek().is_some() => {
                let texture = ViewTexture::of(Some(self.image(scanner)?));
                self.setup.surface_textures.push(texture);
                Some(OwnTexture::Image(self.setup.surface_textures.len() as u32 - 1))
            }
            None => None,
        };
        let surface = surface::read(&file.text(), scale, strips, MAX_SOLID_TRIANGLES)
            .map_err(in_file(&file))?;
        self.setup.surfaces.insert(name.into(), ViewSurface { surface: surface.into(), texture });
        Ok(())
    }

    fn image(&self, scanner: &mut Scanner) -> Result<Arc<Texture>, String> {
        let file = self.file(scanner)?;
        image::read(&file.bytes, Limits::default().pixels).map(Arc::new).map_err(in_file(&file))
    }

    fn texture(&mut self, scanner: &mut Scanner) -> Result<(), String> {
        // A texture that fails keeps its number, so that the later ones keep theirs.
        let (index, mut texture) = (self.setup.textures.len(), ViewTexture::of(None));
        self.setup.textures.push(texture.clone());
        while scanner.peek().is_some() {
            match scanner.letter("FESRHL")? {
                'F' => texture.image = Some(self.image(scanner)?),
                'E' => texture.is_decal = scanner.word().is_some_and(|mode| mode.starts_with('d')),
                'S' => texture.spans_surface = true,
                'R' => texture.ratio = super::view_file::nonzero(scanner)?,
                // Pictures always smooth a texture.
                letter if scanner.word().is_some_and(|filter| filter.starts_with('n')) => {
                    self.pass_over(&format!("texture {letter}: near"));
                }
                _ => {}
            }
        }
        self.setup.textures[index] = texture;
        Ok(())
    }

    fn background(&mut self, file: File) {
        let expanded = self.expand(file);
        match background::read(&expanded.text) {
            Ok(scene) => {
                scene
                    .unheeded
                    .iter()
                    .for_each(|name| self.pass_over(&format!("background {name}")));
                self.setup.backgrounds.push(scene.mesh.into());
            }
            Err((offset, cause)) => {
                let warning = Diagnostic::warning(format!("the background is left out: {cause}"));
                self.diagnostics.push(warning.at(expanded.span(offset..offset + 1)));
            }
        }
    }
}

fn in_file(file: &File) -> impl Fn(String) -> String {
    move |cause| format!("`{}`: {cause}", file.path.display())
}

/// cpfg turns a closed contour until it starts on the x axis, as its circle does.
fn aligned(curve: Curve) -> Curve {
    match curve.points()[0].truncate().try_normalize().filter(|_| curve.is_closed()) {
        Some(start) => {
            curve.map(|p| DVec2::new(start.x, -start.y).rotate(p.truncate()).extend(p.z))
        }
        None => curve,
    }
}
