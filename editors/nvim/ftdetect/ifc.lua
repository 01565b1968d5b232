vim.filetype.add({ pattern = { [".*%.[iI][fF][cC]"] = "ifc" } })
