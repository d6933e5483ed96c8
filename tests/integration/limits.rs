//! Each limit of the language, from both sides.

use crate::common::{Run, folder_with, lsc};

fn derive(grammar: &str, flags: &[&str]) -> Run {
    let folder = folder_with(&[("main.lsys", grammar)]);
    lsc(folder.path(), &[&["derive", "-o", "out.str"], flags].concat())
}

/// `grammar(limit)` runs, and `grammar(limit + 1)` is refused with the words.
#[track_caller]
fn holds_at(limit: usize, words: &str, flags: &[&str], grammar: impl Fn(usize) -> String) {
    derive(&grammar(limit), flags).succeeds();
    derive(&grammar(limit + 1), flags).fails_with(1, words);
}

#[test]
fn modules() {
    let row = |count| format!("Axiom: A\nA --> for (i in 0..{count}) {{ F }}");
    holds_at(1000, "limit of 1000 modules", &["--max-modules", "1000"], row);
}

#[test]
fn runaway_growth_names_the_step_and_the_rate() {
    let run = derive("derivation length: 100\nAxiom: F\nF --> FFF", &["--max-modules", "100000"]);
    assert!(run.stderr.contains("grows 3.00 times a step") && run.stderr.contains("main.lsys:3"));
    run.fails_with(1, "in step 11");
}

#[test]
fn decomposition_that_leaves_nothing_still_ends() {
    let grammar = "Axiom: A(60)\ndecomposition\nmaximum depth: 99\nA(n) : n > 0 --> A(n - 1) A(n - 1)\nA(n) --> *";
    derive(grammar, &["--max-iterations", "10000"]).fails_with(1, "limit of 10000 iterations");
}

#[test]
fn open_levels_of_decomposition() {
    let nested = |depth| {
        format!("Axiom: A({depth})\ndecomposition\nmaximum depth: 9e6\nA(n) : n > 0 --> A(n - 1) F")
    };
    holds_at(1_000_000, "limit of 1000000 levels", &[], nested);
}

#[test]
fn memory_of_the_string() {
    // A module with one number takes six bytes.
    let row = |count| format!("Axiom: for (i in 0..{count}) {{ F(i) }}");
    holds_at((1 << 20) / 6, "limit of 1 MB", &["--max-memory", "1"], row);
}

#[test]
fn memory_of_values() {
    let grammar = "Axiom: for (i in 0..100) { A(range(i, 1000)) }";
    derive(grammar, &["--max-memory", "8"]).succeeds();
    derive(grammar, &["--max-memory", "2"]).fails_with(1, "limit of 2 MB");
}

#[test]
fn iterations() {
    let counting =
        |count| format!("Start: {{ n = 0; while (n < {count}) {{ n = n + 1; }} }}\nAxiom: F");
    holds_at(500, "limit of 500 iterations", &["--max-iterations", "500"], counting);
}

#[test]
fn steps() {
    let stopping =
        |steps| format!("derivation length: {steps}\nStartEach: {{ stop(0); }}\nAxiom: F");
    holds_at(10_000_000, "limits of 0 to 10000000", &[], stopping);
}

#[test]
fn nesting() {
    let around = |open: &str, close: &str, depth: usize| {
        format!("{}1{}", open.repeat(depth), close.repeat(depth))
    };
    holds_at(200, "limit of 200", &[], |depth| format!("Axiom: F{}", around("(", ")", depth)));
    holds_at(200, "limit of 200", &[], |depth| {
        format!("let a = {}\nAxiom: A(a)", around("[", "]", depth))
    });
    holds_at(200, "limit of 200", &[], |depth| {
        format!("Axiom: {}", around("if (1) {", "}", depth))
    });
    holds_at(200, "limit of 200", &[], |depth| {
        format!("#define M(x) x\nAxiom: {}", around("M(", ")", depth))
    });
    holds_at(199, "limit of 200", &[], |depth| {
        format!("#if {}\n#endif\nAxiom: F", around("(", ")", depth))
    });
    derive(&format!("Axiom: {}", around("[{", "}]", 10_000)), &[]).succeeds();
}

