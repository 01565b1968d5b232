-- Drives the pickers, the commands and the settings files in real Neovim. editors/test starts it.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local user = dofile(vim.fs.joinpath(here, "user.lua"))
local test, wait, open, keys, go_to = user.test, user.wait, user.open, user.keys, user.go_to
local wait_for_text, wait_for_errors, answer = user.wait_for_text, user.wait_for_errors, user.answer

local building = vim.fn.readfile(vim.fs.joinpath(here, "../../../tests/data/building-ifc4.ifc"))
local doors_ids = vim.fn.readfile(vim.fs.joinpath(here, "../../../examples/fire-doors.ids"))

local function undo()
  vim.cmd("silent undo")
end

local notices = {}
vim.notify = function(message)
  notices[#notices + 1] = message
end

--- The next notice that holds this text.
local function wait_for_notice(text)
  local found
  wait("the notice " .. text, function()
    found = vim.iter(notices):find(function(notice) return notice:find(text, 1, true) end)
    return found ~= nil
  end)
  notices = {}
  return found
end

local function wait_for_list(title)
  wait("the list " .. title, function() return vim.startswith(vim.fn.getqflist({ title = true }).title, title) end)
  return vim.fn.getqflist()
end

local function lines_with(buffer, text)
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
  return #vim.tbl_filter(function(line) return line:find(text, 1, true) end, lines)
end

test("completion writes a whole new file", function()
  open("new.ifc", {})
  vim.keymap.set("i", "<F5>", function()
    wait("the menu", function() return vim.fn.pumvisible() == 1 end)
  end)
  vim.wait(0)
  keys("iISO<C-x><C-o><F5><C-y><Esc>")
  wait_for_text("END-ISO-10303-21;")
  assert(vim.fn.getline(1) == "ISO-10303-21;" and vim.fn.getline(2) == "HEADER;", vim.fn.getline(1))
  assert(lines_with(0, "=IFCBUILDINGSTOREY(") == 1 and lines_with(0, "\\$") == 0)
  vim.cmd("silent write")
  assert(vim.system({ "ifcls", "check", vim.fn.expand("%:p") }):wait().code == 0)
end)

test("a picker asks for a property's value, and again if it does not fit", function()
  open("house.ifc", building)
  go_to("=IFCDOOR")
  answer("Set property…", "ThermalTransmittance", "warm", "1.25")
  keys("gra")
  wait_for_notice("warm")
  wait_for_text("IFCTHERMALTRANSMITTANCEMEASURE(1.25)")
  undo()
  assert(vim.deep_equal(vim.fn.getline(1, "$"), building))
end)

test("the cursor goes to a new document", function()
  go_to("=IFCDOOR")
  answer("Attach…", "a new document", "Z-9", "Plan")
  keys("gra")
  wait("the cursor", function() return vim.startswith(vim.fn.getline("."):sub(vim.fn.col(".")), "Z-9','Plan'") end)
  undo()
end)

test("the cursor goes to new records without pickers too", function()
  local client = vim.lsp.get_clients({ name = "ifcls" })[1]
  local flat = vim.tbl_extend("force", client.config, { name = "flat", capabilities = {} })
  local flat_id = vim.lsp.start(flat, { reuse_client = function() return false end })
  wait("the second server", function() return vim.lsp.get_client_by_id(flat_id).initialized end)
  go_to("=IFCDOOR")
  vim.lsp.buf.code_action({ apply = true, filter = function(it) return it.title == "Attach a new library" end })
  wait("the cursor", function() return vim.startswith(vim.fn.getline("."):sub(vim.fn.col(".")), "New library'") end)
  vim.lsp.stop_client(flat_id)
  wait("its end", function() return #vim.lsp.get_clients({ name = "flat" }) == 0 end)
  undo()
end)

test("Neovim's own list is searched first where it would not fit the screen", function()
  package.loaded["vim.ui"] = nil
  vim.ui = require("vim.ui")
  local typed, listed = { "door acoustic", "Rw 32" }, {}
  vim.ui.input = function(_, on_answer) on_answer(table.remove(typed, 1)) end
  vim.fn.inputlist = function(lines)
    listed = lines
    return 1
  end
  go_to("=IFCDOOR")
  vim.lsp.buf.code_action({ apply = true, filter = function(it) return it.title == "Set property…" end })
  wait_for_text("'AcousticRating',$,IFCLABEL('Rw 32')")
  assert(#listed < 5 and listed[2]:find("Pset_DoorCommon.AcousticRating", 1, true), vim.inspect(listed))
  undo()
end)

test("a mistake in a selector is shown where it stands", function()
  vim.cmd('IfcSelect Name="é" + IfcWal')
  local lines = vim.split(wait_for_notice("IfcWall"), "\n")
  assert(lines[2] == 'Name="é" + IfcWal' and lines[3] == "           ^^^^^^", vim.inspect(lines))
end)

test("a selection leads to its records, and is edited as one step", function()
  local model = vim.api.nvim_get_current_buf()
  local walls = lines_with(model, "=IFCWALL(")
  vim.cmd("IfcSelect IfcWall")
  assert(#wait_for_list("IfcWall") == walls and walls > 1 and vim.bo.buftype == "quickfix")
  vim.cmd("IfcEdit set Description=Oak, a=b")
  wait_for_notice(("Changed %d objects"):format(walls))
  assert(lines_with(model, "'Oak, a=b'") == walls)
  vim.cmd("silent cc 2")
  assert(vim.api.nvim_get_current_buf() == model and vim.fn.getline("."):find("=IFCWALL(", 1, true))
  undo()
  assert(vim.deep_equal(vim.fn.getline(1, "$"), building))
end)

test("a filtered list edits only what is left in it", function()
  vim.cmd("packadd cfilter")
  vim.cmd(("Cfilter /^%s /"):format(vim.fn.getqflist()[1].text:match("^#%d+")))
  vim.cmd("IfcEdit set type=tall")
  wait_for_notice("tall")
  vim.cmd("IfcEdit set Description=Ash")
  wait_for_notice("Changed 1 object")
  assert(lines_with(0, ",'Ash',") == 1)
  undo()
  vim.cmd("cclose")
end)

test("changes since HEAD lead to their records", function()
  vim.cmd("IfcChanges")
  wait_for_notice("HEAD")
  for _, arguments in ipairs({ { "init" }, { "add", "house.ifc" }, { "commit", "-m", "First" } }) do
    local git = { "git", "-c", "user.name=Test", "-c", "user.email=test@example.org", unpack(arguments) }
    assert(vim.system(git, { cwd = user.folder }):wait().code == 0)
  end
  vim.cmd("silent %s/'Upper floor'/'Attic'/")
  vim.cmd("IfcChanges")
  local list = wait_for_list("Changes since HEAD")
  assert(#list == 1 and list[1].text == "Storey Attic: Name Upper floor → Attic", vim.inspect(list))
  vim.cmd("silent cc 1")
  assert(vim.fn.getline("."):find("'Attic'", 1, true))
  undo()
  vim.cmd("cclose")
end)

test("faults of the settings show on them and on the model until they are mended", function()
  local model = vim.api.nvim_get_current_buf()
  open("ifcls.toml", { 'profil = "default"' })
  wait_for_errors({ "unusable-settings" })
  wait("the model's problem", function() return #vim.diagnostic.get(model, { lnum = 0 }) == 1 end)
  keys("gg0eae<Esc>")
  wait_for_errors({})
  vim.cmd("silent write")
  wait("the model's recovery", function() return #vim.diagnostic.get(model, { lnum = 0 }) == 0 end)
  assert(#vim.lsp.get_clients({ name = "ifcls" }) == 1)
end)

test("a mistake in an IDS file is shown and fixed", function()
  open("doors.ids", vim.tbl_map(function(line) return (line:gsub("IFCDOOR", "IFCDOR")) end, doors_ids))
  wait("the warning", function() return #vim.diagnostic.get(0) == 1 end)
  go_to("IFCDO")
  vim.lsp.buf.code_action({ apply = true })
  wait_for_text(">IFCDOOR<")
  wait("its end", function() return #vim.diagnostic.get(0) == 0 end)
end)

user.finish()
