//! The commands of a view file that name other files.

use std::sync::Arc;

use glam::DVec2;

use super::commands::AssetCommand;
use super::reader::{Reader, nonzero};
use crate::formats::ReadError;
use crate::formats::cpfg::patch::USUAL_STRIPS;
use crate::formats::cpfg::{Scanner, background, contour, function, image, surface};
use crate::geometry::{Curve, Texture};
use crate::limits::{Limits, MAX_CURVE_POINTS, MAX_SOLID_TRIANGLES, MAX_STRIPS};
use crate::source::{Diagnostic, File};
use crate::turtle::setup::parts::{Contour, OwnTexture, ViewSurface, ViewTexture};
use crate::turtle::setup::settings::Setup;

pub(super) fn take(
    command: AssetCommand,
    setup: &mut Setup,
    reader: &mut Reader,
    scanner: &mut Scanner,
) -> Result<(), ReadError> {
    match command {
        AssetCommand::Function | AssetCommand::FunctionSet | AssetCommand::Curve => {
            let first = setup.tables.graphs.len();
            // The string itself depends on these, so the model cannot do without them.
            if let Err(cause) = table(setup, reader, command == AssetCommand::Curve, scanner) {
                reader.report(Diagnostic::error(cause));
            }
            if command == AssetCommand::FunctionSet {
                setup.function_sets.push(first..setup.tables.graphs.len());
            }
        }
        AssetCommand::Contour | AssetCommand::ContourSet => contours(setup, reader, scanner)?,
        AssetCommand::Surface | AssetCommand::Tsurface => surface(setup, reader, scanner)?,
        AssetCommand::Line => {
            surface(setup, reader, scanner)?;
            reader.pass_over("line (but `~` draws its surface)");
        }
        AssetCommand::Texture => texture(setup, reader, scanner)?,
        AssetCommand::BackgroundScene => {
            while scanner.peek().is_some() {
                let file = reader.file(scanner)?;
                background(setup, reader, file);
            }
        }
    }
    Ok(())
}

fn table(
    setup: &mut Setup,
    reader: &mut Reader,
    of_curves: bool,
    scanner: &mut Scanner,
) -> Result<(), ReadError> {
    let file = reader.file(scanner)?;
    let tables = Arc::make_mut(&mut setup.tables);
    if of_curves {
        tables.curves.extend(contour::read(&file.text()).map_err(in_file(&file))?);
    } else {
        let samples = if scanner.peek().is_some() { scanner.count(MAX_CURVE_POINTS)? } else { 0 };
        tables.graphs.extend(function::read(&file.text(), samples).map_err(in_file(&file))?);
    }
    Ok(())
}

/// The contours of a set take their numbers in order.
fn contours(
    setup: &mut Setup,
    reader: &mut Reader,
    scanner: &mut Scanner,
) -> Result<(), ReadError> {
    let last = setup.contours.keys().next_back().copied().unwrap_or(0);
    let first = scanner.optional_number().map_or(last.saturating_add(1), |id| id as i32);
    let file = reader.file(scanner)?;
    for (id, contour) in (first..i32::MAX).zip(contour::read(&file.text()).map_err(in_file(&file))?)
    {
        let contour = Contour { curve: aligned(contour.curve), keeps_points: false };
        setup.contours.insert(id, contour.into());
    }
    Ok(())
}

fn surface(setup: &mut Setup, reader: &mut Reader, scanner: &mut Scanner) -> Result<(), ReadError> {
    let name = scanner.word().and_then(|word| word.chars().next()).ok_or("a letter is missing")?;
    let file = reader.file(scanner)?;
    let scale = scanner.optional_number().unwrap_or(1.0);
    let mut strips = [USUAL_STRIPS; 2];
    for count in &mut strips {
        if scanner.clone().optional_number().is_some() {
            *count = Some(scanner.count(MAX_STRIPS)?).filter(|&given| given > 0).unwrap_or(*count);
        }
    }
    let texture = match scanner.optional_number() {
        Some(id) => (id >= 1.0).then_some(OwnTexture::Numbered(id as usize)),
        None if scanner.peek().is_some() => {
            let texture = ViewTexture::of(Some(image(reader, scanner)?));
            setup.surface_textures.push(texture);
            Some(OwnTexture::Image(setup.surface_textures.len() as u32 - 1))
        }
        None => None,
    };
    let surface =
        surface::read(&file.text(), scale, strips, MAX_SOLID_TRIANGLES).map_err(in_file(&file))?;
    setup.surfaces.insert(name.into(), ViewSurface { surface: surface.into(), texture });
    Ok(())
}

fn image(reader: &Reader, scanner: &mut Scanner) -> Result<Arc<Texture>, ReadError> {
    let file = reader.file(scanner)?;
    image::read(&file.bytes, Limits::default().pixels).map(Arc::new).map_err(in_file(&file))
}

fn texture(setup: &mut Setup, reader: &mut Reader, scanner: &mut Scanner) -> Result<(), ReadError> {
    // A texture that fails keeps its number, so that the later ones keep theirs.
    let (index, mut texture) = (setup.textures.len(), ViewTexture::of(None));
    setup.textures.push(texture.clone());
    while scanner.peek().is_some() {
        match scanner.letter("FESRHL")? {
            'F' => texture.image = Some(image(reader, scanner)?),
            'E' => texture.is_decal = scanner.word().is_some_and(|mode| mode.starts_with('d')),
            'S' => texture.spans_surface = true,
            'R' => texture.ratio = nonzero(scanner)?,
            // Pictures always smooth a texture.
            letter if scanner.word().is_some_and(|filter| filter.starts_with('n')) => {
                reader.pass_over(&format!("texture {letter}: near"));
            }
            _ => {}
        }
    }
    setup.textures[index] = texture;
    Ok(())
}

fn background(setup: &mut Setup, reader: &mut Reader, file: File) {
    let expanded = reader.expand(file);
    match background::read(&expanded.text) {
        Ok(scene) => {
            scene.unheeded.iter().for_each(|name| reader.pass_over(&format!("background {name}")));
            setup.backgrounds.push(scene.mesh.into());
        }
        Err((offset, cause)) => {
            let warning = Diagnostic::warning(format!("the background is left out: {cause}"));
            reader.report(warning.at(expanded.span(offset..offset + 1)));
        }
    }
}

fn in_file<E: Into<ReadError>>(file: &File) -> impl Fn(E) -> ReadError {
    move |error| error.into().in_companion(file.path.display())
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
