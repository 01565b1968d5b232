-- Works on one model of a federation in real Neovim.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local user = dofile(vim.fs.joinpath(here, "user.lua"))
local go_to, test, wait = user.go_to, user.test, user.wait
vim.treesitter.start = function() end

local function model(...)
  local header = { "ISO-10303-21;", "HEADER;", "FILE_DESCRIPTION((''),'2;1');" }
  vim.list_extend(header, { "FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');", "FILE_SCHEMA(('IFC4'));" })
  vim.list_extend(header, { "ENDSEC;", "DATA;", ... })
  return vim.list_extend(header, { "ENDSEC;", "END-ISO-10303-21;" })
end

local function plan(revision)
  return ("#1=IFCDOCUMENTINFORMATION('A-101','Plan',$,'a.pdf',$,$,$,'%s',$,$,$,$,$,$,$,$,$);"):format(revision)
end

local function write(name, lines)
  vim.fn.writefile(lines, vim.fs.joinpath(user.folder, name))
end

local function wait_for_disagreement(text)
  wait("the disagreement " .. text, function()
    local found = vim.tbl_filter(function(it) return it.code == "models-disagree" end, vim.diagnostic.get(0))
    return text == "" and #found == 0 or #found == 1 and text ~= "" and found[1].message:find(text, 1, true) ~= nil
  end)
end

local function wait_for_line(file, start)
  wait(start .. " in " .. file, function()
    return vim.fn.expand("%:t") == file and vim.startswith(vim.fn.getline("."), start)
  end)
end

local column = "#2=IFCCOLUMN('2FZwrRsSj6dw5bS8PtA9KE',$,'Corner post',$,$,$,$,$,$);"
write("ifcls.toml", { 'federation = ["*.ifc"]' })
write("a.pdf", {})
write("frame.ifc", model(plan("C"), column))
user.open("house.ifc", model(plan("B"), "#2=IFCDOCUMENTREFERENCE('frame.ifc','2FZwrRsSj6dw5bS8PtA9KE','Post',$,$);"))
local house = vim.api.nvim_get_current_buf()

test("a disagreement follows typing and the disk", function()
  wait_for_disagreement("'B' here, but 'C' in frame.ifc")
  go_to("'B")
  user.keys("rC")
  wait_for_disagreement("")
  write("frame.ifc", model(plan("D"), column))
  wait_for_disagreement("'C' here, but 'D' in frame.ifc")
end)

test("symbols and references reach the unopened model", function()
  local function files_of(ask)
    local files
    ask({ on_list = function(list)
      files = vim.tbl_map(function(item) return vim.fs.basename(item.filename) end, list.items)
    end })
    wait("the list", function() return files ~= nil end)
    table.sort(files)
    return table.concat(files, " ")
  end
  assert(files_of(function(options) vim.lsp.buf.workspace_symbol("Corner", options) end) == "frame.ifc")
  go_to("\\^#1")
  assert(files_of(function(options) vim.lsp.buf.references(nil, options) end) == "frame.ifc house.ifc")
end)

-- Neovim itself does not send this request. File explorers do it as here.
test("a renamed file is followed in both models", function()
  local client = vim.lsp.get_clients({ name = "ifcls" })[1]
  local function uri(name) return vim.uri_from_fname(vim.fs.joinpath(user.folder, name)) end
  local files = { { oldUri = uri("a.pdf"), newUri = uri("b.pdf") } }
  local edit = client:request_sync("workspace/willRenameFiles", { files = files }, 30000).result
  vim.lsp.util.apply_workspace_edit(edit, client.offset_encoding)
  for _, buffer in ipairs({ house, vim.uri_to_bufnr(uri("frame.ifc")) }) do
    assert(vim.api.nvim_buf_get_lines(buffer, 7, 8, true)[1]:find("'b.pdf'", 1, true))
  end
end)

test("a location leads to the other model, and an entity to its declaration and types", function()
  go_to("frame.i")
  vim.lsp.buf.definition()
  wait_for_line("frame.ifc", "#2=IFCCOLUMN")
  wait("the server", function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
  go_to("IFCCOL")
  vim.lsp.buf.definition()
  wait_for_line("IFC4.exp", "ENTITY IfcColumn ")
  vim.fn.search("IfcColumnTypeEnum")
  vim.lsp.buf.definition()
  wait_for_line("IFC4.exp", "TYPE IfcColumnTypeEnum")
end)

user.finish()
