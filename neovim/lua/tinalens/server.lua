-- Talking to the server. The protocol is in docs/server.md.
local M = {}

---@class tinalens.Fired
---@field name string
---@field location? lsp.Location

---@alias tinalens.Marking { place: string, tokens: integer }[]

---@return string? program nil if the user starts the server with a function
function M.program()
  local command = vim.lsp.config.tinalens.cmd
  return type(command) == 'table' and command[1] or nil
end

---@return string? advice nil if the server can be started
function M.missing_program()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    return ('%s is not on PATH. Install it with `cargo install --path server` in the tinalens source tree.'):format(
      program
    )
  end
end

---@param message string
---@param level? integer one of `vim.log.levels`
function M.tell(message, level)
  vim.notify('tinalens: ' .. message, level)
end

--- The plugin and the server are installed apart, and the plugin needs a server as new as itself.
---@param client vim.lsp.Client
function M.warn_if_old(client)
  local commands = vim.tbl_get(client.server_capabilities, 'executeCommandProvider', 'commands') or {}
  if not vim.list_contains(commands, 'tinalens.monitor') then
    local advice = 'Install it again with `cargo install --path server`.'
    vim.notify_once('tinalens: the server is older than the plugin. ' .. advice, vim.log.levels.WARN)
  end
end

--- From 0.12 on, Neovim decodes a null as `vim.NIL`, which counts as true.
---@param value any
---@return any
local function without_nulls(value)
  if type(value) == 'table' then
    for key, field in pairs(value) do
      value[key] = without_nulls(field)
    end
  elseif value == vim.NIL then
    return nil
  end
  return value
end

--- Passes on the failure or the result, in which a null is nil.
---@param client vim.lsp.Client
---@param method string
---@param params table
---@param on_answer fun(failure: { code?: integer, message: string }?, result: any)
function M.call(client, method, params, on_answer)
  local sent = client:request(method, params, function(failure, result)
    on_answer(failure, without_nulls(result))
  end)
  if not sent then
    on_answer({ message = 'the server is not running' })
  end
end

--- Passes the result on, or tells the user why there is none, unless their own edit is why.
---@param client vim.lsp.Client
---@param method string
---@param params table
---@param on_result? fun(result: any)
function M.request(client, method, params, on_result)
  M.call(client, method, params, function(failure, result)
    if failure and failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      return
    elseif failure then
      M.tell(failure.message, vim.log.levels.ERROR)
    elseif on_result then
      on_result(result)
    end
  end)
end

return M
