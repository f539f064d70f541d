//! Evaluating a formula over arrays.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::{Binary, Draw, Expr, Unary};
use crate::arrays::{self, Scratch};
use crate::memory::bytes_of;
use crate::random::{self, Generator};

/// The elements that pass through all instructions together, which are few enough to stay in the nearest cache.
const BLOCK: usize = 512;

/// The value of a variable, or of a part of a formula.
#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    /// One value for all elements.
    One(f64),
    /// A value for each element.
    Each(&'a [f64]),
}

impl<'a> Operand<'a> {
    /// The operand for an array of `values`, of which a single one stands for all elements.
    pub fn of(values: &'a [f64]) -> Self {
        if let [value] = values { Self::One(*value) } else { Self::Each(values) }
    }

    #[inline(always)]
    pub fn at(self, index: usize) -> f64 {
        match self {
            Self::One(value) => value,
            Self::Each(values) => values[index],
        }
    }
}

/// One operation. Its numbers are the places of earlier instructions, whose results it takes.
#[derive(Clone, Debug, PartialEq)]
enum Instruction<V> {
    Number(f64),
    Table(Arc<[f64]>),
    Variable(V),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Mean { inner: Program<V>, count: usize },
    Draw { distribution: Draw, site: u64, mean: usize },
    Interpolated { ring: V, angle: usize },
}

/// A formula as a list of instructions, in which equal parts are worked out once. The last gives the result.
#[derive(Clone, Debug, PartialEq)]
pub struct Program<V>(Vec<Instruction<V>>);

/// Where an instruction's result is during one evaluation.
#[derive(Clone, Copy)]
enum Slot<'a> {
    /// It was there before the first block.
    Given(Operand<'a>),
    /// It is worked out for each block, in the register of this number.
    Register(usize),
}

impl<V: Copy + PartialEq> Program<V> {
    pub fn new(formula: &Expr<V>) -> Self {
        let mut program = Self(Vec::new());
        program.add(formula);
        program.0.shrink_to_fit();
        program
    }

    /// Adds the instructions that a `formula` needs, and gives the place of its result.
    fn add(&mut self, formula: &Expr<V>) -> usize {
        let instruction = match formula {
            Expr::Number(number) => Instruction::Number(*number),
            Expr::Table(values) => Instruction::Table(Arc::clone(values)),
            Expr::Variable(variable) => Instruction::Variable(*variable),
            Expr::Unary(function, inner) => Instruction::Unary(*function, self.add(inner)),
            Expr::Binary(function, parts) => {
                Instruction::Binary(*function, self.add(&parts[0]), self.add(&parts[1]))
            }
            Expr::Mean { inner, count } => Instruction::Mean { inner: Self::new(inner), count: *count },
            Expr::Draw { distribution, site, mean } => {
                Instruction::Draw { distribution: *distribution, site: *site, mean: self.add(mean) }
            }
            Expr::Interpolated { ring, angle } => {
                Instruction::Interpolated { ring: *ring, angle: self.add(angle) }
            }
        };
        self.0.iter().position(|known| *known == instruction).unwrap_or_else(|| {
            self.0.push(instruction);
            self.0.len() - 1
        })
    }

