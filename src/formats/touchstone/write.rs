//! Writes a two-port's scattering parameters.

use crate::circuit::two_port::Scattering;
use crate::formats::dxf::ascii;
use crate::model::Export;
use crate::units::HERTZ;

/// The Touchstone export of `response`, a function of hertz that is referred to the source and
/// load resistances given. The frequencies may come in any order and with repeats.
pub(crate) fn export(
    response: impl Fn(f64) -> Scattering + Send + Sync + 'static,
    references_ohm: [f64; 2],
    frequencies_hz: impl Fn() -> Vec<f64> + Send + Sync + 'static,
) -> Export {
    Export::new(
        "touchstone",
        "s2p",
        "S-parameters, for simulators and analysers",
        move |name| {
            write(name, &response, references_ohm, frequencies_hz()).map(String::into_bytes)
        },
    )
}

fn write(
    name: &str,
    response: &dyn Fn(f64) -> Scattering,
    [source, load]: [f64; 2],
    mut frequencies_hz: Vec<f64>,
) -> Result<String, String> {
    frequencies_hz.retain(|frequency| frequency.is_finite() && *frequency >= 0.0);
    frequencies_hz.sort_by(f64::total_cmp);
    // Readers that rescale frequencies would merge near neighbours and take the rest for noise data.
    frequencies_hz.dedup_by(|later, earlier| *later - *earlier <= 1e-12 * *later);
    let mut text = format!("! Design: {}\n! Calculated by passband\n", ascii(name));
    let option_line = format!("# Hz S RI R {source}\n");
    let needs_version_2 = source != load;
    if needs_version_2 {
        text += &format!(
            "[Version] 2.0\n{option_line}[Number of Ports] 2\n[Two-Port Data Order] 21_12\n\
             [Number of Frequencies] {}\n[Reference] {source} {load}\n[Network Data]\n",
            frequencies_hz.len()
        );
    } else {
        text += &option_line;
    }
    for frequency in frequencies_hz {
        let Scattering { s11, s21, s12, s22 } = response(frequency);
        text += &frequency.to_string();
        for ratio in [s11, s21, s12, s22] {
            if !ratio.is_finite() {
                return Err(format!(
                    "the response cannot be computed at {}",
                    HERTZ.show(frequency)
                ));
            }
            text += &format!(" {:e} {:e}", ratio.re, ratio.im);
        }
        text.push('\n');
    }
    if needs_version_2 {
        text += "[End]\n";
    }
    Ok(text)
}
