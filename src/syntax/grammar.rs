//! The parser that pest generates from `grammar/pde.pest`, with a [`Rule`] for each of its rules.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pde.pest"]
pub struct Grammar;
