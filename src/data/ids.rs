//! A column that says whose each row is, by numbers or by words.

use std::collections::{HashMap, HashSet};

use super::names::tidy;

/// The cells of a column that hold text.
#[derive(Clone, Debug, Default)]
pub struct Words {
    /// Each different text, with the order of its first appearance.
    codes: HashMap<String, u32>,
    /// The row of each cell, and the code of its text.
    cells: Vec<(u32, u32)>,
}

impl Words {
    pub fn push(&mut self, row: usize, text: &str) {
        let next = self.codes.len() as u32;
        // Texts that print alike are one id, whatever kind of space they have.
        let code =
            self.codes.get(text).copied().unwrap_or_else(|| *self.codes.entry(tidy(text)).or_insert(next));
        self.cells.push((row as u32, code));
    }

    pub fn count(&self) -> usize {
        self.cells.len()
    }
}

/// A column of ids, which says what neuron or trial each row belongs to.
pub struct Ids {
    /// The different ids: the numbers ascending, and then the words.
    pub names: Vec<String>,
    /// Each row's position in `names`. A row without an id has none.
    of_row: Vec<Option<u32>>,
}

impl Ids {
    pub fn of_numbers(numbers: &[f64]) -> Self {
        Self::new(numbers, &Words::default())
    }

    /// The ids of a column of `numbers` and `words`. The numbers are NaN where a cell has a word, or nothing.
    pub fn new(numbers: &[f64], words: &Words) -> Self {
        let mut codes: HashMap<u64, u32> = HashMap::new();
        let mut code_of = |number: f64| {
            let next = codes.len() as u32;
            *codes.entry((number + 0.0).to_bits()).or_insert(next)
        };
        let mut of_row: Vec<_> =
            numbers.iter().map(|&number| (!number.is_nan()).then(|| code_of(number))).collect();
        let first_word = codes.len() as u32;
        words.cells.iter().for_each(|&(row, code)| of_row[row as usize] = Some(first_word + code));

        let mut numbers: Vec<_> =
            codes.into_iter().map(|(bits, code)| (f64::from_bits(bits), code)).collect();
        numbers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut texts: Vec<_> =
            words.codes.iter().map(|(text, code)| (text.clone(), first_word + code)).collect();
        // So that u9 comes before u10.
        let stem =
            |text: &str| text.trim_end_matches(|character: char| character.is_ascii_digit()).to_owned();
        texts.sort_by_cached_key(|(text, code)| (stem(text), text.len(), text.clone(), *code));
        let numbers = numbers.into_iter().map(|(number, code)| (number.to_string(), code));
        Self::ordered(numbers.chain(texts).collect(), of_row)
    }

    /// Ids whose names are in the order of `entries`. Each entry is a name and the position that `of_row` has for it.
    fn ordered(entries: Vec<(String, u32)>, mut of_row: Vec<Option<u32>>) -> Self {
        let mut new_positions = vec![0; entries.len()];
        entries.iter().zip(0..).for_each(|((_, old), new)| new_positions[*old as usize] = new);
        of_row.iter_mut().flatten().for_each(|position| *position = new_positions[*position as usize]);
        Self { names: entries.into_iter().map(|(name, _)| name).collect(), of_row }
    }

    pub fn in_order_of_appearance(self) -> Self {
        let mut unseen: Vec<Option<String>> = self.names.into_iter().map(Some).collect();
        let first_seen = |&position: &u32| Some((unseen[position as usize].take()?, position));
        Self::ordered(self.of_row.iter().flatten().filter_map(first_seen).collect(), self.of_row)
    }

    /// Adds the names of the `others` that are not among these. No row has them.
    pub fn include(&mut self, others: &Self) {
        let known: HashSet<String> = self.names.iter().cloned().collect();
        self.names.extend(others.names.iter().filter(|name| !known.contains(*name)).cloned());
    }

    /// These ids without those that are not `kept`, whose rows then have none.
    pub fn only(mut self, is_kept: impl Fn(&str) -> bool) -> Self {
        let mut new_positions = 0..;
        let positions: Vec<Option<u32>> =
            self.names.iter().map(|name| if is_kept(name) { new_positions.next() } else { None }).collect();
        self.of_row.iter_mut().for_each(|id| *id = id.and_then(|id| positions[id as usize]));
        self.names.retain(|name| is_kept(name));
        self
    }

    /// These ids, with each row that has none taking that of the row above.
    pub fn filled_down(mut self) -> Self {
        (1..self.rows()).for_each(|row| self.of_row[row] = self.of_row[row].or(self.of_row[row - 1]));
        self
    }

    pub fn has_all_of(&self, others: &Self) -> bool {
        let known: HashSet<&String> = self.names.iter().collect();
        others.names.iter().all(|name| known.contains(name))
    }

    pub fn rows(&self) -> usize {
        self.of_row.len()
    }

    /// The position in `names` of a row's id.
    pub fn of(&self, row: usize) -> Option<usize> {
        self.of_row[row].map(|position| position as usize)
    }
}
