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

---@return string? problem
local function build_parser()
  local compiler = vim.iter({ vim.env.CC or "cc", "gcc", "clang" }):find(function(name)
    return vim.fn.executable(name) == 1
  end)
  if not compiler then
    return "no C compiler was found"
  end
  local source, library = vim.fs.joinpath(checkout, "grammar/src"), vim.fs.joinpath(target, "parser/ifc.so")
  vim.fn.mkdir(vim.fs.dirname(library), "p")
  -- A running Neovim has the old file mapped, so that is removed rather than written over.
  vim.fn.delete(library)
  local command = { compiler, "-shared", "-O2", "-I", source, vim.fs.joinpath(source, "parser.c"), "-o", library }
  local run = vim.system(vim.list_extend(command, vim.fn.has("win32") == 1 and {} or { "-fPIC" })):wait()
  return run.code ~= 0 and ("%s failed: %s"):format(compiler, run.stderr) or nil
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
if problem then
  io.write(("The tree-sitter parser was not built: %s. Everything else works without it.\n"):format(problem))
end
if vim.fn.executable("ifcls") == 0 then
  io.write("The server is not on PATH yet: run `cargo install --path . --locked` in the checkout.\n")
end
