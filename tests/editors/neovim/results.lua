local editor = require('editor')

local tests = {}

local function read(path)
  return table.concat(vim.fn.readfile(path), '\n')
end

tests['a lens shows a graph, whose edges lead to the source'] = function()
  editor.open('pump.net')
  editor.run_lens('^Compute state classes')
  local text, window = editor.result('graph', '4 classes, 5 edges')
  editor.contains(text, 'class 0 · initial\n  marking  idle\n  domain   1 <= start <= 2')
  editor.lens('4 classes, 5 edges')

  vim.api.nvim_buf_set_lines(0, 0, 0, false, { '# This moves every line down.' })
  vim.api.nvim_set_current_win(window)
  editor.go_to('leak : f')
  editor.press('<CR>')
  editor.wait('the jump', function()
    return vim.startswith(vim.api.nvim_get_current_line(), 'tr leak')
  end)

  editor.replace_line('tr leak', 'tr leak : f [6,7] running -> leaking')
  editor.result('graph', '^STALE')
  vim.cmd('Tinalens classes')
  editor.result('graph', '^State classes.*2 classes, 2 edges')
end

tests['the product lenses, with a directive and with a choice'] = function()
  editor.open('sender.net')
  editor.run_lens('^Compute product graph · ')
  local text, window = editor.result('graph', 'timelock')
  editor.contains(text, 'deadlock')
  vim.api.nvim_win_close(window, true)

  local lens = editor.lens('^Compute product graph with')
  editor.choose('receiver')
  vim.lsp.get_clients()[1]:exec_cmd(lens.command, { bufnr = 0 })
  editor.equal(editor.result('graph', 'timelock'), text)
end

tests['an encoding is written beside the net, and opens'] = function()
  editor.open('pump.net')
  editor.choose('IPTPN')
  vim.cmd('Tinalens encode')
  editor.wait('the new file', function()
    return vim.endswith(vim.api.nvim_buf_get_name(0), 'pump-iptpn.net')
  end)
  editor.contains(editor.text(0), ' -* ')
end

tests['a witness walks through the source'] = function()
  editor.open('pump.net')
  editor.run_lens('^Check diagnosability')
  editor.result('report', 'f: not diagnosable')
  local text = editor.result('witness', 'leak %(fault%)')
  editor.contains(text, '-- Repeats for ever')

  local visited = {}
  for index = 1, 5 do
    vim.cmd(index == 1 and 'silent lfirst' or 'silent lnext')
    visited[index] = vim.api.nvim_get_current_line():match('^tr (%S+)')
  end
  editor.equal(visited, { 'start', 'start', 'leak', 'late_report', 'report' })
  editor.contains(vim.fn.getloclist(0)[3].text, 'faulty fires leak; the fault')

  editor.replace_line('tr leak', 'tr leak : f [0,0] running -> leaking')
  editor.result('witness', '^STALE')
  editor.contains(vim.fn.getloclist(0, { title = 0 }).title, 'STALE')
end

