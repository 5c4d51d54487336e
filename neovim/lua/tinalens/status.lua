local M = {}

---@class tinalens.Status
---@field uri string
---@field text string
---@field state 'unchecked'|'running'|'passed'|'failed'|'inconclusive'|'broken'
---@field generation integer
---@field foreign boolean

---@param uri string
local function mark_stale(uri)
  require('tinalens.scratch').mark_stale(uri)
  require('tinalens.witness').mark_stale(uri)
end

---@param status tinalens.Status
---@param client_id integer
function M.update(status, client_id)
  local buffer = not require('tinalens.unnamed').is_gone(status.uri) and vim.uri_to_bufnr(status.uri)
  if not buffer or not vim.lsp.buf_is_attached(buffer, client_id) then
    return
  end
  -- Each server counts by itself.
  local before, generation = vim.b[buffer].tinalens_generation, { client_id, status.generation }
  vim.b[buffer].tinalens_status = not status.foreign and status.text or nil
  vim.b[buffer].tinalens_generation = generation
  if before and not vim.deep_equal(before, generation) then
    mark_stale(status.uri)
    require('tinalens.stepper').replay(status.uri)
  end
  require('tinalens.lenses').refresh_soon()
  vim.cmd('redrawstatus!')
end

--- The server leaves the buffer, so nothing would tell that an edit outdates what it has said.
---@param buffer integer
function M.clear(buffer)
  vim.b[buffer].tinalens_status = nil
  local uri = require('tinalens.renamed').uri_of(buffer)
  vim.schedule(function()
    if uri then
      mark_stale(uri)
    end
    vim.cmd('redrawstatus!')
  end)
end

return M
