//! Flattening the unit sphere, and the caps on it, into the unit disc.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::canvas::Point;

/// The globe is seen from this far north.
const TILT: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Projection {
    /// Equal-area, once the disc is stretched to twice its width.
    Mollweide,
    /// The near half, from far away.
    Globe,
}

impl Projection {
    /// Longitude and latitude. The globe's are about the line of sight,
    /// so that its visible half is the one with positive latitudes.
    fn angles(self, [x, y, z]: [f64; 3]) -> [f64; 2] {
        let (sin, cos) = TILT.sin_cos();
        let [x, y, z] = match self {
            Self::Mollweide => [x, y, z],
            Self::Globe => [y, cos * z - sin * x, cos * x + sin * z],
        };
        [y.atan2(x), z.atan2((x * x + y * y).sqrt())]
    }

    /// What is beyond the map's seam is put on it.
    fn flatten(self, [longitude, latitude]: [f64; 2]) -> Point {
        match self {
            Self::Mollweide => {
                let (sin, cos) = mollweide_angle(latitude).sin_cos();
                [(longitude / PI).clamp(-1.0, 1.0) * cos, sin]
            }
            Self::Globe => [longitude.cos(), longitude.sin()].map(|c| c * latitude.cos()),
        }
    }

    /// Where a direction appears, unless it is hidden.
    pub(crate) fn point(self, direction: [f64; 3]) -> Option<Point> {
        let angles = self.angles(direction);
        (self == Self::Mollweide || angles[1] >= 0.0).then(|| self.flatten(angles))
    }

    /// Polygons that cover the visible part of a cap, with `steps` corners to half its rim.
    pub(crate) fn cap(self, centre: [f64; 3], angle: f64, steps: usize) -> Vec<Vec<Point>> {
        let [longitude, latitude] = self.angles(centre);
        if self == Self::Globe && latitude + angle <= 0.0 {
            return Vec::new();
        }
        // The cap as a list of parallels, north to south, each with the longitudes that it
        // covers on either side. Unlike a bare rim, that survives poles, seam and horizon.
        let (sin, cos) = latitude.sin_cos();
        let (out, along) = angle.sin_cos();
        let near_pole = latitude.abs() + 3.0 * angle > FRAC_PI_2;
        let steps = if near_pole { 4 * steps } else { steps };
        let mut parallels: Vec<[f64; 2]> = (0..=steps)
            .map(|k| {
                let (east, north) = (PI * k as f64 / steps as f64).sin_cos();
                let (x, y) = (along * cos - out * north * sin, out * east.abs());
                [
                    y.atan2(x),
                    (along * sin + out * north * cos).atan2(x.hypot(y)),
                ]
            })
            .collect();
        // Around a pole that the cap covers, parallels are whole. Their ends overlap a little,
        // or antialiasing would draw the join.
        let whole = |from: f64, to: f64| {
            (0..=steps).map(move |k| [PI + 0.02, from + (to - from) * k as f64 / steps as f64])
        };
        if latitude - angle < -FRAC_PI_2 {
            parallels.extend(whole(parallels[steps][1], -FRAC_PI_2));
        }
        if latitude + angle > FRAC_PI_2 {
            parallels.splice(..0, whole(FRAC_PI_2, parallels[0][1]));
        }

        if self == Self::Globe && latitude - angle < 0.0 {
            parallels = along_horizon(&parallels);
        }

        let reach = parallels.iter().map(|p| p[0]).fold(0.0, f64::max);
        let polygon = |middle: f64| {
            let east = parallels
                .iter()
                .map(|&[half, north]| [middle + half, north]);
            let west = parallels
                .iter()
                .map(|&[half, north]| [middle - half, north]);
            east.chain(west.rev()).map(|p| self.flatten(p)).collect()
        };
        match self {
            Self::Globe => vec![polygon(longitude)],
            Self::Mollweide => [longitude - TAU, longitude, longitude + TAU]
                .into_iter()
                .filter(|middle| middle.abs() - reach < PI)
                .map(polygon)
                .collect(),
        }
    }

