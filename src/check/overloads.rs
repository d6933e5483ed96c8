//! Chooses among the signatures of a built-in function, operator, module or setting.
//!
//! A call that its arguments' types don't decide yet waits until one of them becomes known. What
//! is still open at the end is guessed: an unused function's calls, or those on the elements of an
//! empty list. A guess that makes another call clash is taken back, and the next signature tried.
//! If all of them clash, that is a fault, though only in code that the run can come to.

use rustc_hash::FxHashMap;

use super::Checker;
use super::tree::Overload;
use super::types::{Ty, Types, article};
use crate::builtins::signature::Signature;
use crate::builtins::{Run, Shortcut};
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::ast::Name;

pub(super) struct Given<'a> {
    pub label: Option<&'a Name>,
    pub ty: Ty,
    pub span: Span,
}

struct Call {
    name: Name,
    candidates: Vec<Overload>,
    arguments: Vec<(Ty, Span)>,
    result: Ty,
    is_settled: bool,
}

#[derive(Default)]
pub(super) struct Overloads {
    calls: Vec<Call>,
    waiting: FxHashMap<Ty, Vec<usize>>,
    guess: Option<Guess>,
    /// Those of the guesses that stood.
    clashes: Vec<(Span, Diagnostic)>,
}

/// What has come of the guess that is being tried.
#[derive(Default)]
struct Guess {
    /// Each call that it has narrowed, with its candidates before.
    narrowed: Vec<(usize, Vec<Overload>)>,
    /// Each with the place of the call's first argument.
    clashes: Vec<(Span, Diagnostic)>,
}

impl Overloads {
    pub fn clashes(&mut self) -> FxHashMap<Span, Diagnostic> {
        self.clashes.drain(..).collect()
    }
}

impl Checker<'_> {
    /// Gives the call's index and the type of its result; `None` after a fault.
    pub(super) fn overloaded(
        &mut self,
        name: &Name,
        signatures: &'static [Signature],
        given: &[Given],
    ) -> Option<(usize, Ty)> {
        let candidates: Vec<_> = signatures.iter().filter_map(|s| arrange(s, given)).collect();
        if candidates.is_empty() {
            self.report(misfit(name, signatures, given));
            return None;
        }
        let (index, result) = (self.overloads.calls.len(), self.types.unknown());
        let arguments = given.iter().map(|argument| (argument.ty, argument.span)).collect();
        let call = Call { name: name.clone(), candidates, arguments, result, is_settled: false };
        self.overloads.calls.push(call);
        self.narrow(index);
        self.propagate();
        Some((index, result))
    }

    /// Looks again at the calls that wait for what has become known.
    pub(super) fn propagate(&mut self) {
        while let Some(ty) = self.types.take_bound() {
            // If a guess is taken back, they wait again.
            let waiting = match self.overloads.guess {
                Some(_) => self.overloads.waiting.get(&ty).cloned(),
                None => self.overloads.waiting.remove(&ty),
            };
            waiting.into_iter().flatten().for_each(|index| self.narrow(index));
        }
    }

    /// Settles what is still open, and gives the signature of every call.
    pub(super) fn settle_overloads(&mut self) -> Vec<Overload> {
        for index in 0..self.overloads.calls.len() {
            let call = &self.overloads.calls[index];
            if !call.is_settled
                && !(0..call.candidates.len()).any(|choice| self.guess(index, choice, false))
            {
                self.guess(index, 0, true);
            }
        }
        self.overloads.calls.iter().map(|call| call.candidates[0].clone()).collect()
    }

    /// Tries one candidate of a call, and gives whether that guess stands.
    fn guess(&mut self, index: usize, choice: usize, is_last_resort: bool) -> bool {
        let (mark, call) = (self.types.mark(), &mut self.overloads.calls[index]);
        let chosen = vec![call.candidates[choice].clone()];
        let narrowed = vec![(index, std::mem::replace(&mut call.candidates, chosen))];
        self.overloads.guess = Some(Guess { narrowed, clashes: Vec::new() });
        self.narrow(index);
        self.propagate();
        let Guess { narrowed, clashes } = self.overloads.guess.take().unwrap_or_default();
        if clashes.is_empty() || is_last_resort {
            self.overloads.clashes.extend(clashes);
            return true;
        }
        self.types.undo(mark);
        for (index, candidates) in narrowed.into_iter().rev() {
            let call = &mut self.overloads.calls[index];
            (call.candidates, call.is_settled) = (candidates, false);
        }
        false
    }

    fn narrow(&mut self, index: usize) {
        let (call, types) = (&mut self.overloads.calls[index], &mut self.types);
        if call.is_settled {
            return;
        }
        if let Some(guess) = &mut self.overloads.guess {
            guess.narrowed.push((index, call.candidates.clone()));
        }
        let fits =
            |candidate: &&Overload| types.trial(|types| call.apply(candidate, types).is_ok());
        let fitting: Vec<_> = call.candidates.iter().filter(fits).cloned().collect();
        if fitting.is_empty() {
            call.is_settled = true;
            let fault = call.mismatch(types);
            return match (&mut self.overloads.guess, call.arguments.first()) {
                (Some(guess), Some(&(_, span))) => {
                    let hint = "nothing here says which type is meant, as with an empty list";
                    guess.clashes.push((span, fault.hint(hint)))
                }
                _ => self.faults.push(fault),
            };
        }
        call.candidates = fitting;
        let open = |types: &Types, call: &Call| -> Vec<Ty> {
            call.arguments.iter().filter_map(|&(ty, _)| types.unknown_part(ty)).collect()
        };
        let unknowns = open(types, call);
        if call.candidates.len() == 1 || unknowns.is_empty() {
            call.is_settled = call.apply(&call.candidates[0], types).is_ok();
            return;
        }
        for unknown in unknowns.into_iter().chain(types.unknown_part(call.result)) {
            self.overloads.waiting.entry(unknown).or_default().push(index);
        }
    }
}

