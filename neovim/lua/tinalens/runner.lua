-- Runs a server command and shows its result, in the server's words.
local scratch = require('tinalens.scratch')
local server = require('tinalens.server')

local M = {}

---@alias tinalens.Argument { uri: string, [string]: any }

---@class tinalens.FaultChoice
---@field title string
---@field detail string
---@field argument tinalens.Argument

---@class tinalens.CommandResult
---@field title string
---@field summary string
---@field details string[]
---@field runs { run: string, title: string }[]
---@field graph? integer
---@field choices? tinalens.FaultChoice[]

---@param client vim.lsp.Client
---@param command string
---@param argument tinalens.Argument
---@param on_result fun(result: tinalens.CommandResult?)
local function execute(client, command, argument, on_result)
  server.request(client, 'workspace/executeCommand', { command = command, arguments = { argument } }, function(result)
    require('tinalens.lenses').refresh_soon()
    on_result(result)
  end)
end

---@param client vim.lsp.Client
---@param uri string
---@param choices tinalens.FaultChoice[]
---@param on_declared? fun()
function M.declare_fault(client, uri, choices, on_declared)
  if #choices == 0 then
    return server.tell('this net has no transition to declare as a fault', vim.log.levels.WARN)
  end
  vim.ui.select(choices, {
    prompt = 'Declare which one as a fault?',
    format_item = function(choice)
      return ('%s  %s'):format(choice.title, choice.detail)
    end,
  }, function(choice)
    if choice then
      local argument = vim.tbl_extend('force', choice.argument, { uri = uri })
      execute(client, 'tinalens.declareFault', argument, on_declared or function() end)
    end
  end)
end

---@param client vim.lsp.Client
---@param command string
---@param argument tinalens.Argument
---@param on_graph? fun(graph: tinalens.Graph) called once a graph is on show
function M.run(client, command, argument, on_graph)
  local uri = argument.uri
  if command == 'tinalens.monitor' and not argument.log then
    return vim.ui.input({ prompt = 'Check the log: ', completion = 'file' }, function(path)
      if path and path ~= '' then
        M.run(client, command, vim.tbl_extend('force', argument, { log = vim.uri_from_fname(vim.fs.abspath(path)) }))
      end
    end)
  end
  execute(client, command, argument, function(result)
    if not result then
      return
    elseif result.graph then
      require('tinalens.graph').show({ client = client, uri = uri, id = result.graph, around = 0 }, on_graph)
    elseif result.choices then
      M.declare_fault(client, uri, result.choices, function()
        M.run(client, command, argument)
      end)
    else
      local lines = vim.list_extend({ result.title, result.summary }, result.details)
      scratch.show({ kind = 'report', uri = uri, lines = lines })
      require('tinalens.witness').choose(client, uri, result.runs)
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