    /// Parallels and meridians, 30° apart.
    pub(crate) fn graticule(self) -> Vec<Vec<Point>> {
        let along = || (-60..=60).map(|k| f64::from(k) / 60.0);
        let parallels =
            (-2..=2).map(|k| along().map(|t| [180.0 * t, 30.0 * f64::from(k)]).collect());
        let meridians =
            (-5..=6).map(|k| along().map(|t| [30.0 * f64::from(k), 90.0 * t]).collect());
        let mut lines = Vec::new();
        for line in parallels.chain(meridians) {
            let line: Vec<[f64; 2]> = line;
            let points: Vec<Option<Point>> = (line.iter())
                .map(|degrees| {
                    let [(east, x), (z, out)] = degrees.map(|d| d.to_radians().sin_cos());
                    self.point([out * x, out * east, z])
                })
                .collect();
            let runs = points.split(Option::is_none).filter(|run| run.len() > 1);
            lines.extend(runs.map(|run| run.iter().flatten().copied().collect()));
        }
        lines
    }
}

/// The visible parallels of a cap that the horizon cuts, and the horizon back to its middle.
fn along_horizon(parallels: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let visible = parallels.iter().take_while(|p| p[1] >= 0.0).count();
    let mut outline = parallels[..visible].to_vec();
    if let (Some(&[above, high]), Some(&[below, low])) = (outline.last(), parallels.get(visible)) {
        let half = above + (below - above) * high / (high - low);
        let steps = (half / 0.04).ceil().max(1.0) as u32;
        outline.extend((0..=steps).map(|k| [half * f64::from(steps - k) / f64::from(steps), 0.0]));
    }
    outline
}

/// The θ with 2θ + sin 2θ = π sin(latitude).
fn mollweide_angle(latitude: f64) -> f64 {
    // With u = π − 2|θ| this is u − sin u = target, whose root starts as a cube root.
    let target = PI * (1.0 - latitude.abs().sin());
    let mut u = (6.0 * target).cbrt();
    if u > 1e-2 {
        for _ in 0..3 {
            let (sin, cos) = u.sin_cos();
            u -= (u - sin - target) / (1.0 - cos);
        }
    }
    ((PI - u) / 2.0).copysign(latitude)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn area(polygons: Vec<Vec<Point>>) -> f64 {
        let shoelace = |p: Vec<Point>| {
            let edges = p.iter().zip(p.iter().cycle().skip(1));
            edges
                .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
                .sum::<f64>()
                .abs()
                / 2.0
        };
        polygons.into_iter().map(shoelace).sum()
    }

    #[test]
    fn caps_keep_their_area_over_the_seam_and_the_poles() {
        for centre in [
            [1.0, 0.0, 0.0],
            [-1.0, 0.0, 0.0],
            [0.0, 0.0, 1.0],
            [-0.6, 0.1, -0.8],
        ] {
            for angle in [0.05_f64, 0.7, 1.5, 2.5, 3.1] {
                let share = area(Projection::Mollweide.cap(centre, angle, 100)) / PI;
                let exact = (angle / 2.0).sin().powi(2);
                // The overlap at the join is 0.02/π of a whole parallel.
                assert!((share / exact - 1.0).abs() < 0.008, "{centre:?} {angle}");
            }
        }
    }

    #[test]
    fn the_globe_shows_the_near_part_of_a_hemisphere() {
        for turn in [0.0, 1.0, FRAC_PI_2, 2.5_f64] {
            let centre = [(TILT + turn).cos(), 0.0, (TILT + turn).sin()];
            let share = area(Projection::Globe.cap(centre, FRAC_PI_2, 100)) / PI;
            // The phases of the moon.
            assert!(
                (share - (1.0 + turn.cos()) / 2.0).abs() < 0.008,
                "{turn} {share}"
            );
        }
    }
}
