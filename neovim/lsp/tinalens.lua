---@type table<string, fun(command: lsp.Command, context: lsp.HandlerContext)>
local commands = {
  ['tinalens.client.run'] = function(command, context)
    local client = assert(vim.lsp.get_client_by_id(context.client_id))
    require('tinalens.runner').run(client, command.arguments[1], command.arguments[2])
  end,
  ['tinalens.client.showRun'] = function(command, context)
    local client = assert(vim.lsp.get_client_by_id(context.client_id))
    require('tinalens.witness').show(client, command.arguments[1].uri, command.arguments[1].run)
  end,
}

---@type vim.lsp.Config
return {
  cmd = { 'tinalens', 'lsp' },
  filetypes = { 'tina-net' },
  root_markers = { '.git' },
  commands = commands,
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { tinalens = { commands = vim.tbl_keys(commands) } },
  },
  -- The first check starts on open, before Neovim would have sent the settings.
  before_init = function(params, config)
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, 'settings', 'tinalens')
  end,
  handlers = {
    ['workspace/codeLens/refresh'] = function()
      require('tinalens.lenses').refresh_soon()
      return vim.NIL
    end,
    ['tinalens/status'] = function(_, status)
      require('tinalens.status').update(status)
    end,
  },
}
