//! An array of any shape and nesting, as plain blocks of numbers.

use std::ops::Range;

use super::{Array, Nesting, Order, count};
use crate::Result;
use crate::data::file::{MOST_VALUES, damaged, too_many_values};

/// The values of an array, without its axes of length 1.
pub struct Blocks {
    /// The axes of the cell and struct arrays that hold the blocks, outermost first.
    pub outer: Vec<usize>,
    /// The greatest length of each of the blocks' own axes.
    pub inner: Vec<usize>,
    pub blocks: Vec<Block>,
}

/// The values of one cell, struct element or list, or of a whole array that has no such parts.
pub struct Block {
    /// The block's index on each outer axis.
    pub place: Vec<usize>,
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
    order: Order,
}

/// An array that holds no others, at its place among the outer axes.
type Leaf<'a> = (Vec<usize>, &'a Array);

impl Blocks {
    pub fn of_list(values: Vec<f64>) -> Self {
        let shape = vec![values.len()];
        let block = Block { place: Vec::new(), shape: shape.clone(), values, order: Order::RowMajor };
        Self { outer: Vec::new(), inner: shape, blocks: vec![block] }
    }
}

impl Block {
    /// Visits each value with its index on every axis, the outer ones first.
    pub fn for_each(&self, mut visit: impl FnMut(&[usize], f64)) {
        let mut index = [self.place.clone(), vec![0; self.shape.len()]].concat();
        let mut fastest_first: Vec<usize> = (0..self.shape.len()).collect();
        if self.order == Order::RowMajor {
            fastest_first.reverse();
        }
        for &value in &self.values {
            visit(&index, value);
            for &axis in &fastest_first {
                let position = &mut index[self.place.len() + axis];
                *position = (*position + 1) % self.shape[axis];
                if *position > 0 {
                    break;
                }
            }
        }
    }
}

/// The leaves of an array, and which of their axes count.
struct LeafArrays<'a> {
    outer: Vec<usize>,
    leaves: Vec<Leaf<'a>>,
    /// Every leaf is a vector, so that it does not matter whether it is a row or a column.
    are_vectors: bool,
    /// The greatest length of each axis of the leaves, those of length 1 included.
    longest: Vec<usize>,
}

impl<'a> LeafArrays<'a> {
    fn of(array: &'a Array) -> Self {
        let mut found =
            Self { outer: Vec::new(), leaves: Vec::new(), are_vectors: false, longest: Vec::new() };
        found.descend(array, Vec::new());
        // An element that is empty where the others hold more cells is missing as a whole.
        found.leaves.retain(|(place, _)| place.len() == found.outer.len());
        let filled = || found.leaves.iter().map(|(_, leaf)| *leaf).filter(|leaf| leaf.count() > 0);
        found.are_vectors = filled().all(|leaf| matches!(leaf.matrix_shape(), Ok([_, 1])));
        let mut longest = Vec::new();
        filled().for_each(|leaf| widen(&mut longest, 0, &found.shape_of(leaf)));
        Self { longest, ..found }
    }

    fn descend(&mut self, array: &'a Array, place: Vec<usize>) {
        let Nesting::Elements { outer, members, .. } = &array.nesting else {
            return self.leaves.push((place, array));
        };
        let lengths: Vec<usize> = outer.iter().copied().filter(|&length| length != 1).collect();
        widen(&mut self.outer, place.len(), &lengths);
        for (position, member) in members.iter() {
            // MATLAB's first axis runs fastest.
            let index = |axis: usize| position / count(&lengths[..axis]) % lengths[axis];
            self.descend(member, place.iter().copied().chain((0..lengths.len()).map(index)).collect());
        }
    }

    fn shape_of(&self, leaf: &Array) -> Vec<usize> {
        if self.are_vectors { vec![leaf.count()] } else { leaf.shape.clone() }
    }

    /// Leaves out the axes that have a length of 1 in every leaf.
    fn squeezed(&self, shape: &[usize]) -> Vec<usize> {
        let kept = (0..self.longest.len()).filter(|&axis| self.longest[axis] != 1);
        kept.map(|axis| shape.get(axis).copied().unwrap_or(1)).collect()
    }
}

