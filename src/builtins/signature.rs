//! The signatures of the tables, parsed once and found by name.

use std::sync::LazyLock;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::functions::OPERATORS;
use super::{FUNCTIONS, Function, MODULES, Module, Setting, Type, Value};

/// Stands for any one type in a signature.
pub(crate) const GENERIC: Type = Type::Object("T");

/// One way of calling a function, or of writing a module or a setting.
#[derive(Debug)]
pub(crate) struct Signature {
    pub text: &'static str,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub function: Option<&'static Function>,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub name: &'static str,
    pub ty: Type,
    pub default: Option<Value>,
    pub repeats: bool,
}

type Index<T> = LazyLock<FxHashMap<&'static str, T>>;

static FUNCTION_INDEX: Index<Vec<Signature>> = LazyLock::new(|| {
    let mut index = FxHashMap::<_, Vec<_>>::default();
    for function in FUNCTIONS.iter().flat_map(|(_, topic)| *topic).chain(OPERATORS) {
        let text = function.signature;
        let (head, result) = text.rsplit_once(") -> ").expect("a signature has a result");
        let parameters = parse_parameters(&head[function.name().len() + 1..]);
        let signature =
            Signature { text, parameters, result: parse_type(result), function: Some(function) };
        index.entry(function.name()).or_default().push(signature);
    }
    index
});

static MODULE_INDEX: Index<(&Module, Vec<Signature>)> = LazyLock::new(|| {
    let entry = |module: &'static Module| {
        let numbers = module.in_cpfg.then_some("values: number...");
        (module.name, (module, module.forms.iter().copied().chain(numbers).map(form).collect()))
    };
    MODULES.iter().flat_map(|(_, topic)| *topic).map(entry).collect()
});

static SETTING_INDEX: Index<(&Setting, Vec<Signature>)> = LazyLock::new(|| {
    let entry = |setting: &'static Setting| {
        let of_type = |&text| {
            let value =
                Parameter { name: "value", ty: parse_type(text), default: None, repeats: false };
            Signature { text, parameters: vec![value], result: Type::Number, function: None }
        };
        (setting.name, (setting, setting.types.iter().map(of_type).collect()))
    };
    super::SETTINGS.iter().map(entry).collect()
});

/// The overloads of a function or an operator.
pub(crate) fn function(name: &str) -> Option<&'static [Signature]> {
    FUNCTION_INDEX.get(name).map(Vec::as_slice)
}

pub(crate) fn module(name: &str) -> Option<(&'static Module, &'static [Signature])> {
    MODULE_INDEX.get(name).map(|(module, forms)| (*module, forms.as_slice()))
}

pub(crate) fn setting(name: &str) -> Option<(&'static Setting, &'static [Signature])> {
    SETTING_INDEX.get(name).map(|(setting, forms)| (*setting, forms.as_slice()))
}

impl Signature {
    /// Whether arguments of exactly these types, in order, fit.
    pub fn accepts(&self, types: &[Type]) -> bool {
        let repeated = self.parameters.last().filter(|last| last.repeats);
        let fits = |(at, ty): (usize, &Type)| {
            self.parameters.get(at).or(repeated).is_some_and(|parameter| parameter.ty == *ty)
        };
        types.len() + usize::from(repeated.is_some()) >= self.parameters.len()
            && types.iter().enumerate().all(fits)
    }
}

fn form(text: &'static str) -> Signature {
    Signature { text, parameters: parse_parameters(text), result: Type::Number, function: None }
}

fn parse_parameters(text: &'static str) -> Vec<Parameter> {
    let (mut depth, mut in_string) = (0, false);
    let at_top = move |character| {
        in_string ^= character == '"';
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && depth == 0 && !in_string
    };
    let parameter = |text: &'static str| {
        let (name, rest) = text.split_once(':')?;
        let (ty, default) = rest.split_once('=').map_or((rest, None), |(ty, d)| (ty, Some(d)));
        Some(Parameter {
            name: name.trim(),
            ty: parse_type(ty.trim().trim_end_matches("...")),
            default: default.map(|text| parse_default(text.trim())),
            repeats: ty.ends_with("..."),
        })
    };
    text.split(at_top).filter_map(parameter).collect()
}

fn parse_type(text: &'static str) -> Type {
    match text {
        "number" => Type::Number,
        "vec3" => Type::Vec3,
        "string" => Type::String,
        "curve" => Type::Curve,
        "polygon" => Type::Polygon,
        "mesh" => Type::Mesh,
        _ if text.starts_with('[') => Type::List(Box::new(parse_type(&text[1..text.len() - 1]))),
        _ => Type::Object(text),
    }
}

fn parse_default(text: &str) -> Value {
    let number = |text: &str| text.trim().parse::<f64>().expect("a default is a literal");
    if let Some(coordinates) = text.strip_prefix("vec3(") {
        let coordinates: Vec<_> =
            coordinates.trim_end_matches(')').split(',').map(number).collect();
        return DVec3::from_slice(&coordinates).into();
    }
    match text {
        "[]" => Value::List(Default::default()),
        _ if text.starts_with('"') => text.trim_matches('"').to_owned().into(),
        _ => number(text).into(),
    }
}
