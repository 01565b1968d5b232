vim.bo.commentstring = "/* %s */"
vim.bo.comments = "s1:/*,mb:*,ex:*/"
vim.opt_local.iskeyword:append("#")
vim.b.undo_ftplugin = "setlocal commentstring< comments< iskeyword< | call v:lua.vim.treesitter.stop()"

require("ifcls.highlight").choose(vim.api.nvim_get_current_buf())
