//! Drives `lsc lsp` through each request, as an editor does.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::editor::Editor;

const MAIN: &str = "main.lsys";

/// A server in a folder of files. The first is open, and a `¦` in it is the cursor.
struct Desk {
    editor: Editor,
    folder: TempDir,
    name: String,
    text: String,
    cursor: Value,
}

fn desk(files: &[(&str, &str)]) -> Desk {
    let folder = crate::common::folder_with(files);
    let (editor, name) = (Editor::start(folder.path()), files[0].0.to_owned());
    let mut desk = Desk { editor, folder, name, text: String::new(), cursor: Value::Null };
    desk.editor.open(files[0].0, "");
    desk.types(files[0].1);
    desk
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, units] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let before: Vec<u16> = text[start..].encode_utf16().take(units).collect();
    start + String::from_utf16(&before).unwrap().len()
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> =
        each(edits, |edit| (bytes(text, &edit["range"]), string(&edit["newText"])));
    edits.sort_by_key(|(range, _)| range.start);
    let mut text = text.to_owned();
    edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
    text
}

fn each<T>(list: &Value, part: impl FnMut(&Value) -> T) -> Vec<T> {
    list.as_array().unwrap_or_else(|| panic!("{list}")).iter().map(part).collect()
}

fn string(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value}")).to_owned()
}

impl Desk {
    fn types(&mut self, marked: &str) -> &mut Self {
        let before = marked.split('¦').next().unwrap();
        let units = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.cursor = json!({ "line": before.matches('\n').count(), "character": units });
        self.text = marked.replace('¦', "");
        self.editor.change(&self.name, &self.text);
        self
    }

    fn try_ask(&mut self, feature: &str, mut more: Value) -> Result<Value, (i32, String)> {
        more["position"] = self.cursor.clone();
        more["range"] = json!({ "start": self.cursor, "end": self.cursor });
        self.editor.ask(feature, &self.name, more)
    }

    fn ask(&mut self, feature: &str) -> Value {
        self.try_ask(feature, json!({})).unwrap()
    }

    fn quote(&self, range: &Value) -> String {
        self.text[bytes(&self.text, range)].to_owned()
    }

    /// Each as `what it underlines: its message`.
    fn faults(&mut self) -> Vec<String> {
        let all = self.editor.diagnostics(&self.name);
        all.iter()
            .map(|d| format!("{}: {}", self.quote(&d["range"]), string(&d["message"])))
            .collect()
    }

    /// Each as `file:line:column`, from 0.
    fn places(&mut self, feature: &str) -> Vec<String> {
        let root = self.editor.uri("");
        each(&self.ask(feature), |place| {
            let start = &place["range"]["start"];
            format!(
                "{}:{}:{}",
                string(&place["uri"]).replace(&root, ""),
                start["line"],
                start["character"]
            )
        })
    }

    /// The new text of each file that changes.
    fn renamed(&mut self, name: &str) -> Result<BTreeMap<String, String>, String> {
        let edit = self.try_ask("rename", json!({ "newName": name })).map_err(|(_, why)| why)?;
        let changed = edit["changes"].as_object().unwrap().iter().map(|(uri, edits)| {
            let file = uri.replace(&self.editor.uri(""), "");
            let saved = fs::read_to_string(self.folder.path().join(&file)).unwrap();
            let text = apply(if file == self.name { &self.text } else { &saved }, edits);
            (file, text)
        });
        Ok(changed.collect())
    }
}

#[track_caller]
fn holds(text: &str, words: &[&str]) {
    words.iter().for_each(|word| assert!(text.contains(word), "no {word:?} in {text}"));
}

#[test]
fn diagnostics_follow_the_typing_past_broken_statements_and_wide_characters() {
    let mut desk = desk(&[(MAIN, "Axiom: @L(\"雲🌿\") Lef(3)\r\nLeaf(x) --> F(x)\r\n")]);
    holds(&desk.faults()[0], &["Lef: there is no module", "did you mean `Leaf`"]);
    desk.types("A --> F(1 +\nB --> /* 🌿 */ F(\"雲\" * 2)\nC --> F(]\n");
    assert_eq!(desk.faults().len(), 3, "{:?}", desk.faults());
    assert!(desk.types("Axiom: F\n").faults().is_empty());
}

