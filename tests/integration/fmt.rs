//! `lsc fmt`: its style, its care for files, and that it keeps comments and meaning.

use std::fs;
use std::path::Path;

use encoding_rs::{BIG5, GBK, SHIFT_JIS, WINDOWS_1252};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rayon::prelude::*;

use crate::common::{files_in, folder_with, lsc, project};

fn formatted_bytes(name: &str, bytes: &[u8]) -> Vec<u8> {
    let folder = folder_with(&[]);
    fs::write(folder.path().join(name), bytes).unwrap();
    lsc(folder.path(), &["fmt", name]).succeeds();
    lsc(folder.path(), &["fmt", "--check", name]).succeeds();
    fs::read(folder.path().join(name)).unwrap()
}

#[track_caller]
fn becomes(name: &str, before: &str, after: &str) {
    assert_eq!(String::from_utf8(formatted_bytes(name, before.as_bytes())).unwrap(), after);
}

#[test]
fn values_are_spaced_and_modules_are_left_to_the_author() {
    for (before, after) in [
        (
            "A(x,y)<B>C:x>- y&&!x-->F (x*2)[+F]  - A:1/3",
            "A(x, y) < B > C : x > -y && !x --> F(x * 2)[+F]  - A : 1 / 3",
        ),
        (
            "A:{y=1;}*{if(y){y=2;}else{y=3;}}-->*",
            "A : { y = 1; } * { if (y) { y = 2; } else { y = 3; } } --> *",
        ),
        ("import\"a\"as b with(n:1,c.d:2)", "import \"a\" as b with (n: 1, c.d: 2)"),
        (
            "private  let t=grow(2,seed:1)with(b.n:b.f(1)){b.A}",
            "private let t = grow(2, seed: 1) with (b.n: b.f(1)) { b.A }",
        ),
        ("random:lineage", "random: lineage"),
        ("param  n=2 ^ 3 in-1 .. 9 step 1//why", "param n = 2^3 in -1..9 step 1 //why"),
        (
            "fn f( a )=a?[g(i,up:a) . x for i in(a)if i]:[ ]",
            "fn f(a) = a ? [g(i, up: a).x for i in (a) if i] : []",
        ),
        (
            "Axiom :[if(1){{.F}}else{let s=1;F}] / /",
            "Axiom: [if (1) { {.F} } else { let s = 1; F }] / /",
        ),
        ("let m=grow (2){A+}", "let m = grow(2) { A+ }"),
        ("let r = 5. ..9", "let r = 5. ..9"),
        ("view angle:25,lines :\"a  b\"", "view angle: 25, lines: \"a  b\""),
        ("define:{ array a[2] = { 1,  20}; }", "define: { array a[2] = { 1,  20}; }"),
    ] {
        becomes("a.lsys", before, &format!("{after}\n"));
    }
    becomes("a.l", "ring L-system : 1\nA-->if(x+1)", "ring L-system: 1\nA --> if(x + 1)\n");
}

#[test]
fn lines_are_indented_by_their_braces_and_keep_what_was_lined_up() {
    let before = "\n\n  // Counts.\n  Start: {\nn = 0;  \n\tif (n) {\n n = 1 +\n 2;\n   }\n}\n\n\n\n\
                  #define  TWO \\\n  2\n  A -->\n   for (i in 0..2) {\n   [F\n    F]\n    }\n       F";
    let after = "// Counts.\nStart: {\n    n = 0;\n    if (n) {\n        n = 1 +\n            2;\n    }\n}\n\n\
                 #define  TWO \\\n  2\nA -->\n    for (i in 0..2) {\n        [F\n         F]\n    }\n     F\n";
    becomes("a.lsys", before, after);
}

#[test]
fn typographic_characters_become_plain_outside_strings_and_comments() {
    let pasted =
        "\u{3000}Ａ（ｘ）\u{a0}：x ≤ ３ → F（−x × 2）＠L（“雲，→”）／／ 雲，→\n＃define N −1\n";
    becomes("a.lsys", pasted, "A(x) : x <= 3 --> F(-x * 2)@L(\"雲，→\") // 雲，→\n#define N -1\n");
}

