-- :IfcShow.

local server = require("ifcls.server")

local M = {}

---@param model integer
---@param id integer
local function reveal(model, id)
  local params = { textDocument = { uri = vim.uri_from_bufnr(model) }, query = ("#%d"):format(id) }
  server.ask(model, "ifcls/findInstances", params, function(found, client)
    if not found[1] or found[1].kind == vim.lsp.protocol.SymbolKind.Null then
      return server.tell(("#%d is no longer in the text"):format(id), vim.log.levels.WARN)
    end
    vim.lsp.util.show_document(found[1].location, client.offset_encoding, { reuse_win = true, focus = true })
  end)
end

function M.open()
  local model = vim.api.nvim_get_current_buf()
  local client = vim.lsp.get_clients({ bufnr = model, name = "ifcls" })[1]
  local params = vim.lsp.util.make_position_params(0, client and client.offset_encoding or "utf-16")
  server.ask(model, "ifcls/tree", params, function(lines)
    local tree = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_lines(tree, 0, -1, false, vim.tbl_map(function(line) return line.text end, lines))
    vim.bo[tree].modifiable, vim.bo[tree].bufhidden, vim.bo[tree].shiftwidth = false, "wipe", 2
    local window = vim.api.nvim_open_win(tree, true, { split = "right" })
    vim.wo[window].foldmethod, vim.wo[window].foldlevel = "indent", 99
    vim.keymap.set("n", "<CR>", function()
      local id = lines[vim.fn.line(".")].id
      if type(id) == "number" then
        reveal(model, id)
      end
    end, { buffer = tree, desc = "Go to the record" })
  end)
end

return M
