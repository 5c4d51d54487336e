-- :Tinalens and its subcommands.
local graphs = require('tinalens.graph')
local log = require('tinalens.log')
local runner = require('tinalens.runner')
local server = require('tinalens.server')
local source = require('tinalens.source')
local stepper = require('tinalens.stepper')

local M = {}

---@alias tinalens.Subcommand fun(client: vim.lsp.Client, uri: string, words: string[])

---@param command string
---@return tinalens.Subcommand
local function on_whole_file(command)
  return function(client, uri)
    runner.run(client, command, { uri = uri })
  end
end

---@param command string
---@return tinalens.Subcommand
local function on_faults(command)
  return function(client, uri, words)
    runner.run(client, command, { uri = uri, faults = #words > 0 and words or nil })
  end
end

---@param words string[]
---@return string? path
local function path_of(words)
  return words[1] and vim.fn.fnamemodify(table.concat(words, ' '), ':p')
end

---@param words string[]
---@return string? uri
local function uri_of(words)
  local path = path_of(words)
  return path and vim.uri_from_fname(path)
end

--- Uses the graph on show, or else the net's state classes.
---@param client vim.lsp.Client
---@param uri string
---@param use fun(graph: tinalens.Graph)
local function with_graph(client, uri, use)
  local graph = graphs.of(uri)
  if graph then
    use(graph)
  else
    runner.run(client, 'tinalens.stateClasses', { uri = uri }, use)
  end
end

---@type table<string, tinalens.Subcommand>
local SUBCOMMANDS = {
  check = on_whole_file('tinalens.check'),
  classes = on_whole_file('tinalens.stateClasses'),
  product = function(client, uri, words)
    runner.run(client, 'tinalens.product', { uri = uri, other = uri_of(words) })
  end,
  twin = on_faults('tinalens.twin'),
  diagnose = on_faults('tinalens.diagnose'),
  sensors = on_faults('tinalens.sensors'),
  fault = function(client, uri)
    server.request(client, 'tinalens/faultChoices', { uri = uri }, function(choices)
      runner.declare_fault(client, uri, choices)
    end)
  end,
  verify = on_whole_file('tinalens.verify'),
  latency = on_whole_file('tinalens.latency'),
  invariants = on_whole_file('tinalens.invariants'),
  encode = function(client, uri, words)
    runner.run(client, 'tinalens.encode', { uri = uri, encoding = words[1] })
  end,
  monitor = function(client, uri, words)
    runner.run(client, 'tinalens.monitor', { uri = uri, log = uri_of(words) })
  end,
  step = function(client, uri, words)
    stepper.resume(client, { uri = uri, other = uri_of(words) })
  end,
  play = function(client, uri, words)
    local path = path_of(words)
    if not path then
      return server.tell('play needs a scenario, such as run.scn', vim.log.levels.ERROR)
    end
    local action = stepper.loading(path)
    if action then
      stepper.start(client, { uri = uri }, { action })
    end
  end,
  log = function(client, uri, words)
    if words[1] then
      log.set_level(client, words[1])
    else
      log.show(client, uri)
    end
  end,
  picture = function(client, uri)
    with_graph(client, uri, require('tinalens.picture').open)
  end,
  export = function(client, uri, words)
    local path = path_of(words)
    if not path then
      return server.tell('export needs a file name, such as graph.dot or graph.aut', vim.log.levels.ERROR)
    end
    if not source.may_write(path) then
      return
    end
    with_graph(client, uri, function(graph)
      graphs.export(graph, path)
    end)
  end,
  cancel = runner.cancel,
}

local TAKE_FILES = { 'product', 'export', 'monitor', 'step', 'play' }
local TAKE_WORDS = { log = log.LEVELS, encode = { 'composable', 'iptpn' } }

local NAMES = vim.tbl_keys(SUBCOMMANDS)
table.sort(NAMES)

---@param words string[]
function M.dispatch(words)
  local subcommand = SUBCOMMANDS[words[1]]
  if not subcommand then
    return server.tell(('%s is not one of %s'):format(words[1], table.concat(NAMES, ', ')), vim.log.levels.ERROR)
  end
  local uri = require('tinalens.scratch').source_of(vim.api.nvim_get_current_buf()) or vim.uri_from_bufnr(0)
  local client = vim.lsp.get_clients({ name = 'tinalens', bufnr = vim.uri_to_bufnr(uri) })[1]
  if not client then
    return server.tell('no server is attached to this buffer; see :checkhealth tinalens', vim.log.levels.ERROR)
  end
  subcommand(client, uri, vim.list_slice(words, 2))
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  local subcommand = line:match('Tinal%a*%s+(%S+)%s')
  if vim.list_contains(TAKE_FILES, subcommand) then
    return vim.fn.getcompletion(lead, 'file')
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, subcommand and (TAKE_WORDS[subcommand] or {}) or NAMES)
end

return M
