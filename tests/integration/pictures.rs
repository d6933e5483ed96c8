//! Pictures and animations, from the command line.

use std::fs::{self, File};
use std::io::BufReader;

use tempfile::TempDir;

use crate::common::{Run, folder_with, lsc};

/// A red post that grows by a segment a step. The first step draws nothing.
const POST: &str = "view unlit: 1, color: \"#f00\", width: 0.5, direction: vec3(0, 0, 1)
derivation length: 4
Axiom: Seed
Seed --> Tip
Tip --> F Tip
EndEach: { printf(\"step \"); }";

fn derive(folder: &TempDir, flags: &str) -> Run {
    let arguments: Vec<&str> = ["derive"].into_iter().chain(flags.split(' ')).collect();
    lsc(folder.path(), &arguments)
}

fn post() -> TempDir {
    folder_with(&[("main.lsys", POST)])
}

fn names(folder: &TempDir, start: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path()).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.starts_with(start));
    names.sort();
    names
}

/// A PNG's width, and its pixels.
fn image(folder: &TempDir, name: &str) -> (usize, Vec<Vec<u8>>) {
    let file = BufReader::new(File::open(folder.path().join(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    (info.width as usize, bytes.chunks(info.color_type.samples()).map(Vec::from).collect())
}

/// The rows of a picture that have red in them.
fn red_rows(folder: &TempDir, name: &str) -> Vec<usize> {
    let (width, pixels) = image(folder, name);
    let is_red = |row: &usize| pixels[row * width..][..width].iter().any(|p| p[..3] == [255, 0, 0]);
    (0..pixels.len() / width).filter(is_red).collect()
}

/// The delay of each frame of a GIF, in hundredths of a second.
fn delays(folder: &TempDir, name: &str) -> Vec<u16> {
    let decoder = gif::Decoder::new(File::open(folder.path().join(name)).unwrap()).unwrap();
    decoder.into_iter().map(|frame| frame.unwrap().delay).collect()
}

#[test]
fn flags_set_the_size_background_and_camera() {
    let folder = post();
    derive(&folder, "--size 40x20 --background #00f -o a.png -o a.svg").succeeds();
    let (width, pixels) = image(&folder, "a.png");
    assert_eq!((width, pixels.len(), &pixels[0][..3]), (40, 800, &[0, 0, 255][..]));
    assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains("width=\"40\""));
    derive(&folder, "--size 20 --transparent -o b.png").succeeds();
    assert_eq!(image(&folder, "b.png").1[0], [0; 4]);
    derive(&folder, "--size 20 --target 0,3,0 --zoom 3 --azimuth -30 -o c.png").succeeds();
    assert!(red_rows(&folder, "c.png").iter().all(|row| *row >= 9));
}

#[test]
fn frames_share_a_camera_and_the_grammar_speaks_once() {
    let folder = post();
    assert_eq!(derive(&folder, "--size 40 -o f{n}.png").succeeds(), "step ".repeat(4));
    let rows = names(&folder, "f").iter().map(|name| red_rows(&folder, name)).collect::<Vec<_>>();
    assert!(rows.len() == 4 && rows[0].is_empty());
    assert!(rows[1].len() * 2 < rows[3].len() && rows[1].last() == rows[3].last());
}

#[test]
fn every_format_can_be_numbered_and_the_last_step_is_always_shown() {
    let folder = post();
    derive(&folder, "--every 3 -o f{n}.str -o f{n}.ply -o f{n}.glb -o f{n}.svg -o last.str")
        .succeeds();
    assert_eq!(names(&folder, "f").len(), 8);
    let text = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!([text("f1.str").trim(), text("f2.str").trim()], ["FFTip", "FFFTip"]);
    assert_eq!(text("f2.str"), text("last.str"));
    derive(&folder, "--steps 10 -o g{n}.obj").succeeds();
    assert!(["g01.obj", "g10.obj"].iter().all(|name| folder.path().join(name).exists()));
}

#[test]
fn a_gif_has_its_frames_and_delay() {
    let folder = post();
    for (flags, frames) in [("--every 2", 2), ("--turntable 5", 5), ("--turntable 3 --every 1", 6)]
    {
        derive(&folder, &format!("--size 8 --delay 250 {flags} -o a.gif")).succeeds();
        assert_eq!(delays(&folder, "a.gif"), vec![25; frames], "{flags}");
    }
}

#[test]
fn a_turntable_shows_each_side() {
    let text = "view unlit: 1, direction: vec3(0, 0, 1)\nAxiom: Color(\"#f00\") @O(1) Move(vec3(0, 0, -3)) Color(\"#00f\") @O(1)";
    let folder = folder_with(&[("main.lsys", text)]);
    derive(&folder, "--size 21 --turntable 2 -o f{n}.png").succeeds();
    let middles =
        ["f1.png", "f2.png"].map(|name| image(&folder, name).1[21 * 21 / 2][..3].to_vec());
    assert_eq!(middles, [[255, 0, 0], [0, 0, 255]]);
}

#[test]
fn an_animation_file_picks_the_frames() {
    let folder = folder_with(&[
        ("main.lsys", POST),
        ("some.a", "frame intervals: 2, 4-6 step 2\nswap interval: 5"),
        ("back.a", "frame intervals: 3, 1"),
    ]);
    let run = derive(&folder, "--animation some.a -o f{n}.str");
    assert!(run.stderr.contains("does not heed `swap interval`"), "{}", run.stderr);
    assert_eq!(names(&folder, "f").len(), 3);
    assert_eq!(fs::read_to_string(folder.path().join("f3.str")).unwrap().trim(), "FFFFFTip");
    derive(&folder, "--animation back.a -o g{n}.str").fails_with(1, "go back from step 3 to 1");
}

#[test]
fn an_animation_ends_when_its_grammar_stops_and_leaves_nothing_when_it_fails() {
    let grammar = |call: &str| format!("{POST}\nStartEach: {{ if (step() == 3) {{ {call}; }} }}");
    let folder = folder_with(&[
        ("stop.lsys", &grammar("stop(0)")),
        ("fail.lsys", &grammar("error(\"no\")")),
    ]);
    derive(&folder, "stop.lsys --steps 9 --size 8 -o a.gif").succeeds();
    assert_eq!(delays(&folder, "a.gif").len(), 3);
    derive(&folder, "fail.lsys -o g{n}.ply").fails_with(1, "no");
    derive(&folder, "stop.lsys --steps 1 -o g.gif").fails_with(1, "nothing is drawn");
    assert!(names(&folder, "g").is_empty());
}

#[test]
fn limits_hold_on_both_sides() {
    let folder = post();
    derive(&folder, "--size 16384x1 --max-pixels 16384 -o a.png").succeeds();
    derive(&folder, "--size 16385x1 -o a.png").fails_with(2, "from 1 to 16384");
    derive(&folder, "--size 8 --max-pixels 63 -o a.png").fails_with(2, "--max-pixels");
    derive(&folder, "--steps 1000 --size 8 --max-memory 1 -o a.png")
        .fails_with(1, "a picture of this needs");
    let folder = folder_with(&[("main.lsys", "Axiom: F\nEndEach: { stop(0); }")]);
    derive(&folder, "--steps 10000 -o f{n}.str").succeeds();
    derive(&folder, "--steps 10001 -o f{n}.str").fails_with(1, "at most 10000 frames");
}

#[test]
fn wrong_flags_are_refused() {
    let folder = post();
    for (flags, words) in [
        ("--size 0", "from 1 to"),
        ("--size 3x", "1200x800"),
        ("--zoom -1", "above 0"),
        ("--azimuth nan", "not a finite number"),
        ("--elevation 91", "from -90 to 90"),
        ("--direction 0,0,0", "0,0,0"),
        ("--target 1,2", "three numbers"),
        ("--style tone", "toon"),
        ("--every 2", "{n}"),
        ("--turntable 4 -o f{n}.obj", "only pictures"),
    ] {
        derive(&folder, &format!("{flags} -o a.png")).fails_with(2, words);
    }
}
