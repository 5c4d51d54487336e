local M = {}

---@class tinalens.Status
---@field uri string
---@field text string
---@field state 'unchecked'|'running'|'passed'|'failed'|'inconclusive'|'broken'
---@field generation integer
---@field foreign boolean

---@param status tinalens.Status
function M.update(status)
  if require('tinalens.unnamed').is_gone(status.uri) then
    return
  end
  local buffer = vim.uri_to_bufnr(status.uri)
  local generation = vim.b[buffer].tinalens_generation
  vim.b[buffer].tinalens_status = not status.foreign and status.text or nil
  vim.b[buffer].tinalens_generation = status.generation
  if generation and generation ~= status.generation then
    require('tinalens.scratch').mark_stale(status.uri)
    require('tinalens.witness').mark_stale(status.uri)
    require('tinalens.stepper').replay(status.uri)
  end
  require('tinalens.lenses').refresh_soon()
  vim.cmd('redrawstatus!')
end

return M
