//! How long the language server takes over an edit in a file of 1,000 lines, as the editor sees it:
//! from sending the text to having the answer.

mod common;
#[path = "../tests/integration/editor.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod editor;

use common::median_seconds;
use editor::Editor;
use serde_json::json;

const LINES: usize = 1_000;
const RUNS: usize = 101;
const FILE: &str = "garden.lsys";

/// Ten lines, with `N` for the plant's number.
const PLANT: &str = r##"/// The height of plant N.
param heightN = 4 in 1..9
fn taperN(width, age) = max(width * 0.87^age, heightN / 100)

/// A shoot of plant N.
ShootN(width, age) : age < heightN -->
    !(taperN(width, age)) F(1 + ran(0.5))
    for (i in 0..3) { [ /(120 * i) &(35) ShootN(width / 2, age + 1) ] }
ShootN(width, age) --> Color("#4a7c3a") Sweep(circle(width), line(vec3(0, 0, 0), vec3(0, age, 0)))
Bed(x) : x == N --> ShootN(0.3, 0)
"##;

fn main() {
    let plants: String = (0..LINES / 10).map(|n| PLANT.replace('N', &n.to_string())).collect();
    let folder = tempfile::tempdir().unwrap();
    let mut editor = Editor::start(folder.path());
    editor.open(FILE, &plants);
    editor.next_diagnostics();
    println!(
        "{} lines, {} bytes; the median of {RUNS} edits",
        plants.lines().count(),
        plants.len()
    );

    let mut measure = |what: &str, last_line: &str, is_sound: bool, feature: Option<&str>| {
        let text = format!("{plants}{last_line}");
        let seconds = median_seconds(RUNS, || {
            editor.change(FILE, &text);
            assert_eq!(editor.next_diagnostics() == json!([]), is_sound);
            if let Some(feature) = feature {
                let position = json!({ "line": LINES, "character": 11 });
                assert!(
                    !editor.ask(feature, FILE, json!({ "position": position })).unwrap().is_null()
                );
            }
        });
        println!("{what:32}{:6.2} ms", seconds * 1e3);
    };
    let (sound, broken) = ("Axiom: Bed(1)", "Axiom: Bed(");
    measure("edit, diagnostics", sound, true, None);
    measure("edit that breaks the file", broken, false, None);
    measure("edit, then semantic tokens", sound, true, Some("semanticTokens/full"));
    measure("edit, then completion", broken, false, Some("completion"));
    measure("edit, then signature help", broken, false, Some("signatureHelp"));
    measure("edit, then formatting", sound, true, Some("formatting"));
}
