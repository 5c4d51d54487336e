local extension = { net = 'tina-net', tpn = 'tina-net', ndr = 'tina-ndr', ltl = 'tina-ltl', pnml = 'xml' }

-- Neovim compares an ending case by case, and files from Windows may be named `UP.NET`.
local pattern = {}
for ending, filetype in pairs(extension) do
  local in_any_case = ending:gsub('%a', function(letter)
    return '[' .. letter .. letter:upper() .. ']'
  end)
  pattern['.*%.' .. in_any_case] = { filetype, { priority = -1 } }
end

vim.filetype.add({ extension = extension, pattern = pattern })
