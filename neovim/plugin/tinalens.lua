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

-- Not `on_attach`, which a user's own configuration would replace.
vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('tinalens', {}),
  callback = function(event)
    local client = assert(vim.lsp.get_client_by_id(event.data.client_id))
    if client.name == 'tinalens' then
      require('tinalens.server').warn_if_old(client)
      require('tinalens.lenses').keep_fresh(event.buf)
    end
  end,
})
