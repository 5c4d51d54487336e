-- A page of a class graph as an SVG file, laid out by Graphviz.
local graphs = require('tinalens.graph')
local server = require('tinalens.server')
local text = require('tinalens.text')

local M = {}

local MOST_CLASSES = 80
local TIME_LIMIT_MS = 60000
local SHAPES = { live = 'box', deadlock = 'doubleoctagon', timelock = 'hexagon', stuck = 'octagon' }

--- Graphviz gives a meaning to backslashes and to entities, even between quotes.
---@param ... string the lines
---@return string
local function quote(...)
  local lines = vim.tbl_map(function(line)
    return (line:gsub('[\\"&]', { ['\\'] = '\\\\', ['"'] = '\\"', ['&'] = '&amp;' }))
  end, { ... })
  return '"' .. table.concat(lines, '\\n') .. '"'
end

---@param page tinalens.Page
---@return string[]
local function to_dot(page)
  local title = quote((page.stale and 'STALE: ' or '') .. page.title, text.size(page), ' ')
  local lines = {
    'digraph classes {',
    ('graph [label=%s, labelloc=t, fontname=Helvetica, nslimit=4]'):format(title),
    'node [fontname=Helvetica, fontsize=11] edge [fontname=Helvetica, fontsize=10]',
  }
  for _, class in ipairs(page.nodes) do
    table.insert(
      lines,
      ('%d [label=%s, shape=%s, style="%s", penwidth=%d]'):format(
        class.id,
        quote(text.class(class) .. (class.more and ' · more' or ''), text.marking(class.marking)),
        class.partlyLocked and 'house' or SHAPES[class.status],
        (class.status == 'live' and not class.partlyLocked and 'rounded,' or '')
          .. (class.onlyAfterFault and 'dashed' or 'solid'),
        class.initial and 3 or 1
      )
    )
  end
  for _, edge in ipairs(page.edges) do
    table.insert(lines, ('%d -> %d [label=%s]'):format(edge.from, edge.to, quote(' ' .. text.edge(edge))))
  end
  table.insert(lines, '}')
  return lines
end

--- Always says where the picture is, since the program that opens it can fail without a word.
---@param path string
local function show(path)
  local _, failure = vim.ui.open(path)
  local needs_display = vim.fn.has('linux') == 1 and vim.fn.has('wsl') == 0
  if needs_display and not vim.env.DISPLAY and not vim.env.WAYLAND_DISPLAY then
    failure = 'there is no display'
  end
  if failure then
    server.tell(('the picture is %s, but nothing opens it: %s'):format(path, failure), vim.log.levels.WARN)
  else
    server.tell('the picture is ' .. path)
  end
end

---@param graph tinalens.Graph
function M.open(graph)
  if vim.fn.executable('dot') == 0 then
    return server.tell('a picture needs the program dot: install Graphviz', vim.log.levels.ERROR)
  end
  graphs.fetch(graph, MOST_CLASSES, function(page)
    local path = vim.fn.tempname() .. '.svg'
    local options = { stdin = to_dot(page), timeout = TIME_LIMIT_MS }
    vim.system(
      { 'dot', '-Tsvg', '-o', path },
      options,
      vim.schedule_wrap(function(outcome)
        if outcome.code ~= 0 then
          local reason = outcome.code == 124 and 'it took too long' or outcome.stderr
          return server.tell('Graphviz could not draw the graph: ' .. reason, vim.log.levels.ERROR)
        end
        show(path)
      end)
    )
  end)
end

return M
