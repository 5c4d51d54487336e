if vim.g.loaded_tinalens then
  return
end
vim.g.loaded_tinalens = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('tinalens needs Neovim 0.11 or later', vim.log.levels.ERROR)
  return
end

vim.lsp.enable('tinalens')

for group, link in pairs({ Tokens = 'DiagnosticInfo', Ready = 'DiagnosticOk', Enabled = 'LspInlayHint' }) do
  vim.api.nvim_set_hl(0, 'Tinalens' .. group, { link = link, default = true })
end

vim.api.nvim_create_user_command('Tinalens', function(call)
  require('tinalens.command').dispatch(call.fargs)
end, {
  nargs = '+',
  desc = 'Analyse the current time Petri net',
  complete = function(lead, line)
    return require('tinalens.command').complete(lead, line)
  end,
})

local group = vim.api.nvim_create_augroup('tinalens', {})

--- Not `on_attach` or `on_exit`, which a user's own configuration would replace.
---@param event 'LspAttach'|'LspDetach'
---@param react fun(client: vim.lsp.Client, buffer: integer)
local function on_our(event, react)
  vim.api.nvim_create_autocmd(event, {
    group = group,
    callback = function(fired)
      local client = vim.lsp.get_client_by_id(fired.data.client_id)
      if client and client.name == 'tinalens' then
        react(client, fired.buf)
      end
    end,
  })
end

on_our('LspAttach', function(client, buffer)
  require('tinalens.server').warn_if_old(client)
  require('tinalens.renamed').watch(buffer)
  require('tinalens.lenses').keep_fresh(buffer)
end)

on_our('LspDetach', function(client, buffer)
  require('tinalens.status').clear(buffer)
  require('tinalens.lenses').clear(client, buffer)
end)
