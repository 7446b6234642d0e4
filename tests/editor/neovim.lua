-- Edits a small crate's schemas as a user does, and checks what Neovim then shows. See neovim.sh.

local PATIENCE_MS = 30000

---@param path string
---@param lines string[]
local function write(path, lines)
  vim.fn.mkdir(vim.fn.fnamemodify(path, ":h"), "p")
  vim.fn.writefile(lines, path)
end

---@param what string
---@param holds fun(): boolean
local function await(what, holds)
  assert(vim.wait(PATIENCE_MS, holds, 10), what)
  io.stdout:write("ok: " .. what .. "\n")
end

--- The text under each diagnostic, joined by commas.
---@param buffer integer
---@return string
local function underlined(buffer)
  local words = vim.tbl_map(function(fault)
    local line = vim.api.nvim_buf_get_lines(buffer, fault.lnum, fault.lnum + 1, false)[1] or ""
    return line:sub(fault.col + 1, fault.end_col)
  end, vim.diagnostic.get(buffer))
  return table.concat(words, ",")
end

---@param pattern string
local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern) > 0, pattern .. " is in the buffer")
end

--- Asks about the place of the cursor.
---@param method string
---@return string answer as text
local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE_MS))
  return vim.inspect(assert(answer.result, vim.inspect(answer)))
end

--- The names in the quickfix list, which Neovim fills with references and symbols.
---@return string
local function listed()
  local items = vim.list_extend(vim.fn.getqflist(), vim.fn.getloclist(0))
  local places = vim.tbl_map(function(item)
    return vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ":t") .. ":" .. item.lnum
  end, items)
  return table.concat(places, " ")
end

local function main()
  write("Cargo.toml", { "[package]" })
  write("src/lib.rs", { 'express_schema!("shop.exp", search = ["vendor"], name = store);' })
  write("vendor/base.exp", { "SCHEMA base;", "ENTITY part;", "  mass : REAL;", "END_ENTITY;", "END_SCHEMA;" })
  write("schemas/shop.exp", {
    "SCHEMA shop;\r",
    "USE FROM base;\r",
    "(* é 😀 *) ENTITY hex_bolt SUBTYPE OF (prat);\r",
    "WHERE wr1 : SELF.mass > 0;\r",
    "END_ENTITY;\r",
    "END_SCHEMA;\r",
  })

  vim.cmd("edit schemas/shop.exp")
  local shop = vim.api.nvim_get_current_buf()
  await("an error is on its token, past an emoji and with CRLF", function()
    return underlined(shop) == "prat"
  end)

  vim.ui.select = function(actions, _, choose)
    choose(actions[1])
  end
  go_to("prat")
  vim.lsp.buf.code_action()
  await("the quick fix mends it", function()
    return underlined(shop) == "" and vim.fn.getline(3):find("OF (part);", 1, true) ~= nil
  end)

  go_to("hex_bolt")
  local hover = ask("hover")
  await("a hover has what is inherited, and the Rust name from the call", function()
    return hover:find("mass : REAL;", 1, true) ~= nil and hover:find("store::HexBolt", 1, true) ~= nil
  end)

  vim.fn.append(4, "wr2 : SELF.m")
  vim.fn.cursor(5, vim.fn.getline(5):len())
  local offers = ask("completion")
  await("an inherited attribute is offered in a half-typed rule", function()
    return offers:find('label = "mass"', 1, true) ~= nil and underlined(shop) ~= ""
  end)
  vim.fn.deletebufline(shop, 5)

  vim.lsp.buf.document_symbol()
  await("the outline has the schema, the entity and the rule", function()
    return listed() == "shop.exp:1 shop.exp:3 shop.exp:4"
  end)
  vim.cmd("cclose | lclose | call setloclist(0, [])")

  go_to("mass")
  vim.lsp.buf.definition()
  await("go to definition opens the imported file", function()
    return vim.fn.expand("%:t") == "base.exp" and vim.fn.line(".") == 3
  end)

  local base = vim.api.nvim_get_current_buf()
  vim.lsp.buf.references()
  await("the references are in both files", function()
    return listed() == "shop.exp:4 base.exp:3"
  end)

  vim.api.nvim_buf_set_lines(base, 2, 3, true, { "  weight : REAL;" })
  await("an unsaved edit shows in the file that imports it", function()
    return underlined(shop) == "mass"
  end)
end

local is_ok, failure = pcall(main)
if not is_ok then
  io.stderr:write("failed: " .. tostring(failure) .. "\n" .. vim.inspect(vim.diagnostic.get()) .. "\n")
end
vim.cmd(is_ok and "qall!" or "cquit")
