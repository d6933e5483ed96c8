//! The string as text, as cpfg prints it.

use std::io::{self, Write};

use super::{Runtime, Word};
use crate::builtins::{Type, Value, printf};

pub(crate) fn write_string(word: &Word, runtime: &Runtime, out: &mut dyn Write) -> io::Result<()> {
    const BUFFERED: usize = 1 << 16;
    let (alphabet, mut text) = (&runtime.program.alphabet, String::new());
    for (symbol, mut values) in word.modules(alphabet) {
        text.push_str(&alphabet[symbol].name);
        for (place, ty) in alphabet[symbol].types.iter().enumerate() {
            text.push(if place == 0 { '(' } else { ',' });
            match ty {
                Type::Number => printf::write_general(&mut text, values[0].into(), 6),
                Type::Vec3 => {
                    text += &Value::Vec3(glam::Vec3::from_slice(values).into()).to_string()
                }
                _ if runtime.program.habits.hides_text => text.push('0'),
                _ => text += &runtime.heap.get(values[0]).to_string(),
            }
            values = &values[ty.width()..];
        }
        text.push_str(if alphabet[symbol].width > 0 { ")" } else { "" });
        if text.len() >= BUFFERED {
            out.write_all(text.as_bytes())?;
            text.clear();
        }
    }
    writeln!(out, "{text}")
}