#[test]
fn diagnostics_cross_imports_and_follow_buffers_and_the_disk() {
    let part = "葉 子.lsys";
    let mut desk = desk(&[(MAIN, "import \"葉 子\"\nAxiom: F(size)"), (part, "let size = nope")]);
    holds(&desk.faults()[0], &["\"葉 子\": in 葉 子.lsys: there is no variable `nope`"]);
    assert_eq!(desk.editor.diagnostics(part)[0]["range"]["start"]["character"], 11);

    desk.editor.open(part, "let sizes = 1");
    holds(&desk.faults()[0], &["size: there is no variable"]);
    assert!(desk.editor.diagnostics(part).is_empty());

    let closed = json!({ "textDocument": { "uri": desk.editor.uri(part) } });
    desk.editor.notify("textDocument/didClose", closed);
    holds(&desk.faults()[0], &["nope"]);

    fs::write(desk.folder.path().join(part), "let size = 1").unwrap();
    desk.editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert!(desk.faults().is_empty() && desk.editor.diagnostics(part).is_empty());
}

#[test]
fn nothing_is_ever_run() {
    let endless = "let m = load_mesh(\"missing.obj\")\nStart: { while (1) { x = 1; } }\n\
                   derivation length: 99\nAxiom: A Mesh(m)\nA --> A A";
    assert_eq!(desk(&[(MAIN, endless)]).faults(), [""; 0]);
}

#[test]
fn hover_gives_types_documentation_and_the_meaning_of_symbols() {
    let prelude = "/// How big.\nparam size = 2 in 1..3\n/// Halves.\nfn half(v) = v / 2\n\
                   /// A leaf.\nLeaf(way) --> Move(half(way))\n#define TURN 25\nStart: { n = 1; }\n";
    let mut desk = desk(&[(MAIN, "")]);
    for (line, words) in [
        ("A --> F(si¦ze)", &["param size: number = 2 in 1..3", "How big."][..]),
        ("A --> Move(¦half(vec3(1, 2, 3)))", &["fn half(v: vec3) -> vec3", "Halves."]),
        ("A --> /* 雲🌿 */ F¦Leaf(vec3(1, 2, 3))", &["Leaf(way: vec3)", "A leaf."]),
        ("A --> ¦&(TURN)", &["&(angle: number)"]),
        ("A --> &(TU¦RN)", &["#define TURN 25"]),
        ("A --> F(¦n)", &["n: number"]),
        ("A --> F(sq¦rt(", &["sqrt(", "-> number"]),
        ("view ang¦le: 3", &["view angle: number", "degrees"]),
        ("derivation len¦gth: 3", &["The number of steps"]),
    ] {
        holds(
            &string(&desk.types(&format!("{prelude}{line}")).ask("hover")["contents"]["value"]),
            words,
        );
    }
    assert!(desk.types("// F¦F").ask("hover").is_null());
}

#[test]
fn a_cpfg_file_is_read_in_its_own_dialect() {
    let mut desk = desk(&[("plant.l", "Lsystem: 1\nAxiom: @G¦c(4) A\nA --> F(x)\nendlsystem\n")]);
    let hover = desk.ask("hover");
    assert_eq!(desk.quote(&hover["range"]), "@Gc");
    assert_eq!(desk.editor.diagnostics("plant.l")[0]["severity"], 2);
    let offered = each(&desk.types("Axiom: ¦").ask("completion"), |item| string(&item["label"]));
    assert!(offered.contains(&"@Gc".into()) && !offered.contains(&"Color".into()));
}

#[test]
fn completion_offers_what_fits_the_place() {
    let prelude = "param size = 1\nfn half(v) = v / 2\nLeaf(age) --> F\n";
    let mut desk = desk(&[(MAIN, ""), ("petal.lsys", "")]);
    for (line, offered, withheld) in [
        ("Axiom: Le¦", &["Leaf", "Color", "for"][..], &["size", "sqrt", "Axiom"][..]),
        ("A(x) --> F(¦", &["x", "size", "half", "sqrt", "pi"], &["age", "Leaf"]),
        ("A(x) : ¦ --> F", &["x", "size"], &["Leaf"]),
        ("A --> let y = 1; for (i in 0..3) { F(¦", &["y", "i"], &["age"]),
        ("A --> Mesh(sphere(1, ¦))", &["sides:", "size"], &["Mesh"]),
        ("A --> F @G¦", &["@Gc"], &["Leaf"]),
        ("A(p) --> F(p.¦", &["x", "z"], &["size"]),
        ("view angle: 3, ¦", &["background"], &["size"]),
        ("der¦", &["derivation length", "Leaf"], &["sqrt"]),
        ("import \"std/c¦\"", &["std/cloud", "petal"], &["size"]),
        ("#¦", &["define"], &["Leaf"]),
        ("A --> F // Le¦", &[], &["Leaf"]),
        ("A --> Color(\"si¦\")", &[], &["size"]),
    ] {
        let items = desk.types(&format!("{prelude}{line}")).ask("completion");
        let labels = each(&items, |item| string(&item["label"]));
        assert!(
            offered.iter().all(|name| labels.contains(&name.to_string())),
            "{line}: {labels:?}"
        );
        assert!(
            !withheld.iter().any(|name| labels.contains(&name.to_string())),
            "{line}: {labels:?}"
        );
    }
    let items = desk.types("Axiom: @L(\"🌿\") @G¦").ask("completion");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "@Gc").unwrap();
    assert_eq!(apply(&desk.text, &json!([item["textEdit"]])), "Axiom: @L(\"🌿\") @Gc");
}

