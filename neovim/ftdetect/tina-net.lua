vim.filetype.add({ extension = { net = 'tina-net', tpn = 'tina-net' } })
