-- What a user does in Neovim, for TestNeovim. It goes through Neovim's own commands.
local function await(what, holds)
  assert(vim.wait(15000, holds, 5), 'no ' .. what .. ' in ' .. vim.inspect({ vim.fn.getline(1, '$'), vim.diagnostic.get() }))
end

local function cursor_on(text)
  assert(vim.fn.search('\\V' .. text, 'cw') > 0, text .. ' is not there')
end

local function no_errors() return #vim.diagnostic.get() == 0 end

-- Types keys that end in Ctrl-X Ctrl-O, takes the only completion, and types the rest.
local function complete(keys, rest)
  local timer = vim.loop.new_timer()
  timer:start(5, 5, vim.schedule_wrap(function()
    if vim.fn.pumvisible() == 1 and not timer:is_closing() then
      timer:close()
      vim.api.nvim_input('<C-N><C-Y>' .. rest .. '<Esc>')
    end
  end))
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys .. '<C-X><C-O>', true, false, true), 'tx!', false)
end

local function steps()
  local main = vim.api.nvim_get_current_buf()
  await('error', function() return #vim.diagnostic.get(main) == 1 end)
  local found = vim.diagnostic.get(main)[1]
  local underlined = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)
  assert(underlined == 'contrst = 140', 'underlined: ' .. underlined)

  cursor_on('contrst')
  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.lsp.buf.code_action()
  await('quick fix', no_errors)

  vim.o.completeopt = 'menuone,noselect'
  complete('oexpos {<Left><Left>', '')
  complete('A mod', '')
  complete('A"fi', ' }')

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format()
  vim.cmd('silent write')

  cursor_on('base')
  vim.lsp.buf.definition()
  await('jump', function() return vim.fn.expand('%:t') == 'profiles.hcl' and vim.fn.line('.') == 2 end)
  vim.fn.setline(2, 'profile "bases" {') -- and not saved
  await('error in the other file', function() return #vim.diagnostic.get(main) == 1 end)
  vim.fn.setline(2, 'profile "base" {')
  await('end of that error', no_errors)

  vim.api.nvim_set_current_buf(main)
  cursor_on('contrast')
  vim.lsp.buf.hover()
  await('hover', function()
    local popup = vim.api.nvim_list_wins()[2]
    return popup and table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(popup), 0, -1, false)):find('0 to 255') ~= nil
  end)
end

vim.schedule(function()
  local passed, failure = xpcall(steps, debug.traceback)
  io.stdout:write(passed and 'all steps passed\n' or failure .. '\n')
  vim.cmd(passed and 'qall!' or 'cquit!')
end)
