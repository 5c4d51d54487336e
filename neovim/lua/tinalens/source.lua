-- The files and buffers of the user.
local M = {}

--- A window of this tab on the net, which is opened if there is none.
---@param uri string
---@return integer window
function M.window(uri)
  local buffer = vim.uri_to_bufnr(uri)
  if vim.api.nvim_get_current_buf() == buffer then
    return vim.api.nvim_get_current_win()
  end
  local window = vim.fn.bufwinid(buffer)
  return window ~= -1 and window or vim.api.nvim_open_win(buffer, false, { split = 'above' })
end

--- The byte at which a position of the server's lies in its line.
---@param buffer integer
---@param position lsp.Position
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@return integer
function M.column(buffer, position, encoding)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ''
  return vim.str_byteindex(line, encoding, position.character, false)
end

local NEVER_OVERWRITTEN = { 'net', 'tpn', 'ndr', 'pnml', 'ltl' }

--- Asks before a file is replaced, under the name that its links lead to. A net is never replaced.
---@param path string
---@return boolean
function M.may_write(path)
  local real = vim.uv.fs_realpath(path)
  if not real then
    return true
  elseif vim.list_contains(NEVER_OVERWRITTEN, vim.fn.fnamemodify(real, ':e'):lower()) then
    vim.notify(('tinalens: %s holds a net or its formulas, and is not overwritten'):format(real), vim.log.levels.ERROR)
    return false
  end
  return vim.fn.confirm(('Overwrite %s?'):format(real), '&Yes\n&No', 2) == 1
end

return M
