//! Points with a value each, as the caller hands them to the tree.

/// Points that carry charges into a sum, or receive potentials from it.
#[derive(Clone, Debug, Default)]
pub struct Cloud {
    /// Positions are kept relative to the first centre, so a distant origin costs no digits.
    pub(crate) anchor: [f64; 3],
    pub(crate) offsets: [Vec<f64>; 3],
    /// For each point, a value in each load.
    pub(crate) values: Vec<f64>,
}

impl Cloud {
    /// Adds the point `centre + offset`.
    #[inline]
    pub fn push(&mut self, centre: [f64; 3], offset: [f64; 3], value: f64) {
        self.place(centre, &[offset]);
        self.values.push(value);
    }

    /// Adds points around one centre. Their values must follow, in [`values_mut`](Self::values_mut).
    #[inline]
    #[doc(hidden)]
    pub fn place(&mut self, centre: [f64; 3], offsets: &[[f64; 3]]) {
        if self.is_empty() {
            self.anchor = centre;
        }
        for (axis, along) in self.offsets.iter_mut().enumerate() {
            let shift = centre[axis] - self.anchor[axis];
            along.extend(offsets.iter().map(|offset| shift + offset[axis]));
        }
    }

    /// For each point, a value in each of a plan's [loads](crate::Plan::for_loads).
    #[doc(hidden)]
    pub fn values_mut(&mut self) -> &mut Vec<f64> {
        &mut self.values
    }

    pub(crate) fn len(&self) -> usize {
        self.offsets[0].len()
    }

    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes all points and keeps the memory.
    pub fn clear(&mut self) {
        self.offsets.iter_mut().for_each(Vec::clear);
        self.values.clear();
    }

    /// The points' values, in the order of [`push`](Self::push).
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Appends the squared distance from `point` to each point of the cloud.
    #[inline(always)]
    pub fn squared_distances(&self, point: [f64; 3], squares: &mut Vec<f64>) {
        let [a, b, c] = [0, 1, 2].map(|axis| point[axis] - self.anchor[axis]);
        let [x, y, z] = &self.offsets;
        let square = |((x, y), z): ((&f64, &f64), &f64)| {
            (x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c)
        };
        squares.extend(x.iter().zip(y).zip(z).map(square));
    }
}
