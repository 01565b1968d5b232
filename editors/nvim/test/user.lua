-- What a user does in Neovim, for the tests.

local M = { folder = vim.fs.joinpath(vim.fn.tempname(), "my façade") }

vim.fn.mkdir(M.folder, "p")
vim.o.swapfile = false
vim.o.showmode = false

function M.wait(what, condition)
  assert(vim.wait(30000, condition, 10), "timed out waiting for " .. what)
end

function M.keys(text)
  vim.api.nvim_feedkeys(vim.keycode(text), "mtx", false)
end

--- Puts the cursor on the last character of the first match.
function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "e") > 0, "no " .. text)
end

function M.wait_for_text(text)
  M.wait(text, function()
    return table.concat(vim.fn.getline(1, "$"), "\n"):find(text, 1, true) ~= nil
  end)
end

--- Gives these answers to the lists and prompts that follow. A list takes its first entry that holds the answer.
function M.answer(...)
  local answers = { ... }
  vim.ui.select = function(items, options, on_choice)
    local wanted, shown = table.remove(answers, 1), vim.tbl_map(options.format_item or tostring, items)
    assert(options.kind ~= "codeaction" or #items <= 12, table.concat(shown, "\n"))
    for index, text in ipairs(shown) do
      if text:find(wanted, 1, true) then
        return on_choice(items[index], index)
      end
    end
    error(("no %s in %s"):format(wanted, table.concat(shown, "\n")))
  end
  vim.ui.input = function(_, on_answer)
    on_answer(table.remove(answers, 1))
  end
end

local passed = 0
function M.test(name, body)
  body()
  passed = passed + 1
  io.write("ok ", name, "\n")
end

function M.open(name, lines)
  vim.fn.writefile(lines, vim.fs.joinpath(M.folder, name))
  vim.cmd.edit(vim.fn.fnameescape(vim.fs.joinpath(M.folder, name)))
  M.wait("the server", function()
    local client = vim.lsp.get_clients({ bufnr = 0, name = "ifcls" })[1]
    return client and client.initialized
  end)
end

function M.wait_for_errors(expected)
  M.wait("the errors " .. table.concat(expected, ", "), function()
    local errors = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
    return vim.deep_equal(expected, vim.tbl_map(function(found) return found.code end, errors))
  end)
end

function M.finish()
  io.write(("neovim: %d passed, 0 failed\n"):format(passed))
end

return M
