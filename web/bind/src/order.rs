//! Sorts a program's functions by name, and drops the names.
//!
//! wasm-bindgen sorts them by size. By name, the copies of a generic function stand together, where gzip finds them.

use std::collections::HashMap;
use std::convert::Infallible;

use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, FunctionSectionReader, KnownCustom, Name, Parser, Payload,
    TypeRef,
};

struct Order {
    /// Imported functions come first, and keep their places.
    imported: u32,
    /// The old positions of the program's own functions, in their new order.
    sorted: Vec<usize>,
    /// The new index of each that has moved, by its old one.
    indices: HashMap<u32, u32>,
}

impl Order {
    fn of(program: &[u8]) -> wasmparser::Result<Self> {
        let (mut imported, mut defined) = (0, 0);
        let mut names = HashMap::new();
        for payload in Parser::new(0).parse_all(program) {
            match payload? {
                Payload::ImportSection(imports) => {
                    for import in imports.into_imports() {
                        imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                    }
                }
                Payload::FunctionSection(functions) => defined = functions.count() as usize,
                Payload::CustomSection(section) => names.extend(function_names(&section)?),
                _ => {}
            }
        }
        let index = |position: usize| imported + position as u32;
        let mut sorted: Vec<usize> = (0..defined).collect();
        sorted.sort_by_key(|position| names.get(&index(*position)));
        let indices = sorted.iter().enumerate().map(|(new, old)| (index(*old), index(new))).collect();
        Ok(Self { imported, sorted, indices })
    }
}

fn function_names<'a>(section: &CustomSectionReader<'a>) -> wasmparser::Result<Vec<(u32, &'a str)>> {
    let KnownCustom::Name(parts) = section.as_known() else { return Ok(Vec::new()) };
    for part in parts {
        if let Name::Function(names) = part? {
            return names
                .into_iter()
                .map(|naming| naming.map(|naming| (naming.index, naming.name)))
                .collect();
        }
    }
    Ok(Vec::new())
}

impl Reencode for Order {
    type Error = Infallible;

    fn function_index(&mut self, old: u32) -> Result<u32, Error> {
        Ok(if old < self.imported { old } else { self.indices[&old] })
    }

    fn parse_function_section(
        &mut self,
        new: &mut FunctionSection,
        old: FunctionSectionReader,
    ) -> Result<(), Error> {
        let types = old.into_iter().collect::<Result<Vec<_>, _>>()?;
        for position in &self.sorted {
            new.function(types[*position]);
        }
        Ok(())
    }

    fn parse_code_section(&mut self, new: &mut CodeSection, old: CodeSectionReader) -> Result<(), Error> {
        let bodies = old.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.sorted
            .clone()
            .into_iter()
            .try_for_each(|position| self.parse_function_body(new, bodies[position].clone()))
    }

    fn parse_custom_section(&mut self, _: &mut Module, _: CustomSectionReader) -> Result<(), Error> {
        Ok(())
    }
}

pub fn by_name(program: &[u8]) -> Result<Vec<u8>, Error> {
    let mut module = Module::new();
    Order::of(program)?.parse_core_module(&mut module, Parser::new(0), program)?;
    Ok(module.finish())
}
