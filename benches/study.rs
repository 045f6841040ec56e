//! Yield runs beside numpy and ngspice, and the speed and memory of sweeps. Times are of whole processes.
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    reason = "a failure here is a failed benchmark"
)]

mod support;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use support::{PASSBAND, at_least, at_most, median, note, peak_resident_mib};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const TOLERANCE: f64 = 0.01;
const STOP_LOSS_DB: f64 = 48.0;

/// A design file, and the settings that make its yield neither nothing nor everything.
struct Subject {
    file: &'static str,
    settings: Vec<String>,
}

impl Subject {
    fn command(&self, command: &str, options: &[&str]) -> Command {
        let mut run = Command::new(PASSBAND);
        run.args([command, &format!("{ROOT}/tests/lc/{}", self.file)]);
        let tolerances =
            ["inductor", "capacitor"].map(|kind| format!("{kind}_tolerance={TOLERANCE}"));
        for setting in self.settings.iter().chain(&tolerances) {
            run.args(["--set", setting]);
        }
        run.args(options);
        run
    }
}

fn printed(command: &mut Command) -> String {
    let output = command
        .output()
        .expect("this benchmark needs ngspice, and python3 with numpy");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

struct Contestant {
    name: &'static str,
    command: Command,
    trials: f64,
    read_yield: fn(&str) -> f64,
}

fn ours(subject: &Subject, name: &'static str, trials: f64, threads: Option<&str>) -> Contestant {
    let mut command = subject.command("yield", &["--json", "--trials", &trials.to_string()]);
    command.envs(threads.map(|count| ("RAYON_NUM_THREADS", count)));
    let read_yield = |text: &str| {
        serde_json::from_str::<Value>(text).unwrap()["figures"]["yield"]
            .as_f64()
            .unwrap()
    };
    Contestant {
        name,
        command,
        trials,
        read_yield,
    }
}

fn numpy(subject: &Subject, script: &str, trials: f64, folder: &Path) -> Contestant {
    let (report, points) = (folder.join("report.json"), folder.join("points.csv"));
    fs::write(&report, printed(&mut subject.command("run", &["--json"]))).unwrap();
    let mut export = subject.command("export", &["--format", "test-points"]);
    fs::write(&points, printed(&mut export)).unwrap();
    let mut command = Command::new("python3");
    command
        .arg(format!("{ROOT}/benches/peers/{script}"))
        .args([report, points]);
    command.args([TOLERANCE, trials].map(|number| number.to_string()));
    Contestant {
        name: "numpy",
        command,
        trials,
        read_yield: |text| text.trim().parse().unwrap(),
    }
}

/// One sweep of 501 frequencies, 10 Hz apart, holds every edge of the mask.
fn ngspice(subject: &Subject, folder: &Path) -> Contestant {
    let deck = printed(&mut subject.command("export", &["--format", "spice"]));
    let alter = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        let (letter, name) = (&words[0][..1], words[0]);
        format!(
            "alter {letter}.xfilter_passband.{name} = {} * (1 + {TOLERANCE} * sunif(0))\n",
            words[3]
        )
    };
    let alterations: String = deck
        .lines()
        .filter(|line| line.starts_with(['L', 'C']))
        .map(alter)
        .collect();
    let script = format!(
        ".control\nsetseed 1\nlet passed = 0\nrepeat 2000\n{alterations}ac lin 501 10 5010\n\
         let loss = -db(v(out))\nlet match = -db(v(in_passband) - 1)\n\
         if vecmin(match[99,224]) ge 19.97755 & vecmin(loss[0,41]) ge 21.71472 & vecmin(loss[41,53]) ge 34.74356 \
         & vecmin(loss[359,500]) ge {STOP_LOSS_DB}\nlet const.passed = passed + 1\nend\ndestroy all\nend\n\
         echo passed $&passed\nquit\n.endc\n.end\n"
    );
    let path = folder.join("yield.cir");
    fs::write(
        &path,
        deck.split_once(".print ").unwrap().0.to_owned() + &script,
    )
    .unwrap();
    let mut command = Command::new("ngspice");
    command.arg("-b").arg(path);
    let read_yield = |text: &str| {
        text.lines()
            .find_map(|line| line.strip_prefix("passed ")?.trim().parse::<f64>().ok())
            .unwrap()
            / 2e3
    };
    Contestant {
        name: "ngspice",
        command,
        trials: 2e3,
        read_yield,
    }
}

