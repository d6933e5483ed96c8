-- Drives headless Neovim as a user would. .ci/editors.sh starts it, with LSC naming the binary and
-- LSYS_PARSER the compiled tree-sitter parser.

local editors = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h")
local folder = vim.fn.tempname()
vim.fn.mkdir(folder, "p")
vim.cmd("cd " .. folder)
vim.g.lsys_command = os.getenv("LSC")
vim.o.hidden = true

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit " .. name)
end

local function same(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

local function await(what, holds)
  assert(vim.wait(30000, holds, 20), "timed out waiting for " .. what)
end

local tests = {}

function tests.file_types()
  open("empty.lsys", {})
  same(vim.bo.filetype, "lsys")
  same(vim.bo.commentstring, "// %s")
  open("model.l", { "/* cpfg */", "Lsystem: 1", "Axiom: F", "endlsystem" })
  same(vim.bo.filetype, "lsys")
  open("scanner.l", { "%%", "axiom: return 1;", "%%" })
  same(vim.bo.filetype, "lex")
end

function tests.syntax()
  local lines = {
    { "/// Size.", { Size = "lsysDocComment" } },
    { "#define TURN 25", { define = "lsysPreProc", ["25"] = "lsysNumber" } },
    { "param size = sqrt(pi)", { param = "lsysHeading", sqrt = "lsysFunction", pi = "lsysConstant" } },
    { "    in 1..9", { ["in"] = "lsysKeyword", ["9"] = "lsysNumber" } },
    { 'view background: "#fff"', { background = "lsysSetting", fff = "lsysString" } },
    { "let twig = grow(2) { Leaf } + other", { Leaf = "lsysModule", other = "lsysName" } },
    { 'import "a" as hex with (n: 6)', { ["as "] = "lsysAs", with = "lsysAs" } },
    { "random: lineage", { random = "lsysHeading" } },
    { "private let t = grow(2) with (hex.n: 1) { gate.Post }",
      { private = "lsysHeading", with = "lsysWith", hex = "lsysCopy", gate = "lsysModuleCopy", Post = "lsysModule" } },
    { "Derivation Length: size", { Length = "lsysHeading", size = "lsysName" } },
    { "Start: {", { Start = "lsysHeading" } },
    { "count = 0; }", { count = "lsysName" } },
    { "Axiom: Seed @Gc", { Axiom = "lsysHeading", Seed = "lsysModule", Gc = "lsysBuiltinModule" } },
    { "Seed : size > 1 --> + Leaf", { Seed = "lsysModule", size = "lsysName", ["+"] = "lsysSymbol" } },
    { "    let half = size / 2; Color(half)", { size = "lsysName", Color = "lsysBuiltinModule" } },
    { "    if (size) { Leaf } // why", { ["if"] = "lsysControl", why = "lsysComment" } },
  }
  open("colours.lsys", vim.tbl_map(function(line) return line[1] end, lines))
  for row, line in ipairs(lines) do
    for word, group in pairs(line[2]) do
      local column = line[1]:find(word, 1, true)
      same({ word, vim.fn.synIDattr(vim.fn.synID(row, column, 1), "name") }, { word, group })
    end
  end
end

function tests.a_fault_shows_and_goes_when_mended()
  local line = 'Axiom: @L("雲🌿") Lef(3)'
  open("faulty.lsys", { line, "Leaf(x) --> F(x)" })
  await("a diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  local fault = vim.diagnostic.get(0)[1]
  same(line:sub(fault.col + 1, fault.end_col), "Lef")
  assert(fault.message:find("did you mean `Leaf`", 1, true), fault.message)
  vim.cmd("1s/Lef/Leaf/")
  await("it to go", function() return #vim.diagnostic.get(0) == 0 end)
end

function tests.jumping_to_a_definition_in_another_file()
  vim.fn.writefile({ "// Parts.", "", "Petal(x) --> F(x)" }, "花 瓣.lsys")
  open("flower.lsys", { 'import "花 瓣"', "Axiom: Petal(1) Unknown" })
  await("the server", function() return #vim.diagnostic.get(0) > 0 end)
  vim.api.nvim_win_set_cursor(0, { 2, 9 })
  vim.lsp.buf.definition()
  await("the jump", function() return vim.fn.expand("%:t") == "花 瓣.lsys" end)
  same(vim.api.nvim_win_get_cursor(0), { 3, 0 })
end

function tests.tree_sitter_queries()
  local parser, treesitter = os.getenv("LSYS_PARSER"), vim.treesitter
  if treesitter.language.add then
    treesitter.language.add("lsys", { path = parser })
  else
    treesitter.language.require_language("lsys", parser)
  end
  local text = table.concat(vim.fn.readfile(editors .. "/tree-sitter-lsys/queries/highlights.scm"), "\n")
  local query = (treesitter.query.parse or treesitter.query.parse_query)("lsys", text)
  open("tree.lsys", { "A --> F(sqrt(own(2)))" })
  local builtins = {}
  for id, node in query:iter_captures(treesitter.get_parser(0, "lsys"):parse()[1]:root(), 0, 0, 1) do
    if query.captures[id] == "function.builtin" then
      table.insert(builtins, { node:range() })
    end
  end
  same(builtins, { { 0, 8, 0, 12 } })
end

local passed, failed = 0, 0
for name, test in pairs(tests) do
  local is_fine, fault = pcall(test)
  io.stdout:write(("%s: %s\n"):format(name, is_fine and "ok" or fault))
  passed, failed = passed + (is_fine and 1 or 0), failed + (is_fine and 0 or 1)
end
io.stdout:write(("neovim: %d passed, %d failed\n"):format(passed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
