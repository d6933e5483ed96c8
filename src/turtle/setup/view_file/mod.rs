//! Reads a cpfg view file (`.v`).

mod assets;
mod camera;
mod commands;
mod reader;
mod turtle;

use std::path::Path;

use super::settings::Setup;
use crate::formats::ReadError;
use crate::formats::cpfg::Scanner;
use crate::source::{Diagnostic, Files, Sources, closest};
use camera::Picture;
use commands::{COMMANDS, Command, Harmless, Kind, commands};
use reader::Reader;

/// Reads a view file and the files it names. As in cpfg, a faulty line only warns.
pub(crate) fn load_view(
    setup: &mut Setup,
    path: &Path,
    files: &Files,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let file = match files.read_path(path) {
        Ok(file) => file,
        Err(cause) => return diagnostics.push(Diagnostic::error(cause)),
    };
    let mut reader = Reader::new(files, file.origin(), sources, diagnostics);
    let (expanded, mut picture) = (reader.expand(file), Picture::default());
    for command in commands(&expanded.text) {
        reader.move_to(expanded.span(command.line.clone()));
        if let Err(cause) = take(&command, setup, &mut picture, &mut reader) {
            reader.report(Diagnostic::warning(format!("this line is skipped: {cause}")));
        }
    }
    let has_materials = setup.palette.has_materials();
    picture.for_materials.iter().filter(|_| !has_materials).for_each(|name| reader.pass_over(name));
    let unheeded = reader.into_unheeded();
    (setup.palette.ambient_light, setup.planes) = (picture.ambient_light(), picture.planes());
    (setup.view, setup.has_view_file) = (picture.view(has_materials), true);
    if !unheeded.is_empty() {
        let list = unheeded.join("`, `");
        diagnostics
            .push(Diagnostic::warning(format!("{}: no effect here: `{list}`", path.display())));
    }
}

fn take(
    Command { name, kind, arguments, .. }: &Command,
    setup: &mut Setup,
    picture: &mut Picture,
    reader: &mut Reader,
) -> Result<(), ReadError> {
    let scanner = &mut Scanner::new(arguments);
    let harmless = match *kind {
        Some(Kind::Turtle(command)) => return turtle::take(command, setup, reader, scanner),
        Some(Kind::Picture(command)) => return picture.take(command, reader, scanner),
        Some(Kind::Asset(command)) => return assets::take(command, setup, reader, scanner),
        Some(Kind::Unheeded(harmless)) => harmless,
        Some(Kind::DiffuseReflection) if setup.palette.has_materials() => Harmless::Always,
        Some(Kind::DiffuseReflection) => Harmless::Number(0.0),
        None => {
            let guess = closest(name, COMMANDS.iter().map(|&(known, _)| known));
            let hint = guess.map(|guess| format!("; did you mean `{guess}`?")).unwrap_or_default();
            return Err(format!("`{name:.40}` is not a view command{hint}").into());
        }
    };
    if !harmless.comes_next(scanner) {
        reader.pass_over(name);
    }
    Ok(())
}
