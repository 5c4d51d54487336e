local editor = require('editor')

local tests = {}

local function health_report()
  vim.cmd('silent checkhealth tinalens')
  return editor.text(0)
end

tests['a net has its filetype, colours and comments'] = function()
  editor.equal(vim.filetype.match({ filename = 'script.tpn' }), 'tina-net')
  editor.open('markup.net')
  editor.equal(vim.bo.filetype, 'tina-net')
  editor.equal(editor.syntax_at('# Names'), 'tinaComment')
  editor.equal(editor.syntax_at('#@'), 'tinaDirective')
  editor.equal(editor.syntax_at('[0,1]'), 'tinaInterval')
  editor.equal(editor.syntax_at('# not a comment'), 'tinaBracedName')
  editor.equal(editor.syntax_at('net markup'), 'tinaKeyword')
  editor.press('gcc')
  editor.equal(vim.api.nvim_get_current_line(), '# net markup')
end

tests['errors show while typing, and the warning on save'] = function()
  editor.open('valve.net')
  editor.wait_for_status('f: diagnosable')
  editor.replace_line('tr force', 'tr force : closed [1,2 jammed -> shut')
  editor.equal(editor.wait_for_diagnostic('syntax').lnum + 1, vim.fn.line('.'))
  editor.replace_line('tr force', 'tr force : closed [1,2] jammed -> shut')
  editor.wait('the error to go', function()
    return not editor.diagnostic('syntax')
  end)
  editor.equal(editor.diagnostic('not-diagnosable'), nil)
  vim.cmd('silent write')
  editor.equal(editor.wait_for_diagnostic('not-diagnosable').severity, vim.diagnostic.severity.WARN)
end

tests['the samples: save, the warning, a hover and the product lens'] = function()
  editor.open('samples/late-reply.net')
  editor.wait_for_status('cache_lost: diagnosable')
  editor.replace_line('tr slow', 'tr slow : reply [2,5] busy cache?-1 -> idle')
  vim.cmd('silent write')
  editor.contains(editor.wait_for_diagnostic('not-diagnosable').message, 'cache_lost')

  local hover = editor.hover('[2,6]')
  assert(hover:find('[Ee]arliest.*2.*[Ll]atest.*6'), hover)

  editor.open('samples/handshake.net')
  editor.run_lens('^Compute product graph · ')
  editor.contains(editor.result('graph', 'slow%-peer'), 'timelock')
end

tests['the sample of requirements holds, and an edit breaks it with a run'] = function()
  editor.open('samples/help-desk.net')
  editor.lens('between 1 and 7')
  editor.equal(vim.diagnostic.get(0, { severity = { min = 'WARN' } }), {})
  editor.contains(editor.hover('idle (1)'), 'idle + busy + with_expert = 1')
  vim.cmd('Tinalens verify')
  editor.result('report', 'hold')
  vim.cmd('Tinalens invariants')
  editor.result('report', 'idle %+ busy %+ with_expert = 1')

  editor.replace_line('tr advise', 'tr advise : reply [2,w[ with_expert -> idle')
  vim.cmd('silent write')
  editor.wait_for_diagnostic('latency-missed')
  local warning = editor.wait_for_diagnostic('assertion-fails')
  vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
  editor.choose('^Show')
  vim.lsp.buf.code_action()
  editor.result('witness', 'escalate.*for ever')
end

tests['lenses follow edits'] = function()
  editor.open('valve.net')
  editor.lens('^Check diagnosability')
  editor.replace_line('#@ fault', '')
  editor.run_lens('^Declare as fault')
  editor.wait('the directive', function()
    return editor.text(0):find('#@ fault f')
  end)
end

tests['a verdict reaches its lens without another edit'] = function()
  editor.open('valve.net')
  editor.lens('· diagnosable')
  editor.replace_line('tr force', 'tr force : closed [1,2] jammed -> shut')
  editor.lens('^Check diagnosability$')
  -- The request that follows an edit must be over, or it would bring the verdict.
  vim.wait(500)
  vim.cmd('silent write')
  editor.lens('· not diagnosable')
