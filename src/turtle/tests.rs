//! Tests of the turtle alone, on strings spelled as in a `.l` file. Expected positions and frames
//! are what cpfg's query modules give.

mod drawing;
mod limbs;
mod marks;
mod moving;
mod paths;
mod rigs;
mod views;

use std::fs;

use glam::Vec3;

use super::*;
use crate::builtins::{MODULES, SymbolInfo, Type};
use crate::geometry::Mesh;
use crate::source::{Dialect, Files, Sources, Span};

const CYLINDERS: &str = "line style: cylinder";

/// A string with the view that it is drawn under.
struct Model {
    setup: Setup,
    alphabet: Alphabet,
    word: Word,
    environment: Environment,
    heap: Heap,
    /// What reading the view had to say.
    diagnostics: Vec<Diagnostic>,
}

impl Model {
    /// The view's lines are parted by `;`.
    fn new(string: &str, view: &str) -> Self {
        Self::with_files(string, view, &[])
    }

    fn with_files(string: &str, view: &str, files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.v");
        fs::write(&path, view.replace(';', "\n")).unwrap();
        let (mut setup, mut diagnostics) = (Setup::new(Dialect::Cpfg), Vec::new());
        for (name, bytes) in files {
            fs::write(folder.path().join(name), bytes).unwrap();
            if name.contains(".ma") {
                setup.load_colors(&folder.path().join(name), &Files::default()).unwrap();
            }
        }
        load_view(&mut setup, &path, &Files::default(), &mut Sources::default(), &mut diagnostics);
        let (alphabet, word) = spell(string);
        Self {
            setup,
            alphabet,
            word,
            environment: Environment::default(),
            heap: Heap::default(),
            diagnostics,
        }
    }

    fn turtle(&self) -> Turtle<'_> {
        Turtle {
            setup: &self.setup,
            alphabet: &self.alphabet,
            heap: &self.heap,
            environment: &self.environment,
        }
    }

    /// Also holds the measure and the sizes against what is built.
    fn scene(&self) -> Scene {
        let scene = self.turtle().draw(&self.word).unwrap();
        let (mut mesh, mut triangles) = (Mesh::default(), 0);
        for item in &scene.items {
            scene.tessellate(item, &mut mesh);
            assert_eq!(scene.size_of(item), (mesh.positions.len(), mesh.triangles.len()));
            assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
            triangles += mesh.triangles.len() as u64;
        }
        assert_eq!(
            self.turtle().measure(&self.word),
            Ok(Measure { bounds: scene.bounds, triangles })
        );
        scene
    }

    fn error(&self) -> String {
        self.turtle().draw(&self.word).unwrap_err().message
    }

    fn warnings(&self) -> Vec<String> {
        self.scene();
        let all = self.diagnostics.iter().cloned().chain(self.environment.take_remarks());
        all.map(|diagnostic| diagnostic.message).collect()
    }
}

fn spell(mut text: &str) -> (Alphabet, Word) {
    let (mut alphabet, mut word) = (Alphabet::default(), Word::default());
    while let Some((name, rest)) = text.split_at_checked(1) {
        let (list, rest) =
            rest.strip_prefix('(').map_or(("", rest), |inner| inner.split_once(')').unwrap());
        let values: Vec<f32> =
            list.split_terminator(',').map(|number| number.parse().unwrap()).collect();
        let known = alphabet.symbols.iter().position(|s| s.name == name && s.width == values.len());
        word.symbols.push(known.unwrap_or(alphabet.symbols.len()) as u16);
        if known.is_none() {
            let module =
                MODULES.iter().flat_map(|topic| topic.1).find(|module| module.name == name);
            let (width, command) = (values.len(), module.map(|module| module.command));
            let types = vec![Type::Number; width];
            alphabet.symbols.push(SymbolInfo {
                name: name.into(),
                types,
                width,
                command,
                span: Span::default(),
            });
        }
        word.values.extend(values);
        text = rest;
    }
    (alphabet, word)
}

#[track_caller]
fn assert_near(found: Vec3, wanted: [f32; 3]) {
    assert!(found.abs_diff_eq(wanted.into(), 2e-3), "{found} is not {wanted:?}");
}

#[track_caller]
fn assert_box(bounds: Bounds, min: [f32; 3], max: [f32; 3]) {
    assert_near(bounds.min, min);
    assert_near(bounds.max, max);
}
