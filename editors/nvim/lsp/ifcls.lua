---@type vim.lsp.Config
return {
  cmd = { "ifcls", "server" },
  filetypes = { "ifc" },
  root_markers = { "ifcls.toml", ".git" },
  capabilities = {
    experimental = {
      pickers = true,
      hoverWithoutLinks = true,
      linesEndAtLineFeeds = true,
      signatureCommand = "ifcls.showSignature",
    },
  },
  commands = {
    -- By then the snippet has put the cursor on its first value.
    ["ifcls.showSignature"] = vim.schedule_wrap(function()
      vim.lsp.buf.signature_help({ focusable = false, silent = true })
    end),
    ["ifcls.pick"] = function(command, context)
      require("ifcls.pickers").pick(context.bufnr, command.arguments[1])
    end,
  },
  -- The server finds each model's settings itself, and a second one would repeat the findings on a shared IDS file.
  reuse_client = function(client, config)
    return client.name == config.name and not client:is_stopped()
  end,
}
