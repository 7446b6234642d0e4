//! [`nth`] for each number of fields.
//!
//! rustc checks a call with typed arguments faster than a coercion for each field, and a large
//! schema has thousands of structs.

use super::{AnyField, Field, nth};

macro_rules! arities {
    ($($nth:ident: $($field:ident $ty:ident)*;)*) => {$(
        #[inline]
        #[allow(clippy::too_many_arguments)]
        pub fn $nth<'a, $($ty: Field),*>($($field: &'a $ty,)* index: usize) -> &'a dyn AnyField {
            nth(&[$($field),*], index)
        }
    )*};
}

arities! {
    nth_of_1: a A;
    nth_of_2: a A b B;
    nth_of_3: a A b B c C;
    nth_of_4: a A b B c C d D;
    nth_of_5: a A b B c C d D e E;
    nth_of_6: a A b B c C d D e E f F;
    nth_of_7: a A b B c C d D e E f F g G;
    nth_of_8: a A b B c C d D e E f F g G h H;
    nth_of_9: a A b B c C d D e E f F g G h H i I;
    nth_of_10: a A b B c C d D e E f F g G h H i I j J;
    nth_of_11: a A b B c C d D e E f F g G h H i I j J k K;
    nth_of_12: a A b B c C d D e E f F g G h H i I j J k K l L;
    nth_of_13: a A b B c C d D e E f F g G h H i I j J k K l L m M;
    nth_of_14: a A b B c C d D e E f F g G h H i I j J k K l L m M n N;
    nth_of_15: a A b B c C d D e E f F g G h H i I j J k K l L m M n N o O;
    nth_of_16: a A b B c C d D e E f F g G h H i I j J k K l L m M n N o O p P;
}
