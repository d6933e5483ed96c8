//! cpfg's communication specification file, `.e`.

use std::sync::Arc;

use super::directives;
use super::message::{Field, Format};
use crate::source::{Diagnostic, File, Origin, Sources, Span};

#[derive(Clone, Copy)]
enum Key {
    Executable,
    CommunicationType,
    Turtle(Field),
    FollowingModule,
    InterpretedModules,
    Verbose,
}

const COMMUNICATION_TYPE: &str = "communication type";

const KEYS: &[(&str, Key)] = &[
    ("executable", Key::Executable),
    (COMMUNICATION_TYPE, Key::CommunicationType),
    ("turtle position", Key::Turtle(Field::Position)),
    ("turtle heading", Key::Turtle(Field::Heading)),
    ("turtle left", Key::Turtle(Field::Left)),
    ("turtle up", Key::Turtle(Field::Up)),
    ("turtle line width", Key::Turtle(Field::Width)),
    ("turtle scale factor", Key::Turtle(Field::Scale)),
    ("following module", Key::FollowingModule),
    ("interpreted modules", Key::InterpretedModules),
    ("verbose", Key::Verbose),
];

#[derive(Clone, Debug)]
pub(super) struct Specification {
    pub executable: String,
    pub executable_span: Span,
    /// The words after the executable, without a leading `-e FILE`.
    pub arguments: Vec<String>,
    /// What the arguments are relative to.
    pub origin: Origin,
    /// In the order in which they are sent.
    pub formats: Vec<Format>,
    pub sends_following: bool,
    names_pipes: bool,
    text: Arc<str>,
}

impl Specification {
    pub fn read(
        file: File,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let path = file.path.display().to_string();
        let mut this = Self {
            executable: String::new(),
            executable_span: Span::default(),
            arguments: Vec::new(),
            origin: file.origin(),
            formats: Vec::new(),
            sends_following: false,
            names_pipes: false,
            text: file.text().into(),
        };
        for line in directives::read(file, KEYS, sources, diagnostics) {
            match line.name {
                Key::Executable => this.set_command(&line.value, line.span),
                Key::CommunicationType => this.names_pipes = line.value.trim() == "pipes",
                Key::Turtle(field) => {
                    let format = Format::new(field, line.value)
                        .map_err(|cause| Diagnostic::error(cause).at(line.span))?;
                    this.formats.retain(|earlier| earlier.field != field);
                    this.formats.push(format);
                }
                Key::FollowingModule => {
                    this.sends_following = line.says(["yes", "no"], diagnostics);
                }
                Key::InterpretedModules => {
                    let message = "cpfg sends the polygons of these modules, but lsc does not";
                    diagnostics.push(Diagnostic::warning(message).at(line.span));
                }
                Key::Verbose => {}
            }
        }
        if this.executable.is_empty() {
            return Err(Diagnostic::error(format!("`{path}` names no environment"))
                .hint("add a line such as `executable: honda81 radius.spec`"));
        }
        this.formats.sort_by_key(|format| format.field);
        Ok(this)
    }

    fn set_command(&mut self, command: &str, span: Span) {
        let mut words = command.split_whitespace().map(str::to_owned).peekable();
        (self.executable, self.executable_span) = (words.next().unwrap_or_default(), span);
        if words.next_if_eq("-e").is_some() {
            words.next();
        }
        self.arguments = words.collect();
    }

    /// The executable without its folder, or Windows' ending.
    pub fn name(&self) -> &str {
        self.executable.rsplit(['/', '\\']).next().unwrap_or_default().trim_end_matches(".exe")
    }

    /// The file as it would be if it asked for pipes, unless it does.
    pub fn rewritten_for_pipes(&self) -> Option<String> {
        let kept = self.text.lines().filter(|line| !line.trim().starts_with(COMMUNICATION_TYPE));
        let kept: String = kept.flat_map(|line| [line, "\n"]).collect();
        (!self.names_pipes).then(|| format!("{kept}{COMMUNICATION_TYPE}: pipes\n"))
    }
}
