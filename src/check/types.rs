//! Type variables and their unification.

use crate::builtins::Type;
use crate::builtins::signature::GENERIC;

/// A type that may not be known yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ty(u32);

impl Ty {
    pub(super) const NUMBER: Self = Self(0);
    pub(super) const STRING: Self = Self(1);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
enum Node {
    Unknown,
    Same(Ty),
    Simple(Type),
    List(Ty),
}

#[derive(Debug)]
pub(super) struct Types {
    nodes: Vec<Node>,
    /// The unknowns that have been bound, oldest first, so that a trial can be undone.
    bound: Vec<Ty>,
    /// How many of them have been handed out by [`Self::take_bound`].
    taken: usize,
}

impl Default for Types {
    fn default() -> Self {
        Self {
            nodes: [Type::Number, Type::String].map(Node::Simple).into(),
            bound: Vec::new(),
            taken: 0,
        }
    }
}

impl Types {
    fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Node::Unknown)
    }

    pub fn list(&mut self, element: Ty) -> Ty {
        self.add(Node::List(element))
    }

    pub fn known(&mut self, ty: &Type) -> Ty {
        self.instantiate(ty, &mut None)
    }

    /// `generic` is what `T` stands for in this use of a signature.
    pub fn instantiate(&mut self, ty: &Type, generic: &mut Option<Ty>) -> Ty {
        match ty {
            Type::Number => Ty::NUMBER,
            Type::List(element) => {
                let element = self.instantiate(element, generic);
                self.list(element)
            }
            _ if *ty == GENERIC => *generic.get_or_insert_with(|| self.unknown()),
            _ => self.add(Node::Simple(ty.clone())),
        }
    }

    fn root(&self, mut ty: Ty) -> Ty {
        while let Node::Same(other) = self.nodes[ty.index()] {
            ty = other;
        }
        ty
    }

    /// What is still unknown of `ty`: itself, or the elements of its lists.
    pub fn unknown_part(&self, ty: Ty) -> Option<Ty> {
        let root = self.root(ty);
        match self.nodes[root.index()] {
            Node::Unknown => Some(root),
            Node::List(element) => self.unknown_part(element),
            _ => None,
        }
    }

    /// Makes two types the same, if they can be.
    pub fn unify(&mut self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        // The newer is bound to the older, which keeps chains short.
        let (older, newer) = (a.min(b), a.max(b));
        match (&self.nodes[older.index()], &self.nodes[newer.index()]) {
            _ if a == b => true,
            (_, Node::Unknown) => self.bind(newer, older),
            (Node::Unknown, _) => self.bind(older, newer),
            (&Node::List(a), &Node::List(b)) => self.unify(a, b),
            (Node::Simple(a), Node::Simple(b)) => a == b,
            _ => false,
        }
    }

    fn bind(&mut self, unknown: Ty, to: Ty) -> bool {
        let holds_itself = self.unknown_part(to) == Some(unknown);
        if !holds_itself {
            self.nodes[unknown.index()] = Node::Same(to);
            self.bound.push(unknown);
        }
        !holds_itself
    }

    /// Runs `attempt`, then forgets all that it did.
    pub fn trial<T>(&mut self, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let (nodes, mark) = (self.nodes.len(), self.mark());
        let result = attempt(self);
        self.undo(mark);
        self.nodes.truncate(nodes);
        result
    }

    pub fn mark(&self) -> usize {
        self.bound.len()
    }

    /// Unbinds all that has been bound since a mark.
    pub fn undo(&mut self, mark: usize) {
        for ty in self.bound.drain(mark..) {
            self.nodes[ty.index()] = Node::Unknown;
        }
        self.taken = self.taken.min(mark);
    }

    /// An unknown that has been bound since it was last asked.
    pub fn take_bound(&mut self) -> Option<Ty> {
        self.bound.get(self.taken).copied().inspect(|_| self.taken += 1)
    }

    /// What nothing decides is a number.
    pub fn resolve(&self, ty: Ty) -> Type {
        match &self.nodes[self.root(ty).index()] {
            Node::Simple(simple) => simple.clone(),
            Node::List(element) => Type::List(Box::new(self.resolve(*element))),
            _ => Type::Number,
        }
    }

    pub fn resolve_all(&self) -> Vec<Type> {
        (0..self.nodes.len() as u32).map(|index| self.resolve(Ty(index))).collect()
    }

    /// For messages: `a number`, `a list`, `a [mesh]`.
    pub fn describe(&self, ty: Ty) -> String {
        match (&self.nodes[self.root(ty).index()], self.unknown_part(ty)) {
            (Node::List(_), Some(_)) => "a list".into(),
            (_, Some(_)) => "any value".into(),
            _ => article(&self.resolve(ty)),
        }
    }
}

pub(super) fn article(ty: &Type) -> String {
    match ty {
        Type::List(element) if **element == GENERIC => "a list".into(),
        Type::List(element) => format!("a list of {element}"),
        Type::Object(name) if name.starts_with(['a', 'e', 'i', 'o']) => format!("an {name}"),
        _ => format!("a {ty}"),
    }
}
