-- Drives `lambdac lsp` from Neovim's own client: diagnostics, hover, rename and formatting.
-- `.ci/editors` runs it, with the binary's path in LAMBDAC. It needs Neovim 0.7 or later.

local GIVE_UP_AFTER = 60000

local function expect(what, actual, expected)
  assert(vim.deep_equal(actual, expected), what .. ": " .. vim.inspect(actual) .. " is not " .. vim.inspect(expected))
  io.stdout:write("ok: " .. what .. "\n")
end

local function await(what, condition)
  assert(vim.wait(GIVE_UP_AFTER, condition, 10), "still waiting for " .. what)
end

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
end

--- Neovim's own columns count bytes, from 0.
local function column_of(text, row)
  return lines(0)[row]:find(text, 1, true) - 1
end

local function start()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "-- The area of a square.", "pub let area side = side * side;" }, folder .. "/shapes.lambda")
  vim.fn.writefile({ 'import "./shapes.lambda" as shapes;', '("😀",λn.shapes.area true)' }, folder .. "/main.lambda")
  vim.cmd("edit " .. vim.fn.fnameescape(folder .. "/main.lambda"))
  local client = vim.lsp.start_client({ name = "lambdac", cmd = { vim.env.LAMBDAC, "lsp" }, root_dir = folder })
  vim.lsp.buf_attach_client(0, client)
  return folder, client
end

local function diagnostics()
  await("an error", function() return #vim.diagnostic.get(0) > 0 end)
  local problem, column = vim.diagnostic.get(0)[1], column_of("true", 2)
  expect("the error", { problem.code, problem.lnum, problem.col, problem.end_col }, { "E0301", 1, column, column + 4 })
  vim.api.nvim_buf_set_text(0, 1, column, 1, column + 4, { "n" })
  await("the error to go", function() return #vim.diagnostic.get(0) == 0 end)
end

local function hover()
  vim.api.nvim_win_set_cursor(0, { 2, column_of("area", 2) })
  vim.lsp.buf.hover()
  await("the hover window", function() return #vim.api.nvim_list_wins() == 2 end)
  local window = vim.api.nvim_list_wins()[2]
  local shown = table.concat(lines(vim.api.nvim_win_get_buf(window)), "\n")
  expect("the hover", { shown:match("area : [^\n]*"), shown:match("The [^\n]*") }, { "area : Nat -> Nat", "The area of a square." })
  vim.api.nvim_win_close(window, true)
end

local function rename(folder)
  vim.lsp.buf.rename("größe")
  await("the rename", function() return lines(0)[2]:find("größe") ~= nil end)
  expect("the renamed use", lines(0)[2], '("😀",λn.shapes.größe n)')
  expect("the renamed definition", lines(vim.fn.bufnr(folder .. "/shapes.lambda"))[2], "pub let größe side = side * side;")
end

local function format()
  if vim.lsp.buf.format then
    vim.lsp.buf.format({ timeout_ms = GIVE_UP_AFTER })
  else
    vim.lsp.buf.formatting_sync(nil, GIVE_UP_AFTER)
  end
  expect("the formatted buffer", lines(0), { 'import "./shapes.lambda" as shapes;', '("😀", λn. shapes.größe n)' })
end

local passed, failure = pcall(function()
  local folder, client = start()
  diagnostics()
  hover()
  rename(folder)
  format()
  vim.lsp.stop_client(client)
  await("the server to end", function() return vim.lsp.get_client_by_id(client) == nil end)
end)
io.stderr:write(passed and "" or failure .. "\n")
vim.cmd(passed and "quitall!" or "cquit")
