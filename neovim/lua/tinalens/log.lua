-- The server's log, for a bug report.
local scratch = require('tinalens.scratch')
local server = require('tinalens.server')

local M = {}

M.LEVELS = { 'debug', 'info', 'off' }

--- Sets how much the server writes, until it stops.
---@param client vim.lsp.Client
---@param level string
function M.set_level(client, level)
  if not vim.list_contains(M.LEVELS, level) then
    return server.tell(('%s is not one of %s'):format(level, table.concat(M.LEVELS, ', ')), vim.log.levels.ERROR)
  end
  client.settings = vim.tbl_deep_extend('force', client.settings, { tinalens = { log = level } })
  client:notify('workspace/didChangeConfiguration', { settings = client.settings })
  server.tell('the log is set to ' .. level)
end

---@param client vim.lsp.Client
---@param uri string
function M.show(client, uri)
  server.request(client, 'tinalens/log', vim.empty_dict(), function(log)
    local is_off = (vim.tbl_get(client.settings, 'tinalens', 'log') or vim.env.TINALENS_LOG or 'off') == 'off'
    local title = is_off and 'The log is off: turn it on with :Tinalens log debug' or 'Log'
    scratch.show({ kind = 'log', uri = uri, lines = vim.list_extend({ title }, log.lines) })
  end)
end

return M
