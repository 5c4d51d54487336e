-- The buffers that show results: one for each net and kind of result.
local M = {}

local STALE = 'STALE: the net has changed since this was computed.'
local MOST_HEIGHT = 15
local LASTING = { stepper = true, log = true }

---@class tinalens.Result
---@field kind string
---@field uri string the net
---@field lines string[]
---@field height? integer of a new window; by default what the lines need
---@field keys? table<string, fun(line: integer)> what each key does on the line of the cursor
---@field on_close? fun()

---@type table<integer, tinalens.Result>
local results = {}

---@param buffer integer
---@param lines string[]
local function write(buffer, lines)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(
    buffer,
    0,
    -1,
    false,
    vim.tbl_map(function(line)
      return (line:gsub('\n', ' '))
    end, lines)
  )
  vim.bo[buffer].modifiable = false
end

---@param buffer integer
local function release(buffer)
  local result = results[buffer]
  results[buffer] = nil
  if result and result.on_close then
    result.on_close()
  end
end

---@param name string
---@return integer buffer
local function create(name)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, name)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].modeline = false
  vim.bo[buffer].filetype = 'tinalens-result'
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, desc = 'Close the result' })
  vim.api.nvim_create_autocmd('BufWipeout', {
    buffer = buffer,
    callback = function()
      release(buffer)
    end,
  })
  return buffer
end

--- Shows a result below the current window, which keeps the cursor.
---@param result tinalens.Result
---@return integer buffer
function M.show(result)
  local buffer = vim.iter(pairs(results)):find(function(_, shown)
    return shown.kind == result.kind and shown.uri == result.uri
  end) or create(('tinalens://%s/%s.txt'):format(result.kind, vim.uri_to_fname(result.uri):gsub('^/', '')))
  release(buffer)
  results[buffer] = result
  write(buffer, result.lines)
  for key, action in pairs(result.keys or {}) do
    vim.keymap.set('n', key, function()
      action(vim.fn.line('.'))
    end, { buffer = buffer, nowait = true })
  end
  if vim.fn.bufwinid(buffer) == -1 then
    local height = result.height or math.min(#result.lines + 1, MOST_HEIGHT)
    local window = vim.api.nvim_open_win(buffer, false, { split = 'below', height = height })
    vim.wo[window][0].linebreak = true
  end
  return buffer
end

---@param buffer integer
---@return string? uri the net whose result the buffer shows
function M.source_of(buffer)
  return results[buffer] and results[buffer].uri
end

--- The net of that kind of result has a new name.
---@param kind string
---@param old string
---@param new string
function M.follow(kind, old, new)
  for _, result in pairs(results) do
    if result.kind == kind and result.uri == old then
      result.uri = new
    end
  end
end

--- Changes the first line only, so that the others keep their numbers.
---@param uri string
---@param kind? string if nil, every kind that an edit outdates
function M.mark_stale(uri, kind)
  for buffer, result in pairs(results) do
    if result.uri == uri and (kind == result.kind or not kind and not LASTING[result.kind]) then
      write(buffer, vim.list_extend({ STALE .. ' ' .. result.lines[1] }, result.lines, 2))
    end
  end
end

return M
