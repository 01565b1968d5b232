if vim.fn.has("nvim-0.11") == 1 and vim.g.ifcls_enable ~= false then
  vim.lsp.enable("ifcls")
end
