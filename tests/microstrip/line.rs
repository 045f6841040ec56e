use crate::assert_warns;
use crate::support::{assert_near, figure, refusal, report};

const SINGLE: &str = include_str!("../../examples/line.toml");
const COUPLED: &str = include_str!("../../examples/line-coupled.toml");
const THIN_FILM: &str = include_str!("../../examples/line-thin-film.toml");

#[test]
fn the_examples_run_without_warnings() {
    for example in [SINGLE, COUPLED, THIN_FILM] {
        assert_eq!(
            report(example, &[])["warnings"],
            serde_json::json!([]),
            "{example}"
        );
    }
}

#[test]
fn a_pair_agrees_with_keysight_linecalc_both_ways() {
    let board = "method = 'line'\npermittivity = 4.8\nheight = '10 mil'\nfrequency = '1 GHz'";
    let analysed = report(board, &["width=15 mil", "gap=10 mil"]);
    let expected = [
        ("z_even", 62.239),
        ("z_odd", 47.875),
        ("permittivity_even", 3.78272),
        ("permittivity_odd", 3.19459),
    ];
    for (key, value) in expected {
        assert_near(figure(&analysed, key), value, 0.003 * value);
    }
    let sized = report(board, &["z_even=62.239", "z_odd=47.875"]);
    assert_near(figure(&sized, "width"), 381e-6, 2e-6);
    assert_near(figure(&sized, "gap"), 254e-6, 2e-6);
}

#[test]
fn a_line_in_air_has_the_closed_form_wavelength_skin_depth_and_q() {
    let air = report(
        SINGLE,
        &[
            "substrate=",
            "permittivity=1",
            "frequency=2 GHz",
            "angle=45",
        ],
    );
    assert_near(figure(&air, "wavelength"), 0.149_896_229, 1e-9);
    assert_near(figure(&air, "length"), 0.149_896_229 / 8.0, 1e-9);
    assert_near(figure(&air, "skin_depth"), 1.48e-6, 0.005e-6);
    assert_near(
        figure(&air, "q") * figure(&air, "loss") * figure(&air, "wavelength"),
        27.288,
        1e-3,
    );
    assert!(report(SINGLE, &["metal=ideal", "loss_tangent=0"])["figures"]["q"].is_null());
}

#[test]
fn each_thin_film_rule_has_its_warning() {
    let broken = [
        ("thickness=1 um", "skin depths thick"),
        ("roughness=0.5 um", "roughness of 500 nm"),
        ("underlayer_thickness=0.3 um", "adhesion layer of 300 nm"),
        ("barrier=", "titanium diffuses into gold"),
        ("frequency=24 GHz", "only up to 20 GHz"),
        ("sheet_resistance=200", "from 5 to 100"),
        ("resistance=500", "tenth of a wavelength"),
        ("substrate=sapphire", "give that of your material"),
    ];
    for (setting, words) in broken {
        assert_warns(&report(THIN_FILM, &[setting]), words);
    }
}

#[test]
fn a_resistor_is_as_many_squares_long_as_its_value_needs() {
    let found = report(THIN_FILM, &["resistance=125", "resistor_width=0.2 mm"]);
    assert_near(figure(&found, "resistor_length"), 0.5e-3, 1e-12);
}

#[test]
fn impossible_lines_are_refused() {
    assert!(refusal(SINGLE, &["impedance=500"], 1).contains("lower the impedance"));
    assert!(refusal(COUPLED, &["z_odd=70"], 2).contains("z_odd: 70 Ω must be below z_even"));
    assert!(refusal(SINGLE, &["width=1 um"], 2).contains("width: 1 µm is beyond"));
    assert!(refusal(SINGLE, &["gap=1 mm"], 2).contains("width: is missing"));
}
