// Finds where statements start and end, by the rules of the compiler's src/syntax/layout.rs.
// Each token is empty: the scanner only looks ahead.

#include <ctype.h>
#include <string.h>

#include "tree_sitter/alloc.h"
#include "tree_sitter/parser.h"

enum Token { HEADING, END, LINE_END, IN_RECOVERY };

enum { LONGEST_OPENING = 32, RIGHTWARDS_ARROW = 0x2192 };

// Each list has a space on both sides of each word.
// Generated: headings
static const char HEADINGS[] = " axiom endeach end lsystem starteach start consider decomposition define derivationlength endlsystem homomorphism ignore maximumdepth ringlsystem seed ";
// Generated: declarations
static const char DECLARATIONS[] = " assert fn import let module param random view ";
// Generated: directives
static const char DIRECTIVES[] = " define elif else endif error ifdef ifndef if include undef ";
static const char STANDING_ALONE[] = " lsystem endlsystem ringlsystem decomposition homomorphism ";

typedef struct {
    // Of the statement that is being read.
    unsigned indent;
} Scanner;

typedef struct {
    unsigned indent;
    // Its start, without comments, in lower case.
    char opening[LONGEST_OPENING + 1];
    bool has_arrow;
    bool is_continued;
    // Its opening parentheses, less its closing ones.
    int unclosed;
} Line;

static bool is_listed(const char *list, const char *word, size_t length) {
    for (const char *at = list; (at = strchr(at, ' ')) != NULL; at++) {
        if (length > 0 && strncmp(at + 1, word, length) == 0 && at[length + 1] == ' ') return true;
    }
    return false;
}

static size_t word_length(const char *text) {
    return strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789_");
}

static bool is_blank(int32_t character) {
    return character > 0 && character < 128 && character != '\n' && isspace(character);
}

static bool at_line_end(TSLexer *lexer) { return lexer->lookahead == '\n' || lexer->eof(lexer); }

static int32_t take(TSLexer *lexer) {
    int32_t character = lexer->lookahead;
    lexer->advance(lexer, false);
    return character;
}

// After a slash.
static bool pass_comment(TSLexer *lexer) {
    if (lexer->lookahead == '/') {
        while (!at_line_end(lexer)) take(lexer);
        return true;
    }
    if (lexer->lookahead != '*') return false;
    take(lexer);
    while (!lexer->eof(lexer) && !(take(lexer) == '*' && lexer->lookahead == '/')) {}
    take(lexer);
    return true;
}

// After its opening quote.
static void pass_string(TSLexer *lexer) {
    while (!at_line_end(lexer)) {
        int32_t character = take(lexer);
        if (character == '"') return;
        if (character == '\\' && !at_line_end(lexer)) take(lexer);
    }
}

// Reads up to the line's end.
static Line read_line(TSLexer *lexer) {
    Line line = {0};
    size_t length = 0, hyphens = 0;
    while (!at_line_end(lexer)) {
        int32_t character = take(lexer);
        if (is_blank(character) || (character == '/' && pass_comment(lexer))) character = ' ';
        if (character == '"') pass_string(lexer);
        line.has_arrow |= character == RIGHTWARDS_ARROW || (character == '>' && hyphens >= 2);
        line.unclosed += (character == '(') - (character == ')');
        hyphens = character == '-' ? hyphens + 1 : 0;
        if (character != ' ') line.is_continued = character == '\\';
        if (character == ' ' && length == 0) {
            line.indent++;
        } else if (length < LONGEST_OPENING && (character != ' ' || line.opening[length - 1] != ' ')) {
            line.opening[length++] = character > 0 && character < 128 ? (char)tolower(character) : 'x';
        }
    }
    return line;
}

static bool is_directive(const Line *line) {
    if (line->opening[0] != '#') return false;
    const char *name = line->opening + 1 + (line->opening[1] == ' ');
    return is_listed(DIRECTIVES, name, word_length(name));
}

