if exists('b:current_syntax')
  finish
endif

runtime syntax/tina-net.vim
syntax match tinaKeyword /^\s*[ptenah]\ze\s/
syntax match tinaTokens /\s\zs-\=\d\+\%(\.\d\+\)\=\ze\%(\s\|$\)/

let b:current_syntax = 'tina-ndr'
