//! Open L-systems: finding the environment, and the programs that stand for one.

use crate::common::{folder_with, lsc};

const MODEL: &str = "Axiom: ?E(1,7)A(2)F?E(1,7)\n?E(a,b) --> R(a,b)\n";
const NEAR: &str = "executable: honda81 near.spec\nturtle position: %g %g %g\n";

#[test]
fn a_model_finds_its_environment() {
    let files = [("m.l", MODEL), ("only.e", NEAR), ("near.spec", "radius: 2\n")];
    let run = lsc(folder_with(&files).path(), &["derive", "m.l", "-o", "-"]);
    assert!(run.stderr.contains("using only.e"), "{}", run.stderr);
    assert_eq!(run.succeeds(), "R(0,7)A(2)FR(0,7)\n");

    let far = NEAR.replace("near", "far");
    let more = [
        ("m.v", ""),
        ("other.e", &far),
        ("far.spec", "radius: 0.5\n3d case: on\n"),
        ("specifications", "cpfg -e other.e m.l m.v\n"),
    ];
    let run = lsc(folder_with(&[&files[..], &more].concat()).path(), &["derive", "m.l", "-o", "-"]);
    assert_eq!(run.succeeds(), "R(1,7)A(2)FR(1,7)\n");
}

#[test]
fn faults_in_the_files_name_their_place() {
    for (specification, parameters, words) in [
        ("verbose: on\n", "", "`m.e` names no environment"),
        ("executable: honda81 p\nturtle position: %g %g\n", "", "three numbers"),
        ("executable: honda81 p\nturtle position: %s\n", "", "m.e:2:1"),
        ("executable: ecosystem\nturtle position: %g %g %g\n", "", "needs a file of parameters"),
        ("executable: honda81 q\nturtle position: %g %g %g\n", "", "cannot read `q`"),
        ("executable: honda81 p\nturtle position: %g %g %g\n", "\nradius: wide\n", "p:2:1"),
    ] {
        let folder = folder_with(&[("m.l", MODEL), ("m.e", specification), ("p", parameters)]);
        lsc(folder.path(), &["derive", "m.l", "-o", "-"]).fails_with(1, words);
    }
}

#[test]
fn what_an_environment_passes_over_is_named() {
    let model = "Axiom: ?E F\n";
    let files = [("m.l", model), ("m.e", NEAR), ("near.spec", "3D case: on\n3d case: yes\n")];
    let run = lsc(folder_with(&files).path(), &["derive", "m.l", "-o", "-"]);
    for words in ["did you mean `3d case`?", "so it means `off`", "too few values"] {
        assert!(run.stderr.contains(words), "no {words:?} in {}", run.stderr);
    }
}

#[cfg(unix)]
mod programs {
    use std::os::unix::fs::PermissionsExt;
    use std::path::Path;
    use std::process::{Command, Stdio};
    use std::time::{Duration, Instant};
    use std::{fs, thread};

    use tempfile::TempDir;

    use super::MODEL;
    use crate::common::{Run, command, folder_with, lsc};

    const SPECIFICATION: &str = "executable: ./own -e m.e first $HOME\n\
        communication type: memory\nturtle position:P:%.1f %.1f\nfollowing module: yes\n";
    const GREET: &str = "printf '\\001'\n";
    const DERIVE: [&str; 6] = ["derive", "m.l", "-o", "-", "--environment-program", "./own"];

