//! How a newcomer starts a radio path.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[HOP, EARTH_STATION],
    essentials: &[
        "path",
        "frequency",
        "distance",
        "gradient_to",
        "diameter",
        "power",
    ],
    words: &[
        ("diameter", "dish antenna gain"),
        ("threshold", "sensitivity"),
        ("outage", "availability"),
        ("gradient_from", "k factor refraction"),
    ],
    ..Guide::NONE
};

const HOP: Need = Need::new("Microwave hop", "Link budget and fade margin")
    .asks(&[
        Question::new("frequency", "Frequency", "8 GHz"),
        Question::new("distance", "Distance", "30 km"),
        Question::new("diameter", "Dish diameter", "1.2 m").help("The same at both ends."),
        Question::new("power", "Power", "24 dBm"),
        Question::new("threshold", "Threshold", "-75 dBm"),
    ])
    .named("{frequency} hop of {distance}")
    .sets(&[("gradient_from", "0 N/km"), ("gradient_to", "-157 N/km")]);

const EARTH_STATION: Need = Need::new("Satellite path", "Refraction fade at an earth station")
    .asks(&[
        Question::new("frequency", "Frequency", "4 GHz"),
        Question::new("elevation", "Elevation", "10°"),
        Question::new("diameter", "Dish diameter", "9 m").help("That of the earth station."),
    ])
    .named("{frequency} earth station at {elevation}")
    .sets(&[
        ("path", "satellite"),
        ("refractivity", "320"),
        ("refractivity_to", "220"),
    ]);
