vim.filetype.add({
  extension = { net = 'tina-net', tpn = 'tina-net', ndr = 'tina-ndr', ltl = 'tina-ltl', pnml = 'xml' },
})