/// The 11-part voice-band ladder of ideal parts.
fn race_ideal() {
    let folder = tempfile::tempdir().unwrap();
    let subject = &Subject {
        file: "voice-band.toml",
        settings: vec![
            "surplus=balanced".to_owned(),
            format!("stop.3.loss={STOP_LOSS_DB}"),
        ],
    };
    let field = [
        ours(subject, "passband", 2e6, None),
        ours(subject, "passband, one thread", 2e6, Some("1")),
        numpy(subject, "numpy_yield.py", 2e5, folder.path()),
        ngspice(subject, folder.path()),
    ];
    race(field, &[(2, 25.0), (3, 1000.0)]);
}

/// A band filter with losses and parasitics, which only a nodal analysis can judge.
fn race_built() {
    const CENTRE_HZ: &str = "14173919.7";
    let folder = tempfile::tempdir().unwrap();
    let subject = &Subject {
        file: "bench/bp-20m.toml",
        settings: vec!["parasitic_tolerance=0".to_owned()],
    };
    let mut peer = numpy(subject, "numpy_built_yield.py", 5e3, folder.path());
    peer.command.arg(CENTRE_HZ);
    let field = [
        ours(subject, "passband, with parasitics", 2e5, None),
        ours(subject, "the same, one thread", 2e5, Some("1")),
        peer,
    ];
    race(field, &[(2, 20.0)]);
}

/// `targets` says which contestants the first must beat, and by how many times.
fn race<const COUNT: usize>(mut field: [Contestant; COUNT], targets: &[(usize, f64)]) {
    let (mut times_us, mut yields) = ([const { Vec::new() }; COUNT], [0.0; COUNT]);
    // They take turns, so that a noisy spell slows them alike.
    for _ in 0..5 {
        for (index, contestant) in field.iter_mut().enumerate() {
            let started = Instant::now();
            yields[index] = (contestant.read_yield)(&printed(&mut contestant.command));
            times_us[index].push(started.elapsed().as_secs_f64() * 1e6 / contestant.trials);
        }
    }
    let times_us = times_us.map(median);
    for (index, Contestant { name, .. }) in field.iter().enumerate() {
        note(
            &format!(
                "a trial in {name}, which finds {:.2} %",
                100.0 * yields[index]
            ),
            times_us[index],
            "µs",
        );
    }
    for &(index, target) in targets {
        let Contestant { name, trials, .. } = field[index];
        at_least(
            &format!("faster than {name}"),
            times_us[index] / times_us[0],
            target,
            "times",
        );
        let error = (yields[0] * (1.0 - yields[0]) * (1.0 / trials + 1.0 / field[0].trials)).sqrt();
        at_most(
            &format!("yield apart from that of {name}"),
            (yields[index] - yields[0]).abs() / error,
            3.0,
            "sigma",
        );
    }
}

/// Points a second, and the most memory that was resident.
fn sweep(example: &str, key_and_range: &str, points: usize) -> (f64, f64) {
    let mut command = Command::new(PASSBAND);
    command.args([
        "sweep",
        &format!("{ROOT}/examples/{example}.toml"),
        "--format",
        "csv",
        "--vary",
    ]);
    let started = Instant::now();
    let mut child = command
        .arg(format!("{key_and_range}:{points}"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut rows, mut peak_mib) = (0, 0.0);
    for row in BufReader::new(child.stdout.take().unwrap()).lines().skip(1) {
        assert!(!row.unwrap().contains(",error,"));
        rows += 1;
        if rows % 1000 == 0 {
            peak_mib = peak_resident_mib(child.id()).unwrap_or(peak_mib);
        }
    }
    assert!(child.wait().unwrap().success() && rows == points);
    (points as f64 / started.elapsed().as_secs_f64(), peak_mib)
}

fn main() {
    race_ideal();
    race_built();
    let (rate, _) = sweep("lc-voice-band", "stop.3.loss=40..70", 10_000);
    at_least(
        "LC designs of degree 8 and 10 in a sweep",
        rate,
        1000.0,
        "/s",
    );
    for points in [10_000, 1_000_000] {
        at_most(
            &format!("memory, a sweep of {points} LC designs"),
            sweep("lc-voice-band", "stop.3.loss=40..50", points).1,
            50.0,
            "MiB",
        );
    }
}
