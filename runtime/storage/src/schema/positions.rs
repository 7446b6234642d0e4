//! Finds where a shape has an attribute's value, without a search.

use express_schema_tables::{AttributeId, Column};

/// A table by the low bits of an attribute's id. It is as short as it can be with no two in one
/// bucket, which for ten attributes is seldom over a hundred buckets.
#[derive(Debug)]
pub struct Positions(Box<[Bucket]>);

#[derive(Debug, Clone, Copy)]
pub struct Bucket {
    attribute: AttributeId,
    pub position: u32,
    pub is_derived: bool,
}

const EMPTY: Bucket = Bucket { attribute: AttributeId(u32::MAX), position: 0, is_derived: false };

impl Positions {
    pub fn new(columns: &[Column]) -> Self {
        let lengths =
            std::iter::successors(Some(columns.len().next_power_of_two()), |it| Some(it * 2));
        let mut tables = lengths.filter_map(|length| Self::with_length(columns, length));
        tables.next().expect("ids differ, so some number of their bits does")
    }

    /// `None` if two attributes would share a bucket.
    fn with_length(columns: &[Column], length: usize) -> Option<Self> {
        let mut buckets = vec![EMPTY; length];
        for (position, column) in (0..).zip(columns) {
            let bucket = &mut buckets[column.attribute.index() & (length - 1)];
            if bucket.attribute != EMPTY.attribute {
                return None;
            }
            let is_derived = column.derived_by.is_some();
            *bucket = Bucket { attribute: column.attribute, position, is_derived };
        }
        Some(Self(buckets.into()))
    }

    #[inline]
    pub fn get(&self, attribute: AttributeId) -> Option<Bucket> {
        let index = attribute.index() & self.0.len().wrapping_sub(1);
        self.0.get(index).copied().filter(|bucket| bucket.attribute == attribute)
    }
}
