-- Finds out where a wall is, and moves it, in real Neovim.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local user = dofile(vim.fs.joinpath(here, "user.lua"))
local answer, go_to, test, wait, wait_for_text = user.answer, user.go_to, user.test, user.wait, user.wait_for_text
vim.treesitter.start = function() end

user.open("house.ifc", vim.fn.readfile(vim.fs.joinpath(here, "../../../tests/data/building-ifc4.ifc")))
local model = vim.api.nvim_get_current_buf()

local function wait_for_hover(text)
  vim.lsp.buf.hover()
  wait(text, function()
    local window = vim.b.lsp_floating_preview
    local is_open = window and vim.api.nvim_win_is_valid(window)
    local lines = is_open and vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false) or {}
    return table.concat(lines, "\n"):find(text, 1, true) ~= nil
  end)
  vim.api.nvim_win_close(vim.b.lsp_floating_preview, true)
end

test("the tree of a wall leads to its placement, whose hover has the chain", function()
  go_to("\\^#110")
  vim.cmd("IfcShow")
  wait_for_text("#110 IfcWall 'Upper wall'")
  go_to("ObjectPlacement:")
  user.keys("<CR>")
  wait("the record", function()
    return vim.api.nvim_get_current_buf() == model and vim.fn.getline("."):find("IFCLOCALPLACEMENT") ~= nil
  end)
  wait_for_hover("In the world: `(9000, 2000, 3000) mm")
end)

test("Move asks for the position", function()
  go_to("\\^#110")
  local tick = vim.b.changedtick
  answer("Move…", "500", "0", "3000", "0")
  vim.lsp.buf.code_action()
  wait("the edit", function() return vim.b.changedtick > tick end)
  go_to("\\^#110")
  wait_for_hover("(500, 0, 3000) mm")
end)

user.finish()
