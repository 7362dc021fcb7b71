-- elr for Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.

local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.elr",
  callback = function(event)
    vim.bo[event.buf].filetype = "elr"
    vim.bo[event.buf].commentstring = "// %s"
    local server = { name = "elr", cmd = { "elr", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(server)
    else
      client = client or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
