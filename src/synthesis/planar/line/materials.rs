//! Substrates, metals and resistor films.

/// Copper, to which the other metals are referred.
const COPPER_OHM_M: f64 = 1.72e-8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// Table 1 of Vértesy and Ducza (1980).
    ThinFilm,
    /// The middle of the range in that table.
    ThinFilmRange,
    /// The usual design value for the grade.
    Laminate,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Substrate {
    pub key: &'static str,
    pub permittivity: f64,
    pub loss_tangent: f64,
    /// Zero where the source gives none, or where it depends on the foil.
    pub roughness_m: f64,
    pub source: Source,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Metal {
    pub key: &'static str,
    pub resistivity_ohm_m: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Film {
    pub key: &'static str,
    pub ohms_per_square: (f64, f64),
    pub ppm_per_kelvin: (f64, f64),
    pub stability: &'static str,
}

const fn laminate(key: &'static str, permittivity: f64, loss_tangent: f64) -> Substrate {
    Substrate {
        key,
        permittivity,
        loss_tangent,
        roughness_m: 0.0,
        source: Source::Laminate,
    }
}

const fn thin_film(
    key: &'static str,
    permittivity: f64,
    loss_tangent: f64,
    roughness_m: f64,
) -> Substrate {
    Substrate {
        key,
        permittivity,
        loss_tangent,
        roughness_m,
        source: Source::ThinFilm,
    }
}

pub(crate) const SUBSTRATES: [Substrate; 19] = [
    laminate("fr4", 4.4, 0.02),
    laminate("ro4003c", 3.55, 0.0027),
    laminate("ro4350b", 3.66, 0.0037),
    laminate("ro3003", 3.0, 0.001),
    laminate("ro3006", 6.5, 0.002),
    laminate("ro3010", 11.2, 0.0022),
    laminate("rt5870", 2.33, 0.0012),
    laminate("rt5880", 2.2, 0.0009),
    thin_film("alumina", 9.5, 3e-4, 0.25e-6),
    thin_film("alumina-96", 8.9, 6e-4, 0.0),
    thin_film("alumina-85", 8.0, 15e-4, 0.0),
    thin_film("beryllia", 6.4, 3e-4, 0.4e-6),
    thin_film("titania", 85.0, 40e-4, 0.0),
    Substrate {
        source: Source::ThinFilmRange,
        ..thin_film("ferrite", 13.0, 10e-4, 0.025e-6)
    },
    thin_film("silicon", 11.9, 40e-4, 0.025e-6),
    thin_film("gaas", 13.3, 16e-4, 0.025e-6),
    Substrate {
        source: Source::ThinFilmRange,
        ..thin_film("sapphire", 10.45, 1e-4, 0.025e-6)
    },
    thin_film("quartz", 3.75, 1e-4, 0.025e-6),
    thin_film("glass", 5.75, 36e-4, 0.02e-6),
];

const fn metal(key: &'static str, times_copper: f64) -> Metal {
    Metal {
        key,
        resistivity_ohm_m: times_copper * COPPER_OHM_M,
    }
}

pub(crate) const GOLD: Metal = metal("gold", 1.36);

/// Table 3 of Vértesy and Ducza (1980), whose column for conductivity holds resistivities.
pub(crate) const METALS: [Metal; 11] = [
    metal("copper", 1.0),
    GOLD,
    metal("silver", 0.95),
    metal("aluminium", 1.6),
    metal("molybdenum", 3.3),
    metal("nickel", 4.3),
    metal("platinum", 5.8),
    metal("palladium", 5.9),
    metal("chromium", 7.6),
    metal("titanium", 35.0),
    metal("ideal", 0.0),
];

/// Table 2 of Vértesy and Ducza (1980).
pub(crate) const FILMS: [Film; 3] = [
    Film {
        key: "tantalum",
        ohms_per_square: (5.0, 100.0),
        ppm_per_kelvin: (-100.0, 100.0),
        stability: "excellent",
    },
    Film {
        key: "nichrome",
        ohms_per_square: (40.0, 400.0),
        ppm_per_kelvin: (20.0, 1000.0),
        stability: "good",
    },
    Film {
        key: "chromium",
        ohms_per_square: (10.0, 1000.0),
        ppm_per_kelvin: (-1000.0, 1000.0),
        stability: "poor",
    },
];
