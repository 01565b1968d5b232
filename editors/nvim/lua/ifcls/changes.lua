-- :IfcChanges.

local server = require("ifcls.server")

local M = {}

---@param against string a file, a Git revision, or nothing for HEAD
function M.list(against)
  local buffer = server.current_model()
  against = against == "" and "HEAD" or against
  local path = vim.fs.abspath(against)
  local base = vim.fn.filereadable(path) == 1 and { uri = vim.uri_from_fname(path) } or { revision = against }
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) }, base = base }
  server.ask(buffer, "ifcls/changes", params, function(answer, client)
    local items = {}
    for _, entry in ipairs(answer.changes) do
      for _, line in ipairs(entry.lines) do
        items[#items + 1] = server.quickfix_item(buffer, entry.range, ("%s: %s"):format(entry.title, line), client)
      end
    end
    server.show_list({ title = "Changes since " .. against, items = items })
    if #items == 0 then
      server.tell("nothing has changed in the building since " .. against)
    end
  end)
end

return M
