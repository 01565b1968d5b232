---@type vim.lsp.Config
return {
  cmd = { "ifcls", "server" },
  filetypes = { "ifc" },
  root_markers = { "ifcls.toml", ".git" },
}