// The next line that has code, or an empty one at the end of the text.
static Line read_code_line(TSLexer *lexer) {
    bool in_directive = false;
    while (!lexer->eof(lexer)) {
        take(lexer);
        Line line = read_line(lexer);
        in_directive |= is_directive(&line);
        if (!in_directive && line.opening[0] != '\0') return line;
        in_directive &= line.is_continued;
    }
    return (Line){0};
}

static bool is_heading(const Line *line) {
    if (line->has_arrow || !isalpha((unsigned char)line->opening[0])) return false;
    char letters[LONGEST_OPENING + 1] = {0};
    size_t length = 0;
    const char *at = line->opening;
    for (; *at != '\0' && *at != ':'; at++) {
        if (strchr(" -_", *at) == NULL) letters[length++] = *at;
    }
    if (is_listed(*at == ':' ? HEADINGS : STANDING_ALONE, letters, length)) return true;
    const char *words = line->opening + (strncmp(line->opening, "private ", 8) == 0 ? 8 : 0);
    size_t first = word_length(words);
    char next = words[first + (words[first] == ' ')];
    if (first == 6 && strncmp(words, "random", 6) == 0) return next == ':';
    bool is_rule = ispunct((unsigned char)next) && next != '"' && next != '_';
    return is_listed(DECLARATIONS, words, first) &&
           (!is_rule || strncmp(words, "assert", first) == 0);
}

// A local `let`, or a label such as `seed: 3)` among arguments.
static bool is_inner(const Line *line) {
    return strncmp(line->opening, "let ", 4) == 0 || line->unclosed < 0;
}

static bool goes_on(const Scanner *scanner, const Line *line) {
    bool is_indented = line->indent > scanner->indent;
    char first = line->opening[0];
    if (first == '\0') return false;
    if (is_heading(line)) return is_indented && is_inner(line);
    if (strncmp(line->opening, "-->", 3) == 0) return true;
    if (line->has_arrow) return is_indented && strchr(":<>", first) != NULL;
    return is_indented || strchr("{}])", first) != NULL;
}

static bool scan_heading(TSLexer *lexer) {
    while (is_blank(lexer->lookahead) || lexer->lookahead == '\n') lexer->advance(lexer, true);
    lexer->mark_end(lexer);
    lexer->result_symbol = HEADING;
    if (lexer->lookahead == '/') return false;
    Line line = read_line(lexer);
    return is_heading(&line);
}

static bool scan_end(Scanner *scanner, TSLexer *lexer, enum Token token) {
    lexer->mark_end(lexer);
    lexer->result_symbol = token;
    while (is_blank(lexer->lookahead)) take(lexer);
    if (!at_line_end(lexer)) return false;
    Line next = read_code_line(lexer);
    if (token == END && goes_on(scanner, &next)) return false;
    scanner->indent = next.indent;
    return true;
}

bool tree_sitter_lsys_external_scanner_scan(void *scanner, TSLexer *lexer, const bool *valid) {
    if (valid[IN_RECOVERY]) return lexer->lookahead == '\n' && scan_end(scanner, lexer, END);
    if (valid[END] || valid[LINE_END]) return scan_end(scanner, lexer, valid[END] ? END : LINE_END);
    return valid[HEADING] && scan_heading(lexer);
}

void *tree_sitter_lsys_external_scanner_create(void) { return ts_calloc(1, sizeof(Scanner)); }

void tree_sitter_lsys_external_scanner_destroy(void *scanner) { ts_free(scanner); }

unsigned tree_sitter_lsys_external_scanner_serialize(void *scanner, char *buffer) {
    memcpy(buffer, scanner, sizeof(Scanner));
    return sizeof(Scanner);
}

void tree_sitter_lsys_external_scanner_deserialize(void *scanner, const char *buffer, unsigned size) {
    memset(scanner, 0, sizeof(Scanner));
    if (size == sizeof(Scanner)) memcpy(scanner, buffer, size);
}
