-- Firing a net by hand: a buffer with keys, and the tokens shown in the source. The server plays the
-- run and keeps nothing, so each request carries all of it.
local scratch = require('tinalens.scratch')
local server = require('tinalens.server')
local source = require('tinalens.source')
local text = require('tinalens.text')

local M = {}

local HEIGHT = 15
local MOST_STEPS_LISTED = 200
local RANDOM_STEPS = 10
local KEYS = '-- <CR> fire  t wait  e next event  u back  <C-r> forward  r random  S save  L load  Y copy  q close'
local ADDING = { fire = true, wait = true, nextEvent = true, random = true }
local GROUPS = { tokens = 'TinalensTokens', ready = 'TinalensReady', enabled = 'TinalensEnabled' }

---@class tinalens.StepRequest
---@field uri string
---@field file? string
---@field other? string
---@field moves? table[]
---@field ahead? table[]
---@field faults? string[]
---@field pattern? string

---@alias tinalens.StepAction { kind: string, [string]: any }

---@class tinalens.Choice
---@field name string
---@field fire string[]
---@field label? string
---@field transitions tinalens.Fired[]
---@field ready boolean
---@field canFire boolean
---@field text string

---@class tinalens.Stepper
---@field title string
---@field date string
---@field marking tinalens.Marking
---@field steps { date: string, label?: string, transitions: tinalens.Fired[] }[]
---@field earlier? integer the number of steps before those
---@field choices tinalens.Choice[]
---@field note? string
---@field waitText string
---@field scenario string
---@field text string
---@field request tinalens.StepRequest
---@field marks { location?: lsp.Location, text: string, kind: 'tokens'|'ready'|'enabled' }[]

---@class tinalens.Session
---@field client vim.lsp.Client
---@field request tinalens.StepRequest the run as the user left it, which an edit does not change
---@field state? tinalens.Stepper as much of it as plays now
---@field queue (tinalens.StepAction|false)[] what is still to be sent, in order; false only replays
---@field namespace integer of its marks in the source
---@field seed integer
---@field is_own? boolean whether the user has added to the run, so that it exists nowhere else
---@field replaced? tinalens.StepRequest the last such run that another has taken the place of

---@type table<string, tinalens.Session>
local sessions = {}

---@param session tinalens.Session
local function clear_marks(session)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    vim.api.nvim_buf_clear_namespace(buffer, session.namespace, 0, -1)
  end
end

---@param session tinalens.Session
---@param state tinalens.Stepper
local function draw_marks(session, state)
  clear_marks(session)
  for _, mark in ipairs(state.marks) do
    local buffer = mark.location and vim.uri_to_bufnr(mark.location.uri)
    if buffer and vim.api.nvim_buf_is_loaded(buffer) then
      local position = mark.location.range['end']
      local column = source.column(buffer, position, session.client.offset_encoding)
      vim.api.nvim_buf_set_extmark(buffer, session.namespace, position.line, column, {
        virt_text = { { ' ' .. mark.text, GROUPS[mark.kind] } },
        -- The dates of a transition take many words, which would push the rest of its line away.
        virt_text_pos = mark.kind == 'enabled' and 'eol' or 'inline',
        strict = false,
      })
    end
  end
end