    /// The result, if no variable affects it.
    pub fn constant(&self) -> Option<Operand<'_>> {
        match self.0.last()? {
            Instruction::Number(number) => Some(Operand::One(*number)),
            Instruction::Table(values) => Some(Operand::Each(values)),
            _ => None,
        }
    }

    /// The bytes of its instructions and tables.
    pub fn bytes(&self) -> usize {
        let held = |instruction: &Instruction<V>| match instruction {
            Instruction::Table(values) => bytes_of(values),
            Instruction::Mean { inner, .. } => inner.bytes(),
            _ => 0,
        };
        bytes_of(&self.0) + self.0.iter().map(held).sum::<usize>()
    }

    /// Works out a value for each element of `results`. The arrays among the `inputs` must be as long as that, or as the
    /// mean that they stand in. The same `seed` gives the same draws.
    pub fn evaluate<'a>(&self, inputs: &dyn Fn(V) -> Operand<'a>, seed: u64, results: &mut [f64]) {
        self.run(inputs, seed, results.len(), Some(results));
    }

    /// The mean of the values that [`evaluate`](Self::evaluate) gives for `count` elements.
    pub fn mean<'a>(&self, inputs: &dyn Fn(V) -> Operand<'a>, seed: u64, count: usize) -> f64 {
        self.run(inputs, seed, count, None)
    }

    /// Works out all that is the same for every element. Gives each instruction's slot, and the number of registers.
    fn slots<'s, 'a: 's>(&'s self, inputs: &dyn Fn(V) -> Operand<'a>, seed: u64) -> (Vec<Slot<'s>>, usize) {
        let mut slots: Vec<Slot<'s>> = Vec::with_capacity(self.0.len());
        let mut registers = 0;
        for instruction in &self.0 {
            let one = |place: &usize| {
                if let Slot::Given(Operand::One(value)) = slots[*place] { Some(value) } else { None }
            };
            let given = match instruction {
                Instruction::Number(number) => Some(Operand::One(*number)),
                Instruction::Table(values) => Some(Operand::Each(values)),
                Instruction::Variable(variable) => Some(inputs(*variable)),
                Instruction::Unary(function, inner) => {
                    one(inner).map(|value| Operand::One(function.of(value)))
                }
                Instruction::Binary(function, left, right) => {
                    one(left).zip(one(right)).map(|(left, right)| Operand::One(function.of(left, right)))
                }
                Instruction::Mean { inner, count } => Some(Operand::One(inner.mean(inputs, seed, *count))),
                Instruction::Draw { .. } => None,
                Instruction::Interpolated { ring, angle } => {
                    one(angle).map(|angle| Operand::One(interpolate(inputs(*ring), angle)))
                }
            };
            slots.push(given.map_or(Slot::Register(registers), Slot::Given));
            registers += usize::from(given.is_none());
        }
        (slots, registers)
    }

    /// Fills the `results` of `count` elements, or without them gives their mean.
    fn run<'a>(
        &self,
        inputs: &dyn Fn(V) -> Operand<'a>,
        seed: u64,
        count: usize,
        mut results: Option<&mut [f64]>,
    ) -> f64 {
        let (slots, registers) = self.slots(inputs, seed);
        match (slots[slots.len() - 1], &mut results) {
            (Slot::Given(Operand::One(value)), None) => return value,
            (Slot::Given(Operand::Each(values)), None) => return arrays::sum(values) / count as f64,
            (Slot::Given(Operand::One(value)), Some(results)) => results.fill(value),
            (Slot::Given(Operand::Each(values)), Some(results)) => results.copy_from_slice(values),
            (Slot::Register(_), _) => {
                let generator = |instruction: &Instruction<V>| match instruction {
                    Instruction::Draw { site, .. } => Some(random::substream(seed, "draw", *site)),
                    _ => None,
                };
                let mut generators: Vec<Generator> = self.0.iter().filter_map(generator).collect();
                let mut scratch = Scratch::new(registers * BLOCK);
                let (registers, last) = scratch.split_at_mut((registers - 1) * BLOCK);
                let mut sum = 0.0;
                for start in (0..count).step_by(BLOCK) {
                    let length = BLOCK.min(count - start);
                    let block = Block { slots: &slots, start, length };
                    let output = results
                        .as_mut()
                        .map_or(&mut last[..length], |results| &mut results[start..][..length]);
                    arrays::with_simd(
                        #[inline(always)]
                        || self.run_block(&block, inputs, &mut generators, registers, output),
                    );
                    sum += if results.is_none() { arrays::sum(&last[..length]) } else { 0.0 };
                }
                return sum / count as f64;
            }
        }
        0.0
    }

    /// Passes one `block` through the instructions. The last writes to the `output`, and the others to their `registers`.
    #[inline(always)]
    fn run_block<'a>(
        &self,
        block: &Block<'_>,
        inputs: &dyn Fn(V) -> Operand<'a>,
        generators: &mut [Generator],
        registers: &mut [f64],
        output: &mut [f64],
    ) {
        let mut generators = generators.iter_mut();
        for (instruction, slot) in self.0.iter().zip(block.slots) {
            let Slot::Register(register) = slot else { continue };
            let (earlier, later) = registers.split_at_mut(register * BLOCK);
            let results = if later.is_empty() { &mut *output } else { &mut later[..block.length] };
            let operand = |place: &usize| block.operand(*place, earlier);
            match instruction {
                Instruction::Unary(function, inner) => {
                    if let Operand::Each(values) = operand(inner) {
                        function.of_each(values, results);
                    }
                }
                Instruction::Binary(function, left, right) => {
                    function.of_each(operand(left), operand(right), results)
                }
                Instruction::Draw { distribution, mean, .. } => {
                    distribution.fill(
                        operand(mean),
                        generators.next().expect("each draw has a generator"),
                        results,
                    );
                }
                Instruction::Interpolated { ring, angle } => {
                    let (ring, angles) = (inputs(*ring), operand(angle));
                    for (index, result) in results.iter_mut().enumerate() {
                        *result = interpolate(ring, angles.at(index));
                    }
                }
                Instruction::Number(_)
                | Instruction::Table(_)
                | Instruction::Variable(_)
                | Instruction::Mean { .. } => {}
            }
        }
    }
}

/// The elements from `start` that are being worked out together.
struct Block<'a> {
    slots: &'a [Slot<'a>],
    start: usize,
    length: usize,
}

impl<'a> Block<'a> {
    /// This block's part of the result of the instruction at `place`.
    #[inline(always)]
    fn operand(&self, place: usize, registers: &'a [f64]) -> Operand<'a> {
        match self.slots[place] {
            Slot::Given(Operand::Each(values)) => Operand::Each(&values[self.start..][..self.length]),
            Slot::Given(one) => one,
            Slot::Register(register) => Operand::Each(&registers[register * BLOCK..][..self.length]),
        }
    }
}

/// The value at an `angle` in radians, on the straight line between the two nearest values of a `ring` that starts at −π.
#[inline(always)]
fn interpolate(ring: Operand<'_>, angle: f64) -> f64 {
    let Operand::Each(values) = ring else { return ring.at(0) };
    let turns = (angle + PI) / TAU;
    let position = (turns - turns.floor()) * values.len() as f64;
    let before = (position as usize).min(values.len() - 1);
    let after = if before + 1 == values.len() { 0 } else { before + 1 };
    values[before] + (position - before as f64) * (values[after] - values[before])
}
