-- Each kind of file, and buffers that are not quite files.
local editor = require('editor')

local tests = {}

local function write(path, bytes)
  local file = assert(io.open(path, 'wb'))
  file:write(bytes)
  file:close()
end

local function open_unnamed(lines)
  vim.cmd.enew()
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.bo.filetype = 'tina-net'
  return vim.api.nvim_get_current_buf()
end

--- Sends a request that asks for edits, and applies them as Neovim does. An error counts as no edit.
local function apply(method, params)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, client.offset_encoding), params)
  local result = assert(client:request_sync(method, params, 30000)).result or {}
  if method == 'textDocument/formatting' then
    vim.lsp.util.apply_text_edits(result, vim.api.nvim_get_current_buf(), client.offset_encoding)
  elseif method == 'textDocument/rename' then
    vim.lsp.util.apply_workspace_edit(result, client.offset_encoding)
  end
  return result
end

local function words()
  return vim.split(vim.trim(editor.text(0)), '%s+')
end

tests['formatting and renaming keep every word of a net with a stray CR'] = function()
  write('stray.net', 'pl p (1)\r\r\ntr t p -> q\r\ntr u q  -> p\r\ntr v q -> done\r\n')
  editor.open('stray.net')
  local before = words()
  apply('textDocument/formatting', { options = { tabSize = 2, insertSpaces = true } })
  editor.equal(words(), before)
  editor.contains(editor.text(0), 'tr u q -> p')

  editor.go_to('done')
  apply('textDocument/rename', { newName = 'over' })
  before[#before] = 'over'
  editor.equal(words(), before)
end

tests['no quick fix loses a line of a net whose lines end with CR'] = function()
  local bytes = 'pl p (1)\rtr t p -> q\rtr u q -> p\rpl unused\rtr v p -> p\r'
  write('old-mac.net', bytes)
  editor.open('old-mac.net')
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  editor.wait('a diagnostic', function()
    return vim.diagnostic.get(0)[1]
  end)
  local diagnostics = vim.tbl_map(function(diagnostic)
    return diagnostic.user_data.lsp
  end, vim.diagnostic.get(0))
  local whole = { start = { line = 0, character = 0 }, ['end'] = { line = 9, character = 0 } }
  local actions = apply('textDocument/codeAction', { range = whole, context = { diagnostics = diagnostics } })
  for _, action in ipairs(actions) do
    vim.lsp.util.apply_workspace_edit(action.edit or {}, client.offset_encoding)
    for _, line in ipairs({ 'pl p (1)', 'tr t p -> q', 'tr u q -> p', 'tr v p -> p' }) do
      editor.contains(editor.text(0), line)
    end
    vim.api.nvim_buf_set_lines(0, 0, -1, false, { bytes })
  end

  -- As one line, and then as Neovim splits it for a user who asks. A renaming is whole or refused.
  for _, format in ipairs({ 'unix', 'mac' }) do
    vim.cmd('silent bwipeout! | silent edit ++ff=' .. format .. ' old-mac.net')
    editor.wait_for_server()
    local before = table.concat(words(), ' ')
    editor.go_to('q')
    apply('textDocument/rename', { newName = 'queue' })
    apply('textDocument/formatting', { options = { tabSize = 2, insertSpaces = true } })
    local after = table.concat(words(), ' ')
    assert(after == before or after == before:gsub('q', 'queue'), after)
  end
end

tests['an unnamed buffer gets its own diagnostics, fixes and results'] = function()
  local first = open_unnamed({ 'pl p (1)', 'tr t : f [2,1] p -> p' })
  local buffers = #vim.api.nvim_list_bufs()
  editor.equal(editor.wait('an error', function()
    return vim.diagnostic.get(first)[1]
  end).lnum, 1)
  editor.replace_line('tr t', 'tr t : f [1,2] p -> p')
  editor.run_lens('^Declare as fault')
  editor.wait('the directive', function()
    return editor.text(first):find('#@ fault f')
  end)
  editor.equal(#vim.api.nvim_list_bufs(), buffers)
  editor.equal(vim.api.nvim_buf_get_name(first), '')

  local second = open_unnamed({ 'tr broken [1,' })
  editor.wait_for_diagnostic('syntax')
  vim.api.nvim_set_current_buf(first)
  vim.cmd('Tinalens classes')
  editor.result('graph', '1 class, 1 edge')
  editor.equal(editor.diagnostic('syntax'), nil)
  editor.equal(editor.text(second), 'tr broken [1,')
end

for _, naming in ipairs({ 'write', 'file', 'saveas' }) do
  tests[('a buffer is still checked after :%s NAME'):format(naming)] = function()
    local lines = vim.fn.readfile('valve.net')
    if naming == 'write' then
      open_unnamed(lines)
    else
      editor.open('valve.net')
    end
    editor.wait_for_status('f: diagnosable')
    vim.cmd('Tinalens step')
    editor.result('stepper', 'Date 0')
    editor.press('e')
    local waited = editor.result('stepper', 'Date [1-9]'):match('Date %d+')
    vim.cmd.wincmd('p')

    vim.cmd('silent ' .. naming .. ' other.net')
    editor.replace_line('tr force', 'tr force : closed [1,2 jammed -> shut')
    editor.wait_for_diagnostic('syntax')
    editor.replace_line('tr force', 'tr force : closed [1,2] jammed -> shut')
    editor.wait_for_status('not checked')
    vim.cmd('silent write')
    editor.wait_for_diagnostic('not-diagnosable')
    editor.lens('not diagnosable')
    editor.result('stepper', '^A run of [^\n]*\n[^\n]*\n' .. waited)
  end
end

tests['an ending counts in any case'] = function()
  for name, filetype in pairs({ ['A.Tpn'] = 'tina-net', ['A.NDR'] = 'tina-ndr', ['A.LTL'] = 'tina-ltl' }) do
    editor.equal(vim.filetype.match({ filename = name }), filetype)
  end
  vim.uv.fs_rename('pump.net', 'UP.NET')
  editor.open('UP.NET')
  editor.wait_for_diagnostic('not-diagnosable')
end

tests['a drawing is checked, with its lenses'] = function()
  editor.open('drawn.ndr')
  editor.equal(editor.syntax_at('p 300'), 'tinaKeyword')
  editor.wait_for_diagnostic('not-diagnosable')
  editor.run_lens('^Show how the fault f hides')
  editor.result('witness', 'leak %(fault%)')
end

tests['PNML is checked and stays XML'] = function()
  editor.open('exchanged.pnml')
  editor.equal(vim.bo.filetype, 'xml')
  editor.equal(editor.syntax_at('place id'), 'xmlTagName')
  editor.run_lens('^Compute state classes')
  editor.result('graph', '3 classes, 2 edges')
  editor.replace_line('id="out"', '<arc id="out" source="pour" target="nowhere"/>')
  editor.wait('an error', function()
    return vim.diagnostic.get(0, { severity = 'ERROR' })[1]
  end)
end

tests['files that are no nets of ours stay quiet'] = function()
  write('settings.xml', '<settings/>\n')
  vim.cmd('silent edit settings.xml')
  local xml = vim.api.nvim_get_current_buf()
  write('trains.pnml', '#include "header.pnml"\nitem (FEAT_TRAINS, engine) {}\n')
  editor.open('trains.pnml')
  local foreign = vim.api.nvim_get_current_buf()
  editor.open('pump.net')
  editor.wait_for_diagnostic('not-diagnosable')
  editor.equal(vim.lsp.get_clients({ bufnr = xml }), {})
  editor.equal({ vim.diagnostic.get(foreign), editor.lenses(foreign) }, { {}, {} })
  editor.equal(vim.b[foreign].tinalens_status, nil)
end

tests['relations and formulas have their colours'] = function()
  editor.open('related.net')
  editor.equal({ editor.syntax_at('-* open'), editor.syntax_at('-o open') }, { 'tinaRelation', 'tinaRelation' })
  editor.replace_line('net related', '#@ assert [] (shut \\/ <> dead)')
  editor.equal(
    vim.tbl_map(editor.syntax_at, { '#@', '[] (', '\\/', '<> dead', 'dead' }),
    { 'tinaDirective', 'tinaModality', 'tinaLogic', 'tinaModality', 'tinaTruth' }
  )
end

tests['a formula that fails is marked in its own file'] = function()
  editor.open('valve.net')
  editor.replace_line('#@ fault', '#@ verify valve.ltl')
  vim.cmd('silent write')
  editor.wait_for_diagnostic('assertion-fails')
  editor.open('valve.ltl')
  editor.equal(editor.syntax_at('[] -'), 'tinaModality')
  editor.equal(editor.wait_for_diagnostic('assertion-fails').lnum, 2)
end

return tests
