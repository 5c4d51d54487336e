-- Buffers with no name. Neovim gives them all one URI, and cannot find its way back from it: whatever
-- a server says of that URI would go to a new buffer. So the server follows one of them at a time.
local M = {}

local URI = 'file://'

---@type integer?
local served
local uri_to_bufnr = vim.uri_to_bufnr

---@param buffer integer?
---@return boolean
local function is_unnamed(buffer)
  return buffer ~= nil and vim.api.nvim_buf_is_valid(buffer) and vim.api.nvim_buf_get_name(buffer) == ''
end

--- Neovim applies quick fixes and renamings through `vim.uri_to_bufnr`, and has no hook for a client.
---@param uri string
---@return integer buffer
local function buffer_of(uri)
  return uri == URI and is_unnamed(served) and served or uri_to_bufnr(uri)
end

--- If the buffer has no name, makes it the one that the URI means, now and whenever it is entered.
---@param buffer integer
function M.claim(buffer)
  if not is_unnamed(buffer) or served == buffer then
    return
  end
  local clients = is_unnamed(served) and vim.lsp.get_clients({ name = 'tinalens', bufnr = served }) or {}
  for _, client in ipairs(clients) do
    vim.lsp.buf_detach_client(assert(served), client.id)
  end
  served = buffer
  vim.uri_to_bufnr = buffer_of
  for _, client in ipairs(clients) do
    vim.lsp.buf_attach_client(buffer, client.id)
  end
  vim.api.nvim_create_autocmd('BufEnter', {
    group = vim.api.nvim_create_augroup('tinalens.unnamed.' .. buffer, {}),
    buffer = buffer,
    callback = function()
      M.claim(buffer)
    end,
  })
end

--- Whether the URI is that of an unnamed buffer which has since been closed or named.
---@param uri string
---@return boolean
function M.is_gone(uri)
  return uri == URI and not is_unnamed(served)
end

---@type lsp.Handler
function M.publish_diagnostics(failure, params, context)
  if params.uri ~= URI then
    return vim.lsp.handlers[context.method](failure, params, context)
  end
  local client = vim.lsp.get_client_by_id(context.client_id)
  if not client or M.is_gone(URI) then
    return
  end
  local buffer = assert(served)
  local function column(position)
    return require('tinalens.source').column(buffer, position, client.offset_encoding)
  end
  local diagnostics = vim.tbl_map(function(diagnostic)
    local range = diagnostic.range
    return {
      lnum = range.start.line,
      col = column(range.start),
      end_lnum = range['end'].line,
      end_col = column(range['end']),
      severity = diagnostic.severity,
      message = diagnostic.message,
      source = diagnostic.source,
      code = diagnostic.code,
      user_data = { lsp = diagnostic },
    }
  end, params.diagnostics)
  vim.diagnostic.set(vim.lsp.diagnostic.get_namespace(client.id, false), buffer, diagnostics)
end

return M