#[test]
fn operators() {
    for operator in ["1+", "-", "1?1:", "x&&"] {
        let per_repeat = if operator == "1?1:" { 2 } else { 1 };
        let piled = |count| format!("Axiom: A(1)\nA(x) --> F({}1)", operator.repeat(count));
        holds_at(2000 / per_repeat, "limit of 2000 operators", &[], piled);
    }
    holds_at(2000, "limit of 2000", &[], |count| {
        format!("let x = {}a\nAxiom: F(x)", "let a = 1; ".repeat(count))
    });
}

#[test]
fn macro_expansion() {
    let doubling = |levels: usize| {
        let macros: String =
            (0..levels).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
        format!("#define M0\n{macros}Axiom: F M{levels}")
    };
    holds_at(20, "limit of 4000000 tokens", &[], doubling);
}

#[test]
fn depth_of_includes_and_imports() {
    for statement in ["#include", "import"] {
        let chain = |length: usize| {
            let file = |n| (format!("{n}.lsys"), format!("{statement} \"{}.lsys\"\n", n + 1));
            let mut files: Vec<_> = (0..length).map(file).collect();
            files[0].1 += "Axiom: F";
            files.push((format!("{length}.lsys"), String::new()));
            let files: Vec<_> =
                files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
            lsc(folder_with(&files).path(), &["check", "0.lsys"])
        };
        chain(64).succeeds();
        chain(65).fails_with(1, "limit of 64");
    }
}

#[test]
fn depth_of_calls() {
    let recursing = |depth| format!("fn f(n) = n > 1 ? f(n - 1) : 1\nAxiom: F(f({depth}))");
    holds_at(10_000, "limit of 10000", &[], recursing);
}

#[test]
fn depth_of_grow() {
    let nested =
        |depth| format!("Axiom: A({depth})\nA(n) : n > 0 --> Mesh(grow(1) {{ F A(n - 1) }})");
    holds_at(8, "limit of 8", &[], nested);
}

#[test]
fn elements() {
    let words = "limit of 10000000 elements";
    holds_at(10_000_000, words, &[], |count| format!("define: {{ array a[{count}]; }}\nAxiom: F"));
    holds_at(10_000_000, words, &[], |count| format!("Axiom: F(count(0..{count}))"));
}

#[test]
fn length_of_a_string() {
    let doubled = |times| {
        format!("fn d(s, n) = n > 0 ? d(s + s, n - 1) : s\nAxiom: F(d(\"x\", {times}) == \"\")")
    };
    holds_at(20, "limit of 1048576 bytes", &[], doubled);
}

#[test]
fn open_files() {
    let opening =
        |count| format!("Axiom: for (i in 0..{count}) {{ A(fopen(\"main.lsys\", \"r\")) }}");
    holds_at(256, "limit of 256", &[], opening);
}

#[test]
fn registers_and_kinds_of_module() {
    let adding = |count: usize| {
        let modules: String = (0..count).map(|n| format!("F(x+{n})")).collect();
        format!("Axiom: A(1)\nA(x) --> {modules}")
    };
    derive(&adding(64_000), &[]).succeeds();
    derive(&adding(65_537), &[]).fails_with(1, "limit of 65536 variables and constants");
    let wide = |count| format!("Axiom: A({})", vec!["1"; count].join(","));
    holds_at(65_535, "limit of 65535 kinds of module, or parameters", &[], wide);
}

#[test]
fn files_of_libraries() {
    let importing = |count: usize| {
        let imports: String = (0..count).map(|n| format!("import \"post\" as p{n}\n")).collect();
        let main = imports + "Axiom: p0.Post";
        let folder = folder_with(&[("main.lsys", &main), ("post.lsys", "Post --> F")]);
        lsc(folder.path(), &["derive", "-o", "-"])
    };
    importing(1000).succeeds();
    importing(1001).fails_with(1, "limit of 1000 files");
}
