//! A program gets from the library what a script gets from the commands.

use passband::design_file::{self, DesignFile, Error, Monitor, YieldOptions};

fn printed(arguments: &[&str], file: &DesignFile) -> Vec<u8> {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_passband"));
    command.args(arguments).write_stdin(file.to_string());
    command.output().unwrap().stdout
}

#[test]
fn every_method_gives_the_report_that_the_command_prints() {
    for method in design_file::methods() {
        let file = DesignFile::example(method).unwrap();
        let report = file.run().unwrap();
        let expected = String::from_utf8(printed(&["run", "-", "--json"], &file)).unwrap();
        assert_eq!(report.to_json(), expected, "{method}");
        assert!(!report.curves()[0].points().is_empty(), "{method}");
    }
}

#[test]
fn exports_and_yield_runs_are_those_of_the_commands() {
    let file = DesignFile::example("lc").unwrap();
    let file = file
        .with("inductor_tolerance", 0.01)
        .unwrap()
        .with("capacitor_tolerance", "1 %")
        .unwrap();
    let report = file.run().unwrap();
    assert_eq!(
        report.export("spice", None).unwrap(),
        printed(&["export", "-", "--format", "spice"], &file)
    );
    let outcome = report
        .estimate_yield(YieldOptions::default().with_trials(300).with_seed(7))
        .unwrap();
    let expected = printed(
        &["yield", "-", "--trials", "300", "--seed", "7", "--json"],
        &file,
    );
    assert_eq!(outcome.to_json().as_bytes(), expected);
}

/// A single tuned circuit's noise bandwidth is π/2 times its 3 dB bandwidth.
#[test]
fn sweeping_and_seeking_follow_the_closed_form() {
    let text = "method = 'noise-bandwidth'\nfamily = 'butterworth'\norder = 1\nbandwidth = 1000";
    let file = DesignFile::parse(text).unwrap();
    for point in file.sweep(&["bandwidth=1k..4k:4"]).unwrap() {
        let ratio = point.number("noise_bandwidth").unwrap() / point.values[0].number().unwrap();
        assert!((ratio - std::f64::consts::FRAC_PI_2).abs() < 1e-9);
    }
    let found = file
        .seek("bandwidth", Some("noise_bandwidth=3141.593"), &[])
        .unwrap();
    assert!(
        found.is_exact && (found.value - 2000.0).abs() < 0.01,
        "{found:?}"
    );
}

#[test]
fn errors_say_their_kind_and_name_their_input() {
    let file = DesignFile::example("lc").unwrap();
    let Err(Error::Invalid(problems)) = file.with("stop.2.loss", "loud").unwrap().run() else {
        panic!("a word was taken for a loss");
    };
    assert_eq!(problems[0].input.as_deref(), Some("stop.2.loss"));

    let endless =
        DesignFile::parse("method = 'noise-bandwidth'\nfamily = 'butterworth'\norder = 2");
    let endless = endless
        .unwrap()
        .with("bandwidth", 1e3)
        .unwrap()
        .with("response", "highpass")
        .unwrap();
    assert!(matches!(endless.run(), Err(Error::Unreachable(_))));

    let monitor = Monitor::default();
    monitor.cancel();
    assert_eq!(file.monitored(&monitor).run().err(), Some(Error::Cancelled));
}

#[test]
fn a_suggestion_leads_to_a_design_that_runs() {
    let report = DesignFile::example("saw").unwrap().run().unwrap();
    let mut followed = report
        .suggestions()
        .into_iter()
        .map(|step| report.design_file().following(&step).unwrap());
    let taps = followed
        .find(|file| file.method() == "transversal")
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(taps.number("taps"), report.number("electrodes"));
}
