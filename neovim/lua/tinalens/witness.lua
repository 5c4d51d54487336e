-- A run: a table in a scratch buffer, and a location list that walks it through the source.
local scratch = require('tinalens.scratch')
local server = require('tinalens.server')
local source = require('tinalens.source')
local text = require('tinalens.text')

local M = {}

---@class tinalens.Step
---@field date string
---@field label? string
---@field faulty tinalens.Fired[]
---@field healthy tinalens.Fired[]
---@field faultyMarking tinalens.Marking
---@field healthyMarking tinalens.Marking

---@class tinalens.RunState
---@field date string
---@field markings { faulty: tinalens.Marking, healthy: tinalens.Marking }
---@field faultyMoves integer
---@field healthyMoves integer

---@class tinalens.Run
---@field title string
---@field message string
---@field kind 'pair'|'single'
---@field total integer the number of steps of the whole run
---@field first integer the number of steps before those of this page
---@field before tinalens.RunState
---@field faultStep? integer from 0
---@field cycleStart? integer from 0
---@field ending 'ends'|'waits'|'repeats'|'locks'
---@field loopText? string
---@field endText? string
---@field outline string[] a long run in short; one that is too long to date has no steps
---@field steps tinalens.Step[]

local PAGE_SIZE = 200
local KEYS = {
  pair = '-- <CR> go to the transition  s step through the faulty run  S the healthy run  q close',
  single = '-- <CR> go to the transition  s step through the run  q close',
}

--- The location list of each net's run, until the net changes.
---@type table<string, { window: integer, id: integer, title: string }>
local lists = {}

