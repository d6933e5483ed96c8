// The tree-sitter grammar of both dialects. src/scanner.c finds where statements start and end.
//
// Macros are not expanded, and names that are run together stay one module: how they split depends
// on the rules, which is the language server's affair.

/// <reference types="tree-sitter-cli/dsl" />

/** From the loosest to the tightest. */
const BINARY = [
  [".."],
  ["||"],
  ["&&"],
  ["==", "!=", "<>"],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
  ["^"],
];
const UNARY = BINARY.length + 2;

/** The signs that are modules wherever modules stand. */
const SYMBOLS = [..."+-&^\\/|[]!#;,.%$?=~'`"];

// Generated: directives
const DIRECTIVES = /(?:define|elif|else|endif|error|ifdef|ifndef|if|include|undef)/;

/** @param {RuleOrLiteral} element */
const commaList = (element) => seq(element, repeat(seq(",", element)), optional(","));

/**
 * A keyword, in any case and with any spacing.
 * @param {GrammarSymbols<string>} $
 * @param {string} pattern
 */
const keyword = ($, pattern) =>
  alias(new RegExp(pattern.replaceAll(" ", "[ _-]*"), "i"), $.keyword);

/**
 * A module whose name may also be one of `signs`.
 * @param {GrammarSymbols<string>} $
 * @param {string[]} signs
 */
const moduleNamed = ($, signs) =>
  seq(
    field(
      "name",
      choice(
        $.identifier,
        $.member,
        $.number,
        alias(choice($._prefixed, ...SYMBOLS, ...signs), $.symbol),
      ),
    ),
    optional($.arguments),
  );

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} body
 * @param {RuleOrLiteral} itself
 */
const branch = ($, body, itself) =>
  seq(
    "if",
    field("condition", $.parenthesized),
    body,
    optional(seq("else", choice(body, itself))),
  );