#[test]
fn signature_help_marks_the_argument_being_typed() {
    let prelude =
        "fn 混(a, 乙) = a + 乙\nLeaf(age, tint) --> Color(tint + \"\")\n#define TWICE(m) m m\n";
    let mut desk = desk(&[(MAIN, "")]);
    for (line, parameter) in [
        ("A --> F(混(max(1, 2), ¦", "乙: number"),
        ("A --> FLeaf([1, 2][0], ¦)", "tint: string"),
        ("let m = material(\"a,b\", opacity: ¦", "opacity: number = 1"),
        ("A --> @O(¦", "diameter: number"),
        ("A --> TWICE(¦", "m"),
    ] {
        let help = desk.types(&format!("{prelude}{line}")).ask("signatureHelp");
        let index = |key: &str| help[key].as_u64().unwrap() as usize;
        let signature = &help["signatures"][index("activeSignature")];
        let ends = each(&signature["parameters"][index("activeParameter")]["label"], |end| {
            end.as_u64().unwrap() as usize
        });
        let label: Vec<u16> = string(&signature["label"]).encode_utf16().collect();
        assert_eq!(String::from_utf16(&label[ends[0]..ends[1]]).unwrap(), parameter, "{line}");
    }
    assert!(desk.types("A --> F(1) ¦").ask("signatureHelp").is_null());
}

#[test]
fn definitions_are_found_here_in_imports_and_in_the_standard_library() {
    let mut desk = desk(&[(MAIN, ""), ("lib.lsys", "\nBud(x) : x --> F\nBud(x) --> f\nBud --> F")]);
    assert_eq!(desk.types("A(雲, b) --> F(雲 + ¦b)").places("definition"), ["main.lsys:0:5"]);
    assert_eq!(desk.types("#define N 1\nAxiom: F(¦N)").places("definition"), ["main.lsys:0:8"]);
    assert_eq!(desk.types("Axiom: ¦F\nF --> FF").places("definition"), ["main.lsys:1:0"]);
    assert_eq!(desk.types("import \"l¦ib\"").places("definition"), ["lib.lsys:0:0"]);
    let rules = desk.types("import \"lib\"\nAxiom: B¦ud(1)").places("definition");
    assert_eq!(rules, ["lib.lsys:1:0", "lib.lsys:2:0"]);

    let found = desk.types("import \"std/ting\"\nAxiom: F(¦width)").ask("definition");
    let copy = desk.folder.path().join(string(&found[0]["uri"]).replace(&desk.editor.uri(""), ""));
    let text = fs::read_to_string(&copy).unwrap();
    let original = crate::common::project().join("stdlib").join(copy.file_name().unwrap());
    assert_eq!(text, fs::read_to_string(original).unwrap());
    assert!(text[..bytes(&text, &found[0]["range"]).end].ends_with("param width"));
    assert!(copy.metadata().unwrap().permissions().readonly());
    holds(&desk.renamed("span").unwrap_err(), &["standard library"]);
}

