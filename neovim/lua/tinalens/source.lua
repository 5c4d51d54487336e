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

return M
