//! The values that built-ins take and give.

use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

use glam::DVec3;

use crate::geometry::{Curve, Mesh, Polygon};
use crate::scene::SubModel;
use crate::source::Origin;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Vec3(DVec3),
    String(Arc<Text>),
    Curve(Arc<Curve>),
    Polygon(Arc<Polygon>),
    Mesh(Arc<Mesh>),
    List(Arc<Vec<Value>>),
    Object(Arc<dyn Object>),
}

/// A string, which remembers where it was written in case it is a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Text {
    pub text: String,
    pub origin: Origin,
}

/// A value that only built-ins look into. A signature names its type with any unused word.
pub(crate) trait Object: Any + Debug + Send + Sync {
    /// About how much memory it holds, so that the heap knows when to collect.
    fn bytes(&self) -> usize {
        size_of_val(self)
    }
}

/// To the checker and to every built-in, it is a mesh.
impl Object for SubModel {
    fn bytes(&self) -> usize {
        Self::bytes(self)
    }
}

/// The checker has proved each value's type, so asking for another is a bug in a built-in.
macro_rules! accessor {
    ($name:ident, $variant:ident($inner:ident) => $value:expr, $result:ty) => {
        pub fn $name(&self) -> $result {
            match self {
                Self::$variant($inner) => $value,
                _ => unreachable!("the signature promises a {}", stringify!($name)),
            }
        }
    };
}

impl Value {
    accessor!(number, Number(number) => *number, f64);
    accessor!(vec3, Vec3(vector) => *vector, DVec3);
    accessor!(text, String(text) => text, &Text);
    accessor!(string, String(text) => &text.text, &str);
    accessor!(curve, Curve(curve) => curve, &Arc<Curve>);
    accessor!(polygon, Polygon(polygon) => polygon, &Arc<Polygon>);
    accessor!(list, List(list) => list, &[Value]);

    pub fn mesh(&self) -> &Arc<Mesh> {
        match self {
            Self::Mesh(mesh) => mesh,
            _ => self.object::<SubModel>().flat(),
        }
    }

    /// The mesh with its parts and instances, if `grow` made it.
    pub fn sub_model(&self) -> Option<Arc<SubModel>> {
        let Self::Object(object) = self else { return None };
        (object.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    pub fn object<T: Object>(&self) -> &T {
        let found = match self {
            Self::Object(object) => (&**object as &dyn Any).downcast_ref(),
            _ => None,
        };
        found.expect("the signature promises this kind of object")
    }

    /// Compares numbers, vectors and strings. No other values are ever equal.
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Vec3(a), Self::Vec3(b)) => a == b,
            (Self::String(a), Self::String(b)) => a.text == b.text,
            _ => false,
        }
    }

    pub fn from_object(object: impl Object) -> Self {
        Self::Object(Arc::new(object))
    }
}

/// As a grammar would write it, or for a heavy value its kind.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let number = |value| {
            let mut text = String::new();
            super::printf::write_general(&mut text, value, 6);
            text
        };
        match self {
            Self::Number(value) => out.write_str(&number(*value)),
            Self::Vec3(vector) => write!(out, "vec3({})", vector.to_array().map(number).join(",")),
            Self::String(text) => write!(out, "{:?}", text.text),
            Self::Curve(_) => out.write_str("<curve>"),
            Self::Polygon(_) => out.write_str("<polygon>"),
            Self::Mesh(_) => out.write_str("<mesh>"),
            Self::Object(_) if self.sub_model().is_some() => out.write_str("<mesh>"),
            Self::Object(_) => out.write_str("<object>"),
            Self::List(list) if list.len() > 16 => write!(out, "<list of {}>", list.len()),
            Self::List(list) => {
                write!(out, "[{}]", list.iter().map(Self::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}

macro_rules! conversion {
    ($($from:ty => $variant:ident),*) => {
        $(impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}

conversion!(
    f64 => Number, bool => Number, DVec3 => Vec3, Text => String,
    Curve => Curve, Polygon => Polygon, Mesh => Mesh
);

/// A computed string never names a file: it may come from data that the user didn't write.
impl From<String> for Value {
    fn from(text: String) -> Self {
        Text { text, origin: Origin::Untrusted }.into()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(Arc::new(items.into_iter().map(Into::into).collect()))
    }
}
