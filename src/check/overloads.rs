//! Chooses among the signatures of a built-in function, operator, module or setting.
//!
//! A call that its arguments' types don't decide yet waits until one of them becomes known.

use rustc_hash::FxHashMap;

use super::Checker;
use super::tree::Overload;
use super::types::{Ty, Types, article};
use crate::builtins::signature::Signature;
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
        self.narrow(index, false);
        self.propagate(false);
        Some((index, result))
    }

    /// Looks again at the calls that wait for what has become known.
    pub(super) fn propagate(&mut self, is_guess: bool) {
        while let Some(ty) = self.types.take_bound() {
            for index in self.overloads.waiting.remove(&ty).unwrap_or_default() {
                self.narrow(index, is_guess);
            }
        }
    }

    /// Settles what is still open on its first signature. No value ever reaches such a call, or
    /// its types would be known, so a clash that comes of a guess is no fault.
    pub(super) fn settle_overloads(&mut self) -> Vec<Overload> {
        for index in 0..self.overloads.calls.len() {
            self.overloads.calls[index].candidates.truncate(1);
            self.narrow(index, true);
            self.propagate(true);
        }
        self.overloads.calls.iter().map(|call| call.candidates[0].clone()).collect()
    }

    fn narrow(&mut self, index: usize, is_guess: bool) {
        let (call, types) = (&mut self.overloads.calls[index], &mut self.types);
        if call.is_settled {
            return;
        }
        let fits =
            |candidate: &&Overload| types.trial(|types| call.apply(candidate, types).is_ok());
        let fitting: Vec<_> = call.candidates.iter().filter(fits).cloned().collect();
        if fitting.is_empty() {
            call.is_settled = true;
            let fault = (!is_guess).then(|| call.mismatch(types));
            return self.faults.extend(fault);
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
        let fault = Diagnostic::error(match name.as_str() {
            "[,]" => format!("this is {found}, in a list whose first element is {wanted}"),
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
