-- Uses the open overlay as an author would, prints what it saw as JSON, and leaves Neovim.

local function wait_until(condition)
  assert(vim.wait(120000, condition, 10), "the server did not answer")
end

local function visit()
  local seen = {}
  wait_until(function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  seen.marked = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)

  if vim.lsp.buf.format then
    vim.lsp.buf.format({ timeout_ms = 120000 })
  else
    vim.lsp.buf.formatting_sync({}, 120000)
  end
  seen.formatted = vim.api.nvim_buf_get_lines(0, 0, -1, true)

  vim.api.nvim_win_set_cursor(0, { 2, 8 })
  vim.lsp.buf.definition()
  wait_until(function() return vim.fn.expand("%:t") ~= "o.elr" end)
  seen.definition = { file = vim.fn.expand("%:t"), line = vim.fn.line(".") }
  return seen
end

local ok, result = pcall(visit)
io.stdout:write(vim.fn.json_encode(result))
vim.cmd(ok and "qall!" or "cquit")
