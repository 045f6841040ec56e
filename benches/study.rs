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

/// The 11-part voice-band ladder, eased so that its yield is neither nothing nor everything.
fn passband(command: &str, options: &[&str]) -> Command {
    let mut run = Command::new(PASSBAND);
    run.args([
        command,
        &format!("{ROOT}/tests/lc/voice-band.toml"),
        "--set",
        "surplus=balanced",
    ]);
    run.args(["--set", &format!("stop.3.loss={STOP_LOSS_DB}")])
        .args(options);
    for key in ["inductor_tolerance", "capacitor_tolerance"] {
        run.args(["--set", &format!("{key}={TOLERANCE}")]);
    }
    run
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

fn ours(name: &'static str, threads: Option<&str>) -> Contestant {
    let mut command = passband("yield", &["--json", "--trials", "2000000"]);
    command.envs(threads.map(|count| ("RAYON_NUM_THREADS", count)));
    let read_yield = |text: &str| {
        serde_json::from_str::<Value>(text).unwrap()["figures"]["yield"]
            .as_f64()
            .unwrap()
    };
    Contestant {
        name,
        command,
        trials: 2e6,
        read_yield,
    }
}

fn numpy(folder: &Path) -> Contestant {
    let (report, points) = (folder.join("report.json"), folder.join("points.csv"));
    fs::write(&report, printed(&mut passband("run", &["--json"]))).unwrap();
    fs::write(
        &points,
        printed(&mut passband("export", &["--format", "test-points"])),
    )
    .unwrap();
    let mut command = Command::new("python3");
    command
        .arg(format!("{ROOT}/benches/peers/numpy_yield.py"))
        .args([report, points]);
    command.args([&TOLERANCE.to_string(), "200000"]);
    Contestant {
        name: "numpy",
        command,
        trials: 2e5,
        read_yield: |text| text.trim().parse().unwrap(),
    }
}

/// One sweep of 501 frequencies, 10 Hz apart, holds every edge of the mask.
fn ngspice(folder: &Path) -> Contestant {
    let deck = printed(&mut passband("export", &["--format", "spice"]));
    let alter = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        let (letter, name) = (&words[0][..1], words[0]);
        format!(
            "alter {letter}.xfilter.{name} = {} * (1 + {TOLERANCE} * sunif(0))\n",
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
         let loss = -db(v(out))\nlet match = -db(v(in) - 1)\n\
         if vecmin(match[99,224]) ge 19.97755 & vecmin(loss[0,41]) ge 21.71472 & vecmin(loss[41,53]) ge 34.74356 \
         & vecmin(loss[359,500]) ge {STOP_LOSS_DB}\nlet const.passed = passed + 1\nend\ndestroy all\nend\n\
         echo passed $&passed\nquit\n.endc\n.end\n"
    );
    let path = folder.join("yield.cir");
    fs::write(
        &path,
        deck.split_once(".ac ").unwrap().0.to_owned() + &script,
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

fn race() {
    let folder = tempfile::tempdir().unwrap();
    let mut field = [
        ours("passband", None),
        ours("passband, one thread", Some("1")),
        numpy(folder.path()),
        ngspice(folder.path()),
    ];
    let (mut times_us, mut yields) = ([const { Vec::new() }; 4], [0.0; 4]);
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
    for (index, target) in [(2, 25.0), (3, 1000.0)] {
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
    race();
    let (rate, _) = sweep("lc", "stop.3.loss=40..70", 10_000);
    at_least(
        "LC designs of degree 8 and 10 in a sweep",
        rate,
        1000.0,
        "/s",
    );
    for points in [10_000, 1_000_000] {
        at_most(
            &format!("memory, a sweep of {points} LC designs"),
            sweep("lc", "stop.3.loss=40..50", points).1,
            50.0,
            "MiB",
        );
    }
}
