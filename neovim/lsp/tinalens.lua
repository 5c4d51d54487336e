---@param use fun(client: vim.lsp.Client, ...: any)
---@return fun(command: lsp.Command, context: lsp.HandlerContext)
local function lens_command(use)
  return function(command, context)
    -- Neovim 0.11 wipes the lenses of the line on which one is run.
    require('tinalens.lenses').refresh_soon()
    use(assert(vim.lsp.get_client_by_id(context.client_id)), unpack(command.arguments))
  end
end

local commands = {
  ['tinalens.client.run'] = lens_command(function(client, command, argument)
    require('tinalens.runner').run(client, command, argument)
  end),
  ['tinalens.client.showRun'] = lens_command(function(client, reference)
    require('tinalens.witness').show(client, reference.uri, reference.run)
  end),
  ['tinalens.client.step'] = lens_command(function(client, request)
    require('tinalens.stepper').resume(client, request)
  end),
}

---@type vim.lsp.Config
return {
  cmd = { 'tinalens', 'lsp' },
  filetypes = { 'tina-net', 'tina-ndr', 'tina-ltl', 'xml' },
  root_markers = { '.git' },
  -- This decides which buffers are served, and leaves the root to the markers. PNML keeps the filetype xml.
  root_dir = function(buffer, start)
    if vim.bo[buffer].filetype ~= 'xml' or vim.api.nvim_buf_get_name(buffer):lower():match('%.pnml$') then
      require('tinalens.unnamed').claim(buffer)
      start(nil)
    end
  end,
  commands = commands,
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { tinalens = { commands = vim.tbl_keys(commands), reports = true, lineEnds = 'lf' } },
  },
  -- The first check starts on open, before Neovim would have sent the settings.
  before_init = function(params, config)
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, 'settings', 'tinalens')
  end,
  handlers = {
    ['workspace/codeLens/refresh'] = function(...)
      return require('tinalens.lenses').on_refresh(...)
    end,
    ['textDocument/publishDiagnostics'] = function(...)
      return require('tinalens.unnamed').publish_diagnostics(...)
    end,
    ['tinalens/status'] = function(_, status, context)
      require('tinalens.status').update(status, context.client_id)
    end,
  },
}
