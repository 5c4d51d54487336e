-- Buffers that get a new name, by `:write NAME`, `:file NAME` or `:saveas NAME`. Neovim goes on
-- sending their edits, under a name that the server has never opened.
local M = {}

--- The URI by which the server knows each buffer.
---@type table<integer, string>
local uris = {}

--- When `:write NAME` names a buffer, it loses its autocommands, with the one that reports a write.
---@type table<integer, true>
local once_unnamed = {}

---@param client vim.lsp.Client
---@param method string
---@param uri string
local function notify(client, method, uri)
  client:notify('textDocument/' .. method, { textDocument = { uri = uri } })
end

---@param event { buf: integer, event: string }
local function follow(event)
  local buffer = event.buf
  for _, client in ipairs(uris[buffer] and vim.lsp.get_clients({ name = 'tinalens', bufnr = buffer }) or {}) do
    local old, new = uris[buffer], vim.uri_from_bufnr(buffer)
    if old ~= new then
      if not vim.lsp.semantic_tokens.enable then
        -- Neovim 0.11 does this in one of the autocommands that may be lost.
        vim.lsp.semantic_tokens.stop(buffer, client.id)
      end
      vim.lsp.buf_detach_client(buffer, client.id)
      notify(client, 'didClose', old)
      require('tinalens.stepper').follow(old, new)
      require('tinalens.unnamed').claim(buffer)
      vim.lsp.buf_attach_client(buffer, client.id)
    elseif event.event == 'BufWritePost' and once_unnamed[buffer] then
      notify(client, 'didSave', new)
    end
  end
end

vim.api.nvim_create_autocmd({ 'BufFilePost', 'BufWritePost' }, {
  group = vim.api.nvim_create_augroup('tinalens.renamed', {}),
  callback = follow,
})

--- The server has opened the buffer under its present name.
---@param buffer integer
function M.watch(buffer)
  uris[buffer] = vim.uri_from_bufnr(buffer)
  once_unnamed[buffer] = once_unnamed[buffer] or vim.api.nvim_buf_get_name(buffer) == '' or nil
end

---@param buffer integer
---@return string? uri by which the server knows the buffer, or last knew it
function M.uri_of(buffer)
  return uris[buffer]
end

return M
