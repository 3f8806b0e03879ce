//! `--type`.

use residua::IntType;

use crate::failure::Failure;
use crate::values::Inputs;

const TYPES: [(&str, IntType); 7] = [
    ("i8", IntType::I8),
    ("i16", IntType::I16),
    ("i32", IntType::I32),
    ("i64", IntType::I64),
    ("u8", IntType::U8),
    ("u16", IntType::U16),
    ("u32", IntType::U32),
];

#[derive(clap::Args)]
pub struct Types {
    /// Give an integer input a type: i8 i16 i32 i64 u8 u16 u32; `*` names all others [default: *=i64]
    #[arg(long = "type", value_name = "NAME=TYPE", value_parser = typing)]
    given: Vec<(String, IntType)>,
}

fn typing(word: &str) -> Result<(String, IntType), String> {
    let (name, spelt) = word.rsplit_once('=').ok_or("expected NAME=TYPE, as in level=i16")?;
    let known = TYPES.iter().find(|known| known.0 == spelt);
    let unknown = || format!("the types are {}", TYPES.map(|known| known.0).join(" "));
    Ok((name.to_owned(), known.ok_or_else(unknown)?.1))
}

impl Types {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// The type of each input; `None` for a Boolean.
    pub fn of(&self, inputs: &Inputs) -> Result<Vec<Option<IntType>>, Failure> {
        let (mut types, mut default) = (vec![None; inputs.len()], None);
        for (name, kind) in &self.given {
            let slot = if name == "*" {
                &mut default
            } else {
                let at = inputs.position(name).map_err(Failure::Input)?;
                if inputs.is_boolean(at) {
                    return Err(Failure::Input(format!(
                        "`{name}` is Boolean, so it takes no type"
                    )));
                }
                &mut types[at]
            };
            if slot.replace(*kind).is_some_and(|old| old != *kind) {
                return Err(Failure::Usage(format!("`{name}` is given two types")));
            }
        }
        let own = |at: usize| types[at].or(default).unwrap_or(IntType::I64);
        Ok((0..inputs.len()).map(|at| (!inputs.is_boolean(at)).then(|| own(at))).collect())
    }
}