#[test]
fn references_and_renaming_reach_the_files_that_import_this_one() {
    let mut desk = desk(&[
        ("lib.lsys", "S¦ym(x) --> F(x)\nSym --> F // Sym"),
        ("a/user.lsys", "import \"../lib\"\nignore: Sym\nAxiom: @L(\"🌿\") gSym(1)"),
        ("stranger.lsys", "import \"std/cloud\"\nSym --> F"),
    ]);
    let places = ["lib.lsys:0:0", "lib.lsys:1:0", "a/user.lsys:1:8", "a/user.lsys:2:17"];
    assert_eq!(desk.places("references"), places);
    let uses = desk.try_ask("references", json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(each(&uses.unwrap(), |_| ()).len(), 2);
    assert_eq!(
        each(&desk.ask("documentHighlight"), |found| desk.quote(&found["range"])),
        ["Sym", "Sym"]
    );
    let range = desk.ask("prepareRename");
    assert_eq!(desk.quote(&range), "Sym");
    let wanted = [
        ("a/user.lsys", "import \"../lib\"\nignore: Stem\nAxiom: @L(\"🌿\") gStem(1)"),
        ("lib.lsys", "Stem(x) --> F(x)\nStem --> F // Sym"),
    ];
    assert_eq!(desk.renamed("Stem").unwrap(), wanted.map(|(a, b)| (a.into(), b.into())).into());
}

#[test]
fn renaming_keeps_the_meaning_or_is_refused() {
    let mut desk = desk(&[(MAIN, "")]);
    for (before, after) in [
        ("A(¦x) --> F(x)\nB(x) --> F(x)", "A(q) --> F(q)\nB(x) --> F(x)"),
        ("fn f(¦x) = x\nAxiom: F(f(x: 1))", "fn f(q) = q\nAxiom: F(f(q: 1))"),
        (
            "#define ¦N 1\n#ifndef N\nA --> F(N)\n#endif",
            "#define q 1\n#ifndef q\nA --> F(q)\n#endif",
        ),
        ("#define W x\nA(¦x) --> F(W)\nB(x) --> F(W)", "#define W q\nA(q) --> F(W)\nB(q) --> F(W)"),
    ] {
        assert_eq!(desk.types(before).renamed("q").unwrap()[MAIN], after);
    }
    for (text, name, cause) in [
        ("let ¦a = 1\nA(q) --> F(a + q)", "q", "clash"),
        ("Axiom: ¦Bud\nBud --> F", "F", "clash"),
        ("Axiom: ¦Bud\nBud --> F", "for", "clash"),
        ("let ¦a = 1", "2 b", "not a name"),
        ("let ¦a = 1\nA --> F(a +", "q", "main.lsys:2:9 would be missed"),
        ("¦Sym --> F\nA --> gSym(", "Stem", "would be missed"),
        ("Axiom: F(¦sqrt(2))", "q", "built in"),
    ] {
        holds(&desk.types(text).renamed(name).unwrap_err(), &[cause]);
    }
}

#[test]
fn the_outline_nests_rules_under_their_stage() {
    let text = "#define N 1\nparam a = 1\nfn f(x) = x\nAxiom: A(1)\nA(x) : x > 0 --> B\nhomomorphism\nB --> F";
    let outline = desk(&[(MAIN, text)]).ask("documentSymbol");
    let names = |list: &Value| each(list, |symbol| string(&symbol["name"]));
    assert_eq!(names(&outline), ["N", "a", "f", "Axiom", "A(x) : x > 0", "homomorphism"]);
    assert_eq!(names(&outline[5]["children"]), ["B"]);
    assert_eq!(outline[5]["range"]["end"], json!({ "line": 6, "character": 7 }));
}

#[test]
fn semantic_tokens_show_how_a_word_splits() {
    let mut desk = desk(&[(MAIN, "Sym(雲) -->\n  /* 🌿 */ gSym(abs(雲)) +")]);
    let legend = desk.editor.capabilities["semanticTokensProvider"]["legend"].clone();
    let data =
        each(&desk.ask("semanticTokens/full")["data"], |number| number.as_u64().unwrap() as usize);
    let (mut line, mut column) = (0, 0);
    let tokens = data.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |character| json!({ "line": line, "character": character });
        let mut words =
            vec![desk.quote(&json!({ "start": at(column), "end": at(column + token[2]) }))];
        words.push(string(&legend["tokenTypes"][token[3]]));
        let modifiers = each(&legend["tokenModifiers"], string).into_iter().enumerate();
        words.extend(modifiers.filter(|(bit, _)| token[4] >> bit & 1 == 1).map(|(_, name)| name));
        words.join(" ")
    });
    let wanted = [
        "Sym class declaration",
        "雲 parameter declaration",
        "g class defaultLibrary",
        "Sym class joined",
        "abs function defaultLibrary",
        "雲 parameter",
        "+ operator defaultLibrary",
    ];
    assert_eq!(tokens.collect::<Vec<_>>(), wanted);
}