impl Call {
    /// Unifies the call with a signature, or gives the filler that clashes; `None` is the result.
    fn apply(&self, overload: &Overload, types: &mut Types) -> Result<(), Option<(usize, String)>> {
        let mut generic = None;
        for &(parameter, argument) in &overload.fillers {
            let Some(argument) = argument else { continue };
            let declared = &overload.signature.parameters[parameter].ty;
            let wanted = types.instantiate(declared, &mut generic);
            if !types.unify(wanted, self.arguments[argument].0) {
                return Err(Some((argument, types.describe(wanted))));
            }
        }
        let result = types.instantiate(&overload.signature.result, &mut generic);
        if types.unify(result, self.result) { Ok(()) } else { Err(None) }
    }

    fn mismatch(&self, types: &mut Types) -> Diagnostic {
        let name = &self.name.text;
        let clash = |overload| types.trial(|types| self.apply(overload, types).err());
        let clashes: Vec<_> = self.candidates.iter().filter_map(clash).collect();
        if let Some(at) = clashes.iter().position(Option::is_none) {
            let (gives, wanted) =
                (article(&self.candidates[at].signature.result), types.describe(self.result));
            let message = format!("`{name}` gives {gives} here, but {wanted} is needed");
            return Diagnostic::error(message).at(self.name.span);
        }
        // The signature that came furthest is the one that was most likely meant.
        let furthest = clashes.iter().flatten().map(|(argument, _)| *argument).max().unwrap_or(0);
        let at_furthest = clashes.iter().flatten().filter(|(argument, _)| *argument == furthest);
        let mut wanted: Vec<_> = at_furthest.map(|(_, wanted)| wanted.as_str()).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let ((found, span), wanted) = (self.arguments[furthest], wanted.join(" or "));
        let found = types.describe(found);
        let fault = Diagnostic::error(match self.candidates[0].signature.function.map(|f| f.run) {
            Some(Run::Shortened(Shortcut::List, _)) => {
                format!("this is {found}, in a list whose first element is {wanted}")
            }
            _ => format!("`{name}` takes {wanted} here, but this is {found}"),
        });
        let shown = self.candidates.iter().filter(|_| name.starts_with(char::is_alphabetic));
        with_signatures(fault, name, shown.map(|overload| overload.signature)).at(span)
    }
}

/// Matches arguments to parameters by place and by name.
fn arrange(signature: &'static Signature, given: &[Given]) -> Option<Overload> {
    let parameters = &signature.parameters;
    let fixed = parameters.iter().take_while(|parameter| !parameter.repeats).count();
    let mut fillers: Vec<_> = (0..fixed).map(|parameter| (parameter, None)).collect();
    for (index, argument) in given.iter().enumerate() {
        let place = match argument.label {
            Some(label) => parameters[..fixed].iter().position(|p| p.name == label.text)?,
            None => index,
        };
        if place >= fixed {
            parameters.get(fixed)?;
            fillers.push((fixed, Some(index)));
        } else if fillers[place].1.replace(index).is_some() {
            return None;
        }
    }
    let is_filled = |&(at, argument): &(usize, Option<_>)| {
        argument.is_some() || parameters[at].default.is_some()
    };
    fillers.iter().all(is_filled).then_some(Overload { signature, fillers })
}

fn misfit(name: &Name, signatures: &[Signature], given: &[Given]) -> Diagnostic {
    let known = || signatures.iter().flat_map(|s| &s.parameters).map(|parameter| parameter.name);
    let mut labels = given.iter().filter_map(|argument| argument.label);
    let fault = match labels.find(|label| known().all(|name| name != label.text)) {
        Some(label) => {
            Diagnostic::error(format!("`{}` has no parameter `{}`", name.text, label.text))
                .at(label.span)
                .suggest(closest(&label.text, known()))
        }
        None => {
            let count = super::counted(given.len(), "argument");
            Diagnostic::error(format!("`{}` cannot be given {count} like this", name.text))
                .at(name.span)
        }
    };
    with_signatures(fault, &name.text, signatures.iter())
}

fn with_signatures<'a>(
    fault: Diagnostic,
    name: &str,
    signatures: impl Iterator<Item = &'a Signature>,
) -> Diagnostic {
    let shown = signatures.filter(|signature| signature.text != "values: number...");
    shown.fold(fault, |fault, signature| match signature.function {
        Some(_) => fault.hint(format!("there is {}", signature.text)),
        None if signature.text.contains(':') => {
            fault.hint(format!("there is {name}({})", signature.text))
        }
        None => fault,
    })
}