#[test]
fn a_macro_that_joins_tokens_keeps_its_meaning() {
    becomes("a.l", "#define LONG -\nA LONG-> F(1+2)\n", "#define LONG -\nA LONG-> F(1+2)\n");
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let ways: [Save; 4] = [
        &|text| format!("\u{feff}{text}").into_bytes(),
        &|text| text.replace('\n', "\r\n").into_bytes(),
        &|text| text.replace('\n', "\r").into_bytes(),
        &|text| wide(&format!("\u{feff}{text}")),
    ];
    for save in ways {
        assert_eq!(formatted_bytes("a.lsys", &save("// 雲\nA→F\n")), save("// 雲\nA --> F\n"));
    }
    // The short ones are too short for their code page to be guessed.
    let comments = [
        (BIG5, "功"),
        (BIG5, "雲紋的語法，生成成功"),
        (GBK, "云纹"),
        (SHIFT_JIS, "屋根の表"),
        (WINDOWS_1252, "é\u{a0}"),
    ];
    for (page, comment) in comments {
        let save = |rule| page.encode(&format!("// {comment}\n{rule}\n")).0.into_owned();
        assert_eq!(formatted_bytes("a.l", &save("A-->F")), save("A --> F"), "{comment}");
    }
}

#[test]
fn what_cannot_be_formatted_safely_is_left_untouched_and_the_rest_goes_on() {
    let folder = folder_with(&[("broken.lsys", "A-->F(\n"), ("good.lsys", "A-->F")]);
    let damaged = b"\xef\xbb\xbf// \xff\nA-->F\n";
    fs::write(folder.path().join("damaged.lsys"), damaged).unwrap();
    let read = |name| fs::read(folder.path().join(name)).unwrap();

    lsc(folder.path(), &["fmt", "--check", "good.lsys"])
        .fails_with(1, "good.lsys is not formatted");
    assert_eq!(read("good.lsys"), b"A-->F");
    lsc(folder.path(), &["fmt", "damaged.lsys"]).fails_with(1, "save it as UTF-8");
    lsc(folder.path(), &["fmt", "broken.lsys", "good.lsys"]).fails_with(1, "broken.lsys:1:");
    assert_eq!(
        [read("broken.lsys"), read("damaged.lsys"), read("good.lsys")],
        [&b"A-->F(\n"[..], damaged, b"A --> F\n"]
    );
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = folder_with(&[("in", "A→F")]);
    let input = fs::File::open(folder.path().join("in")).unwrap();
    let output =
        crate::common::command(folder.path()).args(["fmt", "-"]).stdin(input).output().unwrap();
    assert_eq!(output.stdout, b"A --> F\n");
}

/// The syntax tree without its spans, if the grammar parses.
fn tree(folder: &Path, name: &str) -> String {
    let printed = lsc(folder, &["check", "--emit", "ast", name]).stdout;
    let is_place = |line: &&str| line.contains("start: ") || line.contains("end: ");
    printed.lines().filter(|line| !is_place(line)).collect()
}

fn comments(text: &str) -> Vec<&str> {
    let ends = text.lines().filter_map(|line| Some(line[line.find("//")?..].trim_end()));
    let blocks = text.split("/*").skip(1).filter_map(|rest| rest.split("*/").next());
    ends.chain(blocks).collect()
}

/// Gives the formatted text.
fn check_properties(name: &str, text: &str) -> String {
    let folder = folder_with(&[(name, text)]);
    let before = tree(folder.path(), name);
    let run = lsc(folder.path(), &["fmt", name]);
    assert_eq!(run.status, Some(0), "{text}\n{}", run.stderr);
    let after = fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(
        !before.is_empty() && tree(folder.path(), name) == before,
        "{text}\nchanged to\n{after}"
    );
    assert_eq!(comments(&after), comments(text));
    let again = lsc(folder.path(), &["fmt", "--check", name]);
    assert_eq!(again.status, Some(0), "{text}\nis not settled as\n{after}");
    after
}

#[test]
fn bundled_grammars_keep_comments_and_meaning_and_settle_at_once() {
    let paths = ["grammars", "stdlib"].map(|folder| files_in(&project().join(folder), &["lsys"]));
    assert!(paths.iter().all(|paths| !paths.is_empty()));
    paths.concat().par_iter().for_each(|path| {
        let text = fs::read_to_string(path).unwrap();
        // Moving every line to the right gives the formatter work, and changes nothing else.
        let shifted: String = text.lines().map(|line| format!("  {line} \n")).collect();
        let after = check_properties("a.lsys", &shifted);
        assert!(after.as_bytes() == formatted_bytes("a.lsys", text.as_bytes()), "{path:?}");
    });
}

