//! The command line's own behaviour: choosing files, writing them, and exit statuses.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use crate::common::{command, folder_with, lsc, project};

const STICK: &str = "Axiom: F\nF --> F + F\n";

#[test]
fn the_grammar_is_main_or_the_only_one() {
    let string = |files| lsc(folder_with(files).path(), &["derive", "-o", "-"]);
    assert_eq!(string(&[("a.lsys", STICK), ("b.l", "")]).succeeds(), "F+F\n");
    assert_eq!(string(&[("a.lsys", ""), ("main.lsys", STICK)]).succeeds(), "F+F\n");
    string(&[("a.lsys", STICK), ("b.lsys", STICK)]).fails_with(2, "a.lsys, b.lsys");
    string(&[]).fails_with(2, "lsc new");
}

#[test]
fn with_no_output_named_it_writes_an_obj_and_says_so() {
    let folder = folder_with(&[("models/my.tree.lsys", STICK)]);
    let run = lsc(folder.path(), &["derive", "models/my.tree.lsys"]);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", "wrote my.tree.obj\n"));
    assert!(fs::read_to_string(folder.path().join("my.tree.obj")).unwrap().contains("\nf "));
}

#[test]
fn stats_are_one_json_object_and_no_file() {
    let folder = folder_with(&[("a.lsys", "Start: { printf(\"hello\"); }\nAxiom: F\nF --> F + F")]);
    let text = lsc(folder.path(), &["derive", "--stats", "--steps", "3"]).succeeds();
    let stats: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!((stats["steps"].as_u64(), stats["modules"].as_u64()), (Some(3), Some(15)));
    assert!(stats["seconds"]["derive"].is_f64());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_wrong_call_has_status_2_and_wrong_input_1() {
    let folder = folder_with(&[("a.lsys", STICK)]);
    lsc(folder.path(), &["derive", "-o", "a.stl"]).fails_with(2, ".obj, .ply");
    lsc(folder.path(), &["derive", "-D", "size"]).fails_with(2, "NAME=VALUE");
    lsc(folder.path(), &["derive", "--threads", "0"]).fails_with(2, "--threads");
    lsc(folder.path(), &["derive", "absent.lsys"]).fails_with(1, "absent.lsys");
    lsc(folder.path(), &["derive", "-o", "absent/a.obj"]).fails_with(1, "absent");
}

#[test]
fn a_run_that_draws_nothing_says_why() {
    let folder = folder_with(&[("a.lsys", "Axiom: Seed(3)\nSeed(n) --> Seed(n - 1)")]);
    let run = lsc(folder.path(), &["derive"]);
    assert!(run.stderr.contains("only these modules: Seed"), "{}", run.stderr);
    run.fails_with(1, "try more steps");
}

#[test]
fn paths_are_relative_to_where_they_are_written() {
    let triangle = |height| format!("v 0 0 0\nv 1 0 0\nv 0 {height} 0\nf 1 2 3\n");
    let grammar = "param path = \"t.obj\"\nparam shape = box(1, 1, 1)\nAxiom: Mesh(load_mesh(path)) Mesh(shape)";
    let folder = folder_with(&[
        ("sub/a.lsys", grammar),
        ("sub/t.obj", &triangle(2)),
        ("t.obj", &triangle(7)),
    ]);
    let height = |flags: &[&str]| {
        let text =
            lsc(folder.path(), &[&["derive", "sub/a.lsys", "--stats"], flags].concat()).succeeds();
        serde_json::from_str::<serde_json::Value>(&text).unwrap()["bounds"]["max"][1].as_f64()
    };
    assert_eq!(height(&[]), Some(2.0));
    assert_eq!(height(&["-D", "path=t.obj"]), Some(7.0));
    assert_eq!(height(&["-D", "shape=t.obj"]), Some(7.0));
}

#[test]
fn a_file_that_was_read_is_never_overwritten() {
    let mesh = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    let folder = folder_with(&[("a.lsys", "Axiom: Mesh(load_mesh(\"a.obj\"))"), ("a.obj", mesh)]);
    lsc(folder.path(), &["derive"]).fails_with(1, "input of this run");
    lsc(folder.path(), &["derive", "-o", "b.ply", "-o", "./a.obj"])
        .fails_with(1, "input of this run");
    assert_eq!(fs::read_to_string(folder.path().join("a.obj")).unwrap(), mesh);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_grammar_writes_a_file_only_when_allowed() {
    let grammar = "Start: { log = fopen(\"log.txt\", \"a\"); }\nEndEach: { fprintf(log, \"%g;\", step()); }\nAxiom: F";
    let folder = folder_with(&[("a.lsys", grammar), ("log.txt", "0;")]);
    lsc(folder.path(), &["derive", "-o", "-"]).fails_with(1, "--allow-write");
    lsc(folder.path(), &["derive", "-o", "-", "--steps", "2", "--allow-write"]).succeeds();
    assert_eq!(fs::read_to_string(folder.path().join("log.txt")).unwrap(), "0;1;2;");
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_fault() {
    let mut derive = command(project());
    derive.args(["derive", "-", "--steps", "18", "-o", "-"]);
    let mut child =
        derive.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(STICK.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_earlier_output_whole() {
    let folder =
        folder_with(&[("a.lsys", "Axiom: for (i in 0..50000) { @O f }"), ("a.obj", "earlier")]);
    let files = || fs::read_dir(folder.path()).unwrap().count();
    let mut child = command(folder.path()).args(["derive", "--threads", "1"]).spawn().unwrap();
    while files() == 2 {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended before it began to write");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(
        (fs::read_to_string(folder.path().join("a.obj")).unwrap().as_str(), files()),
        ("earlier", 2)
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_earlier_output_whole() {
    let folder = folder_with(&[("a.lsys", STICK), ("a.obj", "earlier")]);
    // A cap on file size fails a write half-way, as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" derive --steps 10";
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_lsc")])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("a.obj"));
    assert_eq!(fs::read_to_string(folder.path().join("a.obj")).unwrap(), "earlier");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn check_reports_every_file_and_runs_none() {
    let endless = "Start: { while (1) {} }\nAxiom: Mesh(load_mesh(\"absent.obj\"))";
    let folder =
        folder_with(&[("a.lsys", "Axiom: F(x)"), ("b.lsys", endless), ("c.lsys", "Axiom: F(y)")]);
    lsc(folder.path(), &["check", "b.lsys"]).succeeds();
    let run = lsc(folder.path(), &["check", "a.lsys", "b.lsys", "c.lsys"]);
    assert!(run.stderr.contains("a.lsys:1:10"));
    run.fails_with(1, "c.lsys:1:10");
}

#[test]
fn check_shows_each_stage() {
    let folder = folder_with(&[(
        "a.lsys",
        "#define R (1 / 4)\nAxiom: A(1)\nA(x) : x > 2 * R --> F(x * sqrt(R)) +(R)",
    )]);
    let emit = |stage| lsc(folder.path(), &["check", "--emit", stage]).succeeds();
    assert!(emit("tokens").contains("a.lsys:1:16\tNumber(\"4\")"));
    assert!(emit("ast").contains("Axiom("));
    let listing = emit("bytecode");
    for folded in ["fail unless 0.5 < x", "F(x * 0.5)", "+(0.25)"] {
        assert!(listing.contains(folded), "{listing}");
    }
}

#[test]
fn new_keeps_a_file_that_is_there() {
    let folder = folder_with(&[("clouds.lsys", "mine")]);
    lsc(folder.path(), &["new", "clouds"]).fails_with(1, "here already");
    lsc(folder.path(), &["new", "cloud"]).fails_with(2, "did you mean `clouds`");
    assert_eq!(fs::read_to_string(folder.path().join("clouds.lsys")).unwrap(), "mine");
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    for subcommand in ["help", "derive", "check", "view", "fmt", "new", "doc", "completions"] {
        let arguments =
            if subcommand == "help" { vec!["--help"] } else { vec![subcommand, "--help"] };
        assert!(lsc(project(), &arguments).succeeds().contains("Example"), "{subcommand}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(lsc(project(), &["completions", shell]).succeeds().contains("allow-write"));
    }
}

#[test]
fn a_grammar_as_people_save_it_gives_the_clean_result() {
    let text =
        |comment: &str| format!("// {comment}\n#define R 2 // {comment}\nAxiom: A\nA --> F(R)\n");
    let utf16 = format!("\u{feff}{}", text("雲").replace('\n', "\r\n"));
    for bytes in [
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text("café").replace('\n', "\r").chars().map(|c| c as u8).collect(),
        encoding_rs::BIG5.encode(&text("成功")).0.into_owned(),
        encoding_rs::SHIFT_JIS.encode(&text("表")).0.into_owned(),
        encoding_rs::GBK.encode(&text("乗")).0.into_owned(),
    ] {
        let folder = folder_with(&[]);
        fs::write(folder.path().join("雲 紋.l"), &bytes).unwrap();
        assert_eq!(lsc(folder.path(), &["derive", "雲 紋.l", "-o", "-"]).succeeds(), "F(2)\n");
    }
}

#[test]
fn no_two_outputs_share_a_companion_file() {
    let grammar = "param red = 0\nview textures: [\"std/bark.png\"]\nAxiom: Color(vec3(red, 0, 0)) F @Tx(1) F";
    let folder = folder_with(&[("main.lsys", grammar)]);
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let named = |text: &str, keyword: &str| {
        let line = text.lines().find_map(|line| line.strip_prefix(keyword)).unwrap().to_owned();
        assert!(!line.contains([' ', '#']) && !line.starts_with('-'), "{line}");
        line
    };
    let names = ["a b.obj", "a_b.obj", "a#b.obj", "a+20b.obj", "-a.obj"];
    let red = |index: usize| index as f32 / 8.0;
    for (index, name) in names.iter().enumerate() {
        let (output, red) = (format!("--output={name}"), format!("red={}", red(index)));
        lsc(folder.path(), &["derive", &output, "-D", &red]).succeeds();
    }
    let mut textures = std::collections::BTreeSet::new();
    for (index, name) in names.iter().enumerate() {
        let materials = read(&named(&read(name), "mtllib "));
        assert!(materials.contains(&format!("Kd {} 0 0", red(index))), "{materials}");
        let texture = named(&materials, "map_Kd ");
        assert!(folder.path().join(&texture).exists() && textures.insert(texture));
    }
    lsc(folder.path(), &["derive", "-o", "x.obj", "-o", "./x.obj"]).succeeds();
    lsc(folder.path(), &["derive", "-o", "y.obj", "-o", "y-texture-1.png", "--size", "16"])
        .fails_with(1, "two different outputs");
    assert!(!folder.path().join("y.obj").exists());
}
