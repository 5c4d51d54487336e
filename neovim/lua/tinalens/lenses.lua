-- Keeps the lenses fresh. Neovim 0.11 asks for them only when told to; later versions follow edits.
local M = {}

local FOLLOWS_EDITS = vim.lsp.codelens.enable ~= nil
local SETTLE_MS = 150
local timer = assert(vim.uv.new_timer())

local function refresh()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'tinalens' })) do
    for buffer in pairs(client.attached_buffers) do
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
end

--- Refreshes every net, since the result on a product's lens depends on two of them.
function M.refresh_soon()
  if not FOLLOWS_EDITS then
    timer:start(SETTLE_MS, 0, vim.schedule_wrap(refresh))
  end
end

--- Neovim 0.12 ignores a refresh while its timer for an edit runs, and keeps the timer when it has run.
local function drop_spent_timers()
  for _, provider in pairs(vim.tbl_get(vim.lsp, '_capability', 'all', 'codelens', 'active') or {}) do
    if provider.timer and provider.timer:is_closing() then
      provider.timer = nil
    end
  end
end

--- The server says that the lenses have changed.
---@type lsp.Handler
function M.on_refresh(failure, params, context)
  if FOLLOWS_EDITS then
    drop_spent_timers()
    return vim.lsp.handlers[context.method](failure, params, context)
  end
  M.refresh_soon()
  return vim.NIL
end

---@param buffer integer
function M.keep_fresh(buffer)
  if FOLLOWS_EDITS then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave', 'BufEnter' }, {
    group = vim.api.nvim_create_augroup('tinalens.lenses.' .. buffer, {}),
    buffer = buffer,
    callback = M.refresh_soon,
  })
  M.refresh_soon()
end

--- The server leaves the buffer.
---@param client vim.lsp.Client
---@param buffer integer
function M.clear(client, buffer)
  if not FOLLOWS_EDITS then
    vim.lsp.codelens.clear(client.id, buffer)
  end
end

return M
