-- Runs the installer as on a machine whose only compiler is `cl`, and loads the plugin from the entry that it prints.

local installer = vim.fs.joinpath(vim.fs.dirname(vim.fs.abspath(arg[0])), "../install.lua")
local folder = vim.fn.tempname()
local compiler, log = vim.fs.joinpath(folder, "cl"), vim.fs.joinpath(folder, "arguments")
vim.fn.mkdir(folder, "p")
vim.fn.writefile({ "#!/bin/sh", ('echo "$@" > %s'):format(vim.fn.shellescape(log)) }, compiler)
vim.fn.setfperm(compiler, "rwx------")

local run = vim.system({ vim.v.progpath, "-l", installer }, { env = { PATH = folder, XDG_DATA_HOME = folder } }):wait()
assert(run.code == 0, run.stderr)
assert(vim.fn.readfile(log)[1]:find("/LD .*parser%.c /Fe.*ifc%.so$"), "cl was not given its own options")
io.write("ok the installer tries cl\n")

-- lazy.nvim drops the package folders, and puts the `dir` of each entry on the runtime path.
local entry = assert(loadstring("return " .. run.stdout:match("%b{}")))()
vim.opt.runtimepath = { entry.dir, vim.env.VIMRUNTIME }
vim.cmd.runtime("plugin/ifcls.lua")
assert(entry.lazy == false and vim.lsp.is_enabled("ifcls") and vim.lsp.config.ifcls.cmd[1] == "ifcls")
io.write("ok the entry for lazy.nvim names the plugin\n")
