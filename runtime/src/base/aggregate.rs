//! The four aggregation types. Each is a vector that knows its declared bounds.

use std::fmt;
use std::ops::{Deref, DerefMut};

macro_rules! aggregate {
    ($(#[$doc:meta])* $name:ident<$bound:ty, $lowest:tt>, $equal:expr) => {
        $(#[$doc])*
        ///
        /// It dereferences to a [`Vec`], and is made from an array, a vector or an iterator. Making
        /// one checks nothing, since real files break their schemas; validation reports that.
        #[derive(Clone)]
        pub struct $name<T, const LOW: $bound = $lowest, const HIGH: $bound = { <$bound>::MAX }>(Vec<T>);

        impl<T, const LOW: $bound, const HIGH: $bound> $name<T, LOW, HIGH> {
            /// No elements.
            pub const fn new() -> Self {
                Self(Vec::new())
            }

            /// The elements.
            pub fn into_vec(self) -> Vec<T> {
                self.0
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> Default for $name<T, LOW, HIGH> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> Deref for $name<T, LOW, HIGH> {
            type Target = Vec<T>;

            fn deref(&self) -> &Vec<T> {
                &self.0
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> DerefMut for $name<T, LOW, HIGH> {
            fn deref_mut(&mut self) -> &mut Vec<T> {
                &mut self.0
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> AsRef<[T]> for $name<T, LOW, HIGH> {
            fn as_ref(&self) -> &[T] {
                &self.0
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> From<Vec<T>> for $name<T, LOW, HIGH> {
            fn from(elements: Vec<T>) -> Self {
                Self(elements)
            }
        }

        impl<T, const N: usize, const LOW: $bound, const HIGH: $bound> From<[T; N]> for $name<T, LOW, HIGH> {
            fn from(elements: [T; N]) -> Self {
                Self(elements.into())
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> FromIterator<T> for $name<T, LOW, HIGH> {
            fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
                Self(elements.into_iter().collect())
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> Extend<T> for $name<T, LOW, HIGH> {
            fn extend<I: IntoIterator<Item = T>>(&mut self, elements: I) {
                self.0.extend(elements);
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> IntoIterator for $name<T, LOW, HIGH> {
            type Item = T;
            type IntoIter = std::vec::IntoIter<T>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.into_iter()
            }
        }

        impl<'a, T, const LOW: $bound, const HIGH: $bound> IntoIterator for &'a $name<T, LOW, HIGH> {
            type Item = &'a T;
            type IntoIter = std::slice::Iter<'a, T>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }

        impl<'a, T, const LOW: $bound, const HIGH: $bound> IntoIterator for &'a mut $name<T, LOW, HIGH> {
            type Item = &'a mut T;
            type IntoIter = std::slice::IterMut<'a, T>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.iter_mut()
            }
        }

        impl<T, const LOW: $bound, const HIGH: $bound> From<$name<T, LOW, HIGH>> for Vec<T> {
            fn from(aggregate: $name<T, LOW, HIGH>) -> Self {
                aggregate.0
            }
        }

        impl<T: PartialEq, const LOW: $bound, const HIGH: $bound> PartialEq<Vec<T>> for $name<T, LOW, HIGH> {
            fn eq(&self, other: &Vec<T>) -> bool {
                $equal(&self.0[..], &other[..])
            }
        }

        impl<T: PartialEq, const LOW: $bound, const HIGH: $bound> PartialEq for $name<T, LOW, HIGH> {
            fn eq(&self, other: &Self) -> bool {
                $equal(&self.0[..], &other.0[..])
            }
        }

        impl<T: PartialEq, const N: usize, const LOW: $bound, const HIGH: $bound> PartialEq<[T; N]>
            for $name<T, LOW, HIGH>
        {
            fn eq(&self, other: &[T; N]) -> bool {
                $equal(&self.0[..], &other[..])
            }
        }

        impl<T: Eq, const LOW: $bound, const HIGH: $bound> Eq for $name<T, LOW, HIGH> {}

        impl<T: fmt::Debug, const LOW: $bound, const HIGH: $bound> fmt::Debug for $name<T, LOW, HIGH> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

aggregate! {
    /// `LIST [LOW:HIGH] OF T`. A bound that is `?` or computed keeps its default.
    List<usize, 0>, PartialEq::eq
}

aggregate! {
    /// `SET [LOW:HIGH] OF T`. It keeps the order it is given, and ignores it when compared.
    Set<usize, 0>, is_permutation
}

aggregate! {
    /// `BAG [LOW:HIGH] OF T`. It keeps the order it is given, and ignores it when compared.
    Bag<usize, 0>, is_permutation
}

aggregate! {
    /// `ARRAY [LOW:HIGH] OF T`. `[]` counts from zero, and [`at`](Self::at) from `LOW`.
    /// An array whose lower bound is computed has no `LOW` to count from, so it is a [`List`].
    Array<i64, 1>, PartialEq::eq
}

impl<T, const LOW: i64, const HIGH: i64> Array<T, LOW, HIGH> {
    /// The element that EXPRESS calls `array[index]`.
    pub fn at(&self, index: i64) -> Option<&T> {
        self.0.get(usize::try_from(index.checked_sub(LOW)?).ok()?)
    }
}

fn is_permutation<T: PartialEq>(a: &[T], b: &[T]) -> bool {
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let mut unmatched: Vec<&T> = b[shared..].iter().collect();
    let mut take = |element| {
        unmatched.iter().position(|&other| other == element).map(|at| unmatched.swap_remove(at))
    };
    a.len() == b.len() && a[shared..].iter().all(|element| take(element).is_some())
}