/// In a template, `_` is any space or none, `~` may also break the line, and a digit is a part.
fn filled(
    templates: &'static [&'static str],
    parts: Vec<BoxedStrategy<String>>,
) -> BoxedStrategy<String> {
    const SPACES: &[&str] = &["", "", "", " ", " ", "   ", "\t", "\u{a0}", " /* c */ "];
    const BREAKS: &[&str] = &[" ", " ", "  ", "\n     ", "\n\n\t\t\t\t", " // c, d \n         "];
    let fill = move |template: &str| -> Vec<BoxedStrategy<String>> {
        let piece = |character: char| match character {
            '_' => select(SPACES).prop_map(String::from).boxed(),
            '~' => select(BREAKS).prop_map(String::from).boxed(),
            '0'..='3' => parts[character as usize - '0' as usize].clone(),
            _ => Just(character.to_string()).boxed(),
        };
        template.chars().map(piece).collect()
    };
    select(templates).prop_flat_map(fill).prop_map(|pieces| pieces.concat()).boxed()
}

fn nested(
    leaves: BoxedStrategy<String>,
    templates: &'static [&'static str],
    other: BoxedStrategy<String>,
) -> BoxedStrategy<String> {
    let wrap = |inner: BoxedStrategy<String>, _| {
        prop_oneof![leaves.clone(), filled(templates, vec![inner, other.clone()])].boxed()
    };
    (0..3).fold(leaves.clone(), wrap)
}

fn grammars() -> impl Strategy<Value = String> {
    let leaves = filled(&["x", "N", "7", ".5", "4e-5", "\"a  ,b\"", "v_._y", "８"], vec![]);
    let values = &[
        "0_+_0",
        "0_−_0",
        "0 /~0",
        "-_0",
        "!_0",
        "(_0_)^0",
        "0_<=_0_&&~0",
        "(0_?_0_:~0)",
        "f_(_0_,~k_:_0_)",
        "[_0 for i in~(0)_.._(0)_]",
        "M(0)_[_0_]",
    ];
    let value = nested(leaves.clone(), values, leaves);
    let leaves = filled(
        &["F", "A_(_0_,_0_)", "+", "[_^_F_]", "@Gc_(0)", "{_._f_}", "/ /(0)", ";_!", "TURN"],
        vec![value.clone()],
    );
    let rows =
        &["0 0", "0~0", "0 for_(_i in 1_)_{~0~}", "0 if_(1)_{_0_}_else_{~0_}", "0~let s_=_1_;~0"];
    let modules = nested(leaves, rows, value.clone());
    let leaves = filled(&["y_=_0_;", "printf(0)_;"], vec![value.clone()]);
    let statements = &["0~0", "if_(1)~{~0~}~else_{_0_}", "while_(_1_)_{~0_}", "do_{0}~while_(1)_;"];
    let block = nested(leaves, statements, value.clone());
    let items = &[
        "Axiom_:~1",
        "A(x)_-->~1",
        "B_<_A_>_C_:_{_2_}_0_→~1_:_0",
        "A(x)_:_0_{_2_}_-->_*",
        "  Start_:_{~2\n}",
        "param p_=_0 in (0)..(0) step 0",
        "  fn g(_a_,_b_)_=~let c_=_0;~0",
        "let m_=_grow_(0)_{~1~}",
        "view angle_:_0_,~sides:0",
        "homomorphism\n   // c\n  maximum depth_:_0",
        "#if N > 9\nA_-->_1\n#else\n  A_-->~1\n#endif",
        "\n\n/* c\n   d */\nA-->F",
    ];
    let macros = "#define N 6\n#define M(a) \\\n  (a)\n#define TURN +(N)\n";
    let items = prop::collection::vec(filled(items, vec![value, modules, block]), 4..9);
    items.prop_map(move |items| format!("{macros}{}\n  Z-->F(1+2)", items.join("\n")))
}

#[test]
fn generated_grammars_keep_comments_and_meaning_and_settle_at_once() {
    let (strategy, mut runner) = (grammars(), TestRunner::deterministic());
    // `GRAMMARS=5000` searches for longer.
    let count = std::env::var("GRAMMARS").map_or(60, |count| count.parse().unwrap());
    let texts: Vec<_> =
        (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect();
    texts.par_iter().for_each(|text| {
        let after = check_properties("a.lsys", text);
        // Leaving a text as it is would have all those properties too.
        assert!(after.is_ascii() && after.ends_with("\nZ --> F(1 + 2)\n"), "{after}");
    });
}
