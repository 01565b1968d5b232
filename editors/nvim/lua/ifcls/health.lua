local M = {}

local function check_server()
  local command = vim.lsp.config.ifcls.cmd
  local program = type(command) == "table" and command[1] or "ifcls"
  if vim.fn.executable(program) == 0 then
    return vim.health.error(("The server `%s` was not found"):format(program), {
      "Put the folder of the unpacked archive on PATH, or ~/.cargo/bin after `cargo install`.",
      "Or name the program: see :help ifcls-settings",
    })
  end
  local run = vim.system({ program, "--version" }, { text = true }):wait(5000)
  if run.code ~= 0 then
    return vim.health.error(("`%s --version` failed: %s"):format(program, run.stderr))
  end
  vim.health.ok(("%s at %s"):format(vim.trim(run.stdout), vim.fn.exepath(program)))
end

function M.check()
  vim.health.start("ifcls")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed")
  end
  check_server()
  if require("ifcls.highlight").has_parser() and vim.treesitter.query.get("ifc", "highlights") then
    vim.health.ok("The tree-sitter parser and its queries load")
  else
    vim.health.warn("No tree-sitter parser, so the syntax file does the highlighting", "See :help ifcls-install")
  end
end

return M