#[test]
fn at_most_200_diagnostics_are_shown() {
    let mut desk = desk(&[(MAIN, "")]);
    for (errors, shown) in [(200, 200), (201, 200)] {
        let constants: String = (0..errors).map(|n| format!("let c{n} = missing{n}\n")).collect();
        desk.types(&(constants + "Axiom: F"));
        let all = desk.editor.diagnostics(MAIN);
        assert_eq!(all.len(), shown);
        assert_eq!(all[shown - 1]["range"]["start"]["line"], shown - 1);
    }
}

#[test]
fn colours_have_swatches_and_can_be_picked() {
    let mut desk = desk(&[(
        MAIN,
        "param kind = \"green\" // \"#fff\"\nAxiom: @L(\"🌿\") Color(\"#f00\") Color(\"blue\")",
    )]);
    let swatches = desk.ask("documentColor");
    assert_eq!(each(&swatches, |swatch| desk.quote(&swatch["range"])), ["\"#f00\"", "\"blue\""]);
    assert_eq!(
        swatches[0]["color"],
        json!({ "red": 1.0, "green": 0.0, "blue": 0.0, "alpha": 1.0 })
    );
    let picked = json!({ "range": swatches[0]["range"], "color": swatches[1]["color"] });
    let spellings = desk.editor.ask("colorPresentation", MAIN, picked).unwrap();
    holds(&apply(&desk.text, &json!([spellings[0]["textEdit"]])), &["Color(\"#0000ff\") Color"]);
}

#[test]
fn quick_fixes_mend_the_fault_at_the_cursor() {
    let mut desk = desk(&[(MAIN, "")]);
    for (faulty, mended) in [
        ("Axiom: /* 🌿 */ Le¦f(3)\nLeaf(x) --> F(y)", "Axiom: /* 🌿 */ Leaf(3)\nLeaf(x) --> F(y)"),
        ("A -¦> F", "A --> F"),
        ("import \"std/clo¦d\"", "import \"std/cloud\""),
    ] {
        let fixes = desk.types(faulty).ask("codeAction");
        let uri = desk.editor.uri(MAIN);
        assert_eq!(each(&fixes, |fix| apply(&desk.text, &fix["edit"]["changes"][&uri])), [mended]);
    }
}

#[test]
fn formatting_keeps_line_ends_and_leaves_a_broken_file() {
    let mut desk = desk(&[(MAIN, "// 🌿\r\nA(x)→F(x+1)\r\nB-->F\r\n// end\r\n")]);
    let edits = desk.ask("formatting");
    assert_eq!(apply(&desk.text, &edits), "// 🌿\r\nA(x) --> F(x + 1)\r\nB --> F\r\n// end\r\n");
    assert!(desk.types("A-->F(").ask("formatting").is_null());
}

#[test]
fn no_request_fails_wherever_the_typing_stops() {
    let whole = "#define M(a) a\nparam 雲 = \"🌿\"\nA(x)：x →[@Gc M(F(x.y, k: 1))] for (i in [1]) { ~l } /* 。*/";
    for name in [MAIN, "plant.l"] {
        let mut desk = desk(&[(name, "")]);
        for (cut, _) in whole.char_indices() {
            for rest in ["", &whole[cut..]] {
                desk.types(&format!("{}¦{rest}", &whole[..cut]));
                let features = "hover completion signatureHelp definition references documentSymbol \
                                semanticTokens/full documentColor codeAction formatting";
                features.split(' ').for_each(|feature| drop(desk.ask(feature)));
                assert!(desk.ask("semanticTokens/full").is_object(), "{}", desk.text);
            }
        }
    }
}

#[test]
fn wrong_calls_are_answered_and_the_exit_status_tells_of_a_shutdown() {
    let Desk { mut editor, folder, .. } = desk(&[(MAIN, "Axiom: F")]);
    assert_eq!(editor.request("no/such", json!({})).unwrap_err().0, -32601);
    assert_eq!(editor.ask("hover", MAIN, json!({ "position": "here" })).unwrap_err().0, -32602);
    let far = json!({ "position": { "line": 99, "character": 99 } });
    assert!(editor.ask("hover", MAIN, far.clone()).is_ok());
    assert_eq!(editor.ask("hover", "unopened.lsys", far), Ok(Value::Null));
    editor.notify("textDocument/didChange", json!(7));
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(editor.exit(), Some(0));
    assert_eq!(Editor::start(folder.path()).exit(), Some(1));
}

