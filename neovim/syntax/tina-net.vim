if exists('b:current_syntax')
  finish
endif

syntax include @tinaFormula syntax/tina-ltl.vim
unlet b:current_syntax

" Keywords are legal names, so they count only at the start of a line.
syntax match tinaKeyword /^\s*\%(net\|tr\|pl\|pr\|lb\|nt\|an\|pxl\)\>/
syntax match tinaScript /^\s*\%(new\|dup\|source\|load\|ren\|merge\|sync\|chain\|intersect\)\>/
syntax match tinaOperator /->\|[<>]\|\*\*/
syntax match tinaRelation /-o\>\|\<o-\|-\*\|\*-/
syntax match tinaWeight /\%(\*\|[?!]-\=\)\s*\d\+[KMGTPE]\=/
syntax match tinaTokens /(\s*\d\+[KMGTPE]\=\s*)/
syntax match tinaInterval /[][]\s*\w\+\s*[,;]\s*\%(\w\+\|∞\)\s*[][]/
syntax match tinaLabel /:\s*\%(\k\+\|{\%([^}\\]\|\\.\)*}\)/
" It has no colour of its own, but keeps a # or an interval inside it from getting one.
syntax match tinaBracedName /{\%([^}\\]\|\\.\)*}/
syntax match tinaComment /#.*/ contains=@Spell
syntax match tinaDirectiveLine /^\s*#@.*/ contains=tinaDirective,tinaBracedName
syntax match tinaDirective /#@\s*\a*\|\s\zs\%(within\|never\)\ze\s/ contained
syntax region tinaAssertion matchgroup=tinaDirective start=/^\s*#@\s*assert\>/ end=/$/ keepend contains=@tinaFormula

highlight default link tinaKeyword Keyword
highlight default link tinaScript Statement
highlight default link tinaOperator Operator
highlight default link tinaRelation Operator
highlight default link tinaWeight Number
highlight default link tinaTokens Number
highlight default link tinaInterval Constant
highlight default link tinaLabel String
highlight default link tinaComment Comment
highlight default link tinaDirectiveLine String
highlight default link tinaDirective PreProc

highlight default link @lsp.type.label.tina-net String
highlight default link @lsp.typemod.label.fault.tina-net DiagnosticError
highlight default link @lsp.typemod.label.hidden.tina-net Comment

let b:current_syntax = 'tina-net'
