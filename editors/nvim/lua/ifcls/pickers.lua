-- The entries of the code action menu that end in "…": a list to choose from, and then the values to give.

local server = require("ifcls.server")

local M = {}

--- Asks each prompt in turn. Nothing is done if the user leaves one.
---@param prompts { prompt: string, value: string, options: string[] }[]
---@param earlier string[] the answers of a try that was refused
---@param on_values fun(values: string[])
local function ask_values(prompts, earlier, on_values)
  local values = {}
  local function ask_next()
    local index = #values + 1
    local prompt = prompts[index]
    if not prompt then
      return on_values(values)
    end
    local function take(value)
      if value then
        values[index] = value
        ask_next()
      end
    end
    if #prompt.options > 0 then
      vim.ui.select(prompt.options, { prompt = prompt.prompt .. ": ", kind = "ifcls.value" }, take)
    else
      vim.ui.input({ prompt = prompt.prompt .. ": ", default = earlier[index] or prompt.value }, take)
    end
  end
  ask_next()
end

local function choose(buffer, choice, earlier)
  ask_values(choice.input and choice.input.prompts or {}, earlier, function(values)
    server.ask(buffer, "ifcls/choose", { data = choice.data, values = values }, function(outcome, client)
      server.apply(buffer, outcome, client)
    end, function()
      if not vim.deep_equal(values, earlier) then
        choose(buffer, choice, values)
      end
    end)
  end)
end

local function described(choice)
  return choice.detail and ("%s  (%s)"):format(choice.label, choice.detail) or choice.label
end

--- Neovim's own list cannot be searched, unlike those that plugins put in its place.
local function has_plain_list()
  return debug.getinfo(vim.ui.select, "S").source:find("vim[/\\]ui") ~= nil
end

--- Lower is better: a whole word, the start of one, or somewhere within.
local function distance(text, word)
  for rank, pattern in ipairs({ "%%f[%%w]%s%%f[%%W]", "%%f[%%w]%s", "%s" }) do
    if text:find(pattern:format(vim.pesc(word))) then
      return rank
    end
  end
  return math.huge
end

--- The choices that hold each of the words in any case, the closest first. Those that are as close keep their order.
local function matching(choices, words)
  local ranked = {}
  for index, choice in ipairs(choices) do
    local text, rank = vim.fn.tolower(described(choice)):gsub("%f[%w]ifc(%w+)", "%0 %1"), 0
    for word in vim.fn.tolower(words):gmatch("%S+") do
      rank = rank + distance(text, word)
    end
    if rank < math.huge then
      table.insert(ranked, { choice = choice, order = rank * #choices + index })
    end
  end
  table.sort(ranked, function(a, b) return a.order < b.order end)
  return vim.tbl_map(function(entry) return entry.choice end, ranked)
end

---@param buffer integer
---@param picker table the argument of the command `ifcls.pick`
function M.pick(buffer, picker)
  server.ask(buffer, "ifcls/choices", picker, function(list)
    if list.isChosen and list.choices[1] then
      return choose(buffer, list.choices[1], {})
    end
    local function show(choices)
      if #choices == 0 then
        return server.tell("there is no such choice", vim.log.levels.WARN)
      end
      vim.ui.select(choices, { prompt = list.title, kind = "ifcls.choice", format_item = described }, function(choice)
        if choice then
          choose(buffer, choice, {})
        end
      end)
    end
    local fits_the_screen = #list.choices <= vim.o.lines - 4
    if fits_the_screen or not has_plain_list() then
      return show(list.choices)
    end
    vim.ui.input({ prompt = ("%s Search %d choices: "):format(list.title, #list.choices) }, function(words)
      if words then
        show(matching(list.choices, words))
      end
    end)
  end)
end

return M
