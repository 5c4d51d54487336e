if exists('b:current_syntax')
  finish
endif

syntax match tinalensTitle /\%1l.*/ contains=tinalensStale
syntax match tinalensStale /^STALE:[^.]*\./ contained
syntax match tinalensClass /^class \d\+.*/
syntax match tinalensField /^  \zs\%(marking\|domain\|->\)\|^Date  .*\|^Enabled$\|^Run, .*/
syntax match tinalensRemark /^-- .*/
syntax match tinalensFiresNow /^  > .\{-}\ze\%(  \|$\)/
syntax match tinalensNote /^Note: .*/
syntax match tinalensFault /(fault)/

highlight default link tinalensTitle Title
highlight default link tinalensStale WarningMsg
highlight default link tinalensClass Function
highlight default link tinalensField Keyword
highlight default link tinalensRemark Comment
highlight default link tinalensFiresNow TinalensReady
highlight default link tinalensNote WarningMsg
highlight default link tinalensFault DiagnosticError

let b:current_syntax = 'tinalens-result'
