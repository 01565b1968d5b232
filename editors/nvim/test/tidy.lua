-- Formats and refactors in real Neovim.

local user = dofile(vim.fs.joinpath(vim.fs.dirname(vim.fs.abspath(arg[0])), "user.lua"))
local answer, go_to, test, wait, wait_for_text = user.answer, user.go_to, user.test, user.wait, user.wait_for_text

user.open("messy.ifc", {
  "ISO-10303-21;", "HEADER;", "FILE_DESCRIPTION((''),'2;1');",
  "FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');",
  "FILE_SCHEMA(('IFC4'));", "ENDSEC;", "DATA;",
  "#1 = IfcProject( '0000000000000000000001',$,'Façade',$,$,$,$,$,$ ); /* top */",
  "#2 = IFCMATERIAL('Oak',$,$); #3=IFCMATERIAL('Oak',$,$);",
  "#4=IFCMATERIALLIST((#2,#3));",
  "#5=IFCCARTESIANPOINT((0.,0.));", "#6=IFCAXIS2PLACEMENT2D(#5,$);", "#7=IFCAXIS2PLACEMENT2D(#5,$);",
  "ENDSEC;", "END-ISO-10303-21;",
})

local function act(at, entry, expected)
  go_to(at)
  answer(entry)
  vim.lsp.buf.code_action()
  wait_for_text(expected)
end

test("a range is formatted, and then the file", function()
  vim.lsp.buf.format({ range = { start = { 8, 0 }, ["end"] = { 8, 5 } } })
  wait_for_text("#1=IFCPROJECT('0000000000000000000001',$,'Façade',$,$,$,$,$,$); /* top */\n#2 = ")
  vim.lsp.buf.format()
  wait_for_text("#2=IFCMATERIAL('Oak',$,$);\n#3=")
end)

test("a record is spread and joined", function()
  act("#2=", "Spread over lines", "#2=IFCMATERIAL(\n  'Oak',\n  $,\n  $\n);")
  act("#2=", "Join into one line", "#2=IFCMATERIAL('Oak',$,$);")
end)

test("a name is renamed everywhere, and a twin takes its place", function()
  go_to("'Oa")
  vim.lsp.buf.rename("Ash")
  wait_for_text("#3=IFCMATERIAL('Ash'")
  act("#3=", "which says the same", "#2=IFCMATERIAL('Ash',$,$);\n#4=IFCMATERIALLIST((#2,#2));")
end)

test("a reference gets its own copy, and unused records fade and go", function()
  act("#7=IFCAXIS2PLACEMENT2D(#5", "Give its own copy", "#7=IFCAXIS2PLACEMENT2D(#8,$);")
  wait("the faded point", function()
    local found = vim.diagnostic.get(0, { lnum = vim.fn.search("^#8=", "nw") - 1 })[1]
    return found and found._tags.unnecessary
  end)
  act("#7=", "Remove all unused", "#4=IFCMATERIALLIST((#2,#2));\nENDSEC;")
end)

user.finish()
