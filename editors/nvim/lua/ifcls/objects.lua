-- :IfcSelect and :IfcEdit.

local server = require("ifcls.server")

local M = {}

local MAX_LISTED = 10000
local OPERATIONS = { "set", "add", "drop", "unset", "delete" }
local USAGE = "write set, add or drop FIELD=VALUE, unset FIELD, or delete"

--- Shows the selector with a mark under the mistake.
local function show_problem(selector, problem, client)
  local function width_before(offset)
    return vim.fn.strdisplaywidth(selector:sub(1, vim.str_byteindex(selector, client.offset_encoding, offset, false)))
  end
  local start = width_before(problem.start)
  local mark = (" "):rep(start) .. ("^"):rep(math.max(1, width_before(problem["end"]) - start))
  local level = problem.severity == "error" and vim.log.levels.ERROR or vim.log.levels.WARN
  server.tell(("%s\n%s\n%s"):format(problem.message, selector, mark), level)
end

local function described(object)
  local name = object.name and " " .. object.name or ""
  local storey = object.storey and (" (%s)"):format(object.storey) or ""
  return ("#%d %s%s%s"):format(object.id, object.entity, name, storey)
end

---@param selector string
function M.select(selector)
  local buffer = server.current_model()
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) }, selector = selector, limit = MAX_LISTED }
  server.ask(buffer, "ifcls/select", params, function(found, client)
    for _, problem in ipairs(found.problems) do
      show_problem(selector, problem, client)
      if problem.severity == "error" then
        return
      end
    end
    local items = vim.tbl_map(function(object)
      local item = server.quickfix_item(buffer, object.range, described(object), client)
      item.user_data = { ifcls_id = object.id }
      return item
    end, found.objects)
    local is_cut = #items < found.total
    local count = is_cut and ("the first %d of %d"):format(#items, found.total) or tostring(found.total)
    server.show_list({
      title = ("%s (%s)"):format(selector, count),
      items = items,
      context = { ifcls_ids = found.ids, ifcls_listed = #items },
    })
    if found.total == 0 then
      server.tell("no object matches", vim.log.levels.WARN)
    elseif is_cut then
      server.tell(("the list has %s objects; :IfcEdit changes all"):format(count), vim.log.levels.WARN)
    end
  end)
end

--- The model and the ids of the objects in the quickfix list, which the user may have filtered.
---@return integer? buffer
---@return integer[] ids
local function listed_objects()
  local list = vim.fn.getqflist({ items = true, context = true })
  local buffer, ids = nil, {}
  for _, item in ipairs(list.items) do
    local id = type(item.user_data) == "table" and item.user_data.ifcls_id
    buffer = buffer or id and item.bufnr or nil
    if id and item.bufnr == buffer then
      ids[#ids + 1] = id
    end
  end
  local is_unfiltered = type(list.context) == "table" and list.context.ifcls_listed == #ids
  return buffer, is_unfiltered and list.context.ifcls_ids or ids
end

--- Splits at the first = outside the quotes of a field's name.
local function field_and_value(text)
  local is_quoted = false
  for position, character in text:gmatch('()(["=])') do
    if character == '"' then
      is_quoted = not is_quoted
    elseif not is_quoted then
      return vim.trim(text:sub(1, position - 1)), vim.trim(text:sub(position + 1))
    end
  end
end

local function change_of(arguments)
  local operation, rest = vim.trim(arguments):match("^(%S*)%s*(.*)$")
  if operation == "delete" then
    return rest == "" and { op = operation } or nil
  elseif operation == "unset" then
    return rest ~= "" and { op = operation, field = rest } or nil
  end
  local field, value = field_and_value(rest)
  return field and vim.list_contains(OPERATIONS, operation) and { op = operation, field = field, value = value } or nil
end

---@param arguments string
function M.edit(arguments)
  local change = change_of(arguments)
  if not change then
    return server.tell(USAGE, vim.log.levels.ERROR)
  end
  local buffer, ids = listed_objects()
  if not buffer then
    return server.tell("the quickfix list has no objects; fill it with :IfcSelect", vim.log.levels.ERROR)
  end
  local references = vim.tbl_map(function(id)
    return ("#%d"):format(id)
  end, ids)
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    selector = table.concat(references, ", "),
    changes = { change },
  }
  server.ask(buffer, "ifcls/editObjects", params, function(outcome, client)
    server.apply(buffer, outcome, client)
  end)
end

---@param start string the word that is being completed
---@param line string
function M.complete_edit(start, line)
  if line:match("^%s*%S+%s+%S+%s") then
    return {}
  end
  return vim.tbl_filter(function(operation)
    return vim.startswith(operation, start)
  end, OPERATIONS)
end

return M
