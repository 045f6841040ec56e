//! How a newcomer starts on a noise bandwidth.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[NOISE_BANDWIDTH],
    essentials: &[],
    words: &[("bandwidth", "ENBW cutoff"), ("order", "poles stages")],
    ..Guide::NONE
};

const NOISE_BANDWIDTH: Need = Need::new("Noise bandwidth", "Of tuned stages or a classical filter")
    .asks(&[
        Question::new("bandwidth", "Bandwidth", "6 kHz"),
        Question::new("order", "Order", "4"),
        Question::new("family", "Family", "butterworth").usual(),
    ])
    .named("{bandwidth} {family} of order {order}")
    .sets(&[("ripple", "0.1 dB"), ("stop_loss", "60 dB")]);
