//! Memory for vector registers.

use std::ops::{Deref, DerefMut};

/// A cache line, which is also the widest register.
const LINE: usize = 64;

/// A list that starts on a cache line. In a plain `Vec`, every register of AVX-512 would straddle two.
#[derive(Debug)]
pub struct Aligned<T> {
    values: Vec<T>,
    start: usize,
}

impl<T> Default for Aligned<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            start: 0,
        }
    }
}

impl<T: Copy + Default> Aligned<T> {
    /// So many zeros.
    pub fn zeros(length: usize) -> Self {
        let mut list = Self::default();
        list.resize(length);
        list
    }

    /// Cuts the list, or fills it up with zeros.
    #[inline]
    pub fn resize(&mut self, length: usize) {
        if self.start + length > self.values.capacity() {
            self.reserve(length.max(2 * self.len()));
        }
        self.values.resize(self.start + length, T::default());
    }

    /// Its first `length` entries, whatever they hold.
    #[inline]
    pub fn room(&mut self, length: usize) -> &mut [T] {
        if self.len() < length {
            self.resize(length);
        }
        &mut self[..length]
    }

    #[cold]
    fn reserve(&mut self, length: usize) {
        let mut values: Vec<T> = Vec::with_capacity(length + LINE / size_of::<T>());
        let start = values.as_ptr().addr().wrapping_neg() % LINE / size_of::<T>();
        values.resize(start, T::default());
        values.extend_from_slice(self);
        *self = Self { values, start };
    }
}

impl<T: Copy + Default> From<&[T]> for Aligned<T> {
    fn from(values: &[T]) -> Self {
        let mut list = Self::zeros(values.len());
        list.copy_from_slice(values);
        list
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_growing_list_keeps_its_entries_and_its_alignment() {
        let mut list = Aligned::<f32>::default();
        for length in 1..300 {
            list.resize(length);
            assert_eq!(list[length - 1], 0.0);
            list[length - 1] = length as f32;
            assert_eq!(list.as_ptr().addr() % LINE, 0);
        }
        assert!((1..300).map(|entry| entry as f32).eq(list.iter().copied()));
    }
}
