//! How the console answers over a pseudo-terminal of 120x40. It reads `/proc`, so it needs Linux.
#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot run should stop"
)]

#[cfg(target_os = "linux")]
#[path = "../tests/support/pty.rs"]
mod pty;
mod support;

#[cfg(not(target_os = "linux"))]
fn main() {}

#[cfg(target_os = "linux")]
fn main() {
    linux::starting();
    linux::working();
    linux::under_load();
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;
    use std::time::{Duration, Instant};

    use super::pty::{DOWN, PASSBAND, RIGHT, Terminal, UP, command};
    use super::support::{at_most, median, note, peak_resident_mib};

    const VOICE_BAND: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/console/voice-band.toml");
    const QUIET: Duration = Duration::from_millis(60);

    /// A mask that takes degree 60 or more, with its alternatives, to keep a core busy.
    const HEAVY: &str = r#"
        method = "lc"
        response = "bandpass"
        pass_from = "312 kHz"
        pass_to = "552 kHz"
        return_loss = 26
        source = 75
        load = 75
        inductor_q = 5000
        alternatives = true
        stop = [{ from = 0, to = "311.8 kHz", loss = 115 }, { from = "552.3 kHz", loss = 115 }]
    "#;

    fn open(home: &Path, arguments: &[&str]) -> Terminal {
        let mut program = command(PASSBAND, home);
        program.args(arguments);
        Terminal::run(program, 120, 40)
    }

    fn settle(terminal: &mut Terminal) {
        while terminal.read(QUIET) {}
    }

    fn milliseconds(since: Instant) -> f64 {
        since.elapsed().as_secs_f64() * 1e3
    }

    fn header(terminal: &Terminal) -> String {
        terminal
            .text()
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned()
    }

    /// Summed over the threads.
    fn cpu_ms(terminal: &Terminal) -> f64 {
        let threads = fs::read_dir(format!(
            "/proc/{}/task",
            terminal.child.process_id().unwrap()
        ))
        .unwrap();
        let nanoseconds = |thread: fs::DirEntry| {
            let counts = fs::read_to_string(thread.path().join("schedstat")).unwrap();
            counts.split(' ').next().unwrap().parse::<f64>().unwrap()
        };
        threads
            .map(|thread| nanoseconds(thread.unwrap()) / 1e6)
            .sum()
    }

    pub fn starting() {
        let home = tempfile::tempdir().unwrap();
        let mut first = open(home.path(), &[VOICE_BAND]);
        first.expect("meets spec").press("sq").exit_status();
        let start = |_| {
            let mut terminal = open(home.path(), &[]);
            let taken = milliseconds(terminal.expect("meets spec").expect("q quit").started);
            terminal.press("+sq").exit_status();
            taken
        };
        at_most(
            "first frame, with its result and a session (median)",
            median((0..21).map(start).collect()),
            30.0,
            "ms",
        );
        let start_afresh = |_| {
            let home = tempfile::tempdir().unwrap();
            milliseconds(open(home.path(), &[]).expect("meets spec").started)
        };
        note(
            "the very first start, with a search for real parts",
            median((0..11).map(start_afresh).collect()),
            "ms",
        );
    }

    pub fn working() {
        let home = tempfile::tempdir().unwrap();
        let mut terminal = open(home.path(), &[VOICE_BAND]);
        settle(terminal.expect("meets spec"));
        let (bytes, cpu) = (terminal.output.len(), cpu_ms(&terminal));
        terminal.read(Duration::from_secs(3));
        at_most(
            "bytes in 3 s idle",
            (terminal.output.len() - bytes) as f64,
            0.0,
            "B",
        );
        at_most("CPU in 3 s idle", cpu_ms(&terminal) - cpu, 0.0, "ms");

        let nudge = |step: usize| {
            let (before, start) = (header(&terminal), Instant::now());
            terminal.press(["+", "-"][step % 2]).until(|terminal| {
                header(terminal) != before && header(terminal).contains("meets spec")
            });
            let taken = milliseconds(start);
            settle(&mut terminal);
            taken
        };
        at_most(
            "nudge to new curve, voice band (median)",
            median((0..40).map(nudge).collect()),
            16.0,
            "ms",
        );

        let mut bytes_for = |keys: &[&str]| -> f64 {
            let sent = |key: &&str| {
                let before = terminal.output.len();
                settle(terminal.press(key));
                (terminal.output.len() - before) as f64
            };
            keys.iter().map(sent).fold(0.0, f64::max)
        };
        at_most(
            "bytes per move in the form (worst of 28)",
            bytes_for(&[[DOWN; 14], [UP; 14]].concat()),
            300.0,
            "B",
        );
        bytes_for(&["\t"]);
        at_most(
            "bytes per move of the chart's cursor (worst of 35)",
            bytes_for(&[RIGHT; 35]),
            300.0,
            "B",
        );
        let resident_mib = terminal
            .child
            .process_id()
            .and_then(peak_resident_mib)
            .unwrap();
        at_most("peak resident memory", resident_mib, 20.0, "MiB");
        terminal.press("q").exit_status();
    }

    pub fn under_load() {
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join("heavy.toml"), HEAVY).unwrap();
        let mut terminal = open(home.path(), &["heavy.toml"]);
        let degree = terminal
            .expect(" degree ")
            .text()
            .split(" degree ")
            .last()
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned();
        let answer = |step: usize| {
            terminal
                .press(&format!("31{}.1k\r", 2 + step % 2))
                .expect("computing");
            let start = Instant::now();
            terminal.press("?").expect("Help");
            let taken = milliseconds(start);
            settle(
                terminal
                    .press("?")
                    .until(|terminal| !terminal.text().contains("computing")),
            );
            taken
        };
        let slowest = (0..10).map(answer).fold(0.0, f64::max);
        at_most(
            &format!("a key while degree {degree} computes (worst of 10)"),
            slowest,
            16.0,
            "ms",
        );
        terminal.press("q").exit_status();
    }
}
