-- :Tinalens and its subcommands.
local graphs = require('tinalens.graph')
local runner = require('tinalens.runner')
local server = require('tinalens.server')

local M = {}

---@alias tinalens.Subcommand fun(client: vim.lsp.Client, uri: string, words: string[])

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
  check = function(client, uri)
    runner.run(client, 'tinalens.check', { uri = uri })
  end,
  classes = function(client, uri)
    runner.run(client, 'tinalens.stateClasses', { uri = uri })
  end,
  product = function(client, uri, words)
    local path = path_of(words)
    runner.run(client, 'tinalens.product', { uri = uri, other = path and vim.uri_from_fname(path) })
  end,
  twin = on_faults('tinalens.twin'),
  diagnose = on_faults('tinalens.diagnose'),
  sensors = on_faults('tinalens.sensors'),
  picture = function(client, uri)
    with_graph(client, uri, require('tinalens.picture').open)
  end,
  export = function(client, uri, words)
    local path = path_of(words)
    if not path then
      return server.tell('export needs a file name, such as graph.dot or graph.aut', vim.log.levels.ERROR)
    end
    if vim.uv.fs_stat(path) and vim.fn.confirm(('Overwrite %s?'):format(path), '&Yes\n&No', 2) ~= 1 then
      return
    end
    with_graph(client, uri, function(graph)
      graphs.export(graph, path)
    end)
  end,
  cancel = runner.cancel,
}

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
  if subcommand then
    return (subcommand == 'product' or subcommand == 'export') and vim.fn.getcompletion(lead, 'file') or {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, NAMES)
end

return M
