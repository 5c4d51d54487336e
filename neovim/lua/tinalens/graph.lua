-- A class graph as text, one page at a time.
local scratch = require('tinalens.scratch')
local server = require('tinalens.server')
local source = require('tinalens.source')
local text = require('tinalens.text')

local M = {}

local PAGE_SIZE = 200
local KEYS = '-- <CR> go to the transition  s step through a run to the class  q close'

---@class tinalens.Class
---@field id integer
---@field initial boolean
---@field status 'live'|'deadlock'|'timelock'|'stuck'
---@field onlyAfterFault boolean
---@field partlyLocked boolean
---@field traits string[]
---@field marking tinalens.Marking
---@field domain string[]
---@field more boolean

---@class tinalens.Edge
---@field from integer
---@field to integer
---@field label? string
---@field transitions tinalens.Fired[]

---@class tinalens.Page
---@field stale boolean
---@field title string
---@field summary { classes: integer, edges: integer, complete: boolean }
---@field lacksMarks boolean
---@field nodes tinalens.Class[]
---@field edges tinalens.Edge[]

---@class tinalens.Graph
---@field client vim.lsp.Client
---@field uri string
---@field id integer the server's number for it
---@field around integer the class at which the page starts

---@type table<string, tinalens.Graph>
local shown = {}

---@param uri string
---@return tinalens.Graph?
function M.of(uri)
  return shown[uri]
end

---@param graph tinalens.Graph
---@param limit integer
---@param on_page fun(page: tinalens.Page)
function M.fetch(graph, limit, on_page)
  local params = { graph = graph.id, ids = { graph.around }, radius = limit, limit = limit }
  server.request(graph.client, 'tinalens/graphPage', params, on_page)
end

--- Asks for the edge again, because edits since the page came may have moved its transition.
---@param graph tinalens.Graph
---@param edge tinalens.Edge
local function go_to_transition(graph, edge)
  local params = { graph = graph.id, ids = { edge.from, edge.to }, radius = 0, limit = 2 }
  server.request(graph.client, 'tinalens/graphPage', params, function(page)
    local current = vim.iter(page.edges):find(function(other)
      return other.from == edge.from and other.to == edge.to and text.edge(other) == text.edge(edge)
    end)
    local location = current and current.transitions[1].location
    if not location then
      return server.tell('the net has changed; compute the graph again', vim.log.levels.WARN)
    end
    vim.api.nvim_set_current_win(source.window(graph.uri))
    vim.lsp.util.show_document(location, graph.client.offset_encoding, { reuse_win = true })
  end)
end

---@param page tinalens.Page
---@return string[] lines
---@return table<integer, { class: integer, edge?: tinalens.Edge, around?: integer }> targets by line
local function render(page)
  local edges = vim.defaulttable(function()
    return {}
  end)
  for _, edge in ipairs(page.edges) do
    table.insert(edges[edge.from], edge)
  end

  local lines, targets = { page.title, text.size(page), KEYS }, {}
  if page.lacksMarks then
    table.insert(lines, 'In a graph this large, some classes after a fault lack their mark.')
  end
  for _, class in ipairs(page.nodes) do
    local first = #lines + 2
    vim.list_extend(lines, { '', 'class ' .. text.class(class), '  marking  ' .. text.marking(class.marking) })
    for index, constraint in ipairs(class.domain) do
      table.insert(lines, (index == 1 and '  domain   ' or '           ') .. constraint)
    end
    for _, edge in ipairs(edges[class.id]) do
      table.insert(lines, ('  -> %-5d %s'):format(edge.to, text.edge(edge)))
      targets[#lines] = { edge = edge }
    end
    if class.more then
      table.insert(lines, '  -> more: <CR> shows the page that starts here')
      targets[#lines] = { around = class.id }
    end
    for line = first, #lines do
      targets[line] = vim.tbl_extend('keep', targets[line] or {}, { class = class.id })
    end
  end
  return lines, targets
end

--- Takes over the server's graph, and frees it when its buffer closes or shows another.
---@param graph tinalens.Graph
---@param on_shown? fun(graph: tinalens.Graph)
function M.show(graph, on_shown)
  M.fetch(graph, PAGE_SIZE, function(page)
    local lines, targets = render(page)
    shown[graph.uri] = graph
    local buffer = scratch.show({
      kind = 'graph',
      uri = graph.uri,
      lines = lines,
      keys = {
        ['<CR>'] = function(line)
          local target = targets[line] or {}
          if target.edge then
            go_to_transition(graph, target.edge)
          elseif target.around then
            M.show(vim.tbl_extend('force', graph, { around = target.around }))
          end
        end,
        s = function(line)
          local params = { graph = graph.id, id = targets[line] and targets[line].class or graph.around }
          server.request(graph.client, 'tinalens/graphRun', params, function(reference)
            require('tinalens.stepper').open(graph.client, reference)
          end)
        end,
      },
      on_close = function()
        local successor = shown[graph.uri]
        if successor == graph then
          shown[graph.uri] = nil
        elseif successor.client == graph.client and successor.id == graph.id then
          return
        end
        if not graph.client:is_stopped() then
          server.request(graph.client, 'tinalens/graphClose', { graph = graph.id })
        end
      end,
    })
    vim.api.nvim_win_set_cursor(vim.fn.bufwinid(buffer), { 1, 0 })
    if page.stale then
      scratch.mark_stale(graph.uri, 'graph')
    end
    if on_shown then
      on_shown(graph)
    end
  end)
end

--- Writes the whole graph, in the format that the ending of `path` names.
---@param graph tinalens.Graph
---@param path string
function M.export(graph, path)
  local format = ({ dot = 'dot', gv = 'dot', aut = 'aut' })[vim.fn.fnamemodify(path, ':e')] or 'text'
  local params = { graph = graph.id, format = format, target = vim.uri_from_fname(path) }
  server.request(graph.client, 'tinalens/graphExport', params, function()
    server.tell('wrote ' .. path)
  end)
end

return M
