local server = require('tinalens.server')

local M = {}

local function check_server()
  local problem, program = server.missing_program(), server.program()
  if problem then
    return vim.health.error(problem)
  elseif not program then
    return vim.health.info('The server is started by a function of your configuration')
  end
  local outcome = vim.system({ program, '--version' }, { text = true }):wait(10000)
  if outcome.code == 0 and vim.startswith(outcome.stdout, 'tinalens') then
    vim.health.ok(('%s at %s'):format(vim.trim(outcome.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(
      ('%s does not run as the tinalens server. %s'):format(vim.fn.exepath(program), outcome.stderr or '')
    )
  end
end

function M.check()
  vim.health.start('tinalens')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_server()

  local filetype = vim.filetype.match({ filename = 'example.net' })
  if filetype == 'tina-net' then
    vim.health.ok('.net files have the filetype tina-net')
  else
    vim.health.warn(('.net files have the filetype %s, so the server will not attach to them'):format(filetype))
  end

  if vim.fn.executable('dot') == 1 then
    vim.health.ok('Graphviz is installed')
  else
    vim.health.warn('The program dot is not on PATH', 'Install Graphviz to use :Tinalens picture')
  end
  vim.health.info(('Servers running: %d'):format(#vim.lsp.get_clients({ name = 'tinalens' })))
end

return M
