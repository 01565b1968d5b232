-- Requests to the server of a buffer, and what their answers lead to.

local M = {}

local CONTENT_MODIFIED = -32801
local CHANGED_MEANWHILE = "the text has changed meanwhile, so nothing was done"

---@param message string
---@param level? integer
function M.tell(message, level)
  vim.notify("ifcls: " .. message, level or vim.log.levels.INFO)
end

--- `on_refusal` is called after the reason has been shown.
---@param buffer integer
---@param method string
---@param params table
---@param on_answer fun(answer: table, client: vim.lsp.Client)
---@param on_refusal? fun()
function M.ask(buffer, method, params, on_answer, on_refusal)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = "ifcls" })[1]
  if not client then
    return M.tell("this buffer is no open model", vim.log.levels.ERROR)
  end
  local tick = vim.b[buffer].changedtick
  client:request(method, params, function(problem, answer)
    local is_outdated = not vim.api.nvim_buf_is_loaded(buffer) or vim.b[buffer].changedtick ~= tick
    if is_outdated or problem and problem.code == CONTENT_MODIFIED then
      M.tell(CHANGED_MEANWHILE, vim.log.levels.WARN)
    elseif problem then
      M.tell(problem.message, vim.log.levels.ERROR)
      if on_refusal then
        on_refusal()
      end
    elseif answer then
      on_answer(answer, client)
    else
      M.tell("this buffer is no open model", vim.log.levels.ERROR)
    end
  end, buffer)
end

--- Applies an edit as one step to undo, moves the cursor and shows the notice.
---@param buffer integer
---@param outcome { edit: lsp.WorkspaceEdit, reveal: lsp.Range?, notice: string? }
---@param client vim.lsp.Client
function M.apply(buffer, outcome, client)
  -- Setting the option to itself ends the step before.
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd("let &l:undolevels = &l:undolevels")
  end)
  vim.lsp.util.apply_workspace_edit(outcome.edit, client.offset_encoding)
  if outcome.reveal then
    local location = { uri = vim.uri_from_bufnr(buffer), range = outcome.reveal }
    vim.lsp.util.show_document(location, client.offset_encoding, { reuse_win = true })
  end
  if outcome.notice then
    M.tell(outcome.notice)
  end
end

--- An entry of the quickfix list. Without a range it leads nowhere.
---@param buffer integer
---@param range lsp.Range?
---@param text string
---@param client vim.lsp.Client
function M.quickfix_item(buffer, range, text, client)
  if not range then
    return { text = text, valid = 0 }
  end
  local line = vim.api.nvim_buf_get_lines(buffer, range.start.line, range.start.line + 1, false)[1] or ""
  local column = vim.str_byteindex(line, client.offset_encoding, range.start.character, false)
  return { bufnr = buffer, lnum = range.start.line + 1, col = column + 1, text = text }
end

--- Makes a new quickfix list, and shows it unless it is empty.
---@param list vim.fn.setqflist.what
function M.show_list(list)
  vim.fn.setqflist({}, " ", list)
  vim.cmd(#list.items > 0 and "botright copen" or "cclose")
end

--- The model that a command is about: this buffer, or in the quickfix window the one that the list leads to.
---@return integer
function M.current_model()
  if vim.bo.buftype ~= "quickfix" then
    return vim.api.nvim_get_current_buf()
  end
  local leading = vim.iter(vim.fn.getqflist()):find(function(item)
    return item.bufnr > 0
  end)
  return leading and leading.bufnr or vim.fn.winbufnr(vim.fn.winnr("#"))
end

return M
