-- Neovim asks for lenses only when told to.
local M = {}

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
  timer:start(SETTLE_MS, 0, vim.schedule_wrap(refresh))
end

---@param buffer integer
function M.keep_fresh(buffer)
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave', 'BufEnter' }, {
    group = vim.api.nvim_create_augroup('tinalens.lenses.' .. buffer, {}),
    buffer = buffer,
    callback = M.refresh_soon,
  })
  M.refresh_soon()
end

return M
