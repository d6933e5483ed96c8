//! Carries the `?E` of a string to their environment, and the answers back.

use std::sync::{Mutex, PoisonError};

use crate::builtins::{Alphabet, Command, Symbol};
use crate::environment::{Environment, Query, Responder, write_following};
use crate::source::Diagnostic;
use crate::turtle::{self, Turtle};
use crate::vm::{Origins, Word};

/// The environment of one derivation.
pub(super) struct Surroundings {
    responder: Mutex<Box<dyn Responder>>,
    reads_following: bool,
}

impl Surroundings {
    pub fn new(environment: &Environment) -> Option<Self> {
        let responder = environment.responder()?.into();
        Some(Self { responder, reads_following: environment.reads_following() })
    }

    /// `origins` says where the queries came from, if the homomorphism made `word`.
    pub fn ask(
        &self,
        turtle: Turtle,
        word: &mut Word,
        origins: Option<Origins>,
        step: usize,
    ) -> Result<(), Diagnostic> {
        let pose = |found: &turtle::Query| {
            let &turtle::Query { position, heading, left, up, width, scale, .. } = found;
            let following = self.reads_following.then(|| {
                let own = (&word.symbols[found.symbols.end..], &word.values[found.values.end..]);
                let rest = origins.and_then(|origins| origins.after(found.symbols.end));
                following(turtle.alphabet, rest.unwrap_or(own))
            });
            let (values, following) =
                (word.values[found.values.clone()].to_vec(), following.unwrap_or_default());
            let width = turtle.setup.width_for_environment(width);
            Query { position, heading, left, up, width, scale, values, following }
        };
        let found = turtle.queries(word, |found| {
            (found.command == Command::QueryEnvironment)
                .then(|| (found.values.clone(), pose(found)))
        })?;
        let (places, mut queries): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        if queries.is_empty() {
            return Ok(());
        }
        let mut responder = self.responder.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in responder.answer(&mut queries, step)? {
            turtle.environment.remark(warning);
        }
        for (place, query) in places.into_iter().zip(queries) {
            word.values[place].copy_from_slice(&query.values);
        }
        Ok(())
    }
}

/// The first module of the rest of a string, as text.
fn following(alphabet: &Alphabet, (symbols, values): (&[Symbol], &[f32])) -> String {
    let mut text = String::new();
    if !symbols.is_empty() {
        let letters = symbols[..alphabet.spelled_length(symbols)].iter().map(|&it| &alphabet[it]);
        let name: String = letters.clone().map(|letter| letter.name.as_str()).collect();
        write_following(&mut text, &name, &values[..letters.map(|letter| letter.width).sum()]);
    }
    text
}