export default grammar({
  name: "lsys",
  externals: ($) => [$._heading, $._end, $._line_end, $._in_recovery],
  extras: ($) => [/\s/, $.comment, $.directive],
  word: ($) => $.identifier,

  rules: {
    source_file: ($) =>
      repeat(
        choice(
          seq(choice($.rule, alias($.pattern, $.macro_call)), $._end),
          seq($._heading, $._headed, $._end),
          seq($._heading, $.section, $._line_end),
        ),
      ),

    _headed: ($) =>
      choice(
        $.axiom,
        $.option,
        $.module_list,
        $.control_block,
        $.import,
        $._declaration,
        $.private,
        $.assertion,
        $.view,
      ),

    _declaration: ($) => choice($.param, $.constant, $.function, $.module_declaration),
    private: ($) => seq(keyword($, "private"), $._declaration),

    section: ($) =>
      seq(
        keyword($, "l system|end l system|ring l system|decomposition|homomorphism"),
        optional(seq(":", repeat(choice($.identifier, $.number)))),
      ),
    axiom: ($) => seq(keyword($, "axiom"), ":", $.successor),
    option: ($) =>
      seq(keyword($, "seed|random|derivation length|maximum depth"), ":", $._expression),
    module_list: ($) =>
      seq(keyword($, "ignore|consider"), ":", repeat(alias($._any_module, $.module))),
    control_block: ($) => seq(keyword($, "define|(start|end)( each)?"), ":", $.block, optional(";")),

    import: ($) =>
      seq(
        keyword($, "import"),
        field("path", $.string),
        optional(seq("as", field("name", $.identifier))),
        optional($.with),
      ),
    with: ($) => seq("with", "(", optional(commaList($.given)), ")"),
    given: ($) => seq(repeat($._copy), field("name", $.identifier), ":", $._expression),
    _copy: ($) => seq(field("copy", $.identifier), "."),
    param: ($) =>
      seq(
        keyword($, "param"),
        repeat($._copy),
        $._binding,
        optional(seq("in", field("allowed", $._expression))),
        optional(seq("step", field("step", $._expression))),
      ),
    constant: ($) => seq(keyword($, "let"), $._binding),
    function: ($) =>
      seq(keyword($, "fn"), field("name", $.identifier), $.parameters, "=", $._expression),
    module_declaration: ($) =>
      seq(keyword($, "module"), field("name", $.identifier), optional($.parameters)),
    assertion: ($) => seq(keyword($, "assert"), $._expression, ",", $._expression),
    view: ($) => seq(keyword($, "view"), commaList($.setting)),
    setting: ($) => seq(field("name", $.identifier), ":", $._expression),
    parameters: ($) => seq("(", optional(commaList($.identifier)), ")"),
    _binding: ($) => seq(field("name", $.identifier), "=", field("value", $._expression)),

    rule: ($) =>
      seq(
        optional(seq(field("left", $.pattern), "<")),
        field("predecessor", $.pattern),
        optional(seq(">", field("right", $.pattern))),
        optional($.guard),
        alias(choice("-->", "→"), $.arrow),
        $.successor,
        optional(seq(":", field("weight", $._expression))),
      ),
    guard: ($) =>
      seq(":", optional($.block), optional(seq(choice("*", $._expression), optional($.block)))),
    pattern: ($) => choice("*", repeat1(alias($._pattern_module, $.module))),
    successor: ($) => choice("*", repeat1(choice(alias($._any_module, $.module), $._control))),

    _pattern_module: ($) => moduleNamed($, ["{", "}"]),
    _any_module: ($) => moduleNamed($, ["{", "}", "<", ">"]),
    _body_module: ($) => moduleNamed($, ["<", ">"]),
    _prefixed: () => /@([A-Za-z]+|[;,!#])?|\?[PHLUE]|~[A-Za-z0-9]/,

    _control: ($) => choice($.for_modules, $.if_modules, $.local),
    for_modules: ($) => seq("for", "(", $._each, ")", $.body),
    if_modules: ($) => branch($, $.body, $.if_modules),
    local: ($) => seq("let", $._binding, ";"),
    _each: ($) => seq(field("variable", $.identifier), "in", $._expression),
    body: ($) => seq("{", repeat($._body_piece), "}"),
    polygon: ($) =>
      seq("{", optional($.arguments), repeat($._body_piece), "}", optional($.arguments)),
    _body_piece: ($) => choice(alias($._body_module, $.module), $._control, $.polygon),

    block: ($) => seq("{", repeat($._statement), "}"),
    _statement: ($) =>
      choice($.assignment, seq($._expression, ";"), $.if, $.while, $.do, $.arrays, ";"),
    assignment: ($) => seq($._expression, "=", $._expression, ";"),
    if: ($) => branch($, $.block, $.if),
    while: ($) => seq("while", $.parenthesized, $.block),
    do: ($) => seq("do", $.block, "while", $.parenthesized),
    arrays: ($) => seq("array", commaList($.array), ";"),
    array: ($) =>
      seq(
        field("name", $.identifier),
        repeat1($._indices),
        optional(seq("=", "{", optional(commaList($._expression)), "}")),
      ),

    _expression: ($) =>
      choice(
        $.identifier,
        $.number,
        $.string,
        $.parenthesized,
        $.call,
        $.unary,
        $.binary,
        $.conditional,
        $.index,
        $.field,
        $.list,
        $.let_expression,
        $.grow,
      ),
    parenthesized: ($) => seq("(", $._expression, ")"),
    call: ($) => seq(field("function", choice($.identifier, $.field)), $.arguments),
    arguments: ($) => seq("(", optional(commaList(choice($._expression, $.named_argument))), ")"),
    named_argument: ($) => seq(field("name", $.identifier), ":", $._expression),
    unary: ($) => prec(UNARY, seq(alias(choice("-", "!", "&"), $.operator), $._expression)),
    binary: ($) =>
      choice(
        ...BINARY.flatMap((signs, level) =>
          signs.map((sign) =>
            prec.left(level + 2, seq($._expression, alias(sign, $.operator), $._expression)),
          ),
        ),
      ),
    conditional: ($) => prec.right(1, seq($._expression, "?", $._expression, ":", $._expression)),
    index: ($) => prec(UNARY + 1, seq($._expression, $._indices)),
    _indices: ($) => seq("[", commaList($._expression), "]"),
    field: ($) => prec(UNARY + 1, seq($._expression, ".", field("name", $.identifier))),
    list: ($) => seq("[", optional(commaList($._expression)), repeat($.clause), "]"),
    clause: ($) => choice(seq("for", $._each), seq("if", $._expression)),
    let_expression: ($) => prec.right(seq($.local, $._expression)),
    grow: ($) => seq("grow", $.arguments, optional($.with), $.body),

    identifier: () => /[\p{L}_][\p{L}\p{N}_]*/u,
    // `hex.Ting`. Among modules a dot may also mark a polygon's corner, as in `F.f.A`.
    member: () => /([\p{Ll}_][\p{L}\p{N}_]+|[a-eh-z])(\.[\p{L}_][\p{L}\p{N}_]*)+/u,
    // `5.` is a number, but `5..9` is a range.
    number: ($) => seq($._digits, optional(token.immediate("."))),
    _digits: () => /(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?|\d+\.[eE][+-]?\d+/,
    string: () => /"([^"\\\n]|\\.)*"/,
    comment: () => token(choice(/\/\/.*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
    directive: () =>
      token(
        seq(
          /#[ \t]*/,
          DIRECTIVES,
          optional(seq(/[ \t("<]/, repeat(choice(/[^\n]/, /\\[ \t\r]*\n/, /\/\*([^*]|\*+[^*/])*\*+\//)))),
        ),
      ),
  },
});