tests['a long witness comes a page at a time'] = function()
  editor.open('countdown.net')
  editor.run_lens('^Show how the fault')
  local first, window = editor.result('witness', 'shows 25%d later steps$')
  editor.contains(first, 'In short: `tick` fires 450 times')
  editor.equal(#vim.fn.getloclist(0), 400)
  vim.api.nvim_set_current_win(window)
  editor.go_to('shows the fault')
  editor.press('<CR>')
  editor.contains(editor.result('witness', '\n450 +fail %(fault%)'), 'shows 400 earlier steps')
  editor.go_to('fail (fault)')
  editor.press('s')
  editor.result('stepper', 'latest first[^\n]*\n +450 +fail.*\n%-%- 251 earlier steps$')
end

tests['the warning opens its witness'] = function()
  editor.open('pump.net')
  local warning = editor.wait_for_diagnostic('not-diagnosable')
  vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
  editor.choose('^Show')
  vim.lsp.buf.code_action()
  local _, window = editor.result('witness', 'leak %(fault%)')
  vim.api.nvim_set_current_win(window)
  editor.go_to('leak (fault)')
  vim.cmd('silent normal \r')
  editor.contains(vim.api.nvim_get_current_line(), 'tr leak')
end

tests['running the lens of a witness leaves the lenses of its line'] = function()
  editor.open('pump.net')
  local line = editor.lens('^Show how the fault').range.start.line
  local function is_drawn()
    vim.cmd.redraw()
    local marks = vim.api.nvim_buf_get_extmarks(0, -1, { line, 0 }, { line, -1 }, { details = true })
    return vim.inspect(marks):find('Check diagnosability')
  end
  editor.wait('the checks to end', function()
    return is_drawn() and vim.b.tinalens_status == 'f: not diagnosable'
  end)
  -- A refresh that is still on its way would hide the fault.
  vim.wait(1000)
  editor.run_lens('^Show how the fault')
  editor.result('witness', 'leak')
  editor.wait('the lenses', is_drawn)
end

tests['a verdict is in the words of the server'] = function()
  editor.open('samples/watchdog.net')
  vim.cmd('Tinalens diagnose')
  editor.result('report', 'deadline.*missed')
  editor.result('witness', '\n%-%- [^\n]*until 4')
end

tests['a partly locked class and a long run are told apart from the others'] = function()
  editor.open('early.net')
  editor.run_lens('^Compute product graph · ')
  editor.result('graph', '\nclass %d+ · partly')
  editor.open('ticker.net')
  vim.cmd('Tinalens diagnose')
  editor.result('witness', 'tick` fires 250,000 times')
end

tests['a picture that cannot be opened says where it is'] = function()
  editor.open('pump.net')
  vim.env.DISPLAY, vim.env.WAYLAND_DISPLAY = nil, nil
  -- As `xdg-open` does with no display, this starts well and then shows nothing.
  vim.ui.open = function()
    return vim.system({ 'false' })
  end
  vim.cmd('Tinalens picture')
  editor.wait_for_message('the picture is %S+%.svg, but nothing opens it: there is no display')
end

tests['a picture keeps names as text, and the graph exports'] = function()
  editor.open('markup.net')
  local picture
  vim.ui.open = function(path)
    picture = path
  end
  vim.cmd('Tinalens picture')
  local svg = read(editor.wait('the picture', function()
    return picture
  end))
  editor.contains(svg, '&lt;img src=x onerror=alert(1)&gt;')
  editor.contains(svg, '&quot;quoted&quot; &amp;amp; \\')

  vim.cmd('Tinalens export graph.aut')
  editor.wait_for_message('wrote .*graph.aut')
  assert(read('graph.aut'):find('^des ?%(0, ?3, ?2%)'), read('graph.aut'))
end

tests['a million classes come a page at a time'] = function()
  editor.open('dials.net')
  vim.cmd('Tinalens classes')
  local _, window = editor.result('graph', '1000000 classes, 5400000 edges; 200 shown')
  vim.api.nvim_set_current_win(window)
  editor.go_to('-> more')
  editor.press('<CR>')
  editor.result('graph', '200 shown\n[^\n]*\n\nclass [1-9]')
end

tests['a long command can be cancelled'] = function()
  editor.open('endless.net')
  vim.cmd('Tinalens classes')
  local followed = false
  vim.api.nvim_create_autocmd('LspRequest', {
    callback = function(event)
      followed = followed or event.data.request.method == 'tinalens/graphPage'
    end,
  })
  vim.cmd('Tinalens cancel')
  editor.wait('the request to end', function()
    return not vim.iter(pairs(vim.lsp.get_clients()[1].requests)):any(function(_, request)
      return request.method == 'workspace/executeCommand'
    end)
  end)
  assert(not followed, 'the command ran to its end')
end

return tests
