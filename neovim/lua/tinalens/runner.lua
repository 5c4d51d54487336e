-- Runs a server command and shows its result.
local scratch = require('tinalens.scratch')
local server = require('tinalens.server')

local M = {}

---@param entry { fault: string, verdict: string, delay?: integer|'unbounded' }
---@return string
local function verdict_line(entry)
  local line = ('%s: %s'):format(entry.fault, entry.verdict:gsub('-', ' '))
  if entry.verdict ~= 'diagnosable' or not entry.delay then
    return line
  end
  return line .. (entry.delay == 'unbounded' and ', with no bound on the delay' or (' within %d'):format(entry.delay))
end

---@param diagnostic { line: integer, column: integer, severity: string, message: string }
---@return string
local function diagnostic_line(diagnostic)
  return ('%d:%d: %s: %s'):format(diagnostic.line, diagnostic.column, diagnostic.severity, diagnostic.message)
end

---@type table<string, fun(result: table): string[]>
local REPORTS = {
  ['tinalens.diagnose'] = function(result)
    return { 'Diagnosability', unpack(vim.tbl_map(verdict_line, result.faults)) }
  end,
  ['tinalens.check'] = function(result)
    local lines = vim.tbl_map(diagnostic_line, result.files[1].diagnostics)
    return vim.list_extend({ #lines == 0 and 'The checks found nothing' or 'Checks' }, lines)
  end,
}

---@param client vim.lsp.Client
---@param command string
---@param argument { uri: string, [string]: any }
---@param on_graph? fun(graph: tinalens.Graph) called once a graph is on show
function M.run(client, command, argument, on_graph)
  local uri = argument.uri
  -- Neovim wipes the lenses of the line on which one is run.
  require('tinalens.lenses').refresh_soon()
  server.request(client, 'workspace/executeCommand', { command = command, arguments = { argument } }, function(result)
    require('tinalens.lenses').refresh_soon()
    if result and result.graph then
      require('tinalens.graph').show({ client = client, uri = uri, id = result.graph, around = 0 }, on_graph)
    elseif result and REPORTS[command] then
      scratch.show({ kind = 'report', uri = uri, lines = REPORTS[command](result) })
      require('tinalens.witness').choose(client, uri, result.runs or {})
    end
  end)
end

---@param client vim.lsp.Client
function M.cancel(client)
  for id, request in pairs(client.requests) do
    if request.type == 'pending' and request.method == 'workspace/executeCommand' then
      client:cancel_request(id)
    end
  end
end

return M