    /// Answers each query with its own number, and keeps what it is sent.
    const COUNTER: &str = r#"while IFS= read -r line; do
        printf '%s\n' "$line" >> heard
        case "$line" in
            'Control: 8'*) printf 'Control: 5\n\001'; exit;;
            Control*) printf 'Control: 1\nControl: 4\n';;
            *' E('*) echo "${line%% *} E(${line%% *},)";;
        esac
    done"#;

    /// Starts a helper, and waits with it for ever, deaf to Ctrl-C and to the end of its input.
    const STUBBORN: &str = "trap '' INT TERM\nsleep 600 &\necho $$ $! > new; mv new pids\nwait";

    fn folder(model: &str, script: &str) -> TempDir {
        let folder = folder_with(&[("m.l", model), ("m.e", SPECIFICATION)]);
        // A shell writes it, or another test's child might still hold it open as it is started.
        let write = ["-c", "printf '#!/bin/sh\\n%s\\n' \"$0\" > own", script];
        assert!(
            Command::new("sh").args(write).current_dir(folder.path()).status().unwrap().success()
        );
        fs::set_permissions(folder.path().join("own"), PermissionsExt::from_mode(0o755)).unwrap();
        folder
    }

    fn derive(script: &str, flags: &[&str]) -> (Run, TempDir) {
        let folder = folder(MODEL, script);
        (lsc(folder.path(), &[&DERIVE[..], flags].concat()), folder)
    }

    fn read(folder: &TempDir, name: &str) -> String {
        fs::read_to_string(folder.path().join(name)).unwrap()
    }

    fn wait_until(what: &str, holds: impl Fn() -> bool) {
        let start = Instant::now();
        while !holds() {
            assert!(start.elapsed() < Duration::from_secs(60), "never: {what}");
            thread::sleep(Duration::from_millis(5));
        }
    }

    fn signal(name: &str, id: &str) -> bool {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("kill -{name} {id}")]).stderr(Stdio::null());
        shell.status().unwrap().success()
    }

    /// One that has ended may linger as a zombie.
    fn has_ended(id: &str) -> bool {
        let status = fs::read_to_string(Path::new("/proc").join(id).join("status"));
        !signal("0", id) || status.is_ok_and(|status| status.contains("zombie"))
    }

    fn assert_none_is_left(folder: &TempDir) {
        for id in read(folder, "pids").split_whitespace() {
            wait_until("the program ends", || has_ended(id));
        }
    }

    #[test]
    fn a_program_is_spoken_to_as_cpfg_does() {
        let script = format!("cp \"$2\" given.txt; echo \"$1 $3 $4\" > words\n{GREET}{COUNTER}");
        let (run, folder) = derive(&script, &[]);
        assert_eq!(run.succeeds(), "R(0,7)A(2)FR(1,7)\n");
        let heard = "0 E(1,7)A(2)\nP:0.0 0.0\n1 E(1,7)\nP:0.0 1.0\nControl: 5 0\nControl: 8 0\n";
        assert_eq!(read(&folder, "heard"), heard);
        assert_eq!(read(&folder, "words"), "-e first $HOME\n");
        let given = read(&folder, "given.txt");
        assert!(
            given.contains("communication type: pipes") && !given.contains("memory"),
            "{given}"
        );
    }

    #[test]
    fn queries_go_in_chunks_of_a_hundred() {
        let model = "Axiom: A(201)\nA(n) --> B(n)\n?E(i,b) : i < 200 --> *\n\
            decomposition\nmaximum depth: 300\nB(n) : n > 0 --> ?E(0,7)B(n-1)\n";
        let folder = folder(model, &format!("{GREET}{COUNTER}"));
        let run = lsc(folder.path(), &[&DERIVE[..], &["--steps", "2"]].concat());
        assert_eq!(run.succeeds(), "?E(200,7)B(0)\n");
        let heard = read(&folder, "heard");
        let controls: Vec<_> =
            heard.lines().filter_map(|it| it.strip_prefix("Control: ")).collect();
        assert_eq!(controls, ["1 0", "0 0", "4 1", "8 0"]);
    }

    #[test]
    fn only_the_flag_of_derive_starts_a_program() {
        let folder = folder(MODEL, "touch started");
        for arguments in [&DERIVE[..4], &["check", "m.l"]] {
            let run = lsc(folder.path(), arguments);
            assert!(run.stderr.contains("--environment-program"), "{}", run.stderr);
            run.succeeds();
        }
        lsc(folder.path(), &["view", "m.l", DERIVE[4], DERIVE[5]]).fails_with(2, DERIVE[4]);
        assert!(!folder.path().join("started").exists());
    }

    #[test]
    fn a_program_that_fails_is_named_with_the_cause() {
        let replying = |text: &str| format!("{GREET}printf '{text}'; cat > /dev/null");
        for (script, words) in [
            ("exit 3".to_owned(), "ended before it had replied, with exit status: 3"),
            (format!("{GREET}read line; kill -KILL $$"), "signal: 9"),
            ("echo hello; cat > /dev/null".to_owned(), "began with `hello`"),
            (replying("0 E(much)\\n"), "sent `0 E(much)`"),
            (replying("2 E(1)\\n"), "answered query 2, which was not asked"),
            (replying("%4097s\\n"), "past the limit of 4096 bytes"),
        ] {
            derive(&script, &[]).0.fails_with(1, words);
        }
        let longest = format!("{GREET}printf '%4096s\\n0 E(1,2,3)\\nControl: 5\\n'");
        let run = derive(&longest, &[]).0;
        assert!(run.stderr.contains("more values than a `?E` has"), "{}", run.stderr);
        assert_eq!(run.succeeds(), "R(1,2)A(2)FR(1,7)\n");
        let (folder, missing) = (folder(MODEL, ""), [&DERIVE[..5], &["./none"]].concat());
        lsc(folder.path(), &missing).fails_with(1, "`./none` cannot be started");
    }

    #[test]
    fn a_program_that_stalls_or_never_stops_answering_is_ended() {
        let flood = "echo $$ > pids; while :; do echo '0 E(1)'; done";
        for script in [STUBBORN.to_owned(), format!("{GREET}{STUBBORN}"), format!("{GREET}{flood}")]
        {
            let (run, folder) = derive(&script, &["--environment-timeout", "1"]);
            run.fails_with(1, "has not replied in time");
            assert_none_is_left(&folder);
        }
    }

    #[test]
    fn a_program_that_stays_on_after_the_run_is_ended() {
        let (run, folder) = derive(&format!("{GREET}echo 'Control: 5'\n{STUBBORN}"), &[]);
        assert_eq!(run.succeeds(), "R(1,7)A(2)FR(1,7)\n");
        assert_none_is_left(&folder);
    }

    #[test]
    fn an_interrupt_ends_the_program_and_its_helpers() {
        let folder = folder(MODEL, &format!("echo \"$2\" > copy\n{GREET}{STUBBORN}"));
        let mut child = command(folder.path()).args(DERIVE).spawn().unwrap();
        wait_until("the program starts", || folder.path().join("pids").exists());
        assert!(signal("INT", &child.id().to_string()));
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_none_is_left(&folder);
        assert!(!Path::new(read(&folder, "copy").trim()).exists());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn the_program_ends_even_if_lsc_is_killed() {
        let folder = folder(MODEL, "rm \"$2\"; echo $$ > new; mv new pids; exec sleep 600");
        let mut child = command(folder.path()).args(DERIVE).spawn().unwrap();
        wait_until("the program starts", || folder.path().join("pids").exists());
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_none_is_left(&folder);
    }
}
