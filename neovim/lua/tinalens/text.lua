-- The server's values, in words.
local M = {}

---@param number integer
---@param one string
---@param many string
---@return string
function M.count(number, one, many)
  return ('%d %s'):format(number, number == 1 and one or many)
end

---@param marking tinalens.Marking
---@return string
function M.marking(marking)
  return table.concat(
    vim.tbl_map(function(entry)
      return entry.tokens == 1 and entry.place or ('%s*%d'):format(entry.place, entry.tokens)
    end, marking),
    ' '
  )
end

---@param fired tinalens.Fired[]
---@return string
function M.names(fired)
  return table.concat(
    vim.tbl_map(function(transition)
      return transition.name
    end, fired),
    ' | '
  )
end

---@param edge { transitions: tinalens.Fired[], label?: string }
---@return string
function M.edge(edge)
  return M.names(edge.transitions) .. (edge.label and ' : ' .. edge.label or '')
end

---@param class tinalens.Class
---@return string
function M.class(class)
  return table.concat({ class.id, unpack(class.traits) }, ' · ')
end

---@param page tinalens.Page
---@return string
function M.size(page)
  local summary = page.summary
  return M.count(summary.classes, 'class', 'classes')
    .. ', '
    .. M.count(summary.edges, 'edge', 'edges')
    .. (summary.complete and '' or '; incomplete, as the budget ran out')
    .. (#page.nodes < summary.classes and ('; %d shown'):format(#page.nodes) or '')
end

---@param rows string[][]
---@return string[] lines with the columns aligned
function M.columns(rows)
  local widths = {}
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row) do
      widths[column] = math.max(widths[column] or 0, vim.api.nvim_strwidth(cell))
    end
  end
  return vim.tbl_map(function(row)
    local cells = {}
    for column, cell in ipairs(row) do
      cells[column] = cell .. (' '):rep(widths[column] - vim.api.nvim_strwidth(cell))
    end
    return (table.concat(cells, '  '):gsub('%s+$', ''))
  end, rows)
end

return M
