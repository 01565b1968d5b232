if vim.fn.has("nvim-0.11") == 0 then
  return
end

local group = vim.api.nvim_create_augroup("ifcls", {})

if vim.g.ifcls_enable ~= false then
  vim.lsp.enable("ifcls")

  -- These have the file types of other languages, so they are told by name.
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
    group = group,
    pattern = { "*.[iI][dD][sS]", "ifcls.toml" },
    callback = function(event)
      local config = vim.deepcopy(vim.lsp.config.ifcls)
      if type(config.cmd) ~= "table" or vim.fn.executable(config.cmd[1]) == 1 then
        vim.lsp.start(config, { bufnr = event.buf, reuse_client = config.reuse_client })
      end
    end,
  })
  -- Other languages have this ending too, so such a file does not start the server.
  vim.api.nvim_create_autocmd("BufReadPost", {
    group = group,
    pattern = "*.[eE][xX][pP]",
    callback = function(event)
      for _, client in ipairs(vim.lsp.get_clients({ name = "ifcls" })) do
        vim.lsp.buf_attach_client(event.buf, client.id)
      end
    end,
  })
end

-- Without this, CTRL-X CTRL-O inserts only the first word of a template. It waits so that a user's own call, with
-- its options, comes first.
vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = vim.schedule_wrap(function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "ifcls" and client.attached_buffers[event.buf] then
      vim.lsp.completion.enable(true, client.id, event.buf)
    end
  end),
})

vim.api.nvim_create_user_command("IfcSelect", function(command)
  require("ifcls.objects").select(command.args)
end, { nargs = "+", desc = "List the objects of a selector in the quickfix list" })

vim.api.nvim_create_user_command("IfcEdit", function(command)
  require("ifcls.objects").edit(command.args)
end, {
  nargs = "+",
  complete = function(start, line)
    return require("ifcls.objects").complete_edit(start, line)
  end,
  desc = "Change the objects in the quickfix list",
})

vim.api.nvim_create_user_command("IfcChanges", function(command)
  require("ifcls.changes").list(command.args)
end, { nargs = "?", complete = "file", desc = "List what has changed in the building in the quickfix list" })

vim.api.nvim_create_user_command("IfcShow", function()
  require("ifcls.tree").open()
end, { desc = "Show the record at the cursor as a tree" })
