-- Runs every test, each on a fresh copy of the fixtures and with a server of its own.
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = here .. '/?.lua;' .. package.path
local editor = require('editor')

vim.opt.runtimepath:prepend(editor.repository .. '/neovim')
vim.cmd('runtime! plugin/tinalens.lua ftdetect/tina-net.lua')

-- Headless, Neovim prints its messages among the results.
_G.print = function() end

local failures, total = 0, 0
for _, module in ipairs({ 'editing', 'results' }) do
  for name, test in vim.spairs(require(module)) do
    editor.reset()
    local passed, failure = xpcall(function()
      test()
      assert(vim.v.errmsg == '', vim.v.errmsg)
    end, debug.traceback)
    io.write(passed and 'ok    ' or 'FAIL  ', name, '\n')
    if not passed then
      io.write(failure, '\nmessages: ', vim.inspect(editor.messages), '\n')
      failures = failures + 1
    end
    total = total + 1
  end
end
editor.reset()
io.write(('Neovim: %d of %d tests passed\n'):format(total - failures, total))
os.exit(failures == 0 and total > 0 and 0 or 1)
