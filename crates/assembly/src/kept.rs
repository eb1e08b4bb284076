//! Tables that a process keeps, so that many small solves share them.

use std::collections::BTreeMap;
use std::sync::{Arc, RwLock};

/// Each store holds at most this many numbers, 32 MB. A full one starts anew.
const MOST_NUMBERS: usize = 4 << 20;

/// Values that depend on nothing but their keys, so no result depends on what is kept.
///
/// Nobody waits for the lock, which a fork might have copied while it was held.
pub struct Kept<K, V>(RwLock<(BTreeMap<K, Arc<V>>, usize)>);

impl<K: Ord, V> Kept<K, V> {
    pub const fn new() -> Self {
        Self(RwLock::new((BTreeMap::new(), 0)))
    }

    /// The value of a key. `make` gives it, with the count of its numbers.
    pub fn get<E>(
        &self,
        key: K,
        make: impl FnOnce() -> Result<(V, usize), E>,
    ) -> Result<Arc<V>, E> {
        let known = self
            .0
            .try_read()
            .ok()
            .and_then(|kept| kept.0.get(&key).cloned());
        if let Some(known) = known {
            return Ok(known);
        }
        let (value, numbers) = make()?;
        let value = Arc::new(value);
        if let Some(mut kept) = self.0.try_write().ok().filter(|_| numbers <= MOST_NUMBERS) {
            if kept.1 + numbers > MOST_NUMBERS {
                *kept = (BTreeMap::new(), 0);
            }
            if kept.0.insert(key, value.clone()).is_none() {
                kept.1 += numbers;
            }
        }
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_made_once_until_the_store_is_full_and_a_failure_is_not_kept() {
        let kept = Kept::new();
        let get = |key: u8, made: Result<u8, ()>| {
            kept.get(key, || Ok((made?, MOST_NUMBERS / 2)))
                .map(|own| *own)
        };
        assert_eq!(get(1, Err(())), Err(()));
        assert_eq!(
            [get(1, Ok(10)), get(2, Ok(20)), get(1, Ok(11))],
            [Ok(10), Ok(20), Ok(10)]
        );
        assert_eq!([get(3, Ok(30)), get(1, Ok(12))], [Ok(30), Ok(12)]);
    }
}
