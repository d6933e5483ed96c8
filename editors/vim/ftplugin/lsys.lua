-- Starts the language server in Neovim. `vim.g.lsys_command` names the program.

local command = vim.g.lsys_command or "lsc"
if vim.fn.executable(command) == 0 then
  return
end

---@type vim.lsp.ClientConfig
local config = { name = "lsc", cmd = { command, "lsp" }, root_dir = vim.fn.getcwd() }

if vim.lsp.start then
  vim.lsp.start(config)
else
  -- Before 0.8, Neovim neither shares a server among buffers nor binds CTRL-] and CTRL-X CTRL-O.
  if not vim.lsp.get_client_by_id(vim.g.lsys_client or -1) then
    vim.g.lsys_client = vim.lsp.start_client(config)
  end
  vim.lsp.buf_attach_client(0, vim.g.lsys_client)
  vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.bo.tagfunc = "v:lua.vim.lsp.tagfunc"
end
