//! How far apart close pairs are, singly and by octaves of their distance.

use crate::sites::Span;

/// What the mixture needs to know of a pair.
#[derive(Clone, Copy)]
pub struct Separation {
    pub distance: f64,
    /// tan(d/2), or its limit on the plane.
    pub half_tangent: f64,
    pub gap: f64,
    /// At contact, the wavenumbers above τ bring (this/τ)^(3/2) of the potential.
    pub cusp: f64,
}

/// What the pairs in one octave of distance ask of a rule.
#[derive(Clone, Copy)]
pub struct Extremes {
    /// The least gap, the greatest cusp, and the longest arc between two of a pair's points.
    pub gap: f64,
    pub cusp: f64,
    pub length: f64,
    /// Their distance, if all have the same. Nothing is then interpolated, which is most of a small solve.
    pub only_distance: Option<f64>,
}

/// The power of two that is at most `distance`, as its exponent.
pub fn octave(distance: f64) -> i32 {
    (distance.to_bits() >> 52) as i32 - 1023
}

impl Separation {
    pub fn new(span: &Span) -> Self {
        let (sine, cosine) = span.curvature.sin_cos(0.5 * span.distance);
        let lopsided = (span.distance / span.radii[0]) * (span.distance / span.radii[1]);
        Self {
            distance: span.distance,
            half_tangent: sine / cosine,
            gap: span.gap(),
            cusp: (0.25 * lopsided).cbrt().powi(2) / span.distance,
        }
    }

    /// Its place in its octave, from −1 to 1.
    pub fn place(&self) -> f64 {
        let fraction = self.distance.to_bits() & ((1 << 52) - 1);
        2.0 * f64::from_bits(fraction | 1_f64.to_bits()) - 3.0
    }
}

/// The first octave that has a pair, and the extremes of each from there on that has one.
pub fn by_octave<'a>(
    pairs: impl Iterator<Item = &'a Separation> + Clone,
) -> (i32, Vec<Option<Extremes>>) {
    let octaves = pairs.clone().map(|pair| octave(pair.distance));
    let first_octave = octaves.clone().min().unwrap_or(0);
    let mut extremes = vec![
        None;
        octaves
            .max()
            .map_or(0, |last| (last - first_octave + 1) as usize)
    ];
    for pair in pairs {
        let own = Extremes {
            gap: pair.gap,
            cusp: pair.cusp,
            length: 2.0 * pair.distance - pair.gap,
            only_distance: Some(pair.distance),
        };
        let all = extremes[(octave(pair.distance) - first_octave) as usize].get_or_insert(own);
        (all.gap, all.cusp) = (all.gap.min(own.gap), all.cusp.max(own.cusp));
        all.length = all.length.max(own.length);
        all.only_distance.take_if(|only| *only != pair.distance);
    }
    (first_octave, extremes)
}
