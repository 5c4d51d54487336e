-- What a user does and sees.
local M = { messages = {} }

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
M.repository = vim.fs.normalize(here .. '/../../..')

vim.notify = function(message)
  table.insert(M.messages, message)
end

vim.deprecate = function(name)
  vim.v.errmsg = name .. ' is deprecated'
end

function M.wait(what, condition)
  local value
  vim.wait(120000, function()
    value = condition()
    return value and true or false
  end, 20)
  return assert(value, 'timed out waiting for ' .. what)
end

function M.contains(text, wanted)
  assert(text:find(wanted, 1, true), ('%q is not in:\n%s'):format(wanted, text))
end

function M.equal(actual, expected)
  assert(vim.deep_equal(actual, expected), ('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)))
end

function M.stop_server()
  for _, client in ipairs(vim.lsp.get_clients()) do
    client:stop()
  end
  M.wait('the server to stop', function()
    return #vim.lsp.get_clients() == 0
  end)
end

function M.reset()
  vim.cmd('silent! tabonly | silent! only | silent %bwipeout!')
  M.stop_server()
  M.messages = {}
  vim.v.errmsg = ''
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.system({ 'cp', '-R', here .. '/../fixtures/.', M.repository .. '/samples', folder }):wait()
  vim.fn.chdir(folder)
end

function M.wait_for_server()
  M.wait('the server to attach', function()
    return vim.lsp.get_clients({ bufnr = 0, name = 'tinalens' })[1]
  end)
end

function M.open(file)
  assert(vim.uv.fs_stat(file), file .. ' is missing')
  vim.cmd.edit({ file, mods = { silent = true } })
  M.wait_for_server()
end

function M.go_to(text)
  assert(vim.fn.search('\\V' .. vim.fn.escape(text, '\\'), 'cw') > 0, text .. ' is not in the buffer')
end

function M.replace_line(text, replacement)
  M.go_to(text)
  vim.api.nvim_set_current_line(replacement)
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mx', false)
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

--- The text of every window, to tell why a test failed.
function M.screen()
  return table.concat(vim.tbl_map(M.text, vim.tbl_map(vim.api.nvim_win_get_buf, vim.api.nvim_list_wins())), '\n====\n')
end

function M.syntax_at(text)
  M.go_to(text)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')
end

function M.diagnostic(code)
  return vim.iter(vim.diagnostic.get(0)):find(function(diagnostic)
    return diagnostic.code == code
  end)
end

function M.wait_for_diagnostic(code)
  return M.wait(code, function()
    return M.diagnostic(code)
  end)
end

function M.wait_for_status(pattern)
  M.wait('the status ' .. pattern, function()
    return (vim.b.tinalens_status or ''):find(pattern)
  end)
end

function M.wait_for_message(pattern)
  return M.wait('the message ' .. pattern, function()
    return table.concat(M.messages, '\n'):find(pattern)
  end)
end

--- Answers the next menus with the first entry that matches.
function M.choose(pattern)
  vim.ui.select = function(items, options, on_choice)
    local labels = vim.tbl_map(options.format_item or tostring, items)
    for index, label in ipairs(labels) do
      if label:find(pattern) then
        return on_choice(items[index], index)
      end
    end
    error(('no %s among %s'):format(pattern, vim.inspect(labels)))
  end
end

--- Answers the next prompts.
function M.answer(text)
  vim.ui.input = function(_, on_answer)
    on_answer(text)
  end
end

function M.lenses(buffer)
  if not vim.lsp.codelens.enable then
    return vim.lsp.codelens.get(buffer)
  end
  return vim.tbl_map(function(found)
    return found.lens
  end, vim.lsp.codelens.get({ bufnr = buffer }))
end

function M.lens(pattern)
  return M.wait('the lens ' .. pattern, function()
    return vim.iter(M.lenses(0)):find(function(lens)
      return lens.command.title:find(pattern)
    end)
  end)
end

function M.run_lens(pattern)
  vim.api.nvim_win_set_cursor(0, { M.lens(pattern).range.start.line + 1, 0 })
  M.choose(pattern)
  vim.lsp.codelens.run()
end

--- The text and the window of the result of that kind, once it matches.
function M.result(kind, pattern)
  local window = M.wait(('a %s with %s'):format(kind, pattern), function()
    return vim.iter(vim.api.nvim_list_wins()):find(function(window)
      local buffer = vim.api.nvim_win_get_buf(window)
      return vim.startswith(vim.api.nvim_buf_get_name(buffer), 'tinalens://' .. kind) and M.text(buffer):find(pattern)
    end)
  end)
  return M.text(vim.api.nvim_win_get_buf(window)), window
end

function M.hover(text)
  M.go_to(text)
  vim.lsp.buf.hover()
  local window = M.wait('a hover', function()
    return vim.b.lsp_floating_preview
  end)
  local content = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return content
end

return M