/// Makes the `longest` lengths from the axis `first` on at least as long as `lengths`.
fn widen(longest: &mut Vec<usize>, first: usize, lengths: &[usize]) {
    longest.resize(longest.len().max(first + lengths.len()), 1);
    for (longest, &length) in longest[first..].iter_mut().zip(lengths) {
        *longest = length.max(*longest);
    }
}

impl Array {
    /// The outer and the inner axes that [`blocks`](Self::blocks) would have. Nothing is read.
    pub fn axes(&self) -> [Vec<usize>; 2] {
        if let Nesting::Ragged { ends } = &self.nesting {
            // The longest list is not known without reading, so their mean length stands for it.
            return [vec![ends.count()], vec![self.count().div_ceil(ends.count().max(1))]];
        }
        let found = LeafArrays::of(self);
        let inner = found.squeezed(&found.longest);
        [found.outer, inner]
    }

    pub fn blocks(&self) -> Result<Blocks> {
        self.blocks_among(0..usize::MAX)
    }

    /// Reads only the blocks that are `wanted` on the first outer axis. An array without outer axes is read whole.
    pub fn blocks_among(&self, wanted: Range<usize>) -> Result<Blocks> {
        if let Nesting::Ragged { ends } = &self.nesting {
            return self.ragged_blocks(ends, wanted);
        }
        let mut found = LeafArrays::of(self);
        found.leaves.retain(|(place, _)| place.first().is_none_or(|index| wanted.contains(index)));
        if found.leaves.iter().fold(0, |sum: usize, (_, leaf)| sum.saturating_add(leaf.count())) > MOST_VALUES
        {
            return Err(too_many_values());
        }
        let block = |(place, leaf): &Leaf| {
            let values = if leaf.count() == 0 { Vec::new() } else { leaf.stored()? };
            let shape = found.squeezed(&found.shape_of(leaf));
            Ok(Block { place: place.clone(), shape, values, order: leaf.order })
        };
        let blocks = found.leaves.iter().map(block).collect::<Result<_>>()?;
        Ok(Blocks { inner: found.squeezed(&found.longest), outer: found.outer, blocks })
    }

    /// How many entries follow the last of the lists that are stored end to end, and so belong to none.
    pub fn entries_in_no_list(&self) -> Result<usize> {
        let Nesting::Ragged { ends } = &self.nesting else { return Ok(0) };
        let last = ends.stored()?.last().map_or(0, |end| *end as usize);
        Ok(self.shape.first().map_or(0, |entries| entries.saturating_sub(last)))
    }

    /// The `wanted` blocks of lists that are stored end to end. Each list is flat, whatever its entries' own shape.
    fn ragged_blocks(&self, ends: &Self, wanted: Range<usize>) -> Result<Blocks> {
        let edges = Vec::from_iter([0].into_iter().chain(ends.stored()?.into_iter().map(|end| end as usize)));
        let lists = edges.len() - 1;
        if !edges.is_sorted() || self.shape.first().is_none_or(|entries| edges[lists] > *entries) {
            return Err(damaged("the index of its lists is unsound"));
        }
        let wanted = wanted.start.min(lists)..wanted.end.min(lists);
        let entries = edges[wanted.start]..edges[wanted.end];
        let (values, skipped) = match self.slice(0, entries.clone()) {
            _ if entries.is_empty() => (Vec::new(), entries.start),
            Some(part) => (part.stored()?, entries.start),
            None => (self.stored()?, 0),
        };
        let entry = count(&self.shape[1..]);
        let block = |index: usize| {
            let own = &values[(edges[index] - skipped) * entry..(edges[index + 1] - skipped) * entry];
            Block { place: vec![index], shape: vec![own.len()], values: own.to_vec(), order: self.order }
        };
        let blocks: Vec<Block> = wanted.map(block).collect();
        let longest = blocks.iter().map(|block| block.values.len()).max().unwrap_or(0);
        Ok(Blocks { outer: vec![lists], inner: vec![longest], blocks })
    }
}
