-- Runs the tests whose names hold the text of the first argument, or all of them. Each has a fresh copy
-- of the fixtures and a server of its own.
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = here .. '/?.lua;' .. package.path
local editor = require('editor')

vim.opt.runtimepath:prepend(editor.repository .. '/neovim')
vim.cmd('runtime! plugin/tinalens.lua ftdetect/tina-net.lua')

-- Headless, Neovim prints its messages among the results.
_G.print = function() end

local function is_chosen(name)
  return name:find(arg[1] or '', 1, true) ~= nil
end

local failures, total = 0, 0
for _, module in ipairs({ 'editing', 'files', 'results', 'stepping' }) do
  for name, test in vim.iter(vim.spairs(require(module))):filter(is_chosen) do
    editor.reset()
    local passed, failure = xpcall(function()
      test()
      assert(vim.v.errmsg == '', vim.v.errmsg)
    end, debug.traceback)
    io.write(passed and 'ok    ' or 'FAIL  ', name, '\n')
    if not passed then
      io.write(failure, '\nmessages: ', vim.inspect(editor.messages), '\n', editor.screen(), '\n')
      failures = failures + 1
    end
    total = total + 1
  end
end
editor.reset()
io.write(('Neovim %s: %d passed, %d failed\n'):format(tostring(vim.version()), total - failures, failures))
os.exit(failures == 0 and total > 0 and 0 or 1)
