//! The potential in time, and the times at which the current is wanted.

/// Corners that stand this little off a straight line, in RT/nF, are none.
const STRAIGHT: f64 = 1e-7;

/// Before its start, the concentrations are the bulk's everywhere.
#[derive(Clone, Debug)]
pub struct Waveform {
    /// Each a time and a potential, joined by straight lines. Times do not fall, and a repeated one is a jump.
    pub corners: Vec<[f64; 2]>,
    /// They do not fall either, and lie within the corners'. At a jump, the current is that just before it.
    pub times: Vec<f64>,
}

/// A straight part of a waveform, which takes some time.
#[derive(Clone, Copy)]
pub struct Ramp {
    pub times: [f64; 2],
    pub potentials: [f64; 2],
}

impl Ramp {
    pub fn duration(&self) -> f64 {
        self.times[1] - self.times[0]
    }

    pub fn rise(&self) -> f64 {
        self.potentials[1] - self.potentials[0]
    }

    /// The potential at a time.
    pub fn at(&self, time: f64) -> f64 {
        self.potentials[0] + self.rise() * (time - self.times[0]) / self.duration()
    }
}

impl Waveform {
    pub(super) fn ramps(&self) -> Vec<Ramp> {
        let mut ramps: Vec<Ramp> = Vec::new();
        // The first part of the last ramp, whose line every later part must keep to.
        let mut line: Option<Ramp> = None;
        for pair in self
            .corners
            .windows(2)
            .filter(|pair| pair[1][0] > pair[0][0])
        {
            let keeps_to = |line: &Ramp| {
                pair.iter()
                    .all(|corner| (line.at(corner[0]) - corner[1]).abs() < STRAIGHT)
            };
            match ramps
                .last_mut()
                .filter(|_| line.as_ref().is_some_and(keeps_to))
            {
                Some(last) => [last.times[1], last.potentials[1]] = pair[1],
                None => ramps.push(*line.insert(Ramp {
                    times: [pair[0][0], pair[1][0]],
                    potentials: [pair[0][1], pair[1][1]],
                })),
            }
        }
        ramps
    }

    /// The shortest time from a corner to the next current that is wanted, and the whole duration.
    /// `None` if it takes no time.
    pub fn time_scales(&self) -> Option<[f64; 2]> {
        let ramps = self.ramps();
        let duration = ramps.last()?.times[1] - ramps[0].times[0];
        let wait = |ramp: &Ramp| {
            let next = self
                .times
                .get(self.times.partition_point(|&time| time <= ramp.times[0]))?;
            // Nor may the potential move by much within it.
            Some((next - ramp.times[0]).min(ramp.duration() / ramp.rise().abs()))
        };
        Some([
            ramps.iter().filter_map(wait).fold(duration, f64::min),
            duration,
        ])
    }
}
