//! The store with 100,000 revisions, however they are spread over designs. Times are of the whole
//! process, with the files in the system's cache.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed benchmark")]

mod support;

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use support::{PASSBAND, at_most, median, median_ms};

const REVISIONS: usize = 100_000;
const DESIGN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/lc/voice-band.toml");

fn passband(home: &Path, arguments: &[&str]) -> String {
    let output = Command::new(PASSBAND)
        .args(arguments)
        .env("PASSBAND_HOME", home)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
    String::from_utf8(output.stdout).unwrap()
}

fn only_folder(parent: &Path) -> PathBuf {
    fs::read_dir(parent)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .find(|path| path.is_dir())
        .unwrap()
}

/// Saves one revision and copies it, leaving the files and the log that as many saves would.
fn fill(home: &Path, designs: usize) {
    let id = passband(home, &["save", DESIGN]).trim().to_owned();
    let project = only_folder(&home.join("projects"));
    let first = only_folder(&project);
    let revision = fs::read(first.join(format!("{id}.json"))).unwrap();
    let mut log = String::new();
    for index in 1..REVISIONS {
        let design = if designs == 1 {
            first.clone()
        } else {
            project.join(format!("design-{}", index % designs))
        };
        if fs::create_dir(&design).is_ok() {
            fs::write(design.join("name.txt"), format!("Design {index}\n")).unwrap();
        }
        let id = format!("20200101-000000-{index:09}");
        fs::write(design.join(format!("{id}.json")), &revision).unwrap();
        log += &format!("\n{id} {}", design.file_name().unwrap().display());
    }
    let path = project.join("recent.log");
    fs::write(&path, log + &fs::read_to_string(&path).unwrap()).unwrap();
}

fn first_frame_ms(home: &Path) -> f64 {
    let terminal = native_pty_system()
        .openpty(PtySize {
            rows: 40,
            cols: 120,
            ..PtySize::default()
        })
        .unwrap();
    let mut console = CommandBuilder::new(PASSBAND);
    console.env("PASSBAND_HOME", home);
    console.env("TERM", "xterm-256color");
    let (mut reader, mut screen) = (
        terminal.master.try_clone_reader().unwrap(),
        vt100::Parser::new(40, 120, 0),
    );
    let (started, mut bytes) = (Instant::now(), [0; 65536]);
    let mut child = terminal.slave.spawn_command(console).unwrap();
    drop(terminal.slave);
    while !screen.screen().contents().contains("quit") {
        let count = reader.read(&mut bytes).unwrap();
        assert!(
            count > 0,
            "the console ended: {}",
            screen.screen().contents()
        );
        screen.process(&bytes[..count]);
    }
    let elapsed = started.elapsed();
    child.kill().unwrap();
    child.wait().unwrap();
    elapsed.as_secs_f64() * 1e3
}

fn main() {
    for designs in [1, 1000, REVISIONS] {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let home = folder.path();
        fill(home, designs);
        println!("{REVISIONS} revisions, in designs: {designs}");
        let page = || {
            assert_eq!(
                passband(home, &["history", "--limit", "50"])
                    .lines()
                    .count(),
                50
            )
        };
        at_most(
            "  open, and list the newest 50",
            median_ms(9, page),
            100.0,
            "ms",
        );
        at_most(
            "  the console's first frame",
            median((0..9).map(|_| first_frame_ms(home)).collect()),
            30.0,
            "ms",
        );
        let note = |what: &str, ms: f64| support::note(&format!("  {what}"), ms, "ms");
        note(
            "save",
            median_ms(9, || passband(home, &["save", DESIGN, "--note", "needle"])),
        );
        note(
            "search every revision",
            median_ms(1, || {
                assert_eq!(
                    passband(home, &["history", "--search", "needle"])
                        .lines()
                        .count(),
                    9
                )
            }),
        );
        fs::remove_file(only_folder(&home.join("projects")).join("recent.log")).unwrap();
        note(
            "list the newest 50 once, after the log is lost",
            median_ms(1, page),
        );
    }
}
