//! Resolves and types expressions.

use super::names::{Kind, likeliest};
use super::overloads::Given;
use super::spelling::part;
use super::tree::{Element, Expr, ExprKind, Grow, Piece};
use super::{Checker, Target, Ty, counted};
use crate::builtins::{ATAN, FUNCTIONS, Function, Intrinsic, Run, Text, Type, signature};
use crate::source::{Diagnostic, closest};
use crate::syntax::ast::{self, ExprKind as Syntax, Name};

type Typed = (ExprKind, Ty);

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        self.lint_expression(expr);
        let span = expr.span;
        let operator = |text: &str| Name { text: text.to_owned(), span };
        let (kind, ty) = match &expr.kind {
            Syntax::Number(value) => (ExprKind::Literal((*value).into()), Ty::NUMBER),
            Syntax::String(text) => {
                let origin = self.sources.get(span.file).origin.clone();
                (ExprKind::Literal(Text { text: text.clone(), origin }.into()), Ty::STRING)
            }
            Syntax::Name(text) if self.is_coordinate(text) => {
                let (whole, dot) = (operator(text), text.len() - 2);
                let Name { text, span } = part(&whole, 0, dot);
                self.field(
                    &ast::Expr { kind: Syntax::Name(text), span },
                    &part(&whole, dot + 1, dot + 2),
                )
            }
            Syntax::Name(text) => self.read(&operator(text)),
            Syntax::Group(inside) => return self.expr(inside),
            Syntax::Unary("&", _) => {
                self.fail(Diagnostic::error("only `fscanf` takes a variable by `&`").at(span))
            }
            Syntax::Unary(sign, operand) => self.operator(&operator(sign), [&**operand]),
            Syntax::Binary(sign, a, b) => self.operator(&operator(sign), [&**a, b]),
            Syntax::List(elements) => self.operator(&operator("[,]"), elements),
            Syntax::Field(base, field) => self.field(base, field),
            Syntax::Index(base, indices) => self.index(expr, base, indices),
            Syntax::Choose { condition, then, otherwise } => {
                self.choose(condition, then, otherwise)
            }
            Syntax::Call(name, arguments) => self.call(name, arguments),
            Syntax::Let { name, value, body } => self.scoped(|this| {
                let value = this.expr(value);
                let variable = this.bind(name, value.ty);
                let body = this.expr(body);
                let ty = body.ty;
                (ExprKind::Let(variable, Box::new([value, body])), ty)
            }),
            Syntax::Comprehension(element, clauses) => {
                let (piece, element) = self.scoped(|this| this.comprehension(element, clauses));
                (ExprKind::Comprehension(vec![piece]), self.types.list(element))
            }
            Syntax::Grow(grow) => self.grow(grow),
            Syntax::Broken => (ExprKind::Broken, self.types.unknown()),
        };
        Expr { kind, ty, span }
    }

    /// An expression that must be a number. `what` names it in the message.
    pub(super) fn number(&mut self, expr: &ast::Expr, what: &str) -> Expr {
        let expr = self.expr(expr);
        self.expect(Ty::NUMBER, expr.ty, expr.span, || what.to_owned());
        expr
    }

    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Expr {
        self.number(expr, "a condition")
    }

    fn fail(&mut self, fault: Diagnostic) -> Typed {
        self.report(fault);
        (ExprKind::Broken, self.types.unknown())
    }

    fn operator<'e>(
        &mut self,
        name: &Name,
        operands: impl IntoIterator<Item = &'e ast::Expr>,
    ) -> Typed {
        let operands = operands.into_iter().map(|operand| self.expr(operand)).collect();
        self.builtin(name, operands, &[])
    }

    /// `labels` holds the name, if any, that each argument is passed by.
    pub(super) fn builtin(
        &mut self,
        name: &Name,
        arguments: Vec<Expr>,
        labels: &[Option<&Name>],
    ) -> Typed {
        let given = |(index, argument): (usize, &Expr)| Given {
            label: labels.get(index).copied().flatten(),
            ty: argument.ty,
            span: argument.span,
        };
        let given: Vec<_> = arguments.iter().enumerate().map(given).collect();
        let is_broken = arguments.iter().any(|argument| matches!(argument.kind, ExprKind::Broken));
        let signatures = signature::function(&name.text).filter(|_| !is_broken);
        match signatures.and_then(|signatures| self.overloaded(name, signatures, &given)) {
            Some((call, ty)) => (ExprKind::Builtin(call, arguments), ty),
            None => (ExprKind::Broken, self.types.unknown()),
        }
    }

    fn field(&mut self, base: &ast::Expr, field: &Name) -> Typed {
        if !matches!(field.text.as_str(), "x" | "y" | "z") {
            if let Syntax::Name(text) = &base.kind
                && self.local(text).is_none()
                && self.scope.file.get(Kind::Constant, text).is_none()
                && !self.scope.globals.contains_key(text)
                && let whole = (Name { text: text.clone(), span: base.span }).dot(field.clone())
                && let Some(fault) = self.no_such_library(&whole)
            {
                self.faults.extend((!self.is_broken).then_some(fault));
                return (ExprKind::Broken, self.types.unknown());
            }
            let fault = Diagnostic::error(format!("there is no `.{}`", field.text)).at(field.span);
            return self.fail(fault.hint("a vec3 has `.x`, `.y` and `.z`"));
        }
        self.operator(&Name { text: format!(".{}", field.text), span: field.span }, [base])
    }

    fn index(&mut self, whole: &ast::Expr, base: &ast::Expr, indices: &[ast::Expr]) -> Typed {
        if let Some(element) = self.array_element(whole) {
            return (ExprKind::Element(element), Ty::NUMBER);
        }
        let mut value = self.expr(base);
        for index in indices {
            let arguments = vec![value, self.expr(index)];
            let (kind, ty) =
                self.builtin(&Name { text: "[]".into(), span: whole.span }, arguments, &[]);
            value = Expr { kind, ty, span: whole.span };
        }
        (value.kind, value.ty)
    }

    /// `a[i][j]` or `a[i, j]`, if `a` is one of the grammar's arrays.
    pub(super) fn array_element(&mut self, whole: &ast::Expr) -> Option<Element> {
        let (mut base, mut indices) = (whole, Vec::new());
        while let Syntax::Index(inner, more) = &base.kind {
            indices.splice(0..0, more);
            base = inner;
        }
        let Syntax::Name(name) = &base.kind else { return None };
        let is_hidden = self.is_lsys() && self.local(name).is_some();
        let &array = self.scope.arrays.get(name).filter(|_| !is_hidden && !indices.is_empty())?;
        self.refer(&Name { text: name.clone(), span: base.span }, Target::Array(array), false);
        let dimensions = self.out.arrays[array].dimensions.len();
        if dimensions != indices.len() {
            let message =
                format!("`{name}` has {}, not {}", counted(dimensions, "dimension"), indices.len());
            self.report(Diagnostic::error(message).at(whole.span));
        }
        Some(Element {
            array,
            indices: indices.iter().map(|i| self.number(i, "an index")).collect(),
        })
    }

    fn choose(&mut self, condition: &ast::Expr, then: &ast::Expr, otherwise: &ast::Expr) -> Typed {
        let parts = [self.condition(condition), self.expr(then), self.expr(otherwise)];
        let ty = parts[1].ty;
        self.expect(ty, parts[2].ty, parts[2].span, || "the other outcome".into());
        (ExprKind::Choose(Box::new(parts)), ty)
    }

    fn comprehension(&mut self, element: &ast::Expr, clauses: &[ast::Clause]) -> (Piece, Ty) {
        match clauses.split_first() {
            None => {
                let element = self.expr(element);
                let ty = element.ty;
                (Piece::Element(element), ty)
            }
            Some((ast::Clause::For(name, over), rest)) => {
                let (variable, over) = self.loop_head(name, over);
                let (inside, ty) = self.comprehension(element, rest);
                (Piece::For { variable, over, body: vec![inside] }, ty)
            }
            Some((ast::Clause::If(condition), rest)) => {
                let condition = self.condition(condition);
                let (inside, ty) = self.comprehension(element, rest);
                (Piece::If { condition, then: vec![inside], otherwise: Vec::new() }, ty)
            }
        }
    }

    /// Declares the variable of `for name in over`.
    pub(super) fn loop_head(&mut self, name: &Name, over: &ast::Expr) -> (usize, Expr) {
        let (over, element) = (self.expr(over), self.types.unknown());
        let list = self.types.list(element);
        self.expect(list, over.ty, over.span, || "what `for` goes through".into());
        (self.bind(name, element), over)
    }

    fn grow(&mut self, grow: &ast::Grow) -> Typed {
        let steps = self.number(&grow.steps, "a count of steps");
        let mut seed = None;
        for (label, value) in &grow.options {
            if label.text != "seed" {
                let fault = Diagnostic::error(format!("`grow` has no argument `{}`", label.text));
                let hint =
                    format!("to set a parameter, write `grow(...) with ({}: ...)`", label.text);
                self.report(
                    fault.at(label.span).suggest(closest(&label.text, ["seed"])).hint(hint),
                );
            } else if seed.replace(self.number(value, "a seed")).is_some() {
                self.report(Diagnostic::error("the seed is given twice").at(label.span));
            }
        }
        let (params, axiom) = (self.given_params(&grow.params, None), self.pieces(&grow.axiom));
        let grow = Grow { index: self.grows, steps, seed, params, axiom };
        self.grows += 1;
        (ExprKind::Grow(Box::new(grow)), self.types.known(&Type::Mesh))
    }

    fn call(&mut self, name: &Name, mut arguments: &[ast::Argument]) -> Typed {
        if let Some(function) = self.top_level(Kind::Function, name) {
            return self.own_call(function, name, arguments);
        }
        if let Some(typed) = self.cpfg_call(name, arguments) {
            return typed;
        }
        let Some(function) = signature::function(&name.text).and_then(|all| all[0].function) else {
            arguments.iter().for_each(|argument| drop(self.expr(&argument.value)));
            let fault = (!self.is_broken).then(|| self.no_such_function(name));
            self.faults.extend(fault);
            return (ExprKind::Broken, self.types.unknown());
        };
        self.out.references.used(name.span, Target::BuiltinFunction(function));
        if function.signature == ATAN.signature && arguments.len() == 2 {
            let fault = Diagnostic::error("cpfg's `atan` ignores the first of two arguments");
            self.doubt(fault.at(name.span).hint("`atan2(y, x)` gives the angle of a point"));
            arguments = &arguments[1..];
        }
        let first_target =
            if matches!(function.run, Run::Intrinsic(Intrinsic::Scan)) { 2 } else { usize::MAX };
        let value = |(index, argument): (usize, &ast::Argument)| match index >= first_target {
            true => self.scan_target(&argument.value),
            false => self.expr(&argument.value),
        };
        let values = arguments.iter().enumerate().map(value).collect();
        let labels: Vec<_> = arguments.iter().map(|argument| argument.label.as_ref()).collect();
        self.builtin(name, values, &labels)
    }

    fn scan_target(&mut self, target: &ast::Expr) -> Expr {
        let (kind, ty) = match &target.kind {
            Syntax::Unary("&", operand) => match (&operand.kind, self.array_element(operand)) {
                (_, Some(element)) => (ExprKind::Element(element), Ty::NUMBER),
                (Syntax::Name(text), _) => {
                    let variable = self.write(&Name { text: text.clone(), span: operand.span });
                    // It keeps its old value when there is nothing to read.
                    self.out.variables[variable].is_lasting = true;
                    (ExprKind::Variable(variable), self.out.variables[variable].ty)
                }
                _ => self.fail(Diagnostic::error("this is not a variable").at(operand.span)),
            },
            _ => self.fail(
                Diagnostic::error("write `&` before a variable to read into").at(target.span),
            ),
        };
        Expr { kind, ty, span: target.span }
    }

    /// The fault of a name such as `hex.width`, if no import is called `hex`.
    fn no_such_library(&self, name: &Name) -> Option<Diagnostic> {
        let (copies, (copy, _)) = (&self.instance().copies, name.text.rsplit_once('.')?);
        let fault = Diagnostic::error(format!("no import is named `{copy}`"));
        let fault = fault.at(part(name, 0, copy.len()).span);
        (!copies.contains_key(copy)).then(|| {
            match closest(copy, copies.keys().map(String::as_str)) {
                None => fault.hint(format!("name one with `import \"path\" as {copy}`")),
                nearest => fault.suggest(nearest),
            }
        })
    }

    fn no_such_function(&self, name: &Name) -> Diagnostic {
        let builtins = FUNCTIONS.iter().flat_map(|(_, topic)| *topic).map(|f| Function::name(f));
        let mut known = self.scope.file.all(Kind::Function, self.scope.instance);
        known.extend(builtins);
        if let Some(fault) = self.hidden(name).or_else(|| self.no_such_library(name)) {
            return fault;
        }
        let fault =
            Diagnostic::error(format!("there is no function `{}`", name.text)).at(name.span);
        match name.text.as_str() {
            "pow" => fault.hint("a power is written `x^y`"),
            "random" => fault.suggest(Some("ran")),
            text => fault.suggest(likeliest(text, &known)),
        }
    }

    fn own_call(&mut self, function: usize, name: &Name, arguments: &[ast::Argument]) -> Typed {
        self.refer(name, Target::Function(function), false);
        let parameters = self.out.functions[function].parameters.clone();
        let names: Vec<_> =
            parameters.iter().map(|&p| self.out.variables[p].name.text.clone()).collect();
        let mut values: Vec<Option<Expr>> = parameters.iter().map(|_| None).collect();
        let mut fits = arguments.len() == parameters.len();
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.expr(&argument.value);
            let labelled = |label: &Name| names.iter().position(|name| *name == label.text);
            let place = argument.label.as_ref().map_or(Some(index), labelled);
            let Some(place) = place.filter(|&place| values.get(place).is_some_and(Option::is_none))
            else {
                fits = false;
                continue;
            };
            if let Some(label) = &argument.label {
                self.out.references.used(label.span, Target::Variable(parameters[place]));
            }
            let wanted = self.out.variables[parameters[place]].ty;
            self.expect(wanted, value.ty, value.span, || {
                format!("`{}` of `{}`", names[place], name.text)
            });
            values[place] = Some(value);
        }
        if !fits {
            let count = counted(names.len(), "argument");
            let fault = Diagnostic::error(format!("`{}` takes {count}", name.text)).at(name.span);
            return self.fail(fault.hint(format!("it is {}({})", name.text, names.join(", "))));
        }
        let values = values.into_iter().flatten().collect();
        (ExprKind::Call(function, values), self.out.functions[function].result)
    }
}