const POST: &str = "param height = 1\nlet half = height / 2\nfn twice(x) = 2 * x\n\
                    private let secret = 3\nprivate module Peg\nPost(n) --> F(secret) Cap Peg\nCap --> G";

#[test]
fn completion_knows_copies_and_what_is_private() {
    let fence = "import \"post\" as rail\nparam span = 2";
    let mut desk = desk(&[(MAIN, ""), ("post.lsys", POST), ("fence.lsys", fence)]);
    let prelude = "import \"post\" as hex\nimport \"fence\" as yard\nparam own = 1\n";
    for (line, offered, withheld) in [
        ("Axiom: ¦", &["hex", "yard", "F"][..], &["Post", "hex.Post", "rail"][..]),
        ("Axiom: hex.¦", &["Post", "Cap"], &["Peg", "F", "half"]),
        ("Axiom: yard.rail.P¦", &["Post"], &["hex"]),
        ("Axiom: F(¦", &["hex", "own"], &["half", "hex.half"]),
        ("Axiom: F(0..hex.¦", &["height", "half", "twice"], &["secret", "own", "x", "Post"]),
        ("let m = grow(1, ¦", &["seed:"], &["own"]),
        ("let m = grow(1) with (¦", &["own:", "hex"], &["sqrt"]),
        ("let m = grow(1) with (own: 1, yard.¦", &["span:", "rail"], &["own:"]),
        ("let m = grow(1) with (own: ¦", &["own", "sqrt"], &["own:"]),
        ("import \"post\" as b with (¦", &["height:"], &["half:", "own:"]),
        ("import \"fence\" as b with (rail.¦", &["height:"], &["span:"]),
        ("import \"post\" ¦", &["as", "with"], &["own"]),
        ("import \"post\"\nAxiom: F(¦", &["half"], &["secret"]),
        ("random: ¦", &["lineage"], &["own"]),
        ("pri¦", &["private", "random"], &[]),
    ] {
        let items = desk.types(&format!("{prelude}{line}")).ask("completion");
        let labels = each(&items, |item| string(&item["label"]));
        let has = |name: &&str| labels.contains(&name.to_string());
        assert!(offered.iter().all(has) && !withheld.iter().any(has), "{line}: {labels:?}");
    }
    let help = desk.types(&format!("{prelude}Axiom: F(hex.twice(¦")).ask("signatureHelp");
    holds(&string(&help["signatures"][0]["label"]), &["hex.twice(x"]);
}

#[test]
fn members_of_copies_are_found_and_renamed_in_their_library() {
    let main = "import \"post\" as a with (height: 2)\nimport \"post\" as b\n\
                Axiom: a.Post(a.height) b.Post(b.height) Peg\nb.Cap --> F\nPeg --> F";
    let mut desk = desk(&[(MAIN, ""), ("post.lsys", POST)]);
    let at = |word: &str| main.replacen(&word.replace('¦', ""), word, 1);
    assert_eq!(desk.types(&at("a.hei¦ght")).places("definition"), ["post.lsys:0:6"]);
    assert_eq!(desk.types(&at("(hei¦ght")).places("definition"), ["post.lsys:0:6"]);
    assert_eq!(desk.types(&at("b.P¦ost")).places("definition"), ["post.lsys:5:0"]);
    assert_eq!(desk.types(&at("¦b.Post")).places("definition"), ["main.lsys:1:17"]);
    holds(&string(&desk.types(&at("¦a.Post")).ask("hover")["contents"]["value"]), &["as a with"]);
    for (word, old, new) in [("a.hei¦ght", "height", "tall"), ("b.C¦ap", "Cap", "Top")] {
        let renamed = desk.types(&at(word)).renamed(new).unwrap();
        assert_eq!(renamed[MAIN], main.replace(old, new));
        assert_eq!(renamed["post.lsys"], POST.replace(old, new));
    }
    let renamed = desk.types(&at("¦b.Post")).renamed("gate").unwrap();
    assert_eq!(renamed[MAIN], main.replace("as b", "as gate").replace("b.", "gate."));
    let renamed = desk.types(&at("P¦eg -->")).renamed("Pin").unwrap();
    assert_eq!(renamed, [(MAIN.into(), main.replace("Peg", "Pin"))].into());
}
