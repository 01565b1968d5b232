-- nvim -l editors/nvim/install.lua           installs the plugin as a package, with its parser
-- nvim -l editors/nvim/install.lua --here    only builds the parser in this folder, for plugin managers

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local checkout = vim.fs.normalize(vim.fs.joinpath(here, "../.."))
local is_in_place = arg[1] == "--here"
local target = is_in_place and here or vim.fs.joinpath(vim.fn.stdpath("data"), "site/pack/ifcls/start/ifcls")

---@param from string
---@param to string
local function copy(from, to)
  vim.fn.delete(to, "rf")
  for name, kind in vim.fs.dir(from, { depth = 3 }) do
    if kind == "file" then
      vim.fn.mkdir(vim.fs.dirname(vim.fs.joinpath(to, name)), "p")
      assert(vim.uv.fs_copyfile(vim.fs.joinpath(from, name), vim.fs.joinpath(to, name)))
    end
  end
end

---@param compiler string
---@param source string
---@param library string
---@return string[]
local function compile_command(compiler, source, library)
  local parser = vim.fs.joinpath(source, "parser.c")
  if vim.fn.fnamemodify(compiler, ":t:r"):lower() == "cl" then
    return { compiler, "/nologo", "/LD", "/O2", "/utf-8", "/I", source, parser, "/Fe" .. library }
  end
  local command = { compiler, "-shared", "-O2", "-I", source, parser, "-o", library }
  return vim.list_extend(command, vim.fn.has("win32") == 1 and {} or { "-fPIC" })
end

---@return string? problem
local function build_parser()
  local compiler = vim.iter({ vim.env.CC or "cc", "gcc", "clang", "cl" }):find(function(name)
    return vim.fn.executable(name) == 1
  end)
  if not compiler then
    return "no C compiler was found"
  end
  local source, library = vim.fs.joinpath(checkout, "grammar/src"), vim.fs.joinpath(target, "parser/ifc.so")
  vim.fn.mkdir(vim.fs.dirname(library), "p")
  -- A running Neovim has the old file mapped, so that is removed rather than written over.
  vim.fn.delete(library)
  local command = compile_command(compiler, source, library)
  -- cl leaves its by-products in the working folder, and reports on standard output.
  local run = vim.system(command, { cwd = vim.fs.dirname(library) }):wait()
  return run.code ~= 0 and ("%s failed: %s%s"):format(compiler, run.stdout, run.stderr) or nil
end

if not is_in_place then
  for _, folder in ipairs({ "doc", "ftdetect", "ftplugin", "lsp", "lua", "plugin", "syntax" }) do
    copy(vim.fs.joinpath(here, folder), vim.fs.joinpath(target, folder))
  end
end
copy(vim.fs.joinpath(checkout, "queries"), vim.fs.joinpath(target, "queries/ifc"))
vim.cmd.helptags(vim.fn.fnameescape(vim.fs.joinpath(target, "doc")))
local problem = build_parser()

io.write(("Installed in %s\n"):format(target))
io.write("lazy.nvim loads only what it is told to. If you use it, add this entry:\n")
io.write(('  { dir = %q, name = "ifcls", lazy = false },\n'):format(target))
if problem then
  io.write(("The tree-sitter parser was not built: %s. Everything else works without it.\n"):format(problem))
end
if vim.fn.executable("ifcls") == 0 then
  io.write("The server is not on PATH yet: the README says how to install it.\n")
end
