vim.bo.commentstring = '# %s'
vim.bo.comments = ':#@,:#'
-- Interval brackets do not pair: ]2,5[
vim.bo.matchpairs = '(:),{:}'
vim.opt_local.iskeyword:append("'")
vim.b.undo_ftplugin = 'setlocal commentstring< comments< matchpairs< iskeyword<'

if vim.fn.has('nvim-0.11') == 0 then
  return
end

-- Neovim only writes to its log when a server is missing.
local problem = require('tinalens.server').missing_program()
if problem then
  vim.notify_once('tinalens: ' .. problem, vim.log.levels.WARN)
end
