local editor = require('editor')

local tests = {}

--- Waits until the marks in the source stand after these names.
local function marked(buffer, group, expected)
  local names
  editor.wait(('%s after %s'):format(group, vim.inspect(expected)), function()
    names = {}
    for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true, type = 'virt_text' })) do
      if mark[4].virt_text[1][2] == group then
        local line = vim.api.nvim_buf_get_lines(buffer, mark[2], mark[2] + 1, true)[1]
        table.insert(names, line:sub(1, mark[3]):match('%S+$'))
      end
    end
    return vim.deep_equal(names, expected)
  end)
end

local function fire(name)
  assert(vim.fn.search('^  [>~ ] ' .. name .. '\\>', 'cw') > 0, name .. ' is not listed')
  editor.press('<CR>')
end

local function state(date, marking)
  return editor.result('stepper', ('\nDate %s%%..*\n  marking  %s\n'):format(date, marking))
end

tests['the stepper fires, waits, goes back and marks the source'] = function()
  editor.open('pump.net')
  local net = vim.api.nvim_get_current_buf()
  editor.run_lens('^Step through')
  state('0', 'idle')
  marked(net, 'TinalensTokens', { 'idle' })

  fire('start')
  state('1', 'running')
  marked(net, 'TinalensReady', { 'leak' })
  editor.answer('7/3')
  editor.press('t')
  state('10/3', 'running')
  marked(net, 'TinalensReady', { 'report', 'leak' })
  editor.answer('9')
  editor.press('t')
  editor.wait_for_message('6')

  fire('leak')
  state('10/3', 'leaking')
  editor.press('U')
  state('0', 'idle')
  editor.press('<C-r><C-r>u')
  state('1', 'running')

  editor.press('q')
  marked(net, 'TinalensTokens', {})
end

tests['an edit keeps the run as far as it plays, and undoing it brings back the rest'] = function()
  editor.open('pump.net')
  local net = vim.api.nvim_get_current_win()
  vim.cmd('Tinalens step')
  state('0', 'idle')
  fire('start')
  state('1', 'running')
  fire('leak')
  state('1', 'leaking')

  vim.api.nvim_set_current_win(net)
  editor.replace_line('tr leak', 'tr leak : f [1,w[ running -> leaking')
  editor.contains(state('1', 'running'), 'Note: ')
  editor.equal(vim.api.nvim_get_current_win(), net)
  editor.replace_line('tr leak', 'tr leak : f running -> leaking')
  state('1', 'leaking')
end

tests['a random run is saved, copied and played again'] = function()
  editor.open('valve.net')
  vim.cmd('Tinalens step')
  state('0', 'open')
  editor.answer('7')
  editor.press('6R')
  local played = editor.result('stepper', 'latest first' .. ('\n    [^\n]*'):rep(6) .. '$')
  editor.press('"aY')
  editor.contains(vim.fn.getreg('a'), 'reopen')
  editor.answer('run.scn')
  editor.press('S')
  editor.wait_for_message('wrote run.scn')
  assert(vim.uv.fs_symlink('valve.net', 'link.scn'))
  editor.answer('link.scn')
  editor.press('S')
  editor.wait_for_message('valve.net holds a net or its formulas, and is not overwritten')
  editor.press('q')

  vim.cmd('Tinalens play run.scn')
  editor.equal(editor.result('stepper', 'reopen'), played)
  vim.cmd('Tinalens play missing.scn')
  editor.wait_for_message('cannot read .*missing.scn')
end

tests['no command loses a run, or the rest of a scenario'] = function()
  editor.open('pump.net')
  vim.cmd('Tinalens step')
  state('0', 'idle')
  fire('start')
  local own, window = state('1', 'running')
  vim.cmd.wincmd('p')
  vim.cmd('Tinalens step')
  editor.wait('the stepper', function()
    return vim.api.nvim_get_current_win() == window
  end)
  editor.equal(editor.text(0), own)

  local scenario = { 'start@2', 'report@99', 'start@1' }
  vim.fn.writefile(scenario, 'late.scn')
  vim.cmd('Tinalens play late.scn')
  editor.contains(state('2', 'running'), 'Note: The scenario plays only in part. Line 2')
  editor.answer('again.scn')
  editor.press('S')
  editor.equal(vim.fn.readfile('again.scn'), scenario)
  editor.wait_for_message('B in the stepper')
  editor.press('B')
  editor.equal(state('1', 'running'), own)
end

tests['the stepper plays a product, each copy of a witness, and a run to a class'] = function()
  editor.open('sender.net')
  vim.cmd('Tinalens step receiver.net')
  state('0', 'writing%.1 listening%.2')
  editor.press('q')

  editor.open('pump.net')
  editor.run_lens('^Show how the fault f hides')
  local _, witness = editor.result('witness', 'leak %(fault%)')
  for key, marking in pairs({ s = 'leaking', S = 'running' }) do
    vim.api.nvim_set_current_win(witness)
    editor.go_to('leak (fault)')
    editor.press(key)
    state('[%d/]+', marking)
  end

  vim.cmd('Tinalens classes')
  vim.api.nvim_set_current_win(select(2, editor.result('graph', 'worn')))
  editor.go_to('marking  worn')
  editor.press('s')
  editor.contains(state('[%d/]+', 'worn'), 'late_report')
end

tests['a log is checked, and the run that explains it opens'] = function()
  editor.open('valve.net')
  vim.cmd('Tinalens monitor valve.csv')
  editor.result('report', 'certain')
  editor.result('witness', 'jam.*force')
end

return tests