---@param run tinalens.Run
---@return string[] lines
---@return table<integer, integer> steps of the page, by line
---@return table<integer, integer> pages the first step of the page that a line leads to
local function render(run)
  local ending = run.ending ~= 'repeats' and { '-- ' .. (run.endText or 'End of the run.') } or {}
  if run.total == 0 and #run.outline > 0 then
    return vim.iter({ { run.title, run.message, '' }, run.outline, ending }):flatten():totable(), {}, {}
  end
  local is_pair = run.kind == 'pair'
  local rows = {
    is_pair and { 'Date', 'Faulty run', 'Observed', 'Healthy run', 'Faulty marking', 'Healthy marking' }
      or { 'Date', 'Run', 'Label', 'Marking' },
  }
  local function add(date, faulty, label, healthy, faulty_marking, healthy_marking)
    table.insert(
      rows,
      is_pair and { date, faulty, label, healthy, text.marking(faulty_marking), text.marking(healthy_marking) }
        or { date, faulty, label, text.marking(faulty_marking) }
    )
  end
  add(run.before.date, '', '', '', run.before.markings.faulty, run.before.markings.healthy)
  for index, step in ipairs(run.steps) do
    local faulty = text.names(step.faulty) .. (run.first + index - 1 == run.faultStep and ' (fault)' or '')
    add(step.date, faulty, step.label or '', text.names(step.healthy), step.faultyMarking, step.healthyMarking)
  end

  local aligned = text.columns(rows)
  local lines, steps, pages = { run.title, run.message, KEYS[run.kind] }, {}, {}
  local function link(step, what)
    if step and step >= 0 and step < run.total and (step < run.first or step >= run.first + #run.steps) then
      table.insert(lines, ('-- <CR> shows %s'):format(what))
      pages[#lines] = step - step % PAGE_SIZE
    end
  end
  lines[#lines + 1] = #run.outline > 0 and 'In short: ' .. table.concat(run.outline, ', then ') .. '.' or nil
  link(run.faultStep, 'the fault')
  link(run.total - 1, 'the end')
  link(run.first - 1, text.count(run.first, 'earlier step', 'earlier steps'))
  vim.list_extend(lines, aligned, 1, 2)
  for index = 1, #run.steps do
    if run.first + index - 1 == run.cycleStart then
      table.insert(lines, '-- ' .. run.loopText)
    end
    table.insert(lines, aligned[index + 2])
    steps[#lines] = index
  end
  local later = run.total - run.first - #run.steps
  link(run.total - later, text.count(later, 'later step', 'later steps'))
  return vim.list_extend(lines, later == 0 and ending or {}), steps, pages
end

---@param run tinalens.Run
---@param index integer of the step, from 1
---@param side 'faulty'|'healthy'
---@param name string
---@return string
local function describe(run, index, side, name)
  local step = run.steps[index]
  local words = { ('at %s, %s fires %s'):format(step.date, run.kind == 'pair' and side or 'the run', name) }
  words[#words + 1] = side == 'faulty' and run.first + index - 1 == run.faultStep and 'the fault' or nil
  words[#words + 1] = step.label and step.label .. ' is observed'
  words[#words + 1] = run.cycleStart and run.first + index > run.cycleStart and 'repeats' or nil
  return table.concat(words, '; ')
end

---@param run tinalens.Run
---@param encoding string
---@return vim.quickfix.entry[] items
---@return table<integer, integer> first_items by step
local function list_items(run, encoding)
  local items, first_items = {}, {}
  for index, step in ipairs(run.steps) do
    for _, side in ipairs({ 'faulty', 'healthy' }) do
      for _, transition in ipairs(step[side]) do
        if transition.location then
          local buffer, start = vim.uri_to_bufnr(transition.location.uri), transition.location.range.start
          vim.fn.bufload(buffer)
          table.insert(items, {
            bufnr = buffer,
            lnum = start.line + 1,
            col = source.column(buffer, start, encoding) + 1,
            text = describe(run, index, side, transition.name),
          })
          first_items[index] = first_items[index] or #items
        end
      end
    end
  end
  return items, first_items
end

---@param client vim.lsp.Client
---@param uri string
---@param id string
---@param from? integer the number of steps before the page
function M.show(client, uri, id, from)
  server.request(client, 'tinalens/run', { uri = uri, run = id, from = from, limit = PAGE_SIZE }, function(run)
    if not run then
      return server.tell('the net has changed; check it again', vim.log.levels.WARN)
    end
    if not run.before then
      return server.tell('the server is older than the plugin; install it again', vim.log.levels.ERROR)
    end
    local window = source.window(uri)
    local items, first_items = list_items(run, client.offset_encoding)
    vim.fn.setloclist(window, {}, ' ', { title = run.title, items = items })
    lists[uri] = { window = window, id = vim.fn.getloclist(window, { id = 0 }).id, title = run.title }

    local lines, steps, pages = render(run)
    local function step_through(copy)
      return function(line)
        local before = vim.list_slice(run.steps, 1, steps[line] or 0)
        local position = #vim.tbl_filter(function(step)
          return #step[copy] > 0
        end, before) + run.before[copy .. 'Moves']
        require('tinalens.stepper').open(client, { uri = uri, run = id, copy = copy, position = position })
      end
    end
    local buffer = scratch.show({
      kind = 'witness',
      uri = uri,
      lines = lines,
      keys = {
        ['<CR>'] = function(line)
          local item = first_items[steps[line]]
          if pages[line] then
            M.show(client, uri, id, pages[line])
          elseif item and vim.api.nvim_win_is_valid(window) then
            vim.api.nvim_set_current_win(window)
            vim.cmd.ll({ count = item })
          end
        end,
        s = step_through('faulty'),
        S = step_through(run.kind == 'pair' and 'healthy' or 'faulty'),
      },
    })
    vim.api.nvim_win_set_cursor(vim.fn.bufwinid(buffer), { 1, 0 })
  end)
end

--- Shows the one run of `runs`, or asks which.
---@param client vim.lsp.Client
---@param uri string
---@param runs { run: string, title: string }[]
function M.choose(client, uri, runs)
  local function show(choice)
    if choice then
      M.show(client, uri, choice.run)
    end
  end
  if #runs <= 1 then
    return show(runs[1])
  end
  vim.ui.select(runs, {
    prompt = 'Show which run?',
    format_item = function(choice)
      return choice.title
    end,
  }, show)
end

---@param uri string
function M.mark_stale(uri)
  local list = lists[uri]
  lists[uri] = nil
  if list and vim.api.nvim_win_is_valid(list.window) then
    vim.fn.setloclist(list.window, {}, 'a', { id = list.id, title = 'STALE: ' .. list.title })
  end
end

return M
