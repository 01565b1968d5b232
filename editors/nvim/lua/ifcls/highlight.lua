local M = {}

-- Neovim parses a whole buffer into one tree, which takes some forty times the memory of the text.
local DEFAULT_MAX_BYTES = 1024 * 1024

---@return boolean
function M.has_parser()
  local ok, added = pcall(vim.treesitter.language.add, "ifc")
  return ok and added == true
end

--- Highlights with tree-sitter where it can cope, and otherwise leaves it to the syntax file.
---@param buffer integer
function M.choose(buffer)
  local size = vim.api.nvim_buf_get_offset(buffer, vim.api.nvim_buf_line_count(buffer))
  if size > (vim.g.ifcls_treesitter_max_bytes or DEFAULT_MAX_BYTES) then
    -- Many configurations start tree-sitter for every file type, after this has run.
    vim.schedule(function()
      if vim.treesitter.highlighter.active[buffer] then
        vim.treesitter.stop(buffer)
      end
    end)
  elseif M.has_parser() then
    vim.treesitter.start(buffer, "ifc")
  end
end

return M
