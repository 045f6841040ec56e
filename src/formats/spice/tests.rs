use super::cards::number;
use super::read;

fn rows(text: &str) -> Vec<String> {
    let elements = read(text).unwrap().elements;
    let rows = elements.iter();
    rows.map(|part| format!("{} {} {:e}", part.name, part.ends.join(" "), part.value))
        .collect()
}

// The scale factors are those of the ngspice manual.
#[test]
fn suffixes_mean_what_they_do_in_spice() {
    for (word, value) in [
        ("1M", 1e-3),
        ("1MEG", 1e6),
        ("10F", 1e-14),
        ("4.7nH", 4.7e-9),
        ("100pF", 1e-10),
        ("50ohm", 50.0),
        ("2e-3k", 2.0),
        ("4k7", 4700.0),
        (".5", 0.5),
    ] {
        assert_eq!(number(word), Some(value), "{word}");
    }
    assert_eq!(["x", "1k*2", "1e999", "inf"].map(number), [None; 4]);
}

#[test]
fn a_bench_gives_up_its_source_and_load() {
    let deck = "LC filter order 2\n.param cap = 100p\nV1 1 0 AC 1\nR1 1 2 75\nL1 2 3 ; the coil\n* between\n\
                + 1uH Rser=0.5\nC1 3 GND {cap} ic=0\nR2 3 0 1k\n.ac dec 10 1meg 1g\n.control\nrun\n.endc\n.end\n";
    assert_eq!(
        rows(deck),
        [
            "L1 in l1_rser 1e-6",
            "RL1_ser l1_rser out 5e-1",
            "C1 out 0 1e-10"
        ]
    );
    let imported = read(deck).unwrap();
    assert_eq!(
        (imported.source_ohm, imported.load_ohm),
        (Some(75.0), Some(1e3))
    );
    assert_eq!(
        (imported.sweep_hz, imported.doubts.len()),
        (Some((1e6, 1e9)), 0)
    );
}

#[test]
fn a_subcircuit_used_twice_keeps_its_parts_apart() {
    let deck = "*\n.subckt half a b\nL1 a m 1u\nL2 m b 1u\nK1 L1 L2 .5\n.ends\nX1 in mid half\nX2 mid out half\n";
    let expected = [
        "L1 in m 1e-6",
        "L2 m mid 1e-6",
        "K1 L1 L2 5e-1",
        "L1_x2 mid m_x2 1e-6",
        "L2_x2 m_x2 out 1e-6",
        "K1_x2 L1_x2 L2_x2 5e-1",
    ];
    assert_eq!(rows(deck), expected);
}

#[test]
fn what_cannot_be_modelled_is_refused_by_line() {
    for (line, words) in [
        ("D1 in out 1N4148", "cannot be modelled"),
        ("C1 in 0 {2*c}", "no plain number"),
        ("C1 in 0 1n m=2", "not modelled"),
        (".include parts.lib", "another file"),
        ("X1 in out amp", "no subcircuit"),
    ] {
        let message = read(&format!("title\nL1 in out 1u\n{line}\n")).unwrap_err();
        assert!(
            message.starts_with("line 3:") && message.contains(words),
            "{message}"
        );
    }
    assert!(
        read("*\n.subckt a p q\nX1 p q a\n.ends\nX1 in out a\n")
            .unwrap_err()
            .contains("inside itself")
    );
}
