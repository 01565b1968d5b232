-- Writes a small house in each release as a user would, from an empty file and without typing a whole record.
-- editors/test starts it with the folder for the files as its argument, and then has house.py mesh them.

local user = dofile(vim.fs.joinpath(vim.fs.dirname(vim.fs.abspath(arg[0])), "user.lua"))
local answer, go_to, keys, wait, wait_for_text = user.answer, user.go_to, user.keys, user.wait, user.wait_for_text
local folder = arg[1]
vim.fn.writefile({ 'profile = "buildingsmart"' }, vim.fs.joinpath(folder, "ifcls.toml"))

local function start_file(release)
  vim.cmd.edit(vim.fn.fnameescape(vim.fs.joinpath(folder, release .. ".ifc")))
  wait("completion", function()
    return #vim.api.nvim_get_autocmds({ event = "CompleteDone", buffer = 0 }) > 0
  end)
  vim.keymap.set("i", "<F5>", function()
    wait("the menu", function() return vim.fn.pumvisible() == 1 end)
    for index, item in ipairs(vim.fn.complete_info().items) do
      if vim.endswith(item.abbr, " " .. release) then
        vim.api.nvim_select_popupmenu_item(index - 1, true, false, {})
      end
    end
  end)
  keys("i<C-x><C-o><F5><C-y><Esc>")
  wait_for_text("END-ISO-10303-21;")
  wait_for_text(("FILE_SCHEMA(('%s'));"):format(release))
  keys("<Esc>")
  vim.snippet.stop()
end

--- Takes an entry of the menu on the object with this name, and gives the answers that it asks for.
local function choose(name, entry, ...)
  go_to(("'%s'"):format(name))
  local count = vim.fn.line("$")
  answer(entry, ...)
  vim.lsp.buf.code_action()
  wait(entry .. " on " .. name, function() return vim.fn.line("$") > count end)
end

--- Takes an entry that adds records, and waits until the cursor is in the first of them.
local function act(name, entry)
  local end_of_data = vim.fn.search("^ENDSEC;\\nEND-ISO", "nw")
  choose(name, entry)
  wait("the cursor", function()
    return vim.fn.line(".") > end_of_data and vim.startswith(vim.fn.getline(vim.fn.line(".") - 1), "/*")
  end)
end

--- Types over the number or text at the cursor.
local function overwrite(end_mark, text)
  keys(("ct%s%s<Esc>"):format(end_mark, text))
end

local function write_house(release)
  start_file(release)
  act("New project", "Add a georeference")
  overwrite("'", "EPSG:25832")
  go_to("500000")
  keys("r1")
  act("Building", "Add a storey")
  act("Ground floor", "Add a slab")
  for _ = 1, 4 do
    act("Ground floor", "Add a wall")
  end
  act("Ground floor", "Add a space")
  act("Storey 2", "Add a slab")

  act("Wall 1", "Add a door")
  assert(vim.api.nvim_get_current_line():find("middle of its sill", 1, true))
  overwrite(",", "-1.5")
  act("Wall 3", "Add a window")
  choose("Door 1", "Set property…", "Pset_DoorCommon.FireRating", "EI30")
  wait("no diagnostics", function() return #vim.diagnostic.get(0) == 0 end)
  choose("Door 1", "Attach…", "a new document", "A-1", "Door schedule")
  vim.cmd("silent write")

  local command = { "ifcls", "check", "--format", "json", vim.api.nvim_buf_get_name(0) }
  local check = vim.system(command, { text = true }):wait()
  assert(check.code == 0, check.stdout .. check.stderr)
  assert(#vim.json.decode(check.stdout) == 0, check.stdout)
  io.write("ok a house in ", release, "\n")
end

for _, release in ipairs({ "IFC4", "IFC4X3_ADD2", "IFC2X3" }) do
  write_house(release)
end