end

tests['nothing that a server has said outlives it, but a run in the stepper does'] = function()
  editor.open('pump.net')
  local net = vim.api.nvim_get_current_win()
  editor.run_lens('^Show how the fault')
  editor.result('witness', 'leak')
  vim.cmd('Tinalens step')
  local _, stepper = editor.result('stepper', 'Date 0')
  editor.press('e')
  editor.result('stepper', 'Date 1')
  vim.api.nvim_set_current_win(net)
  editor.wait_for_status('f: not diagnosable')

  editor.stop_server()
  editor.result('witness', '^STALE')
  editor.equal({ vim.b.tinalens_status, editor.lenses(0) }, { nil, {} })
  editor.open('pump.net')
  editor.wait_for_status('f: not diagnosable')
  vim.api.nvim_set_current_win(stepper)
  editor.press('e')
  editor.result('stepper', 'Date 2')
end

tests['a whole net is typed key by key, with default settings'] = function()
  -- Another Neovim, since this one would take all the keys before it heard the server once.
  local plugin = 'set runtimepath^=' .. editor.repository .. '/neovim'
  local command = { vim.v.progpath, '--clean', '-n', '--embed', '--headless', '--cmd', plugin, 'new.net' }
  local child = vim.fn.jobstart(command, { rpc = true })
  local function evaluate(expression)
    return vim.rpcrequest(child, 'nvim_exec_lua', 'return ' .. expression, {})
  end
  editor.wait('the server to attach', function()
    return evaluate('#vim.lsp.get_clients({ bufnr = 0 })') == 1
  end)
  local lines = vim.fn.readfile('typed.txt')
  for key in ('i' .. table.concat(lines, '\r') .. '\27'):gmatch('.') do
    vim.rpcrequest(child, 'nvim_input', key == '<' and '<lt>' or key)
    vim.wait(10)
  end
  local typed, message = evaluate('vim.fn.getline(1, "$")'), evaluate('vim.v.errmsg')
  vim.fn.jobstop(child)
  editor.equal({ typed, message }, { lines, '' })
end

tests['any transition can be declared as a fault, from the list that a check offers'] = function()
  editor.open('sender.net')
  editor.choose('slow')
  vim.cmd('Tinalens diagnose')
  editor.result('report', 'diagnosable')
  local label = editor.text(0):match('\ntr slow : (%S+)')
  editor.contains(editor.text(0), '#@ fault ' .. label)

  editor.open('receiver.net')
  editor.choose('message')
  vim.cmd('Tinalens fault')
  editor.wait('the directive', function()
    return editor.text(0):find('#@ fault message')
  end)
end

tests['the log is turned on and shown'] = function()
  editor.open('pump.net')
  vim.cmd('Tinalens log')
  editor.result('log', '^The log is off')
  vim.cmd('Tinalens log debug')
  vim.cmd('Tinalens check')
  editor.result('report', 'not diagnosable')
  vim.cmd('Tinalens log')
  editor.result('log', '^Log\n.*pump%.net')
end

tests['the health check and the help page'] = function()
  local report = health_report()
  assert(report:find('OK tinalens %d'), report)
  assert(not report:find('ERROR'), report)
  vim.cmd.help(':Tinalens')
  editor.contains(vim.api.nvim_get_current_line(), '*:Tinalens*')
end

tests['a missing server is explained'] = function()
  local path = vim.env.PATH
  vim.env.PATH = vim.fn.getcwd()
  vim.cmd('silent edit pump.net')
  local report = health_report()
  vim.env.PATH = path
  editor.wait_for_message('tinalens is not on PATH')
  editor.contains(report, 'ERROR tinalens is not on PATH')
end

return tests
