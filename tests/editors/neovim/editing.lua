local editor = require('editor')

local tests = {}

local function syntax_at(text)
  editor.go_to(text)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')
end

local function health_report()
  vim.cmd('silent checkhealth tinalens')
  return editor.text(0)
end

tests['a net has its filetype, colours and comments'] = function()
  editor.equal(vim.filetype.match({ filename = 'script.tpn' }), 'tina-net')
  editor.open('markup.net')
  editor.equal(vim.bo.filetype, 'tina-net')
  editor.equal(syntax_at('# Names'), 'tinaComment')
  editor.equal(syntax_at('#@'), 'tinaDirective')
  editor.equal(syntax_at('[0,1]'), 'tinaInterval')
  editor.equal(syntax_at('# not a comment'), 'tinaBracedName')
  editor.equal(syntax_at('net markup'), 'tinaKeyword')
  editor.press('gcc')
  editor.equal(vim.api.nvim_get_current_line(), '# net markup')
end

tests['errors show while typing, and the warning on save'] = function()
  editor.open('valve.net')
  editor.wait('the verdict', function()
    return (vim.b.tinalens_status or ''):find('f: diagnosable')
  end)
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
  editor.wait('the verdict', function()
    return (vim.b.tinalens_status or ''):find('cache_lost: diagnosable')
  end)
  editor.replace_line('tr slow', 'tr slow : reply [2,5] busy cache?-1 -> idle')
  vim.cmd('silent write')
  editor.contains(editor.wait_for_diagnostic('not-diagnosable').message, 'cache_lost')

  local hover = editor.hover('[2,6]')
  assert(hover:find('[Ee]arliest.*2.*[Ll]atest.*6'), hover)

  editor.open('samples/handshake.net')
  editor.run_lens('^Compute product graph · ')
  editor.contains(editor.result('graph', 'slow%-peer'), 'timelock')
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
