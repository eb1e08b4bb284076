//! Short loops, written out. Their lengths change from pore to pore, which no branch predictor follows.

/// Repeats a block for each order below a constant bound, so that all its indices are constants.
macro_rules! each_order {
    ($order:ident below $bound:expr, $body:block) => {
        each_order!($order below $bound, among [0 1 2 3 4 5 6 7 8 9 10], $body)
    };
    ($order:ident below $bound:expr, among [$($value:literal)*], $body:block) => {$({
        const $order: usize = $value;
        if const { $order < $bound } $body
    })*};
}

pub(crate) use each_order;
