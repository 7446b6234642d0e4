//! Where each record of a file starts, in about two bytes a record.

/// A position in a file.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Place {
    pub offset: usize,
    /// How many lines end before it.
    pub line_ends: usize,
}

/// The places of records, in the order of the file.
#[derive(Debug, Clone, Default)]
pub struct Places {
    /// Every [`STRIDE`]th place in full.
    marks: Vec<Mark>,
    /// The others, as the bytes and then the lines since the one before, in LEB128.
    steps: Vec<u8>,
    last: Place,
    count: usize,
}

#[derive(Debug, Clone, Copy)]
struct Mark {
    place: Place,
    /// Where the steps after it begin.
    step: usize,
}

const STRIDE: usize = 64;

impl Places {
    #[inline]
    pub fn push(&mut self, place: Place) {
        if self.count.is_multiple_of(STRIDE) {
            self.marks.push(Mark { place, step: self.steps.len() });
        } else {
            self.push_step(place.offset - self.last.offset);
            self.push_step(place.line_ends - self.last.line_ends);
        }

        self.last = place;
        self.count += 1;
    }

    #[inline]
    fn push_step(&mut self, mut step: usize) {
        while step >= 0x80 {
            self.steps.push(step as u8 | 0x80);
            step >>= 7;
        }
        self.steps.push(step as u8);
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// The place of the record at `index`.
    pub fn get(&self, index: usize) -> Option<Place> {
        if index >= self.count {
            return None;
        }

        let Mark { mut place, step } = self.marks[index / STRIDE];
        let mut steps = self.steps[step..].iter();
        for _ in 0..index % STRIDE {
            place.offset += take_step(&mut steps);
            place.line_ends += take_step(&mut steps);
        }
        Some(place)
    }

    /// The offsets of the last record that starts at or before `offset`, and of the next.
    pub fn around(&self, offset: usize) -> (Option<usize>, Option<usize>) {
        let marks = self.marks.partition_point(|mark| mark.place.offset <= offset);
        let indexes = marks.saturating_sub(1) * STRIDE..;

        let mut before = None;
        for place in indexes.map_while(|index| self.get(index)) {
            if place.offset > offset {
                return (before, Some(place.offset));
            }
            before = Some(place.offset);
        }
        (before, None)
    }

    /// A place from which at least one line ends before `offset`, so that columns can be counted.
    pub fn on_an_earlier_line(&self, offset: usize) -> Option<Place> {
        let before = &self.marks[..self.marks.partition_point(|mark| mark.place.offset <= offset)];
        let line_ends = before.last()?.place.line_ends;
        let earlier = &before[..before.partition_point(|mark| mark.place.line_ends < line_ends)];
        Some(earlier.last()?.place)
    }
}

fn take_step(steps: &mut std::slice::Iter<'_, u8>) -> usize {
    let mut step = 0;
    for (index, &byte) in steps.enumerate() {
        step |= usize::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            break;
        }
    }
    step
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_comes_back() {
        let place = |index: usize| Place { offset: index.pow(3), line_ends: index * index / 7 };
        let mut places = Places::default();
        (0..1000).for_each(|index| places.push(place(index)));

        assert!((0..1000).all(|index| places.get(index) == Some(place(index))));
        assert_eq!(places.get(1000), None);
    }
}
