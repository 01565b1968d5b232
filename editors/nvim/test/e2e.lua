-- Drives the installed plugin in real Neovim. editors/test starts it, with "parser" or "no-parser" as its argument.

local user = dofile(vim.fs.joinpath(vim.fs.dirname(vim.fs.abspath(arg[0])), "user.lua"))
local answer, go_to, keys, wait, wait_for_text = user.answer, user.go_to, user.keys, user.wait, user.wait_for_text
local test, open, wait_for_errors = user.test, user.open, user.wait_for_errors
local has_parser = arg[1] == "parser"
local fixtures = vim.fs.joinpath(vim.fs.dirname(vim.fs.abspath(arg[0])), "../../fixtures")
vim.cmd("syntax on")

-- conda-forge builds Neovim without its own parsers, which hovers and help pages insist on.
local start_highlighting = vim.treesitter.start
vim.treesitter.start = function(buffer, language)
  if vim.bo[buffer or 0].filetype ~= "markdown" then
    start_highlighting(buffer, language)
  end
end

local function follow(text, line)
  go_to(text)
  vim.lsp.buf.definition()
  wait("the jump to line " .. line, function() return vim.fn.line(".") == line end)
end

test("a path with spaces and accents opens as IFC", function()
  open("plan é.IFC", vim.fn.readfile(fixtures .. "/ifc4.ifc"))
  assert(vim.bo.filetype == "ifc" and vim.bo.commentstring == "/* %s */")
end)

test("a missing Identification, a bad date and a wrong type are shown", function()
  wait_for_errors({ "missing-required", "invalid-date", "wrong-type" })
  assert(vim.diagnostic.get(0)[1].message:find("Identification"))
end)

test("highlighting", function()
  if has_parser then
    vim.treesitter.get_parser():parse()
    assert(vim.treesitter.get_captures_at_pos(0, 7, 4)[1].capture == "type")
    for _, name in ipairs({ "folds", "locals", "textobjects" }) do
      assert(vim.treesitter.query.get("ifc", name), name)
    end
  else
    assert(vim.fn.synIDattr(vim.fn.synID(8, 5, 0), "name") == "ifcEntity")
  end
end)

test("typing the correction clears a finding", function()
  go_to("INFORMATION($")
  keys("s'A-1'<Esc>")
  wait_for_errors({ "invalid-date", "wrong-type" })
end)

test("hover shows the document", function()
  go_to("(#1),#2")
  keys("K")
  wait("the hover", function() return vim.b.lsp_floating_preview ~= nil end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview), 0, -1, true)
  assert(vim.list_contains(lines, "- Name: `Floor plan`"), table.concat(lines, "\n"))
  vim.cmd.fclose()
end)

test("the definition follows RelatingDocument", function()
  follow("(#1),#2", 9)
end)

test("completion inserts a reference", function()
  go_to("(#1),#3")
  vim.keymap.set("i", "<F5>", function()
    wait("the menu", function() return vim.fn.pumvisible() == 1 end)
  end)
  keys("s<C-x><C-o><F5><C-y><Esc>")
  wait_for_text("6c',$,$,$,(#1),#2);")
  wait_for_errors({ "invalid-date" })
end)

test("a name in any spelling writes its own entity, and signature help opens", function()
  vim.o.completeopt = "menuone,noinsert"
  local lines = vim.fn.getline(1, "$")
  vim.keymap.set("i", "<F6>", function()
    wait("signature help", function()
      local window = vim.b.lsp_floating_preview
      return window ~= nil and vim.api.nvim_win_is_valid(window)
    end)
  end)
  local names = { IfcWall = "WALL", IfcDoor = "DOOR", ifcmat = "MATERIAL", IFCSLAB = "SLAB", beam = "BEAM" }
  for typed, keyword in pairs(names) do
    go_to("\\^#1=")
    keys(("O%s<C-x><C-o><F5><C-y><F6><Esc>"):format(typed))
    keys("<Esc>")
    assert(vim.api.nvim_get_current_line():find("^#%d+=IFC" .. keyword .. "%("), vim.api.nvim_get_current_line())
    vim.snippet.stop()
    vim.cmd.fclose()
    vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
  end
  go_to("\\^#1=")
  keys("O#90=IFCPROPERTYSINGLEVALUE('A',$,label<C-x><C-o><F5><C-y><Esc>")
  keys("<Esc>")
  wait_for_text("'A',$,IFCLABEL('text')")
  vim.snippet.stop()
  vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
  vim.cmd("set completeopt&")
  wait_for_errors({ "invalid-date" })
end)

test("a quick fix mends the date", function()
  go_to("31.01")
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
  wait_for_text("'2026-01-31'")
  wait_for_errors({})
end)

test("a rename works after non-ASCII text", function()
  go_to("'S1',$,$,#2")
  vim.lsp.buf.rename("#20")
  wait_for_text("🏗 */ #6=IFCDOCUMENTREFERENCE($,'S1',$,$,#20);")
  wait_for_text("#20=IFCDOCUMENTINFORMATION")
end)

test("an object's hover shows its properties, and an action moves it", function()
  open("house.ifc", vim.fn.readfile(vim.fs.joinpath(fixtures, "../../tests/data/building-ifc4.ifc")))
  go_to("\\^#110")
  keys("K")
  wait("the hover", function() return vim.b.lsp_floating_preview ~= nil end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview), 0, -1, true)
  local hover = table.concat(lines, "\n")
  assert(hover:find("#24 `Upper floor`", 1, true) and hover:find("`IsExternal` = `true`", 1, true), hover)
  vim.cmd.fclose()
  answer("Move to storey…", "Ground floor")
  vim.lsp.buf.code_action()
  wait_for_text("#116,#110),#23);")
  wait_for_errors({})
  vim.cmd.write()
end)

test("the definition follows ReferenceToDocument", function()
  open("old.ifc", vim.fn.readfile(fixtures .. "/ifc2x3.ifc"))
  follow("\\^#2", 8)
end)

test("a rename finds its line after lines of mixed ends are joined", function()
  local lines = vim.fn.readfile(fixtures .. "/ifc2x3.ifc")
  lines[2] = lines[2] .. "\r"
  open("mixed.ifc", lines)
  keys("2GJ")
  local expected = table.concat(vim.fn.getline(1, "$"), "\n"):gsub("#2%f[%D]", "#20")
  go_to("\\^#2")
  vim.lsp.buf.rename("#20")
  wait_for_text(expected)
  vim.bo.modified = false
end)

test("a large file gets no tree-sitter highlighting", function()
  open("large.ifc", vim.fn["repeat"]({ "/* " .. ("x"):rep(100) .. " */" }, 12000))
  assert(not vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()] and vim.b.current_syntax == "ifc")
end)

test("health and help", function()
  vim.cmd("silent checkhealth ifcls")
  wait_for_text(has_parser and "parser and its queries load" or "No tree-sitter parser")
  wait_for_text("OK ifcls 0.")
  vim.cmd("noautocmd help ifcls-settings")
end)

user.finish()
