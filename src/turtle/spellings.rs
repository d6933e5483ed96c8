//! The commands that a `.l` file spells with several modules, such as `@Gc`, as a tree of letters.

use std::sync::LazyLock;

use crate::builtins::{Command, MODULES};

/// The most letters in a command.
pub(super) const MAX_LETTERS: usize = 3;

static TREE: LazyLock<Spellings> = LazyLock::new(|| {
    let mut nodes = vec![Node::EMPTY];
    for (name, command) in all() {
        let mut at = 0;
        for letter in name.bytes().map(usize::from) {
            if nodes[at].next[letter] == 0 {
                nodes[at].next[letter] = u8::try_from(nodes.len()).expect("there are few commands");
                nodes.push(Node::EMPTY);
            }
            at = nodes[at].next[letter].into();
        }
        nodes[at].command = Some(command);
    }
    Spellings(nodes)
});

pub(super) fn all() -> impl Iterator<Item = (&'static str, Command)> {
    let modules = MODULES.iter().flat_map(|(_, modules)| *modules);
    modules.filter(|it| it.in_cpfg && it.name.len() > 1).map(|it| (it.name, it.command))
}

pub(super) struct Node {
    /// What the letters that lead here spell.
    pub command: Option<Command>,
    /// For each letter, the node that it leads to, or 0.
    next: [u8; 256],
}

impl Node {
    const EMPTY: Self = Self { command: None, next: [0; 256] };
}

pub(super) struct Spellings(Vec<Node>);

impl Spellings {
    pub fn get() -> &'static Self {
        &TREE
    }

    pub fn root(&self) -> &Node {
        &self.0[0]
    }

    /// `None` if no command goes on so.
    #[inline(always)]
    pub fn after(&self, node: &Node, letter: u8) -> Option<&Node> {
        let next = usize::from(node.next[usize::from(letter)]);
        self.0.get(next).filter(|_| next > 0)
    }
}