---@param state tinalens.Stepper
---@return string[] lines
---@return table<integer, tinalens.Choice> choices by line
local function render(state)
  local lines = { state.title, KEYS, ('Date %s. %s'):format(state.date, state.waitText) }
  lines[#lines + 1] = state.note and 'Note: ' .. state.note
  vim.list_extend(lines, { '  marking  ' .. text.marking(state.marking), 'Enabled' })

  local choices = {}
  local rows = vim.tbl_map(function(choice)
    local sign = choice.ready and '>' or choice.canFire and '~' or ' '
    return { '  ' .. sign .. ' ' .. text.edge(choice), choice.text }
  end, state.choices)
  for index, row in ipairs(text.columns(rows)) do
    table.insert(lines, row)
    choices[#lines] = state.choices[index]
  end

  local ahead = #(state.request.ahead or {})
  table.insert(lines, 'Run, latest first' .. (ahead > 0 and (' (%d more ahead)'):format(ahead) or ''))
  local steps = {}
  for index = #state.steps, 1, -1 do
    table.insert(steps, { '    ' .. state.steps[index].date, text.edge(state.steps[index]) })
  end
  vim.list_extend(lines, text.columns(steps))
  if (state.earlier or 0) > 0 then
    table.insert(lines, ('-- %d earlier steps'):format(state.earlier))
  end
  return lines, choices
end

---@param prompt string
---@param options { default?: string, completion?: string }
---@param use fun(answer: string)
local function ask(prompt, options, use)
  vim.ui.input(vim.tbl_extend('keep', { prompt = prompt }, options), function(answer)
    if answer and answer ~= '' then
      use(answer)
    end
  end)
end

---@param path string
---@return tinalens.StepAction?
function M.loading(path)
  local file, failure = io.open(vim.fs.normalize(path), 'rb')
  local scenario = file and file:read('*a')
  if file then
    file:close()
  end
  if not scenario then
    return server.tell('cannot read ' .. (failure or path), vim.log.levels.ERROR)
  end
  return { kind = 'load', scenario = scenario }
end

---@param session tinalens.Session
---@param state tinalens.Stepper
---@param choices table<integer, tinalens.Choice>
---@param act fun(action: tinalens.StepAction?)
---@return table<string, fun(line: integer)>
local function keys_of(session, state, choices, act)
  local scenario = vim.fn.fnamemodify(vim.uri_to_fname(state.request.uri), ':.:r') .. '.scn'
  local function just(action)
    return function()
      act(action)
    end
  end
  local function random(steps)
    act({ kind = 'random', steps = steps > 0 and steps or RANDOM_STEPS, seed = session.seed })
  end
  return {
    ['<CR>'] = function(line)
      act(choices[line] and { kind = 'fire', fire = choices[line].fire })
    end,
    t = function()
      ask('Wait for: ', {}, function(delay)
        act({ kind = 'wait', delay = delay })
      end)
    end,
    e = just({ kind = 'nextEvent' }),
    u = just({ kind = 'back' }),
    ['<C-r>'] = just({ kind = 'forward' }),
    U = just({ kind = 'goTo', position = 0 }),
    r = function()
      random(vim.v.count)
    end,
    R = function()
      local steps = vim.v.count
      ask('Seed: ', { default = tostring(session.seed) }, function(seed)
        if not seed:match('^%d+$') or #seed > 9 then
          return server.tell('a seed is a whole number of up to nine digits', vim.log.levels.ERROR)
        end
        session.seed = assert(tonumber(seed))
        random(steps)
      end)
    end,
    S = function()
      ask('Save the run as: ', { default = scenario, completion = 'file' }, function(answer)
        local path = vim.fs.normalize(answer)
        if source.may_write(path) then
          local is_written, failure = pcall(vim.fn.writefile, vim.split(state.scenario, '\n'), path, 'b')
          if is_written then
            server.tell('wrote ' .. path)
          else
            server.tell(tostring(failure), vim.log.levels.ERROR)
          end
        end
      end)
    end,
    L = function()
      ask('Play the scenario: ', { default = scenario, completion = 'file' }, function(path)
        act(M.loading(path))
      end)
    end,
    B = function()
      if not session.replaced then
        return server.tell('no run of yours was replaced', vim.log.levels.WARN)
      end
      M.start(session.client, session.replaced).is_own = true
    end,
    Y = function()
      vim.fn.setreg(vim.v.register, state.text, 'l')
      server.tell('the run is in the register ' .. vim.v.register)
    end,
  }
end

---@param session tinalens.Session
---@param state tinalens.Stepper
---@param act fun(action: tinalens.StepAction?)
local function show(session, state, act)
  local is_first = session.state == nil
  session.state = state
  local lines, choices = render(state)
  local buffer = scratch.show({
    kind = 'stepper',
    uri = session.request.uri,
    lines = lines,
    height = HEIGHT,
    keys = keys_of(session, state, choices, act),
    on_close = function()
      -- The buffer also lets go of a state when it shows the next one.
      if session.state == state then
        clear_marks(session)
        local uri = session.request.uri
        sessions[uri] = sessions[uri] ~= session and sessions[uri] or nil
      end
    end,
  })
  draw_marks(session, state)

  local window = vim.fn.bufwinid(buffer)
  local under_cursor = choices[vim.api.nvim_win_get_cursor(window)[1]]
  if not (under_cursor and under_cursor.canFire) then
    for line = #lines, 1, -1 do
      if choices[line] and choices[line].canFire then
        vim.api.nvim_win_set_cursor(window, { line, 4 })
      end
    end
  end
  if is_first then
    vim.api.nvim_set_current_win(window)
  end
end

--- Keeps the run within reach if it is the user's own, since another is taking its place.
---@param session tinalens.Session
---@param run tinalens.StepRequest
local function set_aside(session, run)
  if session.is_own then
    session.replaced, session.is_own = run, false
    server.tell('this replaces the run that you made; B in the stepper brings that back')
  end
end

--- Each action starts from the result of the one before, however quick the keys.
---@param session tinalens.Session
---@param action tinalens.StepAction|false
local function enqueue(session, action)
  local function act(following)
    if following then
      enqueue(session, following)
    end
  end
  local function send()
    local current = session.queue[1]
    local from = current and session.state and session.state.request or session.request
    local params = vim.tbl_extend('force', from, { action = current or nil, listed = MOST_STEPS_LISTED })
    params.uri = session.request.uri
    local function on_state(state)
      if sessions[session.request.uri] == session then
        session.request = current and state.request or session.request
        if current and current.kind == 'load' then
          set_aside(session, from)
        end
        session.is_own = session.is_own or current and ADDING[current.kind]
        show(session, state, act)
      end
    end
    local function go_on()
      table.remove(session.queue, 1)
      if #session.queue > 0 then
        send()
      end
    end
    -- The run outlives its server.
    local serving = vim.lsp.get_clients({ name = 'tinalens', bufnr = vim.uri_to_bufnr(params.uri) })[1]
    session.client = serving or session.client
    server.call(session.client, 'tinalens/step', params, function(failure, state)
      if not failure then
        on_state(state)
      elseif current or not session.state then
        server.tell(failure.message, vim.log.levels.ERROR)
        session.queue = {}
      else
        -- In the middle of an edit the net may not play at all, which is not worth a message.
        clear_marks(session)
        scratch.mark_stale(session.request.uri, 'stepper')
      end
      go_on()
    end)
  end
  table.insert(session.queue, action)
  if #session.queue == 1 then
    send()
  end
end

--- Opens the stepper of a net in place of the one it has, and does the actions.
---@param client vim.lsp.Client
---@param request tinalens.StepRequest
---@param actions? tinalens.StepAction[]
---@return tinalens.Session
function M.start(client, request, actions)
  local old = sessions[request.uri]
  local namespace = old and old.namespace or vim.api.nvim_create_namespace('')
  local session = { client = client, request = request, queue = {}, namespace = namespace, seed = 1 }
  if old then
    set_aside(old, old.request)
    session.replaced = old.replaced
  end
  sessions[request.uri] = session
  for _, action in ipairs(actions or { false }) do
    enqueue(session, action)
  end
  return session
end

--- Goes to the stepper if it is on that net or product already, and else starts it.
---@param client vim.lsp.Client
---@param request tinalens.StepRequest
function M.resume(client, request)
  local function subject(of)
    return { file = of.file, other = of.other, faults = of.faults, pattern = of.pattern }
  end
  local session = sessions[request.uri]
  if not session or not vim.deep_equal(subject(session.request), subject(request)) then
    M.start(client, request)
  else
    session.state = nil
    enqueue(session, false)
  end
end

--- The net has a new name.
---@param old string
---@param new string
function M.follow(old, new)
  local session = sessions[old]
  if session then
    sessions[old], sessions[new] = nil, session
    for _, request in pairs({ session.request, session.replaced }) do
      request.uri = new
    end
    scratch.follow('stepper', old, new)
  end
end

--- Opens a run that the server can show, after `position` steps of that copy, or else at its end.
---@param client vim.lsp.Client
---@param point { uri: string, run: string, copy?: 'faulty'|'healthy', position?: integer }
function M.open(client, point)
  local opening = { uri = point.uri, action = { kind = 'open', run = point.run, copy = point.copy } }
  server.request(client, 'tinalens/step', opening, function(state)
    local position = point.position or #(state.request.ahead or {})
    M.start(client, state.request, { { kind = 'goTo', position = position } })
  end)
end

--- Plays the run again after an edit, as far as it still goes.
---@param uri string
function M.replay(uri)
  if sessions[uri] and sessions[uri].state then
    enqueue(sessions[uri], false)
  end
end

return M
