vim.cmd.runtime('ftplugin/tina-net.lua')
